//! Dates, times and intervals. A time with a zone is read in UTC.

use chrono::{NaiveDate, NaiveTime, TimeDelta};
use datafusion::arrow::datatypes::DataType::{
    self, Date32, Decimal128, Duration, Float64, Int64, Timestamp,
};
use datafusion::arrow::datatypes::{IntervalMonthDayNano, TimeUnit};
use datafusion::common::ScalarValue;
use datafusion::error::Result;
use datafusion::functions::expr_fn::{self, date_part};
use datafusion::logical_expr::{Expr, Operator, binary_expr, cast, lit};
use keyquery::__private::sql::portable::Time;

use super::term::{integer, number};
use super::{Term, refuse};

const SECOND: i128 = 1_000_000_000;
const DAY: i128 = 86_400 * SECOND;
const NANOSECONDS: DataType = Decimal128(30, 0);

/// A date if it is at midnight, else a timestamp in the coarsest unit that holds it.
pub(crate) fn time_literal(time: &Time) -> Result<ScalarValue> {
    let (year, month, day) = time.date;
    let Some(date) = NaiveDate::from_ymd_opt(year, month, day) else {
        return refuse(format_args!("a date in the year {year}"));
    };
    let seconds = i64::from(time.second) - i64::from(time.offset);
    let whole = (date.and_time(NaiveTime::MIN) + TimeDelta::seconds(seconds)).and_utc().timestamp();
    let nanos = i128::from(whole) * SECOND + i128::from(time.nanos);
    Ok(match i64::try_from(nanos) {
        _ if nanos % DAY == 0 => ScalarValue::Date32(Some((nanos / DAY) as i32)),
        Ok(nanos) if nanos % 1_000 != 0 => ScalarValue::TimestampNanosecond(Some(nanos), None),
        _ => ScalarValue::TimestampMicrosecond(Some((nanos / 1_000) as i64), None),
    })
}

/// The finer of two types of time.
pub(super) fn common_type(a: &DataType, b: &DataType) -> DataType {
    match (a, b) {
        (Timestamp(a, zone), Timestamp(b, other)) => {
            Timestamp(*a.max(b), zone.clone().or(other.clone()))
        }
        (_, Timestamp(..)) => b.clone(),
        _ => a.clone(),
    }
}

/// Whether it is a length of time, or a literal beyond the years that the type of `other` holds.
pub(super) fn needs_nanoseconds(time: &Term, other: &Term) -> bool {
    let is_beyond = |time: &ScalarValue| time.cast_to(&other.ty).is_err();
    is_duration(&time.ty)
        || (matches!(other.ty, Timestamp(..)) && time.as_literal().is_some_and(is_beyond))
}

fn is_duration(ty: &DataType) -> bool {
    matches!(ty, Duration(_) | DataType::Interval(_))
}

fn interval(term: &Term) -> Option<IntervalMonthDayNano> {
    match term.as_literal()? {
        ScalarValue::IntervalMonthDayNano(interval) => *interval,
        _ => None,
    }
}

/// The length of a duration or an interval, whose month has 30 days, or the time since 1970.
pub(super) fn nanoseconds(term: &Term) -> Result<Term> {
    let unit = match term.ty {
        Date32 => DAY,
        Duration(unit) | Timestamp(unit, _) | DataType::Time32(unit) | DataType::Time64(unit) => {
            match unit {
                TimeUnit::Second => SECOND,
                TimeUnit::Millisecond => 1_000_000,
                TimeUnit::Microsecond => 1_000,
                TimeUnit::Nanosecond => 1,
            }
        }
        _ => {
            let length =
                interval(term).map(|IntervalMonthDayNano { months, days, nanoseconds }| {
                    (i128::from(months) * 30 + i128::from(days)) * DAY + i128::from(nanoseconds)
                });
            return Ok(Term::literal(ScalarValue::Decimal128(length, 30, 0)));
        }
    };
    let units = cast(cast(term.unchecked(), Int64), Decimal128(19, 0));
    Ok(Term::of(cast(units * number(unit, &Decimal128(14, 0))?, NANOSECONDS), NANOSECONDS, &[term]))
}

/// `a + factor * b` of two constant intervals.
fn combined(a: IntervalMonthDayNano, factor: i128, b: IntervalMonthDayNano) -> Option<Term> {
    let part = |a: i64, b: i64| i64::try_from(factor.checked_mul(b.into())? + i128::from(a)).ok();
    let small = |a: i32, b: i32| i32::try_from(part(a.into(), b.into())?).ok();
    let (months, days) = (small(a.months, b.months)?, small(a.days, b.days)?);
    Some(Term::literal(ScalarValue::new_interval_mdn(
        months,
        days,
        part(a.nanoseconds, b.nanoseconds)?,
    )))
}

