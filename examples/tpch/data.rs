//! The TPC-H tables as `Vec`s of compact structs, sorted by key.

use std::fmt;

use crate::tables::TPCHDate;

/// The text of this file. Tables that were exported under another text are out of date.
pub const SOURCE: &str = include_str!("data.rs");

/// A day, as the number `yyyymmdd`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(u32);

pub const fn date(year: u32, month: u32, day: u32) -> Date {
    Date(year * 10_000 + month * 100 + day)
}

impl Date {
    pub fn year(self) -> u16 {
        (self.0 / 10_000) as u16
    }
}

impl fmt::Debug for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:02}-{:02}", self.year(), self.0 / 100 % 100, self.0 % 100)
    }
}

/// An enum for a column with a few fixed texts, declared in their alphabetical order.
macro_rules! text_enum {
    ($name:ident { $($variant:ident = $text:literal),* }) => {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name { $($variant),* }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                match text {
                    $($text => Self::$variant,)*
                    _ => panic!("{text:?} is not a {}", stringify!($name)),
                }
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self { $(Self::$variant => $text),* })
            }
        }
    };
}
text_enum!(Mode {
    Air = "AIR", Fob = "FOB", Mail = "MAIL", Rail = "RAIL", RegularAir = "REG AIR", Ship = "SHIP",
    Truck = "TRUCK"
});
text_enum!(Instruction {
    Collect = "COLLECT COD", InPerson = "DELIVER IN PERSON", Nothing = "NONE",
    TakeBack = "TAKE BACK RETURN"
});
text_enum!(Priority {
    Urgent = "1-URGENT", High = "2-HIGH", Medium = "3-MEDIUM", Unspecified = "4-NOT SPECIFIED",
    Low = "5-LOW"
});
text_enum!(Segment {
    Automobile = "AUTOMOBILE", Building = "BUILDING", Furniture = "FURNITURE",
    Household = "HOUSEHOLD", Machinery = "MACHINERY"
});

type Key = u32;
type Text = Box<str>;
type Flag = char;

fn key(value: i64) -> Key {
    value.try_into().expect("keys fit in 32 bits below scale factor 700")
}

fn text(value: impl fmt::Display) -> Text {
    value.to_string().into()
}

fn flag(value: impl fmt::Display) -> Flag {
    value.to_string().chars().next().expect("a flag is one letter")
}

fn day(value: TPCHDate) -> Date {
    let (year, month, day) = value.to_ymd();
    date(1900 + year as u32, month as u32, day as u32)
}

fn category<C: for<'t> From<&'t str>>(text: &str) -> C {
    text.into()
}

fn arranged<I>(rows: I) -> I {
    rows
}

crate::tables!();
