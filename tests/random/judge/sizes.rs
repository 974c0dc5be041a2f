//! The sizes of the three tables.

use fastrand::Rng;

/// Where the executor changes its method.
const SMALL: [u32; 2] = [16, 64];
const MEDIUM: [u32; 3] = [256, 1_024, 4_096];
const LARGE: [u32; 2] = [16_384, 32_768];

/// Just below a threshold, on it, just above, or far enough above to stay so after a filter.
fn around(random: &mut Rng, threshold: u32) -> u32 {
    [threshold - 1, threshold, threshold + 1, threshold + threshold / 2][random.usize(..4)]
}

/// Two tables around the threshold, and one that is mostly smaller.
fn led_by(random: &mut Rng, threshold: u32) -> [u32; 3] {
    let smaller = [3].into_iter().chain(SMALL).chain(MEDIUM).filter(|&other| other <= threshold);
    let third = random.choice(Vec::from_iter(smaller)).expect("three is smaller");
    [threshold, threshold, third].map(|size| around(random, size))
}

/// From small to large, so that a fault shows first on the fewest rows. Series take turns at
/// the large thresholds.
pub fn sizes(random: &mut Rng, series: u64) -> Vec<[u32; 3]> {
    let mut sizes = vec![[0, 0, 0], [1, 1, 1], [0, 5, 9], [1, 4, 7], [3, 3, 3], [6, 8, 10]];
    let large = LARGE[series as usize % LARGE.len()];
    let thresholds = SMALL.into_iter().chain(SMALL).chain(MEDIUM).chain([large]);
    sizes.extend(thresholds.map(|threshold| led_by(random, threshold)));
    sizes.iter_mut().for_each(|three| random.shuffle(three));
    // Each table is the only empty one in turn.
    let turned = |by| std::array::from_fn(|at| sizes[2][(at + by) % 3]);
    let others = [turned(1), turned(2)];
    sizes.extend(others);
    sizes.sort_by_key(|three| three.iter().sum::<u32>());
    sizes
}
