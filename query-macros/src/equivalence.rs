//! When two expressions are the same.

use proc_macro2::{TokenStream, TokenTree};

use crate::ast::{Expr, Fragment, Kind};
use crate::function::{self, CastTarget};
use crate::parse::is_member;

impl Expr {
    /// Whether the two are certain to have one value.
    ///
    /// Two variables that are written alike need not be one: a macro's own `n` and its caller's
    /// differ, and nothing here can tell. So only copies of one piece of Rust count.
    pub fn is_same(&self, other: &Self) -> bool {
        self.matches(other, &|a, b| a.id == b.id || !names_variable(a.tokens.clone(), a))
    }

    /// Whether the two are written alike, which is how SQL finds a `GROUP BY` key in an expression.
    pub fn is_alike(&self, other: &Self) -> bool {
        self.matches(other, &|_, _| true)
    }

    fn matches(&self, other: &Self, is_one: &dyn Fn(&Fragment, &Fragment) -> bool) -> bool {
        self.args.len() == other.args.len()
            && same_node(&self.kind, &other.kind, is_one)
            && self.args.iter().zip(&other.args).all(|(a, b)| a.matches(b, is_one))
    }
}

fn same_node(a: &Kind, b: &Kind, is_one: &dyn Fn(&Fragment, &Fragment) -> bool) -> bool {
    use Kind::*;
    match (a, b) {
        (Integer(a), Integer(b)) | (Float(a), Float(b)) | (Text(a), Text(b)) => {
            a.to_string() == b.to_string()
        }
        (Plain(a), Plain(b)) => same_token(a, b),
        (Column { table, fields, .. }, Column { table: other, fields: others, .. }) => {
            table == other && same_tokens(fields.iter().cloned(), others.iter().cloned())
        }
        (Name(name, fields), Name(other, others)) => {
            name == other && same_tokens(fields.iter().cloned(), others.iter().cloned())
        }
        (Computed { column: a, .. }, Computed { column: b, .. }) | (Output(a), Output(b)) => a == b,
        (Rust(a), Rust(b)) | (Method(a), Method(b)) => {
            a.uses.iter().map(|(_, table)| table).eq(b.uses.iter().map(|(_, table)| table))
                && same_tokens(a.tokens.clone(), b.tokens.clone())
                && is_one(a, b)
        }
        (Cast(a), Cast(b)) => a == b,
        (Cast(a), Function(b)) | (Function(b), Cast(a)) => {
            *b == function::Function::Cast(CastTarget::Number(a.clone()))
        }
        (Function(a), Function(b)) => a == b,
        (Time(a), Time(b)) => a == b,
        (Interval(a), Interval(b)) => a == b,
        (Arithmetic(a), Arithmetic(b)) => a == b,
        (Compare(a), Compare(b)) => a == b,
        (Like { ignore_case, escape }, Like { ignore_case: other, escape: others }) => {
            (ignore_case, escape) == (other, others)
        }
        (Call(a), Call(b)) => a == b,
        (Subquery { query: a, .. }, Subquery { query: b, .. }) => a == b,
        (Null | Negate | Abs | And | Or | Not | IsNull | NotDistinct | Between, _)
        | (InList | InCollection | Case | Coalesce | NullIf, _) => {
            std::mem::discriminant(a) == std::mem::discriminant(b)
        }
        _ => false,
    }
}

fn same_tokens(
    a: impl IntoIterator<Item = TokenTree>,
    b: impl IntoIterator<Item = TokenTree>,
) -> bool {
    let mut b = b.into_iter();
    a.into_iter().all(|a| b.next().is_some_and(|b| same_token(&a, &b))) && b.next().is_none()
}

fn same_token(a: &TokenTree, b: &TokenTree) -> bool {
    match (a, b) {
        (TokenTree::Group(a), TokenTree::Group(b)) => {
            a.delimiter() == b.delimiter() && same_tokens(a.stream(), b.stream())
        }
        (TokenTree::Ident(a), TokenTree::Ident(b)) => a == b,
        (TokenTree::Punct(a), TokenTree::Punct(b)) => a.as_char() == b.as_char(),
        (TokenTree::Literal(a), TokenTree::Literal(b)) => a.to_string() == b.to_string(),
        _ => false,
    }
}

/// Whether a word in `tokens` could be a local variable.
fn names_variable(tokens: TokenStream, fragment: &Fragment) -> bool {
    let tokens: Vec<_> = tokens.into_iter().collect();
    tokens.iter().enumerate().any(|(at, token)| match token {
        TokenTree::Group(group) => names_variable(group.stream(), fragment),
        TokenTree::Ident(name) => {
            !is_member(&tokens, at)
                && !name.to_string().starts_with(char::is_uppercase)
                && fragment.uses.iter().all(|(alias, _)| alias != name)
        }
        _ => false,
    })
}
