//! The functions on text, numbers, decimals and times.

use chrono::{DateTime, NaiveDate, NaiveDateTime, Utc};
use keyquery_datafusion::Engine;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize};

use super::Both;

#[derive(Debug, Serialize, Deserialize)]
struct Word {
    text: Option<String>,
    n: i64,
}

#[derive(Debug, Serialize, Deserialize)]
struct Line {
    units: i32,
    price: Decimal,
    rebate: Option<Decimal>,
    rate: f64,
}

#[derive(Debug, Serialize, Deserialize)]
struct Event {
    n: u8,
    day: NaiveDate,
    at: NaiveDateTime,
    instant: Option<DateTime<Utc>>,
}

async fn text(engine: &Engine) {
    let texts = ["İstanbul", "ΟΔΟΣ", "a\\b", "50%", "a_b!", " 12 ", "", "straße\nx,y"];
    let numbers = [2, -1, 0, i64::MAX, i64::MIN, 1, -3, 7, 1];
    let words = texts.map(|text| Some(text.into())).into_iter().chain([None]).zip(numbers);
    let words = Both::new(engine, words.map(|(text, n)| Word { text, n })).await;
    let quote = "'; DROP TABLE words; --";
    agree! { engine, [words]:
        (SELECT w.text LIKE "a\\b", w.text LIKE "%\\%", w.text LIKE "%!%" ESCAPE '!', w.text LIKE "a!_b!" ESCAPE '!', w.text LIKE "%e_x%" FROM words w)
        (SELECT w.text ILIKE "i_tanbul", w.text ILIKE "%οσ", w.text ILIKE "STRASSE%", w.text NOT ILIKE "A%" FROM words w)
        (SELECT a.n, b.n AS other FROM words a, words b WHERE a.text LIKE b.text)
        (SELECT w.n FROM words w WHERE w.text = quote OR w.text LIKE { format!("%{}", 'l') })
        { SELECT w.text FROM words w ORDER BY w.text DESC }
        (SELECT UPPER(w.text), LOWER(w.text), LENGTH(w.text), TRIM(w.text), RTRIM(w.text, "b!"), POSITION("b" IN w.text), POSITION("" IN w.text) FROM words w)
        (SELECT LEFT(w.text, w.n), RIGHT(w.text, w.n), SUBSTRING(w.text FROM w.n), SUBSTRING(w.text FROM w.n FOR 3) FROM words w)
        (SELECT REPLACE(w.text, "", "x"), REPLACE(w.text, "a", "aa"), SPLIT_PART(w.text, "a", 2), SPLIT_PART(w.text, ",", -1), SPLIT_PART(w.text, "", 1) FROM words w)
        (SELECT LPAD(w.text, w.n, "é-"), RPAD(w.text, w.n), RPAD(w.text, 9, ""), LPAD(w.text, 5, '0') FROM words w WHERE w.n < 9)
        [SELECT LPAD(w.text, w.n) FROM words w]
        (SELECT BOOL_AND(w.n > 0), BOOL_OR(w.n > 0), BOOL_AND(w.text <> "x") FROM words w)
        (SELECT CONCAT(w.text, w.n, w.n > 0), (w.text || "-" || w.n) FROM words w)
        (SELECT STRING_AGG(w.text, "+" ORDER BY w.text), STRING_AGG(w.n, "" ORDER BY w.text), MIN(w.text) FROM words w)
        (SELECT STRING_AGG(DISTINCT LEFT(w.text, 1), "" ORDER BY LEFT(w.text, 1)), LIST(w.n ORDER BY w.n) FROM words w)
        (SELECT CAST(w.text AS INTEGER), CAST(w.text AS REAL) FROM words w WHERE w.n = 1)
        [SELECT CAST(w.text AS INTEGER) FROM words w]
        [SELECT CAST(CAST(w.n AS TEXT) AS i8) FROM words w]
        [SELECT SUBSTRING(w.text FROM 1 FOR w.n) FROM words w]
        [SELECT SPLIT_PART(w.text, ",", w.n) FROM words w]
    }
}

