//! What it costs to keep a join, group and top 10 current. Each contender has tables of its own and
//! makes the same writes, whose time is included.

mod differential;
mod shop;

use differential::{Differential, Style};
use race::{contender, race};
use shop::{Board, Shop};

const ORDERS: u32 = 1_000_000;
const ROUNDS: usize = 7;

/// The writes in one sample: enough to warm the caches, and to include amortized work.
const WRITES: usize = 20_000;

type Declare = fn(&Shop) -> Box<dyn Board>;

/// The nanoseconds for each write of each contender.
fn time_writes<const N: usize>(batch: usize, contenders: [(u32, Declare); N]) -> [f64; N] {
    let mut shops = contenders.map(|(orders, declare)| {
        let shop = Shop::new(orders);
        (declare(&shop), shop)
    });
    let runs =
        shops.iter_mut().map(|(board, shop)| contender(|| shop.run(&mut **board, WRITES, batch)));
    let seconds = race(ROUNDS, &mut runs.collect::<Vec<_>>());
    // The first is the table alone.
    shops[1..].iter().for_each(|(board, shop)| assert_eq!(board.leaders(), shop.leaders()));
    std::array::from_fn(|at| seconds[at] * 1e9 / WRITES as f64)
}

fn main() {
    let alone: Declare = |_| Box::new(());
    let shop = Shop::new(ORDERS);
    let again = race(ROUNDS, &mut [contender(|| shop.leaders())])[0] * 1e9;
    println!("The query run again takes {:.1} ms.", again / 1e6);

    for batch in [1, 1000] {
        let [table, live, written, tuned] = time_writes(
            batch,
            [
                (ORDERS, alone),
                (ORDERS, Shop::live),
                (ORDERS, |shop| Differential::board(shop, Style::AsWritten)),
                (ORDERS, |shop| Differential::board(shop, Style::Tuned)),
            ],
        );
        println!(
            "\n{:<40} {:>12} {:>10}",
            format!("A refresh after {batch} writes"),
            "ns a write",
            "over ours"
        );
        for (name, time) in [
            ("the table alone", table),
            ("live query", live),
            ("differential-dataflow, as written", written),
            ("differential-dataflow, tuned", tuned),
            ("the query run again", table + again / batch as f64),
        ] {
            println!("{name:<40} {time:>12.0} {:>10.2}", time / live);
        }
        let [_, small, large] =
            time_writes(batch, [(10, alone), (ORDERS / 10, Shop::live), (ORDERS, Shop::live)]);
        println!(
            "from 100,000 to 1,000,000 orders: {small:.0} to {large:.0} ns, {:.2} times",
            large / small
        );
    }
}
