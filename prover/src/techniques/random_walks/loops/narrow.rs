//! One narrowing step on a pair, and the test whether a pair loops.
//!
//! A pair is two terms in a row, `s` and `t`, such that `s` rewrites to a term that contains `t`.

use crate::techniques::random_walks::space::SearchSpace;
use crate::trs::term::{Cell, Term, TermBuf, TermExt, Unifier, canonicalise};
use crate::work::Budget;
use crate::work::{Affine, affine};

/// How often a pair is instantiated to make it loop.
const MOST_REPAIRS: usize = 8;
/// One repair in the test for a loop, by the pair's symbols.
const REPAIR_COST: Affine = affine(0, 2);

pub fn halves(pair: &[Cell]) -> (&Term, &Term) {
    pair.split_at(pair[0].size())
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Direction {
    /// The pair is a rule's left-hand side and a call in one of its outcomes.
    Start,
    /// A step is added after `t`.
    Forward,
    /// A step is added before `s`.
    Backward,
}

/// A step of the non-probabilistic variant that extends a pair.
#[derive(Clone, Copy, Debug)]
pub struct Narrowing {
    pub direction: Direction,
    pub rule: u32,
    pub outcome: u32,
    /// Its offset in `t` or `s`.
    pub offset: u32,
    /// For a step at the root, the offset of the call in the outcome that the pair follows.
    pub call: u32,
}

impl Narrowing {
    /// Writes the extended pair to `out`, unless the step is impossible or exceeds `most` symbols.
    pub fn apply(
        self,
        system: &SearchSpace,
        pair: &[Cell],
        unifier: &mut Unifier,
        out: &mut TermBuf,
        most: usize,
    ) -> bool {
        let rule = &system.rules[self.rule as usize];
        let result = rule.outcomes[self.outcome as usize]
            .term
            .at(self.call as usize);
        out.clear();
        unifier.clear();
        unifier.load(pair, 0);
        let shift = unifier.fresh_variable();
        let (lhs, rhs) = (unifier.load(&rule.lhs, shift), unifier.load(result, shift));
        let (end, offset) = (
            pair.first().map_or(0, |start| start.size()),
            self.offset as usize,
        );
        let done = match self.direction {
            Direction::Start => {
                unifier.push_instance(lhs, out, most) && unifier.push_instance(rhs, out, most)
            }
            Direction::Forward => {
                unifier.unify(end + offset, lhs)
                    && unifier.push_instance(0, out, most)
                    && unifier.push_replacing(end, Some((end + offset, rhs)), out, most)
            }
            Direction::Backward => {
                unifier.unify(offset, rhs)
                    && unifier.push_replacing(0, Some((offset, lhs)), out, most)
                    && unifier.push_instance(end, out, most)
            }
        };
        if done {
            canonicalise(out);
        }
        done
    }
}

/// The first reason why `s` does not match `t`, as offsets in the pair.
enum Obstacle {
    /// `t` has a variable where `s` has a symbol.
    Missing { needed: usize, variable: usize },
    /// A variable of `s` meets two different terms.
    Unequal(usize, usize),
}

fn first_obstacle(pair: &[Cell]) -> Option<Obstacle> {
    let mut images: Vec<Option<usize>> = vec![None; pair.fresh_variable()];
    let mut offset = pair[0].size();
    for (needed, cell) in halves(pair).0.iter().enumerate() {
        match cell.variable() {
            Some(variable) => {
                let first = *images[variable].get_or_insert(offset);
                if pair.at(first) != pair.at(offset) {
                    return Some(Obstacle::Unequal(first, offset));
                }
                offset += pair[offset].size();
            }
            None if pair[offset].is_var() => {
                return Some(Obstacle::Missing {
                    needed,
                    variable: offset,
                });
            }
            None => offset += 1,
        }
    }
    None
}

/// Semi-unification: an instance of the pair in which `s` matches `t`, if a few repairs find one.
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
        let repaired = match first_obstacle(&pair) {
            None => return Some(pair),
            Some(Obstacle::Unequal(left, right)) => unifier.unify(left, right),
            Some(Obstacle::Missing { needed, variable }) => {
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
