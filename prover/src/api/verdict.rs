//! What [`classify`](crate::classify) answers.

use std::fmt;
use std::str::FromStr;

use itertools::{Itertools, iproduct};
use meander_schema::integers::Formula;
use meander_schema::text::one_line;
use meander_schema::{Bound, Claim};

use crate::api::Scope;
use crate::api::{Answer, Disproof};
use crate::work::Stop;

/// A summary lists at most this many of the rules at which the proof got stuck.
const MOST_STUCK_LINES: usize = 10;

/// Where a system stands. The first three are exact, and the others leave a part open.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    Sast,
    AstNotPast,
    NotAst,
    Ast,
    NotPast,
    Maybe,
}

impl Verdict {
    const ALL: [Verdict; 6] = [
        Verdict::Sast,
        Verdict::AstNotPast,
        Verdict::NotAst,
        Verdict::Ast,
        Verdict::NotPast,
        Verdict::Maybe,
    ];

    /// What is proved, and then what is disproved.
    pub fn claims(self) -> &'static [Claim] {
        match self {
            Verdict::Sast => &[Claim::Sast],
            Verdict::AstNotPast => &[Claim::Ast, Claim::NotPast],
            Verdict::NotAst => &[Claim::NotAst],
            Verdict::Ast => &[Claim::Ast],
            Verdict::NotPast => &[Claim::NotPast],
            Verdict::Maybe => &[],
        }
    }

    /// The verdict with exactly these claims. There is none if they contradict each other.
    pub(crate) fn of(claims: &[Claim]) -> Option<Verdict> {
        Verdict::ALL
            .into_iter()
            .find(|verdict| verdict.claims() == claims)
    }

    /// Whether nothing is left open.
    pub fn is_exact(self) -> bool {
        self.open().is_none()
    }

    /// The question that is left, for people to read.
    pub fn open(self) -> Option<&'static str> {
        match self {
            Verdict::Sast | Verdict::AstNotPast | Verdict::NotAst => None,
            Verdict::Ast => Some("whether the expected number of steps is finite"),
            Verdict::NotPast => Some("whether it is AST"),
            Verdict::Maybe => {
                Some("whether it is AST, and whether the expected number of steps is finite")
            }
        }
    }

    /// The answer of the Termination Competition, for a probabilistic category or a plain one.
    /// `None` stands for `MAYBE`.
    #[doc(hidden)]
    pub fn competition_line(self, is_probabilistic: bool) -> Option<&'static str> {
        let (probabilistic, plain) = match self {
            Verdict::Sast => ("WORST_CASE(?,SAST)", Some("YES")),
            Verdict::AstNotPast => ("WORST_CASE(Non-SAST,AST)", None),
            Verdict::NotAst => ("WORST_CASE(Non-AST,?)", Some("NO")),
            Verdict::Ast => ("WORST_CASE(?,AST)", None),
            Verdict::NotPast => ("WORST_CASE(Non-SAST,?)", None),
            Verdict::Maybe => return None,
        };
        is_probabilistic.then_some(probabilistic).or(plain)
    }

    /// Whether it shows all that `other` claims, where each is for its own scope.
    #[doc(hidden)]
    pub fn covers(self, scope: &Scope, other: Verdict, others: &Scope) -> bool {
        let is_shown = |wanted: &Claim| {
            let shows = |claim: &Claim| claim.implies(*wanted) && scope.passes(*claim, others);
            self.claims().iter().any(shows)
        };
        other.claims().iter().all(is_shown)
    }

    /// Whether no system has both verdicts, where each is for its own scope.
    #[doc(hidden)]
    pub fn contradicts(self, scope: &Scope, other: Verdict, others: &Scope) -> bool {
        iproduct!(self.claims(), other.claims())
            .any(|(&ours, &theirs)| contradict(ours, theirs) && scope.passes(ours, others))
    }
}

/// Whether no system has both claims.
pub(crate) fn contradict(one: Claim, other: Claim) -> bool {
    let denies = |proved: Claim, disproved: Claim| {
        (proved.implies(Claim::Sast) && disproved.implies(Claim::NotPast))
            || (proved.implies(Claim::Ast) && disproved.implies(Claim::NotAst))
    };
    denies(one, other) || denies(other, one)
}

