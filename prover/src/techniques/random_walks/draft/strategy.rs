//! Checks the conditions that innermost rewriting adds to a proof rule's steps and marks. Under
//! full rewriting there are none.

use meander_schema::certificate::Counter;

use super::super::space::SearchSpace;
use super::{Occurrence, ProofRule, Site};
use crate::trs::term::{Term, TermExt};
use crate::work::Budget;

#[derive(Clone, Copy)]
pub struct StrategyCheck<'a> {
    pub system: &'a SearchSpace,
    pub proof_rule: &'a dyn ProofRule,
    /// The root of the tree that is checked.
    pub root: &'a Term,
}

impl StrategyCheck<'_> {
    pub fn is_pending(&self, call: &Term) -> bool {
        self.proof_rule.is_pending(self.system, self.root, call)
    }

    pub fn allows_step(&self, redex: &Term) -> bool {
        let mut below = self.system.calls(redex).filter(|&offset| offset > 0);
        !self.system.is_innermost() || !below.any(|offset| self.is_pending(redex.at(offset)))
    }

    fn allows(&self, site: &Site<'_>, found: &Occurrence) -> bool {
        !self.system.is_innermost() || self.proof_rule.allows_mark(site, self.root, found)
    }

    /// The most valuable mark at the site, if it is allowed.
    pub fn best_mark(&self, site: &Site<'_>, budget: &mut Budget) -> Option<Occurrence> {
        self.proof_rule
            .best_mark(site, budget)
            .filter(|found| self.allows(site, found))
    }

    /// The mark with exactly this counter, if it is valid and allowed.
    pub fn mark(&self, site: &Site<'_>, counter: &Counter) -> Option<Occurrence> {
        if !self.proof_rule.profile().adds_values {
            let best = self.best_mark(site, &mut Budget::unlimited());
            return best.filter(|found| found.counter == *counter);
        }
        let found = Occurrence::new(
            counter.clone(),
            site.target.mark(site.term, counter, site.own)?,
        );
        self.allows(site, &found).then_some(found)
    }
}
