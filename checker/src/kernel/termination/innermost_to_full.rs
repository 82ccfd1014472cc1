//! From innermost to full: if no step copies, compares or destroys a redex, no order of the steps
//! is slower than an innermost one.

use super::cases::Cases;
use crate::kernel::system::sides;
use crate::kernel::terms::is_linear;
use crate::refusal::{Reason, Result, ensure, within};

/// All the original rules count, also those that are impossible under innermost rewriting.
pub fn check(cases: &Cases<'_>) -> Result {
    (0..cases.rule_count)
        .try_for_each(|index| within("rule", index, require_independent(cases, index)))
}

fn require_independent(cases: &Cases<'_>, index: usize) -> Result {
    let rule = &cases.all[index].rule;
    for term in sides(rule) {
        ensure!(is_linear(term), Reason::NotLinear(term));
    }
    for (place, part) in rule.lhs.subterms().enumerate() {
        let others = cases.rules_like(part);
        for other in others.filter(|&other| place > 0 || other != index) {
            let overlap = cases.meter.unifiable(part, &cases.apart[other].rule.lhs)?;
            ensure!(!overlap, Reason::RulesOverlap(part, other + 1));
        }
    }
    Ok(())
}
