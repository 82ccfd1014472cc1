//! The last gate: what a search has found leaves only if the checker accepts its very bytes.

use meander_check::{Certified, Question, Refusal};
use meander_schema::certificate::{self, Certificate, Halves, Termination};
use meander_schema::problem::Problem;
use meander_schema::{Claim, StartTerms, Strategy};

use crate::Error;
use crate::answer::{Disproof, Stop};
use crate::both_ways::BothWays;
use crate::explain::{summary, termination};
use crate::verdict::{Classification, Proof, Verdict, outdoes};

fn checked(
    problem: &Problem,
    certificate: &impl Halves,
    claim: Claim,
    strategy: Strategy,
    start: &StartTerms,
) -> Result<(String, Certified), Refusal> {
    let start = start.spelt();
    let (xml, mut question) = (certificate::write(certificate), Question::default());
    question.problem = Some(problem);
    question.strategy = Some(strategy);
    question.start = Some(&start);
    question.claim = Some(claim);
    let certified = meander_check::check(xml.as_bytes(), question)?;
    Ok((xml, certified))
}

pub fn disproof(
    problem: &Problem,
    found: &certificate::Disproof,
    misses_main: bool,
) -> Result<Disproof, Refusal> {
    let (certificate, certified) =
        checked(problem, found, found.claim, found.strategy, &found.start)?;
    Ok(Disproof {
        claim: found.claim,
        why: summary::why(found),
        always_returns: summary::always_returns(found),
        theorem: certified.theorem,
        root: summary::root(found),
        sum: summary::sum(found),
        termination_probability_at_most: certified.termination_probability_at_most,
        misses_main,
        certificate,
    })
}

/// `None` if the proof is past one of the checker's limits.
fn proof(
    problem: &Problem,
    found: &Termination,
    start: &StartTerms,
) -> Result<Option<(Proof, String)>, Refusal> {
    match checked(problem, found, found.claim, found.strategy, start) {
        Ok((
            xml,
            Certified {
                theorem,
                expected_steps_at_most,
                ..
            },
        )) => Ok(Some((
            Proof {
                claim: found.claim,
                theorem,
                why: termination::why(found),
                expected_steps_at_most,
            },
            xml,
        ))),
        Err(refusal) if refusal.is_unsupported() => Ok(None),
        Err(refusal) => Err(refusal),
    }
}

pub fn classification(
    problem: &Problem,
    start: &StartTerms,
    search: &BothWays<'_>,
) -> Result<Classification, Error> {
    let found = Certificate {
        termination: search.termination(problem),
        disproof: search.disproof.as_ref().map(|(half, _)| half.clone()),
    };
    let disproof = search
        .disproof
        .as_ref()
        .map(|(half, misses_main)| disproof(problem, half, *misses_main))
        .transpose()?;
    let proved = found
        .termination
        .as_ref()
        .map(|half| proof(problem, half, start))
        .transpose()?
        .flatten();
    let is_past_a_limit = proved.is_none() && found.termination.is_some();
    let own = found.termination.as_ref().map(|half| half.claim);
    let innermost = search
        .innermost
        .iter()
        .find(|half| outdoes(Some(half.claim), own));
    let innermost = innermost.map(|half| proof(problem, half, start));
    let under_innermost = innermost.transpose()?.flatten().map(|(half, _)| half.claim);
    let (proof, alone) = proved.unzip();
    let claims: Vec<Claim> = proof
        .iter()
        .map(|half| half.claim)
        .chain(disproof.iter().map(|half| half.claim))
        .collect();
    let verdict = Verdict::of(&claims).ok_or_else(|| Error::Contradiction(claims[0], claims[1]))?;
    let certificate = match (&disproof, alone) {
        (Some(half), Some(_)) => {
            Some(checked(problem, &found, half.claim, search.system.strategy, start)?.0)
        }
        (half, alone) => alone.or(half.as_ref().map(|half| half.certificate.clone())),
    };
    let stuck = search.prover.stuck.iter().filter(|_| !verdict.is_exact());
    Ok(Classification {
        verdict,
        certificate,
        proof,
        disproof,
        stuck: stuck
            .filter_map(|&rule| Some(problem.rules().get(rule)?.to_string()))
            .collect(),
        obstacle: (!verdict.is_exact() && !search.prover.stuck.is_empty())
            .then(|| search.prover.obstacle()),
        under_innermost,
        stop: (!verdict.is_exact()).then_some(if is_past_a_limit {
            Stop::TooLarge
        } else {
            search.stop
        }),
    })
}
