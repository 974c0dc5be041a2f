//! Marks the columns by which a query joins one source more than once.
//!
//! ```text
//! join on l.part = p.id                 join on l.part = p.id [shared: lines.part]
//!   scan lines l                  =>      scan lines l
//! subquery 0:                           subquery 0:
//!   join on x.part = p.id                 join on x.part = p.id [shared: lines.part]
//!     scan lines x                          scan lines x
//! ```
//!
//! The executor then keeps the rows that one scan finds by such a column, for the next. That is
//! always legal: it checks that the two read the same memory, and that the keys are the same or fewer.

use std::collections::BTreeMap;

use crate::ast::{Comparison::Equal, Kind, Program, Source, TableId, Tables};
use crate::plan::{Operand, Plan, Plans};

pub fn rewrite(program: &Program, plans: &mut Plans) {
    let mut readers = BTreeMap::<String, Tables>::new();
    for query in plans.queries.values_mut() {
        for_each_key(program, &mut query.root, &mut |_, column, table| {
            readers.entry(column).or_default().insert(table);
        });
    }
    for query in plans.queries.values_mut() {
        for_each_key(program, &mut query.root, &mut |operand, column, _| {
            operand.shared_column = Some(column).filter(|column| readers[column].len() > 1);
        });
    }
}

/// Visits the operands of equalities that are columns of a Rust source which their join scans.
fn for_each_key(
    program: &Program,
    plan: &mut Plan,
    visit: &mut dyn FnMut(&mut Operand, String, TableId),
) {
    if let Plan::Join(join) = plan {
        let comparisons = join.conditions.iter_mut().flat_map(|test| &mut test.branches).flatten();
        for operand in
            comparisons.filter(|test| test.op == Equal).flat_map(|test| &mut test.operands)
        {
            if let Kind::Column { table, ref fields, .. } = operand.expr.kind
                && let Source::Rust(source) = &program.tables[table].source
                && join
                    .inputs
                    .iter()
                    .any(|input| matches!(input.plan, Plan::Scan(own) if own == table))
            {
                let source = crate::text::rust(source.iter().cloned().collect());
                let column = fields.iter().fold(source, |path, field| format!("{path}.{field}"));
                visit(operand, column, table);
            }
        }
    }
    plan.inputs_mut().into_iter().for_each(|input| for_each_key(program, input, visit));
}
