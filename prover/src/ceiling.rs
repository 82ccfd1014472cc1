//! The strongest disproof that a quick proof of termination leaves possible.
//!
//! It only ever ends a search, so such a proof is neither checked nor reported.

use std::sync::OnceLock;

use meander_schema::{Claim, Rule, StartTerms, Strategy};

use crate::config::CEILING_EFFORT;
use crate::config::templates::{LEVELS, Level};
use crate::support::budget::Deadline;
use crate::terminate::Prover;

pub struct Ceiling<'a> {
    rules: &'a [Rule],
    start: &'a StartTerms,
    deadline: &'a Deadline,
    /// What is proved for each strategy, once that was asked.
    full: OnceLock<Option<Claim>>,
    innermost: OnceLock<Option<Claim>>,
}

impl<'a> Ceiling<'a> {
    pub fn new(rules: &'a [Rule], start: &'a StartTerms, deadline: &'a Deadline) -> Ceiling<'a> {
        Ceiling {
            rules,
            start,
            deadline,
            full: OnceLock::new(),
            innermost: OnceLock::new(),
        }
    }

    /// Takes over what a longer search for a proof has found.
    pub fn knowing(self, strategy: Strategy, proved: Option<Claim>) -> Ceiling<'a> {
        self.proved(strategy).get_or_init(|| proved);
        self
    }

    /// The strongest claim up to the `goal` that may hold, if it is stronger than what is `known`.
    pub fn lower(&self, goal: Claim, strategy: Strategy, known: Option<Claim>) -> Option<Claim> {
        let left_by = |proved: Option<Claim>| {
            let possible = match proved {
                Some(claim) if claim.implies(Claim::Sast) => None,
                Some(_) => Some(Claim::NotPast),
                None => Some(goal),
            };
            possible.filter(|&possible| Some(possible) > known)
        };
        // What ends under full rewriting does so under innermost rewriting too.
        let by_full = left_by(self.full.get().copied().flatten())?;
        let proved = self.proved(strategy);
        left_by(*proved.get_or_init(|| self.prove(strategy, known))).map(|own| own.min(by_full))
    }

    fn proved(&self, strategy: Strategy) -> &OnceLock<Option<Claim>> {
        if strategy == Strategy::Innermost {
            &self.innermost
        } else {
            &self.full
        }
    }

    fn prove(&self, strategy: Strategy, disproved: Option<Claim>) -> Option<Claim> {
        let level = Level {
            effort: CEILING_EFFORT,
            ..LEVELS[0]
        };
        let mut prover = Prover::new(self.rules, strategy, self.start, self.deadline);
        prover.prove_ast(&level, 1, self.deadline);
        if prover.claim() == Some(Claim::Ast) && disproved.is_none() {
            prover.prove_sast(&level, 1, self.deadline);
        }
        prover.claim()
    }
}

#[cfg(test)]
mod tests {
    use meander_schema::problem::Problem;

    use super::*;

    fn left(rules: &str, strategy: Strategy, known: Option<Claim>) -> Option<Claim> {
        let problem = Problem::read(format!("(VAR x) (RULES {rules})").as_bytes()).unwrap();
        let (start, deadline) = (StartTerms::All, Deadline::default());
        Ceiling::new(problem.rules(), &start, &deadline).lower(Claim::NotAst, strategy, known)
    }

    #[test]
    fn it_leaves_what_holds_and_is_not_known() {
        let walk = |down: u32, up: u32| format!("f(s(x)) -> {down} : f(x) || {up} : f(s(s(x)))");
        let not_past = Some(Claim::NotPast);
        assert_eq!(left(&walk(2, 1), Strategy::Full, None), None);
        assert_eq!(left(&walk(1, 1), Strategy::Full, None), not_past);
        assert_eq!(left(&walk(1, 1), Strategy::Full, not_past), None);
        assert_eq!(
            left(&walk(1, 2), Strategy::Full, not_past),
            Some(Claim::NotAst)
        );
    }

    #[test]
    fn an_innermost_proof_leaves_full_rewriting_open() {
        let problem = Problem::read(b"(VAR x) (RULES f(a) -> f(a)  a -> b)").unwrap();
        let (start, deadline) = (StartTerms::All, Deadline::default());
        let ceiling = Ceiling::new(problem.rules(), &start, &deadline)
            .knowing(Strategy::Innermost, Some(Claim::Sast));
        let left = |strategy: Strategy| ceiling.lower(Claim::NotAst, strategy, None);
        assert_eq!(left(Strategy::Innermost), None);
        assert_eq!(left(Strategy::Full), Some(Claim::NotAst));
    }
}
