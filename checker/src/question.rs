//! What is asked of a certificate, and whether what it shows is an answer.

use meander_schema::problem::{Goal, Problem};
use meander_schema::{Claim, ReadError, Rule, Start, StartTerms, Strategy};

use crate::kernel::includes;
use crate::refusal::{Reason, Refusal, Result, ensure, reject};

/// What a certificate has to prove. The default takes whatever it proves.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Question<'a> {
    /// The rewrite system, up to the order of rules and outcomes and the names of variables.
    /// Its `STRATEGY` and `GOAL` stand in where no strategy or no claim is asked.
    pub problem: Option<&'a Problem>,
    /// The strategy. An innermost disproof also answers for full rewriting, and a proof of
    /// termination for full rewriting also answers for innermost. With a problem or a claim but
    /// no strategy, the question is about full rewriting.
    pub strategy: Option<Strategy>,
    /// The claim. A stronger one also answers: not AST for not PAST, and SAST for AST.
    pub claim: Option<Claim>,
    /// Further claims, each of which must be answered too.
    pub claims: &'a [Claim],
    /// The start terms. A disproof also answers for more terms, and a proof of termination for
    /// fewer. With a problem or a claim but no start, it is the problem's `STARTTERM`, or all terms.
    pub start: Option<&'a Start>,
}

impl Question<'_> {
    /// The claims that are asked for, or else those `shown` that count. Each must be answered.
    pub(crate) fn needed_claims(&self, shown: Vec<Claim>) -> Result<Vec<Claim>> {
        let asked: Vec<Claim> = self.claim.iter().chain(self.claims).copied().collect();
        let words = Vec::from_iter(shown.iter().map(Claim::to_string)).join(", ");
        let mut needed: Vec<Claim> = asked.clone();
        for &asked in &asked {
            let is_alike = |claim: &Claim| claim.is_disproof() == asked.is_disproof();
            let alike = shown.iter().any(is_alike);
            ensure!(alike, Reason::OtherClaim(&words, asked));
            let answers = shown.iter().any(|claim| claim.implies(asked));
            ensure!(answers, Reason::WeakerClaim(&words, &asked.to_string(), ""));
        }
        match self.problem.and_then(Problem::stated_goal) {
            _ if !asked.is_empty() => {}
            None => needed = shown,
            Some(goal) => match shown.iter().find(|&&claim| goal.is_settled_by(claim)) {
                Some(&claim) => needed.push(claim),
                None => reject!(left_open(goal, &words)),
            },
        }
        Ok(needed)
    }

    /// With a problem or a claim, what is left out is full rewriting, and all terms.
    fn has_defaults(&self) -> bool {
        self.problem.is_some() || self.claim.is_some() || !self.claims.is_empty()
    }

    pub(crate) fn stated_strategy(&self) -> Option<Strategy> {
        self.strategy.or(self.problem.and_then(Problem::strategy))
    }

    pub(crate) fn asked_start(&self) -> Option<&Start> {
        let stated = self.start.or(self.problem.and_then(Problem::start));
        stated.or(self.has_defaults().then_some(&Start::All))
    }

    /// The claims, which are `shown` for this strategy and start, answer the question.
    pub(crate) fn require_answered(
        &self,
        shown: Vec<Claim>,
        strategy: Strategy,
        start: &StartTerms,
        rules: &[Rule],
    ) -> Result {
        let needed = self.needed_claims(shown)?;
        let by_default = self.has_defaults().then_some(Strategy::Full);
        let stated = self.stated_strategy();
        if stated.or(by_default).is_some_and(|asked| asked != strategy) {
            for claim in &needed {
                match claim.is_disproof() {
                    true => ensure!(strategy == Strategy::Innermost, Reason::WeakerStrategy),
                    false => ensure!(strategy == Strategy::Full, Reason::InnermostProof),
                }
            }
        }
        let Some(asked) = self.asked_start() else {
            return Ok(());
        };
        let unreadable = |error: ReadError| Refusal::from(Reason::BadStart(error.cause()));
        let asked = asked.read(rules).map_err(unreadable)?;
        for claim in needed {
            let answers = match claim.is_disproof() {
                true => includes(&asked, start, rules),
                false => includes(start, &asked, rules),
            };
            ensure!(answers, Reason::OtherStart(claim, start, &asked));
        }
        Ok(())
    }
}

fn left_open(goal: Goal, shown: &str) -> Reason<'_> {
    let (asked, by_whom) = match goal {
        Goal::Ast => (
            "not AST",
            " by the problem's (GOAL AST), which this leaves open",
        ),
        Goal::Past | Goal::Sast => ("SAST or not PAST", " by the problem's GOAL"),
        Goal::Termination => ("termination or a disproof", " by the problem's GOAL"),
    };
    Reason::WeakerClaim(shown, asked, by_whom)
}
