//! The standard's SQL text of the 22 TPC-H queries, ready to run.

/// The validation parameters of each query, which stand for `:1`, `:2` and so on.
const PARAMETERS: [&[&str]; 22] = [
    &["90"],
    &["15", "BRASS", "EUROPE"],
    &["BUILDING", "1995-03-15"],
    &["1993-07-01"],
    &["ASIA", "1994-01-01"],
    &["1994-01-01", "0.06", "24"],
    &["FRANCE", "GERMANY"],
    &["BRAZIL", "AMERICA", "ECONOMY ANODIZED STEEL"],
    &["green"],
    &["1993-10-01"],
    &["GERMANY", "0.0001"],
    &["MAIL", "SHIP", "1994-01-01"],
    &["special", "requests"],
    &["1995-09-01"],
    &["1996-01-01"],
    &["Brand#45", "MEDIUM POLISHED", "49", "14", "23", "45", "19", "3", "36", "9"],
    &["Brand#23", "MED BOX"],
    &["300"],
    &["Brand#12", "Brand#23", "Brand#34", "1", "10", "20"],
    &["forest", "1994-01-01", "CANADA"],
    &["SAUDI ARABIA"],
    &["13", "31", "23", "29", "30", "18", "17"],
];

/// What any engine needs changed in the text.
const REWRITES: [(&str, &str); 6] = [
    // Q1 states the precision of its interval.
    (" day (3)", " day"),
    // Q15's view becomes one statement. It is computed once, since float sums may not repeat.
    (
        "create view revenue:s (supplier_no, total_revenue) as",
        "with revenue (supplier_no, total_revenue) as materialized (",
    ),
    ("group by l_suppkey;", "group by l_suppkey)"),
    (" drop view revenue:s;", ""),
    ("revenue:s", "revenue"),
    // Q19 names a ship mode that does not exist, which an enum cannot hold.
    (", 'AIR REG'", ""),
];

/// Query `number`, from 1 to 22, as one statement on one line, with its parameters and its limit.
pub fn sql(number: usize) -> String {
    let text = tpchgen::q_and_a::queries::query(number as i32).expect("TPC-H has 22 queries");
    let mut sql = text.split_whitespace().collect::<Vec<_>>().join(" ");
    for (from, to) in REWRITES {
        sql = sql.replace(from, to);
    }
    // Backwards, so that `:1` does not take the start of `:10`.
    for (at, value) in PARAMETERS[number - 1].iter().enumerate().rev() {
        sql = sql.replace(&format!(":{}", at + 1), value);
    }
    let limit = match number {
        2 | 18 | 21 => " limit 100",
        3 => " limit 10",
        10 => " limit 20",
        _ => "",
    };
    format!("{}{limit}", sql.trim_end_matches(';'))
}
