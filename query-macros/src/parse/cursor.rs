//! A position in a list of tokens.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenTree};

use crate::error::{Result, fail};

/// Words that end an expression or a source, and so cannot be an alias.
pub const RESERVED: [&str; 28] = [
    "and",
    "as",
    "cross",
    "else",
    "end",
    "except",
    "fetch",
    "from",
    "full",
    "having",
    "inner",
    "intersect",
    "join",
    "left",
    "limit",
    "natural",
    "offset",
    "on",
    "or",
    "qualify",
    "right",
    "select",
    "then",
    "union",
    "using",
    "when",
    "where",
    "window",
];

pub fn is_word(token: Option<&TokenTree>, word: &str) -> bool {
    matches!(token, Some(TokenTree::Ident(ident)) if ident.to_string().eq_ignore_ascii_case(word))
}

pub fn is_punct(token: Option<&TokenTree>, symbol: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == symbol)
}

/// Whether the token at `at` follows `.` or `::`, and so names a part of something else. What follows
/// `..` does not.
pub fn is_member(tokens: &[TokenTree], at: usize) -> bool {
    let after = |back: usize, symbol| at >= back && is_punct(tokens.get(at - back), symbol);
    (after(1, '.') && !after(2, '.')) || (after(1, ':') && after(2, ':'))
}

/// Splits a list after each comma that is not between generic arguments.
pub fn list_items(tokens: &[TokenTree]) -> Vec<(&[TokenTree], Option<&TokenTree>)> {
    let (mut items, mut start, mut open) = (Vec::new(), 0, 0);
    for at in 0..tokens.len() {
        let is = |symbol| is_punct(tokens.get(at), symbol);
        if is('<') && (open > 0 || (at > 0 && is_punct(tokens.get(at - 1), ':'))) {
            open += 1;
        } else if is('>') && open > 0 {
            open -= 1;
        } else if open == 0 && (is(',') || is(';')) {
            items.push((&tokens[start..at], tokens.get(at)));
            start = at + 1;
        }
    }
    items.push((&tokens[start..], None));
    items
}

pub struct Cursor {
    tokens: Vec<TokenTree>,
    at: usize,
    /// Where to point when the tokens have run out.
    end: Span,
}

impl Cursor {
    pub fn new(tokens: Vec<TokenTree>, end: Span) -> Self {
        Self { tokens, at: 0, end }
    }

    pub fn peek(&self, ahead: usize) -> Option<&TokenTree> {
        self.tokens.get(self.at + ahead)
    }

    pub fn is_empty(&self) -> bool {
        self.peek(0).is_none()
    }

    pub fn span(&self) -> Span {
        self.peek(0).map_or(self.end, TokenTree::span)
    }

    pub fn bump(&mut self) -> Option<TokenTree> {
        let token = self.peek(0).cloned()?;
        self.at += 1;
        Some(token)
    }

    /// Whether these keywords, separated by spaces, come next, in any letter case.
    pub fn sees(&self, words: &str) -> bool {
        words.split(' ').enumerate().all(|(ahead, word)| is_word(self.peek(ahead), word))
    }

    /// Steps over these keywords if they come next.
    pub fn word(&mut self, words: &str) -> bool {
        let seen = self.sees(words);
        self.at += if seen { words.split(' ').count() } else { 0 };
        seen
    }

    pub fn sees_punct(&self, symbols: &str) -> bool {
        symbols.chars().enumerate().all(|(ahead, symbol)| match self.peek(ahead) {
            Some(TokenTree::Punct(punct)) if punct.as_char() == symbol => {
                // Rust has no token `<>`, so another macro may hand it on in two halves.
                ahead + 1 == symbols.len() || punct.spacing() == Spacing::Joint || symbols == "<>"
            }
            _ => false,
        })
    }

    /// Steps over this operator if it comes next.
    pub fn punct(&mut self, symbols: &str) -> bool {
        let seen = self.sees_punct(symbols);
        self.at += if seen { symbols.len() } else { 0 };
        seen
    }

    pub fn group_at(&self, ahead: usize, delimiter: Delimiter) -> Option<Group> {
        match self.peek(ahead) {
            Some(TokenTree::Group(group)) if group.delimiter() == delimiter => Some(group.clone()),
            _ => None,
        }
    }

    /// Steps over a pair of parentheses if one comes next.
    pub fn parens(&mut self) -> Option<Group> {
        self.group_at(0, Delimiter::Parenthesis).inspect(|_| self.at += 1)
    }

    pub fn ident(&mut self) -> Option<Ident> {
        let Some(TokenTree::Ident(ident)) = self.peek(0).cloned() else { return None };
        self.at += 1;
        Some(ident)
    }

    /// Puts the word that comes next in upper case.
    pub fn capitalize(&mut self) {
        if let Some(TokenTree::Ident(word)) = self.tokens.get_mut(self.at) {
            let upper = word.to_string().trim_start_matches("r#").to_ascii_uppercase();
            *word = Ident::new(&upper, word.span());
        }
    }

    /// Whether a word that has its own place in the grammar comes next.
    pub fn sees_keyword(&self) -> bool {
        RESERVED.iter().any(|word| self.sees(word))
            || self.sees("group by")
            || self.sees("order by")
    }

    /// `sees_keyword`, where a name must stand. In lower case, `limit`, `end` and the like are
    /// names there.
    pub fn sees_misplaced_keyword(&self) -> bool {
        let word = self.peek(0).map(TokenTree::to_string).unwrap_or_default();
        let rust = ["as", "else", "where"].contains(&word.as_str());
        self.sees_keyword() && (rust || word.contains(char::is_uppercase) || self.sees("select"))
    }

    pub fn expected<T>(&self, what: &str) -> Result<T> {
        match self.peek(0) {
            Some(TokenTree::Group(group)) => fail(group.span_open(), format!("expected {what}")),
            Some(token) => fail(token.span(), format!("expected {what}, found `{token}`")),
            None => fail(self.end, format!("expected {what} after this")),
        }
    }

    pub fn expect(&mut self, words: &str) -> Result<()> {
        if self.word(words) { Ok(()) } else { self.expected(&words.to_uppercase()) }
    }
}
