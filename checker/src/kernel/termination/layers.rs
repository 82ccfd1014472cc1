//! Layers: under full rewriting, each component keeps terms AST, given that those it calls do.
//!
//! Arguments are then AST but not normal. Any rule may fire in them, and they may be copied.

use std::collections::BTreeSet;

use meander_schema::certificate::termination::Call;

use super::calls::Calls;
use super::cases::Cases;
use crate::refusal::{Reason, Result, reject};

/// No other call stands above one of the group's own, where it could copy it. If they have to
/// form a `chain`, no outcome has two of them.
pub fn require_uncopied(
    cases: &Cases<'_>,
    calls: &Calls,
    own: &BTreeSet<&Call>,
    chain: bool,
) -> Result {
    for &call in own.iter().take_while(|_| cases.layered) {
        for other in calls.of[call.case].keys().filter(|other| *other != call) {
            cases.meter.spend(1 + other.position.0.len())?;
            let is_above = call.position.0.starts_with(&other.position.0);
            let disturbs = is_above || (chain && own.contains(other));
            if disturbs && other.outcome == call.outcome {
                reject!(Reason::Copied(cases.called(call)?, cases.called(other)?));
            }
        }
    }
    Ok(())
}
