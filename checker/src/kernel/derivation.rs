//! Equations that hold up to rewriting.

use meander_schema::certificate::{Derivations, Mark};
use meander_schema::{Name, Substitution, Term};

use super::Proof;
use super::terms::{image, subterm};
use crate::refusal::{Result, ensure, reject};

impl Proof<'_> {
    /// `y κ σᵢ` rewrites to `y σⱼᵃ κ` for each variable `y`. Without steps, the two are equal.
    pub fn commutes<'n>(
        &self,
        mark: &Mark,
        variables: impl Iterator<Item = &'n Name>,
        own: &Substitution,
        pump: &Substitution,
        factor: i32,
    ) -> Result {
        for name in variables {
            let pumped = self.meter.pump(&Term::var(name.clone()), pump, factor)?;
            let from = self.meter.apply(&image(name, &mark.substitution), own)?;
            let to = self.meter.apply(&pumped, &mark.substitution)?;
            self.derives(name, from, &mark.pumping, &to)?;
        }
        Ok(())
    }

    /// The variable's steps lead from `term` to `goal` with certainty, and keep to the strategy.
    pub fn derives(&self, name: &Name, mut term: Term, steps: &Derivations, goal: &Term) -> Result {
        for step in steps.get(name).into_iter().flatten() {
            let [outcome] = &self.system.rewrite(&term, step)?[..] else {
                reject!("a derivation rewrites {term} by a rule with several outcomes");
            };
            self.has_inert_arguments(subterm(&term, &step.position)?, &[])?;
            term = outcome.term.clone();
        }
        let variable = Term::var(name.clone());
        ensure!(
            term == *goal,
            "the substitution does not commute on {variable}: {term} is not {goal}"
        );
        Ok(())
    }
}