/// Reads an answer line, in capitals or not.
impl FromStr for Verdict {
    type Err = String;

    fn from_str(line: &str) -> Result<Verdict, String> {
        let is_it = |verdict: &Verdict| verdict.to_string().eq_ignore_ascii_case(line);
        let lines = || {
            Verdict::ALL
                .map(|verdict| format!("`{verdict}`"))
                .join(", ")
        };
        let found = Verdict::ALL.into_iter().find(is_it);
        found.ok_or_else(|| format!("expected one of {}", lines()))
    }
}

/// Prints the answer line: `SAST`, `AST, not PAST`, `not AST`, `AST`, `not PAST` or `maybe`.
impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.claims() {
            [] => out.pad("maybe"),
            claims => out.pad(&itertools::join(claims, ", ")),
        }
    }
}

/// A proof of AST or SAST that the checker has accepted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proof {
    pub claim: Claim,
    /// The proof rules that it uses, in words.
    pub theorem: &'static str,
    /// Why the claim holds, in one sentence for people to read.
    pub why: String,
    /// For a start term: under every choice of steps, it takes at most this many on average.
    pub expected_steps_at_most: Option<Bound>,
    /// With integers, for a start call: the same for the cost, as a formula in its variables.
    pub expected_cost_at_most: Option<Formula>,
    /// The bound, for people to read.
    pub(crate) bound: Option<String>,
}

/// The result of [`classify`](crate::classify).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Classification {
    pub verdict: Verdict,
    /// All that the verdict claims, as one XML certificate. `None` for `maybe`.
    pub certificate: Option<String>,
    pub proof: Option<Proof>,
    /// Its own certificate holds this half alone.
    pub disproof: Option<Disproof>,
    /// The rules at which the proof of the open part got stuck, for people to read.
    pub stuck: Vec<String>,
    /// What the proof lacks at those rules, for people to read.
    pub obstacle: Option<&'static str>,
    /// With [`Options::tries_innermost`](crate::Options::tries_innermost): AST or SAST, if that is
    /// certified for innermost rewriting and the verdict does not say as much.
    pub under_innermost: Option<Claim>,
    /// Why the search for a disproof ended, if a part is open.
    pub stop: Option<Stop>,
}

impl Classification {
    /// Why the verdict holds, for people to read: the sentence of each half.
    pub fn why(&self) -> Option<String> {
        self.of_both_halves(|proof| &proof.why, |disproof| &disproof.why)
    }

    /// The proof rules of each half, in words.
    pub fn theorem(&self) -> Option<String> {
        self.of_both_halves(|proof| proof.theorem, |disproof| disproof.theorem)
    }

    /// For a start term that is not AST: under some choice of steps, it ends with at most this
    /// probability.
    pub fn termination_probability_at_most(&self) -> Option<&Bound> {
        self.disproof
            .as_ref()?
            .termination_probability_at_most
            .as_ref()
    }

    /// For a start term that is SAST: under every choice of steps, it takes at most this many on
    /// average.
    pub fn expected_steps_at_most(&self) -> Option<&Bound> {
        self.proof.as_ref()?.expected_steps_at_most.as_ref()
    }

    /// For a start call with integers that is SAST: under every choice of steps, it costs at most
    /// this much on average. A step costs 1 unless its rule says otherwise. For all calls of a
    /// system with one symbol, the variables are those of its first rule.
    pub fn expected_cost_at_most(&self) -> Option<&Formula> {
        self.proof.as_ref()?.expected_cost_at_most.as_ref()
    }

    /// For a disproof with integers: the start call, on numbers, that it is about.
    pub fn witness(&self) -> Option<&str> {
        self.disproof.as_ref()?.witness.as_deref()
    }

    /// Whichever of the bounds there is, for people to read.
    pub fn bound(&self) -> Option<String> {
        if let Some(bound) = self.termination_probability_at_most().map(Bound::decimal) {
            let origin = self.witness().map(|call| format!(" from {call}"));
            let origin = origin.unwrap_or_default();
            return Some(format!("ends with probability at most {bound}{origin}"));
        }
        self.proof.as_ref()?.bound.clone()
    }

