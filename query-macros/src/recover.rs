//! What a query with a mistake expands to.
//!
//! Beside the error stands code that reads each `alias.field` of each plainly named source, so
//! that an editor can still complete and look up fields while the query is half typed.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::quote;

use crate::error::Error;
use crate::parse::{MAX_DEPTH, is_punct, is_word};

#[derive(Default)]
struct Found {
    sources: Vec<(Vec<TokenTree>, Ident)>,
    columns: Vec<(Ident, Ident)>,
    with_names: Vec<Ident>,
}

pub fn stub(krate: &TokenStream, query: &[TokenTree], error: &Error) -> TokenStream {
    let mut found = Found::default();
    // An engine's sources are no collections.
    if !is_word(query.first(), "on") {
        found.scan(query, 0);
    }
    let is_rust = |source: &[TokenTree]| {
        let mut query_names =
            found.with_names.iter().chain(found.sources.iter().map(|(_, alias)| alias));
        !query_names.any(|name| matches!(&source[0], TokenTree::Ident(first) if first == name))
    };
    let reads =
        found.sources.iter().filter(|(source, _)| is_rust(source)).map(|(source, alias)| {
            // An alias that two subqueries give to different sources says nothing about a column.
            let unique = found.sources.iter().filter(|(_, other)| other == alias).count() == 1;
            let columns = found.columns.iter().filter(|(own, _)| unique && own == alias);
            let columns = columns.map(|(alias, field)| quote!(let _ = &#alias.#field;));
            quote! {
                let __source = (#(#source)*).needs_a_collection_or_a_query();
                let __source = __kq::origin(&__source).open(__source);
                let _ = __kq::test(__source.row_type(), |#alias| { #(#columns)* true });
            }
        });
    let error = error.to_tokens();
    quote!({
        #[allow(unused)]
        {
            use #krate::__private::sql::{self as __kq, NamedSource as _, NamedIterator as _};
            #(#reads)*
        }
        #error
    })
}

impl Found {
    fn scan(&mut self, tokens: &[TokenTree], depth: usize) {
        let ident = |at: usize| match tokens.get(at) {
            Some(TokenTree::Ident(name)) if is_name(name) => Some(name.clone()),
            _ => None,
        };
        for (at, token) in tokens.iter().enumerate() {
            if let (TokenTree::Group(group), true) = (token, depth < MAX_DEPTH) {
                self.scan(&group.stream().into_iter().collect::<Vec<_>>(), depth + 1);
            }
            let is_group = |at| matches!(tokens.get(at), Some(TokenTree::Group(_)));
            if (is_word(tokens.get(at + 1), "as") && is_group(at + 2)) || is_group(at + 1) {
                self.with_names.extend(ident(at));
            }
            if is_punct(tokens.get(at + 1), '.')
                && !is_group(at + 3)
                && !is_punct(tokens.get(at + 3), ':')
            {
                self.columns.extend(ident(at).zip(ident(at + 2)));
            }
            if (is_word(Some(token), "from") || is_word(Some(token), "join"))
                && ident(at + 1).is_some()
            {
                let mut end = at + 2;
                while is_punct(tokens.get(end), '.') && ident(end + 1).is_some() {
                    end += 2;
                }
                let alias = ident(end + usize::from(is_word(tokens.get(end), "as")));
                self.sources.extend(alias.map(|alias| (tokens[at + 1..end].to_vec(), alias)));
            }
        }
    }
}

/// Whether a word can be a variable or a field, rather than a keyword of Rust or of SQL.
fn is_name(word: &Ident) -> bool {
    let word = word.to_string();
    let keywords = ["as", "else", "from", "group", "in", "join", "on", "order", "where"];
    !keywords.contains(&word.as_str()) && !word.starts_with(char::is_uppercase)
}
