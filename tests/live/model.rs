//! After random writes, a live query has the rows of the same query run afresh, and reports the
//! difference from those before.

use std::fmt::Debug;

use fastrand::Rng;
use keyquery::QueryError;
use keyquery::prelude::*;

use crate::shop::Shop;

type Rows = Vec<String>;

fn shown(rows: &[impl Debug]) -> Rows {
    rows.iter().map(|row| format!("{row:?}")).collect()
}

fn sorted(mut rows: Rows) -> Rows {
    rows.sort();
    rows
}

/// The rows of `all` that are not matched by one of `others`.
fn without(all: &Rows, others: &Rows) -> Rows {
    let mut rest = all.clone();
    for other in others {
        rest.iter().position(|row| row == other).map(|at| rest.remove(at));
    }
    sorted(rest)
}

/// A live query whose rows are shown as text.
trait Shown {
    fn rows(&self) -> Rows;
    /// The rows added and removed.
    fn refresh(&mut self) -> Result<[Rows; 2], QueryError>;
}

impl<Row: Debug> Shown for LiveQuery<Row> {
    fn rows(&self) -> Rows {
        shown(self.rows())
    }
    fn refresh(&mut self) -> Result<[Rows; 2], QueryError> {
        self.try_refresh().map(|changes| [shown(&changes.added), shown(&changes.removed)])
    }
}

struct Case {
    text: &'static str,
    live: fn(&Shop) -> Box<dyn Shown>,
    afresh: fn(&Shop) -> Result<Rows, QueryError>,
}

impl Case {
    fn check(&self) {
        // The order is compared too if the query itself ends with one.
        let is_ordered = self.text.rsplit_once("ORDER").is_some_and(|(_, end)| !end.contains(')'));
        let comparable = |rows: Rows| if is_ordered { rows } else { sorted(rows) };
        let mut changed = 0;
        for seed in 0..6 {
            let (mut rng, mut shop) = (Rng::with_seed(seed), Shop::empty());
            (0..seed * 40).for_each(|_| shop.write(&mut rng));
            let mut live = (self.live)(&shop);
            let mut before = live.rows();
            let expected = (self.afresh)(&shop).unwrap_or_default();
            assert_eq!(comparable(before.clone()), comparable(expected), "{}", self.text);
            for round in 0..120 {
                let writes = [1, 1, 2, 5, 30][rng.usize(..5)];
                (0..writes).for_each(|_| shop.write(&mut rng));
                let at = format!("{}\nseed {seed}, round {round}", self.text);
                let (changes, expected) = (live.refresh(), (self.afresh)(&shop));
                assert_eq!(changes.as_ref().err(), expected.as_ref().err(), "{at}");
                let (changes, now) =
                    (changes.unwrap_or_default(), expected.unwrap_or(before.clone()));
                assert_eq!(
                    changes.map(sorted),
                    [without(&now, &before), without(&before, &now)],
                    "{at}"
                );
                if rng.bool() {
                    assert_eq!(comparable(live.rows()), comparable(now.clone()), "{at}");
                }
                changed += usize::from(now != before);
                before = now;
            }
        }
        assert!(changed >= 15, "the writes hardly reach {}", self.text);
    }
}

/// A test of each query, over the tables that the first three names stand for.
macro_rules! model {
    ($users:ident $orders:ident $products:ident; $($name:ident: $({ $($query:tt)* })+)*) => {$(
        #[test]
        #[allow(unused_variables)]
        fn $name() {
            $(Case {
                text: stringify!($($query)*),
                live: |Shop { users: $users, orders: $orders, products: $products }| {
                    Box::new(query!(LIVE $($query)*))
                },
                afresh: |Shop { users: $users, orders: $orders, products: $products }| {
                    query!($($query)*).try_all().map(|rows| shown(&rows))
                },
            }
            .check();)+
        }
    )*};
}

