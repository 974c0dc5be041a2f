//! Reads the output of `{:#?}` back into a tree.
//!
//! The standard formatters indent all that a value prints, so the lines alone show the structure,
//! whatever commas and brackets a hand-written `Debug` puts in them.

use std::fmt;

const INDENT: &str = "    ";

/// A printed value.
pub enum DebugNode {
    /// Text that has no parts, or whose parts are not laid out in the standard way.
    Leaf(String),
    /// `Name { .. }`, `Name(..)`, `(..)`, `[..]` or `{..}`.
    Branch {
        /// The first line, up to and including its bracket.
        opening: String,
        /// Each part, with its name if it is a struct's field.
        parts: Vec<(Option<String>, DebugNode)>,
    },
}

fn closing(opening: &str) -> Option<&'static str> {
    [('(', ")"), ('[', "]"), ('{', "}")]
        .into_iter()
        .find_map(|(open, close)| opening.ends_with(open).then_some(close))
}

impl DebugNode {
    pub fn parse(text: &str) -> Self {
        Self::of_lines(&text.split('\n').collect::<Vec<_>>())
    }

    fn of_lines(lines: &[&str]) -> Self {
        Self::branch(lines).unwrap_or_else(|| {
            Self::Leaf(lines.iter().map(|line| line.trim_start()).collect::<Vec<_>>().join(" "))
        })
    }

    fn branch(lines: &[&str]) -> Option<Self> {
        let [opening, inner @ .., last] = lines else { return None };
        closing(opening).filter(|closing| closing == last)?;
        let (mut parts, mut part) = (Vec::new(), Vec::new());
        for line in inner {
            let line = line.strip_prefix(INDENT)?;
            let end = line.strip_suffix(',').filter(|_| !line.starts_with(INDENT));
            part.push(end.unwrap_or(line));
            if end.is_some() {
                let mut name = None;
                if opening.ends_with(" {") {
                    let (field, value) = part[0].split_once(": ")?;
                    (name, part[0]) = (Some(field.to_owned()), value);
                }
                parts.push((name, Self::of_lines(&part)));
                part.clear();
            }
        }
        // `finish_non_exhaustive` ends with two dots.
        matches!(part[..], [] | [".."])
            .then(|| Self::Branch { opening: (*opening).to_owned(), parts })
    }

    /// The value inside any `Some`, or `None` for `None`.
    pub fn present(&self) -> Option<&Self> {
        match self {
            Self::Leaf(text) if text == "None" => None,
            Self::Branch { opening, parts } if opening == "Some(" && parts.len() == 1 => {
                parts[0].1.present()
            }
            _ => Some(self),
        }
    }
}

/// The value on one line, as `{:?}` prints it.
impl fmt::Display for DebugNode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (opening, parts) = match self {
            Self::Leaf(text) => return f.write_str(text),
            Self::Branch { opening, parts } => (opening, parts),
        };
        let padding = if opening.ends_with(" {") { " " } else { "" };
        write!(f, "{opening}{padding}")?;
        for (at, (name, value)) in parts.iter().enumerate() {
            f.write_str(if at > 0 { ", " } else { "" })?;
            match name {
                Some(name) => write!(f, "{name}: {value}")?,
                None => write!(f, "{value}")?,
            }
        }
        write!(f, "{padding}{}", closing(opening).unwrap_or_default())
    }
}
