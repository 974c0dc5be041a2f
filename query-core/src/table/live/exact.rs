//! A sum of floats that is never rounded until it is read.

use super::change::Change;

const FRACTION_BITS: usize = 52;

/// A finite `f64` is a whole number of 2^-1074 that fits in 2,098 bits. The rest is room for the
/// carries of 2^64 values, and the sign.
const LIMBS: usize = 34;

pub struct ExactSum {
    /// The finite values' total in units of 2^-1074: two's complement, least significant first.
    limbs: [u64; LIMBS],
    nans: usize,
    /// How many positive infinities there are, and how many negative.
    infinities: [usize; 2],
}

impl Default for ExactSum {
    fn default() -> Self {
        Self { limbs: [0; LIMBS], nans: 0, infinities: [0; 2] }
    }
}

impl ExactSum {
    pub fn apply(&mut self, value: f64, change: Change) {
        if value.is_nan() {
            return change.count(&mut self.nans);
        }
        if value.is_infinite() {
            return change.count(&mut self.infinities[usize::from(value < 0.0)]);
        }
        let bits = value.abs().to_bits();
        // Subnormals have the scale of the least exponent, but no implicit leading one.
        let shift = (bits >> FRACTION_BITS).saturating_sub(1);
        let significand = bits - (shift << FRACTION_BITS);
        let mut carry = i128::from(significand) << (shift % 64);
        if (value < 0.0) != (change == Change::Leaves) {
            carry = -carry;
        }
        for limb in &mut self.limbs[shift as usize / 64..] {
            carry += i128::from(*limb);
            *limb = carry as u64;
            carry >>= 64;
            if carry == 0 {
                break;
            }
        }
    }

    /// The nearest `f64` to the total.
    pub fn rounded(&self) -> f64 {
        match (self.nans, self.infinities) {
            (0, [0, 0]) if self.limbs[LIMBS - 1] >> 63 == 0 => magnitude(&self.limbs),
            (0, [0, 0]) => -magnitude(&negated(self.limbs)),
            (0, [_, 0]) => f64::INFINITY,
            (0, [0, _]) => f64::NEG_INFINITY,
            _ => f64::NAN,
        }
    }
}

fn negated(limbs: [u64; LIMBS]) -> [u64; LIMBS] {
    let mut carry = true;
    limbs.map(|mut limb| {
        (limb, carry) = (!limb).overflowing_add(u64::from(carry));
        limb
    })
}

fn magnitude(limbs: &[u64; LIMBS]) -> f64 {
    let low = limbs.iter().rposition(|&limb| limb != 0).unwrap_or(0).saturating_sub(1);
    // What lies below the top two limbs can only break a tie, so one bit stands for it.
    let below = limbs[..low].iter().any(|&limb| limb != 0);
    let top = u128::from(limbs[low + 1]) << 64 | u128::from(limbs[low]) | u128::from(below);
    let unit = match low {
        0 => 1,
        _ => ((64 * low - FRACTION_BITS + 1) as u64) << FRACTION_BITS,
    };
    top as f64 * f64::from_bits(unit)
}
