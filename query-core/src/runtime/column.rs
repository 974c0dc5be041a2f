//! The tests and sort keys of a field that holds a value. They apply the same checks as compiled
//! conditions do, compiled once for each marked field.

use std::cmp::Ordering;
use std::marker::PhantomData;

use super::fields::Misread;
use super::filter::{BoxedTest, FieldTest};
use super::json::Json;
use super::order::{BoxedOrder, FieldOrder};
use super::read::Read;
use super::syntax::{Operator, Question, State};
use crate::path::{BaseOf, Each, Elements, GO, Path, PathFrom, STOP, Single, Typed};
use crate::predicate::comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use crate::predicate::{Check, Compare, Constraint, IsNull, IsText, Like, Listed};
use crate::value::{Datum, Direction, Kind, Nullable, Operand, Rank, Sort, ValueList};

/// Gives the path to the field that the marker `M` stands for.
///
/// Tests hold the marker rather than the path, so that they are `'static` even if rows borrow.
#[doc(hidden)]
pub trait Reach<M>: Sized {
    type Path: PathFrom<Self>;
    fn path() -> Self::Path;
}

pub type PathOf<T, M> = <T as Reach<M>>::Path;
pub type ValueOf<T, M> = <PathOf<T, M> as Path>::Value;
pub type KindOf<T, M> = <PathOf<T, M> as Typed>::Kind;

/// Stands for the elements of the field `M`.
pub struct EachOf<M>(PhantomData<M>);

impl<T: Reach<M, Path: Path<Value: Elements>>, M> Reach<EachOf<M>> for T {
    type Path = Each<PathOf<T, M>>;

    #[inline(always)]
    fn path() -> Self::Path {
        Each::new(<T as Reach<M>>::path())
    }
}

/// Whether a test comes out as `truth` for a field: it is true if it is for any of the field's
/// values, and false if it is for all.
#[inline(always)]
pub fn comes_out<T: Reach<M>, M>(
    truth: bool,
    row: Option<&T>,
    is: impl Fn(Option<&ValueOf<T, M>>) -> bool,
) -> bool {
    let Some(row) = row else { return is(None) };
    let search =
        <T as Reach<M>>::path().visit(row, &mut |value| if is(value) == truth { STOP } else { GO });
    search.is_break() == truth
}

struct ColumnTest<M, C>(C, PhantomData<fn() -> M>);

fn checked<T, M: 'static, C>(check: C) -> BoxedTest<T>
where
    T: Reach<M, Path: Typed>,
    C: Check<PathOf<T, M>> + Send + Sync + 'static,
{
    Box::new(ColumnTest::<M, C>(check, PhantomData))
}

impl<T: Reach<M, Path: Typed>, M: 'static, C> FieldTest<T> for ColumnTest<M, C>
where
    C: Check<PathOf<T, M>> + Send + Sync,
{
    #[inline(always)]
    fn is(&self, truth: bool, row: Option<&T>) -> bool {
        comes_out::<T, M>(truth, row, |value| {
            self.0.check(<PathOf<T, M>>::base(value)) == Some(truth)
        })
    }

    fn constraint<'p>(&'p self) -> Option<Constraint<'p>>
    where
        T: 'p,
    {
        self.0.constraint()
    }
}

/// `in`. Unlike the compiled check it does not name its path, which may borrow.
struct InList<V, K: Kind>(ValueList<V, K>, fn(&K::Base) -> Datum<'_>);

impl<P: Typed<Kind = K>, V: Operand<K::Base>, K: Kind<Base: PartialEq>> Check<P> for InList<V, K> {
    #[inline(always)]
    fn check(&self, value: Option<&K::Base>) -> Option<bool> {
        self.0.test(value, P::fingerprint)
    }
    fn constraint<'p>(&'p self) -> Option<Constraint<'p>>
    where
        P: 'p,
    {
        Some(Constraint::OneOf(self))
    }
}

impl<V: Operand<K::Base>, K: Kind<Base: PartialEq>> Listed for InList<V, K> {
    fn each<'p>(&'p self, value: &mut dyn FnMut(Datum<'p>)) {
        self.0.values().iter().filter_map(V::operand).map(self.1).for_each(value);
    }
}

/// `is.true` and `is.false`, which a null fails.
struct Surely<C>(C);

impl<P: Typed, C: Check<P>> Check<P> for Surely<C> {
    #[inline(always)]
    fn check(&self, value: Option<&BaseOf<P>>) -> Option<bool> {
        Some(self.0.check(value) == Some(true))
    }
    fn constraint<'p>(&'p self) -> Option<Constraint<'p>>
    where
        P: 'p,
    {
        self.0.constraint()
    }
}

/// A comparison with a null.
struct AgainstNull;

impl<P: Typed> Check<P> for AgainstNull {
    fn check(&self, _: Option<&BaseOf<P>>) -> Option<bool> {
        None
    }
}

fn read<R: Read>(text: &str) -> Result<R::Value, Misread> {
    R::read(text).map_err(|expected| Misread { expected, found: text.to_owned() })
}

