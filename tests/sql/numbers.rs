//! Comparison, `IN` and joins agree on every pair of kinds of number.

use keyquery::query;

/// Values at which one type or another stops being exact, as far as the type has them.
macro_rules! edges {
    ($ty:ty) => {{
        let powers = [0, 1, 7, 24, 31, 32, 53, 63, 64, 126].map(|bits| 1_i128 << bits);
        let whole =
            powers.into_iter().flat_map(|n| [-n - 1, -n, n - 1, n, n + 1]).map(|n| n as $ty);
        let real = [4.1, -0.0, 0.5, f64::NAN, f64::INFINITY].map(|n| n as $ty);
        Vec::from_iter(whole.chain(real).chain([<$ty>::MAX, <$ty>::MIN]).enumerate())
    }};
}

macro_rules! agree {
    ($($name:ident: $a:ty, $b:ty;)*) => {$(
        #[test]
        #[allow(clippy::unnecessary_cast)]
        fn $name() {
            let (xs, ys) = (edges!($a), edges!($b));
            let (mut equal, mut less) = (Vec::new(), 0);
            for (&(i, x), &(j, y)) in xs.iter().flat_map(|x| ys.iter().map(move |y| (x, y))) {
                let truth = query!(SELECT x = y AS equal, x < y AS less).first().unwrap();
                equal.extend(truth.equal.then_some((i, j)));
                less += usize::from(truth.less);
            }
            assert!(!equal.is_empty());
            let joined = query!(SELECT x.0 AS i, y.0 AS j FROM xs x JOIN ys y ON x.1 = y.1 ORDER BY i, j);
            assert_eq!(joined.map(|pair| (pair.i, pair.j)).all(), equal);
            assert_eq!(query!(SELECT COUNT(*) FROM xs x JOIN ys y ON x.1 < y.1).all(), [less]);
            let mut found = Vec::from_iter(equal.iter().map(|pair| pair.0));
            found.dedup();
            assert_eq!(query!(SELECT x.0 FROM xs x WHERE x.1 IN (SELECT y.1 FROM ys y)).all(), found);
        }
    )*};
}
agree! {
    u8_and_i64: u8, i64;
    i32_and_u64: i32, u64;
    u128_and_i128: u128, i128;
    i64_and_f64: i64, f64;
    f32_and_u32: f32, u32;
    f32_and_f64: f32, f64;
    f64_and_f32: f64, f32;
}

#[test]
fn integers_and_floats_compare_exactly() {
    let odd = (1_i64 << 53) + 1;
    assert_eq!(query!(SELECT odd = 9007199254740992.0).all(), [false]);
    assert_eq!(query!(SELECT odd > 9007199254740992.0).all(), [true]);
    assert_eq!(query!(SELECT 4.1f32 IN (SELECT 4.1f64)).all(), [true]);
}
