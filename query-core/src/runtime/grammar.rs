//! PostgREST's grammar for the name and the value of one decoded parameter.

use super::error::{ErrorKind, Result, SpecError};
use super::reader::Reader;
use super::syntax::{
    LogicTree, Operator, Question, State, Term, among, is_direction, starts_question,
};

const OPERATORS: &str = "an operator (eq, neq, gt, gte, lt, lte, like, ilike, in, is, isdistinct)";

/// What a parameter's name stands for, if not for the order or the page.
pub enum Subject {
    Field(String),
    /// `or`, `and`, `not.or` or `not.and`.
    Group {
        any: bool,
        not: bool,
    },
}

/// Refuses a name that is no field's, before anything is built on it.
type CheckName<'c> = &'c dyn Fn(&str) -> Result<()>;

impl Reader<'_> {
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

    /// A parameter's name: the embedded resources, each with its dot, and what follows them.
    pub fn subject(&mut self) -> Result<(String, Subject)> {
        let group = |ahead: &mut Self| ahead.connective().filter(|_| ahead.rest.is_empty());
        let mut embedding = String::new();
        loop {
            if let Some((any, not)) = self.attempt(group) {
                return Ok((embedding, Subject::Group { any, not }));
            }
            let field = self.field(|_| true)?;
            if !self.eat(".") {
                return Ok((embedding, Subject::Field(field)));
            }
            embedding.extend([&field, "."]);
        }
    }

    /// `(condition,condition)`, at `depth` levels of nesting.
    pub fn parts(&mut self, check_name: CheckName<'_>, depth: usize) -> Result<Vec<LogicTree>> {
        self.options.check_depth(depth)?;
        self.expect("(", "conditions in parentheses, such as `(a.eq.1,b.gt.2)`")?;
        let mut parts = vec![self.part(check_name, depth)?];
        while self.eat(",") {
            parts.push(self.part(check_name, depth)?);
        }
        self.expect(")", "`,` or `)`")?;
        Ok(parts)
    }

    fn part(&mut self, check_name: CheckName<'_>, depth: usize) -> Result<LogicTree> {
        let group = |ahead: &mut Self| ahead.connective().filter(|_| ahead.rest.starts_with('('));
        if let Some((any, not)) = self.attempt(group) {
            return Ok(LogicTree::Group { any, not, parts: self.parts(check_name, depth + 1)? });
        }
        let start = *self;
        let field = self.field(starts_question)?;
        if !self.eat(".") {
            return start.fail(&format!("a field, {OPERATORS} and a value, as in `a.eq.1`"));
        }
        check_name(&field)?;
        self.condition(&field, Self::operand)
    }

    /// The value of a field's own parameter. What follows the operator is taken as it stands.
    pub fn filter(&mut self, field: &str) -> Result<LogicTree> {
        self.condition(field, |reader| std::mem::take(&mut reader.rest).to_owned())
    }

    /// `operator.value`, perhaps after `not.`.
    fn condition(&mut self, field: &str, value: fn(&mut Self) -> String) -> Result<LogicTree> {
        self.count(1)?;
        let not = self.eat("not.");
        let test = |not, question| LogicTree::test(field, not, question);
        if self.eat("in.") {
            return Ok(test(not, Question::In(self.list()?)));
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
            return Ok(LogicTree::Group { any: true, not, parts });
        }
        let start = *self;
        let operator = Operator::named(self.word());
        let any = self.eat("(any)");
        let quantified = any || self.eat("(all)");
        let Some(operator) = operator.filter(|_| self.eat(".")) else {
            return start.fail(&format!("{OPERATORS} and a value, as in `eq.1`"));
        };
        if !quantified {
            return Ok(test(not, Question::Value(operator, value(self))));
        }
        let mut questions = self.quantified(operator, any)?;
        Ok(match questions[..] {
            // Whatever the field holds, `any` of nothing is false and `all` of nothing is true.
            [] => test(not == any, Question::In(Vec::new())),
            [Question::In(_) | Question::Unknown] => test(not, questions.remove(0)),
            _ => {
                let parts = questions.into_iter().map(|question| test(false, question));
                LogicTree::Group { any, not, parts: parts.collect() }
            }
        })
    }

    /// The array after `(any)` or `(all)`, as the comparisons that it stands for.
    fn quantified(&mut self, operator: Operator, any: bool) -> Result<Vec<Question>> {
        let elements = match self.quoted_item() {
            Some(array) => Reader::whole(&array, self.options, Reader::array)?,
            None => self.array()?,
        };
        let null = elements.contains(&None).then_some(Question::Unknown);
        let values: Vec<_> = elements.into_iter().flatten().collect();
        if any && operator == Operator::Eq && !values.is_empty() {
            return Ok([Question::In(values)].into_iter().chain(null).collect());
        }
        self.count(values.len().saturating_sub(1))?;
        Ok(values.into_iter().map(|value| Question::Value(operator, value)).chain(null).collect())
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
        self.count(1)?;
        let mut field = self.field(is_direction)?;
        if self.eat("(") {
            field = format!("{field}.{}", self.field(|_| false)?);
            self.expect(")", "`)`")?;
        }
        let descending = !self.eat(".asc") && self.eat(".desc");
        let nulls_first = !self.eat(".nullslast")
            && (self.eat(".nullsfirst") || descending && self.options.postgresql);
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
