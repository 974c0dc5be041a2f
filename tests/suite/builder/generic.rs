//! Functions that are generic over a path.

use keyquery::{FieldOf, Key, Order, PathTo, SortKey, prelude::*};

#[derive(Keypath, Debug, PartialEq)]
struct Book {
    id: u32,
    title: String,
    sequel: Option<u32>,
    shelf: Option<Shelf>,
}

#[derive(Keypath, Debug, PartialEq)]
struct Shelf {
    number: u32,
}

fn books() -> [Book; 3] {
    [(1, "Emma", Some(3), None), (2, "Dune", None, Some(7)), (3, "Ivanhoe", Some(9), Some(2))].map(
        |(id, title, sequel, shelf)| Book {
            id,
            title: title.into(),
            sequel,
            shelf: shelf.map(|number| Shelf { number }),
        },
    )
}

fn summary<T>(rows: &[T], path: impl PathTo<T, u32> + Copy) -> (usize, u64, Option<u32>, usize) {
    let rows = rows.query();
    let linked = rows.semi_join(&rows, path, path).order_by(path.desc()).count();
    (rows.filter(path.gt(2)).count(), rows.sum(path), rows.max(path), linked)
}

#[test]
fn one_bound_takes_plain_optional_nested_and_computed_paths() {
    let books = books();
    assert_eq!(summary(&books, Book::id()), (1, 6, Some(3), 3));
    assert_eq!(summary(&books, Book::sequel()), (2, 12, Some(9), 2));
    assert_eq!(summary(&books, Book::shelf().then(Shelf::number())), (1, 9, Some(7), 2));
    assert_eq!(summary(&books, computed(|book: &Book| book.id * 2)), (2, 12, Some(6), 3));
}

#[test]
fn text_keys_orders_and_fields() {
    fn search<T>(rows: &[T], text: impl PathTo<T, String>) -> Vec<&T> {
        rows.lazy_query().filter(text.ilike("%E")).all()
    }
    fn greatest<T>(rows: &[T], order: impl Order<T> + SortKey) -> Option<&T> {
        rows.lazy_query().order_by(order.desc()).first()
    }
    fn tally<T, K: Key<T>>(rows: &[T], key: K) -> Vec<(K::Owned, usize)> {
        rows.lazy_query().group_by(key).agg(count()).all()
    }
    fn read<T, V: Clone>(row: &T, field: impl FieldOf<T, V>) -> V {
        field.get(row).clone()
    }
    let books = books();
    assert_eq!(search(&books, Book::title()), [&books[1], &books[2]]);
    assert_eq!(greatest(&books, (Book::sequel(), Book::title())), Some(&books[2]));
    assert_eq!(tally(&books, computed(|book: &Book| book.id % 2)), [(1, 2), (0, 1)]);
    assert_eq!(read(&books[0], Book::sequel()), Some(3));
}
