//! The operators against rust-queries-builder, plain std code and hand-tuned loops.
//!
//! | `cargo bench --bench operators -- ..` | Does |
//! |---|---|
//! | nothing, or criterion's own arguments | runs criterion |
//! | `--ratios [ROWS..]` | prints a table of times and ratios for each size |
//! | `--growth` | prints how times grow from 1 to 10 million rows |

mod data;
mod tuned;
mod workloads;

use std::time::Duration;

use criterion::{BenchmarkId, Criterion};
use race::race;
use workloads::{CONTENDERS, Data, Workload};

const SIZES: [u32; 3] = [100, 20_000, 1_000_000];

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let sizes: Vec<u32> = arguments.iter().filter_map(|size| size.parse().ok()).collect();
    if arguments.iter().any(|argument| argument == "--ratios") {
        if sizes.is_empty() { &SIZES[..] } else { &sizes }.iter().copied().for_each(ratios);
    } else if arguments.iter().any(|argument| argument == "--growth") {
        growth();
    } else {
        run_criterion();
    }
}

fn run_criterion() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for rows in SIZES {
        let data = Data::new(rows);
        for Workload { name, contenders } in workloads::all(&data) {
            let mut group = criterion.benchmark_group(name);
            for (mut work, contender) in contenders.into_iter().zip(CONTENDERS) {
                group.bench_function(BenchmarkId::new(contender, rows), |bencher| {
                    bencher.iter(&mut work)
                });
            }
        }
    }
    criterion.final_summary();
}

fn ratios(rows: u32) {
    let (unit, scale) = if rows < 100_000 { ("µs", 1e6) } else { ("ms", 1e3) };
    println!("\n{rows} rows, medians in {unit}; the last two columns are for lazy and query!\n");
    println!("| Work | {} | ÷ plain | ÷ tuned |\n{}|", CONTENDERS.join(" | "), "|---".repeat(9));
    let data = Data::new(rows);
    for Workload { name, mut contenders } in workloads::all(&data) {
        // The predecessor's clones leave the heap in a state that would slow whoever came next.
        let old = race(5, &mut contenders[..1]);
        let times = [old, race(15, &mut contenders[1..])].concat();
        let cells: Vec<_> = times.iter().map(|time| format!("{:.2}", time * scale)).collect();
        let against = |peer: f64| format!("{:.3}, {:.3}", times[4] / peer, times[5] / peer);
        println!(
            "| {name} | {} | {} | {} |",
            cells.join(" | "),
            against(times[1]),
            against(times[2])
        );
    }
}

fn growth() {
    let times = |rows| -> Vec<_> {
        let data = Data::new(rows);
        let time =
            |mut workload: Workload<'_>| (workload.name, race(5, &mut workload.contenders[2..]));
        workloads::all(&data).into_iter().map(time).collect()
    };
    println!("Time at 10,000,000 rows ÷ time at 1,000,000\n");
    println!("| Work | {} |\n{}|", CONTENDERS[2..].join(" | "), "|---".repeat(5));
    for ((name, small), (_, large)) in times(1_000_000).into_iter().zip(times(10_000_000)) {
        let cells: Vec<_> =
            small.iter().zip(large).map(|(small, large)| format!("{:.1}", large / small)).collect();
        println!("| {name} | {} |", cells.join(" | "));
    }
}
