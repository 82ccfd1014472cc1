//! A certificate only implies most terms of a run, as instances of those that it lists. To show
//! one, the substitution has to be carried out.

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
