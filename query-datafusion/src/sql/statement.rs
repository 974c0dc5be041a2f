//! What the code that `query!` generates calls: it hands over datasets, fields and parameters.

use std::any::TypeId;
use std::marker::PhantomData;
use std::sync::Arc;

use datafusion::arrow::array::{ArrayRef, StructArray};
use datafusion::common::ScalarValue;
use datafusion::logical_expr::builder::project;
use datafusion::logical_expr::{Expr, LogicalPlan};
use keyquery::__private::sql::portable::{Backend, Query};
use keyquery::__private::sql::{Halt, Outcome, Val, if_present};
use serde::Serialize;

use super::columns::Columns;
use super::relation::{Leaf, Relation, Step, packed};
use super::rust_type::{IfOrdered, RustType};
use super::{Inputs, Planner, shared};
use crate::dataset::Source;
use crate::rules::Term;
use crate::{Dataset, Engine, EngineQuery, Error, ErrorKind, Record, Result, record};

pub struct Statement {
    engine: Engine,
    queries: &'static [Query],
    /// Each with the type of its rows.
    sources: Vec<(TypeId, Source)>,
    fields: Vec<NamedField>,
    parameters: Vec<Result<Vec<Term>>>,
}

/// A field that the query names.
struct NamedField {
    row: TypeId,
    name: &'static str,
    position: Result<usize>,
    ty: RustType,
}

impl Backend for Engine {
    type Statement = Statement;
    fn statement(&self, queries: &'static [Query]) -> Statement {
        let (sources, fields, parameters) = Default::default();
        Statement { engine: self.clone(), queries, sources, fields, parameters }
    }
}

#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand in FROM of a query ON an engine",
    label = "not a `Dataset`",
    note = "open files with `engine.parquet(..)`, or send rows along with `engine.rows(..)`"
)]
pub trait AsDataset {
    type Row: Record;
    fn as_dataset(&self) -> &Dataset<Self::Row>;
}

