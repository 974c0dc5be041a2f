//! The plan of a live query: the logical plan as operators that pass on changes.
//!
//! The sizes of the tables will change, so the order of joins is the one written, as far as that
//! avoids a cross product. A subquery becomes a join that marks each outer row.

mod fields;
mod joins;
mod subqueries;

use std::rc::Rc;

use proc_macro2::Span;

pub use self::fields::{Fields, ReadField};

use crate::ast::{ColumnId, Expr, Kind, Program, SortPart, Source, TableId, Tables};
use crate::error::{Result, fail};
use crate::plan::{Limit, Named, Plan, Plans};

const AGGREGATES: [&str; 6] = ["count", "sum", "checked_sum", "avg", "min", "max"];

pub type StageId = usize;

/// A condition, which several operators may test.
pub type Test = Rc<Expr>;

pub struct Dataflow {
    /// Each after its inputs. The last gives the result.
    pub stages: Vec<Stage>,
    pub columns: Vec<Expr>,
    pub order: Vec<SortPart>,
}

pub struct Stage {
    pub operator: Operator,
    /// The tables that its tuples bind, with the stand-ins for aggregates and marks.
    pub tables: Tables,
    /// Those whose rows may be missing.
    pub optional: Tables,
}

pub enum Operator {
    Scan(TableId),
    Filter {
        input: StageId,
        tests: Vec<Test>,
        on_failure: OnFailure,
    },
    /// A left tuple must pass `gate`, and a pair `tests`. Those imply that `keys` are equal.
    Join {
        inputs: [StageId; 2],
        emits: Emits,
        gate: Vec<Test>,
        keys: Vec<[Expr; 2]>,
        tests: Vec<Test>,
    },
    /// If it `is_total`, it has one group even without rows.
    Aggregate {
        input: StageId,
        table: TableId,
        keys: Vec<Named>,
        aggregates: Vec<Named>,
        is_total: bool,
    },
    TopK {
        input: StageId,
        order: Vec<SortPart>,
        limit: Limit,
    },
}

/// The core's enum of this name says what each means.
#[derive(Clone, Copy, Debug)]
pub enum OnFailure {
    Report,
    Keep,
    Drop,
    Isolate,
}

#[derive(Clone)]
pub enum Emits {
    Pairs,
    PairsOrUnmatched,
    Marks(Mark),
}

/// A computed column that says whether a tuple has a match.
#[derive(Clone)]
pub struct Mark {
    pub table: TableId,
    pub column: ColumnId,
    /// The two sides of an `IN` that a match makes unknown, and the stage of its subquery. The
    /// column is then null or false.
    pub null_of: Option<(Vec<Expr>, StageId)>,
}

struct Planner<'p> {
    program: &'p Program,
    plans: &'p Plans,
    /// The word `LIVE`, for an error that has no better place.
    span: Span,
    stages: Vec<Stage>,
    /// The latest number for a stand-in table or a computed column. The plan's own count up.
    number: usize,
}

fn unsupported<T>(span: Span, what: &str) -> Result<T> {
    fail(
        span,
        format!(
            "a live query cannot keep {what} current; it takes filters, inner and left joins, \
             EXISTS, IN, GROUP BY with COUNT, SUM, AVG, MIN and MAX, DISTINCT, ORDER BY and LIMIT"
        ),
    )
}

pub fn build(program: &Program, plans: &Plans, span: Span) -> Result<Dataflow> {
    if program.explain.is_some() || program.parallel.is_some() {
        return fail(span, "LIVE does not go with EXPLAIN or PARALLEL");
    }
    let mut planner = Planner { program, plans, span, stages: Vec::new(), number: usize::MAX };
    let Projection { limit, columns, order, input } = planner.projection(program.root)?;
    let stage = planner.rows(input)?;
    let (mut stage, order) = planner.sorted(stage, order, limit)?;
    let columns = planner.marked_all(&mut stage, columns)?;
    Ok(Dataflow { stages: planner.stages, columns, order })
}

