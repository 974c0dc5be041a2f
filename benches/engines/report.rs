//! The figures of one suite, and their Markdown.

use std::fmt;

use crate::measure::Outcome;
use crate::memory::Memory;
use crate::peers::REQUIREMENTS;
use crate::suite::THREADS;

pub struct Report {
    pub title: String,
    pub names: Vec<String>,
    pub runs: usize,
    /// One for each number of threads.
    pub heats: Vec<Heat>,
    pub memory: Option<Memory>,
}

/// The figures on one number of threads, each list in the order of the names.
pub struct Heat {
    pub threads: usize,
    pub floors: Vec<f64>,
    pub ours: Vec<Outcome>,
    /// Empty if the suite has no work for the builder.
    pub builder: Vec<Outcome>,
    /// DuckDB, then Polars.
    pub peers: [Vec<Outcome>; 2],
}

impl Heat {
    pub fn label(&self) -> String {
        format!("{} thread{}", self.threads, if self.threads == 1 { "" } else { "s" })
    }

    /// The milliseconds of one workload in keyquery, DuckDB and Polars.
    pub fn millis(&self, at: usize) -> [f64; 3] {
        [&self.ours, &self.peers[0], &self.peers[1]].map(|outcomes| outcomes[at].seconds * 1e3)
    }

    /// The floor, the three times, and our ratios to DuckDB, Polars and the faster of the two.
    fn figures(&self, at: usize) -> [f64; 7] {
        let [ours, duckdb, polars] = self.millis(at);
        let (floor, faster) = (self.floors[at] * 1e3, duckdb.min(polars));
        [floor, ours, duckdb, polars, ours / duckdb, ours / polars, ours / faster]
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let wheels = REQUIREMENTS.lines().collect::<Vec<_>>().join(", ");
        writeln!(f, "## {}\n", self.title)?;
        writeln!(f, "Medians of {} runs after a warm-up, in ms, with {wheels}.", self.runs)?;
        writeln!(f, "The floor reads one field of every row of each table in the query.")?;
        writeln!(f, "Polars has the faster of its two engines; (s) marks the streaming one.")?;
        if self.memory.is_some() {
            writeln!(f, "Extra memory is keyquery's rise in peak resident size (VmHWM),")?;
            writeln!(f, "in an untimed pass in a separate process.")?;
        }
        if cfg!(debug_assertions) {
            writeln!(f, "\n**This is a debug build: its times mean nothing.**")?;
        }
        (0..THREADS.len()).try_for_each(|heat| self.table(f, heat))
    }
}

impl Report {
    fn table(&self, f: &mut fmt::Formatter<'_>, at: usize) -> fmt::Result {
        let heat = &self.heats[at];
        let header =
            ["Query", "Floor", "keyquery", "DuckDB", "Polars", "÷ DuckDB", "÷ Polars", "÷ faster"];
        let figures: Vec<_> = (0..self.names.len()).map(|row| heat.figures(row)).collect();
        let mut lines = vec![header.map(String::from).to_vec()];
        for ((name, figures), polars) in self.names.iter().zip(&figures).zip(&heat.peers[1]) {
            lines.push(line(name, figures, polars.streaming));
        }
        let means = std::array::from_fn(|at| geometric_mean(figures.iter().map(|row| row[at])));
        lines.push(line("Geometric mean", &means, false));
        if !heat.builder.is_empty() {
            let times = || heat.builder.iter().map(|outcome| outcome.seconds * 1e3);
            let cells = times().chain([geometric_mean(times())]).map(|time| format!("{time:.1}"));
            let column = ["Builder".to_owned()].into_iter().chain(cells);
            lines.iter_mut().zip(column).for_each(|(line, cell)| line.push(cell));
        }
        if let Some(memory) = &self.memory {
            let extra = memory.extra[at].iter().map(|&bytes| format!("{:.1}", megabytes(bytes)));
            let column = ["Extra MB".to_owned()].into_iter().chain(extra).chain([String::new()]);
            lines.iter_mut().zip(column).for_each(|(line, cell)| line.push(cell));
        }
        writeln!(f, "\n### {}\n", heat.label())?;
        markdown(f, lines)?;

        let Some(memory) = &self.memory else { return Ok(()) };
        let peak = megabytes(memory.extra[at].iter().copied().max().unwrap_or(0));
        let tables = megabytes(memory.tables);
        let share = 100.0 * peak / tables;
        writeln!(
            f,
            "\nExtra memory peaks at {peak:.0} MB, {share:.0}% of the tables' {tables:.0} MB."
        )
    }
}

fn line(name: &str, figures: &[f64; 7], streaming: bool) -> Vec<String> {
    let cells = figures.iter().enumerate().map(|(column, figure)| match column {
        3 if streaming => format!("(s) {figure:.1}"),
        0..4 => format!("{figure:.1}"),
        _ => format!("{figure:.2}"),
    });
    [name.to_owned()].into_iter().chain(cells).collect()
}

/// A table that also lines up as plain text: names on the left, and figures on the right.
fn markdown(f: &mut fmt::Formatter<'_>, mut lines: Vec<Vec<String>>) -> fmt::Result {
    let width = |at: usize| lines.iter().map(|line| line[at].chars().count()).max().unwrap_or(1);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    let mut rule: Vec<_> = widths.iter().map(|&width| format!("{:->width$}", ":")).collect();
    rule[0] = "-".repeat(widths[0]);
    lines.insert(1, rule);
    for line in lines {
        write!(f, "| {:1$} |", line[0], widths[0])?;
        for (cell, &width) in line.iter().zip(&widths).skip(1) {
            write!(f, " {cell:>width$} |")?;
        }
        writeln!(f)?;
    }
    Ok(())
}

fn geometric_mean(figures: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = figures.len() as f64;
    (figures.map(f64::ln).sum::<f64>() / count).exp()
}

fn megabytes(bytes: u64) -> f64 {
    bytes as f64 / 1e6
}
