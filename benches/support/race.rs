//! Times contenders against each other in one run.

mod arguments;

use std::hint::black_box;
use std::time::{Duration, Instant};

pub use arguments::Arguments;

/// One sample repeats its work until it takes about this long.
const SAMPLE: Duration = Duration::from_millis(2);

/// How many inputs of `rows` rows to cycle through, so that the branch predictor cannot learn one.
pub fn versions(rows: usize) -> usize {
    if rows < 20_000 { (1 << 16) / rows.max(1) } else { 1 }
}

/// Wraps work for [`race`] so that its result cannot be optimized away.
pub fn contender<'a, T>(mut work: impl FnMut() -> T + 'a) -> Box<dyn FnMut() + 'a> {
    Box::new(move || drop(black_box(work())))
}

/// The median seconds per call of each contender. They take turns for `rounds` rounds, so that a
/// slow spell of the machine falls on all of them.
pub fn race(rounds: usize, contenders: &mut [Box<dyn FnMut() + '_>]) -> Vec<f64> {
    let time = |work: &mut dyn FnMut(), calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| work());
        start.elapsed()
    };
    let mut calls = vec![1; contenders.len()];
    for (work, calls) in contenders.iter_mut().zip(&mut calls) {
        while time(work, *calls) < SAMPLE {
            *calls *= 2;
        }
    }
    let mut samples = vec![Vec::new(); contenders.len()];
    for _ in 0..rounds {
        for ((work, &calls), samples) in contenders.iter_mut().zip(&calls).zip(&mut samples) {
            samples.push(time(work, calls).as_secs_f64() / f64::from(calls));
        }
    }
    let median = |mut samples: Vec<f64>| {
        samples.sort_by(f64::total_cmp);
        samples[samples.len() / 2]
    };
    samples.into_iter().map(median).collect()
}
