//! Prints a plan as Rust: typed kernels, and calls of the executor that runs them.
//!
//! The result is one closure. It starts with what all its parts share: the *constants*, which read
//! no source, and the *prelude* of opened sources, subqueries that read no outer row, and caches.
//! Then each pipeline drives a [`Feed`](feed::Feed) of rows into a state of the core's.

/// `quote!` whose own names cannot clash with the user's.
macro_rules! q {
    ($($tokens:tt)*) => {
        ::quote::quote_spanned!(::proc_macro2::Span::mixed_site()=> $($tokens)*)
    };
}

/// `q!` for code whose errors are to point at `span`.
macro_rules! q_at {
    ($span:expr => $($tokens:tt)*) => {
        ::quote::quote_spanned!(::proc_macro2::Span::mixed_site().located_at($span)=> $($tokens)*)
    };
}

mod aggregate;
mod call;
mod column;
mod condition;
mod constant;
mod engine;
mod feed;
mod filter;
mod function;
mod graph;
mod guard;
mod hints;
mod join;
mod literal;
mod live;
mod names;
mod operator;
mod output;
mod recursion;
mod reducer;
mod source;
mod subquery;
mod time;
mod to_char;
mod value;
mod window;

use std::collections::{BTreeSet, HashSet};

use proc_macro2::{Ident, Literal, Span, TokenStream};

pub use self::engine::prepare as prepare_for_engine;
use self::output::Wanted;
use crate::ast::{ColumnId, Explain, Program, QueryId, TableId, Tables};
use crate::dataflow;
use crate::error::{Error, Result};
use crate::plan::{Explained, Plans, explain};

/// Whether a value is only computed with, or is kept beyond its row.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Peek,
    Take,
}

/// Where the code being printed stands.
#[derive(Clone, Default)]
struct Scope {
    /// The tables whose rows are `Option`s.
    optional: Tables,
    /// Whether it is in the outermost query.
    is_root: bool,
    /// Whether it runs once for each row of an enclosing query.
    is_repeated: bool,
    /// Whether it is inside a `CASE` or a `COALESCE`, where Rust runs each time that it is reached.
    is_branch: bool,
    /// Whether its query runs a user's Rust on rows.
    calls_rust: bool,
    /// In a kernel that may be the first to read a scanned table's rows, that table.
    scanned: Option<TableId>,
    /// The sources that it reads in one pass.
    streams: Vec<TableId>,
    /// The correlated subqueries whose result for the outer row is in a lazy variable.
    evaluated: Vec<QueryId>,
}

struct Printer<'p> {
    program: &'p Program,
    plans: &'p Plans,
    explained: &'p Explained,
    scope: Scope,
    /// What is evaluated when the query is built, and moved into its closure.
    captured: Vec<(Ident, TokenStream)>,
    constants: TokenStream,
    prelude: TokenStream,
    /// The variables above that have been defined.
    defined: HashSet<Ident>,
    /// The values in the prelude that read sources in one pass, with those sources.
    streaming: Vec<(Ident, Vec<TableId>)>,
    /// For `EXPLAIN`, each alias with the way that its source would be read.
    access_paths: Vec<TokenStream>,
    /// For `EXPLAIN ANALYZE`, the lines of the plan whose rows are counted.
    measured: BTreeSet<usize>,
    guarded_columns: BTreeSet<ColumnId>,
    /// The computed columns that hold an `Outcome`, and so fail only where they are read.
    fallible_columns: BTreeSet<ColumnId>,
    variables: usize,
}

/// Nests `items` in pairs, so that any number of them is one value, pattern or type.
fn pair_up(
    items: &[TokenStream],
    pair: &impl Fn(TokenStream, TokenStream) -> TokenStream,
) -> Option<TokenStream> {
    let (left, right) = items.split_at(items.len() / 2);
    if left.is_empty() {
        right.first().cloned()
    } else {
        Some(pair(pair_up(left, pair)?, pair_up(right, pair)?))
    }
}

