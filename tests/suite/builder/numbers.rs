//! Comparisons, lists, joins, groups, indexes and run-time specs agree on the edges of each number.

use itertools::Itertools;

use keyquery::prelude::*;

/// Values at which one type or another stops being exact, as far as the type has them.
macro_rules! edges {
    ($ty:ty) => {{
        let powers = [0, 7, 24, 32, 53, 63, 64].map(|bits| 1_i128 << bits);
        let whole = powers.into_iter().flat_map(|n| [-n - 1, -n, n - 1, n, n + 1]);
        let real =
            [4.1, 4.1_f32.into(), -0.0, f64::NAN, -f64::NAN, f64::INFINITY].map(|n| n as $ty);
        Vec::from_iter(whole.map(|n| n as $ty).chain(real).chain([<$ty>::MAX, <$ty>::MIN]))
    }};
}

macro_rules! agree {
    ($($name:ident: $ty:ty, beside $($other:ty),*;)*) => {$(
        #[test]
        #[allow(clippy::unnecessary_cast, clippy::eq_op)]
        fn $name() {
            #[derive(Keypath, Clone)]
            struct Row {
                id: usize,
                #[cfg_attr(feature = "runtime", keypath(runtime))]
                n: $ty,
            }

            let edges = edges!($ty);
            let rows = Vec::from_iter(edges.iter().enumerate().map(|(id, &n)| Row { id, n }));
            let table = || Table::<Row, usize>::new(Row::id());
            let mut tables = [table(), table().index(Row::n()), table().ordered_index(Row::n())];
            for (table, row) in (0..3).cartesian_product(&rows) {
                tables[table].insert(row.clone()).unwrap();
            }
            let ids = |keep: &dyn Fn($ty) -> bool| edges.iter().positions(|&n| keep(n)).collect_vec();
            let sorted = |rows: Vec<&Row>| rows.iter().map(|row| row.id).sorted().collect_vec();

            for (table, (at, &x)) in tables.iter().cartesian_product(edges.iter().enumerate()) {
                let query = || table.lazy_query();
                assert_eq!(sorted(query().filter(Row::n().eq(x)).all()), ids(&|n| n == x), "{x}");
                assert_eq!(sorted(query().filter(Row::n().lt(x)).all()), ids(&|n| n < x), "{x}");
                assert_eq!(sorted(query().filter(Row::n().ge(x)).all()), ids(&|n| n >= x), "{x}");
                let list = &edges[at..];
                let listed = ids(&|n| list.contains(&n));
                assert_eq!(sorted(query().filter(Row::n().is_in(list)).all()), listed, "{x}");
                assert_eq!(sorted(query().semi_join(list, Row::n(), itself()).all()), listed, "{x}");
                #[cfg(feature = "runtime")]
                for (text, expected) in [
                    (format!("n=eq.{x}"), ids(&|n| n == x)),
                    (format!("n=gte.{x}"), ids(&|n| n >= x)),
                    (format!("n=in.({})", list.iter().join(",")), listed),
                ] {
                    let spec = Spec::<Row>::parse(&text).unwrap();
                    assert_eq!(sorted(query().apply(&spec).all()), expected, "{text}");
                }
            }

            let groups = rows.lazy_query().group_by(Row::n()).agg(count()).all();
            assert_eq!(groups.iter().map(|group| group.1).sum::<usize>(), rows.len());
            for (x, size) in groups {
                assert_eq!(size, ids(&|n| n == x || (n != n && x != x)).len(), "{x}");
            }

            #[cfg(feature = "macros")]
            {$(
                let others = edges!($other);
                for x in others.iter().copied() {
                    let truths = edges.iter().map(|&n| query!(SELECT n = x AS equal, n > x AS greater).first().unwrap());
                    let (equal, greater) = (truths.clone().positions(|n| n.equal).collect_vec(), truths.positions(|n| n.greater).collect_vec());
                    let one = [x];
                    for table in &tables {
                        assert_eq!(sorted(query!(SELECT r FROM table r WHERE r.n = x).all()), equal, "{x}");
                        assert_eq!(sorted(query!(SELECT r FROM table r WHERE r.n > x).all()), greater, "{x}");
                        assert_eq!(sorted(query!(SELECT r FROM one o JOIN table r ON r.n = o).all()), equal, "{x}");
                    }
                }
            )*}
        }
    )*};
}
agree! {
    of_u64: u64, beside i64, f64;
    of_i64: i64, beside u128, f32;
    of_i128: i128, beside f64;
    of_f32: f32, beside f64, i32;
    of_f64: f64, beside f32, u64;
}
