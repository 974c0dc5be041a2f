//! Expressions.
//!
//! Planning one may join more columns to its rows: those of the domain, or of a subquery. `guards`
//! are the conditions under which it is evaluated.

use datafusion::arrow::datatypes::DataType;
use datafusion::common::{ScalarValue, internal_err};
use datafusion::error::Result;
use datafusion::logical_expr::{Expr, Operator};
use keyquery::__private::sql::portable::{Comparator, Function, Reference, Scalar};

use super::Planner;
use super::join::has_subquery;
use super::relation::{Leaf, Relation, packed};
use crate::rules::{self, Term, refuse};

pub(super) fn comparison(op: Comparator) -> Operator {
    match op {
        Comparator::Equal => Operator::Eq,
        Comparator::NotEqual => Operator::NotEq,
        Comparator::Less => Operator::Lt,
        Comparator::AtMost => Operator::LtEq,
        Comparator::Greater => Operator::Gt,
        Comparator::AtLeast => Operator::GtEq,
    }
}

fn arithmetic(symbol: char) -> Operator {
    match symbol {
        '+' => Operator::Plus,
        '-' => Operator::Minus,
        '*' => Operator::Multiply,
        '/' => Operator::Divide,
        _ => Operator::Modulo,
    }
}

fn number_type(name: &str) -> Result<DataType> {
    Ok(match name {
        "u8" => DataType::UInt8,
        "u16" => DataType::UInt16,
        "u32" => DataType::UInt32,
        "u64" | "usize" => DataType::UInt64,
        "i8" => DataType::Int8,
        "i16" => DataType::Int16,
        "i32" => DataType::Int32,
        "i64" | "isize" => DataType::Int64,
        "f32" => DataType::Float32,
        "f64" => DataType::Float64,
        _ => return refuse(format_args!("a cast to `{name}`")),
    })
}

fn decimal((mantissa, places): (i128, u32)) -> ScalarValue {
    let digits = mantissa.unsigned_abs().checked_ilog10().unwrap_or(0) + 1;
    ScalarValue::Decimal128(Some(mantissa), digits.max(places + 1) as u8, places as i8)
}

/// The condition under which the argument after `earlier` is evaluated.
fn guards_after(function: Function, earlier: &[Term]) -> Vec<Expr> {
    let guard = |(at, arg): (usize, &Term)| match function {
        Function::And => Some(arg.truth().unchecked().is_not_false()),
        Function::Or => Some(arg.truth().unchecked().is_not_true()),
        Function::Coalesce => Some(arg.unchecked().is_null()),
        Function::Case if at % 2 == 1 => None,
        Function::Case if at + 1 == earlier.len() => Some(arg.truth().unchecked()),
        Function::Case => Some(arg.truth().unchecked().is_not_true()),
        _ => None,
    };
    earlier.iter().enumerate().filter_map(guard).collect()
}

