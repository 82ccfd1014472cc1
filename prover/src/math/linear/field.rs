//! The fields that Gaussian elimination runs on: floats for speed, rationals for exact results, and
//! residues modulo a prime for p-adic lifting.

use meander_schema::Rational;
use num_traits::{Signed, Zero};

use crate::work::{Affine, affine};

/// A smaller pivot counts as 0.
const SMALLEST_PIVOT: f64 = 1e-13;
/// Sixteen operations on floats or residues.
const SIXTEEN_FLOAT_OPERATIONS_COST: usize = 4;
/// The same on rationals. With `n` machine words, the work is `n` times this at `n`.
const SIXTEEN_EXACT_OPERATIONS_COST: Affine = affine(1000, 100);

pub trait Field: Clone {
    fn of(integer: i32) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    /// The inverse of a usable pivot. In an ordered field, only a positive pivot is usable.
    fn pivot_inverse(&self) -> Option<Self>;

    /// The work of sixteen operations with this number.
    fn cost(&self) -> usize {
        SIXTEEN_FLOAT_OPERATIONS_COST
    }
}

impl Field for f64 {
    fn of(integer: i32) -> f64 {
        integer.into()
    }

    fn plus(&self, other: &f64) -> f64 {
        self + other
    }

    fn minus(&self, other: &f64) -> f64 {
        self - other
    }

    fn times(&self, other: &f64) -> f64 {
        self * other
    }

    fn pivot_inverse(&self) -> Option<f64> {
        (*self > SMALLEST_PIVOT).then(|| self.recip())
    }
}

impl Field for Rational {
    fn of(integer: i32) -> Rational {
        Rational::from_integer(integer.into())
    }

    fn plus(&self, other: &Rational) -> Rational {
        if other.is_zero() {
            self.clone()
        } else {
            self + other
        }
    }

    fn minus(&self, other: &Rational) -> Rational {
        self - other
    }

    fn times(&self, other: &Rational) -> Rational {
        self * other
    }

    fn pivot_inverse(&self) -> Option<Rational> {
        self.is_positive().then(|| self.recip())
    }

    fn cost(&self) -> usize {
        let words = (self.numer().bits() + self.denom().bits()) as usize / 64 + 2;
        words * SIXTEEN_EXACT_OPERATIONS_COST.of(words)
    }
}

/// An integer modulo [`Residue::PRIME`].
#[derive(Clone, Copy)]
pub struct Residue(pub u64);

impl Residue {
    pub const PRIME: u64 = (1 << 61) - 1;

    fn reduced(below_twice: u64) -> Residue {
        Residue(below_twice.min(below_twice.wrapping_sub(Residue::PRIME)))
    }
}

impl Field for Residue {
    fn of(integer: i32) -> Residue {
        Residue(i64::from(integer).rem_euclid(Residue::PRIME as i64) as u64)
    }

    fn plus(&self, other: &Residue) -> Residue {
        Residue::reduced(self.0 + other.0)
    }

    fn minus(&self, other: &Residue) -> Residue {
        Residue::reduced(self.0 + Residue::PRIME - other.0)
    }

    fn times(&self, other: &Residue) -> Residue {
        let product = u128::from(self.0) * u128::from(other.0);
        Residue::reduced((product as u64 & Residue::PRIME) + (product >> 61) as u64)
    }

    /// By Fermat's little theorem.
    fn pivot_inverse(&self) -> Option<Residue> {
        let power = (0..61).rev().fold(Residue(1), |power, bit| {
            let square = power.times(&power);
            if (Residue::PRIME - 2) >> bit & 1 == 1 {
                square.times(self)
            } else {
                square
            }
        });
        (self.0 != 0).then_some(power)
    }
}