impl<T: Record> AsDataset for Dataset<T> {
    type Row = T;
    fn as_dataset(&self) -> &Self {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<D: AsDataset> AsDataset for &D {
    type Row = D::Row;
    fn as_dataset(&self) -> &Dataset<D::Row> {
        D::as_dataset(self)
    }
}

#[diagnostic::do_not_recommend]
impl<D: AsDataset> AsDataset for Arc<D> {
    type Row = D::Row;
    fn as_dataset(&self) -> &Dataset<D::Row> {
        D::as_dataset(self)
    }
}

/// Stands for a dataset in the copy of the query that is only checked.
pub struct NoRows<T>(PhantomData<T>);

impl<T: Record> NoRows<T> {
    pub fn rows(&self) -> &'static [T] {
        &[]
    }

    pub fn field<V>(&self, name: &'static str, read: fn(&T) -> &V) -> (IfOrdered<V>, FieldAt) {
        (IfOrdered::NEW, FieldAt(TypeId::of::<T>(), name, record::position(read)))
    }
}

pub struct FieldAt(TypeId, &'static str, Result<usize>);

fn halted(halt: Halt) -> Result<()> {
    let Halt::Failed(failure, text) = halt else { return Ok(()) };
    let error = failure.error(text);
    Err(Error::new(ErrorKind::Query(error.kind()), error.to_string()))
}

impl Statement {
    pub fn source<D: AsDataset>(&mut self, dataset: &D) -> NoRows<D::Row> {
        self.sources.push((TypeId::of::<D::Row>(), dataset.as_dataset().source().clone()));
        NoRows(PhantomData)
    }

    pub fn field(&mut self, FieldAt(row, name, position): FieldAt, ty: RustType) {
        self.fields.push(NamedField { row, name, position, ty });
    }

    pub fn type_of<V: ?Sized>(&self, _base: PhantomData<V>) -> IfOrdered<V> {
        IfOrdered::NEW
    }

    /// A value that a guard rules out is [`Halt::Enough`], and becomes a null.
    pub fn parameter<S: Serialize, K, N>(&mut self, ty: RustType, value: Outcome<Val<S, K, N>>) {
        let value = match value {
            _ if ty.name == "i128" => Err(Error::unsupported("an engine cannot run an `i128`")),
            Ok(value) => record::literal(&if_present(value)),
            Err(halt) => halted(halt).map(|()| ScalarValue::Null),
        };
        self.parameters.push(value.and_then(|value| Ok(vec![ty.describe(Term::literal(value))?])));
    }

    pub fn list<'e, E: Serialize + 'e>(&mut self, list: Outcome<impl Iterator<Item = &'e E>>) {
        self.parameters.push(match list {
            Ok(list) => list.map(|value| record::literal(value).map(Term::literal)).collect(),
            Err(halt) => halted(halt).map(|()| Vec::new()),
        });
    }

    pub fn finish<C: Columns, R: Send + 'static>(
        self,
        _columns: PhantomData<fn() -> C>,
        row: fn(C::Row) -> Outcome<R>,
    ) -> EngineQuery<R>
    where
        C::Row: 'static,
    {
        let (engine, planned) = (self.engine.clone(), self.plan());
        let is_one_row = planned.as_ref().is_ok_and(|planned| planned.is_one_row);
        EngineQuery::new(&engine, settled(engine.clone(), planned), move |batch| {
            let whole = || vec![Arc::new(StructArray::from(batch.clone())) as ArrayRef];
            let arrays = if is_one_row { whole() } else { batch.columns().to_vec() };
            let mut rows = Vec::with_capacity(batch.num_rows());
            for values in C::read(&mut arrays.iter())? {
                row(values).map(|row| rows.push(row)).or_else(halted)?;
            }
            Ok(rows)
        })
    }

    fn dataset(&self, row: TypeId, source: &Source) -> Result<Relation> {
        let mut leaves = Vec::new();
        for (column, field) in source.plan.schema().columns().into_iter().zip(&source.fields) {
            let path = vec![Step { field: None, label: field.name().as_str().into() }];
            leaves.push(Leaf {
                path,
                ..Leaf::computed(0, Term::column(Expr::Column(column), field))
            });
        }
        for named in self.fields.iter().filter(|named| named.row == row) {
            let leaf = &mut leaves[named.position.clone()?];
            leaf.path[0].field = Some(named.name);
            leaf.term = named.ty.describe(leaf.term.clone())?;
        }
        Ok(Relation::new(source.plan.clone(), leaves, Vec::new()))
    }

    fn plan(self) -> Result<Planned> {
        let datasets = self
            .sources
            .iter()
            .map(|(row, source)| self.dataset(*row, source))
            .collect::<Result<_>>()?;
        let parameters = self.parameters.into_iter().collect::<Result<_>>()?;
        let inputs =
            Inputs { queries: self.queries, datasets, parameters, planned: Default::default() };
        let query = self.queries.last().expect("a statement has a query");
        let mut rows = Planner { inputs: &inputs, domain: None }.select(query)?;
        if query.limit.is_none() && query.offset.is_none() {
            rows.sort()?;
        }
        let (first, fields) = rows.own.split_first().expect("a query has a column");
        let is_one_row = query.columns.len() == 1
            && first.is_row
            && !first.term.is_nullable()
            && fields.iter().all(|field| !field.is_row);
        let columns = match is_one_row {
            true => fields
                .iter()
                .map(|field| field.term.checked().alias(&*field.path[0].label))
                .collect(),
            false => {
                let name = |at| query.names.get(at).copied().unwrap_or("column1");
                let column = |at| Ok(packed(&rows.column(at))?.checked().alias(name(at)));
                (0..query.columns.len()).map(column).collect::<Result<Vec<_>>>()?
            }
        };
        Ok(Planned { plan: project(rows.plan, columns)?, is_one_row })
    }
}

struct Planned {
    plan: LogicalPlan,
    /// Whether the plan's columns are the fields of the one row that the query selects.
    is_one_row: bool,
}

async fn settled(engine: Engine, planned: Result<Planned>) -> Result<LogicalPlan> {
    shared::settle(&engine, planned?.plan).await
}
