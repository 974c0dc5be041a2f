//! Reads the parameters of a query string.

use std::num::IntErrorKind;
use std::str::FromStr;

use percent_encoding::percent_decode_str;

use super::assemble::Assembly;
use super::error::{ErrorKind, Result, SpecError};
use super::fields::{self, RuntimeFields};
use super::grammar::Subject;
use super::options::Options;
use super::print;
use super::reader::Reader;
use super::spec::Spec;
use super::syntax::{LogicTree, ScopedFilter};

impl<T: RuntimeFields> Spec<T> {
    /// Reads a URL's query string, still percent-encoded, under the default [`Options`]. Each
    /// value is converted to its field's type now. It takes time about linear in the length.
    ///
    /// # Errors
    ///
    /// [`SpecError`] names the first parameter at fault and what was expected of it.
    pub fn parse(query: &str) -> Result<Self, SpecError> {
        Self::parse_with(query, &Options::new())
    }

    /// [`parse`](Self::parse) with other limits, or with parameters to pass over.
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse).
    pub fn parse_with(query: &str, options: &Options) -> Result<Self, SpecError> {
        Self::from_pairs(decode_query(query, options)?, options)
    }

    /// Reads parameters that are decoded already, as a web framework or a command line gives
    /// them. A value cannot add a parameter, whatever it holds.
    ///
    /// # Errors
    ///
    /// As for [`parse`](Self::parse).
    pub fn from_pairs(
        pairs: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
        options: &Options,
    ) -> Result<Self, SpecError> {
        assemble(&within_length(pairs, options)?, options)?.finish()
    }
}

impl<T: RuntimeFields> FromStr for Spec<T> {
    type Err = SpecError;

    fn from_str(query: &str) -> Result<Self, SpecError> {
        Self::parse(query)
    }
}

pub fn decode_query(query: &str, options: &Options) -> Result<Vec<(String, String)>> {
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
    Ok(pairs)
}

fn decode(text: &str) -> Result<String> {
    let spaced = text.replace('+', " ");
    let decoded = percent_decode_str(&spaced).decode_utf8().map_err(|_| {
        let what = "percent-encoded UTF-8 (a percent sign is `%25`)";
        SpecError::expected(ErrorKind::Syntax, what, text)
    })?;
    Ok(decoded.into_owned())
}

/// The pairs that are not ignored. It stops at the first one that is over the limit.
pub fn within_length<N: AsRef<str>, V: AsRef<str>>(
    pairs: impl IntoIterator<Item = (N, V)>,
    options: &Options,
) -> Result<Vec<(N, V)>> {
    let mut bytes = 0;
    let ours = pairs.into_iter().filter(|(name, _)| !options.ignores(name.as_ref()));
    ours.map(|(name, value)| {
        // `length` reads the text, and counts at least half of it.
        options.check_length((name.as_ref().len() + value.as_ref().len()) / 2)?;
        bytes += print::length(name.as_ref(), value.as_ref());
        options.check_length(bytes - 1).map(|()| (name, value))
    })
    .collect()
}

pub fn assemble<'o, T: RuntimeFields>(
    pairs: &[(impl AsRef<str>, impl AsRef<str>)],
    options: &'o Options,
) -> Result<Assembly<'o, T>> {
    let mut assembly = Assembly::new(options);
    let (mut limit, mut offset) = (None, None);
    for (name, value) in pairs {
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
            _ => filter::<T>(name, (!blank).then_some(value), options)
                .and_then(|filter| filter.map_or(Ok(()), |it| assembly.require(name, it))),
        };
        read.map_err(|error| assembly.first_error(error.within(name)))?;
    }
    (assembly.request.limit, assembly.request.offset) = (limit, offset.unwrap_or(0));
    Ok(assembly)
}

/// A parameter without a value, as a form sends for an empty box, is no filter.
fn filter<T: RuntimeFields>(
    name: &str,
    value: Option<&str>,
    options: &Options,
) -> Result<Option<ScopedFilter>> {
    let (embedding, subject) = Reader::whole(name, options, Reader::subject)?;
    let check_name = |field: &str| fields::check_name::<T>(&format!("{embedding}{field}"), options);
    if let Subject::Field(field) = &subject {
        // A stray `page=2` is an unknown name rather than a missing operator.
        check_name(field)?;
    }
    let Some(value) = value else { return Ok(None) };
    let tree = Reader::whole(value, options, |reader| match subject {
        Subject::Field(field) => reader.filter(&field),
        Subject::Group { any, not } => {
            Ok(LogicTree::Group { any, not, parts: reader.parts(&check_name, 1)? })
        }
    })?;
    Ok(Some(ScopedFilter { embedding, tree }))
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