/// Nested tuples of `items`.
fn tree(items: impl IntoIterator<Item = impl quote::ToTokens>) -> TokenStream {
    let items: Vec<_> = items.into_iter().map(|item| q!(#item)).collect();
    pair_up(&items, &|left, right| q!((#left, #right))).unwrap_or_else(|| q!(()))
}

/// `outcome?`, without the traits behind that operator, which each use would have to solve.
fn checked(span: Span, outcome: &TokenStream) -> TokenStream {
    q_at!(span=> (match #outcome { __kq::Ok(__value) => __value, __kq::Err(__halt) => return __kq::Err(__halt) }))
}

pub fn print(krate: &TokenStream, program: &Program, plans: &Plans) -> Result<TokenStream> {
    let explained = explain(program, plans);
    let mut printer = Printer {
        program,
        plans,
        explained: &explained,
        scope: Scope::default(),
        captured: Vec::new(),
        constants: TokenStream::new(),
        prelude: TokenStream::new(),
        defined: HashSet::new(),
        streaming: Vec::new(),
        access_paths: Vec::new(),
        measured: BTreeSet::new(),
        guarded_columns: guard::guarded_columns(plans),
        fallible_columns: BTreeSet::new(),
        variables: 0,
    };
    let mut query = match program.live {
        Some(span) => printer.live(&dataflow::build(program, plans, span)?)?,
        None if program.engine.is_some() => printer.on_engine()?,
        None => printer.statement()?,
    };
    if let Some(span) = program.parallel {
        let error =
            Error { span, message: "PARALLEL needs keyquery's feature `rayon`".into() }.to_tokens();
        query = q!(__kq::with_rayon!({ #error } #query));
    }
    Ok(q!({
        #[allow(unused_imports)]
        use #krate::__private::sql::{self as __kq, NamedSource as _, NamedIterator as _, OwnedRows as _, SourceOwnership as _};
        #[allow(unused, clippy::all, clippy::pedantic, clippy::nursery)]
        let __query = #query;
        __query
    }))
}

impl Printer<'_> {
    /// The lazy query, or the text of `EXPLAIN`.
    fn statement(&mut self) -> Result<TokenStream> {
        let rows = self.query(self.program.root, Wanted::Result)?;
        let Self { constants, prelude, access_paths, measured, .. } = &*self;
        let (plan, locked) = (&self.explained.text, self.read_locked_subqueries());
        let (names, values): (Vec<_>, Vec<_>) = self.captured.iter().cloned().unzip();
        let open = q!(let (#(#names,)*) = __captured.open(); #constants);
        let run = q!(let __failures = __out.failures; #prelude #locked __kq::Ok(#rows));
        let deferred = q!(__kq::defer(#plan, |__out| { let __wanted = __out.wanted; #open #run }));
        let lender = self.lender(self.program.root).map(names::source);
        let statement = match (
            self.program.explain,
            names.iter().position(|name| Some(name) == lender.as_ref()),
        ) {
            (Some(Explain::Plan), _) => q! {
                let __wanted = !0;
                #open
                let __text = __kq::explain(#plan, &[#(#access_paths),*]);
                let _ = __kq::defer("", |__out| { #run });
                __text
            },
            (Some(Explain::Analyze), _) => q! {
                let __profile = &__kq::Profile::new(#plan);
                let _ = #deferred.all();
                __profile.report(&[#(#measured),*])
            },
            (None, Some(lender)) => {
                let lender = Literal::usize_unsuffixed(lender);
                let source = q!((__captured.0).#lender);
                q!(__kq::Selected(#source.row_type().when_selected(#source.ownership()), #deferred).whole_rows())
            }
            (None, None) => deferred,
        };
        Ok(q!({
            let __captured = __kq::Captures((#(#values,)*));
            #statement
        }))
    }

    /// Whether `name` is yet to be defined, which the caller then does.
    fn define(&mut self, name: &Ident) -> bool {
        self.defined.insert(name.clone())
    }

    /// Runs `print` in `scope`, and then returns to the current one.
    fn within<T>(&mut self, scope: Scope, print: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = std::mem::replace(&mut self.scope, scope);
        let printed = print(self);
        self.scope = outer;
        printed
    }

    fn is_parallel(&self) -> bool {
        self.program.parallel.is_some() && !self.scope.is_repeated
    }
}
