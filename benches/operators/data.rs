//! The rows that the workloads read.

use keyquery::Keypath;

// Both derives name their paths after the fields, so the predecessor's rows are a type of their own.
macro_rules! rows {
    ($derive:path) => {
        #[derive($derive, Clone)]
        pub struct Product {
            pub id: u32,
            pub name: String,
            pub price: f64,
            pub category: String,
            pub stock: u32,
        }

        #[derive($derive, Clone)]
        pub struct Order {
            pub id: u32,
            pub product_id: u32,
            pub total: f64,
        }

        /// `rows` products, and as many orders, which refer to the first tenth of the products.
        pub fn generate(rows: u32) -> (Vec<Product>, Vec<Order>) {
            let mut random = fastrand::Rng::with_seed(1);
            let product = |id| Product {
                id,
                name: format!("Product {id}"),
                price: random.f64() * 1000.0,
                category: format!("Category {}", random.u32(..50)),
                stock: random.u32(..100),
            };
            let products = (0..rows).map(product).collect();
            let order =
                |id| Order { id, product_id: random.u32(..rows / 10), total: random.f64() * 100.0 };
            (products, (0..rows).map(order).collect())
        }
    };
}
rows!(Keypath);

#[allow(dead_code, reason = "no workload reads a name or a total")]
pub mod old {
    rows!(key_paths_derive::Keypaths);
}
