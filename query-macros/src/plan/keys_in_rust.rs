//! Lets Rust above an aggregate read the columns that are its keys.
//!
//! In `format!("{} {}", c.name, COUNT(*)) .. GROUP BY c.name` the row `c` is gone, so `c.name`
//! becomes an argument of the Rust, as `COUNT(*)` is.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use crate::ast::{Expr, Fragment, Kind};
use crate::parse::is_member;

/// `keys` are the columns whose tables are out of reach.
pub fn lift(rust: &mut Fragment, args: &mut Vec<Expr>, keys: &[&Expr]) {
    let is_used = |key: &&Expr| rust.uses.iter().any(|(_, table)| key.tables().contains(table));
    let keys: Vec<_> = keys.iter().copied().filter(is_used).collect();
    if !keys.is_empty() {
        let mut words = Vec::new();
        rust.tokens = replace(rust.tokens.clone(), &keys, args, &mut words);
        rust.uses.retain(|(alias, _)| words.contains(&alias.to_string()));
    }
}

/// The number of tokens at the start that spell `key`.
fn spelled(tokens: &[TokenTree], key: &Expr) -> Option<usize> {
    let Kind::Column { alias, fields, .. } = &key.kind else { return None };
    let path = fields.iter().flat_map(|field| [".".to_owned(), field.to_string()]);
    let path: Vec<_> = std::iter::once(alias.to_string()).chain(path).collect();
    let is_call = matches!(tokens.get(path.len()), Some(TokenTree::Group(next)) if next.delimiter() == Delimiter::Parenthesis);
    let matches =
        tokens.get(..path.len())?.iter().map(TokenTree::to_string).eq(path.iter().cloned());
    (matches && !is_call).then_some(path.len())
}

/// `words` gets the names that are left.
fn replace(
    stream: TokenStream,
    keys: &[&Expr],
    args: &mut Vec<Expr>,
    words: &mut Vec<String>,
) -> TokenStream {
    let (tokens, mut kept, mut at) = (Vec::from_iter(stream), Vec::<TokenTree>::new(), 0);
    while let Some(token) = tokens.get(at) {
        let mut length = 1;
        kept.push(match token {
            TokenTree::Group(group) => {
                let mut inner =
                    Group::new(group.delimiter(), replace(group.stream(), keys, args, words));
                inner.set_span(group.span());
                inner.into()
            }
            TokenTree::Ident(name) if !is_member(&tokens, at) => {
                match keys.iter().find_map(|&key| Some((key, spelled(&tokens[at..], key)?))) {
                    Some((key, spelled)) => {
                        length = spelled;
                        args.push(Expr { span: name.span(), ..key.clone() });
                        Fragment::placeholder(args.len() - 1, name.span()).into()
                    }
                    None => {
                        words.push(name.to_string());
                        token.clone()
                    }
                }
            }
            _ => token.clone(),
        });
        at += length;
    }
    kept.into_iter().collect()
}
