//! Other crates' collections, types that dereference to a collection, and `collect`.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use keyquery::prelude::*;

/// A user's wrapper around a collection.
#[derive(Clone, Debug, PartialEq)]
struct Wrapped<C>(C);

impl<C: Deref> Deref for Wrapped<C> {
    type Target = C::Target;
    fn deref(&self) -> &C::Target {
        &self.0
    }
}

impl<C: DerefMut> DerefMut for Wrapped<C> {
    fn deref_mut(&mut self) -> &mut C::Target {
        &mut self.0
    }
}

#[test]
fn each_walks_whatever_dereferences_to_a_collection() {
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    enum Grade {
        Pass,
        Merit,
    }
    #[derive(Keypath)]
    struct Pupil<'a> {
        marks: Wrapped<Vec<Option<u8>>>,
        grades: Wrapped<Box<[Option<Grade>]>>,
        heights: Wrapped<Rc<BTreeMap<u16, f64>>>,
        tags: Cow<'a, [&'a str]>,
    }
    let pupils = [Pupil {
        marks: Wrapped(vec![Some(200), None, Some(100)]),
        grades: Wrapped([None, Some(Grade::Merit), Some(Grade::Pass)].into()),
        heights: Wrapped(Rc::new([(2023, 1.5), (2024, f64::NAN)].into())),
        tags: Cow::Borrowed(&["choir"]),
    }];
    let pupils = pupils.query();
    // The elements keep their value rules: sums widen, `None` is null, and floats sort.
    assert_eq!(pupils.sum(Pupil::marks().each()), 300_u64);
    assert_eq!(pupils.min(Pupil::grades().each()), Some(Grade::Pass));
    assert_eq!(pupils.min(Pupil::heights().each()), Some(1.5));
    assert!(pupils.filter(Pupil::tags().each().like("ch%")).exists());
    assert_eq!([Wrapped(vec![1_u8, 2])].query().sum(itself().each()), 3);
}

#[test]
fn whatever_dereferences_to_a_slice_is_a_source() {
    let mut numbers = Wrapped(vec![3_u32, 1, 2]);
    assert_eq!(numbers.query_mut().where_row(|&n| n == 1).update(|n| *n = 5), 1);
    assert_eq!(numbers.lazy_query().order_by(itself()).cloned().all(), [2, 3, 5]);
    let odd = Cow::Borrowed(&[1_u32, 3, 5][..]);
    assert_eq!(numbers.query().semi_join(&odd, itself(), itself()).cloned(), [3, 5]);
    #[cfg(feature = "macros")]
    assert_eq!(query!(SELECT n FROM numbers n WHERE n > 2).all(), [3, 5]);
}

/// Checks a collection of 30, 10 and 20 as a source, as a join's side and under `each()`.
#[cfg(any(feature = "indexmap", feature = "slotmap", feature = "smallvec"))]
macro_rules! check_collection {
    ($ty:ty, $rows:expr $(, $update:ident)?) => {{
        #[derive(Keypath)]
        struct Holder {
            rows: $ty,
            spare: Option<$ty>,
        }
        let rows: $ty = $rows;
        assert_eq!(rows.lazy_query().filter(itself().gt(10)).cloned().all(), [30, 20]);
        assert_eq!([20_u8, 40].query().semi_join(&rows, itself(), itself()).cloned(), [20]);
        #[cfg(feature = "macros")]
        assert_eq!(query!(SELECT SUM(n) FROM rows n WHERE n < 30).all(), [30]);
        $(assert_eq!(rows.clone().query_mut().$update(|n| *n += 1), 3);)?
        let holders = [Holder { rows: rows.clone(), spare: Some(rows) }];
        let sums = (sum(Holder::rows().each()), sum(Holder::spare().each()));
        assert_eq!(holders.query().agg(sums), (60_u64, 60_u64));
    }};
}

#[cfg(feature = "indexmap")]
#[test]
fn indexmap_collections() {
    use indexmap::{IndexMap, IndexSet};
    check_collection!(IndexMap<char, u8>, [('c', 30), ('a', 10), ('b', 20)].into(), update);
    check_collection!(IndexSet<u8>, [30, 10, 20].into());
}

#[cfg(feature = "smallvec")]
#[test]
fn smallvec_collections() {
    check_collection!(smallvec::SmallVec<[u8; 2]>, smallvec::smallvec![30, 10, 20], update);
}

#[cfg(feature = "slotmap")]
#[test]
fn slotmap_collections() {
    use slotmap::{DefaultKey, DenseSlotMap, SecondaryMap, SlotMap, SparseSecondaryMap};
    let (mut slots, mut dense) = (SlotMap::new(), DenseSlotMap::new());
    let keys = [30, 99, 10, 20].map(|n| slots.insert(n));
    slots.remove(keys[1]);
    slots.values().for_each(|&n| _ = dense.insert(n));
    let entries = || slots.iter().map(|(key, &n)| (key, n));
    check_collection!(SlotMap<DefaultKey, u8>, slots.clone(), update);
    check_collection!(DenseSlotMap<DefaultKey, u8>, dense, update);
    check_collection!(SecondaryMap<DefaultKey, u8>, entries().collect(), update);
    assert_eq!(entries().collect::<SparseSecondaryMap<_, u8>>().query().sum(itself()), 60);
}

#[test]
fn collect_gives_a_vec_however_its_type_is_named() {
    let words = ["fig", "pear"];
    let lengths = || words.lazy_query().map(|word| word.len());
    let named: Vec<_> = lengths().collect();
    assert_eq!((named, lengths().collect::<Vec<usize>>()), (vec![3, 4], vec![3, 4]));
    assert_eq!(lengths().collect().pop(), Some(4));
    #[cfg(feature = "rayon")]
    assert_eq!(words.par_query().cloned().collect::<Vec<_>>(), words);
    #[cfg(feature = "macros")]
    assert_eq!(query!(SELECT w FROM words w ORDER BY w DESC).collect::<Vec<_>>(), ["pear", "fig"]);
}