impl Planner<'_> {
    /// The leaves that `reference` names, with their whole paths.
    pub(super) fn read(self, rows: &mut Relation, reference: &Reference) -> Result<Vec<Leaf>> {
        if self.is_outer(reference.0) {
            self.depend(rows)?;
        }
        match rows.find(reference) {
            leaves if leaves.is_empty() => {
                internal_err!("no column for `{}`", reference.1.join("."))
            }
            leaves
                if leaves[0].path.len() < reference.1.len()
                    && leaves[0].term.data_type().is_nested() =>
            {
                refuse("a field of a row that an aggregate or a CASE chose; select the field there")
            }
            leaves => Ok(leaves),
        }
    }

    /// A value that may be a whole row.
    pub(super) fn value(
        self,
        rows: &mut Relation,
        scalar: &'static Scalar,
        guards: &[Expr],
    ) -> Result<Vec<Leaf>> {
        let term = match *scalar {
            Scalar::Read(ref reference) => {
                let within = |leaf: Leaf| match leaf.path.get(reference.1.len()..) {
                    Some(path) => Leaf { path: path.to_vec(), ..leaf },
                    // What a newtype holds.
                    None => Leaf::computed(0, leaf.term.disguised(None)),
                };
                return Ok(self.read(rows, reference)?.into_iter().map(within).collect());
            }
            Scalar::Subquery(form, query, args, text) => {
                return self.subquery(rows, (form, query, args), guards, text);
            }
            Scalar::Null => Term::literal(ScalarValue::Null),
            Scalar::Truth(truth) => Term::literal(truth.into()),
            Scalar::Integer(number) => Term::untyped(number.into(), decimal((number.into(), 0))),
            Scalar::Float(number, digits) => {
                Term::untyped(number.into(), digits.map_or(number.into(), decimal))
            }
            Scalar::Text(text, None) => Term::literal(text.into()),
            Scalar::Text(text, Some(ref time)) => {
                Term::untyped(text.into(), rules::time_literal(time)?)
            }
            Scalar::Time(ref time) => {
                rules::time_literal(time).map(|time| Term::untyped(time.clone(), time))?
            }
            Scalar::Interval { months, days, nanos } => {
                match (months.try_into(), days.try_into()) {
                    (Ok(months), Ok(days)) => {
                        Term::literal(ScalarValue::new_interval_mdn(months, days, nanos))
                    }
                    _ => return refuse("an interval of this length"),
                }
            }
            Scalar::Parameter(number) => self.inputs.parameters[number][0].clone(),
            Scalar::Apply(Function::IsNull, [value], _) => {
                self.value(rows, value, guards)?[0].term.is_null()
            }
            Scalar::Apply(function, args, text) => {
                let mut terms = Vec::new();
                for arg in args {
                    let own =
                        if has_subquery(arg) { guards_after(function, &terms) } else { Vec::new() };
                    terms.push(self.term(rows, arg, &[guards, &own].concat())?);
                }
                self.apply(function, &terms, text)?
            }
        };
        Ok(vec![Leaf::computed(0, term)])
    }

    pub(super) fn term(
        self,
        rows: &mut Relation,
        scalar: &'static Scalar,
        guards: &[Expr],
    ) -> Result<Term> {
        packed(&self.value(rows, scalar, guards)?)
    }

    fn apply(self, function: Function, args: &[Term], text: &str) -> Result<Term> {
        let connected = |connect, of_none: bool| {
            Term::connect_all(args, connect).unwrap_or(Term::literal(of_none.into()))
        };
        match function {
            Function::And => Ok(connected(Term::and, true)),
            Function::Or => Ok(connected(Term::or, false)),
            Function::Not => Ok(args[0].clone().not()),
            Function::IsNull => Ok(args[0].is_null()),
            Function::Compare(op) => rules::compare(comparison(op), &args[0], &args[1]),
            Function::NotDistinct => rules::not_distinct(&args[0], &args[1]),
            Function::Between => {
                let low = rules::compare(Operator::GtEq, &args[0], &args[1])?;
                Ok(low.and(rules::compare(Operator::LtEq, &args[0], &args[2])?))
            }
            Function::InList => rules::in_list(&args[0], &args[1..]),
            Function::InParameter(number) => {
                rules::in_list(&args[0], &self.inputs.parameters[number])
            }
            Function::Like { ignore_case, escape } => {
                rules::like_term(&args[0], &args[1], escape, ignore_case)
            }
            Function::Case => {
                let conditions = Vec::from_iter(args.chunks_exact(2).map(|arm| arm[0].clone()));
                let values = Vec::from_iter(args.chunks(2).filter_map(<[Term]>::last).cloned());
                rules::case(&conditions, &values, text)
            }
            Function::Coalesce => rules::coalesce(args, text),
            Function::NullIf => rules::null_if(&args[0], &args[1]),
            Function::Greatest => rules::extreme(args, true, text),
            Function::Least => rules::extreme(args, false, text),
            Function::Arithmetic(symbol) => {
                rules::arithmetic(arithmetic(symbol), &args[0], &args[1], text)
            }
            Function::Negate => rules::negate(&args[0], false, text),
            Function::Abs => rules::negate(&args[0], true, text),
            Function::Round(rounding) => rules::round(&args[0], args.get(1), rounding, text),
            Function::Power => rules::power(&args[0], &args[1], text),
            Function::Sqrt => rules::sqrt(&args[0], text),
            Function::Text(function) => rules::text_function(function, args, text),
            Function::Extract(field) => rules::extract(field, &args[0]),
            Function::DateTrunc(unit) => Ok(rules::date_trunc(unit, &args[0])),
            Function::ToNumber { ty, reads_text } => {
                rules::cast_to_number(&args[0], number_type(ty)?, reads_text, text)
            }
            Function::ToDecimal(shape) => rules::cast_to_decimal(&args[0], shape, text),
            Function::ToChar(pattern) => Ok(rules::to_char(&args[0], pattern)),
            Function::ToDate => Ok(rules::to_date(&args[0])),
        }
    }
}
