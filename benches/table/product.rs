//! The rows of the table benchmarks.

use keyquery::prelude::*;
use multi_index_map::MultiIndexMap;

pub const ROWS: u32 = 1_000_000;

/// The attributes give `multi_index_map` the indexes that the table has in the write benchmarks.
#[derive(Keypath, MultiIndexMap, Clone, Debug, PartialEq)]
pub struct Product {
    #[multi_index(hashed_unique)]
    pub id: u32,
    #[multi_index(hashed_unique)]
    pub barcode: u64,
    pub name: String,
    #[multi_index(hashed_non_unique)]
    pub category: String,
    /// The price as an integer, since `multi_index_map` cannot order floats.
    #[multi_index(ordered_non_unique)]
    pub cents: u64,
    pub price: f64,
    pub stock: u32,
}

pub fn barcode(id: u32) -> u64 {
    u64::from(id).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

pub fn products() -> Vec<Product> {
    let mut rng = fastrand::Rng::with_seed(7);
    let product = |id| {
        let price = rng.f64() * 1000.0;
        Product {
            id,
            barcode: barcode(id),
            name: format!("Product {id}"),
            category: format!("Category {}", rng.u32(..50)),
            cents: (price * 100.0) as u64,
            price,
            stock: rng.u32(..100),
        }
    };
    (0..ROWS).map(product).collect()
}
