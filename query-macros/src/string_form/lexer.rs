//! Splits SQL into tokens, by PostgreSQL's rules.

use proc_macro2::{Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

use crate::parse::{MAX_DEPTH, RESERVED, is_punct, is_word};

/// The words besides [`RESERVED`] that are a name only in quotes, or after a dot or `AS`.
const KEYWORDS: &str = "all case distinct false for group in not null order true";

/// The words that Rust takes as a name only after `r#`, and SQL has no use for.
const RUST_KEYWORDS: &str = "abstract async await become box break const continue do dyn enum \
    extern final fn gen if impl let loop macro match mod move mut override priv pub ref return \
    static struct trait try type typeof unsafe unsized use virtual while yield";

const PAIRS: [&str; 6] = ["<=", ">=", "<>", "!=", "==", "||"];

pub struct Lexeme {
    /// The byte at which it starts.
    pub at: usize,
    pub token: Token,
}

pub enum Token {
    Tree(TokenTree),
    /// `$name.field`, without the `$`.
    Variable(Vec<TokenTree>),
    Open,
    Close,
}

/// The error has a position and a message.
pub fn lexemes(sql: &str) -> Result<Vec<Lexeme>, (usize, String)> {
    let mut lexer = Lexer { sql, rest: sql, start: 0, lexemes: Vec::new(), open: Vec::new() };
    while let Some(first) = lexer.rest.chars().next() {
        lexer.start = sql.len() - lexer.rest.len();
        lexer.step(first).map_err(|message| (lexer.start, message))?;
    }
    match lexer.open.pop() {
        Some(at) => Err((at, "this parenthesis is not closed".into())),
        None => Ok(lexer.lexemes),
    }
}

struct Lexer<'s> {
    sql: &'s str,
    rest: &'s str,
    /// Where the token being read starts.
    start: usize,
    lexemes: Vec<Lexeme>,
    /// The positions of the parentheses that are open.
    open: Vec<usize>,
}

fn is_in_word(character: char) -> bool {
    character == '_' || character.is_ascii_digit() || character.is_alphabetic()
}

fn starts_word(character: char) -> bool {
    is_in_word(character) && !character.is_ascii_digit()
}

fn is_keyword(word: &str) -> bool {
    RESERVED.into_iter().chain(KEYWORDS.split(' ')).any(|own| own.eq_ignore_ascii_case(word))
}

/// An identifier that neither the parser nor Rust takes for a keyword.
fn name(word: &str) -> Result<TokenTree, String> {
    rust_name(word, is_keyword(word))
}

fn rust_name(word: &str, is_raw: bool) -> Result<TokenTree, String> {
    let is_valid = word.starts_with(starts_word)
        && word != "_"
        && (word.is_ascii() || word.parse::<TokenStream>().is_ok());
    if !is_valid {
        return Err(format!("`{word}` cannot be a name in Rust"));
    }
    let is_raw = is_raw
        || ["as", "else", "for", "in", "where"].contains(&word)
        || RUST_KEYWORDS.split(' ').any(|own| own == word);
    Ok(if is_raw { Ident::new_raw } else { Ident::new }(word, Span::call_site()).into())
}

impl<'s> Lexer<'s> {
    fn push(&mut self, token: Token) {
        self.lexemes.push(Lexeme { at: self.start, token });
    }

    fn tree(&mut self, tree: impl Into<TokenTree>) {
        self.push(Token::Tree(tree.into()));
    }

    fn skip(&mut self, prefix: &str) -> bool {
        self.rest.strip_prefix(prefix).map(|rest| self.rest = rest).is_some()
    }

