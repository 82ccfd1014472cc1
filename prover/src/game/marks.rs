//! Finds the mark that each proof rule can put on a term.

use meander_schema::certificate::Counter;
use meander_schema::limits::COUNTER;

use super::derive::derive;
use super::{Derivations, Game, Referee, Tower};
use crate::budget::Budget;
use crate::shape::Shape;
use crate::term::{Cell, Matcher, Substitution, Term, TermBuf, TermExt, Variable};

/// Terms in derivations and under two counters stay below this size.
const MOST_SYMBOLS: usize = 400;
/// The largest factor or count that a derivation is tried for.
const MOST_PUMPINGS: i32 = 64;
/// How far each of two counters may fall in one round.
const DEEPEST_PAIR_DROP: i32 = 4;

/// Everything that a certificate says about a mark, but for its position and target.
pub struct Occurrence {
    pub counter: Counter,
    pub matcher: Substitution,
    pub pumping: Derivations,
    pub closing: Derivations,
}

impl Occurrence {
    fn new(counter: Counter, matcher: Substitution) -> Occurrence {
        Occurrence {
            counter,
            matcher,
            pumping: Vec::new(),
            closing: Vec::new(),
        }
    }
}

impl Referee<'_> {
    /// The most valuable mark for `target` on a term of a kind pumped by `own`, if it is allowed.
    pub fn best_mark(
        &self,
        own: Option<&Substitution>,
        target: &Shape,
        term: &Term,
        budget: &mut Budget,
    ) -> Option<Occurrence> {
        let found = match self.game {
            Game::Drift
            | Game::NormalArguments
            | Game::Duplication { .. }
            | Game::Exponential { .. } => target
                .best_mark(term, own, budget)
                .map(|(counter, matcher)| Occurrence::new(counter, matcher)),
            Game::TwoCounters { second } => pair_mark(target, second, term, budget),
            Game::Closing { base, closing } => self.closing_mark(own?, base, closing, term, budget),
            Game::ContextPumping(tower) => tower
                .height_of(term)
                .map(|height| Occurrence::new(Counter::Fixed(height), Substitution::default())),
            Game::Growth => self.growth_mark(own?, target, term, budget),
        };
        found.filter(|found| self.allows_mark(target, term, found))
    }

    /// The mark with exactly this counter, if it is valid and allowed.
    pub fn mark(
        &self,
        own: Option<&Substitution>,
        target: &Shape,
        term: &Term,
        counter: &Counter,
    ) -> Option<Occurrence> {
        if !self.game.is_drift() {
            return self
                .best_mark(own, target, term, &mut Budget::unlimited())
                .filter(|found| found.counter == *counter);
        }
        let found = Occurrence::new(counter.clone(), target.mark(term, counter, own)?);
        self.allows_mark(target, term, &found).then_some(found)
    }

    /// Derivations from `y before then` to `y σⁿ after` for all the variables `y`, with one `n`.
    fn derivations(
        &self,
        variables: &[Variable],
        [before, then, pump, after]: [&Substitution; 4],
        mut range: (i32, i32),
        budget: &mut Budget,
    ) -> Option<(i32, Derivations)> {
        let mut derivations = Derivations::new();
        for &variable in variables {
            let mut pumped: Option<TermBuf> =
                pump.power(&[Cell::var(variable)], range.0, MOST_SYMBOLS);
            let mut goals: Vec<TermBuf> = Vec::new();
            let is_goal = |term: &Term| {
                // The goals grow, so they are built only up to the size that is needed.
                while goals.len() as i32 <= range.1 - range.0
                    && goals.last().is_none_or(|goal| goal.len() < term.len())
                {
                    let Some(current) = pumped.take() else { break };
                    goals.extend(after.apply(&current, MOST_SYMBOLS));
                    pumped = pump
                        .apply(&current, MOST_SYMBOLS)
                        .filter(|next| *next != current);
                }
                goals.iter().position(|goal| goal == term)
            };
            budget.spend(200);
            let (extra, steps) = derive(
                self.system,
                then.apply(&before.image(variable), MOST_SYMBOLS)?,
                budget,
                is_goal,
            )?;
            if pump.image(variable) != [Cell::var(variable)] {
                range = (range.0 + extra as i32, range.0 + extra as i32);
            }
            derivations.extend((!steps.is_empty()).then_some((variable, steps)));
        }
        Some((range.0, derivations))
    }

    fn growth_mark(
        &self,
        own: &Substitution,
        target: &Shape,
        term: &Term,
        budget: &mut Budget,
    ) -> Option<Occurrence> {
        let (matcher, pump) = (
            Substitution::matching(&target.root, term)?,
            target.pump.as_ref()?,
        );
        let mut tied = target.variables();
        tied.retain(|&variable| target.ties(variable));
        let (factor, pumping) = self.derivations(
            &tied,
            [&matcher, own, pump, &matcher],
            (1, MOST_PUMPINGS),
            budget,
        )?;
        Some(Occurrence {
            pumping,
            ..Occurrence::new(Counter::Scaled(factor), matcher)
        })
    }

    fn closing_mark(
        &self,
        pump: &Substitution,
        base: &Term,
        closing: &Substitution,
        term: &Term,
        budget: &mut Budget,
    ) -> Option<Occurrence> {
        let (matcher, variables) = (
            Substitution::matching(base, term)?,
            crate::shape::reached_variables(base, Some(pump)),
        );
        let (_, pumping) =
            self.derivations(&variables, [&matcher, pump, pump, &matcher], (1, 1), budget)?;
        let (count, closing) = self.derivations(
            &variables,
            [&matcher, closing, pump, closing],
            (0, MOST_PUMPINGS),
            budget,
        )?;
        Some(Occurrence {
            counter: Counter::Closed(count),
            matcher,
            pumping,
            closing,
        })
    }
}

