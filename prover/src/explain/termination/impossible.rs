//! A certificate may list a case that no innermost step can use. The checker passes over it, and so
//! does the explanation.

use std::collections::HashMap;

use itertools::Itertools;
use meander_schema::certificate::Termination;
use meander_schema::certificate::termination::Case;
use meander_schema::{Name, Strategy, Term};

fn is_instance<'a>(term: &'a Term, of: &'a Term, bound: &mut HashMap<&'a Name, &'a Term>) -> bool {
    if of.is_var() {
        return *bound.entry(of.name()).or_insert(term) == term;
    }
    let mut args = term.args().iter().zip(of.args());
    !term.is_var()
        && (term.name(), term.args().len()) == (of.name(), of.args().len())
        && args.all(|(term, of)| is_instance(term, of, bound))
}

/// For each case, whether a rule rewrites something that it takes to be a normal form.
pub fn among(cases: &[Case], proof: &Termination) -> Vec<bool> {
    let is_innermost = proof.strategy == Strategy::Innermost || proof.through_innermost;
    let lefts = proof.rules.iter().map(|rule| &rule.lhs);
    let lefts: HashMap<&Name, Vec<&Term>> = lefts.into_group_map_by(|lhs| lhs.name());
    let is_redex = |term: &Term| {
        let mut alike = lefts.get(term.name()).into_iter().flatten();
        alike.any(|lhs| is_instance(term, lhs, &mut HashMap::new()))
    };
    let is_impossible = |case: &Case| {
        let normal = case.rule.lhs.args().iter().chain(&case.normal);
        is_innermost && normal.flat_map(Term::subterms).any(is_redex)
    };
    cases.iter().map(is_impossible).collect()
}