model! {
    users orders products;

    filters_and_expressions:
    { SELECT o.id, o.qty * 2 AS twice, CASE WHEN o.total > 1 THEN "big" ELSE "small" END AS size
      FROM orders o WHERE o.qty <> 0 AND 6 / o.qty > 1 OR o.product IS NULL }
    { SELECT u.name.to_uppercase() AS loud, u.name.trim() AS name FROM users u WHERE u.name NOT LIKE "A%" }
    { SELECT UPPER(u.name) || "!" AS loud, u.city?.len() AS size, GREATEST(u.visits, 1) AS visits FROM users u }
    { SELECT o FROM orders o WHERE o.user IN (1, 2, 3, 4) }

    inner_joins:
    { SELECT u.name, o.total FROM orders o JOIN users u ON o.user = u.id }
    { SELECT o.id, u.name, p.stock FROM users u, products p, orders o
      WHERE o.user = u.id AND p.id = o.product AND p.stock > o.qty }
    { SELECT a.id, b.name FROM users a JOIN users b ON a.boss = b.id }
    { SELECT a.id AS a, b.id AS b FROM orders a JOIN orders b ON a.user = b.user AND a.qty + 1 = b.qty }
    { SELECT u.id, p.stock FROM users u JOIN products p ON p.city.to_lowercase() = u.city AND p.stock < u.visits + 2 }
    { SELECT u.id, p.stock FROM users u JOIN products p ON u.visits < p.stock OR u.city = p.city }

    left_joins:
    { SELECT u.name, o.id FROM users u LEFT JOIN orders o ON o.user = u.id AND o.qty > 1 AND u.visits > 0 }
    { SELECT u.id, o.qty, p.city FROM users u LEFT JOIN orders o ON o.user = u.id
      LEFT JOIN products p ON p.id = o.product AND p.stock >= o.qty WHERE p.city IS NULL OR p.stock > 1 }
    { SELECT o.id, u, p.stock FROM users u RIGHT JOIN orders o ON o.user = u.id JOIN products p ON p.id = o.product }
    { SELECT u.*, p.stock FROM users u LEFT JOIN (orders o JOIN products p ON p.id = o.product) ON o.user = u.id }
    { SELECT a.name, COUNT(b.id) AS staff FROM users a LEFT JOIN users b ON b.boss = a.id GROUP BY a.name }

    exists:
    { SELECT u.id FROM users u WHERE NOT EXISTS (SELECT 1 FROM orders o WHERE o.user = u.id AND o.qty > 1) }
    { SELECT a.id FROM orders a WHERE EXISTS (SELECT * FROM orders b WHERE b.user = a.user AND b.total > a.total LIMIT 1) }
    { SELECT p.id, EXISTS (SELECT 1 FROM orders o JOIN users u ON u.id = o.user AND u.city = p.city WHERE o.product = p.id) AS sold
      FROM products p WHERE p.stock > 2 OR EXISTS (SELECT 1 FROM users u WHERE u.name = "Bo") }
    { SELECT u.id, o.qty FROM users u LEFT JOIN orders o ON o.user = u.id AND NOT EXISTS
      (SELECT 1 FROM products p WHERE p.id = o.product AND p.city IN (SELECT v.city FROM users v WHERE v.visits > 0)) }

    membership:
    { SELECT o.id FROM orders o WHERE o.user IN (SELECT u.boss FROM users u) }
    { SELECT p.id FROM products p WHERE p.id NOT IN (SELECT o.product FROM orders o WHERE o.total > 2) }
    { SELECT o.id, o.product IN (SELECT p.id FROM products p WHERE p.stock = o.qty) AS stocked,
      o.user NOT IN (SELECT u.id + 1 FROM users u) AS stray FROM orders o }
    { SELECT p.id, (p.id, p.stock) IN (SELECT o.product, o.qty FROM orders o) AS is_wanted FROM products p }
    { SELECT u.name FROM users u WHERE u.id IN (SELECT o.user FROM orders o GROUP BY o.user HAVING COUNT(*) > 1) }
    { SELECT u.name FROM users u WHERE u.id IN (SELECT o.user FROM orders o ORDER BY o.total DESC LIMIT 3) }

    groups:
    { SELECT COUNT(*) AS n, SUM(o.qty) AS qty, AVG(o.total) AS mean, MAX(o.product) AS last FROM orders o }
    { SELECT u.city, o.qty > 1 AS many, MIN(u.name) AS name, COUNT(DISTINCT o.product) AS kinds,
      SUM(o.total) FILTER (WHERE o.qty > 0) AS paid FROM orders o JOIN users u ON o.user = u.id
      GROUP BY u.city, many HAVING COUNT(*) > 1 }
    { SELECT o.user, format!("{:03}", SUM(o.qty)) AS qty, ROUND(AVG(o.total), 1) AS mean FROM orders o GROUP BY o.user }
    { SELECT DISTINCT u.city, o.product FROM orders o JOIN users u ON o.user = u.id }
    { SELECT DISTINCT COUNT(*) AS n FROM orders o GROUP BY o.user ORDER BY n DESC }

    orders_and_limits:
    { SELECT u.name, SUM(o.total) AS spent FROM orders o JOIN users u ON o.user = u.id
      GROUP BY u.name ORDER BY spent DESC, u.name LIMIT 3 }
    { SELECT o.id, o.user FROM orders o ORDER BY o.product DESC NULLS FIRST }
    { SELECT o.id FROM orders o ORDER BY o.qty LIMIT 4 OFFSET 3 }
    { SELECT u.name FROM users u LIMIT 3 OFFSET 1 }
    { SELECT u.name, o.qty FROM users u LEFT JOIN orders o ON o.user = u.id ORDER BY u.name, o.qty DESC OFFSET 2 }

    guards_and_failures:
    { SELECT o.id, 12 / (o.qty + o.user - 9) AS share FROM orders o }
    { SELECT o.id FROM orders o JOIN users u ON u.id = o.user AND u.visits = 2 WHERE 6 / (o.qty + 1) > 1 }
    { SELECT o.id, p.city FROM orders o, users u, products p WHERE u.id = o.user AND o.qty > u.visits AND p.id = 6 / o.qty }
    { SELECT p.id FROM products p WHERE EXISTS (SELECT 1 FROM orders o WHERE o.qty = p.stock + 1 AND 6 / o.qty > 1) }
    { SELECT p.id, o.user FROM products p LEFT JOIN orders o ON o.qty > p.stock AND p.id = 4 / o.qty }
}
