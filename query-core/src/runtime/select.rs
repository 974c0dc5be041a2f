//! PostgREST's grammar for the value of `select`.

use super::error::Result;
use super::reader::Reader;

/// PostgreSQL's longest identifier. Every row repeats an alias.
const LONGEST_ALIAS: usize = 63;

pub enum SelectItem {
    /// `*`
    Star,
    /// `alias:name`, and for an embedded resource `alias:name!inner(items)`.
    Field { name: String, alias: Option<String>, inner: bool, items: Option<Vec<SelectItem>> },
}

impl Reader<'_> {
    /// Items with commas between them, within `depth` embedded resources.
    pub fn select(&mut self, depth: usize) -> Result<Vec<SelectItem>> {
        self.options.check_depth(depth)?;
        let mut items = vec![self.select_item(depth)?];
        while self.eat(",") {
            items.push(self.select_item(depth)?);
        }
        if !matches!(self.rest.trim_start().chars().next(), None | Some(')')) {
            return self.fail("`,`, since casts, aggregates, paths and hints cannot be selected");
        }
        Ok(items)
    }

    fn select_item(&mut self, depth: usize) -> Result<SelectItem> {
        self.count_column()?;
        if self.eat("*") {
            return Ok(SelectItem::Star);
        }
        let (start, mut name, mut alias) = (*self, self.identifier()?, None);
        if !self.rest.starts_with("::") && self.eat(":") {
            if name.len() > LONGEST_ALIAS {
                return start.fail(&format!("an alias of at most {LONGEST_ALIAS} bytes"));
            }
            alias = Some(std::mem::replace(&mut name, self.identifier()?));
        }
        let inner = self.eat("!inner(");
        let mut items = None;
        if inner || self.eat("!left(") || self.eat("(") {
            let empty = self.rest.trim_start().starts_with(')');
            items = Some(if empty { Vec::new() } else { self.select(depth + 1)? });
            self.expect(")", "`,` or `)`")?;
        }
        Ok(SelectItem::Field { name, alias, inner, items })
    }

    fn identifier(&mut self) -> Result<String> {
        let start = *self;
        let ends =
            |rest: &str| rest.starts_with([',', '(', ')', ':', '!', '.']) || rest.starts_with("->");
        let name = self.quoted().unwrap_or_else(|| self.until(ends).trim().to_owned());
        if name.is_empty() { start.fail("`*` or the name of a field") } else { Ok(name) }
    }
}
