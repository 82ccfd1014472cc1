//! Arithmetic on max-polynomials: maxima of affine functions, their *pieces*, with integer
//! coefficients.
//!
//! `p ≥ q` holds if each piece of `q` is, coefficient by coefficient, at most a convex combination,
//! or *mix*, of two pieces of `p`. This is sufficient, and it is the test that the checker makes.

use itertools::Itertools;
use smallvec::SmallVec;

/// The constant, and then the coefficient of each unknown. Unknowns are never negative.
pub type Piece = SmallVec<[i64; 6]>;

/// The greatest of some pieces, of which none is always below another.
#[derive(Clone)]
pub struct Maximum(SmallVec<[Piece; 2]>);

fn is_above(one: &Piece, other: &Piece) -> bool {
    one.iter().zip(other).all(|(one, other)| one >= other)
}

/// Whether some `λ·one + (1 − λ)·other` is at least `piece`, and if `strict` has a greater constant.
fn mix_covers(one: &Piece, other: &Piece, piece: &Piece, strict: bool) -> bool {
    let gaps =
        |place: usize| [one, other].map(|it| i128::from(it[place]) - i128::from(piece[place]));
    // The best mix is at an end, or where a coefficient meets that of the piece.
    let meetings = (0..piece.len())
        .map(gaps)
        .filter(|[a, b]| a.signum() * b.signum() < 0);
    let mut weights = meetings
        .map(|[a, b]| [b.abs(), a.abs()])
        .chain([[1, 0], [0, 1]]);
    weights.any(|[first, second]| {
        (0..piece.len()).all(|place| {
            let [a, b] = gaps(place);
            let gap = (first * a).checked_add(second * b);
            gap >= Some(i128::from(strict && place == 0))
        })
    })
}

impl Maximum {
    /// The piece that is 1 at this place, and 0 at the others.
    pub fn unit(place: usize, width: usize) -> Maximum {
        Maximum::of((0..width).map(|at| i64::from(at == place)).collect())
    }

    pub fn zero(width: usize) -> Maximum {
        Maximum::unit(width, width)
    }

    fn of(piece: Piece) -> Maximum {
        Maximum(SmallVec::from_iter([piece]))
    }

    pub fn pieces(&self) -> usize {
        self.0.len()
    }

    fn raise(&mut self, piece: Piece) {
        if !self.0.iter().any(|own| is_above(own, &piece)) {
            self.0.retain(|own| !is_above(&piece, own));
            self.0.push(piece);
        }
    }

    pub fn join(&mut self, other: Maximum) {
        other.0.into_iter().for_each(|piece| self.raise(piece));
    }

    /// `self + factor·other`, unless that is no maximum or leaves the range of the numbers.
    pub fn plus(&self, factor: i64, other: &Maximum) -> Option<Maximum> {
        if factor < 0 && other.pieces() != 1 {
            return None;
        }
        let mut sum = Maximum(SmallVec::new());
        for (own, added) in self.0.iter().cartesian_product(&other.0) {
            let places = own.iter().zip(added);
            let piece = places.map(|(own, added)| {
                let sum = own.checked_add(factor.checked_mul(*added)?)?;
                (sum.unsigned_abs() < 1 << 60).then_some(sum)
            });
            sum.raise(piece.collect::<Option<Piece>>()?);
        }
        Some(sum)
    }

    /// Whether it is at least `other` everywhere, as far as mixes of two pieces show.
    pub fn covers(&self, other: &Maximum, strict: bool) -> bool {
        other.0.iter().all(|piece| {
            let mut pairs = self.0.iter().cartesian_product(&self.0);
            pairs.any(|(one, another)| mix_covers(one, another, piece, strict))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn maximum(pieces: &[[i64; 3]]) -> Maximum {
        Maximum(pieces.iter().map(|it| Piece::from_slice(it)).collect())
    }

    #[test]
    fn a_mix_covers_what_no_single_piece_does() {
        let lead_or_two = maximum(&[[0, 2, -2], [2, 0, 0]]);
        assert!(lead_or_two.covers(&maximum(&[[1, 1, -1]]), false));
        assert!(!lead_or_two.covers(&maximum(&[[1, 1, -1]]), true));
        assert!(lead_or_two.covers(&maximum(&[[0, 1, -1]]), true));
        assert!(!lead_or_two.covers(&maximum(&[[0, 1, 0]]), false));
    }

    #[test]
    fn only_a_single_piece_is_subtracted() {
        let x = Maximum::unit(1, 3);
        let lead = maximum(&[[0, 1, -1], [0, 0, 0]]);
        assert!(x.plus(-1, &lead).is_none());
        assert_eq!(lead.plus(-1, &x).unwrap().pieces(), 2);
    }
}