fn pair_mark(
    shape: &Shape,
    second: &Substitution,
    term: &Term,
    budget: &mut Budget,
) -> Option<Occurrence> {
    let first = shape.pump.as_ref()?;
    let pumped = |term: &Term, [one, other]: [i32; 2]| {
        second.power(&first.power(term, one, MOST_SYMBOLS)?, other, MOST_SYMBOLS)
    };
    budget.spend(600 + 40 * term.len());
    let raised = pumped(term, [DEEPEST_PAIR_DROP; 2])?;
    let shift = |pump: &Substitution| {
        let peeled = std::iter::successors(Matcher::find(&shape.root, &raised), |matcher| {
            matcher.peeled(pump)
        });
        peeled.take(COUNTER as usize).count() as i32 - 1 - DEEPEST_PAIR_DROP
    };
    let shifts = [shift(first), shift(second)];
    let matcher = Substitution::matching(
        &pumped(&shape.root, shifts)?,
        &pumped(term, shifts.map(|shift| -shift))?,
    )?;
    let tied = (0..shape.root.fresh_variable())
        .filter(|&variable| first.ties(variable) || second.ties(variable));
    let tied: Vec<Variable> = tied.collect();
    let commutes = [first, second]
        .iter()
        .all(|pump| pump.commutes_with(&matcher, &tied));
    commutes.then(|| Occurrence::new(Counter::CarriedPair(shifts), matcher))
}

impl Tower {
    /// What stands in the hole, if the term is the context around it.
    pub fn inside<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        let inner = term.at(term.offset_of(&self.context.path_to(self.hole))?);
        (self
            .context
            .replaced(self.hole, |out| out.extend_from_slice(inner))
            == term)
            .then_some(inner)
    }

    fn height_of(&self, term: &Term) -> Option<i32> {
        let mut layers =
            std::iter::successors(Some(term), |&layer| self.inside(layer)).take(COUNTER as usize);
        layers
            .position(|layer| layer == self.base)
            .map(|height| height as i32)
    }
}
