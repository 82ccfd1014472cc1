//! From innermost to full rewriting: where no rules overlap and nothing is compared or copied, the
//! order of steps does not matter, except that innermost steps waste most.

use crate::trs::CALL_COMPARED_COST;
use crate::trs::System;
use crate::trs::term::{TermExt, Unifier};
use crate::work::Budget;

/// Only the first `count` rules of the problem matter. In doubt, it does not.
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
