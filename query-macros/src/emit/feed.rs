//! Rows that are ready to be driven into a state.

use proc_macro2::{Ident, TokenStream};

use super::{Emitter, local, tree};
use crate::ast::TableId;

/// A loop, test or binding around the code that handles a row.
pub enum Layer {
    For(TokenStream, TokenStream),
    /// A `For` over the rows that a hash table has for the rows so far.
    Probe(Probe),
    If(TokenStream),
    Let(TokenStream, TokenStream),
}

pub struct Probe {
    pub row: Ident,
    pub index: Ident,
    /// The key of the rows so far.
    pub key: TokenStream,
    /// Whether `row` has that key.
    pub same: TokenStream,
}

impl Probe {
    /// An iterator over the rows that match.
    pub fn rows(&self) -> TokenStream {
        let Self { row, index, key, same } = self;
        q!(#index.matches(&#key, #[inline(always)] |&#row| #same).map(|(_, &__row)| __row))
    }
}

pub enum Driver {
    /// Rows that can be read again and in parts, and the condition on them.
    Scan(TokenStream, TokenStream),
    /// A source that is read as its rows come, and the condition on them.
    Stream(Ident, TokenStream),
    /// Any iterator.
    Each(TokenStream),
}

/// One way of producing rows.
pub struct Route {
    /// Builds the hash tables.
    pub setup: TokenStream,
    pub driver: Driver,
    pub pattern: TokenStream,
    pub layers: Vec<Layer>,
}

pub struct Feed {
    /// With several, the one at the position of the largest of the `core` tables is taken.
    pub routes: Vec<Route>,
    /// Each table, with an expression for about how many of its rows will be joined.
    pub core: Vec<(TableId, TokenStream)>,
    /// What follows any of the routes.
    pub layers: Vec<Layer>,
}

impl Feed {
    pub fn new(driver: Driver, pattern: TokenStream) -> Self {
        let route = Route { setup: TokenStream::new(), driver, pattern, layers: Vec::new() };
        Self { routes: vec![route], core: Vec::new(), layers: Vec::new() }
    }

    pub fn each(items: TokenStream, pattern: TokenStream) -> Self {
        Self::new(Driver::Each(items), pattern)
    }
}

fn wrap(layers: &[Layer], body: TokenStream) -> TokenStream {
    layers.iter().rev().fold(body, |body, layer| match layer {
        Layer::For(pattern, items) => q!(for #pattern in #items { #body }),
        Layer::Probe(probe) => {
            let (row, rows) = (&probe.row, probe.rows());
            q!(for #row in #rows { #body })
        }
        Layer::If(condition) => q!(if #condition { #body }),
        Layer::Let(pattern, value) => q!(let #pattern = #value; #body),
    })
}

fn filters(layers: &[Layer]) -> bool {
    layers.iter().any(|layer| matches!(layer, Layer::If(_)))
}

pub fn rows_pattern(tables: impl IntoIterator<Item = TableId>) -> TokenStream {
    tree(&tables.into_iter().map(|table| local("r", table)).collect::<Vec<_>>())
}

impl Emitter<'_> {
    /// An expression for the state after all rows. `start` makes the state, from the expected
    /// number of rows in `__rows`; `body` adds a row to `__state`, and may stop with `?`.
    pub(super) fn drive(&self, feed: Feed, start: TokenStream, body: TokenStream) -> TokenStream {
        let unknown = filters(&feed.layers).then(|| q!(let __rows = __rows.filter(|_| false);));
        let start = q!(|__rows: __kq::Option<::core::primitive::usize>| { #unknown #start });
        let body = wrap(&feed.layers, body);
        if let [route] = &feed.routes[..] {
            return self.route(route, &start, body);
        }
        let (core, sizes): (Vec<_>, Vec<_>) = feed.core.into_iter().unzip();
        let rows = rows_pattern(core.iter().copied());
        let tables: Vec<_> = core.iter().map(|&table| local("t", table)).collect();
        let samples: Vec<_> = tables.iter().map(|table| q!(__kq::sample(&#table))).collect();
        let samples = tree(&samples);
        let arms = feed.routes.iter().enumerate().map(|(at, route)| {
            let position = if at + 1 == feed.routes.len() { q!(_) } else { q!(#at) };
            let state = self.route(route, &q!(__start), q!(__step(__state, #rows)?;));
            q!(#position => #state)
        });
        // With two routes both get their own copy; with more, the optimizer decides.
        let inline = if tables.len() == 2 { q!(#[inline(always)]) } else { q!(#[inline]) };
        q!({
            let __start = #start;
            let __step = __kq::step(&__start, || #samples, #inline |__state, #rows| { #body __kq::GO });
            match __kq::largest(&[#(#sizes),*]) { #(#arms,)* }
        })
    }

    fn route(&self, route: &Route, start: &TokenStream, body: TokenStream) -> TokenStream {
        let Route { setup, driver, pattern, layers } = route;
        let (mut joins, mut pattern, mut layers) =
            (TokenStream::new(), pattern.clone(), &layers[..]);
        if let Driver::Scan(rows, _) = driver {
            joins = q!(__kq::alone(&#rows));
            let is_test = |layer: &&Layer| matches!(layer, Layer::If(_));
            while let (tests, [Layer::Probe(probe), rest @ ..]) =
                layers.split_at(layers.iter().take_while(is_test).count())
                && !self.scope.per_row
            {
                let Probe { row, index, key, same } = probe;
                let code = wrap(tests, q!(return __kq::key_code(&#key, __seed);));
                joins = q!(__kq::then(
                    #joins,
                    &#index,
                    #[inline(always)] |#pattern, __seed| { #code __kq::None },
                    |#pattern, #row| #same,
                ));
                (pattern, layers) = (q!((#pattern, #row)), rest);
            }
        }
        let body = wrap(layers, body);
        let step = q!(#[inline(always)] |__state, #pattern| { #body __kq::GO });
        let state = match driver {
            Driver::Scan(rows, keep) if self.runs_parallel() => {
                q!(__kq::scan_parallel(&#rows, &#keep, #joins, #start, #step))
            }
            Driver::Scan(rows, keep) => q!(__kq::scan(&#rows, &#keep, #joins, #start, #step)),
            Driver::Stream(source, keep) => q!(#source.stream(&#keep, #start, #step)),
            Driver::Each(items) => q!(__kq::each(#items, #start, #step)),
        };
        q!({ #setup #state })
    }

    /// An expression for the finished groups, which `start` makes and to which `add` adds a row.
    pub(super) fn drive_groups(
        &self,
        feed: Feed,
        start: TokenStream,
        add: TokenStream,
    ) -> TokenStream {
        if let [Route { setup, driver: Driver::Scan(rows, keep), pattern, layers }] =
            &feed.routes[..]
            && !layers
                .iter()
                .chain(&feed.layers)
                .any(|layer| matches!(layer, Layer::For(..) | Layer::Probe(_)))
            && self.runs_parallel()
        {
            let body = wrap(layers, wrap(&feed.layers, add));
            let step = q!(#[inline(always)] |__state, #pattern| { #body __kq::GO });
            return q!({ #setup __kq::group_parallel(&#rows, &#keep, || #start, #step) });
        }
        let groups = self.drive(feed, start, add);
        q!(#groups.finish())
    }

    /// An expression for a `Vec` of `row` for each row of `feed`.
    pub(super) fn collect(&self, feed: Feed, row: &TokenStream) -> TokenStream {
        let state = self.drive(
            feed,
            q!(__kq::Listing::new(__kq::Cut::ALL, __rows)),
            q!(__state.push(#row)?;),
        );
        q!(#state.finish())
    }
}
