//! Reads `Accept`, `Prefer` and `Range`.

use super::body::MediaType;
use crate::runtime::syntax::among;

pub struct Headers {
    /// `None` if the client accepts nothing that we write.
    pub media_type: Option<MediaType>,
    /// The preference that asks for the total. Whichever it is, the total is exact.
    pub count: Option<&'static str>,
    /// The first and the last row, counted from 0.
    pub range: Option<(usize, usize)>,
}

const COUNTS: [&str; 3] = ["count=exact", "count=planned", "count=estimated"];

impl Headers {
    pub fn read(headers: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<[u8]>)>) -> Self {
        let mut read = Self { media_type: Some(MediaType::JSON), count: None, range: None };
        let mut best_quality = None;
        for (name, value) in headers {
            let is = |known: &str| name.as_ref().eq_ignore_ascii_case(known);
            let Ok(value) = str::from_utf8(value.as_ref()) else { continue };
            let mut items = value.split(',').map(str::trim).filter(|item| !item.is_empty());
            if is("accept") {
                for item in items {
                    let (media_type, quality) = accepted(item);
                    if best_quality.is_none_or(|best| quality > best) {
                        (read.media_type, best_quality) = (media_type, Some(quality));
                    }
                }
            } else if is("prefer") {
                let count = |item| COUNTS.into_iter().find(|count| among(item, &[count]));
                read.count = read.count.or_else(|| items.find_map(count));
            } else if is("range") {
                read.range = range(value.trim());
            }
        }
        read
    }
}

/// One item of `Accept` and its `q`, which is 0 for what we do not write.
fn accepted(item: &str) -> (Option<MediaType>, f32) {
    let mut parts = item.split(';').map(str::trim);
    let name = parts.next().unwrap_or_default();
    let strip_nulls = parts.clone().any(|part| among(part, &["nulls=stripped"]));
    let quality = parts.find_map(|part| part.strip_prefix("q=")?.parse().ok()).unwrap_or(1.0);
    let media_type = if among(name, &["application/json", "application/*", "*/*"]) {
        Some(MediaType::JSON)
    } else if among(name, &["application/vnd.pgrst.array+json", "application/vnd.pgrst.array"]) {
        Some(MediaType::Array { strip_nulls })
    } else if among(name, &["application/vnd.pgrst.object+json", "application/vnd.pgrst.object"]) {
        Some(MediaType::Object { strip_nulls })
    } else {
        among(name, &["text/csv", "text/*"]).then_some(MediaType::Csv)
    };
    if media_type.is_some() && quality > 0.0 { (media_type, quality) } else { (None, 0.0) }
}

/// `10-19` or `10-`. Anything else is passed over, as HTTP asks.
fn range(value: &str) -> Option<(usize, usize)> {
    let (first, last) = value.split_once('-')?;
    Some((first.parse().ok()?, if last.is_empty() { usize::MAX } else { last.parse().ok()? }))
}
