//! The test whether a pair `(s, t)` loops, by semi-unification: is there a `σ` such that `sσ`
//! matches `tσ`?
//!
//! The pair is instantiated to repair one mismatch at a time. The repairs are limited, so the test
//! is incomplete.

use super::narrow::halves;
use crate::trs::term::{Cell, TermBuf, TermExt, Unifier, canonicalise};
use crate::work::{Affine, Budget, affine};

/// Limit on the mismatches that are repaired in one pair.
const MOST_REPAIRS: usize = 8;
/// The cost of one repair, per symbol of the pair.
const REPAIR_COST: Affine = affine(0, 2);

/// The first reason why `s` does not match `t`, as offsets in the pair.
enum Mismatch {
    /// `t` has a variable where `s` has a symbol.
    Missing { needed: usize, variable: usize },
    /// A variable of `s` meets two different terms.
    Unequal(usize, usize),
}

fn first_mismatch(pair: &[Cell]) -> Option<Mismatch> {
    let mut images: Vec<Option<usize>> = vec![None; pair.fresh_variable()];
    let mut offset = pair[0].size();
    for (needed, cell) in halves(pair).0.iter().enumerate() {
        match cell.variable() {
            Some(variable) => {
                let first = *images[variable].get_or_insert(offset);
                if pair.at(first) != pair.at(offset) {
                    return Some(Mismatch::Unequal(first, offset));
                }
                offset += pair[offset].size();
            }
            None if pair[offset].is_var() => {
                return Some(Mismatch::Missing {
                    needed,
                    variable: offset,
                });
            }
            None => offset += 1,
        }
    }
    None
}

/// An instance of the pair in which `s` matches `t`, with at most `most` symbols.
pub fn looping_instance(
    pair: &[Cell],
    unifier: &mut Unifier,
    most: usize,
    budget: &mut Budget,
) -> Option<TermBuf> {
    let clashes = |pair: &[Cell]| !halves(pair).0.overlays(halves(pair).1);
    if clashes(pair) {
        return None;
    }
    let mut pair = pair.to_vec();
    for _ in 0..MOST_REPAIRS {
        unifier.clear();
        unifier.load(&pair, 0);
        let repaired = match first_mismatch(&pair) {
            None => return Some(pair),
            Some(Mismatch::Unequal(left, right)) => unifier.unify(left, right),
            Some(Mismatch::Missing { needed, variable }) => {
                let copy = unifier.load(pair.at(needed), unifier.fresh_variable());
                !pair.at(needed).contains(&pair[variable]) && unifier.unify(copy, variable)
            }
        };
        let end = pair[0].size();
        pair.clear();
        let fits = repaired
            && unifier.push_instance(0, &mut pair, most)
            && unifier.push_instance(end, &mut pair, most);
        budget.spend(REPAIR_COST.of(pair.len()));
        if !fits || clashes(&pair) {
            return None;
        }
        canonicalise(&mut pair);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trs::testing::{shown, terms};

    /// The start of the instance that loops.
    fn looping(pair: &str) -> Option<String> {
        let (system, terms) = terms(pair);
        let budget = &mut Budget::unlimited();
        let instance = looping_instance(&terms.concat(), &mut Unifier::default(), 100, budget)?;
        let (start, end) = halves(&instance);
        assert!(crate::trs::term::Matcher::find(start, end).is_some());
        Some(shown(&system, start))
    }

    #[test]
    fn matching_and_unification_are_special_cases() {
        assert_eq!(looping("f(x), f(s(x))").unwrap(), "f(0)");
        assert_eq!(looping("f(x,a), f(a,x)").unwrap(), "f(a,a)");
    }

    #[test]
    fn semi_unification_does_more_than_both() {
        assert_eq!(looping("f(x,x,z), f(y,x,s(z))").unwrap(), "f(0,0,1)");
    }

    #[test]
    fn a_shrinking_or_clashing_call_does_not_loop() {
        assert_eq!(looping("f(s(x)), f(x)"), None);
        assert_eq!(looping("f(a), f(b)"), None);
    }
}
