//! Brings the random generator's queries into a test without a build script.

use generator::{Case, Syntax};
use proc_macro::TokenStream;

/// An array of `case!(seed, is_ordered, text, |names| [query] [the same ON engine])`, or of
/// `case!(seed)` for a recursive query, which an engine refuses.
///
/// It takes a range of seeds, unless the variable `KEYQUERY_SEEDS` holds one such as `0..200`.
#[proc_macro]
pub fn cases(seeds: TokenStream) -> TokenStream {
    let seeds = std::env::var("KEYQUERY_SEEDS").unwrap_or(seeds.to_string());
    let (first, end) = seeds.split_once("..").expect("the seeds are a range");
    let [first, end] =
        [first, end].map(|seed| seed.trim().parse::<u64>().expect("a seed is a number"));
    let case = |seed| {
        let Case { text, ordered, .. } = Case::new(seed, Syntax::default());
        let on_engine = match text.strip_prefix('"') {
            _ if text.contains("walk t") => return format!("case!({seed}),"),
            Some(rest) => format!("\"ON $engine {rest}"),
            None => format!("ON engine {text}"),
        };
        format!(
            "case!({seed}, {ordered}, {text:?}, |engine, xs, ys, zs, zero| [{text}] [{on_engine}]),"
        )
    };
    format!("[{}]", String::from_iter((first..end).map(case)))
        .parse()
        .expect("the queries are tokens")
}
