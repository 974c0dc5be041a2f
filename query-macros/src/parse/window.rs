//! `OVER`, and the window that follows it.

use std::ops::RangeInclusive;

use proc_macro2::Span;

use super::Parser;
use crate::ast::{Expr, Over};
use crate::error::{Result, fail};

/// The functions that need a window, with how many arguments each takes.
pub(super) const WINDOWS: [(&str, RangeInclusive<usize>); 5] = [
    ("row_number", 0..=0),
    ("rank", 0..=0),
    ("dense_rank", 0..=0),
    ("lag", 1..=3),
    ("lead", 1..=3),
];

pub(super) fn not_a_window<T>(span: Span, written: &str) -> Result<T> {
    let known = WINDOWS.map(|(name, _)| name.to_uppercase()).join(", ");
    fail(
        span,
        format!("`{written}` is not a window function: there are {known} and the aggregates"),
    )
}

impl Parser {
    /// Parses `OVER ..` if it comes next, and adds the window's keys to `args`.
    pub(super) fn over(
        &mut self,
        (written, span): (&str, Span),
        required: bool,
        args: &mut Vec<Expr>,
    ) -> Result<Option<Over>> {
        if let Some(group) = self.word_and_parens("over") {
            self.inside(&group, |parser| parser.window(args)).map(Some)
        } else if required || self.at.sees("over") {
            fail(span, format!("{written} needs a window: `OVER (PARTITION BY .. ORDER BY ..)`"))
        } else {
            Ok(None)
        }
    }

    fn window(&mut self, args: &mut Vec<Expr>) -> Result<Over> {
        let partition =
            if self.at.word("partition by") { self.separated(Self::expr)? } else { Vec::new() };
        let order = self.order_by()?;
        let mut over = Over {
            partition_keys: partition.len(),
            order: order.iter().map(|part| part.direction).collect(),
            rows: None,
        };
        args.extend(partition.into_iter().chain(order.into_iter().map(|part| part.expr)));
        if self.at.word("rows between") {
            let before = self.frame_end("preceding")?;
            self.at.expect("and")?;
            over.rows = Some((before, self.frame_end("following")?));
        } else if self.at.word("rows") {
            over.rows = Some((self.frame_end("preceding")?, 0));
        } else if !self.at.word("range between unbounded preceding and current row")
            && !self.at.is_empty()
        {
            return self.at.expected("PARTITION BY, ORDER BY or a frame that starts with ROWS");
        }
        Ok(over)
    }

    fn frame_end(&mut self, side: &str) -> Result<usize> {
        if self.at.word("current row") {
            return Ok(0);
        }
        let unbounded = self.at.sees("unbounded").then_some(usize::MAX);
        let Some(rows) = unbounded.or_else(|| self.at.peek(0)?.to_string().parse().ok()) else {
            return self.at.expected("UNBOUNDED, a number or CURRENT ROW");
        };
        self.at.bump();
        self.at.expect(side).map(|()| rows)
    }
}
