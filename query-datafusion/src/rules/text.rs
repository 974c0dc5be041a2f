//! `LIKE`, and the functions on text.

use datafusion::arrow::datatypes::DataType::{Boolean, Int64, UInt64, Utf8};
use datafusion::error::Result;
use datafusion::functions::expr_fn as f;
use datafusion::logical_expr::{Expr, cast, lit, try_cast};
use keyquery::__private::sql::portable::{Failure, TOO_LONG, TextFunction};

use super::failure::when;
use super::{Term, cast_to_text, refuse};

/// No text is longer, and DataFusion can add two such counts.
const LONGEST: i64 = 1 << 32;

/// Folds one character to one character, so that `_` keeps its meaning.
fn folded(text: Expr) -> Expr {
    f::replace(f::lower(f::replace(text, lit("İ"), lit("i"))), lit("ς"), lit("σ"))
}

/// `pattern` has DataFusion's escape, the backslash.
fn matching(text: &Term, pattern: &Term, ignore_case: bool) -> Term {
    let side = |side: &Term| if ignore_case { folded(side.unchecked()) } else { side.unchecked() };
    Term::of(side(&text.or_typed(&Utf8)).like(side(pattern)), Boolean, &[text, pattern])
}

pub(crate) fn like(
    text: &Term,
    pattern: &str,
    escape: Option<char>,
    ignore_case: bool,
) -> Result<Term> {
    let (mut characters, mut translated) = (pattern.chars(), String::new());
    while let Some(next) = characters.next() {
        let is_escaped = Some(next) == escape;
        let next = if is_escaped { characters.next().unwrap_or(next) } else { next };
        if next == '\\' || (is_escaped && matches!(next, '%' | '_')) {
            translated.push('\\');
        }
        translated.push(next);
    }
    Ok(matching(text, &Term::literal(translated.into()), ignore_case))
}

/// [`like`] with a pattern that is computed.
pub(crate) fn like_term(
    text: &Term,
    pattern: &Term,
    escape: Option<char>,
    ignore_case: bool,
) -> Result<Term> {
    let pattern = pattern.or_typed(&Utf8);
    if escape.is_none() && pattern.expr.any_column_refs() {
        let escaped = f::replace(pattern.unchecked(), lit("\\"), lit("\\\\"));
        return Ok(matching(text, &pattern.with_expr(escaped), ignore_case));
    }
    match pattern.constant("a pattern with ESCAPE")?.try_as_str().flatten() {
        Some(pattern) => like(text, pattern, escape, ignore_case),
        None => Ok(matching(text, &pattern, false)),
    }
}

/// A position or a count as an `i64`, clamped to what can matter.
fn clamped(count: &Term) -> Expr {
    let count = count.or_typed(&Int64);
    if *count.range().start() >= (-LONGEST).into() && *count.range().end() <= LONGEST.into() {
        return count.widened(&Int64);
    }
    let narrow = try_cast(count.unchecked(), Int64);
    let arms = [
        (narrow.clone().lt(lit(-LONGEST)), lit(-LONGEST)),
        (narrow.clone().lt_eq(lit(LONGEST)), narrow),
        (count.unchecked().is_not_null(), lit(LONGEST)),
    ];
    when(arms, None)
}

pub(crate) fn text_function(function: TextFunction, args: &[Term], text: &str) -> Result<Term> {
    let operands = Vec::from_iter(args);
    let string = |at: usize| args[at].or_typed(&Utf8).expr;
    // DataFusion has several types of text, and its functions differ in which they give.
    let of_text = |expr| Term::of(cast(expr, Utf8), Utf8, &operands);
    let of_count = |expr| Term {
        bounds: Some(0..=LONGEST.into()),
        ..Term::of(cast(expr, UInt64), UInt64, &operands)
    };
    let where_all_present =
        |test: Expr| args.iter().fold(test, |test, arg| test.and(arg.unchecked().is_not_null()));
    let pieces =
        || args.iter().map(|arg| Ok(cast_to_text(arg, text)?.expr)).collect::<Result<Vec<_>>>();
    Ok(match function {
        TextFunction::Upper => of_text(f::upper(string(0))),
        TextFunction::Lower => of_text(f::lower(string(0))),
        TextFunction::Length => of_count(f::character_length(string(0))),
        TextFunction::Position => of_count(f::strpos(string(1), string(0))),
        TextFunction::Trim { leading, trailing } => {
            let trim = if !leading {
                f::rtrim
            } else if trailing {
                f::btrim
            } else {
                f::ltrim
            };
            of_text(trim((0..args.len()).map(string).collect()))
        }
        TextFunction::Substring if args.len() == 2 => {
            of_text(f::substr(string(0), clamped(&args[1])))
        }
        TextFunction::Substring => {
            let count = clamped(&args[2]);
            let part = of_text(f::substring(string(0), clamped(&args[1]), f::abs(count.clone())));
            match *args[2].range().start() < 0 {
                true => part.failing(
                    where_all_present(count.lt(lit(0_i64))),
                    Failure::OutOfDomain,
                    text,
                ),
                false => part,
            }
        }
        TextFunction::Pad { leading } => {
            let length = clamped(&args[1]);
            let is_too_long = length.clone().gt_eq(lit(TOO_LONG));
            // DataFusion reserves the sum of the lengths, and panics at a negative one.
            let is_usual = length.clone().gt(lit(0_i64)).and(!is_too_long.clone());
            let length = when([(is_usual, length)], Some(lit(0_i64)));
            let fill = if args.len() > 2 { string(2) } else { lit(" ") };
            let padded = (if leading { f::lpad } else { f::rpad })(vec![string(0), length, fill]);
            let padded = of_text(when([(where_all_present(lit(true)), padded)], None));
            padded.failing(where_all_present(is_too_long), Failure::OutOfDomain, text)
        }
        TextFunction::Left => of_text(f::left(string(0), clamped(&args[1]))),
        TextFunction::Right => of_text(f::right(string(0), clamped(&args[1]))),
        TextFunction::SplitPart => {
            let number = clamped(&args[2]);
            // Parts are found from the start, also when they are counted from the end.
            if *args[2].range().start() < 0 && may_overlap(&args[1]) {
                return refuse(format_args!(
                    "`{text}`, whose delimiter may overlap itself, from the end"
                ));
            }
            let part =
                of_text(f::split_part(string(0), string(1), f::nullif(number.clone(), lit(0_i64))));
            match args[2].range().contains(&0) {
                true => part.failing(
                    where_all_present(number.eq(lit(0_i64))),
                    Failure::OutOfDomain,
                    text,
                ),
                false => part,
            }
        }
        TextFunction::Replace => {
            let replaced = f::replace(string(0), string(1), string(2));
            let is_unchanged = where_all_present(string(1).eq(lit("")));
            of_text(when([(is_unchanged, string(0))], Some(replaced)))
        }
        TextFunction::Concat => Term { is_nullable: false, ..of_text(f::concat(pieces()?)) },
        TextFunction::Append => {
            let joined = f::concat(pieces()?);
            of_text(when([(where_all_present(lit(true)), joined)], None))
        }
    })
}

/// Whether the delimiter can end as it starts, as `--` does.
fn may_overlap(delimiter: &Term) -> bool {
    delimiter
        .as_literal()
        .and_then(|value| value.try_as_str()?)
        .is_none_or(|text| text.char_indices().skip(1).any(|(at, _)| text.starts_with(&text[at..])))
}
