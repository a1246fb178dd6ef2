//! Vector loops that use the widest instructions of the processor they run on.
//!
//! The compiler neither reorders sums nor fuses products, so every width gives the same bits.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

/// The lanes of the widest registers, those of AVX-512.
pub const WIDE: usize = 8;

/// Compiles an expression once for each instruction set, and runs the best. Whatever it calls must
/// be `#[inline(always)]` to take part.
macro_rules! vectorized {
    ($body:expr) => {
        $crate::linalg::simd::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

/// The `FnOnce` bound matters. Without it the closure is called through a shim that is not inlined, and
/// so is compiled for the baseline instructions alone.
#[inline(always)]
pub fn dispatch<R>(body: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(body)
}

/// `L` numbers that every operation treats alike.
#[derive(Debug, Clone, Copy)]
#[repr(transparent)]
pub struct Lanes<const L: usize>(pub [f64; L]);

impl<const L: usize> Lanes<L> {
    pub const ZERO: Self = Self([0.0; L]);

    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([value; L])
    }

    /// The first `L` numbers of a slice.
    #[inline(always)]
    pub fn load(from: &[f64]) -> Self {
        let from = &from[..L];
        Self(from_fn(|lane| from[lane]))
    }

    #[inline(always)]
    pub fn store(self, to: &mut [f64]) {
        to[..L].copy_from_slice(&self.0);
    }

    #[inline(always)]
    pub fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..L {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub fn map(self, apply: impl Fn(f64) -> f64) -> Self {
        self.zip(self, |value, _| apply(value))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.map(f64::sqrt)
    }

    #[inline(always)]
    pub fn recip(self) -> Self {
        self.map(f64::recip)
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, larger)
    }

    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.0.into_iter().fold(f64::NEG_INFINITY, larger)
    }

    /// The lanes' sum, by halves. `L` is a power of two.
    #[inline(always)]
    pub fn sum(mut self) -> f64 {
        let mut half = L / 2;
        while half > 0 {
            for lane in 0..half {
                self.0[lane] += self.0[lane + half];
            }
            half /= 2;
        }
        self.0[0]
    }
}

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl<const L: usize> $name for Lanes<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, $name::$method)
            }
        }

        impl<const L: usize> $name<f64> for Lanes<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.zip(Self::splat(other), $name::$method)
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div);

impl<const L: usize> Neg for Lanes<L> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.map(Neg::neg)
    }
}

impl<const L: usize> AddAssign for Lanes<L> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<const L: usize> SubAssign for Lanes<L> {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

/// `f64::max` in one instruction: a NaN in `b` is ignored, one in `a` is kept.
#[inline(always)]
pub fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// Folds `term(a[i], b[i])` with `combine` from 0, in [`WIDE`] separate chains.
#[inline(always)]
pub fn reduce(
    a: &[f64],
    b: &[f64],
    term: impl Fn(f64, f64) -> f64,
    combine: impl Fn(f64, f64) -> f64,
) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<WIDE>(), b[..a.len()].as_chunks::<WIDE>());
    let mut rest = 0.0;
    for (&a, &b) in a_rest.iter().zip(b_rest) {
        rest = combine(rest, term(a, b));
    }
    if a_chunks.is_empty() {
        return rest;
    }
    let mut chains = Lanes::<WIDE>::ZERO;
    for (&a, &b) in a_chunks.iter().zip(b_chunks) {
        chains = chains.zip(Lanes(a).zip(Lanes(b), &term), &combine);
    }
    // Through memory, so that the compiler keeps the chains in one register until here.
    let [c0, c1, c2, c3, c4, c5, c6, c7] = std::hint::black_box(chains.0);
    let low = combine(combine(c0, c1), combine(c2, c3));
    let high = combine(combine(c4, c5), combine(c6, c7));
    combine(combine(low, high), rest)
}

#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    reduce(a, b, |a, b| a * b, |sum, term| sum + term)
}

/// The largest absolute value.
#[inline(always)]
pub fn largest(a: &[f64]) -> f64 {
    reduce(a, a, |a, _| a.abs(), larger)
}

/// y += scale · x.
#[inline(always)]
pub fn axpy(y: &mut [f64], scale: f64, x: &[f64]) {
    for (y, x) in y.iter_mut().zip(x) {
        *y += scale * x;
    }
}

/// The Euclidean norm, even where the squares would leave the range of doubles.
#[inline]
pub fn norm(a: &[f64]) -> f64 {
    let squares = dot(a, a);
    if squares.is_normal() || squares.is_nan() {
        return squares.sqrt();
    }
    let unit = largest(a);
    if unit.is_normal() { unit * a.iter().map(|a| (a / unit) * (a / unit)).sum::<f64>().sqrt() } else { unit }
}

/// Beyond this exponent, products of factors could overflow.
const LARGEST_EXPONENT: f64 = 200.0;

/// log₂|value| to within 0.09, and exact on powers of two.
#[inline(always)]
pub fn log(value: f64) -> f64 {
    f64::from((value.abs().to_bits() >> 32) as i32) / f64::from(1 << 20) - 1023.0
}

/// The power of two nearest 2^exponent.
#[inline(always)]
pub fn power(exponent: f64) -> f64 {
    f64::from_bits(((exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT) + 1023.5) as u64) << 52)
}