async fn numbers(engine: &Engine) {
    let lines = [
        (3, 10, None, 1.005),
        (-15, 1_999, Some(505), -2.5),
        (0, -250, Some(0), 0.125),
        (25, 1, None, 1e300),
    ];
    let cents = |cents| Decimal::new(cents, 2);
    let lines = lines.map(|(units, price, rebate, rate)| Line {
        units,
        price: cents(price),
        rebate: rebate.map(cents),
        rate,
    });
    let (lines, least) = (Both::new(engine, lines).await, cents(5));
    // A decimal is compared as a float, since the number of its trailing zeros may differ.
    agree! { engine, [lines]:
        (SELECT ROUND(l.rate), ROUND(l.rate, 2), TRUNC(l.rate, 1), FLOOR(l.rate), CEIL(l.rate), ROUND(l.rate, -1), l.rate % 2 FROM lines l)
        (SELECT ROUND(l.units, -1), TRUNC(l.units, -1), FLOOR(l.units), POWER(l.units, 2), SQRT(ABS(l.units)) FROM lines l)
        [SELECT SQRT(l.rate) FROM lines l]
        [SELECT POWER(l.units, -1) FROM lines l]
        [SELECT POWER(l.rate, 2) FROM lines l]
        (SELECT l.units FROM lines l WHERE l.units * l.price = 0.3 OR l.price > 19 OR l.price IN (-2.5, 7))
        (SELECT l.price > least, l.price < l.units, l.price = l.rebate, l.price as i8, -l.price FROM lines l)
        (SELECT ROUND(l.price, 1), FLOOR(l.price), CEIL(l.price), CAST(l.price AS DECIMAL(5, 1)) FROM lines l)
        (SELECT (l.price * 1.19 - COALESCE(l.rebate, 0)) as f64, (l.price / 3) as f64, (l.price % 1) as f64 FROM lines l)
        (SELECT l.units FROM lines l WHERE l.price * CASE WHEN l.units > 0 THEN 0.1 ELSE 0.3 END IN (0.01, 5.997))
        (SELECT l.price / 7 FROM lines l WHERE l.units = 3)
        (SELECT SUM(l.price), MAX(l.rebate), AVG(l.price) as f64, MEDIAN(l.price) as f64, SUM(l.price * l.price * l.units) FROM lines l)
        (SELECT CAST(l.rate AS DECIMAL) as f64, CAST(l.units AS DECIMAL), CAST("1.25" AS DECIMAL(4, 1)) FROM lines l WHERE l.rate < 9)
        [SELECT l.price / l.rebate FROM lines l]
        [SELECT l.price * 9000000000000000000 * 9000000000000000000 FROM lines l]
        [SELECT CAST(l.price AS DECIMAL(2, 1)) FROM lines l]
    }
}

async fn times(engine: &Engine) {
    let moments = [
        "2024-01-31T23:59:58.25",
        "2021-01-03T00:00:00",
        "1969-12-31T12:30:01.5",
        "2024-02-29T08:00:00",
    ];
    let events = moments.into_iter().zip(0..).map(|(at, n)| {
        let at: NaiveDateTime = at.parse().unwrap();
        Event { n, day: at.date(), at, instant: (n != 1).then(|| at.and_utc()) }
    });
    let (events, since) =
        (Both::new(engine, events).await, NaiveDate::from_ymd_opt(2024, 2, 1).unwrap());
    agree! { engine, [events]:
        (SELECT e.day >= since, e.day < "2024-02-01", e.at > DATE "2024-01-31", e.day < TIMESTAMP "2024-01-31 09:00:00",
            e.instant < TIMESTAMP "2024-02-29T08:30+01:00" FROM events e)
        (SELECT e.day + INTERVAL "1 month", e.at - INTERVAL "1 year 2 days 3 hours", e.instant + INTERVAL "01:30",
            e.day + e.n * INTERVAL "1 week", e.day > DATE "2024-01-01" + 2 * INTERVAL "15 days" FROM events e)
        (SELECT EXTRACT(YEAR FROM e.day), EXTRACT(QUARTER FROM e.at), EXTRACT(WEEK FROM e.day), EXTRACT(ISOYEAR FROM e.day),
            EXTRACT(DOW FROM e.day), EXTRACT(ISODOW FROM e.at), EXTRACT(DOY FROM e.day), EXTRACT(HOUR FROM e.day),
            EXTRACT(MINUTE FROM e.instant), EXTRACT(SECOND FROM e.at), EXTRACT(EPOCH FROM e.at) FROM events e)
        (SELECT DATE_TRUNC("week", e.day), DATE_TRUNC("quarter", e.at), DATE_TRUNC("hour", e.instant),
            DATE_TRUNC("second", e.at), CAST(e.at AS DATE), CAST(e.instant AS DATE), CAST(e.day AS TEXT) FROM events e)
        (SELECT EXTRACT(DAY FROM a.day - b.day), EXTRACT(HOUR FROM a.at - b.at), EXTRACT(EPOCH FROM a.at - b.at),
            a.at - b.at > INTERVAL "4 weeks" FROM events a, events b)
        (SELECT TO_CHAR(e.day, "YYYY-MM-DD Q IW IYYY ID DDD YY FMDD FMMM HH24"), TO_CHAR(e.instant, "Month MON FMday Dy"),
            TO_CHAR(e.at, "HH12:MI:SS.MS US am % FMHH24") FROM events e)
        (SELECT e.at < DATE "9999-12-31", e.instant > "0001-01-01", e.day < DATE "9999-12-31" FROM events e)
        (SELECT e.n, COUNT(*) OVER (ORDER BY e.day RANGE INTERVAL "1 month" PRECEDING), MAX(e.at) OVER () FROM events e)
    }
}

pub async fn check(engine: &Engine) {
    text(engine).await;
    numbers(engine).await;
    times(engine).await;
}

#[tokio::test]
async fn text_agrees_with_memory() {
    text(&Engine::local()).await;
}

#[tokio::test]
async fn numbers_and_decimals_agree_with_memory() {
    numbers(&Engine::local()).await;
}

#[tokio::test]
async fn times_agree_with_memory() {
    times(&Engine::local()).await;
}
