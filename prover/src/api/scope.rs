//! The runs that an answer is about, by which answers to different questions are compared.

use std::fmt;

use itertools::Itertools;
use meander_schema::{Claim, Rule, Start, StartTerms, Strategy, Term};

/// The runs under one strategy from some start terms.
#[derive(Clone, Debug)]
pub struct Scope {
    strategy: Strategy,
    start: Start,
    /// `None` unless the start is a term over the symbols of the rules.
    term: Option<Term>,
    is_basic_term: bool,
}

impl Scope {
    pub fn new(strategy: Strategy, start: Start, rules: &[Rule]) -> Scope {
        let read = start.read(rules).ok();
        let term = read.as_ref().and_then(StartTerms::term).cloned();
        let is_defined = |term: &Term| rules.iter().any(|rule| have_one_symbol(&rule.lhs, term));
        let is_basic_term = term.as_ref().is_some_and(|term| {
            is_defined(term) && !term.args().iter().flat_map(Term::subterms).any(is_defined)
        });
        Scope {
            strategy,
            start,
            term,
            is_basic_term,
        }
    }

    /// Whether a claim that is shown here holds there: a proof for fewer runs, and a disproof for
    /// more.
    pub(crate) fn passes(&self, claim: Claim, there: &Scope) -> bool {
        match claim.is_disproof() {
            true => there.includes(self),
            false => self.includes(there),
        }
    }

    fn includes(&self, other: &Scope) -> bool {
        let has_its_terms = match (&self.term, &other.term) {
            (Some(ours), Some(theirs)) => are_variants(ours, theirs),
            _ if self.start == Start::Basic && other.is_basic_term => true,
            _ => self.start == Start::All || self.start == other.start,
        };
        has_its_terms && (self.strategy == other.strategy || self.strategy == Strategy::Full)
    }
}

/// From all terms.
impl From<Strategy> for Scope {
    fn from(strategy: Strategy) -> Scope {
        Scope::new(strategy, Start::All, &[])
    }
}

/// Prints `full rewriting`, or `innermost rewriting from main`.
impl fmt::Display for Scope {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{} rewriting", self.strategy)?;
        match &self.start {
            Start::All => Ok(()),
            Start::Basic => write!(out, " from basic terms"),
            term => write!(out, " from {term}"),
        }
    }
}

fn have_one_symbol(one: &Term, other: &Term) -> bool {
    !one.is_var()
        && !other.is_var()
        && (one.name(), one.args().len()) == (other.name(), other.args().len())
}

/// Whether they differ only in the names of their variables.
fn are_variants(one: &Term, other: &Term) -> bool {
    let pairs = || one.subterms().zip(other.subterms());
    let are_variables = |(ours, theirs): &(&Term, &Term)| ours.is_var() && theirs.is_var();
    let names = pairs().filter(are_variables);
    let renaming = names.map(|(ours, theirs)| (ours.name(), theirs.name()));
    let (from, to): (Vec<_>, Vec<_>) = renaming.unique().unzip();
    pairs().all(|pair| are_variables(&pair) || have_one_symbol(pair.0, pair.1))
        && from.iter().all_unique()
        && to.iter().all_unique()
}
