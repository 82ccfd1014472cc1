//! Substitution, matching and positions. A position lists the arguments to enter, from the top
//! of a term down to a subterm.
//!
//! The prover's searches have their own code for these, so that one mistake cannot mislead both.

use std::collections::BTreeMap;

use meander_schema::{Name, Position, Substitution, Term};

use crate::refusal::{Reason, Result, reject};

/// `tσ`, all variables at once. Go through the meter unless `σ` only renames.
pub fn substitute(term: &Term, substitution: &Substitution) -> Term {
    if term.args().is_empty() {
        let image = substitution.get(term.name()).filter(|_| term.is_var());
        return image.unwrap_or(term).clone();
    }
    let args = term.args().iter().map(|arg| substitute(arg, substitution));
    Term::app(term.name().clone(), args.collect())
}

/// `yσ`.
pub fn image(variable: &Name, substitution: &Substitution) -> Term {
    substitute(&Term::var(variable.clone()), substitution)
}

/// Whether both terms start with the same function symbol.
pub fn has_same_symbol(left: &Term, right: &Term) -> bool {
    let arity = |term: &Term| (!term.is_var()).then_some(term.args().len());
    left.name() == right.name() && arity(left).is_some() && arity(left) == arity(right)
}

/// Extends `matcher` so that it sends `pattern` to `term`, if that is possible.
pub fn matches(pattern: &Term, term: &Term, matcher: &mut Substitution) -> bool {
    if pattern.is_var() {
        let bound = matcher.entry(pattern.name().clone());
        return bound.or_insert_with(|| term.clone()) == term;
    }
    let mut pairs = pattern.args().iter().zip(term.args());
    has_same_symbol(pattern, term) && pairs.all(|(left, right)| matches(left, right, matcher))
}

/// `t|π`.
pub fn subterm<'a>(term: &'a Term, position: &Position) -> Result<&'a Term> {
    let mut indices = position.0.iter();
    match indices.try_fold(term, |term, &index| term.args().get(index)) {
        Some(found) => Ok(found),
        None => reject!(Reason::NoPosition(term, position)),
    }
}

/// `t[s]π`, for a position that `t` has.
pub fn replace(term: &Term, position: &[usize], replacement: Term) -> Term {
    let Some((&index, below)) = position.split_first() else {
        return replacement;
    };
    let mut args = term.args().to_vec();
    args[index] = replace(&args[index], below, replacement);
    Term::app(term.name().clone(), args)
}

/// `|t|ₓ` for every variable `x` of `t`.
pub fn occurrences(term: &Term) -> BTreeMap<&Name, usize> {
    let mut counts: BTreeMap<&Name, usize> = BTreeMap::new();
    for variable in term.variables() {
        *counts.entry(variable).or_default() += 1;
    }
    counts
}

pub fn is_linear(term: &Term) -> bool {
    occurrences(term).values().all(|&count| count == 1)
}
