//! `ON engine`, before a query.

use proc_macro2::{Delimiter, Span, TokenTree};

use super::{Parser, is_punct, is_word};
use crate::ast::Engine;
use crate::error::{Result, fail};

fn starts_query(token: Option<&TokenTree>) -> bool {
    match token {
        Some(TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis => {
            starts_query(group.stream().into_iter().next().as_ref())
        }
        _ => ["select", "with", "values", "explain", "parallel", "live"]
            .iter()
            .any(|word| is_word(token, word)),
    }
}

impl Parser {
    /// The Rust up to the start of the query. `on` is where the keyword stands.
    pub(super) fn engine(&mut self, on: Span) -> Result<Engine> {
        let (span, mut tokens) = (self.at.span(), Vec::new());
        while let Some(token) = self.at.peek(0).cloned()
            && (!starts_query(Some(&token)) || is_punct(tokens.last(), '.'))
        {
            tokens.push(token);
            self.at.bump();
        }
        let tokens = match &tokens[..] {
            _ if tokens.is_empty() || self.at.is_empty() => {
                return fail(on, "expected an engine and a query, as in `ON engine SELECT ..`");
            }
            [TokenTree::Group(block)] if block.delimiter() == Delimiter::Brace => block.stream(),
            _ => tokens.into_iter().collect(),
        };
        Ok(Engine { tokens, span, datasets: Vec::new() })
    }
}
