//! Integers as operands of a decimal column.

use rust_decimal::Decimal;

use super::IsOperand;

/// An integer type whose every value a `Decimal` holds exactly.
pub trait ExactInteger: Into<Decimal> {}

macro_rules! exact_integers {
    ($($ty:ty)*) => {$(impl ExactInteger for $ty {})*};
}
exact_integers!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);

/// The integer is converted once, so the test and any index see a `Decimal`.
#[diagnostic::do_not_recommend]
impl<I: ExactInteger> IsOperand<Decimal, Decimal> for I {
    #[inline]
    fn same(self) -> Decimal {
        self.into()
    }
}
