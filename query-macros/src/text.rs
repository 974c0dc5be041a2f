//! Expressions as text, for messages and plans.

use std::fmt::{self, Display, Formatter};

use proc_macro2::{Delimiter, Literal, TokenStream, TokenTree};

use crate::ast::{Call, Comparison, Expr, Form, Fragment, Kind};

/// Rust as people write it, without the spaces that `TokenStream` prints between all tokens.
pub fn rust(tokens: TokenStream) -> String {
    let mut text = String::new();
    for token in tokens {
        match token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis => ("(", ")"),
                    Delimiter::Bracket => ("[", "]"),
                    Delimiter::Brace => ("{ ", " }"),
                    Delimiter::None => ("", ""),
                };
                text.extend([open, &rust(group.stream()), close]);
            }
            TokenTree::Punct(punct) if punct.as_char() == ',' => text.push_str(", "),
            TokenTree::Punct(punct) => text.push(punct.as_char()),
            word => {
                if text.ends_with(|c: char| c.is_alphanumeric() || c == '_') {
                    text.push(' ');
                }
                text.push_str(&word.to_string());
            }
        }
    }
    text
}

/// What stands between a literal's quotes, as written.
pub fn unquoted(literal: &Literal) -> String {
    let written = literal.to_string();
    written
        .split('"')
        .nth(1)
        .filter(|_| written.matches('"').count() == 2)
        .unwrap_or(&written)
        .to_owned()
}

pub fn list<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl Comparison {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "<>",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let part = |arg: &Expr| {
            let text = arg.to_string();
            let bracket = match arg.kind {
                Kind::And | Kind::Or => true,
                Kind::Arithmetic(_) => {
                    !matches!(self.kind, Kind::Compare(_) | Kind::Call(_) | Kind::Function(_))
                }
                _ => false,
            };
            if bracket { format!("({text})") } else { text }
        };
        let args: Vec<String> = self.args.iter().map(part).collect();
        match &self.kind {
            Kind::Null => f.write_str("NULL"),
            Kind::Star => f.write_str("*"),
            Kind::Integer(literal) | Kind::Float(literal) | Kind::Text(literal) => literal.fmt(f),
            Kind::Plain(literal) => literal.fmt(f),
            Kind::Name(alias, fields) | Kind::Column { alias, fields, .. } => {
                write!(f, "{alias}")?;
                fields.iter().try_for_each(|field| write!(f, ".{field}"))
            }
            Kind::Output(at) => write!(f, "column {}", at + 1),
            Kind::Computed { text, .. } => f.write_str(text),
            Kind::Rust(fragment) | Kind::Method(fragment) => {
                let receiver = if matches!(self.kind, Kind::Method(_)) { &args[0] } else { "" };
                let fill = |text: String, (at, arg): (usize, &String)| {
                    text.replace(&Fragment::placeholder(at, self.span).to_string(), arg)
                };
                write!(
                    f,
                    "{receiver}{}",
                    args.iter().enumerate().fold(rust(fragment.tokens.clone()), fill)
                )
            }
            Kind::Time(time) if time.text.contains(':') => write!(f, "TIMESTAMP {:?}", time.text),
            Kind::Time(date) => write!(f, "DATE {:?}", date.text),
            Kind::Interval(interval) => write!(f, "INTERVAL {:?}", interval.text),
            Kind::Function(function) => function.write(f, &args),
            Kind::Cast(ty) => write!(f, "{} as {ty}", args[0]),
            Kind::Negate => write!(f, "-{}", args[0]),
            Kind::Abs => write!(f, "ABS({})", args[0]),
            Kind::Arithmetic(op) => write!(f, "{} {op} {}", args[0], args[1]),
            Kind::Compare(op) => write!(f, "{} {} {}", args[0], op.symbol(), args[1]),
            Kind::NotDistinct => write!(f, "{} IS NOT DISTINCT FROM {}", args[0], args[1]),
            Kind::And => f.write_str(&args.join(" AND ")),
            Kind::Or => f.write_str(&args.join(" OR ")),
            Kind::Not if let Some(value) = args[0].strip_suffix(" IS NULL") => {
                write!(f, "{value} IS NOT NULL")
            }
            Kind::Not if let Kind::NotDistinct = self.args[0].kind => {
                write!(f, "{}", list(&self.args[0].args, " IS DISTINCT FROM "))
            }
            Kind::Not => write!(f, "NOT {}", args[0]),
            Kind::IsNull => write!(f, "{} IS NULL", args[0]),
            Kind::Between => write!(f, "{} BETWEEN {} AND {}", args[0], args[1], args[2]),
            Kind::InList => write!(f, "{} IN ({})", args[0], args[1..].join(", ")),
            Kind::InCollection => write!(f, "{} IN {}", args[0], args[1]),
            Kind::Like { ignore_case, escape } => {
                write!(f, "{} {}LIKE {}", args[0], if *ignore_case { "I" } else { "" }, args[1])?;
                escape.iter().try_for_each(|escape| write!(f, " ESCAPE {escape:?}"))
            }
            Kind::Case => {
                f.write_str("CASE")?;
                args.chunks(2).try_for_each(|arm| match arm {
                    [when, then] => write!(f, " WHEN {when} THEN {then}"),
                    _ => write!(f, " ELSE {} END", arm[0]),
                })
            }
            Kind::Coalesce => write!(f, "COALESCE({})", args.join(", ")),
            Kind::NullIf => write!(f, "NULLIF({})", args.join(", ")),
            Kind::Call(call) => write_call(f, call, &args),
            Kind::Subquery { form: Form::Scalar, query, .. } => write!(f, "(subquery {query})"),
            Kind::Subquery { form: Form::Exists, query, .. } => {
                write!(f, "EXISTS (subquery {query})")
            }
            Kind::Subquery { form: Form::RowIn, query, .. } => {
                write!(f, "({}) IN (subquery {query})", args.join(", "))
            }
            Kind::Subquery { form: Form::Quantified { op, all }, query, .. } => {
                let quantifier = if *all { "ALL" } else { "ANY" };
                write!(f, "{} {} {quantifier} (subquery {query})", args[0], op.symbol())
            }
            Kind::Subquery { query, .. } => write!(f, "{} IN (subquery {query})", args[0]),
        }
    }
}

fn write_call(f: &mut Formatter<'_>, call: &Call, args: &[String]) -> fmt::Result {
    let (arguments, rest) = args.split_at(call.arguments);
    let (filter, keys) = rest.split_at(usize::from(call.filtered));
    let (arguments, order) = arguments.split_at(call.arguments - call.order.len());
    let order =
        if order.is_empty() { String::new() } else { format!(" ORDER BY {}", order.join(", ")) };
    let inside = if call.name == "count" && arguments.is_empty() {
        "*".into()
    } else {
        arguments.join(", ")
    };
    let distinct = if call.distinct { "DISTINCT " } else { "" };
    write!(f, "{}({distinct}{inside}{order})", call.name.to_uppercase())?;
    filter.iter().try_for_each(|filter| write!(f, " FILTER (WHERE {filter})"))?;
    match &call.over {
        Some(over) => write!(f, " OVER ({})", keys[..over.keys()].join(", ")),
        None => Ok(()),
    }
}
