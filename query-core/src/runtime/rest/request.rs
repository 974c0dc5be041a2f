//! A request to read rows, and its answer.

use std::borrow::Borrow;
use std::fmt;

use super::body::MediaType;
use super::error::RequestError;
use super::headers::Headers;
use super::response::Response;
use crate::query::Page;
use crate::runtime::assemble::Assembly;
use crate::runtime::error::{Result, SpecError};
use crate::runtime::fields::{self, RuntimeFields};
use crate::runtime::options::Options;
use crate::runtime::projection::Projection;
use crate::runtime::reader::Reader;
use crate::runtime::select::SelectItem;
use crate::runtime::spec::Spec;
use crate::runtime::syntax::{LogicTree, Question, Request, ScopedFilter, State};
use crate::runtime::url;

/// A `GET` or `HEAD` request for rows of `T`, checked against `T`'s marked fields.
///
/// Run its [`spec`](Self::spec) with `apply_page` on any query, and give the page to
/// [`respond`](Self::respond). It is `Send` and `Sync`. The [module](super) has an example.
pub struct ReadRequest<T> {
    spec: Spec<T>,
    columns: Projection<T>,
    media_type: MediaType,
    count: Option<&'static str>,
    headers_only: bool,
}

impl<T: RuntimeFields> ReadRequest<T> {
    /// Reads a request's method, its query string, still percent-encoded, and its headers. A
    /// reference to the `http` crate's `HeaderMap` will do for those.
    ///
    /// Unlike [`Spec::parse_with`] it takes `select`, always sets a limit, lowers one that is too
    /// high, sorts nulls first under `desc`, and cuts a timestamp down to the field's type.
    ///
    /// # Errors
    ///
    /// Another method, an `Accept` or a `Range` that cannot be met, or a [`SpecError`].
    pub fn parse(
        method: &str,
        query: &str,
        headers: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>,
        options: &Options,
    ) -> Result<Self, RequestError> {
        let headers_only = match method {
            "GET" => false,
            "HEAD" => true,
            _ => return Err(RequestError::method(method)),
        };
        let read = Self::read(query, &Headers::read(headers), headers_only, &options.for_rest());
        read.map_err(|error| error.answering(headers_only))
    }

    fn read(
        query: &str,
        headers: &Headers,
        headers_only: bool,
        options: &Options,
    ) -> Result<Self, RequestError> {
        let media_type = headers.media_type.ok_or_else(RequestError::media_type)?;
        let pairs = url::within_length(url::decode_query(query, options)?, options)?;
        let (selects, others): (Vec<_>, Vec<_>) =
            pairs.into_iter().partition(|(name, _)| name.trim().eq_ignore_ascii_case("select"));
        let mut assembly = url::assemble::<T>(&others, options)?;

        let select = selects.first().map(|(_, value)| value.trim()).filter(|it| !it.is_empty());
        let columns = project(select.unwrap_or("*"), &mut assembly, options)
            .map_err(|error| assembly.first_error(error.within("select")))?;

        // HTTP has ranges for `GET` alone.
        if let Some(range) = headers.range.filter(|_| !headers_only) {
            narrow(&mut assembly.request, range)?;
        }
        assembly.request.limit = Some(options.lowered_page(assembly.request.limit));
        Ok(Self {
            spec: assembly.finish()?,
            columns,
            media_type,
            count: headers.count,
            headers_only,
        })
    }
}

impl<T> ReadRequest<T> {
    /// Which rows are asked for.
    pub fn spec(&self) -> &Spec<T> {
        &self.spec
    }

    /// The answer, given what `apply_page` found for [`spec`](Self::spec). It is a 406 if a single
    /// object was asked for and the page has not one row, and a 416 if a count was asked for and
    /// the page starts past the end.
    pub fn respond(&self, page: &Page<impl Borrow<T>>) -> Response {
        let (first, rows) = (self.spec.offset(), page.rows.len());
        let refuse = |error: RequestError| Response::from(error.answering(self.headers_only));
        if matches!(self.media_type, MediaType::Object { .. }) && rows != 1 {
            return refuse(RequestError::not_one_row(rows));
        }
        let total = self.count.map(|_| page.total);
        let mut response = match total {
            Some(total) if first > total => refuse(RequestError::range(format!(
                "The offset is {first}, but there are only {total} rows."
            ))),
            _ => {
                let status = if total.is_some_and(|total| rows < total) { 206 } else { 200 };
                let body =
                    self.media_type.write(page.rows.iter().map(Borrow::borrow), &self.columns);
                Response::new(status, self.media_type.name(), body)
            }
        };
        response.headers.push(("content-range", content_range(first, rows, total)));
        response.headers.extend(self.count.map(|count| ("preference-applied", count.to_owned())));
        if self.headers_only {
            response.body = String::new();
        }
        response
    }
}

impl<T> fmt::Debug for ReadRequest<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReadRequest").field("spec", &self.spec).finish_non_exhaustive()
    }
}

fn project<T: RuntimeFields>(
    select: &str,
    assembly: &mut Assembly<'_, T>,
    options: &Options,
) -> Result<Projection<T>, SpecError> {
    let items = Reader::whole(select, options, |reader| reader.select(0))?;
    join(&items, "", assembly, options)?;
    assembly.with_scope(|scope| Projection::new(&items, scope))
}

/// Spells the join of each selected resource as a null test, which takes the place of the inner
/// join that its filters would imply. An inner join needs a row; an outer one takes either answer.
fn join<T: RuntimeFields>(
    items: &[SelectItem],
    embedding: &str,
    assembly: &mut Assembly<'_, T>,
    options: &Options,
) -> Result<()> {
    for item in items {
        let SelectItem::Field { name, inner, items, .. } = item else { continue };
        // The name is repeated for all that is within it, so it must be short.
        fields::check_name::<T>(&format!("{embedding}{name}"), options)?;
        let within = format!("{embedding}{name}.");
        join(items.as_deref().unwrap_or_default(), &within, assembly, options)?;
        let null = |not| LogicTree::test(name, not, Question::Is(State::Null));
        let tree = if *inner {
            null(true)
        } else if assembly.request.filters.iter().any(|it| it.embedding.starts_with(&within)) {
            LogicTree::Group { any: true, not: false, parts: vec![null(false), null(true)] }
        } else {
            continue;
        };
        assembly.require("select", ScopedFilter { embedding: embedding.to_owned(), tree })?;
    }
    Ok(())
}

/// Keeps the rows that both the parameters and the `Range` header ask for.
fn narrow(request: &mut Request, (first, last): (usize, usize)) -> Result<(), RequestError> {
    let end = request.offset.saturating_add(request.limit.unwrap_or(usize::MAX));
    let (start, end) = (first.max(request.offset), last.saturating_add(1).min(end));
    if start >= end && request.limit != Some(0) {
        return Err(RequestError::range("The range ends before it starts.".into()));
    }
    (request.offset, request.limit) = (start, Some(end.saturating_sub(start)));
    Ok(())
}

fn content_range(first: usize, rows: usize, total: Option<usize>) -> String {
    let total = total.map_or("*".into(), |total| total.to_string());
    match rows {
        0 => format!("*/{total}"),
        _ => format!("{first}-{}/{total}", first.saturating_add(rows - 1)),
    }
}