/// `eq`, `neq`, `in` and `is`; `None` for `is.true` and `is.false` on what is not a boolean.
pub fn equality<T, M: 'static, R: Read>(
    question: &Question,
) -> Result<Option<BoxedTest<T>>, Misread>
where
    T: Reach<M, Path: Typed<Kind: Kind<Base: PartialEq> + 'static>>,
    R::Value: Operand<BaseOf<PathOf<T, M>>>,
{
    Ok(Some(match question {
        Question::Value(Operator::Neq, value) => {
            checked::<T, M, _>(Compare(NotEqual, read::<R>(value)?))
        }
        Question::Value(_, value) => checked::<T, M, _>(Compare(Equal, read::<R>(value)?)),
        Question::In(values) => {
            let values = values.iter().map(|value| read::<R>(value));
            let list = ValueList::new(values.collect::<Result<Vec<_>, _>>()?);
            checked::<T, M, _>(InList::<_, KindOf<T, M>>(list, <PathOf<T, M>>::datum))
        }
        Question::Is(State::Null) => checked::<T, M, _>(IsNull::<true>),
        Question::Is(State::NotNull) => checked::<T, M, _>(IsNull::<false>),
        Question::Is(state) if R::BOOLEAN => {
            checked::<T, M, _>(Surely(Compare(Equal, read::<R>(state.word())?)))
        }
        Question::Is(_) => return Ok(None),
        Question::Unknown => checked::<T, M, _>(AgainstNull),
    }))
}

/// `gt`, `gte`, `lt` and `lte`.
pub fn range<T, M: 'static, R: Read>(
    operator: Operator,
    value: &str,
) -> Result<BoxedTest<T>, Misread>
where
    T: Reach<M, Path: Typed<Kind: Kind<Base: PartialOrd>>>,
    R::Value: Operand<BaseOf<PathOf<T, M>>>,
{
    let value = read::<R>(value)?;
    Ok(match operator {
        Operator::Gt => checked::<T, M, _>(Compare(Greater, value)),
        Operator::Gte => checked::<T, M, _>(Compare(AtLeast, value)),
        Operator::Lt => checked::<T, M, _>(Compare(Less, value)),
        _ => checked::<T, M, _>(Compare(AtMost, value)),
    })
}

/// `like` and `ilike`.
pub fn pattern<T, M: 'static>(operator: Operator, pattern: &str) -> Result<BoxedTest<T>, Misread>
where
    T: Reach<M, Path: Typed<Kind: IsText>>,
{
    Ok(checked::<T, M, _>(like(pattern, operator == Operator::Ilike)))
}

/// `*` stands for `%`, which a URL would have to encode, and a backslash escapes.
pub fn like(pattern: &str, ignore_case: bool) -> Like {
    let mut escaped = false;
    let translate = |c| {
        let translated = if c == '*' && !escaped { '%' } else { c };
        escaped = c == '\\' && !escaped;
        translated
    };
    let mut like = Like::new(&pattern.chars().map(translate).collect::<String>(), ignore_case);
    like.set_escape('\\');
    like
}

/// The field's value, or an array of its elements.
pub fn to_json<T: Reach<M, Path: Typed>, M>(
    row: &T,
    write: fn(&BaseOf<PathOf<T, M>>) -> Json,
) -> Json {
    let mut values = Vec::new();
    _ = <T as Reach<M>>::path().visit(row, &mut |value| {
        values.push(<PathOf<T, M>>::base(value).map_or(Json::Null, write));
        GO
    });
    if <PathOf<T, M>>::MANY { Json::Array(values) } else { values.pop().unwrap_or(Json::Null) }
}

struct ColumnOrder<M>(PhantomData<fn() -> M>);

pub fn key<T: Reach<M, Path: Single<T> + Typed<Kind: Sort>>, M: 'static>() -> BoxedOrder<T> {
    Box::new(ColumnOrder::<M>(PhantomData))
}

#[inline(always)]
fn with_value<T: Reach<M, Path: Single<T> + Typed>, M, R>(
    row: Option<&T>,
    read: impl FnOnce(Option<&BaseOf<PathOf<T, M>>>) -> R,
) -> R {
    match row {
        Some(row) => <T as Reach<M>>::path().with(row, |value| read(<PathOf<T, M>>::base(value))),
        None => read(None),
    }
}

impl<T: Reach<M, Path: Single<T> + Typed<Kind: Sort>>, M> FieldOrder<T> for ColumnOrder<M> {
    fn compare(&self, a: Option<&T>, b: Option<&T>, direction: Direction) -> Ordering {
        with_value::<T, M, _>(a, |a| {
            with_value::<T, M, _>(b, |b| direction.compare::<KindOf<T, M>>(a, b))
        })
    }

    // Any field may turn out null, as part of a nested row that is missing.
    fn rank(&self, row: Option<&T>, rank: &mut Rank, direction: Direction) {
        with_value::<T, M, _>(row, |value| rank.part::<KindOf<T, M>, Nullable>(value, direction));
    }
}
