//! The row type of these tests.

use fastrand::Rng;
use keyquery::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Size {
    Small,
    Medium,
    Large,
}

#[derive(Keypath, Debug, Clone, Serialize, Deserialize)]
pub struct Maker {
    pub country: String,
}

#[derive(Keypath, Debug, Clone, Serialize, Deserialize)]
pub struct Item {
    pub id: u32,
    pub code: Option<String>,
    pub shelf: u8,
    pub bin: i32,
    #[keypath(rename = "kind")]
    pub category: String,
    pub price: f64,
    pub rating: Option<f32>,
    pub size: Option<Size>,
    pub maker: Option<Box<Maker>>,
    pub tags: Vec<u8>,
    pub aliases: Vec<u32>,
    pub stock: u32,
}

/// Multiples of a quarter, so that sums are exact in any order, and the odd values.
pub fn price(rng: &mut Rng) -> f64 {
    match rng.u8(..40) {
        0 => f64::NAN,
        1 => -0.0,
        2 => f64::INFINITY,
        3 => f64::NEG_INFINITY,
        _ => f64::from(rng.i32(-8..40)) / 4.0,
    }
}

pub fn word(rng: &mut Rng) -> &'static str {
    ["", "a", "books", "books and maps", "toys", "é"][rng.usize(..6)]
}

pub fn size(rng: &mut Rng) -> Option<Size> {
    [None, Some(Size::Small), Some(Size::Medium), Some(Size::Large)][rng.usize(..4)]
}

impl Item {
    /// A row whose unique values are drawn from below `keys`.
    pub fn random(rng: &mut Rng, keys: u32) -> Self {
        Self {
            id: rng.u32(..keys),
            code: rng.bool().then(|| format!("c{}", rng.u32(..keys * 2))),
            shelf: rng.u8(..4),
            bin: rng.u32(..keys * 2) as i32 - 10,
            category: word(rng).into(),
            price: price(rng),
            rating: rng.bool().then(|| price(rng) as f32),
            size: size(rng),
            maker: rng.bool().then(|| Box::new(Maker { country: word(rng).into() })),
            tags: (0..rng.u8(..4)).map(|_| rng.u8(..6)).collect(),
            aliases: (0..rng.u8(..3)).map(|_| rng.u32(..keys * 8)).collect(),
            stock: rng.u32(..100),
        }
    }

    /// A row that shares no unique value with a row of another `id`.
    pub fn numbered(id: u32) -> Self {
        let unique = Self::random(&mut Rng::with_seed(id.into()), 1);
        Self { id, code: Some(format!("c{id}")), bin: id as i32, aliases: vec![id, id], ..unique }
    }
}

/// An empty table with every kind of index on every kind of key.
pub fn indexed() -> Table<Item, u32> {
    Table::new(Item::id())
        .unique_index(Item::code())
        .unique_index((Item::shelf(), Item::bin()))
        .unique_index(Item::aliases().each())
        .index(Item::kind())
        .index(Item::size())
        .index(Item::rating())
        .index(Item::maker().then(Maker::country()))
        .index(Item::tags().each())
        .index((Item::shelf(), Item::size()))
        .ordered_index(Item::price())
        .ordered_index(Item::rating())
        .ordered_index(Item::size())
        .ordered_index(Item::bin())
        .ordered_index(Item::maker().then(Maker::country()))
        .ordered_index((Item::kind(), Item::rating()))
        .ordered_index((Item::tags().each(), Item::price()))
        .ordered_index((Item::shelf(), Item::aliases().each()))
}

/// [`indexed`], with the rows numbered below `rows`.
pub fn filled(rows: u32) -> Table<Item, u32> {
    let mut table = indexed();
    table.insert_all((0..rows).map(Item::numbered)).unwrap();
    table
}

/// A table with few indexes, large enough for the number of rows that match to matter.
pub fn large() -> Table<Item, u32> {
    let mut table = Table::new(Item::id())
        .index(Item::kind())
        .ordered_index(Item::bin())
        .ordered_index(Item::size());
    table.insert_all((0..48_000).map(Item::numbered)).unwrap();
    table
}

/// A form of any value in which NaN equals NaN.
pub fn shown(value: impl std::fmt::Debug) -> String {
    format!("{value:?}")
}