    fn take(&mut self, test: impl Fn(char) -> bool) -> &'s str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|c| !test(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn last(&self) -> Option<&TokenTree> {
        match &self.lexemes.last()?.token {
            Token::Tree(tree) => Some(tree),
            _ => None,
        }
    }

    fn follows_dot(&self) -> bool {
        is_punct(self.last(), '.')
    }

    /// Reads a token, a comment or white space.
    fn step(&mut self, first: char) -> Result<(), String> {
        let is_fraction = || {
            self.rest[1..].starts_with(|c: char| c.is_ascii_digit())
                && !self.sql[..self.start].ends_with(|c| is_in_word(c) || c == '"')
        };
        match first {
            _ if first.is_whitespace() => _ = self.take(char::is_whitespace),
            '-' if self.rest.starts_with("--") => _ = self.take(|c| c != '\n'),
            '/' if self.rest.starts_with("/*") => self.comment()?,
            '\'' => self.quoted("'").map(|text| self.tree(Literal::string(&text)))?,
            '"' => {
                let word = self.quoted("\"")?.replace(|c| !is_in_word(c), "_");
                self.tree(name(&word)?);
            }
            '$' => self.variable()?,
            '0'..='9' => self.number()?,
            '.' if is_fraction() => self.number()?,
            _ if starts_word(first) => self.word()?,
            _ => self.symbol(first)?,
        }
        Ok(())
    }

    fn comment(&mut self) -> Result<(), String> {
        let mut depth = 0;
        loop {
            if self.skip("/*") {
                depth += 1;
            } else if self.skip("*/") {
                depth -= 1;
            } else {
                let next = self.rest.chars().next().ok_or("this comment is not closed")?;
                self.rest = &self.rest[next.len_utf8()..];
            }
            if depth == 0 {
                return Ok(());
            }
        }
    }

    /// What stands between two quotes. A doubled quote stands for one.
    fn quoted(&mut self, quote: &str) -> Result<String, String> {
        let mut pieces = Vec::new();
        while self.skip(quote) {
            let (piece, rest) = self.rest.split_once(quote).ok_or("this quote is not closed")?;
            pieces.push(piece);
            self.rest = rest;
        }
        Ok(pieces.join(quote))
    }

    fn variable(&mut self) -> Result<(), String> {
        self.skip("$");
        if !self.rest.starts_with(starts_word) {
            return Err("expected the name of a Rust variable, as in `$limit`".into());
        }
        let mut path = vec![rust_name(self.take(is_in_word), false)?];
        while self.skip(".") {
            let field = self.take(is_in_word);
            path.push(Punct::new('.', Spacing::Alone).into());
            path.push(match field.parse() {
                Ok(index) => Literal::usize_unsuffixed(index).into(),
                Err(_) => rust_name(field, false)?,
            });
        }
        self.push(Token::Variable(path));
        Ok(())
    }

    fn number(&mut self) -> Result<(), String> {
        let digits = |lexer: &mut Self| match lexer.take(|c| c.is_ascii_digit()) {
            "" => "0",
            digits => digits,
        };
        let mut number = digits(self).to_owned();
        if !self.follows_dot() && self.skip(".") {
            number = format!("{number}.{}", digits(self));
        }
        let exponent = ["e+", "e-", "e", "E+", "E-", "E"].into_iter().find(|mark| {
            self.rest
                .strip_prefix(mark)
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
        });
        if let Some(mark) = exponent.filter(|mark| self.skip(mark)) {
            number = format!("{number}{mark}{}", digits(self));
        }
        let literal = number.parse::<Literal>().ok().filter(|_| !self.rest.starts_with(is_in_word));
        self.tree(literal.ok_or("this is not a number")?);
        Ok(())
    }

    /// A keyword, in upper case, or a name, in lower case.
    fn word(&mut self) -> Result<(), String> {
        let word = self.take(is_in_word).to_lowercase();
        let starts_rows = word == "values" && self.rest.trim_start().starts_with('(');
        if (is_keyword(&word) || starts_rows) && !self.follows_dot() && !is_word(self.last(), "as")
        {
            self.tree(Ident::new(&word.to_uppercase(), Span::call_site()));
        } else {
            self.tree(name(&word)?);
        }
        Ok(())
    }

    fn symbol(&mut self, first: char) -> Result<(), String> {
        if let Some(pair) = PAIRS.into_iter().find(|pair| self.skip(pair)) {
            for (symbol, spacing) in pair.chars().zip([Spacing::Joint, Spacing::Alone]) {
                self.tree(Punct::new(symbol, spacing));
            }
            return Ok(());
        }
        match first {
            '(' if self.open.len() == MAX_DEPTH => {
                return Err(format!("this query nests more than {MAX_DEPTH} levels deep"));
            }
            '(' => {
                self.open.push(self.start);
                self.push(Token::Open);
            }
            ')' => {
                self.open.pop().ok_or("this parenthesis closes nothing")?;
                self.push(Token::Close);
            }
            '+' | '-' | '*' | '/' | '%' | '<' | '>' | '=' | ',' | '.' | ';' => {
                self.tree(Punct::new(first, Spacing::Alone));
            }
            ':' if self.skip("::") => {
                self.tree(Punct::new('@', Spacing::Alone));
                return Ok(());
            }
            '?' | ':' | '@' | '{' => return Err("a Rust value is written `$name` here".into()),
            '`' | '[' => return Err("a name is quoted with `\"` here".into()),
            _ => return Err(format!("`{first}` has no meaning in `query!`")),
        }
        self.rest = &self.rest[1..];
        Ok(())
    }
}
