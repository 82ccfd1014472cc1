//! Evaluates one comparison under the max-polynomials that are chosen so far.
//!
//! It stops at the first size or cost that is still open, so the search chooses only what matters.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::pieces::Maximum;
use super::{Comparison, ConflictSet, Constraints, MaxPolynomials, Unknown};
use crate::trs::term::{Term, TermExt};

/// The most pieces in an intermediate result.
const MOST_PIECES: usize = 32;

/// Why an evaluation stopped: a size or cost is not chosen yet, or the comparison fails.
pub enum Halt {
    Needs(Unknown),
    Fails,
}

/// The evaluation of one comparison.
pub struct Evaluation<'a> {
    pub constraints: &'a Constraints<'a>,
    pub chosen: &'a MaxPolynomials,
    pub case: usize,
    /// The places of a piece: the constant, and the case's variables.
    pub width: usize,
    pub conflicts: ConflictSet,
    /// The cases that may fire at the evaluated positions, and so are usable.
    pub fired: Vec<usize>,
    pub steps: usize,
}

impl Evaluation<'_> {
    /// The size or cost of the subterm `at` of an outcome, or else of the left-hand side.
    fn value(
        &mut self,
        outcome: Option<usize>,
        at: usize,
        is_cost: bool,
        is_subtracted: bool,
    ) -> Result<Maximum, Halt> {
        let cases = self.constraints.cases;
        let chosen = self.chosen;
        let case = &cases.list[self.case];
        let term: &Term = outcome.map_or(&case.lhs, |outcome| &case.outcomes[outcome].term);
        self.steps += 1;
        let Some(symbol) = term[at].symbol() else {
            return Ok(Maximum::unit(
                1 + term[at].variable().unwrap_or_default(),
                self.width,
            ));
        };
        let mut calls = case.calls.iter();
        if let Some(call) =
            calls.position(|call| !is_cost && (Some(call.outcome), call.offset) == (outcome, at))
        {
            if is_subtracted {
                return Err(Halt::Fails);
            }
            self.fired.extend(cases.targets((self.case, call)));
        }
        let depth = chosen
            .iter()
            .position(|(unknown, _)| *unknown == (symbol, is_cost));
        let depth = depth.ok_or(Halt::Needs((symbol, is_cost)))?;
        self.conflicts |= 1 << depth;
        let formula = &chosen[depth].1;
        let mut values: Vec<Option<Maximum>> = vec![Some(Maximum::unit(0, self.width))];
        for (place, argument) in (1..).zip(term.arguments(at)) {
            let is_subtracted = is_subtracted || formula.iter().any(|piece| piece[place] < 0);
            let matters = formula.iter().any(|piece| piece[place] != 0);
            values.push(
                matters
                    .then(|| self.value(outcome, argument, false, is_subtracted))
                    .transpose()?,
            );
        }
        let mut value = Maximum::zero(self.width);
        for piece in formula {
            let summands = piece
                .iter()
                .zip(&values)
                .filter(|(factor, _)| **factor != 0);
            let mut summands =
                summands.filter_map(|(&factor, value)| Some((factor, value.as_ref()?)));
            value.join(
                summands.try_fold(Maximum::zero(self.width), |sum, (factor, value)| {
                    add(&sum, factor, value)
                })?,
            );
        }
        Ok(value)
    }

    pub fn compare(&mut self, comparison: &Comparison, is_strict: bool) -> Result<(), Halt> {
        let cases = self.constraints.cases;
        let outcomes = &cases.list[self.case].outcomes;
        let (whole, weights): (i64, Vec<(usize, i64)>) = match comparison.outcome {
            Some(outcome) => (1, vec![(outcome, 1)]),
            None => {
                let denominators = outcomes.iter().map(|outcome| outcome.probability.denom());
                let whole = denominators.fold(BigInt::one(), |whole, part| whole.lcm(part));
                let weights = outcomes.iter().enumerate().map(|(index, outcome)| {
                    Some((
                        index,
                        (&whole / outcome.probability.denom() * outcome.probability.numer())
                            .to_i64()?,
                    ))
                });
                whole.to_i64().zip(weights.collect()).ok_or(Halt::Fails)?
            }
        };
        let mut after = Maximum::zero(self.width);
        let before = add(
            &after,
            whole,
            &self.value(None, 0, comparison.calls.is_some(), false)?,
        )?;
        for (outcome, weight) in weights {
            let Some(ids) = &comparison.calls else {
                after = add(&after, weight, &self.value(Some(outcome), 0, false, false)?)?;
                continue;
            };
            for call in ids
                .iter()
                .map(|&id| cases.call(id))
                .filter(|call| call.outcome == outcome)
            {
                after = add(
                    &after,
                    weight,
                    &self.value(Some(outcome), call.offset, true, false)?,
                )?;
            }
        }
        if !before.covers(&after, is_strict) {
            return Err(Halt::Fails);
        }
        Ok(())
    }
}

fn add(sum: &Maximum, factor: i64, value: &Maximum) -> Result<Maximum, Halt> {
    let sum = sum.plus(factor, value);
    sum.filter(|sum| sum.pieces() <= MOST_PIECES)
        .ok_or(Halt::Fails)
}
