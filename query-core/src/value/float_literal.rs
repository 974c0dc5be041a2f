//! A number with a point, as `query!` found it written.

use std::borrow::Borrow;

/// An `f64` that keeps its digits, for a `Decimal` that it may meet.
#[derive(Clone, Copy)]
pub struct FloatLiteral {
    pub(crate) float: f64,
    /// The mantissa and the scale, if a `Decimal` can hold them.
    #[cfg_attr(not(feature = "rust_decimal"), expect(dead_code))]
    pub(crate) digits: Option<(i128, u32)>,
}

impl FloatLiteral {
    /// `digits` are the mantissa and the scale.
    #[inline(always)]
    pub fn new(float: f64, digits: Option<(i128, u32)>) -> Self {
        Self { float, digits }
    }
}

impl Borrow<f64> for FloatLiteral {
    #[inline(always)]
    fn borrow(&self) -> &f64 {
        &self.float
    }
}
