//! Rows for the cases to query.

use keyquery::Keypath;

#[derive(Keypath)]
pub struct Product {
    pub id: u32,
    pub name: String,
    pub price: f64,
    pub rating: Option<f32>,
    pub tags: Vec<String>,
    pub shape: Shape,
    pub size: Size,
    cost: f64,
}

#[derive(Keypath)]
pub struct Order {
    pub product_id: u32,
    pub code: u64,
    pub note: String,
    pub total: f64,
}

/// A type that neither compares, hashes nor clones.
pub struct Shape;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Size {
    Small,
    Large,
}

pub fn products() -> Vec<Product> {
    Vec::new()
}

pub fn orders() -> Vec<Order> {
    Vec::new()
}
