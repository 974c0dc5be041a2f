//! PostgREST's grammar for the name and the value of one decoded parameter.

use super::Options;
use super::error::{ErrorKind, Result, SpecError};
use super::syntax::{
    Condition, Operator, Question, State, Term, among, is_direction, starts_question,
};

const OPERATORS: &str = "an operator (eq, neq, gt, gte, lt, lte, like, ilike, in, is, isdistinct)";

/// What a parameter's name stands for, if not for the order or the page.
pub enum Subject {
    Field(String),
    /// `or`, `not.and` or `maker.or`, whose fields are named from `parent` on.
    Group {
        parent: String,
        any: bool,
        not: bool,
    },
}

/// The text that is still to be read.
#[derive(Clone, Copy)]
pub struct Reader<'t> {
    rest: &'t str,
    options: &'t Options,
}

impl<'t> Reader<'t> {
    /// Reads all of `text` with `rule`.
    pub fn whole<T>(
        text: &'t str,
        options: &'t Options,
        rule: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let mut reader = Self { rest: text, options };
        let read = rule(&mut reader)?;
        if reader.rest.trim().is_empty() { Ok(read) } else { reader.fail("nothing more") }
    }

    fn fail<T>(&self, expected: &str) -> Result<T> {
        Err(SpecError::expected(ErrorKind::Syntax, expected, self.rest))
    }

    /// Takes `token` if it comes next, in any letter case and after any spaces.
    fn eat(&mut self, token: &str) -> bool {
        let split = self.rest.trim_start().split_at_checked(token.len());
        let found = split.filter(|(start, _)| start.eq_ignore_ascii_case(token));
        found.map(|(_, rest)| self.rest = rest).is_some()
    }

    fn expect(&mut self, token: &str, expected: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { self.fail(expected) }
    }

    /// Runs `rule`, and takes back what it read if it gives `None`.
    fn attempt<T>(&mut self, rule: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        rule(&mut ahead).inspect(|_| *self = ahead)
    }

