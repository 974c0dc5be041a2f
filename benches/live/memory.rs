//! The memory of each leaderboard, beyond its tables. It is apart from the timings because it
//! replaces the allocator.

mod differential;
mod shop;

use differential::{Differential, Style};
use shop::{Board, Shop};

/// The megabytes that are held after loading and 200,000 writes, and the most at any time. The rows
/// of the tables are there before.
fn megabytes(declare: fn(&Shop) -> Box<dyn Board>) -> ([f64; 2], bool) {
    let (mut shop, mut kept) = (Shop::new(1_000_000), None);
    let used = allocation_counter::measure(|| {
        let board = kept.insert(declare(&shop));
        shop.run(&mut **board, 200_000, 1000);
    });
    let is_right = kept.is_some_and(|board| board.leaders() == shop.leaders());
    ([used.bytes_current as f64 / 1e6, used.bytes_max as f64 / 1e6], is_right)
}

fn main() {
    let ([tables, _], _) = megabytes(|_| Box::new(()));
    println!("{:<40} {:>8} {:>8}", "MB beyond the tables", "held", "peak");
    for (name, ([held, peak], is_right)) in [
        ("live query", megabytes(Shop::live)),
        (
            "differential-dataflow, as written",
            megabytes(|shop| Differential::board(shop, Style::AsWritten)),
        ),
        ("differential-dataflow, tuned", megabytes(|shop| Differential::board(shop, Style::Tuned))),
    ] {
        assert!(is_right, "{name} has other leaders");
        println!("{name:<40} {:>8.1} {peak:>8.1}", held - tables);
    }
}