/// The operators that end a query.
struct Projection<'p> {
    limit: Option<&'p Limit>,
    columns: &'p [Expr],
    order: &'p [SortPart],
    input: &'p Plan,
}

impl<'p> Planner<'p> {
    fn projection(&self, query: usize) -> Result<Projection<'p>> {
        let (limit, plan) = match &self.plans.queries[&query].root {
            Plan::Limit { input, limit } => (Some(limit), &**input),
            plan => (None, plan),
        };
        let Plan::Project { input, columns } = plan else { return self.refuse(plan) };
        Ok(match &**input {
            Plan::Sort { input, keys, .. } => Projection { limit, columns, order: keys, input },
            input => Projection { limit, columns, order: &[], input },
        })
    }

    /// The error for an operator that has no live form.
    fn refuse<T>(&self, plan: &Plan) -> Result<T> {
        let alias = |table: &TableId| self.program.tables[*table].alias.span();
        match plan {
            Plan::Unit => fail(self.span, "a live query needs FROM and a table"),
            Plan::Scan(table) => unsupported(alias(table), "a subquery in FROM or WITH"),
            Plan::Unnest { table, .. } => {
                unsupported(alias(table), "a row's own collection in FROM")
            }
            Plan::Join(_) => unsupported(self.span, "a FULL JOIN"),
            Plan::Window { functions, .. } => {
                unsupported(functions[0].expr.span, "a window function or DISTINCT ON")
            }
            Plan::SetOperation { op, span, .. } => unsupported(*span, op.name()),
            Plan::Expand { .. } => unsupported(self.span, "ROLLUP"),
            _ => unsupported(self.span, "this query"),
        }
    }

    fn push(&mut self, operator: Operator) -> StageId {
        let of = |input: StageId| {
            (self.stages[input].tables.clone(), self.stages[input].optional.clone())
        };
        let (tables, optional) = match &operator {
            Operator::Scan(table) | Operator::Aggregate { table, .. } => {
                (Tables::from([*table]), Tables::new())
            }
            Operator::Filter { input, .. } | Operator::TopK { input, .. } => of(*input),
            Operator::Join { inputs, emits, .. } => {
                let [(tables, optional), right] = inputs.map(of);
                match emits {
                    Emits::Pairs => (&tables | &right.0, &optional | &right.1),
                    Emits::PairsOrUnmatched => (&tables | &right.0, &optional | &right.0),
                    Emits::Marks(mark) => (&tables | &Tables::from([mark.table]), optional),
                }
            }
        };
        self.stages.push(Stage { operator, tables, optional });
        self.stages.len() - 1
    }

    fn binds(&self, stage: StageId, expr: &Expr) -> bool {
        expr.tables().is_subset(&self.stages[stage].tables)
    }

    /// The tuples of `plan`, which reads no outer row.
    fn rows(&mut self, plan: &Plan) -> Result<StageId> {
        let (mut stage, tests) = self.unfiltered(plan, Vec::new())?;
        // A subquery is asked only about the tuples that pass the conditions before it.
        for run in tests.chunk_by(|_, next| !has_subquery(next)) {
            let tests = run.iter().map(|test| self.marked_test(&mut stage, test));
            let tests = tests.collect::<Result<_>>()?;
            stage = self.filter(stage, tests, OnFailure::Report);
        }
        Ok(stage)
    }

    /// The tuples of `plan`, and those of its conditions and of `later` that they have yet to meet.
    fn unfiltered(&mut self, plan: &Plan, later: Vec<Test>) -> Result<(StageId, Vec<Test>)> {
        let stage = match plan {
            Plan::Filter { input, conditions } => {
                let tests = conditions.iter().cloned().map(Test::new).chain(later);
                return self.unfiltered(input, tests.collect());
            }
            Plan::Join(join) if !join.is_full() => return self.join(join, later),
            Plan::Scan(table) if matches!(self.program.tables[*table].source, Source::Rust(_)) => {
                self.push(Operator::Scan(*table))
            }
            Plan::Aggregate { input, table, keys, aggregates, .. } => {
                aggregates.iter().try_for_each(|named| check_aggregate(&named.expr))?;
                let mut input = self.rows(input)?;
                let mut marked = |list: &[Named]| -> Result<Vec<Named>> {
                    let one = |named: &Named| {
                        Ok(Named { expr: self.marked(&mut input, &named.expr)?, ..*named })
                    };
                    list.iter().map(one).collect()
                };
                let (keys, aggregates, is_total) =
                    (marked(keys)?, marked(aggregates)?, keys.is_empty());
                self.push(Operator::Aggregate { input, table: *table, keys, aggregates, is_total })
            }
            _ => return self.refuse(plan),
        };
        Ok((stage, later))
    }

    fn filter(&mut self, input: StageId, tests: Vec<Test>, on_failure: OnFailure) -> StageId {
        if tests.is_empty() {
            input
        } else {
            self.push(Operator::Filter { input, tests, on_failure })
        }
    }

    /// The tuples that `limit` leaves, and `order` in terms of them.
    fn sorted(
        &mut self,
        mut input: StageId,
        order: &[SortPart],
        limit: Option<&Limit>,
    ) -> Result<(StageId, Vec<SortPart>)> {
        let part =
            |part: &SortPart| Ok(SortPart { expr: self.marked(&mut input, &part.expr)?, ..*part });
        let order: Vec<_> = order.iter().map(part).collect::<Result<_>>()?;
        if let Some(limit) = limit.cloned() {
            if let Some(count) = limit.exprs().find(|count| !count.is_constant()) {
                return unsupported(count.span, "a LIMIT or OFFSET that reads rows");
            }
            input = self.push(Operator::TopK { input, order: order.clone(), limit });
        }
        Ok((input, order))
    }
}

