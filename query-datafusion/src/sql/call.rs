//! Calls of aggregates and window functions.

use datafusion::arrow::datatypes::DataType;
use datafusion::common::ScalarValue;
use datafusion::error::Result;
use keyquery::__private::sql::portable::{FrameEnd, Invocation, Ordered};

use super::Planner;
use super::relation::{Leaf, Relation, packed};
use crate::rules::{
    Aggregate, Aggregation, Bound, Call, Frame, Ranking, SortKey, Term, Window, refuse,
};

impl Planner<'_> {
    pub(super) fn sort_keys(
        self,
        rows: &mut Relation,
        order: &'static [Ordered],
    ) -> Result<Vec<SortKey>> {
        let key = |&Ordered { ref value, descending, nulls_first }| {
            let term = self.term(rows, value, &[])?;
            if term.data_type().is_nested() {
                return refuse("a sort by a whole row or a list; sort by its columns");
            }
            Ok(SortKey { term, descending, nulls_first })
        };
        order.iter().map(key).collect()
    }

    /// The calls of an aggregate operator, and their results.
    pub(super) fn aggregation(
        self,
        rows: &mut Relation,
        calls: &'static [Invocation],
    ) -> Result<(Aggregation, Vec<Leaf>)> {
        let (mut groups, mut results) = (Aggregation::default(), Vec::new());
        for invocation in calls {
            let (aggregate, call) = self.aggregate(rows, invocation)?;
            results.push(Leaf::computed(invocation.column, groups.add(aggregate, call)?));
        }
        Ok((groups, results))
    }

    fn aggregate(
        self,
        rows: &mut Relation,
        invocation: &'static Invocation,
    ) -> Result<(Aggregate, Call)> {
        let &Invocation { name, args, distinct, text, .. } = invocation;
        let filter =
            invocation.filter.as_ref().map(|filter| self.term(rows, filter, &[])).transpose()?;
        let guards = Vec::from_iter(filter.iter().map(|filter| filter.truth().unchecked()));
        let values =
            args.iter().map(|arg| self.value(rows, arg, &guards)).collect::<Result<Vec<_>>>()?;
        let mut call = match values.first() {
            None => Call::rows(),
            Some(value) if name == "count" && !distinct => Call::of(value[0].term.clone()),
            Some(value) => Call::of(packed(value)?),
        };
        let order = [self.sort_keys(rows, invocation.order)?, rows.order.clone()].concat();
        call = Call { distinct, filter, order, text: text.into(), ..call };
        if distinct {
            call.order.truncate(invocation.order.len());
        }
        let keep = |call: &mut Call, value: &Term| {
            call.filter = Term::connect_all(
                &Vec::from_iter(call.filter.take().into_iter().chain([value.is_null().not()])),
                Term::and,
            );
        };
        let aggregate = match name {
            "count" => Aggregate::Count,
            "sum" => Aggregate::Sum,
            "checked_sum" => Aggregate::CheckedSum,
            "avg" => Aggregate::Avg,
            "min" => Aggregate::Min,
            "max" => Aggregate::Max,
            "median" => Aggregate::Median,
            "variance" => Aggregate::Variance,
            "stddev" => Aggregate::Stddev,
            "list" => Aggregate::List,
            "quantile" => {
                match values[1][0].term.constant("a fraction")?.cast_to(&DataType::Float64)? {
                    ScalarValue::Float64(fraction) => {
                        Aggregate::Quantile(fraction.unwrap_or(f64::NAN))
                    }
                    _ => unreachable!("a cast gives its type"),
                }
            }
            "string_agg" => {
                Aggregate::StringAgg(values[1][0].term.constant("a separator")?.to_string())
            }
            "first" | "last" => {
                keep(&mut call, &values[0][0].term);
                for key in call.order.iter_mut().filter(|_| name == "last") {
                    (key.descending, key.nulls_first) = (!key.descending, !key.nulls_first);
                }
                Aggregate::First
            }
            "min_by" | "max_by" => {
                let key = packed(&values[1])?;
                keep(&mut call, &key);
                call.order
                    .insert(0, SortKey { descending: name == "max_by", ..SortKey::ascending(key) });
                Aggregate::First
            }
            _ => return refuse(name.to_uppercase()),
        };
        Ok((aggregate, call))
    }

    /// Adds the result of a window function to `rows`.
    pub(super) fn window(self, rows: &mut Relation, invocation: &'static Invocation) -> Result<()> {
        let (name, over) =
            (invocation.name, invocation.over.as_ref().expect("a window function has a window"));
        let mut term = |scalar| self.term(rows, scalar, &[]);
        let mut bound = |end: &'static FrameEnd| {
            Result::<_>::Ok(match end {
                FrameEnd::Unbounded => Bound::Unbounded,
                FrameEnd::Preceding(offset) => Bound::Preceding(term(offset)?),
                FrameEnd::CurrentRow => Bound::CurrentRow,
                FrameEnd::Following(offset) => Bound::Following(term(offset)?),
            })
        };
        let mut frame =
            Frame { by_value: over.by_value, ends: [bound(&over.ends[0])?, bound(&over.ends[1])?] };
        let ranks_peers = matches!(name, "rank" | "dense_rank" | "percent_rank" | "cume_dist");
        let counts_rows = matches!(name, "row_number" | "ntile" | "lag" | "lead");
        let reads_one_row = matches!(name, "first_value" | "last_value");
        let (mut args, mut aggregate) = (Vec::new(), None);
        if ranks_peers || counts_rows {
            frame = Frame::RUNNING;
        }
        if ranks_peers || counts_rows || reads_one_row {
            args = invocation.args.iter().map(term).collect::<Result<_>>()?;
        } else {
            aggregate = Some(self.aggregate(rows, invocation)?);
        }
        let partition = self.columns(rows, over.partition.iter().enumerate())?;
        let mut order = self.sort_keys(rows, over.order)?;
        if !frame.by_value && !ranks_peers {
            order.extend(rows.order.clone());
        }
        let partition =
            Vec::from_iter(rows.outer.iter().chain(&partition).map(|leaf| leaf.term.clone()));
        let mut window = Window::new(&partition, &order, &frame)?;
        let result = match (name, aggregate) {
            (_, Some((aggregate, call))) => window.aggregate(aggregate, call)?,
            ("row_number", _) => window.rank(Ranking::RowNumber),
            ("rank", _) => window.rank(Ranking::Rank),
            ("dense_rank", _) => window.rank(Ranking::DenseRank),
            ("percent_rank", _) => window.rank(Ranking::PercentRank),
            ("cume_dist", _) => window.rank(Ranking::CumeDist),
            ("ntile", _) => match args[0].constant_integer("a number of buckets")? {
                Some(buckets @ 1..) => {
                    window.rank(Ranking::Ntile(buckets.try_into().unwrap_or(i64::MAX)))
                }
                _ => return refuse("NTILE without at least one bucket"),
            },
            ("lag" | "lead", _) => {
                let distance =
                    args.get(1).map_or(Ok(Some(1)), |rows| rows.constant_integer("an offset"))?;
                let ahead = distance.unwrap_or(1) * if name == "lag" { -1 } else { 1 };
                window.neighbour(&args[0], ahead, args.get(2), invocation.text)?
            }
            _ => window.outermost(&args[0], name == "first_value"),
        };
        rows.own.push(Leaf::computed(invocation.column, result));
        rows.change(|plan| window.build(plan))
    }
}
