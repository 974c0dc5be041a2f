//! Large queries compile, with no recursion limit raised.

use keyquery::prelude::*;

#[test]
fn sixteen_joins() {
    let links = Vec::from_iter((0..20_u32).map(|n| (n, n + 1)));
    let ends = query! {
        SELECT t16.1 FROM links t0
        JOIN links t1 ON t1.0 = t0.1 JOIN links t2 ON t2.0 = t1.1
        JOIN links t3 ON t3.0 = t2.1 JOIN links t4 ON t4.0 = t3.1
        JOIN links t5 ON t5.0 = t4.1 JOIN links t6 ON t6.0 = t5.1
        JOIN links t7 ON t7.0 = t6.1 JOIN links t8 ON t8.0 = t7.1
        JOIN links t9 ON t9.0 = t8.1 JOIN links t10 ON t10.0 = t9.1
        JOIN links t11 ON t11.0 = t10.1 JOIN links t12 ON t12.0 = t11.1
        JOIN links t13 ON t13.0 = t12.1 JOIN links t14 ON t14.0 = t13.1
        JOIN links t15 ON t15.0 = t14.1 JOIN links t16 ON t16.0 = t15.1
        ORDER BY 1
    };
    assert_eq!(ends.all(), [17, 18, 19, 20]);
}

#[test]
fn sixty_conditions() {
    let numbers = Vec::from_iter(0..62_u32);
    let rest = query! {
        SELECT n FROM numbers n
        WHERE n <> 0 AND n <> 1 AND n <> 2 AND n <> 3 AND n <> 4 AND n <> 5
            AND n <> 6 AND n <> 7 AND n <> 8 AND n <> 9 AND n <> 10 AND n <> 11
            AND n <> 12 AND n <> 13 AND n <> 14 AND n <> 15 AND n <> 16 AND n <> 17
            AND n <> 18 AND n <> 19 AND n <> 20 AND n <> 21 AND n <> 22 AND n <> 23
            AND n <> 24 AND n <> 25 AND n <> 26 AND n <> 27 AND n <> 28 AND n <> 29
            AND n <> 30 AND n <> 31 AND n <> 32 AND n <> 33 AND n <> 34 AND n <> 35
            AND n <> 36 AND n <> 37 AND n <> 38 AND n <> 39 AND n <> 40 AND n <> 41
            AND n <> 42 AND n <> 43 AND n <> 44 AND n <> 45 AND n <> 46 AND n <> 47
            AND n <> 48 AND n <> 49 AND n <> 50 AND n <> 51 AND n <> 52 AND n <> 53
            AND n <> 54 AND n <> 55 AND n <> 56 AND n <> 57 AND n <> 58 AND n <> 59
    };
    assert_eq!(rest.all(), [60, 61]);
}
