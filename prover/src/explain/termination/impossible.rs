//! A certificate may list a case that no innermost step can use. The checker passes over it, and so
//! does the explanation.

use std::collections::HashMap;

use itertools::Itertools;
use meander_schema::certificate::Termination;
use meander_schema::certificate::termination::Case;
use meander_schema::{Name, Strategy, Term};

use crate::trs::instance::matcher;

/// What an innermost step of the case takes to be normal forms.
pub fn normal_terms(case: &Case) -> impl Iterator<Item = &Term> {
    case.rule.lhs.args().iter().chain(&case.normal)
}

/// What a proof may take to be a normal form. Under full rewriting it relies on none.
pub struct NormalForms<'a> {
    pub is_innermost: bool,
    lefts: HashMap<&'a Name, Vec<&'a Term>>,
}

impl NormalForms<'_> {
    pub fn of(proof: &Termination) -> NormalForms<'_> {
        let lefts = proof.rules.iter().map(|rule| &rule.lhs);
        NormalForms {
            is_innermost: proof.strategy == Strategy::Innermost || proof.through_innermost,
            lefts: lefts.into_group_map_by(|lhs| lhs.name()),
        }
    }

    pub fn exclude(&self, term: &Term) -> bool {
        let is_redex = |term: &Term| {
            let mut alike = self.lefts.get(term.name()).into_iter().flatten();
            alike.any(|lhs| matcher(lhs, term).is_some())
        };
        self.is_innermost && term.subterms().any(is_redex)
    }
}

/// For each case, whether a rule rewrites something that it takes to be a normal form.
pub fn among(cases: &[Case], proof: &Termination) -> Vec<bool> {
    let normal_forms = NormalForms::of(proof);
    let is_impossible = |case: &Case| normal_terms(case).any(|term| normal_forms.exclude(term));
    cases.iter().map(is_impossible).collect()
}