fn has_subquery(expr: &Expr) -> bool {
    expr.find(&Expr::is_subquery).is_some()
}

fn check_aggregate(aggregate: &Expr) -> Result<()> {
    match &aggregate.kind {
        Kind::Call(call) if !call.order.is_empty() => {
            unsupported(aggregate.span, "an aggregate with ORDER BY")
        }
        Kind::Call(call) if AGGREGATES.contains(&call.name) => Ok(()),
        Kind::Call(call) => unsupported(aggregate.span, &call.name.to_uppercase()),
        _ => unsupported(aggregate.span, "this aggregate"),
    }
}

impl Dataflow {
    /// The expressions that read rows.
    pub fn exprs(&self) -> Vec<&Expr> {
        let mut exprs: Vec<_> =
            self.columns.iter().chain(self.order.iter().map(|part| &part.expr)).collect();
        for stage in &self.stages {
            match &stage.operator {
                Operator::Scan(_) => {}
                Operator::Filter { tests, .. } => exprs.extend(tests.iter().map(|test| &**test)),
                Operator::Join { gate, tests, .. } => {
                    exprs.extend(gate.iter().chain(tests).map(|test| &**test))
                }
                Operator::Aggregate { keys, aggregates, .. } => {
                    exprs.extend(keys.iter().chain(aggregates).map(|named| &named.expr));
                }
                Operator::TopK { order, .. } => exprs.extend(order.iter().map(|part| &part.expr)),
            }
        }
        exprs
    }

    /// Whether the order of a table's rows decides between ties in a sort.
    pub fn is_ranked(&self, table: TableId) -> bool {
        let is_top_k = |stage: &&Stage| matches!(stage.operator, Operator::TopK { .. });
        let result = self.stages.last().filter(|_| !self.order.is_empty());
        self.stages.iter().filter(is_top_k).chain(result).any(|stage| stage.tables.contains(&table))
    }
}
