//! Max-polynomials: a size or a cost is the greatest of some affine *pieces*, which may subtract.

use std::cmp::{max_by, min_by};

use meander_schema::Rational;
use meander_schema::number::compare;
use num_traits::{Signed, Zero};

use super::polynomial::Polynomial;
use crate::kernel::meter::{Meter, integer};
use crate::refusal::{Reason, Result, ensure};

fn difference(left: &Polynomial, right: &Polynomial, meter: &Meter) -> Result<Polynomial> {
    let mut difference = Polynomial::default();
    difference.add(&integer(1), left, meter)?;
    difference.add(&integer(-1), right, meter)?;
    Ok(difference)
}

/// The same maximum, without the pieces that another one is never below.
pub fn pruned(pieces: Vec<Polynomial>, meter: &Meter) -> Result<Vec<Polynomial>> {
    let mut kept: Vec<Polynomial> = Vec::new();
    'pieces: for piece in pieces {
        for index in (0..kept.len()).rev() {
            meter.spend(1)?;
            if difference(&kept[index], &piece, meter)?.is_drop(false) {
                continue 'pieces;
            }
            if difference(&piece, &kept[index], meter)?.is_drop(false) {
                kept.swap_remove(index);
            }
        }
        kept.push(piece);
    }
    Ok(kept)
}

/// The pieces of `max(sum) + factor · max(other)`.
pub fn plus(
    sum: &[Polynomial],
    factor: &Rational,
    other: &[Polynomial],
    meter: &Meter,
) -> Result<Vec<Polynomial>> {
    let is_convex = !factor.is_negative() || other.len() == 1;
    ensure!(is_convex, Reason::SubtractedMaximum);
    let mut pieces: Vec<Polynomial> = Vec::new();
    for (own, added) in sum
        .iter()
        .flat_map(|own| other.iter().map(move |it| (own, it)))
    {
        meter.spend(1)?;
        let mut piece = Polynomial::default();
        piece.add(&integer(1), own, meter)?;
        piece.add(factor, added, meter)?;
        pieces.push(piece);
    }
    pruned(pieces, meter)
}

/// Whether `base + λ·slope` is a drop for the middle one of those `λ` in `[0, 1]` that leave no
/// changing coefficient negative.
fn mix_drops(
    mut base: Polynomial,
    slope: &Polynomial,
    strict: bool,
    meter: &Meter,
) -> Result<bool> {
    let mut low = integer(0);
    let mut high = integer(1);
    for (monomial, rate) in slope.coefficients().filter(|(_, rate)| !rate.is_zero()) {
        let zero_at = meter.product(&-base.coefficient(monomial), &rate.recip())?;
        match rate.is_positive() {
            true => low = max_by(low, zero_at, compare),
            false => high = min_by(high, zero_at, compare),
        }
    }
    let half = integer(2).recip();
    base.add(&meter.product(&half, &low)?, slope, meter)?;
    base.add(&meter.product(&half, &high)?, slope, meter)?;
    Ok(compare(&low, &high).is_le() && base.is_drop(strict))
}

/// Each piece `after` is at most a mix of two pieces `before`. If `strict`, its constant is less.
pub fn require_drop(
    before: &[Polynomial],
    after: &[Polynomial],
    strict: bool,
    what: &str,
    meter: &Meter,
) -> Result {
    for piece in after {
        let mut is_covered = false;
        for (index, one) in before.iter().enumerate() {
            for other in &before[index..] {
                meter.spend(1)?;
                let base = difference(one, piece, meter)?;
                let slope = difference(other, one, meter)?;
                is_covered |= mix_drops(base, &slope, strict, meter)?;
            }
        }
        let manner = if strict { "fall" } else { "stay or fall" };
        ensure!(is_covered, Reason::MaximumRises(what, manner));
    }
    Ok(())
}
