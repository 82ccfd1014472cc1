//! The duplication rule: a loop may end soon and still leave infinite expected work behind.
//!
//! A redex at a variable is copied at least as fast as individuals die, and copies keep landing
//! outside all individuals, where each costs a step.

use std::collections::BTreeMap;

use meander_schema::certificate::{Balance, Counter, Nesting, rules::Duplication};
use meander_schema::{Claim, Name, Rational, Term};
use num_traits::Signed;

use super::{Proof, require_claim_by_cost};
use crate::kernel::kind::{Kind, require_balance};
use crate::kernel::reach::reachable;
use crate::kernel::terms::occurrences;
use crate::refusal::{Reason, Result, ensure};

type Weights = [BTreeMap<Name, Balance>];
/// A kind and a variable of its root.
type Pair<'a> = (usize, &'a Name);

/// Where the copies of each pair go.
#[derive(Default)]
struct Flow<'a> {
    sums: BTreeMap<Pair<'a>, Rational>,
    released: Vec<Pair<'a>>,
    /// A pair, and one that passes copies to it.
    fed_by: Vec<(Pair<'a>, Pair<'a>)>,
}

pub fn check(proof: &Proof<'_>, rule: &Duplication, claim: Claim) -> Result<&'static str> {
    require_claim_by_cost(claim)?;
    let weights = &rule.weights;
    let innermost = proof.system.innermost;
    ensure!(!innermost, Reason::InnermostCopies);
    let weighed = weights.iter().any(|variables| !variables.is_empty());
    ensure!(weighed, Reason::NothingWeighed);
    let mut flow = Flow::default();
    proof.each_kind(|kind| trace(proof, kind, weights, &mut flow))?;
    let releasing = reachable(flow.released, flow.fed_by);
    proof.each_kind(|kind| {
        for (name, Balance { weight, sum }) in &weights[kind.index] {
            let pair = (kind.index, name);
            let variable = Term::var(name.clone());
            ensure!(weight.is_positive(), Reason::BadWeight(weight));
            let computed = flow.sums.remove(&pair).unwrap_or_default();
            require_balance(&variable, &computed, sum, weight, Some(Claim::NotPast))?;
            let released = releasing.contains(&pair);
            ensure!(released, Reason::NeverReleased(&variable));
        }
        Ok(())
    })?;
    let needs = "a redex at a variable with a weight";
    proof.require_entry(needs, |(kind, _, mark, _)| {
        let names = weights[kind.index].keys();
        let mut images = names.filter_map(|name| mark.substitution.get(name));
        images.try_fold(false, |any, term| Ok(any || proof.system.has_redex(term)?))
    })?;
    Ok("duplication rule")
}

/// Adds what becomes of the kind's variables in each leaf.
fn trace<'a>(proof: &Proof<'a>, kind: &Kind<'a>, weights: &Weights, flow: &mut Flow<'a>) -> Result {
    ensure!(kind.is_plain(), Reason::NotPlain);
    kind.each_leaf(|leaf| {
        let mut outside = occurrences(&leaf.term);
        proof.each_mark(leaf, Nesting::None, |mark, marked| {
            ensure!(mark.counter == Counter::Fixed(0), Reason::CountedMark);
            let target = proof.target(mark)?;
            proof.require_instance(target.root, mark, marked)?;
            for name in marked.variables() {
                outside.entry(name).and_modify(|count| *count -= 1);
            }
            for &to in target.in_root.keys() {
                let image = mark.substitution.get(to);
                for from in image.map_or(vec![to], |term| term.variables().collect()) {
                    flow.fed_by.push(((mark.target, to), (kind.index, from)));
                    if let Some(Balance { weight, .. }) = weights[mark.target].get(to) {
                        let sum = flow.sums.entry((kind.index, from)).or_default();
                        proof.meter.add(sum, &leaf.probability, weight)?;
                    }
                }
            }
            Ok(())
        })?;
        outside.retain(|_, count| *count > 0);
        let released = outside.into_keys().map(|name| (kind.index, name));
        flow.released.extend(released);
        Ok(())
    })
}
