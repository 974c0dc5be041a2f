//! `OVER`, the window that follows it, and the `WINDOW` clause.

use proc_macro2::{Delimiter, Group, Ident, Span, TokenTree};

use super::call::Signature;
use super::{Parser, is_punct, is_word};
use crate::ast::{Expr, Frame, FrameBound, Kind, Over, SortPart};
use crate::calendar;
use crate::effects::Number;
use crate::error::{Result, fail};
use crate::text::unquoted;

const FUNCTIONS: [Signature; 5] = [
    ("row_number", 0..=0),
    ("rank", 0..=0),
    ("dense_rank", 0..=0),
    ("lag", 1..=3),
    ("lead", 1..=3),
];
/// In lower case and without `OVER`, these names are left to Rust functions.
const UNRESERVED: [Signature; 5] = [
    ("percent_rank", 0..=0),
    ("cume_dist", 0..=0),
    ("ntile", 1..=1),
    ("first_value", 1..=1),
    ("last_value", 1..=1),
];

/// `name AS (definition)`. The definition is parsed wherever the name is used.
pub(super) struct NamedWindow {
    name: Ident,
    definition: Group,
}

#[derive(Default)]
struct Window {
    partition: Vec<Expr>,
    order: Vec<SortPart>,
    frame: Option<Frame>,
    offsets: Vec<Expr>,
}

pub(super) fn window_functions() -> impl Iterator<Item = Signature> {
    FUNCTIONS.into_iter().chain(UNRESERVED)
}

pub(super) fn not_a_window<T>(span: Span, written: &str) -> Result<T> {
    let names = window_functions().map(|(name, _)| name.to_uppercase());
    let known = Vec::from_iter(names).join(", ");
    fail(
        span,
        format!("`{written}` is not a window function: there are {known} and the aggregates"),
    )
}

impl Parser {
    /// The function whose call comes next, if it is one that needs a window.
    pub(super) fn window_function(&self) -> Option<Signature> {
        let is_sql = is_word(self.at.peek(2), "over")
            || !self.at.peek(0)?.to_string().contains(char::is_lowercase);
        let mut functions = FUNCTIONS.into_iter().chain(UNRESERVED.into_iter().filter(|_| is_sql));
        functions.find(|(name, _)| self.at.sees(name))
    }

    /// Parses `OVER ..` if it comes next, and adds the window's keys and offsets to `args`.
    pub(super) fn over(
        &mut self,
        (written, span): (&str, Span),
        required: bool,
        args: &mut Vec<Expr>,
    ) -> Result<Option<Over>> {
        let has_over = self.at.word("over");
        let window = if has_over && let Some(group) = self.at.parens() {
            self.inside(&group, Self::window)?
        } else if has_over
            && !self.at.sees_keyword()
            && let Some(name) = self.at.ident()
        {
            self.named_window(&name)?
        } else if has_over || required {
            let example = "`OVER (PARTITION BY .. ORDER BY ..)`";
            return fail(span, format!("{written} needs a window: {example}"));
        } else {
            return Ok(None);
        };
        let Window { partition, order, frame, offsets } = window;
        let over = Over {
            partition_keys: partition.len(),
            order: order.iter().map(|part| part.direction).collect(),
            frame: frame.unwrap_or(Frame::DEFAULT),
        };
        args.extend(partition.into_iter().chain(order.into_iter().map(|part| part.expr)));
        args.extend(offsets);
        Ok(Some(over))
    }

    /// Looks ahead for this `SELECT`'s `WINDOW` clause, whose names are used before it.
    pub(super) fn find_windows(&mut self) {
        let at = &self.at;
        let is_keyword = |ahead: usize, word| {
            let is_member =
                ahead > 0 && ['.', ':'].iter().any(|&c| is_punct(at.peek(ahead - 1), c));
            is_word(at.peek(ahead), word) && !is_member
        };
        let named = |ahead: usize| match at.peek(ahead) {
            Some(TokenTree::Ident(name)) if is_word(at.peek(ahead + 1), "as") => {
                let definition = at.group_at(ahead + 2, Delimiter::Parenthesis)?;
                Some(NamedWindow { name: name.clone(), definition })
            }
            _ => None,
        };
        let clause = (0..)
            .take_while(|&ahead| at.peek(ahead).is_some() && !is_keyword(ahead, "select"))
            .find(|&ahead| is_keyword(ahead, "window") && named(ahead + 1).is_some());
        // Each definition is three tokens, after `WINDOW` or a comma.
        let openers = clause.into_iter().flat_map(|clause| (clause..).step_by(4));
        self.windows = openers
            .take_while(|&ahead| Some(ahead) == clause || is_punct(at.peek(ahead), ','))
            .map_while(|ahead| named(ahead + 1))
            .collect();
    }