pub(super) fn arithmetic(op: Operator, a: &Term, b: &Term) -> Result<Term> {
    let sign = if op == Operator::Minus { -1 } else { 1 };
    let result = match (op, interval(a), interval(b)) {
        (Operator::Plus | Operator::Minus, Some(a), Some(b)) => combined(a, sign, b),
        (Operator::Plus | Operator::Multiply, Some(_), None)
            if op == Operator::Plus || b.ty.is_integer() =>
        {
            return arithmetic(op, b, a);
        }
        (Operator::Multiply, None, Some(unit)) if a.expr.any_column_refs() => multiple(a, unit),
        (Operator::Multiply, None, Some(unit)) => match integer(&a.constant("a factor")?) {
            Some(factor) => combined(IntervalMonthDayNano::ZERO, factor, unit),
            None => Some(Term::literal(ScalarValue::IntervalMonthDayNano(None))),
        },
        (Operator::Plus | Operator::Minus, None, _)
            if is_duration(&b.ty) && !is_duration(&a.ty) =>
        {
            let mut a = a.or_typed(&Date32);
            if a.ty == Date32
                && a.reading.is_some()
                && interval(b).is_some_and(|b| b.nanoseconds != 0)
            {
                let ty = Timestamp(TimeUnit::Microsecond, None);
                a = Term::of(a.widened(&ty), ty, &[&a]);
            }
            Some(Term::of(binary_expr(a.unchecked(), op, b.unchecked()), a.ty.clone(), &[&a, b]))
        }
        (Operator::Minus, None, None) => {
            let (a, b) = (a.beside(&b.ty), b.beside(&a.ty));
            let is_fine = [&a.ty, &b.ty]
                .iter()
                .any(|ty| matches!(ty, Timestamp(TimeUnit::Nanosecond, _) | DataType::Time64(_)));
            let (unit, size) =
                if is_fine { (TimeUnit::Nanosecond, 1) } else { (TimeUnit::Microsecond, 1_000) };
            let units =
                (nanoseconds(&a)?.expr - nanoseconds(&b)?.expr) / number(size, &Decimal128(4, 0))?;
            Some(Term::of(cast(cast(units, Int64), Duration(unit)), Duration(unit), &[&a, &b]))
        }
        _ => None,
    };
    result.map_or_else(|| refuse(format_args!("`{op}` on {} and {}", a.ty, b.ty)), Ok)
}

/// `count * unit` for a count that differs from row to row. Arrow makes an interval only of text.
fn multiple(count: &Term, unit: IntervalMonthDayNano) -> Option<Term> {
    let part = |size: i64| {
        let size = lit(ScalarValue::Decimal128(Some(size.into()), 19, 0));
        cast(count.widened(&Decimal128(20, 0)) * size, DataType::Utf8)
    };
    let words = [
        (unit.months.into(), " months "),
        (unit.days.into(), " days "),
        (unit.nanoseconds, " nanoseconds"),
    ];
    let pieces = words.into_iter().flat_map(|(size, word)| [part(size), lit(word)]);
    let text = pieces.reduce(|text, piece| binary_expr(text, Operator::StringConcat, piece))?;
    let ty = ScalarValue::IntervalMonthDayNano(None).data_type();
    Some(Term::of(cast(text, ty.clone()), ty, &[count]))
}

/// `field` is in lower case.
pub(crate) fn extract(field: &str, time: &Term) -> Result<Term> {
    let time = time.beside(&Date32);
    let whole = |expr| Term {
        bounds: Some(-1 << 40..=1 << 40),
        ..Term::of(cast(expr, Int64), Int64, &[&time])
    };
    let length = || Ok::<_, datafusion::error::DataFusionError>(nanoseconds(&time)?.expr);
    let size = |nanos| number(nanos, &Decimal128(14, 0));
    let seconds = |nanos: Expr| -> Result<Term> {
        let fraction = nanos.clone() % size(SECOND)?;
        let whole = cast((nanos - fraction.clone()) / size(SECOND)?, Int64);
        let sum = cast(whole, Float64) + cast(fraction, Float64) / lit(1e9);
        Ok(Term::of(sum, Float64, &[&time]))
    };
    let part = |field: &str| date_part(lit(field), time.unchecked());
    Ok(match (field, is_duration(&time.ty)) {
        ("epoch", _) => seconds(length()?)?,
        ("second", true) => seconds(length()? % size(60 * SECOND)?)?,
        ("second", false) => {
            let minute = size(60 * SECOND)?;
            seconds((length()? % minute.clone() + minute.clone()) % minute)?
        }
        ("day", true) => whole(length()? / size(DAY)?),
        ("hour", true) => whole(length()? % size(DAY)? / size(3_600 * SECOND)?),
        ("minute", true) => whole(length()? % size(3_600 * SECOND)? / size(60 * SECOND)?),
        ("isodow", _) => whole((part("dow") + lit(6)) % lit(7) + lit(1)),
        _ => whole(part(field)),
    })
}

/// `unit` is in lower case.
pub(crate) fn date_trunc(unit: &str, time: &Term) -> Term {
    let time = time.beside(&Date32);
    let moment = time.widened(&common_type(&time.ty, &Timestamp(TimeUnit::Second, None)));
    time.with_expr(cast(expr_fn::date_trunc(lit(unit), moment), time.ty.clone()))
}

pub(crate) fn to_date(time: &Term) -> Term {
    Term::of(time.beside(&Date32).widened(&Date32), Date32, &[time])
}
