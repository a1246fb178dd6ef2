//! Arithmetic on [`WIDE`] cones at once.
//!
//! The logarithm and the exponential are written out, since the system's take one number at a time and
//! differ between platforms in the last bit.

use crate::linalg::simd::{Lanes, WIDE};
use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};
use std::ops::{Add, Mul};

/// One number for each cone.
pub type Wide = Lanes<WIDE>;

/// One vector for each cone.
#[derive(Debug, Clone, Copy)]
pub struct Triple(pub [Wide; 3]);

impl Triple {
    pub const ZERO: Self = Self([Wide::ZERO; 3]);

    #[inline(always)]
    pub fn dot(self, other: Self) -> Wide {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }

    /// Its products with each of three rows.
    #[inline(always)]
    pub fn times(self, rows: &[Self; 3]) -> Self {
        Self([rows[0].dot(self), rows[1].dot(self), rows[2].dot(self)])
    }

    /// The sum of three rows with its entries as weights.
    #[inline(always)]
    pub fn combine(self, rows: &[Self; 3]) -> Self {
        rows[0] * self.0[0] + rows[1] * self.0[1] + rows[2] * self.0[2]
    }

    /// One cone's vector, in every lane.
    #[inline(always)]
    pub fn spread(self, lane: usize) -> Self {
        Self([Wide::splat(self.0[0].0[lane]), Wide::splat(self.0[1].0[lane]), Wide::splat(self.0[2].0[lane])])
    }
}

impl Add for Triple {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1], self.0[2] + other.0[2]])
    }
}

impl Mul<Wide> for Triple {
    type Output = Self;
    #[inline(always)]
    fn mul(self, scale: Wide) -> Self {
        Self([self.0[0] * scale, self.0[1] * scale, self.0[2] * scale])
    }
}

/// `yes` where `test` is positive, and `no` where it is not or is NaN.
#[inline(always)]
pub fn if_positive(test: Wide, yes: Wide, mut no: Wide) -> Wide {
    for lane in 0..WIDE {
        no.0[lane] = if test.0[lane] > 0.0 { yes.0[lane] } else { no.0[lane] };
    }
    no
}

#[inline(always)]
pub fn all_positive(test: Wide) -> bool {
    let mut all = true;
    for value in test.0 {
        all &= value > 0.0;
    }
    all
}

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const EXPONENT_BIAS: f64 = (f64::MAX_EXP - 1) as f64;

/// A whole number added to this lands in the last bits.
const SHIFTER: f64 = (1u64 << FRACTION_BITS) as f64;

/// ln 2 in two parts, of which the first times any exponent is exact.
const LN_2_HEAD: f64 = f64::from_bits(LN_2.to_bits() >> 32 << 32);
const LN_2_TAIL: f64 = 4.749_325_039_031_672_6e-7;

/// Σ cₖxᵏ over pairs of coefficients, in two chains that the processor overlaps.
#[inline(always)]
fn polynomial<const PAIRS: usize>(x: Wide, coefficients: [[f64; 2]; PAIRS]) -> Wide {
    let (square, [even, odd]) = (x * x, coefficients[PAIRS - 1]);
    let (mut even, mut odd) = (Wide::splat(even), Wide::splat(odd));
    for pair in (0..PAIRS - 1).rev() {
        (even, odd) = (even * square + coefficients[pair][0], odd * square + coefficients[pair][1]);
    }
    even + odd * x
}

/// The logarithm of normal, positive numbers: x = 2ᵏm with m within √2 of 1, and ln m = 2 artanh (m − 1)/(m + 1).
#[inline(always)]
pub fn ln(x: Wide) -> Wide {
    const SERIES: [[f64; 2]; 5] = [
        [2.0 / 3.0, 2.0 / 5.0],
        [2.0 / 7.0, 2.0 / 9.0],
        [2.0 / 11.0, 2.0 / 13.0],
        [2.0 / 15.0, 2.0 / 17.0],
        [2.0 / 19.0, 2.0 / 21.0],
    ];
    const ONE: u64 = 1f64.to_bits();
    let (mut k, mut m) = (x, x);
    for lane in 0..WIDE {
        let bits = x.0[lane].to_bits();
        let exponent = bits.wrapping_add(ONE - FRAC_1_SQRT_2.to_bits()) >> FRACTION_BITS;
        k.0[lane] = f64::from_bits(exponent | SHIFTER.to_bits()) - (SHIFTER + EXPONENT_BIAS);
        m.0[lane] = f64::from_bits(bits.wrapping_sub(exponent << FRACTION_BITS).wrapping_add(ONE));
    }
    let f = (m - 1.0) / (m + 1.0);
    k * LN_2 + (f * 2.0 + f * (f * f) * polynomial(f * f, SERIES))
}

/// The exponential, where it is a normal number: x = k ln 2 + r, and Taylor's series in r.
#[inline(always)]
pub fn exp(x: Wide) -> Wide {
    const SERIES: [[f64; 2]; 6] = [
        [1.0 / 2.0, 1.0 / 6.0],
        [1.0 / 24.0, 1.0 / 120.0],
        [1.0 / 720.0, 1.0 / 5_040.0],
        [1.0 / 40_320.0, 1.0 / 362_880.0],
        [1.0 / 3_628_800.0, 1.0 / 39_916_800.0],
        [1.0 / 479_001_600.0, 1.0 / 6_227_020_800.0],
    ];
    let mut power = x * LOG2_E + (SHIFTER + EXPONENT_BIAS);
    let k = power - (SHIFTER + EXPONENT_BIAS);
    let r = x - k * LN_2_HEAD - k * LN_2_TAIL;
    for entry in &mut power.0 {
        *entry = f64::from_bits(entry.to_bits() << FRACTION_BITS);
    }
    (r + r * r * polynomial(r, SERIES) + 1.0) * power
}
