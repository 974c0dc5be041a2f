//! The short and the familiar spellings give what the long ones do.

use std::sync::RwLock;

use keyquery::prelude::*;

#[derive(Keypath, Clone, Debug, PartialEq)]
struct Sale {
    id: u32,
    shop: u8,
    units: Option<i32>,
}

fn sales() -> Vec<Sale> {
    let mut rng = fastrand::Rng::with_seed(5);
    let sale = |id| Sale { id, shop: rng.u8(..4), units: Some(rng.i32(-3..4)).filter(|&n| n != 0) };
    (0..60).map(sale).collect()
}

#[test]
fn an_aggregate_of_groups_is_agg_with_it() {
    let sales = sales();
    let (lazy, eager) =
        (|| sales.lazy_query().group_by(Sale::shop()), sales.query().group_by(Sale::shop()));
    macro_rules! check {
        ($($name:ident($($path:expr)?)),*) => {$(
            let long = lazy().agg($name($($path)?)).all();
            assert_eq!(lazy().$name($($path)?).all(), long);
            assert_eq!(eager.$name($($path)?), long);
        )*};
    }
    check!(count(), sum(Sale::units()), avg(Sale::units()), min(Sale::units()), max(Sale::units()));
}

#[test]
fn then_by_breaks_ties_in_its_own_direction() {
    let sales = sales();
    let rows = || sales.lazy_query();
    let long = rows().order_by((Sale::shop().desc(), Sale::units(), Sale::id().desc())).all();
    let short = || {
        rows().order_by_desc(Sale::shop()).then_by(Sale::units().asc()).then_by(Sale::id().desc())
    };
    assert_eq!(short().all(), long);
    assert_eq!(short().offset(2).limit(5).all(), long[2..7]);
}

#[test]
fn offset_drops_rows() {
    let locks = [1, 2, 3].map(RwLock::new);
    assert_eq!(locks.lock_query().offset(1).all(), [2, 3]);
    assert_eq!([3, 1, 2].query().order_by(itself().asc()).offset(1).cloned(), [2, 3]);
}
