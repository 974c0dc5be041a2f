//! A plan as text: each operator on a line, with its inputs indented below it.

use std::collections::HashMap;

use quote::quote;

use super::{
    Condition, Input, Join, KeyComparison, Limit, Named, Plan, Plans, QueryPlan, Reducer, Role,
};
use crate::ast::{Expr, Form, JoinKind, Kind, Program, QueryId, SetOp, SortPart, Source, TableId};
use crate::text::{list, rust};

pub struct Explained {
    pub text: String,
    lines: HashMap<*const Plan, usize>,
}

impl Explained {
    /// The line of an operator.
    pub fn line(&self, plan: &Plan) -> usize {
        self.lines[&std::ptr::from_ref(plan)]
    }
}

/// The whole query, and then each subquery.
pub fn explain(program: &Program, plans: &Plans) -> Explained {
    let mut printer = Explainer { program, text: Vec::new(), lines: HashMap::new() };
    printer.operator(&plans.queries[&program.root].root, 0, "", "");
    for (&id, query) in plans.queries.iter().filter(|(id, _)| **id != program.root) {
        printer.text.push(heading(id, query));
        printer.operator(&query.root, 1, "", "");
    }
    Explained { text: printer.text.join("\n"), lines: printer.lines }
}

fn heading(id: QueryId, query: &QueryPlan) -> String {
    let form = match query.form {
        Some(Form::Scalar) => " (value)",
        Some(Form::Exists) => " (EXISTS)",
        Some(Form::In | Form::RowIn) => " (IN)",
        Some(Form::Quantified { all: true, .. }) => " (ALL)",
        Some(Form::Quantified { .. }) => " (ANY)",
        None => "",
    };
    match &query.memo_keys[..] {
        _ if !query.is_repeated => format!("subquery {id}{form}, run once:"),
        [] => format!("subquery {id}{form}, run for each row:"),
        keys => format!("subquery {id}{form}, run for each different {}:", list(keys, ", ")),
    }
}

struct Explainer<'p> {
    program: &'p Program,
    text: Vec<String>,
    lines: HashMap<*const Plan, usize>,
}

