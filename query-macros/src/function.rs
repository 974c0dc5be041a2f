//! SQL's scalar functions, and its literals of time, as nodes of the tree.

use std::fmt::{self, Formatter};

use proc_macro2::Ident;

use crate::text::list;

#[derive(Clone, PartialEq)]
pub enum Function {
    Upper,
    Lower,
    Length,
    /// The text, then the characters to remove.
    Trim {
        leading: bool,
        trailing: bool,
    },
    /// The text, the start, and perhaps the count.
    Substring,
    /// The text, the length, and perhaps the text to fill with.
    Pad {
        leading: bool,
    },
    Left,
    Right,
    /// The text, the delimiter, and the number of the part.
    SplitPart,
    Replace,
    /// The part, then the text.
    Position,
    /// `CONCAT`, which leaves out nulls.
    Concat,
    /// `a || b || ..`, which is null if any part is.
    Append,
    /// The number, and perhaps the places to keep.
    Round(Rounding),
    Power,
    Sqrt,
    Greatest,
    Least,
    Extract(Field),
    DateTrunc(Field),
    /// The time, then the pattern.
    ToChar,
    /// `CAST`, which unlike `as` also reads text.
    Cast(CastTarget),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rounding {
    Nearest,
    Floor,
    Ceiling,
    TowardsZero,
}

#[derive(Clone, PartialEq)]
pub enum CastTarget {
    /// One of Rust's number types.
    Number(Ident),
    /// With the precision and the scale, if they are given.
    Decimal(Option<(u32, u32)>),
    Text,
    Date,
    /// The path of a type that implements `FromStr`.
    Parsed(Vec<Ident>),
}

/// A part of a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Field {
    Year,
    Quarter,
    Month,
    Week,
    Day,
    Hour,
    Minute,
    Second,
    Dow,
    IsoDow,
    Doy,
    IsoYear,
    Epoch,
}

/// `DATE ".."` or `TIMESTAMP ".."`.
#[derive(Clone, Debug, PartialEq)]
pub struct TimeLiteral {
    pub text: String,
    /// The year, the month and the day.
    pub date: (i32, u32, u32),
    /// The second of the day.
    pub second: u32,
    pub nanos: u32,
    /// The seconds ahead of UTC.
    pub offset: Option<i32>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Interval {
    pub text: String,
    pub months: i64,
    pub days: i64,
    pub nanos: i64,
}

impl Field {
    pub fn name(self) -> String {
        format!("{self:?}").to_uppercase()
    }
}

impl Function {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Upper => "UPPER",
            Self::Lower => "LOWER",
            Self::Length => "LENGTH",
            Self::Trim { leading: true, trailing: false } => "LTRIM",
            Self::Trim { leading: false, trailing: true } => "RTRIM",
            Self::Trim { .. } => "TRIM",
            Self::Substring => "SUBSTRING",
            Self::Pad { leading: true } => "LPAD",
            Self::Pad { leading: false } => "RPAD",
            Self::Left => "LEFT",
            Self::Right => "RIGHT",
            Self::SplitPart => "SPLIT_PART",
            Self::ToChar => "TO_CHAR",
            Self::Replace => "REPLACE",
            Self::Position => "POSITION",
            Self::Concat | Self::Append => "CONCAT",
            Self::Round(Rounding::Nearest) => "ROUND",
            Self::Round(Rounding::Floor) => "FLOOR",
            Self::Round(Rounding::Ceiling) => "CEIL",
            Self::Round(Rounding::TowardsZero) => "TRUNC",
            Self::Power => "POWER",
            Self::Sqrt => "SQRT",
            Self::Greatest => "GREATEST",
            Self::Least => "LEAST",
            Self::Extract(_) => "EXTRACT",
            Self::DateTrunc(_) => "DATE_TRUNC",
            Self::Cast(_) => "CAST",
        }
    }

    /// Whether some values of this many arguments have no result.
    pub fn can_fail(&self, arguments: usize) -> bool {
        match self {
            Self::Substring => arguments > 2,
            Self::Cast(target) => !matches!(target, CastTarget::Text | CastTarget::Date),
            Self::Round(_) | Self::Power | Self::Sqrt | Self::DateTrunc(_) => true,
            Self::Greatest | Self::Least | Self::SplitPart | Self::Pad { .. } => true,
            _ => false,
        }
    }

    pub fn write(&self, f: &mut Formatter<'_>, args: &[String]) -> fmt::Result {
        let inside = match self {
            Self::Append => return f.write_str(&args.join(" || ")),
            Self::Position => args.join(" IN "),
            Self::Extract(field) => format!("{} FROM {}", field.name(), args[0]),
            Self::DateTrunc(unit) => format!("{}, {}", unit.name(), args[0]),
            Self::Cast(target) => format!("{} AS {}", args[0], target.name()),
            _ => args.join(", "),
        };
        write!(f, "{}({inside})", self.name())
    }
}

impl CastTarget {
    fn name(&self) -> String {
        match self {
            Self::Number(ty) => ty.to_string(),
            Self::Decimal(Some((precision, scale))) => format!("DECIMAL({precision}, {scale})"),
            Self::Decimal(None) => "DECIMAL".into(),
            Self::Text => "TEXT".into(),
            Self::Date => "DATE".into(),
            Self::Parsed(path) => list(path, "::"),
        }
    }
}
