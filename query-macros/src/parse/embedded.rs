//! SQL in the arguments of Rust calls and macros: `money(SUM(o.total))`.
//!
//! Each piece of SQL becomes an argument of the Rust's node, and a placeholder takes its place.
//! What stands in braces is left to Rust.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};

use super::call::functions;
use super::cursor::list_items;
use super::{Parser, is_member, is_punct, is_word};
use crate::ast::{Expr, Fragment};
use crate::error::Result;

fn is_exactly(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident == word)
}

fn parens(token: Option<&TokenTree>) -> Option<Vec<TokenTree>> {
    let Some(TokenTree::Group(group)) = token else { return None };
    (group.delimiter() == Delimiter::Parenthesis).then(|| group.stream().into_iter().collect())
}

/// Whether the parentheses at `at` only group, rather than hold a call's arguments.
fn only_groups(tokens: &[TokenTree], at: usize) -> bool {
    match &tokens[..at] {
        [.., TokenTree::Ident(_), bang] if is_punct(Some(bang), '!') => false,
        [.., TokenTree::Punct(_)] | [] => true,
        _ => false,
    }
}

/// Whether SQL has a function of this name, in upper case, that takes so many arguments.
fn is_function(name: &str, arguments: &[TokenTree]) -> bool {
    let listed = arguments.split(|token| is_word(Some(token), "order")).next().unwrap_or_default();
    let count = list_items(listed).iter().filter(|(item, _)| !item.is_empty()).count();
    !name.contains(char::is_lowercase)
        && functions().any(|(own, arity)| own.eq_ignore_ascii_case(name) && count <= *arity.end())
}

/// The number of tokens in the call or subquery that starts at `at`, if one does.
fn sql_length(tokens: &[TokenTree], at: usize) -> Option<usize> {
    if parens(tokens.get(at)).is_some_and(|inner| is_exactly(inner.first(), "SELECT")) {
        return only_groups(tokens, at).then_some(1);
    }
    let TokenTree::Ident(name) = &tokens[at] else { return None };
    parens(tokens.get(at + 1))
        .filter(|inside| !is_member(tokens, at) && is_function(&name.to_string(), inside))?;
    let clauses = ["filter", "over"].into_iter();
    let within_group = 3 * usize::from(is_word(tokens.get(at + 2), "within"));
    Some(clauses.fold(2 + within_group, |length, word| {
        length + 2 * usize::from(is_word(tokens.get(at + length), word))
    }))
}

/// Whether an argument has what only Rust does: a closure, a range, a block or an operator on bits.
fn is_rust(tokens: &[TokenTree]) -> bool {
    let is_pair =
        |pair: &[TokenTree]| ".<>".chars().any(|c| pair.iter().all(|t| is_punct(Some(t), c)));
    tokens.windows(2).any(is_pair)
        || tokens.iter().any(|token| match token {
            TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
            token => "|&^".chars().any(|symbol| is_punct(Some(token), symbol)),
        })
}

/// Whether an argument is SQL as a whole. In a closure, `?` is Rust's.
fn is_sql(tokens: &[TokenTree], in_rust: bool) -> bool {
    let is_grouped_sql = |at| {
        let inner = parens(tokens.get(at)).filter(|_| only_groups(tokens, at));
        inner.is_some_and(|inner| list_items(&inner).len() == 1 && is_sql(&inner, in_rust))
    };
    let is_case =
        |at| is_exactly(tokens.get(at), "CASE") && tokens.iter().any(|t| is_word(Some(t), "when"));
    !is_rust(tokens)
        && (0..tokens.len()).any(|at| {
            sql_length(tokens, at).is_some()
                || is_case(at)
                || is_grouped_sql(at)
                || (!in_rust && is_punct(tokens.get(at), '?'))
        })
}

/// Whether this is the input of another `query!`.
fn is_query(tokens: &[TokenTree]) -> bool {
    let first = tokens.iter().find(|token| parens(Some(token)).is_none());
    let starts =
        ["select", "with", "explain", "parallel", "live", "values", "union", "except", "intersect"];
    starts.iter().any(|word| is_word(first, word))
}

impl Parser {
    /// The piece of Rust that `tokens` are. The SQL in its arguments is added to `args`.
    pub(super) fn embedding(
        &mut self,
        tokens: &[TokenTree],
        is_place: bool,
        args: &mut Vec<Expr>,
    ) -> Result<Fragment> {
        let tokens = self.lift_calls(tokens, false, args)?;
        Ok(self.fragment(tokens, is_place))
    }

    /// Replaces each of SQL's calls, and looks into the groups between them.
    fn lift_calls(
        &mut self,
        tokens: &[TokenTree],
        in_rust: bool,
        args: &mut Vec<Expr>,
    ) -> Result<Vec<TokenTree>> {
        let (mut kept, mut at) = (Vec::new(), 0);
        while at < tokens.len() {
            let length = sql_length(tokens, at);
            kept.push(match (length, &tokens[at]) {
                (Some(length), _) => self.lift(&tokens[at..tokens.len().min(at + length)], args)?,
                (None, TokenTree::Group(group)) => {
                    self.lift_arguments(group, in_rust, args)?.into()
                }
                (None, token) => token.clone(),
            });
            at += length.unwrap_or(1);
        }
        Ok(kept)
    }

    fn lift_arguments(
        &mut self,
        group: &Group,
        in_rust: bool,
        args: &mut Vec<Expr>,
    ) -> Result<Group> {
        let (tokens, before) = (Vec::from_iter(group.stream()), args.len());
        if matches!(group.delimiter(), Delimiter::Brace | Delimiter::None) || is_query(&tokens) {
            return Ok(group.clone());
        }
        let mut kept = TokenStream::new();
        for (item, separator) in list_items(&tokens) {
            // `name = ` in `format!`, and `&`, stay Rust's.
            let named = 2 * usize::from(
                is_punct(item.get(1), '=')
                    && !is_punct(item.get(2), '=')
                    && matches!(item[0], TokenTree::Ident(_)),
            );
            let (prefix, value) =
                item.split_at(named + usize::from(is_punct(item.get(named), '&')));
            kept.extend(prefix.iter().cloned());
            if is_sql(value, in_rust) {
                kept.extend([self.lift(value, args)?]);
            } else {
                kept.extend(self.lift_calls(value, in_rust || is_rust(value), args)?);
            }
            kept.extend(separator.cloned());
        }
        let mut lifted = Group::new(group.delimiter(), kept);
        lifted.set_span(group.span());
        Ok(if args.len() == before { group.clone() } else { lifted })
    }

    fn claim_functions(&mut self, tokens: &[TokenTree]) {
        for at in 0..tokens.len() {
            if let Some(inner) = parens(tokens.get(at)) {
                self.claim_functions(&inner);
            } else if let (TokenTree::Ident(name), Some(2)) = (&tokens[at], sql_length(tokens, at))
            {
                self.program.claimed.push(name.clone());
            }
        }
    }

    /// Parses one expression into `args`, and gives its placeholder.
    fn lift(&mut self, tokens: &[TokenTree], args: &mut Vec<Expr>) -> Result<TokenTree> {
        self.claim_functions(tokens);
        let mut group = Group::new(Delimiter::Parenthesis, tokens.iter().cloned().collect());
        group.set_span(tokens[tokens.len() - 1].span());
        args.push(self.inside(&group, Self::expr)?);
        Ok(Fragment::placeholder(args.len() - 1, tokens[0].span()).into())
    }
}
