//! A certificate only implies most terms of a run, as instances of those that it lists. To show or
//! export one, the substitution has to be carried out.

use meander_schema::{Substitution, Term};

pub fn apply(term: &Term, substitution: &Substitution) -> Term {
    match term.is_var() {
        true => substitution.get(term.name()).unwrap_or(term).clone(),
        false if term.args().is_empty() => term.clone(),
        false => Term::app(
            term.name().clone(),
            term.args()
                .iter()
                .map(|arg| apply(arg, substitution))
                .collect(),
        ),
    }
}

pub fn have_same_symbol(one: &Term, other: &Term) -> bool {
    let symbol = |term: &Term| (term.name().clone(), term.args().len());
    !one.is_var() && !other.is_var() && symbol(one) == symbol(other)
}

/// What makes the term of the pattern.
pub fn matcher(pattern: &Term, term: &Term) -> Option<Substitution> {
    let mut matcher = Substitution::new();
    let mut pending: Vec<(&Term, &Term)> = vec![(pattern, term)];
    while let Some((pattern, term)) = pending.pop() {
        if pattern.is_var() {
            let image = matcher.entry(pattern.name().clone());
            (image.or_insert_with(|| term.clone()) == term).then_some(())?;
        } else {
            have_same_symbol(pattern, term).then_some(())?;
            pending.extend(pattern.args().iter().zip(term.args()));
        }
    }
    Some(matcher)
}

/// The most general substitution that makes the terms equal.
pub fn unifier(one: &Term, other: &Term) -> Option<Substitution> {
    let mut unifier = Substitution::new();
    let mut pending: Vec<(Term, Term)> = vec![(one.clone(), other.clone())];
    while let Some((one, other)) = pending.pop() {
        let image = |term: Term| match term.is_var() {
            true => apply(&term, &unifier),
            false => term,
        };
        let (one, other) = (image(one), image(other));
        if have_same_symbol(&one, &other) {
            pending.extend(one.args().iter().cloned().zip(other.args().iter().cloned()));
        } else if one != other {
            let (variable, term) = match other.is_var() {
                true => (other, one),
                false => (one, other),
            };
            let term = apply(&term, &unifier);
            let is_free = term.variables().all(|name| name != variable.name());
            (variable.is_var() && is_free).then_some(())?;
            let binding = Substitution::from([(variable.name().clone(), term)]);
            for earlier in unifier.values_mut() {
                *earlier = apply(earlier, &binding);
            }
            unifier.extend(binding);
        }
    }
    Some(unifier)
}
