//! Some marks become individuals only after more rewriting, as `double(s(x))` has to become
//! `s(s(double(x)))`. Such a mark lists a *derivation* for each variable that needs one.

use crate::trs::replay::substitute;
use std::collections::BTreeSet;

use itertools::Itertools;
use meander_schema::certificate::{Derivations, Kind, Mark, Step};
use meander_schema::{Name, Substitution, Term};

/// `double(s(x)) ->* s(s(double(x)))   by (6)`.
fn line(from: &Term, to: &Term, steps: &[Step]) -> String {
    let mut rules = steps.iter().map(|step| format!("({})", step.rule + 1));
    format!("{from:#} ->* {to:#}   by {}", rules.join(" "))
}

/// The derivations of a mark, whose target is `base` under `pump`.
pub struct Derived<'a> {
    pub mark: &'a Mark,
    pub base: &'a Term,
    pub pump: &'a Substitution,
}

impl Derived<'_> {
    /// How one pump of the mark's own type becomes `factor` pumps of its target.
    pub fn pumping(&self, own: &Kind, factor: i32) -> Vec<String> {
        own.pumps.first().map_or(Vec::new(), |pump| {
            self.lines(&self.mark.pumping, pump, factor, &self.mark.substitution)
        })
    }

    /// How the counter's far end gains the mark's count.
    pub fn closing(&self, closing: &Substitution) -> Vec<String> {
        self.lines(
            &self.mark.closing,
            closing,
            self.mark.counter.amount(),
            closing,
        )
    }

    /// Each goes from the variable's image under `before`, to the pumped variable under `after`.
    fn lines(
        &self,
        derivations: &Derivations,
        before: &Substitution,
        times: i32,
        after: &Substitution,
    ) -> Vec<String> {
        // The checker ignores a derivation for any other variable.
        let terms = self.pump.values().chain([self.base]);
        let variables: BTreeSet<&Name> = terms.flat_map(Term::variables).collect();
        let lines = variables.into_iter().filter_map(|name| {
            let steps = derivations.get(name)?;
            let variable = Term::var(name.clone());
            let from = substitute(&substitute(&variable, &self.mark.substitution), before);
            let pumped = (0..times).fold(variable, |term, _| substitute(&term, self.pump));
            Some(line(&from, &substitute(&pumped, after), steps))
        });
        lines.collect()
    }
}
