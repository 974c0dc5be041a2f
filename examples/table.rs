//! A shop whose state is two `Table`s, with a leaderboard over their join that is kept current.
//!
//! Run it with `cargo run --example table`, and add `--features serde` to see it saved and restored.

use std::error::Error;

use keyquery::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Keypath, Clone, Debug, Serialize, Deserialize)]
struct User {
    id: u32,
    name: String,
}

#[derive(Keypath, Clone, Debug, Serialize, Deserialize)]
struct Order {
    id: u32,
    user: u32,
    total: u32,
}

#[derive(Clone, Debug, PartialEq)]
struct Leader {
    name: String,
    spent: u64,
}

#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(Serialize))]
struct Shop {
    users: Table<User, u32>,
    orders: Table<Order, u32>,
}

impl Shop {
    fn new() -> Self {
        Self {
            users: Table::new(User::id()).unique_index(User::name()),
            orders: Table::new(Order::id()).index(Order::user()).track_changes(),
        }
    }

    /// The two users who have spent most.
    fn leaders(&self) -> LiveQuery<Leader> {
        query! {
            LIVE SELECT Leader { name: u.name, spent: SUM(o.total) }
            FROM self.orders o JOIN self.users u ON o.user = u.id
            GROUP BY u.name ORDER BY spent DESC LIMIT 2
        }
    }

    /// Replaces the rows with those of a saved shop. Indexes and live queries follow.
    #[cfg(feature = "serde")]
    fn restore(&mut self, saved: &str) -> serde_json::Result<()> {
        let saved: serde_json::Value = serde_json::from_str(saved)?;
        self.users.load(&saved["users"])?;
        self.orders.load(&saved["orders"])
    }
}

fn show(event: &str, board: &mut LiveQuery<Leader>) {
    println!("{event}");
    let changes = board.refresh();
    if changes.is_empty() {
        println!("  no change");
    }
    for (sign, rows) in [('-', changes.removed), ('+', changes.added)] {
        rows.iter().for_each(|Leader { name, spent }| println!("  {sign} {name}: {spent}"));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let user = |id, name: &str| User { id, name: name.into() };
    let order = |id, user, total| Order { id, user, total };

    let mut shop = Shop::new();
    let mut board = shop.leaders();
    shop.users.insert_all([user(1, "Ada"), user(2, "Ben"), user(3, "Cleo")])?;
    shop.orders.insert_all([order(1, 1, 50), order(2, 2, 30), order(3, 3, 10), order(4, 1, 20)])?;
    shop.orders.commit();
    show("The first orders", &mut board);

    shop.orders.insert(order(5, 3, 10))?;
    show("Cleo buys a little", &mut board);
    shop.orders.update(&5, |order| order.total = 90)?;
    show("She makes that order larger", &mut board);
    shop.orders.rollback();
    show("Her payment fails, and the order is rolled back", &mut board);

    if let Err(error) = shop.users.update(&2, |ben| ben.name = "Ada".into()) {
        show(&format!("{} cannot be renamed: {error}", shop.users[&2].name), &mut board);
    }

    let before_the_sale = shop.clone();
    shop.orders.update_all(Order::total(), |order| order.total / 2)?;
    show("Every order is halved", &mut board);
    let of_ada = before_the_sale.orders.lazy_query().filter(Order::user().eq(1));
    println!("The clone finds Ada's orders by\n  {}", of_ada.explain().replace('\n', ", "));
    println!("  and they still come to {}", of_ada.sum(Order::total()));

    #[cfg(feature = "serde")]
    {
        let saved = serde_json::to_string(&before_the_sale)?;
        shop.restore(&saved)?;
        show(&format!("The clone is saved in {} bytes, and restored", saved.len()), &mut board);
    }

    println!("In the end: {:?}", board.rows());
    Ok(())
}
