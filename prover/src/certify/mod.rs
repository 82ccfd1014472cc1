//! The last gate: what a search has found leaves only if the checker accepts its very bytes.

mod integers;

use std::time::Duration;

use meander_check::Refusal;
use meander_check::findings::Findings;
use meander_schema::certificate::{self, Certificate, Halves, Termination};
use meander_schema::number::compare;
use meander_schema::problem::Problem;
use meander_schema::{Bound, Claim, Strategy};
use web_time::Instant;

use crate::api::{Classification, Disproof, Error, Options, Proof, Verdict};
use crate::engine::{Evidence, Half, Question, Store};
use crate::explain::{summarise, termination};
use crate::work::{Deadline, Stop};

/// One part in this many of a time-out is kept for writing and checking the certificate.
const RESERVED_PART: u32 = 20;
/// That part is at most this long.
const LONGEST_RESERVE: Duration = Duration::from_millis(500);
/// This much more is kept for each symbol of the rules, which a certificate repeats.
const RESERVE_PER_SYMBOL: Duration = Duration::from_micros(2);
/// A longer time-out would overflow the clock.
const LONGEST_TIMEOUT: Duration = Duration::from_secs(1 << 30);

/// When the search has to end, so that a certificate is written and checked within the time-out.
pub fn deadline(problem: &Problem, options: &Options, began: Instant) -> Deadline {
    let end = |timeout: Duration| {
        let sides = problem.rules().iter().flat_map(|rule| {
            let results = rule.outcomes.iter().map(|outcome| &outcome.term);
            results.chain([&rule.lhs])
        });
        let symbols: usize = sides.map(|side| side.size()).sum();
        let reserve =
            (timeout / RESERVED_PART).min(LONGEST_RESERVE) + RESERVE_PER_SYMBOL * symbols as u32;
        began + timeout.min(LONGEST_TIMEOUT).saturating_sub(reserve)
    };
    Deadline {
        time: options.timeout.map(end),
        interrupt: options.interrupt.clone(),
        retired: None,
    }
}

fn checked(
    question: &Question<'_>,
    certificate: &impl Halves,
    claim: Claim,
    strategy: Strategy,
) -> Result<(String, Findings), Refusal> {
    let start = question.start.spelt();
    let mut asked = meander_check::Question::default();
    asked.problem = Some(question.problem);
    asked.strategy = Some(strategy);
    asked.start = Some(&start);
    asked.claim = Some(claim);
    let xml = certificate::write(certificate);
    let findings = meander_check::examine(xml.as_bytes(), asked)?;
    Ok((xml, findings))
}

/// The certified halves so far.
#[derive(Default)]
struct Accepted {
    halves: (Option<Termination>, Option<certificate::Disproof>),
    integer_halves: integers::Halves,
    /// The certificate of the last half alone.
    xml: Option<String>,
    proof: Option<Proof>,
    disproof: Option<Disproof>,
    /// Whether a half was dropped, as it is past one of the checker's limits.
    was_too_large: bool,
}

impl Accepted {
    fn add(&mut self, question: &Question<'_>, evidence: &dyn Evidence) -> Result<(), Refusal> {
        let added = match evidence.finish(question) {
            Half::Proof(found) => self.add_proof(question, found),
            Half::Disproof { found, misses_main } => {
                self.add_disproof(question, *found, misses_main)
            }
            Half::IntegerProof(found) => self.add_integer_proof(question, *found),
            Half::IntegerDisproof(found) => self.add_integer_disproof(question, *found),
        };
        match added {
            Err(refusal) if refusal.is_unsupported() => self.was_too_large = true,
            other => other?,
        }
        Ok(())
    }

    /// Adds another proof of the same claim, if this one is dear to finish, and tells whether the
    /// other's bound is at least as low.
    fn add_rival(
        &mut self,
        question: &Question<'_>,
        known: &Store,
        evidence: &dyn Evidence,
    ) -> Result<bool, Refusal> {
        let is_rival =
            |it: &&dyn Evidence| it.claim() == evidence.claim() && it.unfinished_bound().is_none();
        let Some(bound) = evidence.unfinished_bound() else {
            return Ok(false);
        };
        if let Some(rival) = known.strongest_first(question.strategy()).find(is_rival) {
            self.add(question, rival)?;
        }
        let certified = self
            .proof
            .as_ref()
            .and_then(|it| it.expected_cost_at_most.as_ref()?.constant());
        Ok(certified.is_some_and(|it| compare(it.value(), bound).is_le()))
    }

