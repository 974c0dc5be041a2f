//! The random generator's queries, on the local engine and in memory.
//!
//! For more of them: `KEYQUERY_SEEDS=0..200 cargo test --test suite random -- --nocapture`.

#[path = "../../../../tests/random/judge/rows.rs"]
mod rows;

use answers::Answer;
use futures::future::BoxFuture;
use keyquery::query;
use keyquery_datafusion::{Dataset, Engine, ErrorKind, Result};

use self::rows::{Row, Spread};
use super::cells;

/// Naming the variable makes Cargo build this file again when it changes.
const _: Option<&str> = option_env!("KEYQUERY_SEEDS");

const SIZES: [[u32; 3]; 6] = [[0, 0, 0], [0, 5, 9], [7, 0, 1], [4, 6, 0], [6, 8, 10], [40, 30, 25]];

type Pending = BoxFuture<'static, Result<Answer>>;

struct Case {
    seed: u64,
    is_ordered: bool,
    text: &'static str,
    in_memory: fn(&[Vec<Row>; 3], i64) -> Answer,
    on_engine: fn(&Engine, &[Dataset<Row>; 3], i64) -> Pending,
}

macro_rules! case {
    ($seed:literal) => {
        None
    };
    ($seed:literal, $is_ordered:literal, $text:literal,
        |$engine:ident, $xs:ident, $ys:ident, $zs:ident, $zero:ident| [$($query:tt)*] [$($remote:tt)*]
    ) => {{
        // Each query is an item, since rustc takes quadratic time over many in one body.
        #[allow(unused_variables)]
        const CASE: Case = Case {
            seed: $seed,
            is_ordered: $is_ordered,
            text: $text,
            in_memory: |[$xs, $ys, $zs], $zero| cells(&query! { $($query)* }.all()),
            on_engine: |$engine, [$xs, $ys, $zs], $zero| {
                let query = query! { $($remote)* };
                Box::pin(async { Ok(cells(&query.all().await?)) })
            },
        };
        Some(CASE)
    }};
}

const CASES: &[Option<Case>] = &random::cases!(63..87);

/// Whether the query gave rows, or `None` if the engine refused it.
async fn judge(engine: &Engine, case: &Case) -> Result<Option<bool>, String> {
    let (random, mut has_rows) = (&mut fastrand::Rng::with_seed(case.seed), false);
    for sizes in SIZES {
        let spread = Spread::new(random, sizes.into_iter().fold(0, u32::max));
        let tables = sizes.map(|size| spread.rows(random, size));
        let datasets = tables.each_ref().map(|rows| engine.rows(rows).unwrap());
        let report =
            |fault| format!("seed {} on {sizes:?} rows: {}\n  {fault}", case.seed, case.text);
        let mut answer = match tokio::spawn((case.on_engine)(engine, &datasets, 0)).await {
            Ok(Err(error)) if error.kind() == ErrorKind::Unsupported => {
                println!("{}", report(error.to_string()));
                return Ok(None);
            }
            Ok(answer) => answer.map_err(|error| report(error.to_string()))?,
            Err(panic) => return Err(report(panic.to_string())),
        };
        let mut expected = (case.in_memory)(&tables, 0);
        if !case.is_ordered {
            answer.sort();
            expected.sort();
        }
        if let Some(at) = (0..=expected.len()).find(|&at| answer.get(at) != expected.get(at)) {
            let (counts, rows) =
                ([answer.len(), expected.len()], [answer.get(at), expected.get(at)]);
            return Err(report(format!(
                "engine and memory have {counts:?} rows; row {at} is {rows:?}"
            )));
        }
        has_rows |= !expected.is_empty();
    }
    Ok(Some(has_rows))
}

#[tokio::test]
async fn random_queries_agree_with_memory() {
    // Under a memory limit, joins sort and merge.
    check(&[Engine::local(), Engine::local().with_memory_limit(1 << 30)]).await;
}

/// The engines take turns.
pub async fn check(engines: &[Engine]) {
    let (mut agreed, mut with_rows, mut failures) = (0, 0, Vec::new());
    for case in CASES.iter().flatten() {
        match judge(&engines[case.seed as usize % engines.len()], case).await {
            Ok(Some(has_rows)) => {
                (agreed, with_rows) = (agreed + 1, with_rows + usize::from(has_rows))
            }
            Ok(None) => {}
            Err(failure) => failures.push(failure),
        }
    }
    let refused = CASES.len() - agreed - failures.len();
    println!("{agreed} agreed, {refused} were refused, {} failed", failures.len());
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
    assert!(refused <= CASES.len() / 5 && with_rows > agreed / 2, "{with_rows} gave rows");
}