impl Explainer<'_> {
    fn operator(&mut self, plan: &Plan, depth: usize, before: &str, after: &str) {
        self.lines.insert(plan, self.text.len());
        self.text.push(format!("{}{before}{}{after}", "  ".repeat(depth), self.describe(plan)));
        let Plan::Join(join) = plan else {
            let inputs = plan.inputs().into_iter().filter(|input| !matches!(input, Plan::Unit));
            return inputs.for_each(|input| self.operator(input, depth + 1, "", ""));
        };
        for (at, input) in join.inputs.iter().enumerate() {
            let Input { plan, kind, is_matched, filters, shared_keys, reducer } = input;
            let reduced = reducer.as_ref().map_or(String::new(), |Reducer { query, keys }| {
                let keys = list(keys.iter().map(|(_, key)| key), ", ");
                format!(" reduced by {keys} IN (subquery {query})")
            });
            let kind = match kind {
                JoinKind::Inner => "",
                JoinKind::Full => "full: ",
                _ if *is_matched => "matched: ",
                _ => "left: ",
            };
            let on = join.owner(at).map_or(String::new(), |_| conditions(join, Some(at)));
            let keys = clause("sharing", list(shared_keys.iter().map(|key| &key.expr), ", "));
            self.operator(
                plan,
                depth + 1,
                kind,
                &format!("{reduced}{}{on}{keys}", clause("where", all(filters))),
            );
        }
    }

    fn describe(&self, plan: &Plan) -> String {
        let exprs = |named: &[Named]| list(named.iter().map(|named| &named.expr), ", ");
        match plan {
            Plan::Unit => "one row".into(),
            Plan::Scan(table) => format!("scan {}", self.table(*table)),
            Plan::Filter { conditions, .. } => format!("filter {}", all(conditions)),
            Plan::Unnest { table, on, is_optional, .. } => {
                let left = if *is_optional { "left " } else { "" };
                format!("{left}unnest {}{}", self.table(*table), clause("on", all(on)))
            }
            Plan::Join(join) => {
                let name = if join.is_existence { "semi join" } else { "join" };
                format!(
                    "{name}{}{}",
                    conditions(join, None),
                    clause("first rows by", order(&join.first_rows))
                )
            }
            Plan::Aggregate { keys, aggregates, by_spans, .. } => {
                let spans = if *by_spans { " from partial states" } else { "" };
                format!(
                    "aggregate{}{}{spans}",
                    clause("", exprs(aggregates)),
                    clause("by", exprs(keys))
                )
            }
            Plan::Window { functions, .. } => format!("window {}", exprs(functions)),
            Plan::SetOperation { op, sides: [left, right], .. } => {
                format!("{} of subqueries {left} and {right}", op.name().to_lowercase())
            }
            Plan::Recursion { op, sides: [anchor, step], .. } => {
                format!("recursive {} of subqueries {anchor} and {step}", op.name().to_lowercase())
            }
            Plan::Expand { levels, .. } => format!("expand to {levels} levels"),
            Plan::Sort { keys, limit: Some(limit), .. } => {
                format!("top-k by {},{}", order(keys), cut(limit))
            }
            Plan::Sort { keys, .. } => format!("sort by {}", order(keys)),
            Plan::Project { columns, .. } => format!("project{}", clause("", list(columns, ", "))),
            Plan::Limit { limit, .. } => cut(limit).trim_start().into(),
        }
    }

    fn table(&self, table: TableId) -> String {
        let table = &self.program.tables[table];
        match &table.source {
            Source::Rust(tokens) => format!("{} {}", rust(quote!(#(#tokens)*)), table.alias),
            Source::Query(query) => format!("(subquery {query}) {}", table.alias),
            Source::Nested(collection) => format!("{collection} {}", table.alias),
        }
    }
}

impl SetOp {
    pub fn name(self) -> &'static str {
        match self {
            Self::UnionAll => "UNION ALL",
            Self::Union => "UNION",
            Self::Intersect => "INTERSECT",
            Self::Except => "EXCEPT",
        }
    }
}

/// `word` and `text` after a space, or nothing if there is no text.
fn clause(word: &str, text: String) -> String {
    if text.is_empty() { text } else { format!(" {}", format!("{word} {text}").trim_start()) }
}

fn all<'e>(conditions: impl IntoIterator<Item = &'e Expr>) -> String {
    let conditions: Vec<_> = conditions.into_iter().collect();
    let text = |condition: &&Expr| match condition.kind {
        Kind::Or if conditions.len() > 1 => format!("({condition})"),
        _ => condition.to_string(),
    };
    list(conditions.iter().map(text), " AND ")
}

/// The conditions that belong to `on`, and the comparisons that an index can serve.
fn conditions(join: &Join, on: Option<usize>) -> String {
    let own = || join.conditions.iter().filter(|condition| condition.on == on);
    let comparison = |KeyComparison { op, operands: [left, right], role, .. }: &KeyComparison| {
        let symbol = if *role == Role::NullSafePart { "IS NOT DISTINCT FROM" } else { op.symbol() };
        format!("{} {symbol} {}", left.expr, right.expr)
    };
    let branches = |condition: &Condition| {
        list(
            condition.branches.iter().map(|branch| list(branch.iter().map(comparison), " AND ")),
            " OR ",
        )
    };
    let operands =
        own().flat_map(|condition| &condition.branches).flatten().flat_map(|key| &key.operands);
    let shared = list(operands.filter_map(|operand| operand.shared_column.as_ref()), ", ");
    let keys = list(own().map(branches).filter(|keys| !keys.is_empty()), ", ");
    let text = clause("on", all(own().map(|condition| &condition.expr)));
    let note =
        |word, items: String| if items.is_empty() { items } else { format!(" [{word}: {items}]") };
    text + &note("keys", keys) + &note("shared", shared)
}

fn order(keys: &[SortPart]) -> String {
    let key = |key: &SortPart| {
        let descending = if key.direction.descending { " DESC" } else { "" };
        format!(
            "{}{descending}{}",
            key.expr,
            if key.direction.nulls_first { " NULLS FIRST" } else { "" }
        )
    };
    list(keys.iter().map(key), ", ")
}

fn cut(Limit { count, offset }: &Limit) -> String {
    clause("limit", list(count, "")) + &clause("offset", list(offset, ""))
}
