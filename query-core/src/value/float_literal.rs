//! A number with a point, as `query!` found it written.

use std::borrow::Borrow;

/// An `f64` that keeps its digits, for a `Decimal` that it may meet. It is two words, because a debug
/// build copies it for each row.
#[derive(Clone, Copy)]
pub struct FloatLiteral {
    /// Its value beside anything else.
    pub float: f64,
    /// The mantissa and the scale, if a `Decimal` can hold them.
    pub digits: &'static Option<(i128, u32)>,
}

impl Borrow<f64> for FloatLiteral {
    #[inline(always)]
    fn borrow(&self) -> &f64 {
        &self.float
    }
}
