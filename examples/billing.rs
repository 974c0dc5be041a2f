//! A billing report: exact money by month, rolled up a tree of categories, and the overdue invoices.
//!
//! Run it with `cargo run --example billing --features chrono,rust_decimal`.

use std::error::Error;

use chrono::NaiveDate;
use keyquery::prelude::*;
use rust_decimal::Decimal;

struct Category {
    name: &'static str,
    parent: Option<&'static str>,
}

struct Invoice {
    customer: &'static str,
    issued: NaiveDate,
    paid: Option<NaiveDate>,
    lines: Vec<Line>,
}

struct Line {
    category: &'static str,
    quantity: u32,
    price: Decimal,
}

fn categories() -> [Category; 5] {
    [
        ("Services", None),
        ("Hosting", Some("Services")),
        ("Storage", Some("Hosting")),
        ("Support", Some("Services")),
        ("Hardware", None),
    ]
    .map(|(name, parent)| Category { name, parent })
}

fn invoices() -> [Invoice; 4] {
    let day = |month, day| NaiveDate::from_ymd_opt(2025, month, day).expect("the day exists");
    let line =
        |category, quantity, cents| Line { category, quantity, price: Decimal::new(cents, 2) };
    [
        (
            "Acme",
            day(1, 9),
            Some(day(1, 20)),
            vec![line("Hosting", 3, 1999), line("Storage", 250, 2)],
        ),
        ("Birch", day(1, 31), None, vec![line("Hardware", 1, 34_900), line("Support", 2, 8000)]),
        ("Birch", day(2, 3), None, vec![line("Storage", 1200, 2)]),
        ("Acme", day(2, 27), None, vec![line("Hosting", 4, 1999)]),
    ]
    .map(|(customer, issued, paid, lines)| Invoice { customer, issued, paid, lines })
}

fn money(amount: Decimal) -> String {
    format!("€{amount}")
}

fn main() -> Result<(), Box<dyn Error>> {
    let (categories, invoices) = (categories(), invoices());

    // `covers` pairs each category with itself and with every category below it.
    let revenue = query! {
        WITH RECURSIVE covers (category, part) AS (
            SELECT c.name, c.name FROM categories c
            UNION ALL
            SELECT t.category, c.name FROM covers t JOIN categories c ON c.parent = t.part
        )
        SELECT DATE_TRUNC("month", i.issued) AS month, t.category,
            money(SUM(l.quantity * l.price)) AS net,
            money(ROUND(SUM(l.quantity * l.price) * 1.19, 2)) AS gross
        FROM invoices i, i.lines l JOIN covers t ON t.part = l.category
        GROUP BY 1, 2
        ORDER BY 1, SUM(l.quantity * l.price) DESC, 2
    };
    println!("Month    Category        Net     Gross");
    for row in revenue.try_all()? {
        println!(
            "{}  {:9} {:>9} {:>9}",
            row.month.format("%Y-%m"),
            row.category,
            row.net,
            row.gross
        );
    }

    let today: NaiveDate = "2025-03-10".parse()?;
    let overdue = query! {
        SELECT format!("{} owes {} since {}", i.customer, money(SUM(l.quantity * l.price)), MIN(i.issued)?)
        FROM invoices i, i.lines l
        WHERE i.paid IS NULL AND i.issued + INTERVAL "1 month" < today
        GROUP BY i.customer
    };
    println!("\nOverdue on {today}");
    overdue.try_all()?.into_iter().flatten().for_each(|reminder| println!("{reminder}"));
    Ok(())
}
