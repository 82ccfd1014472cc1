//! A loop with the substitution `σ` is innermost only if its steps are so in every round: no
//! argument `t` of a redex has a redex in any `tσⁿ`.

use std::collections::BTreeSet;

use meander_schema::{Name, Substitution, Term};

use super::looping::Loop;
use crate::trs::replay::has_same_symbol;
use crate::trs::replay::{Rewriter, subterm};

/// `None` if the work or the limits do not suffice to tell.
pub fn stays_innermost(found: &Loop, rewriter: &Rewriter<'_>) -> Option<bool> {
    let results = found.steps.iter().map(|(_, result)| result);
    let mut pending: Vec<&Term> = Vec::new();
    for (term, ((_, path), _)) in [&found.start].into_iter().chain(results).zip(&found.steps) {
        pending.extend(subterm(term, path)?.args());
    }
    let variables = found.start.variables().collect::<BTreeSet<&Name>>().len();
    // Each subterm of a `tσⁿ` is a variable, or some `uσᵏ` for a `u` that is met here.
    let mut seen: BTreeSet<&Term> = BTreeSet::new();
    while let Some(term) = pending.pop() {
        rewriter.spend(term.size())?;
        if !seen.insert(term) {
            continue;
        }
        if term.is_var() {
            pending.extend(found.substitution.get(term.name()));
            continue;
        }
        pending.extend(term.args());
        for (_, rule) in rewriter.rules_like(term) {
            if comes_to_match(&rule.lhs, term, &found.substitution, variables, rewriter)? {
                return Some(false);
            }
        }
    }
    Some(true)
}

/// Whether the pattern matches some `termσⁿ`. With `k` variables, one that `σᵏ` maps to a variable
/// stays one, and terms that `σᵏ` does not make equal never become so. That bounds the `n` to try.
fn comes_to_match(
    pattern: &Term,
    term: &Term,
    substitution: &Substitution,
    variables: usize,
    rewriter: &Rewriter<'_>,
) -> Option<bool> {
    rewriter.spend(pattern.size() * (variables + 1))?;
    if !gets_symbols_of(pattern, term, substitution) {
        return Some(false);
    }
    let mut term = term.clone();
    for _ in 0..variables * (pattern.depth() + 1) {
        if rewriter.matcher(pattern, &term).is_some() {
            return Some(true);
        }
        term = rewriter.apply(&term, substitution)?;
    }
    Some(rewriter.matcher(pattern, &term).is_some())
}

/// Whether some `termσⁿ` has all the pattern's symbols. This needs no term to be built.
fn gets_symbols_of(pattern: &Term, term: &Term, substitution: &Substitution) -> bool {
    let rounds = std::iter::successors(Some(term), |term| substitution.get(term.name()));
    let mut rounds = rounds.take(substitution.len() + 1);
    pattern.is_var()
        || rounds.find(|term| !term.is_var()).is_some_and(|term| {
            let mut pairs = pattern.args().iter().zip(term.args());
            has_same_symbol(pattern, term)
                && pairs.all(|(pattern, term)| gets_symbols_of(pattern, term, substitution))
        })
}
