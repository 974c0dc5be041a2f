//! The operators of a live query, as generated code declares them: each after its inputs, which it
//! names by their numbers.

use std::any::Any;
use std::sync::{Arc, PoisonError};

use super::aggregate::{Arguments, LiveAggregation};
use super::filter::{LiveFilter, OnFailure};
use super::inbox::Inbox;
use super::join::{Emits, JoinKernels, LiveJoin};
use super::operator::{Delta, LiveKernels, LiveOperator, Port, Stage, TupleRef, Upstream};
use super::output::LiveOutput;
use super::query::LiveQuery;
use super::scan::{LiveScan, inbox_of};
use super::storage::recycle;
use super::top_k::LiveTopK;
use crate::exec::Outcome;
use crate::sql::{Cut, GroupKey, OrderKey};
use crate::table::{Inboxes, Subscriber, Table};
use crate::value::Seed;

#[derive(Default)]
pub struct Dataflow {
    stages: Vec<Stage>,
    /// The number of ids in a tuple.
    width: usize,
    inboxes: Arc<Inboxes>,
    seed: Seed,
}

/// The rows of a live query.
#[diagnostic::on_unimplemented(
    message = "a row of a live query must be `Clone + PartialEq + Send`, and `{Self}` is not",
    label = "a refresh compares rows and reports copies of them",
    note = "add `#[derive(Clone, PartialEq)]`, or select single columns"
)]
pub trait LiveRow: Clone + PartialEq + Send + 'static {}

#[diagnostic::do_not_recommend]
impl<Row: Clone + PartialEq + Send + 'static> LiveRow for Row {}

impl Dataflow {
    fn push<O: LiveOperator>(&mut self, operator: O, columns: Vec<usize>) -> Port<O> {
        let port = Port::new(self.stages.len(), columns.last().copied().unwrap_or(0));
        self.stages.push(Stage { operator: Box::new(operator), delta: Delta::default(), columns });
        port
    }

    fn new_column(&mut self) -> usize {
        self.width += 1;
        self.width - 1
    }

    /// Follows a table, of whose rows `copy` takes the `fields`, or anything if those are unknown.
    pub fn scan<T: 'static, K, R: Send + 'static>(
        &mut self,
        table: &Table<T, K>,
        (fields, is_ranked): (Option<&'static [&'static str]>, bool),
        copy: impl Fn(&T) -> R + Send + Sync + 'static,
        is_same: fn(&R, &R) -> bool,
    ) -> Port<LiveScan<R>> {
        let (inbox, column) =
            (self.new_inbox(Box::new(Inbox::<R>::new(is_ranked))), self.new_column());
        let subscriber = Subscriber {
            fields,
            deliver: Box::new(move |inboxes, rows, written| {
                inbox_of(&mut *inboxes[inbox]).record(rows, written, &copy);
            }),
        };
        table.subscribe(&self.inboxes, subscriber);
        self.push(LiveScan::new(inbox, column, is_same), vec![column])
    }

    fn new_inbox(&mut self, inbox: Box<dyn Any + Send>) -> usize {
        let mut inboxes = self.inboxes.lock().unwrap_or_else(PoisonError::into_inner);
        inboxes.push(inbox);
        inboxes.len() - 1
    }

    pub fn filter(&mut self, input: usize, tests: &'static [usize], on_failure: OnFailure) {
        self.push(LiveFilter { input, tests, on_failure }, self.stages[input].columns.clone());
    }

    pub fn join(
        &mut self,
        inputs: [usize; 2],
        emits: Emits,
        kernels: JoinKernels,
    ) -> Port<LiveJoin> {
        let mark = if emits == Emits::Marks { self.new_column() } else { 0 };
        let [left, right] = inputs.map(|input| &self.stages[input].columns[..]);
        let columns =
            [left, if emits == Emits::Marks { std::slice::from_ref(&mark) } else { right }]
                .concat();
        self.push(LiveJoin::new(inputs, [left, right], (emits, mark), kernels), columns)
    }

    pub fn aggregate<K: GroupKey + Send + 'static, A: Arguments>(
        &mut self,
        input: usize,
        kernel: usize,
        texts: &'static [&'static str],
        only_key: Option<fn() -> K>,
    ) -> Port<LiveAggregation<K, A>> {
        let column = self.new_column();
        self.push(LiveAggregation::new((input, column, kernel), texts, only_key), vec![column])
    }

    pub fn top_k<K: OrderKey + Send + 'static>(
        &mut self,
        input: usize,
        kernel: usize,
        cut: impl FnOnce() -> Outcome<Cut>,
    ) -> Port<LiveTopK<K>> {
        let columns = self.stages[input].columns.clone();
        self.push(LiveTopK::new(input, &columns, kernel, cut()), columns)
    }

    pub fn output<K: 'static, Row: 'static>(&self) -> Port<LiveOutput<K, Row>> {
        Port::new(self.stages.len(), 0)
    }

    /// The query whose rows `kernel` makes of the last operator's tuples.
    pub fn finish<K: OrderKey + Send + 'static, Row: LiveRow>(
        self,
        _output: Port<LiveOutput<K, Row>>,
        kernel: usize,
        kernels: impl FnMut(usize, TupleRef<'_>, &mut dyn Any) -> Outcome<Option<u64>> + Send + 'static,
    ) -> LiveQuery<Row> {
        let input = self.stages.len() - 1;
        let output = LiveOutput::<K, Row>::new(input, &self.stages[input].columns, kernel);
        LiveQuery::new(self, Box::new(kernels), Box::new(output))
    }

    /// Takes the writes that have finished by now.
    pub(super) fn receive(&mut self) {
        let mut inboxes = self.inboxes.lock().unwrap_or_else(PoisonError::into_inner);
        self.stages.iter_mut().for_each(|stage| stage.operator.receive(&mut inboxes));
    }

    /// Runs each operator, and gives what the output reads.
    pub(super) fn step<'d>(&'d mut self, kernels: &'d mut LiveKernels) -> Outcome<Upstream<'d>> {
        let Self { stages, width, seed, .. } = self;
        for at in 0..stages.len() {
            let (before, rest) = stages.split_at_mut(at);
            let Stage { operator, delta, .. } = &mut rest[0];
            operator.step(&mut Upstream { stages: before, width: *width, seed, kernels }, delta)?;
        }
        Ok(Upstream { stages, width: *width, seed, kernels })
    }

    /// Ends a refresh, with `end` for each operator.
    pub(super) fn end(&mut self, end: fn(&mut dyn LiveOperator)) {
        for Stage { operator, delta, .. } in &mut self.stages {
            end(&mut **operator);
            recycle(&mut delta.removed);
            recycle(&mut delta.added);
        }
    }
}
