//! The *shape* of a kind is its root `r` and its pump `σ`. It stands for the instances of all
//! `rσⁿ`, where `n` is the *counter*.
//!
//! This module finds the marks for a shape on a term, under the conditions in
//! `docs/proof-rules.md`.

use std::collections::BTreeSet;

use meander_schema::certificate::Counter;
use meander_schema::limits::{COUNTER, TERM_SIZE};

use crate::trs::term::{Matcher, Substitution, Term, TermBuf, TermExt, Variable};
use crate::work::{Affine, Budget, affine};

/// The number of counters that are tried for a mark, from the highest that matches downwards.
const MOST_COUNTERS_TRIED: usize = 3;
/// Limit on the symbols of a term that is pumped until a root matches it, per symbol of both.
const LARGEST_SHORTFALL: Affine = affine(0, 8);
/// The cost of pumping a term once, per symbol.
const PUMPING_COST: Affine = affine(40, 8);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub root: TermBuf,
    /// `None` for a plain kind.
    pub pump: Option<Substitution>,
}

/// The variables of `term` and all that the variable transition graph of `pump` reaches from them.
pub fn reached_variables(term: &Term, pump: Option<&Substitution>) -> Vec<Variable> {
    let mut reached: BTreeSet<Variable> = BTreeSet::new();
    let mut pending: Vec<Variable> = term.variables().collect();
    while let Some(variable) = pending.pop() {
        if reached.insert(variable) {
            let image = pump.and_then(|pump| pump.get(variable));
            pending.extend(image.into_iter().flat_map(Term::variables));
        }
    }
    reached.into_iter().collect()
}

/// Whether the variable lies on a cycle of the variable transition graph and grows in one step.
pub fn grows(variable: Variable, pump: &Substitution) -> bool {
    pump.get(variable).is_some_and(|image| {
        !image[0].is_var() && reached_variables(image, Some(pump)).contains(&variable)
    })
}

impl Shape {
    pub fn plain(root: &Term) -> Shape {
        Shape {
            root: root.to_vec(),
            pump: None,
        }
    }

    /// Restricts `pump` to the variables that occur in some `root pumpⁿ`.
    pub fn pumped(root: &Term, pump: &Substitution) -> Shape {
        let reached = reached_variables(root, Some(pump));
        let met = pump
            .changes()
            .filter(|(variable, _)| reached.binary_search(variable).is_ok());
        Shape {
            root: root.to_vec(),
            pump: Some(met.collect()),
        }
    }

    /// Whether all `root σⁿ` differ, by the paper's criterion for pattern terms.
    pub fn is_pattern_term(&self) -> bool {
        self.pump
            .as_ref()
            .is_some_and(|pump| self.variables().into_iter().any(|x| grows(x, pump)))
    }

    pub fn variables(&self) -> Vec<Variable> {
        reached_variables(&self.root, self.pump.as_ref())
    }

    /// Whether the variable is *tied*: the pump changes it, or it occurs in the image of one that
    /// the pump changes.
    pub fn ties(&self, variable: Variable) -> bool {
        self.pump.as_ref().is_some_and(|pump| pump.ties(variable))
    }

    /// Whether the root is linear and the images of all variables are jointly linear.
    pub fn stays_linear(&self) -> bool {
        let images = self
            .pump
            .iter()
            .flat_map(|pump| self.variables().into_iter().flat_map(|x| pump.image(x)));
        self.root.is_linear() && images.collect::<TermBuf>().is_linear()
    }

    pub fn is_free_and_linear(&self, variable: Variable) -> bool {
        self.root.occurrences(variable) == 1 && !self.ties(variable)
    }

    /// The substitution of a mark with this counter on `term`, in a kind pumped by `own`.
    pub fn mark(
        &self,
        term: &Term,
        counter: &Counter,
        own: Option<&Substitution>,
    ) -> Option<Substitution> {
        let matcher = |term: &Term, times: i32| -> Option<Substitution> {
            Some(
                self.matchers(term)
                    .nth(times.try_into().ok()?)?
                    .bindings()
                    .collect(),
            )
        };
        match (counter, &self.pump, own) {
            (&Counter::Fixed(counter), _, _) => matcher(term, counter),
            (&Counter::Carried(shift), Some(pump), Some(own)) => self.commuting(
                matcher(&own.power(term, -shift, TERM_SIZE)?, shift.max(0))?,
                pump,
                own,
            ),
            _ => None,
        }
    }