    /// Steps over the `WINDOW` clause, and checks the definitions that nothing may have used.
    pub(super) fn window_clause(&mut self) -> Result<()> {
        if !self.at.word("window") {
            return Ok(());
        }
        let (queries, tables) = (self.program.queries.len(), self.program.tables.len());
        let mut names = Vec::new();
        self.separated(|parser| {
            let Some(name) = parser.at.ident() else {
                return parser.at.expected("a name for the window");
            };
            parser.at.expect("as")?;
            if parser.at.parens().is_none() {
                return parser.at.expected("a window in parentheses");
            }
            if names.contains(&name) {
                return fail(name.span(), format!("there are two windows named `{name}`"));
            }
            parser.named_window(&name).map(|_| names.push(name))
        })?;
        self.program.queries.truncate(queries);
        self.program.tables.truncate(tables);
        Ok(())
    }

    fn named_window(&mut self, name: &Ident) -> Result<Window> {
        let Some(at) = self.windows.iter().position(|window| window.name == *name) else {
            let fix = format!("write `WINDOW {name} AS (..)` after WHERE, GROUP BY and HAVING");
            return fail(name.span(), format!("there is no window `{name}` here: {fix}"));
        };
        // A definition sees only those before it, so none can lead back to itself.
        let hidden = self.windows.split_off(at);
        let window = self.nested(|parser| {
            parser.deepen()?;
            parser.inside(&hidden[0].definition, Self::window)
        });
        self.windows.extend(hidden);
        window
    }

    /// What stands in a window's parentheses.
    fn window(&mut self) -> Result<Window> {
        let starts = ["partition", "order", "rows", "range", "groups"];
        let mut window = Window::default();
        if !starts.iter().any(|word| self.at.sees(word))
            && let Some(base) = self.at.ident()
        {
            window = self.named_window(&base)?;
            let is_settled = self.at.sees("partition by")
                || (self.at.sees("order by") && !window.order.is_empty())
                || (!self.at.is_empty() && window.frame.is_some());
            if is_settled {
                let rule = "only an ORDER BY that it lacks and a frame can be added to a window, \
                            and nothing after its frame";
                return fail(self.at.span(), format!("this would change `{base}`: {rule}"));
            }
        } else if self.at.word("partition by") {
            window.partition = self.separated(Self::expr)?;
        }
        window.order.extend(self.order_by()?);
        if !self.at.is_empty() {
            window.frame = Some(self.frame(window.order.len(), &mut window.offsets)?);
        }
        Ok(window)
    }

    fn frame(&mut self, order_keys: usize, offsets: &mut Vec<Expr>) -> Result<Frame> {
        let (span, by_value) = (self.at.span(), self.at.word("range"));
        if !by_value && !self.at.word("rows") {
            return self
                .at
                .expected("PARTITION BY, ORDER BY or a frame that starts with ROWS or RANGE");
        }
        let has_end = self.at.word("between");
        let (start, mut end) = (self.frame_bound(offsets)?, FrameBound::CurrentRow);
        if has_end {
            self.at.expect("and")?;
            end = self.frame_bound(offsets)?;
        }
        if start > end
            || start == FrameBound::UnboundedFollowing
            || end == FrameBound::UnboundedPreceding
        {
            return fail(
                span,
                "this frame holds no row: write `BETWEEN start AND end`, the earlier first",
            );
        }
        if by_value && !offsets.is_empty() && order_keys != 1 {
            return fail(span, "RANGE with an offset needs an ORDER BY of exactly one key");
        }
        if self.at.sees("exclude") {
            return fail(
                self.at.span(),
                "EXCLUDE is not supported: use one frame on each side of the row",
            );
        }
        Ok(Frame { by_value, start, end })
    }

    fn frame_bound(&mut self, offsets: &mut Vec<Expr>) -> Result<FrameBound> {
        if self.at.word("current row") {
            return Ok(FrameBound::CurrentRow);
        }
        if self.at.is_empty() || self.at.sees("preceding") || self.at.sees("following") {
            return self.at.expected("UNBOUNDED, a number or CURRENT ROW");
        }
        let (before, after) = if self.at.word("unbounded") {
            (FrameBound::UnboundedPreceding, FrameBound::UnboundedFollowing)
        } else {
            let mut offset = self.expr()?;
            // As in PostgreSQL, the word INTERVAL may be left out.
            if let Kind::Text(text) = &offset.kind
                && let Some(interval) = calendar::interval(&unquoted(text))
            {
                offset.kind = Kind::Interval(interval);
            }
            if let Some(Number::Integer(..0) | Number::Float(..0.0)) = offset.folded() {
                return fail(
                    offset.span,
                    "an offset cannot be negative: swap PRECEDING and FOLLOWING",
                );
            }
            offsets.push(offset);
            (FrameBound::Preceding, FrameBound::Following)
        };
        if self.at.word("preceding") {
            Ok(before)
        } else if self.at.word("following") {
            Ok(after)
        } else {
            self.at.expected("PRECEDING or FOLLOWING")
        }
    }
}
