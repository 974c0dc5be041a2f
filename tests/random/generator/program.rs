//! A generated query, as Rust source for the judge.

use crate::dialect::{Dialect, render};
use crate::expr::list;
use crate::generator::{Generator, Syntax};
use crate::schema::TABLES;

/// What a query is compiled for.
#[derive(Clone, Copy)]
pub enum Sources {
    Both,
    /// `Vec`s for an even seed and `Table`s for an odd one, at half the cost.
    Alternate,
}

pub struct Case {
    pub seed: u64,
    /// The input of `query!`.
    pub text: String,
    sqlite: String,
    columns: usize,
    /// The order of the rows is part of the answer.
    pub ordered: bool,
}

/// The query in a string, unless it holds Rust. The columns of a lone source lose their alias.
fn as_string(tokens: &str) -> Option<String> {
    let sql = tokens.replace('"', "'").replace("{ zero }", "$zero");
    let has_rust = sql.contains('{') || sql.replace("$zero", "").contains("zero");
    let has_others = (2..10).any(|alias| sql.contains(&format!("t{alias}")));
    (!has_rust).then(|| format!("{:?}", if has_others { sql } else { sql.replace("t1.", "") }))
}

impl Case {
    pub fn new(seed: u64, syntax: Syntax) -> Self {
        let query = Generator::new(seed, syntax).statement();
        let tokens = render(&query.sql, Dialect::Keyquery);
        Self {
            seed,
            text: as_string(&tokens).filter(|_| seed.is_multiple_of(3)).unwrap_or(tokens),
            sqlite: render(&query.sql, Dialect::Sqlite),
            columns: query.items.len(),
            ordered: query.ordered,
        }
    }

    /// An expression of the type `judge::Case`, on one line.
    fn to_rust(&self, sources: Sources) -> String {
        let Self { seed, text, sqlite, columns, ordered } = self;
        let cells = match columns {
            1 => "row".to_owned(),
            _ => list((0..*columns).map(|at| format!("&row.c{at}"))),
        };
        // Each query is an item, since rustc takes quadratic time over many in one body.
        let runs = |source: &str| {
            let run = |prefix| {
                let input = match text.strip_prefix('"') {
                    Some(rest) => format!("\"{prefix}{rest}"),
                    None => format!("{prefix}{text}"),
                };
                format!(
                    "{{ const RUN: judge::Run<{source}> = |[{}], zero, answer| \
                     for row in &keyquery::query! {{ {input} }}.all() \
                     {{ answer.push(&[{cells}]) }}; RUN }}",
                    list(TABLES),
                )
            };
            format!("Some([{}])", list(["", "PARALLEL "].map(run)))
        };
        let (vecs, tables) =
            (runs("Vec<judge::Row>"), runs("keyquery::table::Table<judge::Row, u32>"));
        let (vecs, tables) = match sources {
            Sources::Both => (&*vecs, &*tables),
            Sources::Alternate if seed % 2 == 0 => (&*vecs, "None"),
            Sources::Alternate => ("None", &*tables),
        };
        format!(
            "judge::Case {{ seed: {seed}, text: {text:?}, sqlite: {sqlite:?}, ordered: {ordered}, \
             over_vecs: {vecs}, over_tables: {tables} }}"
        )
    }

    /// The constant `CASES`, with the case at index `n` on line `n + 2`.
    pub fn batch(cases: &[Self], sources: Sources) -> String {
        let lines = String::from_iter(cases.iter().map(|case| case.to_rust(sources) + ",\n"));
        format!("#[allow(unused_variables)] const CASES: &[judge::Case] = &[\n{lines}];\n")
    }
}
