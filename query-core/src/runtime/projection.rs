//! The columns that `select` makes of a row.

use std::sync::Arc;

use super::error::{ErrorKind, Result, SpecError};
use super::fields::{self, BoxedOutput, FieldEntry, FieldKind, RuntimeFields};
use super::json::Json;
use super::scope::Scope;
use super::select::SelectItem;

enum Output<T> {
    Value(fn(&T) -> Json),
    Resource(BoxedOutput<T>),
}

pub struct Projection<T>(Vec<(Arc<str>, Output<T>)>);

impl<T: RuntimeFields> Projection<T> {
    /// `scope` is the level of `T`, and has the filters that choose among its embedded rows.
    pub fn new(items: &[SelectItem], scope: &Scope<'_>) -> Result<Self> {
        let mut projection = Self(Vec::new());
        for item in items {
            let SelectItem::Field { name, alias, items, .. } = item else {
                for entry in T::entries() {
                    if matches!(entry.kind, FieldKind::Value(_)) {
                        projection.add(entry.route.name(), entry, None, scope)?;
                    }
                }
                continue;
            };
            let entry = fields::entry::<T>(name);
            let entry = entry.ok_or_else(|| fields::unknown::<T>(&scope.embedding, name))?;
            projection.add(alias.as_ref().unwrap_or(name), entry, items.as_deref(), scope)?;
        }
        Ok(projection)
    }

    fn add(
        &mut self,
        key: &str,
        entry: FieldEntry<T>,
        items: Option<&[SelectItem]>,
        scope: &Scope<'_>,
    ) -> Result<()> {
        let refused = |kind, problem| {
            SpecError::new(kind, format!("`{}{}` {problem}", scope.embedding, entry.route.name()))
        };
        let output = match (entry.kind, items) {
            (FieldKind::Value(value), None) => Output::Value(value.to_json.ok_or_else(|| {
                refused(ErrorKind::Unsupported, "cannot be selected: its type has no `Display`")
            })?),
            (FieldKind::Value(_), Some(_)) => {
                return Err(refused(ErrorKind::Syntax, "has no fields of its own"));
            }
            // `lines()` is there for its filters alone.
            (FieldKind::Nested(_), Some([])) => return Ok(()),
            (FieldKind::Nested(nested), items) => {
                let items = items.unwrap_or(&[SelectItem::Star]);
                Output::Resource((nested.select)(items, &scope.enter(&entry.route))?)
            }
        };
        // Of two members with one key, a JSON parser would keep the last.
        match self.0.iter_mut().find(|(known, _)| **known == *key) {
            Some((_, earlier)) => *earlier = output,
            None => self.0.push((key.into(), output)),
        }
        Ok(())
    }
}

impl<T> Projection<T> {
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|(key, _)| &**key)
    }

    pub fn values(&self, row: &T) -> impl Iterator<Item = Json> {
        self.0.iter().map(|(_, output)| match output {
            Output::Value(to_json) => to_json(row),
            Output::Resource(resource) => resource.to_json(row),
        })
    }

    pub fn object(&self, row: &T) -> Json {
        Json::Object(self.0.iter().map(|(key, _)| Arc::clone(key)).zip(self.values(row)).collect())
    }
}
