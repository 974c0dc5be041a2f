//! The command line.

use std::str::FromStr;

use crate::Result;

const USAGE: &str = "\
usage: cargo bench --features rayon --bench engines -- [OPTIONS]
  --only SUITE           run one of tpch, application and operators
  --query NAMES          run these only: TPC-H numbers or words of a name, as in 9,18 or join
  --scale FACTOR         the TPC-H scale factor (default 1)
  --rows COUNT           the rows of the operator workloads (default 10000000)
  --runs COUNT           timed runs after one warm-up (default 5 for TPC-H, 3 for operators)
  --no-memory            skip the pass that measures memory
  --chart                draw the TPC-H times into docs/tpch.svg";

#[derive(Default)]
pub struct Options {
    only: Option<String>,
    queries: Vec<String>,
    pub scale: f64,
    pub rows: u32,
    pub runs: Option<usize>,
    pub no_memory: bool,
    pub chart: bool,
    /// Set in the child process that measures the memory of the suite in `only`.
    pub memory_pass: bool,
}

impl Options {
    pub fn parse(mut arguments: impl Iterator<Item = String>) -> Result<Self> {
        let mut options = Self { scale: 1.0, rows: 10_000_000, ..Self::default() };
        while let Some(name) = arguments.next() {
            let rest = &mut arguments;
            match name.as_str() {
                "--only" => {
                    let is_suite =
                        |only: &String| ["tpch", "application", "operators"].contains(&&**only);
                    options.only = Some(value(&name, rest, is_suite)?);
                }
                "--query" => {
                    let names: String = value(&name, rest, |_| true)?;
                    options.queries.extend(names.split(',').map(str::to_lowercase));
                }
                "--scale" => options.scale = value(&name, rest, |s| (0.001..=100.0).contains(s))?,
                "--rows" => options.rows = value(&name, rest, |&rows| rows >= 10_000)?,
                "--runs" => options.runs = Some(value(&name, rest, |&runs| runs > 0)?),
                "--no-memory" => options.no_memory = true,
                "--chart" => options.chart = true,
                "--memory-pass" => options.memory_pass = true,
                // Cargo passes this to every benchmark.
                "--bench" => {}
                _ => return Err(format!("unknown option {name}\n{USAGE}").into()),
            }
        }
        if options.chart && (!options.queries.is_empty() || !options.selects("tpch", "")) {
            return Err("--chart needs all of the TPC-H queries".into());
        }
        Ok(options)
    }

    /// Whether to run a workload: it must have every word of one of the `--query` names.
    pub fn selects(&self, suite: &str, workload: &str) -> bool {
        let workload = workload.to_lowercase();
        let has = |word: &str| {
            workload.strip_prefix('q') == Some(word)
                || workload.split([' ', ',']).any(|own| own == word)
        };
        self.only.as_ref().is_none_or(|only| only == suite)
            && (self.queries.is_empty() || self.queries.iter().any(|name| name.split(' ').all(has)))
    }
}

fn value<T: FromStr>(
    name: &str,
    arguments: &mut impl Iterator<Item = String>,
    is_valid: impl Fn(&T) -> bool,
) -> Result<T> {
    let value = arguments.next().filter(|value| !value.starts_with("--"));
    let value = value.and_then(|value| value.parse().ok()).filter(is_valid);
    Ok(value.ok_or_else(|| format!("the value of {name} is missing or out of range\n{USAGE}"))?)
}
