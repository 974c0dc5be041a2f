//! A shop's stock in a `Table`: indexed queries, a refused write, a live view, and a rollback.
//!
//! Run it with `cargo run --example table`.

use keyquery::prelude::*;
use keyquery::table::{DuplicateKey, LiveGroups};

#[derive(Keypath, Clone, Debug)]
struct Product {
    id: u32,
    name: String,
    category: String,
    price: f64,
    stock: u32,
}

struct Shop {
    products: Table<Product, u32>,
    /// The units in stock and the lowest price in each category.
    shelves: LiveGroups<Product, String, (u64, Option<f64>)>,
}

impl Shop {
    fn new() -> Self {
        let mut products = Table::new(Product::id())
            .unique_index(Product::name())
            .index(Product::category())
            .ordered_index(Product::price())
            .track_changes();
        let shelves = products
            .live()
            .filter(Product::stock().gt(0))
            .group_by(Product::category())
            .agg((sum(Product::stock()), min(Product::price())));
        Self { products, shelves }
    }

    /// Sells one of each product, or nothing if any is missing.
    fn sell(&mut self, basket: &[u32]) -> Result<bool, DuplicateKey<Product>> {
        for id in basket {
            if self.products.get(id).is_none_or(|product| product.stock == 0) {
                self.products.rollback();
                return Ok(false);
            }
            self.products.update(id, |product| product.stock -= 1)?;
        }
        for (before, after) in self.products.commit().updated {
            println!("  {}: {} -> {}", after.name, before.stock, after.stock);
        }
        Ok(true)
    }
}

fn product(id: u32, name: &str, category: &str, price: f64, stock: u32) -> Product {
    Product { id, name: name.into(), category: category.into(), price, stock }
}

fn main() -> Result<(), DuplicateKey<Product>> {
    let mut shop = Shop::new();
    shop.products.insert_all([
        product(1, "Atlas", "Books", 45.0, 3),
        product(2, "Novel", "Books", 12.0, 1),
        product(3, "Kite", "Toys", 18.0, 5),
        product(4, "Robot", "Toys", 80.0, 0),
    ])?;
    shop.products.commit();

    let gifts = shop.products.lazy_query().filter(Product::price().between(10.0, 20.0));
    println!("Plan:\n{}", gifts.explain());
    println!("From 10 to 20: {:?}\n", gifts.select(Product::name()).all());

    if let Err(error) = shop.products.insert(product(5, "Kite", "Toys", 9.0, 1)) {
        println!("Product {} was refused: {error}\n", error.row().id);
    }

    for basket in [[2, 4], [2, 3]] {
        println!("Basket {basket:?}");
        let sold = shop.sell(&basket)?;
        println!("  sold: {sold}; shelves: {:?}", shop.shelves.all(&shop.products));
    }
    Ok(())
}
