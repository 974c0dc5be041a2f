//! Joins on keys of two different integer types, against nested loops.

use fastrand::Rng;
use keyquery::prelude::*;

/// Numbers at the ends of every type's range, where a cast would wrap onto another of them.
fn edges<T: TryFrom<i128>>(rng: &mut Rng) -> Vec<T> {
    let edge = |rng: &mut Rng| {
        let power = [0, 1 << 7, 1 << 8, 1 << 31, 1 << 32, 1 << 63, 1 << 64][rng.usize(..7)];
        power * rng.i128(-1..=1) + rng.i128(-1..=1)
    };
    std::iter::repeat_with(|| edge(rng)).filter_map(|n| n.try_into().ok()).take(60).collect()
}

fn agree<L: ToString, R: ToString>(left: &[L], right: &[R], joined: &[(&L, &R)]) {
    let shown = |(l, r): (&L, &R)| (l.to_string(), r.to_string());
    let pairs = left.iter().flat_map(|l| right.iter().map(move |r| shown((l, r))));
    let expected: Vec<_> = pairs.filter(|(l, r)| l == r).collect();
    assert!(!expected.is_empty());
    assert_eq!(joined.iter().copied().map(shown).collect::<Vec<_>>(), expected);
}

#[test]
fn integers_match_by_value() {
    let mut rng = Rng::with_seed(1);
    macro_rules! both_ways {
        ($($a:ty, $b:ty;)*) => {$(
            let (a, b) = (edges::<$a>(&mut rng), edges::<$b>(&mut rng));
            agree(&a, &b, &a.lazy_query().join(&b, itself(), itself()).all());
            agree(&b, &a, &b.lazy_query().join(&a, itself(), itself()).all());
        )*};
    }
    both_ways!(u32, u64; i32, u32; i64, u64; i8, usize; u8, i128; i64, u128; u128, i128;);
}

#[test]
fn composite_nullable_and_repeated_keys_convert_part_by_part() {
    #[derive(Keypath, Debug, PartialEq)]
    struct Order {
        shop: Option<i64>,
        items: Vec<u64>,
    }
    #[derive(Keypath, Debug, PartialEq)]
    struct Stock {
        shop: u8,
        item: i32,
    }
    let mut rng = Rng::with_seed(2);
    let order = |_| Order {
        shop: [None, Some(-1), Some(1), Some(255), Some(257)][rng.usize(..5)],
        items: (0..rng.u8(..3)).map(|_| [0, 1, 1 << 32, u64::MAX][rng.usize(..4)]).collect(),
    };
    let orders: Vec<_> = (0..200).map(order).collect();
    let stock = [(1, 0), (1, -1), (255, 1), (0, 0)].map(|(shop, item)| Stock { shop, item });

    let stocks = |order: &Order, stock: &Stock| {
        order.shop == Some(stock.shop.into())
            && order.items.iter().any(|&item| i128::from(item) == stock.item.into())
    };
    let expected: Vec<(_, Vec<_>)> =
        orders.iter().map(|o| (o, stock.iter().filter(|s| stocks(o, s)).collect())).collect();
    let (ordered, held) = ((Order::shop(), Order::items().each()), (Stock::shop(), Stock::item()));
    assert_eq!(orders.lazy_query().group_join(&stock, ordered, held).all(), expected);
    let unsold = stock.lazy_query().anti_join(&orders, held, ordered).all();
    assert_eq!(unsold, [&stock[1], &stock[3]]);
}

#[test]
fn literals_need_no_suffix() {
    let pairs = [1, 2, 3].lazy_query().join(&[2, 3, 4], itself(), itself());
    assert_eq!(pairs.map(|(left, right)| left + right).all(), [4, 6]);
    assert_eq!([2_u64, 5].lazy_query().semi_join(&[2, -5], itself(), itself()).all(), [&2_u64]);
}
