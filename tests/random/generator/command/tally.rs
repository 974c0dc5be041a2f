//! Runs a compiled batch, and counts what its judge reports.

use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

use generator::Case;

#[derive(Default)]
pub struct Tally {
    pub passed: usize,
    /// Of those, how many gave a row on some tables.
    pub with_rows: usize,
    /// Of those, how many SQLite answered on the largest tables too.
    pub at_every_size: usize,
    /// The seeds of the others.
    pub failed: Vec<u64>,
}

impl Tally {
    /// If a query ends the process, the batch goes on from the next.
    pub fn of_batch(program: &Path, cases: &[Case], most_rows: u32) -> io::Result<Self> {
        let (mut tally, mut done) = (Self::default(), 0);
        while done < cases.len() {
            let arguments = [done.to_string(), most_rows.to_string()];
            let output = Command::new(program).args(arguments).stderr(Stdio::inherit()).output()?;
            for line in String::from_utf8_lossy(&output.stdout).lines() {
                if line.starts_with("passed") {
                    tally.passed += 1;
                    tally.with_rows += usize::from(line.contains("with rows"));
                    tally.at_every_size += usize::from(line.contains("at every size"));
                } else {
                    tally.failed.push(cases[done].seed);
                }
                done += 1;
            }
            if let Some(Case { seed, text, .. }) = cases.get(done) {
                eprintln!("\nseed {seed}: the process ended with {}\n  {text}", output.status);
                tally.failed.push(*seed);
                done += 1;
            }
        }
        Ok(tally)
    }

    pub fn add(&mut self, other: Self) {
        self.passed += other.passed;
        self.with_rows += other.with_rows;
        self.at_every_size += other.at_every_size;
        self.failed.extend(other.failed);
    }
}