    fn add_proof(&mut self, question: &Question<'_>, found: Termination) -> Result<(), Refusal> {
        let (xml, findings) = checked(question, &found, found.claim, found.strategy)?;
        self.proof = Some(Proof {
            claim: found.claim,
            theorem: findings.certified.theorem,
            why: termination::why(&found, &findings),
            bound: findings
                .certified
                .expected_steps_at_most
                .as_ref()
                .map(Bound::as_steps),
            expected_steps_at_most: findings.certified.expected_steps_at_most,
            expected_cost_at_most: None,
        });
        self.halves.0 = Some(found);
        self.xml = Some(xml);
        Ok(())
    }

    fn add_disproof(
        &mut self,
        question: &Question<'_>,
        mut found: certificate::Disproof,
        misses_main: bool,
    ) -> Result<(), Refusal> {
        // An innermost disproof is one for full rewriting as it stands.
        found.strategy = question.strategy();
        let (xml, findings) = checked(question, &found, found.claim, found.strategy)?;
        let summary = summarise(&found, &findings);
        self.disproof = Some(Disproof {
            claim: found.claim,
            why: summary.why,
            always_returns: summary.always_returns,
            theorem: findings.certified.theorem,
            root: summary.root,
            sum: summary.sum,
            witness: None,
            termination_probability_at_most: findings.certified.termination_probability_at_most,
            misses_main,
            certificate: xml.clone(),
        });
        self.halves.1 = Some(found);
        self.xml = Some(xml);
        Ok(())
    }
}

/// What is certified for innermost rewriting, if the options ask for it and it is more.
fn under_innermost(question: &Question<'_>, known: &Store) -> Result<Option<Claim>, Refusal> {
    let is_more = |found: &&dyn Evidence| !known.shows(found.claim(), question.strategy());
    let mut accepted = Accepted::default();
    if question.options.tries_innermost
        && question.wants_proof
        && let Some(found) = known.proof(Strategy::Innermost).filter(is_more)
    {
        accepted.add(question, found)?;
    }
    Ok(accepted.proof.map(|proof| proof.claim))
}

/// Why the search for a disproof has ended, if it has not said so itself.
fn unreported_stop(question: &Question<'_>, known: &Store) -> Stop {
    let has_unused_proof = !question.wants_proof && known.proof(question.strategy()).is_some();
    match question.integers().is_none() || has_unused_proof {
        true => Stop::Futile,
        false if question.is_open_ended() => Stop::Bounded,
        false => Stop::Effort,
    }
}

fn spelt_rule(problem: &Problem, index: usize) -> Option<String> {
    match problem.integers() {
        Some(system) => system.rules.get(index).map(ToString::to_string),
        None => problem.rules().get(index).map(ToString::to_string),
    }
}

/// Finishes and checks the best of what is known.
pub fn classification(question: &Question<'_>, known: &Store) -> Result<Classification, Error> {
    let stop = question.deadline.passed().or(known.stop);
    let stop = stop.unwrap_or_else(|| unreported_stop(question, known));
    let mut accepted = Accepted::default();
    // A weaker half stands in for one that is past a limit of the checker.
    for evidence in known.strongest_first(question.strategy()) {
        let is_missing = match evidence.claim().is_disproof() {
            true => accepted.disproof.is_none(),
            false => accepted.proof.is_none() && question.wants_proof,
        };
        if is_missing && !accepted.add_rival(question, known, evidence)? {
            accepted.add(question, evidence)?;
        }
    }
    let claims: Vec<Claim> = accepted
        .proof
        .iter()
        .map(|half| half.claim)
        .chain(accepted.disproof.iter().map(|half| half.claim))
        .collect();
    let verdict = Verdict::of(&claims).ok_or_else(|| Error::Contradiction(claims[0], claims[1]))?;
    if let [_, disproved] = claims[..] {
        let (termination, disproof) = accepted.halves;
        let both = Certificate {
            termination,
            disproof,
        };
        accepted.xml = Some(match question.integers() {
            Some(_) => integers::both(question, accepted.integer_halves, &claims)?,
            None => checked(question, &both, disproved, question.strategy())?.0,
        });
    }
    let open_proof = if accepted.proof.is_some() {
        Claim::Sast
    } else {
        Claim::Ast
    };
    let obstacle = known.obstacle(open_proof).filter(|_| !verdict.is_exact());
    let stuck = obstacle.iter().flat_map(|obstacle| &obstacle.rules);
    Ok(Classification {
        verdict,
        certificate: accepted.xml,
        proof: accepted.proof,
        disproof: accepted.disproof,
        stuck: stuck
            .filter_map(|&rule| spelt_rule(question.problem, rule))
            .collect(),
        obstacle: obstacle.map(|obstacle| obstacle.cause),
        under_innermost: under_innermost(question, known)?,
        stop: match verdict.is_exact() {
            true => None,
            false if accepted.was_too_large => Some(Stop::TooLarge),
            false => Some(stop),
        },
    })
}
