//! The builder's conditions as terms.

use datafusion::arrow::datatypes::{Field, Fields};
use datafusion::logical_expr::Operator;
use keyquery::{Operand, Test};
use keyquery_core::engine::comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use keyquery_core::engine::{
    And, BaseOf, Between, Compare, Contains, EndsWith, IsIn, IsNull, Kind, Like, Not, Or, Parts,
    StartsWith, Typed,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::paths::{ColumnPath, ordered_term, term};
use crate::rules::{self, Term};
use crate::{Result, record};

/// A condition on rows of `Row` that is made of paths and values alone.
#[diagnostic::on_unimplemented(
    message = "an engine cannot test rows of `{Row}` by this",
    label = "expected a test of a field, such as `path.gt(10)`",
    note = "an engine runs no closure: use the methods of a field's own path, or `query! {{ ON engine .. }}`"
)]
pub(crate) trait ColumnCondition<Row> {
    fn term(&self, columns: &Fields) -> Result<Term>;
}

#[diagnostic::do_not_recommend]
impl<Row, A: ColumnCondition<Row>, B: ColumnCondition<Row>> ColumnCondition<Row> for And<A, B> {
    fn term(&self, columns: &Fields) -> Result<Term> {
        let (a, b) = self.parts();
        Ok(a.term(columns)?.and(b.term(columns)?))
    }
}

#[diagnostic::do_not_recommend]
impl<Row, A: ColumnCondition<Row>, B: ColumnCondition<Row>> ColumnCondition<Row> for Or<A, B> {
    fn term(&self, columns: &Fields) -> Result<Term> {
        let (a, b) = self.parts();
        Ok(a.term(columns)?.or(b.term(columns)?))
    }
}

#[diagnostic::do_not_recommend]
impl<Row, C: ColumnCondition<Row>> ColumnCondition<Row> for Not<C> {
    fn term(&self, columns: &Fields) -> Result<Term> {
        Ok(self.parts().term(columns)?.not())
    }
}

#[diagnostic::do_not_recommend]
impl<Row, P: ColumnPath<Row>, C: ColumnCheck<P>> ColumnCondition<Row> for Test<P, C> {
    fn term(&self, columns: &Fields) -> Result<Term> {
        self.parts().of(P::field(columns)?)
    }
}

/// A test of the value of the path `P`.
pub(crate) trait ColumnCheck<P> {
    fn of(&self, field: &Field) -> Result<Term>;
}

fn operand<B: Serialize + ?Sized>(value: &impl Operand<B>) -> Result<Term> {
    Ok(Term::literal(record::literal(&value.operand())?))
}

macro_rules! comparisons {
    ($($op:ident $operator:ident $bound:ident $column:expr;)*) => {$(
        impl<P: Typed<Value: DeserializeOwned>, V: Operand<BaseOf<P>>> ColumnCheck<P> for Compare<$op, V>
        where
            BaseOf<P>: Serialize + $bound,
        {
            fn of(&self, field: &Field) -> Result<Term> {
                Ok(rules::compare(Operator::$operator, &$column(field)?, &operand(self.parts())?)?)
            }
        }
    )*};
}
comparisons! {
    Equal Eq PartialEq equated_term;
    NotEqual NotEq PartialEq equated_term;
    Less Lt PartialOrd compared_term::<P>;
    AtMost LtEq PartialOrd compared_term::<P>;
    Greater Gt PartialOrd compared_term::<P>;
    AtLeast GtEq PartialOrd compared_term::<P>;
}

fn equated_term(field: &Field) -> Result<Term> {
    Ok(term(field))
}

fn compared_term<P: Typed<Value: DeserializeOwned>>(field: &Field) -> Result<Term>
where
    BaseOf<P>: PartialOrd,
{
    ordered_term::<P>(field, PartialOrd::partial_cmp)
}

impl<P: Typed<Value: DeserializeOwned>, L: Operand<BaseOf<P>>, H: Operand<BaseOf<P>>> ColumnCheck<P>
    for Between<L, H>
where
    BaseOf<P>: Serialize + PartialOrd,
{
    fn of(&self, field: &Field) -> Result<Term> {
        let (column, (low, high)) = (compared_term::<P>(field)?, self.parts());
        let above = rules::compare(Operator::GtEq, &column, &operand(low)?)?;
        Ok(above.and(rules::compare(Operator::LtEq, &column, &operand(high)?)?))
    }
}

impl<P: Typed<Kind = K>, V: Operand<K::Base>, K: Kind> ColumnCheck<P> for IsIn<P, V, K>
where
    K::Base: Serialize + PartialEq,
{
    fn of(&self, field: &Field) -> Result<Term> {
        let list = self.parts().iter().map(operand).collect::<Result<Vec<_>>>()?;
        Ok(rules::in_list(&term(field), &list)?)
    }
}

impl<P, const NULL: bool> ColumnCheck<P> for IsNull<NULL> {
    fn of(&self, field: &Field) -> Result<Term> {
        let is_null = term(field).is_null();
        Ok(if NULL { is_null } else { is_null.not() })
    }
}

impl<P> ColumnCheck<P> for Like {
    fn of(&self, field: &Field) -> Result<Term> {
        like(self, field)
    }
}

pub(super) fn like(like: &Like, field: &Field) -> Result<Term> {
    let (pattern, escape, ignore_case) = like.parts();
    Ok(rules::like(&term(field), pattern, escape, ignore_case)?)
}

macro_rules! text_checks {
    ($($check:ident $before:literal $after:literal;)*) => {$(
        impl<P, V: AsRef<str>> ColumnCheck<P> for $check<V> {
            fn of(&self, field: &Field) -> Result<Term> {
                holds_text(field, $before, self.parts().as_ref(), $after)
            }
        }
    )*};
}
text_checks! {
    StartsWith "" "%";
    EndsWith "%" "";
    Contains "%" "%";
}

fn holds_text(field: &Field, before: &str, text: &str, after: &str) -> Result<Term> {
    let text = text.replace('!', "!!").replace('%', "!%").replace('_', "!_");
    Ok(rules::like(&term(field), &format!("{before}{text}{after}"), Some('!'), false)?)
}