    fn until(&mut self, end: impl Fn(&str) -> bool) -> &'t str {
        let mut places = self.rest.char_indices().map(|(at, _)| at);
        let at = places.find(|&at| end(&self.rest[at..])).unwrap_or(self.rest.len());
        let (taken, rest) = self.rest.split_at(at);
        self.rest = rest;
        taken
    }

    fn word(&mut self) -> &'t str {
        self.until(|rest| rest.starts_with(['.', ',', '(', ')']) || rest.starts_with("->")).trim()
    }

    /// Text in double quotes, within which a backslash makes the next character literal.
    fn quoted(&mut self) -> Option<String> {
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

    /// A value that ends at a comma or at `close`. Quotes count only around the whole of it.
    fn item(&mut self, close: char) -> String {
        let ends = |rest: &str| rest.starts_with([',', close]);
        self.attempt(|ahead| ahead.quoted().filter(|_| ends(ahead.rest)))
            .unwrap_or_else(|| self.until(ends).to_owned())
    }

    fn list(&mut self, open: &str, close: char) -> Result<Vec<String>> {
        if !self.eat(open) {
            return self.fail(&format!("a list such as `{open}a,b{close}`"));
        }
        let (mut values, closing) = (Vec::new(), close.to_string());
        while !self.eat(&closing) {
            if let Some(rest) = self.rest.strip_prefix(',').filter(|_| !values.is_empty()) {
                self.rest = rest;
            } else if !values.is_empty() {
                return self.fail(&format!("`,` or `{close}`"));
            }
            values.push(self.item(close));
            self.options.check_list(values.len())?;
        }
        Ok(values)
    }

    fn name(&mut self) -> Result<String> {
        let before = *self;
        let name = self.quoted().unwrap_or_else(|| self.word().to_owned());
        if name.is_empty() { before.fail("the name of a field") } else { Ok(name) }
    }

    /// Names joined by `.`, `->` or `->>`, up to a dot and a word that `ends` them.
    fn field(&mut self, ends: impl Fn(&str) -> bool) -> Result<String> {
        let mut field = self.name()?;
        let dot = |ahead: &mut Self| (ahead.eat(".") && !ends({ *ahead }.word())).then_some(());
        while self.eat("->>") || self.eat("->") || self.attempt(dot).is_some() {
            field.push('.');
            field += &self.name()?;
        }
        Ok(field)
    }

    /// `and`, `or`, `not.and` or `not.or`, as whether any part will do and whether it is negated.
    fn connective(&mut self) -> Option<(bool, bool)> {
        let not = self.eat("not.");
        let word = self.word();
        among(word, &["and", "or"]).then(|| (word.eq_ignore_ascii_case("or"), not))
    }

    /// A parameter's name.
    pub fn subject(&mut self) -> Result<Subject> {
        let group = |ahead: &mut Self| ahead.connective().filter(|_| ahead.rest.is_empty());
        let mut parent = String::new();
        loop {
            if let Some((any, not)) = self.attempt(group) {
                return Ok(Subject::Group { parent, any, not });
            }
            parent += &self.field(|_| true)?;
            if !self.eat(".") {
                return Ok(Subject::Field(parent));
            }
            parent.push('.');
        }
    }

    /// `(condition,condition)`, at `depth` levels of nesting.
    pub fn parts(&mut self, parent: &str, depth: usize) -> Result<Vec<Condition>> {
        self.options.check_depth(depth)?;
        self.expect("(", "conditions in parentheses, such as `(a.eq.1,b.gt.2)`")?;
        let mut parts = vec![self.part(parent, depth)?];
        while self.eat(",") {
            parts.push(self.part(parent, depth)?);
            self.options.check_conditions(parts.len())?;
        }
        self.expect(")", "`,` or `)`")?;
        Ok(parts)
    }

    fn part(&mut self, parent: &str, depth: usize) -> Result<Condition> {
        let group = |ahead: &mut Self| ahead.connective().filter(|_| ahead.rest.starts_with('('));
        if let Some((any, not)) = self.attempt(group) {
            return Ok(Condition::Group { any, not, parts: self.parts(parent, depth + 1)? });
        }
        let start = *self;
        let field = self.field(starts_question)?;
        if !self.eat(".") {
            return start.fail(&format!("a field, {OPERATORS} and a value, as in `a.eq.1`"));
        }
        self.condition(format!("{parent}{field}"), |reader| reader.item(')'))
    }

    /// The value of a field's own parameter. What follows the operator is taken as it stands.
    pub fn filter(&mut self, field: String) -> Result<Condition> {
        self.condition(field, |reader| std::mem::take(&mut reader.rest).to_owned())
    }

    /// `operator.value`, perhaps after `not.`.
    fn condition(&mut self, field: String, value: fn(&mut Self) -> String) -> Result<Condition> {
        let not = self.eat("not.");
        let test = |not, question| Condition::Test { field: field.clone(), not, question };
        if self.eat("in.") {
            return Ok(test(not, Question::In(self.list("(", ')')?)));
        }
        if self.eat("is.") {
            return Ok(test(not, Question::Is(state(&value(self))?)));
        }
        if self.eat("isdistinct.") {
            let (value, null) = (value(self), Question::Is(State::Null));
            if value.eq_ignore_ascii_case("null") {
                return Ok(test(!not, null));
            }
            let parts = vec![test(false, Question::Value(Operator::Neq, value)), test(false, null)];
            return Ok(Condition::Group { any: true, not, parts });
        }
        let start = *self;
        let operator = Operator::named(self.word());
        let any = self.eat("(any)");
        let listed = any || self.eat("(all)");
        let Some(operator) = operator.filter(|_| self.eat(".")) else {
            return start.fail(&format!("{OPERATORS} and a value, as in `eq.1`"));
        };
        if !listed {
            return Ok(test(not, Question::Value(operator, value(self))));
        }
        let values = self.list("{", '}')?;
        if any && operator == Operator::Eq {
            return Ok(test(not, Question::In(values)));
        }
        let parts = values.into_iter().map(|value| test(false, Question::Value(operator, value)));
        Ok(Condition::Group { any, not, parts: parts.collect() })
    }

    /// The value of `order`.
    pub fn order(&mut self) -> Result<Vec<Term>> {
        let mut terms = vec![self.term()?];
        while self.eat(",") {
            terms.push(self.term()?);
        }
        if self.rest.trim().is_empty() {
            return Ok(terms);
        }
        self.fail("`.asc` or `.desc`, then `.nullsfirst` or `.nullslast`, then `,`")
    }

    fn term(&mut self) -> Result<Term> {
        let mut field = self.field(is_direction)?;
        if self.eat("(") {
            field = format!("{field}.{}", self.field(|_| false)?);
            self.expect(")", "`)`")?;
        }
        let descending = !self.eat(".asc") && self.eat(".desc");
        let nulls_first = !self.eat(".nullslast") && self.eat(".nullsfirst");
        Ok(Term { field, descending, nulls_first })
    }
}

/// What follows `is`.
pub fn state(word: &str) -> Result<State> {
    let unknown = word.trim().eq_ignore_ascii_case("unknown").then_some(State::Null);
    State::named(word.trim()).or(unknown).ok_or_else(|| {
        SpecError::expected(ErrorKind::Syntax, "null, not_null, true or false after `is`", word)
    })
}
