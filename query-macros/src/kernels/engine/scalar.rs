//! Expressions, as the core's `portable` data.

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};

use super::EnginePrinter;
use super::refusals::{refuse, rust_on_rows};
use crate::ast::{Comparison, Expr, Form, Kind, Source, TableId};
use crate::bind::column_names;
use crate::calendar;
use crate::effects::Number;
use crate::error::Result;
use crate::function::{CastTarget, Function, Interval, TimeLiteral};
use crate::kernels::Mode;
use crate::kernels::literal::digits;
use crate::kernels::live::guards;
use crate::kernels::to_char::time_pieces;
use crate::text::unquoted;

pub fn optional(value: Option<TokenStream>) -> TokenStream {
    value.map_or(q!(__kq::None), |value| q!(__kq::Some(#value)))
}

fn variant(value: impl std::fmt::Debug) -> Ident {
    Ident::new(&format!("{value:?}"), Span::mixed_site())
}

fn comparator(op: Comparison) -> TokenStream {
    let op = variant(op);
    q!(Comparator::#op)
}

/// The `Reference`, if `expr` is a column.
pub fn reference(expr: &Expr) -> Option<TokenStream> {
    match &expr.kind {
        Kind::Column { table, fields, .. } => {
            let fields = fields.iter().map(|field| field.to_string().replace("r#", ""));
            Some(q!(Reference(Slot::Table(#table), &[#(#fields),*])))
        }
        Kind::Computed { column, .. } => Some(q!(Reference(Slot::Computed(#column), &[]))),
        _ => None,
    }
}

fn time(
    TimeLiteral { date: (year, month, day), second, nanos, offset, .. }: &TimeLiteral,
) -> TokenStream {
    let offset = offset.unwrap_or(0);
    q!(Time { date: (#year, #month, #day), second: #second, nanos: #nanos, offset: #offset })
}

fn to_number(ty: &Ident, reads_text: bool) -> Result<TokenStream> {
    let name = ty.to_string();
    if name.ends_with("128") || name == "char" {
        return refuse(ty.span(), &format!("a cast to `{name}`"), "cast the result in Rust");
    }
    Ok(q!(ToNumber { ty: #name, reads_text: #reads_text }))
}

fn function(function: &Function, call: &Expr) -> Result<TokenStream> {
    let text = |function| q!(Text(TextFunction::#function));
    Ok(match function {
        Function::Upper => text(q!(Upper)),
        Function::Lower => text(q!(Lower)),
        Function::Length => text(q!(Length)),
        Function::Trim { leading, trailing } => {
            text(q!(Trim { leading: #leading, trailing: #trailing }))
        }
        Function::Substring => text(q!(Substring)),
        Function::Pad { leading } => text(q!(Pad { leading: #leading })),
        Function::Left => text(q!(Left)),
        Function::Right => text(q!(Right)),
        Function::SplitPart => text(q!(SplitPart)),
        Function::Replace => text(q!(Replace)),
        Function::Position => text(q!(Position)),
        Function::Concat => text(q!(Concat)),
        Function::Append | Function::Cast(CastTarget::Text) => text(q!(Append)),
        Function::Round(rounding) => {
            let rounding = variant(rounding);
            q!(Round(__kq::Rounding::#rounding))
        }
        Function::Power => q!(Power),
        Function::Sqrt => q!(Sqrt),
        Function::Greatest => q!(Greatest),
        Function::Least => q!(Least),
        Function::Extract(field) | Function::DateTrunc(field) => {
            let name = field.name().to_lowercase();
            if matches!(function, Function::Extract(_)) {
                q!(Extract(#name))
            } else {
                q!(DateTrunc(#name))
            }
        }
        Function::Cast(CastTarget::Number(ty)) => to_number(ty, true)?,
        Function::Cast(CastTarget::Decimal(shape)) => {
            let digits = |count: u32| Literal::u32_unsuffixed(count.min(38));
            let shape = shape.map(|(precision, scale)| (digits(precision), digits(scale)));
            let shape = optional(shape.map(|(precision, scale)| q!((#precision, #scale))));
            q!(ToDecimal(#shape))
        }
        Function::Cast(CastTarget::Date) => q!(ToDate),
        Function::Cast(CastTarget::Parsed(_)) => {
            return refuse(
                call.span,
                "a cast by `FromStr`",
                "select the text, and parse it in Rust",
            );
        }
        Function::ToChar => time_pieces(&call.args[1]).map(|pieces| q!(ToChar(#pieces)))?,
    })
}

impl EnginePrinter<'_, '_> {
    pub(super) fn scalars<'x>(
        &mut self,
        exprs: impl IntoIterator<Item = &'x Expr>,
    ) -> Result<TokenStream> {
        let exprs = exprs.into_iter().map(|expr| self.scalar(expr)).collect::<Result<Vec<_>>>()?;
        Ok(q!(&[#(#exprs),*]))
    }

    pub(super) fn scalar(&mut self, expr: &Expr) -> Result<TokenStream> {
        if let Some(reference) = reference(expr) {
            if let Kind::Column { table, fields, .. } = &expr.kind {
                self.note_field(*table, fields);
            }
            return Ok(q!(Scalar::Read(#reference)));
        }
        let (mut args, text) = (&expr.args[..], expr.to_string());
        let function = match &expr.kind {
            Kind::Null => return Ok(q!(Scalar::Null)),
            _ if let Some(Number::Integer(number)) = expr.folded() => {
                return Ok(q!(Scalar::Integer(#number)));
            }
            _ if let Some(Number::Float(number)) = expr.folded() => {
                let digits =
                    optional(digits(expr).map(|(mantissa, scale)| q!((#mantissa, #scale))));
                return Ok(q!(Scalar::Float(#number, #digits)));
            }
            Kind::Text(literal) => {
                let time = optional(calendar::time(&unquoted(literal)).as_ref().map(time));
                return Ok(q!(Scalar::Text(#literal, #time)));
            }
            Kind::Time(literal) => {
                let time = time(literal);
                return Ok(q!(Scalar::Time(#time)));
            }
            Kind::Interval(Interval { months, days, nanos, .. }) => {
                return Ok(q!(Scalar::Interval { months: #months, days: #days, nanos: #nanos }));
            }
            Kind::Plain(literal) if let Ok(truth) = literal.to_string().parse::<bool>() => {
                return Ok(q!(Scalar::Truth(#truth)));
            }
            Kind::Integer(_)
            | Kind::Float(_)
            | Kind::Plain(_)
            | Kind::Rust(_)
            | Kind::Method(_) => {
                let number = self.parameter(expr, false)?;
                return Ok(q!(Scalar::Parameter(#number)));
            }
            Kind::Subquery { form, query, .. } => {
                let (name, op) = match *form {
                    Form::Scalar => (q!(Scalar), None),
                    Form::Exists => (q!(Exists), None),
                    Form::In | Form::RowIn => (q!(Any), Some(Comparison::Equal)),
                    Form::Quantified { op, all } => (if all { q!(All) } else { q!(Any) }, Some(op)),
                };
                let (op, number, args) =
                    (op.map(comparator).into_iter(), self.number(*query), self.scalars(args)?);
                let text = self.printer.program.head(*query).items[0].expr.to_string();
                return Ok(
                    q!(Scalar::Subquery(SubqueryForm::#name #((#op))*, #number, #args, #text)),
                );
            }
            Kind::InCollection if args[1].as_fragment().is_none() => {
                return refuse(
                    args[1].span,
                    "IN with a row's own collection",
                    "keep its elements in a dataset of their own",
                );
            }
            Kind::InCollection => {
                let number = self.parameter(&args[1], true)?;
                args = &args[..1];
                q!(InParameter(#number))
            }
            Kind::Cast(ty) => to_number(ty, false)?,
            Kind::Function(own) => function(own, expr)?,
            Kind::Arithmetic(op) => q!(Arithmetic(#op)),
            Kind::Compare(op) => {
                let op = comparator(*op);
                q!(Compare(#op))
            }
            Kind::Like { ignore_case, escape } => {
                let escape = optional(escape.map(|escape| q!(#escape)));
                q!(Like { ignore_case: #ignore_case, escape: #escape })
            }
            Kind::Negate => q!(Negate),
            Kind::Abs => q!(Abs),
            Kind::NotDistinct => q!(NotDistinct),
            Kind::And => q!(And),
            Kind::Or => q!(Or),
            Kind::Not => q!(Not),
            Kind::IsNull => q!(IsNull),
            Kind::Between => q!(Between),
            Kind::InList => q!(InList),
            Kind::Case => q!(Case),
            Kind::Coalesce => q!(Coalesce),
            Kind::NullIf => q!(NullIf),
            _ => unreachable!("the plan has only bound expressions"),
        };
        // Only what can fail needs its text.
        let is_test = matches!(expr.kind, Kind::And | Kind::Or | Kind::Not | Kind::Compare(_));
        let (args, text) = (self.scalars(args)?, if is_test { "" } else { &text });
        Ok(q!(Scalar::Apply(Function::#function, #args, #text)))
    }

    /// Lists the field of a dataset that a column comes from, if it does through whole rows.
    fn note_field(&mut self, table: TableId, fields: &[TokenTree]) {
        let (program, Some(field)) = (self.printer.program, fields.first()) else { return };
        let Source::Query(query) = program.tables[table].source else {
            self.fields.entry((table, field.to_string())).or_insert_with(|| field.clone());
            return;
        };
        let names = column_names(program, query).unwrap_or_default();
        let (at, rest) = match self.printer.selects_plain_rows(query) {
            true => (Some(0), fields),
            false => (names.iter().position(|name| *name == field.to_string()), &fields[1..]),
        };
        if let Some(Kind::Column { table, fields, .. }) =
            at.map(|at| &program.head(query).items[at].expr.kind)
        {
            self.note_field(*table, &[fields, rest].concat());
        }
    }

    /// The number of a new parameter. Rust that a guard without rows rules out does not run.
    fn parameter(&mut self, expr: &Expr, is_list: bool) -> Result<usize> {
        if !expr.is_constant() {
            return rust_on_rows(expr);
        }
        let (span, printer, fragment) = (expr.span, &mut *self.printer, expr.as_fragment());
        let guards = fragment
            .as_ref()
            .filter(|rust| !rust.is_name())
            .map(|rust| guards(printer.program, rust.id));
        let is_skipped = match guards.filter(|guards| !guards.is_empty()) {
            Some(guards) => printer.holds(&Expr::new(Kind::Or, span, guards), true)?,
            None => q!(false),
        };
        let (value, call) = match fragment.filter(|_| is_list) {
            Some(rust) => {
                let list = printer.constant(&rust, span);
                (q_at!(span=> __kq::elements(__kq::present(#list))), q_at!(span=> list(__value)))
            }
            None => {
                let ty = q_at!(span=> __statement.type_of(__kq::portable::base_of(&__value)).rust_type());
                (printer.value(expr, Mode::Peek)?, q_at!(span=> parameter(#ty, __value)))
            }
        };
        self.parameters.push(q_at!(span=>
            let __value = __kq::attempt(|| if #is_skipped { __kq::Err(__kq::Halt::Enough) } else { __kq::Ok(#value) });
            __statement.#call;
        ));
        Ok(self.parameters.len() - 1)
    }
}
