//! Substitution, for showing terms that a certificate only implies.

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
