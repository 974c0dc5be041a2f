//! The query as a tree. Queries and tables are kept in lists and referred to by position.

use std::collections::BTreeSet;

use proc_macro2::{Ident, Literal, Span, TokenStream, TokenTree};

use crate::error::Error;
use crate::function::{Function, Interval, TimeLiteral};

pub type QueryId = usize;
pub type TableId = usize;
pub type ColumnId = usize;
pub type Tables = BTreeSet<TableId>;

#[derive(Clone, Default)]
pub struct Program {
    /// Whether it was written in a string.
    pub is_string: bool,
    pub explain: Option<Explain>,
    pub parallel: Option<Span>,
    pub live: Option<Span>,
    pub engine: Option<Engine>,
    pub root: QueryId,
    pub queries: Vec<Query>,
    pub tables: Vec<Table>,
    /// Where `=` or `<>` has a `NULL` beside it.
    pub null_comparisons: Vec<Span>,
    /// The `GROUP BY` keys that are variables and look like columns, each with its warning.
    pub constant_keys: Vec<Error>,
    /// The words that are read as SQL where they could also name an item of the user's.
    pub claimed: Vec<Ident>,
}

/// What follows `ON`.
#[derive(Clone)]
pub struct Engine {
    pub tokens: TokenStream,
    pub span: Span,
    /// The Rust sources as written, once empty slices stand in for them in the tables.
    pub datasets: Vec<(TableId, Vec<TokenTree>)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Explain {
    Plan,
    Analyze,
}

#[derive(Clone, Default)]
pub struct Query {
    pub with: Vec<(Ident, QueryId)>,
    pub body: Body,
    pub order: Vec<SortPart>,
    pub limit: Option<Expr>,
    pub offset: Option<Expr>,
    /// Names given to the columns from outside, as in `WITH t (a, b) AS ..`.
    pub renamed: Vec<Ident>,
    /// The tables of enclosing queries that it reads. Filled in by `bind`.
    pub outer: Tables,
    /// After `bind`, only if it reads itself. Its body is then the anchor's union with the step.
    pub recursion: Option<Recursion>,
}

#[derive(Clone)]
pub struct Recursion {
    /// Stands for the list of the rows that the last round added.
    pub working_table: TableId,
    pub max_rows: Expr,
}

#[derive(Clone)]
pub enum Body {
    Select(Box<Select>),
    Set { op: SetOp, span: Span, left: QueryId, right: QueryId },
}

impl Default for Body {
    fn default() -> Self {
        Self::Select(Box::default())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum SetOp {
    UnionAll,
    Union,
    Intersect,
    Except,
}

#[derive(Clone, Default)]
pub struct Select {
    pub distinct: bool,
    pub distinct_on: Vec<Expr>,
    pub items: Vec<Item>,
    /// The struct in `SELECT Summary { .. }`.
    pub into: Option<TokenStream>,
    pub from: Vec<JoinClause>,
    pub filter: Option<Expr>,
    pub group: Vec<Expr>,
    /// How many of the last keys stand in `ROLLUP`.
    pub rolled_up: usize,
    pub having: Option<Expr>,
    pub qualify: Option<Expr>,
}

#[derive(Clone)]
pub struct Item {
    pub expr: Expr,
    pub alias: Option<Ident>,
}

#[derive(Clone)]
pub struct SortPart {
    pub expr: Expr,
    pub direction: Direction,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Direction {
    pub descending: bool,
    pub nulls_first: bool,
}

#[derive(Clone)]
pub struct JoinClause {
    pub kind: JoinKind,
    pub table: TableId,
    /// The joins that follow `table` inside brackets, and so come before this one.
    pub bracketed: Vec<JoinClause>,
    pub on: Option<Expr>,
    /// `bind` makes an `on` of these.
    pub using: Vec<Ident>,
}

impl JoinClause {
    pub fn cross(table: TableId) -> Self {
        Self { kind: JoinKind::Inner, table, bracketed: Vec::new(), on: None, using: Vec::new() }
    }

    /// The tables that it adds.
    pub fn tables(&self) -> Vec<TableId> {
        std::iter::once(self.table).chain(self.bracketed.iter().flat_map(Self::tables)).collect()
    }

    /// Whether it and all the joins in its brackets are inner ones.
    pub fn is_inner(&self) -> bool {
        self.kind == JoinKind::Inner && self.bracketed.iter().all(Self::is_inner)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum JoinKind {
    Inner,
    Left,
    Right,
    Full,
}

#[derive(Clone)]
pub struct Table {
    pub alias: Ident,
    pub source: Source,
}

#[derive(Clone)]
pub enum Source {
    Rust(Vec<TokenTree>),
    Query(QueryId),
    /// A collection in another table's row: a `Column`.
    Nested(Expr),
}

#[derive(Clone)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    pub args: Vec<Expr>,
}

/// A piece of the user's Rust.
#[derive(Clone)]
pub struct Fragment {
    /// Tells it from pieces that are written alike. Copies of one piece share it.
    pub id: usize,
    pub tokens: TokenStream,
    /// Each place where it names an alias.
    pub uses: Vec<(Ident, TableId)>,
    /// Whether it can be borrowed where it stands.
    pub is_place: bool,
}

impl Fragment {
    /// The name that stands in a piece of Rust for `args[at]` of its node.
    pub fn placeholder(at: usize, span: Span) -> Ident {
        Ident::new(&format!("__argument_{at}_"), Span::mixed_site().located_at(span))
    }

    pub fn has_question_mark(&self) -> bool {
        let is_mark = |token| matches!(token, TokenTree::Punct(mark) if mark.as_char() == '?');
        self.tokens.clone().into_iter().any(is_mark)
    }

    /// Whether it is a variable, a constant or a field of one, so that nothing runs to read it.
    pub fn is_name(&self) -> bool {
        let is_call = |token| matches!(token, TokenTree::Group(_));
        self.uses.is_empty() && !self.tokens.clone().into_iter().any(is_call)
    }
}

#[derive(Clone)]
pub enum Kind {
    Null,
    /// A number without a suffix, whose type its surroundings may decide.
    Integer(Literal),
    Float(Literal),
    Text(Literal),
    Time(TimeLiteral),
    Interval(Interval),
    /// Any other literal.
    Plain(TokenTree),
    /// `*`, or with a `Name` in `args`, `alias.*`, before `bind`.
    Star,
    /// `name.field.field`, before `bind`.
    Name(Ident, Vec<TokenTree>),
    /// A table's row, or with fields a column of it.
    Column {
        table: TableId,
        alias: Ident,
        fields: Vec<TokenTree>,
    },
    /// A column of a set operation's result.
    Output(usize),
    /// A value that an earlier operator of the plan has computed. `table` stands for that operator.
    Computed {
        table: TableId,
        column: ColumnId,
        text: String,
    },
    /// `args` are the SQL that its placeholders stand for.
    Rust(Fragment),
    /// `args[0]`, followed by Rust that starts with a method call, an index or `?`. Further `args`
    /// are as for `Rust`.
    Method(Fragment),
    Cast(Ident),
    Negate,
    Abs,
    Arithmetic(char),
    Compare(Comparison),
    /// `IS NOT DISTINCT FROM`.
    NotDistinct,
    And,
    Or,
    Not,
    IsNull,
    /// The value, then the two ends.
    Between,
    /// The value, then the list.
    InList,
    /// The value, then the collection.
    InCollection,
    /// The text, then the pattern.
    Like {
        ignore_case: bool,
        escape: Option<char>,
    },
    /// Conditions and results in turn, then the `ELSE`.
    Case,
    Coalesce,
    NullIf,
    Function(Function),
    /// `args` are the call's arguments, its filter if it has one, then its window's keys and
    /// the offsets of its frame.
    Call(Box<Call>),
    /// `args` are the values that are compared with its rows.
    Subquery {
        form: Form,
        query: QueryId,
        outer: Tables,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Comparison {
    /// The operator that says the same with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            symmetric => symmetric,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Scalar,
    Exists,
    In,
    /// `(a, b) IN`.
    RowIn,
    /// `ANY`, or `ALL`.
    Quantified {
        op: Comparison,
        all: bool,
    },
}

/// An aggregate or a window function.
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    /// In lower case.
    pub name: &'static str,
    pub arguments: usize,
    /// The `ORDER BY` inside the call, whose keys are its last arguments.
    pub order: Vec<Direction>,
    pub distinct: bool,
    pub filtered: bool,
    pub over: Option<Over>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Over {
    pub partition_keys: usize,
    pub order: Vec<Direction>,
    pub frame: Frame,
}

impl Over {
    /// How many of the call's `args` are keys.
    pub fn keys(&self) -> usize {
        self.partition_keys + self.order.len()
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// `RANGE` rather than `ROWS`.
    pub by_value: bool,
    pub start: FrameBound,
    pub end: FrameBound,
}

impl Frame {
    /// The frame of a window that names none.
    pub const DEFAULT: Self =
        Self { by_value: true, start: FrameBound::UnboundedPreceding, end: FrameBound::CurrentRow };
}

/// One end of a frame, from the earliest to the latest.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum FrameBound {
    UnboundedPreceding,
    Preceding,
    CurrentRow,
    Following,
    UnboundedFollowing,
}

impl Expr {
    pub fn new(kind: Kind, span: Span, args: Vec<Self>) -> Self {
        Self { kind, span, args }
    }

    pub fn leaf(kind: Kind, span: Span) -> Self {
        Self::new(kind, span, Vec::new())
    }

    pub fn integer(value: usize, span: Span) -> Self {
        Self::leaf(Kind::Integer(Literal::usize_unsuffixed(value)), span)
    }

    /// Visits this expression and its parts, but not the insides of subqueries.
    pub fn walk<'e>(&'e self, visit: &mut impl FnMut(&'e Self)) {
        visit(self);
        self.args.iter().for_each(|arg| arg.walk(visit));
    }

    pub fn find(&self, test: &impl Fn(&Self) -> bool) -> Option<&Self> {
        if test(self) { Some(self) } else { self.args.iter().find_map(|arg| arg.find(test)) }
    }

    /// The tables whose rows it reads, from inside subqueries too.
    pub fn tables(&self) -> Tables {
        let mut tables = Tables::new();
        self.walk(&mut |expr| match &expr.kind {
            Kind::Column { table, .. } | Kind::Computed { table, .. } => _ = tables.insert(*table),
            Kind::Rust(rust) | Kind::Method(rust) => {
                tables.extend(rust.uses.iter().map(|(_, table)| table));
            }
            Kind::Subquery { outer, .. } => tables.extend(outer),
            _ => {}
        });
        tables
    }

    pub fn is_aggregate(&self) -> bool {
        matches!(&self.kind, Kind::Call(call) if call.over.is_none())
    }

    pub fn is_window(&self) -> bool {
        matches!(&self.kind, Kind::Call(call) if call.over.is_some())
    }

    pub fn is_subquery(&self) -> bool {
        matches!(self.kind, Kind::Subquery { .. })
    }

    /// Whether it is the same for every row: literals and Rust values only.
    pub fn is_constant(&self) -> bool {
        let varies = |expr: &Self| {
            matches!(expr.kind, Kind::Call(_) | Kind::Subquery { .. } | Kind::Output(_))
        };
        self.find(&varies).is_none() && self.tables().is_empty()
    }

    /// The values that a `CASE` chooses from.
    pub fn results(&self) -> Vec<&Self> {
        self.args.chunks(2).filter_map(<[Self]>::last).collect()
    }

    /// The table, if this is a whole row.
    pub fn whole_row(&self) -> Option<TableId> {
        match &self.kind {
            Kind::Column { table, fields, .. } if fields.is_empty() => Some(*table),
            _ => None,
        }
    }
}

impl Query {
    /// The expressions that are evaluated after `WHERE` and `GROUP BY`.
    pub fn results(&self) -> impl Iterator<Item = &Expr> {
        let select = if let Body::Select(select) = &self.body { Some(select) } else { None };
        let selected = select.into_iter().flat_map(|select| {
            let items = select.items.iter().map(|item| &item.expr);
            items.chain(&select.having).chain(&select.qualify).chain(&select.distinct_on)
        });
        selected.chain(self.order.iter().map(|part| &part.expr))
    }

    /// Whether its rows are groups, or the one row of an aggregate without `GROUP BY`.
    pub fn is_grouped(&self) -> bool {
        let Body::Select(select) = &self.body else { return false };
        !select.group.is_empty()
            || select.having.is_some()
            || self.results().any(|expr| expr.find(&Expr::is_aggregate).is_some())
    }
}

impl Program {
    /// Whether Rust that reads no row is evaluated once, before any row is read.
    pub fn has_parameters(&self) -> bool {
        self.live.is_some() || self.engine.is_some()
    }

    /// The `SELECT` that names a query's columns: of a set operation, the first.
    pub fn head(&self, query: QueryId) -> &Select {
        match &self.queries[query].body {
            Body::Select(select) => select,
            Body::Set { left, .. } => self.head(*left),
        }
    }
}
