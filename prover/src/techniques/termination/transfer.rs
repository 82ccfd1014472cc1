//! When an innermost proof carries over to full rewriting.
//!
//! If all rules are linear and none overlap, an innermost redex can always be rewritten first
//! without making a run shorter. So innermost AST gives AST, and innermost SAST gives SAST. See
//! Kassing, Frohn and Giesl (FoSSaCS 2024), and Kassing and Giesl, *From Innermost to Full
//! Probabilistic Term Rewriting*.

use crate::trs::term::{TermExt, Unifier};
use crate::trs::{CALL_COMPARED_COST, System};
use crate::work::Budget;

/// Whether the problem's first `count` rules are linear and non-overlapping. It answers `false` if
/// the budget runs out.
pub fn carries_over(system: &System, count: usize, budget: &mut Budget) -> bool {
    system
        .rules
        .iter()
        .enumerate()
        .filter(|(_, rule)| rule.source < count)
        .all(|(index, rule)| {
            rule.sides().all(TermExt::is_linear)
                && system.calls(&rule.lhs).all(|offset| {
                    let part = rule.lhs.at(offset);
                    let mut others = system
                        .rules_for(part[0])
                        .iter()
                        .filter(|&&other| other != index || offset > 0);
                    others.all(|&other| {
                        budget.spend(CALL_COMPARED_COST.of(part.len()));
                        !budget.is_exhausted()
                            && !Unifier::may_unify(part, &system.rules[other].lhs)
                    })
                })
        })
}
