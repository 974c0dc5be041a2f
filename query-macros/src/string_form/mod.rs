//! `query!("..")`: SQL in a string, which becomes tokens for the same parser.

mod lexer;
mod literal;

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

pub use self::literal::value as string_value;

use self::lexer::{Lexeme, Token};
use crate::error::{Error, Result};

pub struct Sql {
    text: String,
    span: Span,
}

impl Sql {
    /// The SQL, if the macro's whole input is a string.
    pub fn of(input: &[TokenTree]) -> Option<Self> {
        match input {
            [TokenTree::Literal(string)] => {
                Some(Self { text: literal::value(&string.to_string())?, span: string.span() })
            }
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
                Self::of(&Vec::from_iter(group.stream()))
            }
            _ => None,
        }
    }

    /// Runs `compile` on the tokens. An error gets the line of SQL that it is about.
    pub fn compile<T>(&self, compile: impl Fn(&[TokenTree]) -> Result<T>) -> Result<T> {
        let lexemes =
            lexer::lexemes(&self.text).map_err(|(at, message)| self.error(Some(at), &message))?;
        compile(&trees(&lexemes, |_| self.span)).map_err(|error| {
            let blamed = self.blamed(&lexemes, &compile);
            self.error(blamed.map(|lexeme| lexeme.at), &error.message)
        })
    }

    /// The token that `compile` fails on.
    ///
    /// Stable Rust has no span for a part of a literal, so all tokens share one. This gives another
    /// to the first few tokens, and searches for how few make the error have it.
    fn blamed<'l, T>(
        &self,
        lexemes: &'l [Lexeme],
        compile: impl Fn(&[TokenTree]) -> Result<T>,
    ) -> Option<&'l Lexeme> {
        let marker = Span::mixed_site();
        let is_blamed_through = |last: &Lexeme| {
            let tokens = trees(lexemes, |at| if at <= last.at { marker } else { self.span });
            compile(&tokens)
                .is_err_and(|error| format!("{:?}", error.span) == format!("{marker:?}"))
        };
        lexemes.get(lexemes.partition_point(|last| !is_blamed_through(last)))
    }

    fn error(&self, at: Option<usize>, message: &str) -> Error {
        let excerpt = at.map(|at| excerpt(&self.text, at)).unwrap_or_default();
        Error { span: self.span, message: format!("{message}{excerpt}") }
    }
}

/// The line of `text` that has the byte `at`, and a caret under that.
fn excerpt(text: &str, at: usize) -> String {
    let before = text[..at].rsplit('\n').next().unwrap_or_default().trim_start();
    let after = text[at..].lines().next().unwrap_or_default();
    let line = format!("{before}{after}").replace('\t', " ");
    format!("\n  {line}\n  {}^", " ".repeat(before.chars().count()))
}

/// Nests the lexemes, whose parentheses are balanced. `span` is given each one's position.
fn trees(lexemes: &[Lexeme], span: impl Fn(usize) -> Span) -> Vec<TokenTree> {
    let (mut enclosing, mut tokens) = (Vec::new(), Vec::new());
    let spanned = |mut tree: TokenTree, at| {
        tree.set_span(span(at));
        tree
    };
    for Lexeme { at, token } in lexemes {
        let tree = match token {
            Token::Tree(tree) => spanned(tree.clone(), *at),
            Token::Variable(path) => {
                let path = path.iter().map(|step| spanned(step.clone(), *at));
                spanned(Group::new(Delimiter::Brace, path.collect()).into(), *at)
            }
            Token::Open => {
                enclosing.push((*at, std::mem::take(&mut tokens)));
                continue;
            }
            Token::Close => {
                let (open, outer) = enclosing.pop().expect("the lexer balances parentheses");
                let inner = TokenStream::from_iter(std::mem::replace(&mut tokens, outer));
                spanned(Group::new(Delimiter::Parenthesis, inner).into(), open)
            }
        };
        tokens.push(tree);
    }
    tokens
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tokens(sql: &str) -> std::result::Result<String, String> {
        let sql = Sql { text: sql.into(), span: Span::call_site() };
        let text = |tokens: &[TokenTree]| Ok(TokenStream::from_iter(tokens.to_vec()).to_string());
        sql.compile(text).map_err(|error| error.message)
    }

    #[test]
    fn sql_becomes_the_tokens_that_one_would_write() {
        let sql =
            "select Type, t.end, \"Net pay\" /* a /* b */ */ from t -- c\nwhere 'it''s' <> $a.b";
        let expected = r#"SELECT r#type , t . r#end , Net_pay FROM t WHERE "it's" <> { a . b }"#;
        assert_eq!(tokens(sql).unwrap(), expected);
        assert_eq!(tokens("1. + .5 - 1e3 * t.0.1").unwrap(), "1.0 + 0.5 - 1e3 * t . 0 . 1");
    }

    #[test]
    fn an_error_shows_its_line() {
        let error = tokens("SELECT 'é',\n\t  'é', 'open\nFROM t").unwrap_err();
        assert_eq!(error, "this quote is not closed\n  'é', 'open\n       ^");
    }

    #[test]
    fn no_text_makes_the_lexer_panic() {
        let pieces = Vec::from_iter("'\"$().,-/*|<>:_ \n019eEaré²Ⓐ#\\`?".chars());
        let mut rng = fastrand::Rng::with_seed(3);
        let mut sql = || String::from_iter((0..6).map(|_| pieces[rng.usize(..pieces.len())]));
        let accepted = (0..20_000).filter(|_| tokens(&sql()).is_ok()).count();
        assert!(accepted > 500, "only {accepted} were accepted");
    }
}