    /// The matchers of `root σ⁰`, `root σ¹`, … against the term, as long as there are any.
    fn matchers<'t>(&self, term: &'t Term) -> impl Iterator<Item = Matcher<'t>> {
        let next = |matcher: &Matcher<'t>| matcher.peeled(self.pump.as_ref()?);
        std::iter::successors(Matcher::find(&self.root, term), next).take(COUNTER as usize + 1)
    }

    /// Extends `κ` so that `y σⱼ κ = y κ σᵢ` for every tied variable `y`.
    fn commuting(
        &self,
        mut matcher: Substitution,
        pump: &Substitution,
        own: &Substitution,
    ) -> Option<Substitution> {
        let mut open: Vec<Variable> = self.variables();
        open.retain(|&variable| self.ties(variable));
        while !open.is_empty() {
            // A variable that nothing has determined stands for itself.
            let next = open
                .iter()
                .position(|&variable| matcher.get(variable).is_some());
            let variable = open.swap_remove(next.unwrap_or(0));
            let image = matcher.image(variable);
            matcher.set(variable, &image);
            if !matcher.extend_to_match(&pump.image(variable), &own.apply(&image, TERM_SIZE)?) {
                return None;
            }
        }
        Some(matcher)
    }

    /// The valid mark on `term` with the highest counter: carried if `own` pumps, else fixed.
    pub fn best_mark(
        &self,
        term: &Term,
        own: Option<&Substitution>,
        budget: &mut Budget,
    ) -> Option<(Counter, Substitution)> {
        if !self.root.overlays(term) {
            return None;
        }
        let counter = if own.is_some() {
            Counter::Carried
        } else {
            Counter::Fixed
        };
        let valid = |value: i32| Some((counter(value), self.mark(term, &counter(value), own)?));
        match (self.matchers(term).count().checked_sub(1), own) {
            (Some(highest), _) => (0..=highest as i32)
                .rev()
                .take(MOST_COUNTERS_TRIED)
                .find_map(valid),
            (None, Some(own)) => valid(-self.shortfall(term, own, budget)?),
            (None, None) => None,
        }
    }

    /// How often `own` has to be applied until the root matches the term.
    fn shortfall(&self, term: &Term, own: &Substitution, budget: &mut Budget) -> Option<i32> {
        let mut pumped = term.to_vec();
        for times in 1..=self.root.len() {
            let next = own.apply(&pumped, LARGEST_SHORTFALL.of(term.len() + self.root.len()))?;
            budget.spend(PUMPING_COST.of(next.len()));
            if next == pumped {
                return None;
            }
            pumped = next;
            if !self.root.overlays(&pumped) {
                return None;
            }
            if Matcher::find(&self.root, &pumped).is_some() {
                return Some(times as i32);
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trs::term::{Cell, push_application};

    fn application(variables: &[Variable]) -> TermBuf {
        let mut term = TermBuf::new();
        push_application(&mut term, variables.len(), |out| {
            out.extend(variables.iter().map(|&x| Cell::var(x)))
        });
        term
    }

    #[test]
    fn a_pattern_term_has_a_cycle_that_grows() {
        let is_pattern = |x: &Term, y: &Term| {
            Shape::pumped(
                &application(&[0, 1]),
                &Substitution::from_iter([(0, x), (1, y)]),
            )
            .is_pattern_term()
        };
        assert!(
            is_pattern(&application(&[2, 1]), &[Cell::var(0)]),
            "the paper's example"
        );
        assert!(!is_pattern(&[Cell::var(1)], &[Cell::var(0)]), "a swap");
        assert!(
            !is_pattern(&application(&[1]), &[Cell::var(1)]),
            "growth outside the cycle"
        );
    }
}
