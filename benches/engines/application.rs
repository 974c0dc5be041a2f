//! The TPC-H tables as an application has them: 64-bit keys, `String` for all text, chrono's
//! dates, and rows in no order.

use std::fmt::Display;

use chrono::NaiveDate;
use tpch::tables::TPCHDate;

type Key = u64;
type Text = String;
type Flag = String;
type Segment = String;
type Priority = String;
type Instruction = String;
type Mode = String;
type Date = NaiveDate;

pub fn date(year: i32, month: u32, day: u32) -> Date {
    Date::from_ymd_opt(year, month, day).expect("the standard's dates exist")
}

fn key(value: i64) -> Key {
    value.try_into().expect("no key is negative")
}

fn text(value: impl Display) -> Text {
    value.to_string()
}

use {text as category, text as flag};

fn day(value: TPCHDate) -> Date {
    let (year, month, day) = value.to_ymd();
    date(1900 + year, month as u32, day as u32)
}

/// A row's strings are allocated after the shuffle, as they are when rows are loaded in this order.
fn arranged<T>(rows: impl Iterator<Item = T>) -> impl Iterator<Item = T> {
    let mut rows: Vec<T> = rows.collect();
    fastrand::Rng::with_seed(1).shuffle(&mut rows);
    rows.into_iter()
}

tpch::tables!();
