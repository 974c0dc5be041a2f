//! A cursor over the text of one decoded parameter.

use super::error::{ErrorKind, Result, SpecError};
use super::options::Options;

/// The text that is still to be read.
#[derive(Clone, Copy)]
pub struct Reader<'t> {
    pub rest: &'t str,
    pub options: &'t Options,
    counted: usize,
}

impl<'t> Reader<'t> {
    /// Reads all of `text` with `rule`.
    pub fn whole<T>(
        text: &'t str,
        options: &'t Options,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut reader = Self { rest: text, options, counted: 0 };
        let read = rule(&mut reader)?;
        if reader.rest.trim().is_empty() { Ok(read) } else { reader.fail("nothing more") }
    }

    pub fn fail<T>(&self, expected: &str) -> Result<T> {
        Err(SpecError::expected(ErrorKind::Syntax, expected, self.rest))
    }

    /// Takes `token` if it comes next, in any letter case and after any spaces.
    pub fn eat(&mut self, token: &str) -> bool {
        let split = self.rest.trim_start().split_at_checked(token.len());
        let found = split.filter(|(start, _)| start.eq_ignore_ascii_case(token));
        found.map(|(_, rest)| self.rest = rest).is_some()
    }

    pub fn expect(&mut self, token: &str, expected: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { self.fail(expected) }
    }

    /// Runs `rule`, and takes back what it read if it gives `None`.
    pub fn attempt<T>(&mut self, rule: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        rule(&mut ahead).inspect(|_| *self = ahead)
    }

    pub fn until(&mut self, end: impl Fn(&str) -> bool) -> &'t str {
        let mut places = self.rest.char_indices().map(|(at, _)| at);
        let at = places.find(|&at| end(&self.rest[at..])).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(at);
        self.rest = rest;
        taken
    }

    pub fn word(&mut self) -> &'t str {
        self.until(|rest| rest.starts_with(['.', ',', '(', ')']) || rest.starts_with("->")).trim()
    }

    /// Text in double quotes, within which a backslash makes the next character literal.
    pub fn quoted(&mut self) -> Option<String> {
        let mut chars = self.rest.trim_start().strip_prefix('"')?.chars();
        let mut text = String::new();
        loop {
            match chars.next()? {
                '"' => break,
                '\\' => text.push(chars.next()?),
                c => text.push(c),
            }
        }
        self.rest = chars.as_str().trim_start();
        Some(text)
    }

    pub fn name(&mut self) -> Result<String> {
        let before = *self;
        let name = self.quoted().unwrap_or_else(|| self.word().to_owned());
        if name.is_empty() { before.fail("the name of a field") } else { Ok(name) }
    }

    /// Counts an item of `select`.
    pub fn count_column(&mut self) -> Result<()> {
        self.counted += 1;
        self.options.check_columns(self.counted)
    }

    /// Counts tests or sort keys before they are built.
    pub fn count(&mut self, more: usize) -> Result<()> {
        self.counted += more;
        self.options.check_conditions(self.counted)
    }
}
