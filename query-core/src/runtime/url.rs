//! Reads the parameters of a query string.

use std::num::IntErrorKind;

use percent_encoding::percent_decode_str;

use super::assemble::Assembly;
use super::error::{ErrorKind, Result, SpecError};
use super::grammar::{Reader, Subject};
use super::syntax::Condition;
use super::{Options, RuntimeFields, Spec, fields};

pub fn from_query<T: RuntimeFields>(query: &str, options: &Options) -> Result<Spec<T>> {
    let query = query.strip_prefix('?').unwrap_or(query);
    // Decoding leaves at least a third.
    options.check_length(query.len() / 3)?;
    let mut pairs = Vec::new();
    for pair in query.split('&').filter(|pair| !pair.trim().is_empty()) {
        let (raw_name, value) = pair.split_once('=').unzip();
        let raw_name = raw_name.unwrap_or(pair);
        let name = decode(raw_name).map_err(|error| error.within(raw_name))?;
        if options.ignores(&name) {
            continue;
        }
        let Some(value) = value else {
            let error = SpecError::expected(ErrorKind::Syntax, "`=` and a value", "");
            return Err(error.within(&name));
        };
        let value = decode(value).map_err(|error| error.within(&name))?;
        pairs.push((name, value));
    }
    from_pairs(pairs, options)
}

fn decode(text: &str) -> Result<String> {
    let spaced = text.replace('+', " ");
    let decoded = percent_decode_str(&spaced).decode_utf8().map_err(|_| {
        let what = "percent-encoded UTF-8 (a percent sign is `%25`)";
        SpecError::expected(ErrorKind::Syntax, what, text)
    })?;
    Ok(decoded.into_owned())
}

/// The bytes that decoded pairs take, with `=` and `&` between them.
pub fn length(pairs: &[(impl AsRef<str>, impl AsRef<str>)]) -> usize {
    let lengths = pairs.iter().map(|(name, value)| name.as_ref().len() + value.as_ref().len() + 2);
    lengths.sum::<usize>().saturating_sub(1)
}

pub fn from_pairs<T: RuntimeFields>(
    pairs: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    options: &Options,
) -> Result<Spec<T>> {
    let ours = pairs.into_iter().filter(|(name, _)| !options.ignores(name.as_ref()));
    let pairs: Vec<_> = ours.collect();
    options.check_length(length(&pairs))?;
    let mut assembly = Assembly::new(options);
    let (mut limit, mut offset) = (None, None);
    for (name, value) in &pairs {
        let (name, value) = (name.as_ref().trim(), value.as_ref());
        let blank = value.trim().is_empty();
        let read = match name.to_ascii_lowercase().as_str() {
            "" | "select" | "order" | "limit" | "offset" if blank => Ok(()),
            "select" if value.trim() == "*" => Ok(()),
            "select" => Err(SpecError::expected(ErrorKind::Unsupported, "`*`", value)),
            "order" => Reader::whole(value, options, Reader::order)
                .and_then(|terms| terms.into_iter().try_for_each(|term| assembly.sort(term))),
            "limit" => count(value, &mut limit),
            "offset" => count(value, &mut offset),
            _ => condition::<T>(name, (!blank).then_some(value), options)
                .and_then(|condition| condition.map_or(Ok(()), |it| assembly.require(it))),
        };
        read.map_err(|error| error.within(name))?;
    }
    assembly.finish(limit, offset.unwrap_or(0))
}

/// A parameter without a value, as a form sends for an empty box, is no condition.
fn condition<T: RuntimeFields>(
    name: &str,
    value: Option<&str>,
    options: &Options,
) -> Result<Option<Condition>> {
    let subject = Reader::whole(name, options, Reader::subject)?;
    if let Subject::Field(field) = &subject {
        // A stray `page=2` is an unknown name rather than a missing operator.
        fields::check_name::<T>(field, options)?;
    }
    let Some(value) = value else { return Ok(None) };
    let condition = Reader::whole(value, options, |reader| match subject {
        Subject::Field(field) => reader.filter(field),
        Subject::Group { parent, any, not } => {
            Ok(Condition::Group { any, not, parts: reader.parts(&parent, 1)? })
        }
    });
    condition.map(Some)
}

fn count(text: &str, slot: &mut Option<usize>) -> Result<()> {
    let rows = match text.trim().parse::<usize>() {
        Ok(rows) => rows,
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => {
            return Err(SpecError::over(usize::MAX, "rows"));
        }
        Err(_) => {
            return Err(SpecError::expected(ErrorKind::InvalidValue, "a number of rows", text));
        }
    };
    match slot.replace(rows) {
        Some(_) => Err(SpecError::new(ErrorKind::Syntax, "expected it once, found it twice")),
        None => Ok(()),
    }
}
