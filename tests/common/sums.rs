//! Recomputes the sums that a certificate states.

use meander_schema::Rational;
use meander_schema::certificate::{Counter, Disproof, Kind, Mark, ProofRule, rules};

fn integer(value: i32) -> Rational {
    Rational::from_integer(value.into())
}

fn expectation(kind: &Kind, worth: impl Fn(&Mark) -> Option<Rational>) -> Rational {
    let marks = kind
        .nodes
        .iter()
        .flat_map(|node| node.marks.iter().map(move |mark| (node, mark)));
    marks
        .filter_map(|(node, mark)| Some(&node.probability * worth(mark)?))
        .sum()
}

/// The mean over the leaves of the product of their tokens' factors.
fn expected_product(kind: &Kind, kinds: &[Kind], base: &Rational) -> Rational {
    let factor =
        |mark: &Mark| Some(&kinds.get(mark.target)?.weight * base.pow(mark.counter.amount()));
    let leaves = kind.nodes.iter().filter(|node| node.step.is_none());
    leaves
        .map(|leaf| &leaf.probability * leaf.marks.iter().filter_map(factor).product::<Rational>())
        .sum()
}

/// Makes every stated sum the true one, so that a change elsewhere is judged on its merits.
pub fn restate_sums(certificate: &mut Disproof) {
    let (kinds, proof_rule) = (certificate.kinds.clone(), certificate.proof_rule.clone());
    for (own, kind) in kinds.iter().enumerate() {
        certificate.kinds[own].sum = expectation(kind, |mark| {
            let (weight, amount) = (&kinds.get(mark.target)?.weight, mark.counter.amount());
            match &proof_rule {
                ProofRule::Drift(_) | ProofRule::NormalArguments(_) => {
                    Some(weight + integer(amount))
                }
                ProofRule::Closing(_) | ProofRule::ContextPumping(_) => Some(integer(amount)),
                ProofRule::Growth(rules::Growth) => Some(weight * integer(amount)),
                ProofRule::Exponential(rules::Exponential { base, pays })
                    if pays.get(own) == pays.get(mark.target) && *base != integer(0) =>
                {
                    Some(weight * base.pow(amount))
                }
                _ => None,
            }
        });
        match (&mut certificate.proof_rule, &proof_rule) {
            (ProofRule::Product(rules::Product { base, .. }), _) if *base != integer(0) => {
                certificate.kinds[own].sum = expected_product(kind, &kinds, base);
            }
            (ProofRule::TwoCounters(rules::TwoCounters { moments }), _) => {
                for (index, moment) in moments.iter_mut().enumerate() {
                    *moment = expectation(kind, |mark| match mark.counter {
                        Counter::CarriedPair([first, second]) => {
                            Some(integer([first, second, first * second][index]))
                        }
                        _ => None,
                    });
                }
            }
            (
                ProofRule::Duplication(rules::Duplication { weights }),
                ProofRule::Duplication(rules::Duplication { weights: known }),
            ) => {
                for (from, balance) in weights.get_mut(own).into_iter().flatten() {
                    balance.sum = expectation(kind, |mark| {
                        let copies = |to| match mark.substitution.get(to) {
                            Some(image) => {
                                image.variables().filter(|name| *name == from).count() as i32
                            }
                            None => i32::from(to == from),
                        };
                        Some(
                            known
                                .get(mark.target)?
                                .iter()
                                .map(|(to, other)| &other.weight * integer(copies(to)))
                                .sum(),
                        )
                    });
                }
            }
            _ => {}
        }
    }
}
