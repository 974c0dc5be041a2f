//! Rows that are ready to be driven into a state.

use proc_macro2::{Ident, Span, TokenStream};

use super::{Printer, checked};
use crate::ast::{Explain, TableId};
use crate::plan::Plan;

/// The loop of a pipeline.
pub enum Driver {
    /// Over any iterator.
    Each(TokenStream),
    /// Over the rows of a source that a predicate keeps.
    Scan { table: TableId, source: TokenStream, predicate: TokenStream },
    /// Over the tuples of a join.
    Join(Ident),
}

/// A loop, test or statement around the code that handles a row.
pub enum Layer {
    If(TokenStream),
    Run(TokenStream),
    /// The head of a loop.
    Loop(TokenStream),
}

pub struct Feed {
    pub driver: Driver,
    /// What the driver's items are bound to.
    pub pattern: TokenStream,
    pub layers: Vec<Layer>,
    /// The rows and computed columns that it binds, as far as they are read.
    pub bound: Vec<Ident>,
}

impl Feed {
    pub fn new(driver: Driver, pattern: TokenStream, bound: Vec<Ident>) -> Self {
        Self { driver, pattern, layers: Vec::new(), bound }
    }

    /// The closure that runs `body` for each row, with the state in `__state`.
    pub fn step(&self, body: &TokenStream) -> TokenStream {
        let body = self.layers.iter().rev().fold(body.clone(), |body, layer| match layer {
            Layer::If(condition) => q!(if #condition { #body }),
            Layer::Run(statement) => q!(#statement #body),
            Layer::Loop(head) => q!(#head { #body }),
        });
        let pattern = &self.pattern;
        q!(#[inline(always)] |__state, #pattern| { #body __kq::Ok(()) })
    }

    /// The closure that makes a state with `start`, from the expected number of rows in `__rows`.
    pub fn start(&self, start: &TokenStream) -> TokenStream {
        let is_filtered = self.layers.iter().any(|layer| matches!(layer, Layer::If(_)));
        let unknown = is_filtered.then(|| q!(let __rows = __kq::None::<::core::primitive::usize>;));
        q!(|__rows| { #unknown #start })
    }
}

impl Printer<'_> {
    /// An expression for the state after all rows. See [`Feed::start`] and [`Feed::step`].
    pub(super) fn drive(
        &self,
        feed: &Feed,
        start: &TokenStream,
        body: &TokenStream,
    ) -> TokenStream {
        let (start, step) = (feed.start(start), feed.step(body));
        let state = match &feed.driver {
            Driver::Each(items) => q!(__kq::each(#items, #start, #step)),
            Driver::Scan { source, predicate, .. } => {
                q!(#source.scan(__failures, &#predicate, #start, #step))
            }
            Driver::Join(join) if self.is_parallel() => {
                q!(__kq::fold_parallel(&#join, #start, #step))
            }
            Driver::Join(join) => q!(__kq::fold(&#join, #start, #step)),
        };
        checked(Span::mixed_site(), &state)
    }

    /// An expression for a `Vec` of `row` for each row of `feed`.
    pub(super) fn collect(&self, feed: &Feed, row: &TokenStream) -> TokenStream {
        let push = checked(Span::mixed_site(), &q!(__state.push(#row)));
        let rows = self.drive(feed, &q!(__kq::Listing::new(__kq::Cut::ALL, __rows)), &q!(#push;));
        q!(#rows.finish::<false>())
    }

    /// The line of an operator, if the query is being measured.
    pub(super) fn measure(&mut self, operator: &Plan) -> Option<usize> {
        let line = (self.program.explain == Some(Explain::Analyze))
            .then(|| self.explained.line(operator))?;
        self.measured.insert(line);
        Some(line)
    }

    /// `pipeline`, whose time is measured as that of the operator in which it ends.
    pub(super) fn timed(&mut self, operator: &Plan, pipeline: TokenStream) -> TokenStream {
        let Some(line) = self.measure(operator) else { return pipeline };
        q!((match (__kq::Profile::now(), #pipeline) {
            (__start, __state) => {
                __profile.time(#line, __start);
                __state
            }
        }))
    }
}
