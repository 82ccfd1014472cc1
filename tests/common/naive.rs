//! A naive rewriter that shares nothing with the prover or the checker.

use meander_schema::{Rule, Substitution, Term};

pub fn apply(term: &Term, substitution: &Substitution) -> Term {
    match term.is_var() {
        true => substitution.get(term.name()).unwrap_or(term).clone(),
        false => Term::app(
            term.name().clone(),
            term.args()
                .iter()
                .map(|arg| apply(arg, substitution))
                .collect(),
        ),
    }
}

pub fn pump(term: &Term, substitution: &Substitution, times: i32) -> Term {
    (0..times).fold(term.clone(), |term, _| apply(&term, substitution))
}

pub fn matcher(pattern: &Term, term: &Term) -> Option<Substitution> {
    let mut found = Substitution::new();
    let mut pending = vec![(pattern, term)];
    while let Some((pattern, term)) = pending.pop() {
        if pattern.is_var() {
            (found.entry(pattern.name().clone()).or_insert(term.clone()) == term).then_some(())?;
        } else {
            let same = pattern.name() == term.name() && pattern.args().len() == term.args().len();
            (same && !term.is_var()).then_some(())?;
            pending.extend(pattern.args().iter().zip(term.args()));
        }
    }
    Some(found)
}

pub fn at<'a>(term: &'a Term, path: &[usize]) -> Option<&'a Term> {
    path.iter()
        .try_fold(term, |term, &index| term.args().get(index))
}

pub fn replace(term: &Term, path: &[usize], new: Term) -> Term {
    let Some((&index, rest)) = path.split_first() else {
        return new;
    };
    let mut args = term.args().to_vec();
    args[index] = replace(&args[index], rest, new);
    Term::app(term.name().clone(), args)
}

/// The result of each outcome of a step, if the rule applies.
pub fn rewrite(
    term: &Term,
    rule: &Rule,
    path: &[usize],
    extra: &Substitution,
) -> Option<Vec<Term>> {
    let mut matcher = matcher(&rule.lhs, at(term, path)?)?;
    matcher.extend(extra.clone());
    Some(
        rule.outcomes
            .iter()
            .map(|outcome| replace(term, path, apply(&outcome.term, &matcher)))
            .collect(),
    )
}
