//! The values within a group, PostgREST's lists and PostgreSQL's arrays.

use super::error::Result;
use super::reader::Reader;

/// What PostgreSQL drops around an array's elements.
const ARRAY_SPACE: [char; 6] = [' ', '\t', '\n', '\r', '\x0b', '\x0c'];

fn ends_item(rest: &str) -> bool {
    rest.starts_with([',', ')'])
}

impl Reader<'_> {
    /// Text in quotes, if they are around the whole of a value.
    pub fn quoted_item(&mut self) -> Option<String> {
        self.attempt(|ahead| ahead.quoted().filter(|_| ends_item(ahead.rest)))
    }

    /// A value that ends at a comma or a parenthesis.
    fn item(&mut self) -> String {
        self.quoted_item().unwrap_or_else(|| self.until(ends_item).to_owned())
    }

    /// A value within a group, where braces also keep commas from ending it.
    pub fn operand(&mut self) -> String {
        let braced = |ahead: &mut Self| {
            ahead.rest = ahead.rest.strip_prefix('{')?;
            let inside = ahead.until(|rest| rest.starts_with(['{', '}']));
            ahead.rest = ahead.rest.strip_prefix('}')?;
            ends_item(ahead.rest).then(|| format!("{{{inside}}}"))
        };
        self.attempt(braced).unwrap_or_else(|| self.item())
    }

    /// `(a,b)`. Spaces count, but for those after the opening parenthesis.
    pub fn list(&mut self) -> Result<Vec<String>> {
        self.expect("(", "a list such as `(a,b)`")?;
        self.rest = self.rest.trim_start_matches([' ', '\t']);
        let mut values = Vec::new();
        while !self.eat(")") {
            if !values.is_empty() {
                self.expect(",", "`,` or `)`")?;
            }
            self.options.check_list(values.len() + 1)?;
            values.push(self.item());
        }
        Ok(values)
    }

    /// `{a, "b c", NULL}`, with `None` for a null.
    pub fn array(&mut self) -> Result<Vec<Option<String>>> {
        self.expect("{", "a list such as `{a,b}`")?;
        let mut values = Vec::new();
        while !self.eat("}") {
            if !values.is_empty() {
                self.expect(",", "`,` or `}`")?;
            }
            self.options.check_list(values.len() + 1)?;
            values.push(self.element()?);
        }
        Ok(values)
    }

    fn element(&mut self) -> Result<Option<String>> {
        self.rest = self.rest.trim_start_matches(ARRAY_SPACE);
        if let Some(text) = self.attempt(Self::quoted) {
            return Ok(Some(text));
        }
        let (mut text, mut escaped_up_to) = (String::new(), 0);
        loop {
            text += self.until(|rest| rest.starts_with([',', '{', '}', '"', '\\']));
            let mut chars = self.rest.chars();
            let (Some('\\'), Some(escaped)) = (chars.next(), chars.next()) else { break };
            text.push(escaped);
            (self.rest, escaped_up_to) = (chars.as_str(), text.len());
        }
        text.truncate(text.trim_end_matches(ARRAY_SPACE).len().max(escaped_up_to));
        if text.is_empty() {
            return self.fail("a value, in double quotes if it is empty or holds `{` or `\"`");
        }
        Ok(Some(text).filter(|text| escaped_up_to > 0 || !text.eq_ignore_ascii_case("null")))
    }
}
