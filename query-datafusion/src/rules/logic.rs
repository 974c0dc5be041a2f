//! Three-valued logic, in which the left side guards the right.

use datafusion::arrow::datatypes::DataType::Boolean;
use datafusion::logical_expr::Expr;

use super::Term;

impl Term {
    /// Itself as a condition.
    pub(crate) fn truth(&self) -> Self {
        self.or_typed(&Boolean)
    }

    fn connect(
        self,
        right: Self,
        connect: fn(Expr, Expr) -> Expr,
        goes_on: fn(Expr) -> Expr,
    ) -> Self {
        let (left, right) = (self.truth(), right.truth());
        let right = Self { failures: right.failures.guarded(&goes_on(left.unchecked())), ..right };
        Self::of(connect(left.unchecked(), right.unchecked()), Boolean, &[&left, &right])
    }

    pub(crate) fn and(self, right: Self) -> Self {
        self.connect(right, Expr::and, Expr::is_not_false)
    }

    pub(crate) fn or(self, right: Self) -> Self {
        self.connect(right, Expr::or, Expr::is_not_true)
    }

    pub(crate) fn not(self) -> Self {
        Self::of(!self.truth().expr, Boolean, &[&self])
    }

    pub(crate) fn is_null(&self) -> Self {
        Self { is_nullable: false, ..Self::of(self.unchecked().is_null(), Boolean, &[self]) }
    }

    /// `terms` joined by `connect` as a balanced tree, since DataFusion walks it recursively.
    pub(crate) fn connect_all(terms: &[Self], connect: fn(Self, Self) -> Self) -> Option<Self> {
        match terms.split_at(terms.len() / 2) {
            ([], rest) => rest.first().map(Self::truth),
            (left, right) => {
                Some(connect(Self::connect_all(left, connect)?, Self::connect_all(right, connect)?))
            }
        }
    }
}
