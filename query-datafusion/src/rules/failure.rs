//! Failures as values.
//!
//! DataFusion moves expressions past their guards, so no expression here fails by itself. Each has
//! a list of the conditions under which it has no value, and a guard adds itself to those. Where
//! the value is used at last, a cast of the message to a boolean ends the query.

use datafusion::arrow::datatypes::DataType;
use datafusion::common::ScalarValue;
use datafusion::error::{DataFusionError, Result};
use datafusion::functions::expr_fn::random;
use datafusion::logical_expr::{Case, Expr, LogicalPlan, LogicalPlanBuilder, cast, lit};
use keyquery::__private::sql::portable::Failure;
use keyquery::QueryErrorKind;

use super::{Projection, Term};

const MARK: &str = "keyquery-failure-";

const FAILURES: [Failure; 6] = [
    Failure::Overflow,
    Failure::SumOverflow,
    Failure::DivisionByZero,
    Failure::MoreThanOneRow,
    Failure::OutOfDomain,
    Failure::InvalidText,
];

/// The expression's text is in hexadecimal, since a cluster quotes a message several times over.
fn encode(failure: Failure, text: &str) -> String {
    let number = FAILURES.iter().position(|known| *known == failure).unwrap_or_default();
    let digits = String::from_iter(text.bytes().map(|byte| format!("{byte:02x}")));
    format!("{MARK}{number}{digits}")
}

/// The query's own failure, if the message of an error of DataFusion or Ballista holds one.
pub(crate) fn failure(message: &str) -> Option<(QueryErrorKind, String)> {
    let (number, digits) = message.split_once(MARK)?.1.split_at_checked(1)?;
    let byte = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
    let text = String::from_utf8((0..).step_by(2).map_while(byte).collect()).ok()?;
    let error = FAILURES.get(number.parse::<usize>().ok()?)?.error(&text);
    Some((error.kind(), error.to_string()))
}

/// `CASE`, which is null if no condition holds and there is no `otherwise`.
pub(super) fn when(arms: impl IntoIterator<Item = (Expr, Expr)>, otherwise: Option<Expr>) -> Expr {
    let arms = arms.into_iter().map(|(condition, value)| (Box::new(condition), Box::new(value)));
    Expr::Case(Case::new(None, arms.collect(), otherwise.map(Box::new)))
}

/// Conditions, each with the message of its failure.
#[derive(Clone, Default)]
pub(super) struct Failures(Vec<(Expr, Expr)>);

impl FromIterator<Self> for Failures {
    fn from_iter<I: IntoIterator<Item = Self>>(lists: I) -> Self {
        let mut all = Vec::new();
        for failure in lists.into_iter().flat_map(|list| list.0) {
            if !all.contains(&failure) {
                all.push(failure);
            }
        }
        Self(all)
    }
}

impl Failures {
    /// Those of an expression that is evaluated only where `guard` is true.
    pub(super) fn guarded(&self, guard: &Expr) -> Self {
        let guarded = |(condition, message): &(Expr, Expr)| {
            (guard.clone().and(condition.clone()), message.clone())
        };
        Self(self.0.iter().map(guarded).collect())
    }

    /// Those that remain after an operator to which `carry` hands the message, null for none.
    pub(super) fn through(&self, carry: impl FnOnce(Expr) -> Expr) -> Self {
        if self.0.is_empty() {
            return Self::default();
        }
        let message = carry(when(self.0.clone(), None));
        Self(vec![(message.clone().is_not_null(), message)])
    }

    pub(super) fn raise_now(&self, evaluate: impl Fn(Expr) -> Result<ScalarValue>) -> Result<()> {
        for (condition, message) in &self.0 {
            if evaluate(condition.clone())? == ScalarValue::from(true) {
                return Err(DataFusionError::Execution(evaluate(message.clone())?.to_string()));
            }
        }
        Ok(())
    }

    /// False, or the end of the query. `chance` is a random number, which keeps the optimizer from
    /// evaluating a constant failure that no row reaches.
    fn raised(&self, chance: Expr) -> Expr {
        let never = (chance.lt(lit(0.0)), lit(ScalarValue::Utf8(None)));
        let message = when([never].into_iter().chain(self.0.clone()), None);
        cast(message, DataType::Boolean).is_not_null()
    }
}

impl Term {
    /// The same, failing where `condition` is true. `text` is the expression as written.
    pub(crate) fn failing(mut self, condition: Expr, failure: Failure, text: &str) -> Self {
        self.failures.0.push((condition, lit(encode(failure, text))));
        self
    }

    /// The same, failing also where `other` does.
    pub(crate) fn failing_with(self, other: &Self) -> Self {
        Self { failures: [other.failures.clone(), self.failures].into_iter().collect(), ..self }
    }

    pub(crate) fn can_fail(&self) -> bool {
        !self.failures.0.is_empty()
    }

    /// The value, or the end of the query for a row on which it fails.
    pub(crate) fn checked(&self) -> Expr {
        match self.ty {
            _ if !self.can_fail() => self.unchecked(),
            // The optimizer would turn a `CASE` into an `AND`, and test its sides apart.
            DataType::Boolean => self.failures.raised(random()).or(self.unchecked()),
            _ => when([(!self.failures.raised(random()), self.unchecked())], None),
        }
    }

    /// The same, with its failures raised where it is evaluated rather than handed on.
    pub(crate) fn raising(&self) -> Self {
        Self { failures: Failures::default(), ..self.with_expr(self.checked()) }
    }

    /// The rows of `input` for which this condition holds. Only rows of `input` can fail it.
    ///
    /// The test stays above `input`: the logical optimizer moves no test past a random column that it
    /// reads, and the physical one none that is random itself. So that an equality can still be the
    /// key of a join below, the rows that fail it are looked for apart.
    pub(crate) fn filter(&self, input: LogicalPlan, is_join_key: bool) -> Result<LogicalPlan> {
        let filter = |plan, test| LogicalPlanBuilder::from(plan).filter(test)?.build();
        if !self.can_fail() {
            return filter(input, self.unchecked());
        }
        let columns = Vec::from_iter(input.schema().columns().into_iter().map(Expr::Column));
        let fenced = |plan, failures: &Failures, test| {
            let mut fence = Projection::default();
            let test = failures.raised(fence.add(random()) + random()).or(test);
            let kept = filter(fence.append_to(plan)?, test)?;
            LogicalPlanBuilder::from(kept).project(columns.clone())?.build()
        };
        if !is_join_key {
            return fenced(input, &self.failures, self.unchecked());
        }
        let mut rows = LogicalPlanBuilder::from(filter(input.clone(), self.unchecked())?);
        for failure in &self.failures.0 {
            let failing = filter(input.clone(), failure.0.clone())?;
            rows = rows.union(fenced(failing, &Failures(vec![failure.clone()]), lit(false))?)?;
        }
        rows.build()
    }
}
