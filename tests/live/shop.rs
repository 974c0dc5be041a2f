//! Three tables, and random writes of every kind to them.

use fastrand::Rng;
use keyquery::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Keypath, Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct User {
    pub id: u32,
    pub name: String,
    pub city: Option<String>,
    pub boss: Option<u64>,
    pub visits: u32,
}

#[derive(Keypath, Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Order {
    pub id: u32,
    pub user: u32,
    pub product: Option<u16>,
    pub qty: i32,
    /// A multiple of a quarter, so that sums are exact in any order.
    pub total: f64,
}

#[derive(Keypath, Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Product {
    pub id: u16,
    pub city: String,
    pub stock: i64,
}

pub struct Shop {
    pub users: Table<User, u32>,
    pub orders: Table<Order, u32>,
    pub products: Table<Product, u16>,
}

pub fn user(id: u32, name: &str) -> User {
    User { id, name: name.into(), city: None, boss: None, visits: 0 }
}

pub fn order(id: u32, user: u32, qty: i32) -> Order {
    Order { id, user, product: None, qty, total: f64::from(qty) }
}

const USERS: u32 = 10;
const ORDERS: u32 = 40;
const PRODUCTS: u16 = 6;

fn maybe<T>(rng: &mut Rng, value: impl FnOnce(&mut Rng) -> T) -> Option<T> {
    (rng.u8(..4) > 0).then(|| value(rng))
}

fn city(rng: &mut Rng) -> String {
    ["Oslo", "oslo", "Lima", "Pune"][rng.usize(..4)].into()
}

fn any_user(rng: &mut Rng) -> User {
    User {
        id: rng.u32(..USERS),
        name: ["Ann", "Bo", "Cy", "Di", "Ed"][rng.usize(..5)].into(),
        city: maybe(rng, city),
        boss: maybe(rng, |rng| rng.u32(..USERS).into()),
        visits: rng.u32(..3),
    }
}

fn any_order(rng: &mut Rng) -> Order {
    Order {
        id: rng.u32(..ORDERS),
        user: rng.u32(..USERS + 2),
        product: maybe(rng, |rng| rng.u16(..PRODUCTS)),
        qty: rng.i32(-1..4),
        total: f64::from(rng.u8(..12)) / 4.0,
    }
}

fn any_product(rng: &mut Rng) -> Product {
    Product { id: rng.u16(..PRODUCTS), city: city(rng), stock: rng.i64(0..4) }
}

/// One write to `$table`, which may be refused. `$field` is one that queries read.
macro_rules! write_to {
    ($table:expr, $rng:ident, $any:ident, $row:ident :: $field:ident) => {{
        let (table, rng) = (&mut $table, &mut *$rng);
        let (row, other) = ($any(rng), $any(rng));
        let some = $row::$field().eq(row.$field.clone());
        match rng.u8(..44) {
            0..12 => _ = table.insert(row),
            12..19 => _ = table.upsert(row),
            19..28 => _ = table.remove(&row.id),
            28..32 => _ = table.update(&row.id, |old| *old = other),
            32..35 => _ = table.update_field(&row.id, $row::$field(), |old| *old = other.$field),
            35 => _ = table.update_field(&row.id, $row::id(), |id| *id = other.id),
            36 => _ = table.insert_all([row, other, $any(rng)]),
            37 => _ = table.update_where(some, |old| old.$field = other.$field.clone()),
            38 => _ = table.update_where(some, |old| old.id = other.id),
            39 => _ = table.remove_where(some),
            40 => {
                let new = |old: &$row| if old.id > row.id { &other } else { old }.$field.clone();
                table.update_all($row::$field(), new).unwrap();
            }
            41 => {
                _ = table
                    .update_all($row::id(), |old| if old.id == row.id { other.id } else { old.id })
            }
            #[cfg(feature = "serde")]
            42 => {
                let rows: Vec<_> = table.iter().skip(1).chain([&row]).collect();
                let saved = serde_json::to_value(rows).unwrap();
                let _ = table.load(saved);
            }
            _ if rng.u8(..4) == 0 => table.clear(),
            _ => {
                // Enough holes for a compaction.
                for _ in 0..45 {
                    table.remove(&row.id);
                    table.insert(row.clone()).unwrap();
                }
            }
        }
    }};
}

impl Shop {
    /// Only the orders track changes.
    pub fn empty() -> Self {
        Self {
            users: Table::new(User::id()),
            orders: Table::new(Order::id()).index(Order::user()).track_changes(),
            products: Table::new(Product::id()),
        }
    }

    pub fn write(&mut self, rng: &mut Rng) {
        match rng.u8(..20) {
            0..5 => write_to!(self.users, rng, any_user, User::name),
            5..8 => write_to!(self.products, rng, any_product, Product::stock),
            8..17 => write_to!(self.orders, rng, any_order, Order::qty),
            17 => self.orders.rollback(),
            _ => _ = self.orders.commit(),
        }
    }
}
