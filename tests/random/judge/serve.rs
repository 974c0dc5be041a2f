//! The `main` of a compiled batch.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{env, process, thread};

use crate::check::{Case, Coverage, Judge};

/// How many seconds a query may take on tables where SQLite kept to its budget.
const PATIENCE: u32 = 30;

/// Ends the process if no new heading comes in time, and prints the last one. It counts the
/// seconds one by one, so that a process that was suspended is not blamed.
fn watchdog() -> Sender<String> {
    let (sender, headings) = mpsc::channel();
    thread::spawn(move || {
        let Ok(mut last) = headings.recv() else { return };
        let mut waited = 0;
        while waited < PATIENCE {
            match headings.recv_timeout(Duration::from_secs(1)) {
                Ok(heading) => (last, waited) = (heading, 0),
                Err(RecvTimeoutError::Disconnected) => return,
                Err(RecvTimeoutError::Timeout) => waited += 1,
            }
        }
        eprintln!("\n{last}\n  no answer in {PATIENCE} s");
        process::exit(1);
    });
    sender
}

/// The arguments are the index of the first case to check, and the most rows of a table. Each case
/// gives one line of standard output, and a failure gives its report on standard error.
pub fn serve(cases: &[Case]) {
    let argument = |at| env::args().nth(at).and_then(|text| text.parse().ok()).expect("a number");
    let (first, most_rows): (u32, u32) = (argument(1), argument(2));
    let (mut judge, watchdog) = (Judge::new(most_rows), watchdog());
    for case in &cases[first as usize..] {
        match judge.check(case, &|heading| watchdog.send(heading.to_owned()).expect("it listens")) {
            Ok(Coverage { with_rows, at_every_size }) => println!(
                "passed{}{}",
                if with_rows { ", with rows" } else { "" },
                if at_every_size { ", at every size" } else { "" },
            ),
            Err(report) => {
                eprintln!("\n{report}");
                println!("failed");
            }
        }
    }
}
