//! Equations that hold up to rewriting.
//!
//! A mark can carry a counter on if its substitution commutes with the pumps. Where the two sides
//! differ, a derivation may lead from one to the other, by steps that have only one outcome.

use meander_schema::certificate::{Derivations, Mark};
use meander_schema::{Name, Substitution, Term};

use super::Proof;
use super::terms::{image, subterm};
use crate::refusal::{Reason, Result, ensure, reject};

impl Proof<'_> {
    /// `y κ σᵢ` rewrites to `y σⱼᵃ κ` for each variable `y`. Without steps, the two are equal.
    pub fn require_commuting<'n>(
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
            self.require_derivation(name, from, &mark.pumping, &to)?;
        }
        Ok(())
    }

    /// The variable's steps are non-probabilistic, lead from `term` to `goal`, and keep to the
    /// strategy.
    pub fn require_derivation(
        &self,
        name: &Name,
        mut term: Term,
        steps: &Derivations,
        goal: &Term,
    ) -> Result {
        for step in steps.get(name).into_iter().flatten() {
            let [outcome] = &self.system.rewrite(&term, step)?[..] else {
                reject!(Reason::RandomDerivation(&term));
            };
            self.require_inert_arguments(subterm(&term, &step.position)?, &[])?;
            term = outcome.term.clone();
        }
        let variable = Term::var(name.clone());
        ensure!(term == *goal, Reason::NotCommuting(&variable, &term, goal));
        Ok(())
    }
}