    fn of_both_halves(
        &self,
        of_proof: fn(&Proof) -> &str,
        of_disproof: fn(&Disproof) -> &str,
    ) -> Option<String> {
        let proved = self.proof.iter().map(of_proof);
        let text = proved
            .chain(self.disproof.iter().map(of_disproof))
            .join("; ");
        (!text.is_empty()).then_some(text)
    }

    /// The lines that say what is open, where the proof got stuck and why the search stopped.
    /// Empty if the verdict is exact.
    pub fn remainder(&self) -> String {
        let open = self.verdict.open().map(|open| format!("open: {open}\n"));
        let listed = self.stuck.iter().take(MOST_STUCK_LINES);
        let obstacle = self
            .obstacle
            .map(|it| format!("  ({it})"))
            .unwrap_or_default();
        let stuck = listed.map(|rule| format!("stuck at: {}{obstacle}\n", one_line(rule)));
        let unlisted = self.stuck.len().saturating_sub(MOST_STUCK_LINES);
        let more = (unlisted > 0).then(|| format!("stuck at: {unlisted} more\n"));
        let stop = self.stop.map(|stop| format!("stopped: {stop}\n"));
        open.into_iter()
            .chain(stuck)
            .chain(more)
            .chain(stop)
            .collect()
    }

    /// The lines that say why each half holds. Empty for `maybe`.
    pub fn reasons(&self) -> String {
        let proof = self.proof.iter();
        let proved = proof.map(|half| format!("why: {}\ntheorem: {}\n", half.why, half.theorem));
        let disproof = self.disproof.iter();
        let disproved = disproof.map(|half| format!("why: {}\n{half}\n", half.why));
        proved.chain(disproved).collect()
    }
}

/// An answer of [`prove`](crate::prove) is a classification that has no proof.
impl From<Answer> for Classification {
    fn from(answer: Answer) -> Classification {
        let disproof = answer.disproof().cloned();
        Classification {
            verdict: Verdict::of(answer.claim().as_slice()).unwrap_or(Verdict::Maybe),
            certificate: disproof.as_ref().map(|half| half.certificate.clone()),
            proof: None,
            disproof,
            stuck: Vec::new(),
            obstacle: None,
            under_innermost: None,
            stop: answer.stop(),
        }
    }
}

#[cfg(test)]
mod tests {
    use meander_schema::Strategy::{self, Full, Innermost};

    use super::*;

    /// The exact verdicts, for full and for innermost rewriting, that allow a verdict.
    fn models(verdict: Verdict, strategy: Strategy) -> Vec<(usize, usize)> {
        // From 0 for SAST to 2 for not AST.
        let allowed = match verdict {
            Verdict::Sast => 0..=0,
            Verdict::AstNotPast => 1..=1,
            Verdict::NotAst => 2..=2,
            Verdict::Ast => 0..=1,
            Verdict::NotPast => 1..=2,
            Verdict::Maybe => 0..=2,
        };
        let fits = |&(full, innermost): &(usize, usize)| {
            innermost <= full && allowed.contains(if strategy == Full { &full } else { &innermost })
        };
        iproduct!(0..3, 0..3).filter(fits).collect()
    }

    #[test]
    fn verdicts_compare_as_the_systems_that_they_allow() {
        let all = || iproduct!(Verdict::ALL, [Full, Innermost]);
        for ((one, ones), (other, others)) in iproduct!(all(), all()) {
            let (ours, theirs) = (models(one, ones), models(other, others));
            let shared = ours.iter().filter(|model| theirs.contains(model)).count();
            assert_eq!(
                (
                    one.covers(&ones.into(), other, &others.into()),
                    one.contradicts(&ones.into(), other, &others.into())
                ),
                (shared == ours.len(), shared == 0),
                "{one} {ones}, {other} {others}"
            );
        }
    }

    #[test]
    fn every_answer_line_reads_back() {
        for verdict in Verdict::ALL {
            assert_eq!(verdict.to_string().parse(), Ok(verdict));
            let line = verdict.competition_line(true).unwrap_or("MAYBE");
            assert_eq!(Claim::all_in(line).unwrap_or_default(), verdict.claims());
        }
    }
}
