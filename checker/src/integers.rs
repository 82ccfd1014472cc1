//! From a certificate about integers to its verdict: the kernel's checks, and then the question.

use meander_schema::certificate::integers::Certificate;
use meander_schema::integers::{Call, Formula, Start};
use meander_schema::{Claim, ReadError, Strategy};

use crate::findings::integers::Log;
use crate::kernel::Meter;
use crate::kernel::integers::matching::{includes, require_same_system};
use crate::kernel::integers::{System, check_disproof, check_proof, counts_steps};
use crate::refusal::{Fault, Reason, Refusal, Result, ensure, inside, reject};
use crate::{Certified, Question};

pub fn certify(
    certificate: &Certificate,
    question: Question<'_>,
    meter: &Meter,
    log: &Log,
) -> Result<Certified> {
    let system = System::new(&certificate.system, meter)?;
    let start = &certificate.start;
    let mut halves: Vec<(Claim, &'static str)> = Vec::new();
    let mut bounds = Vec::new();
    let mut probability = None;
    if let Some(proof) = &certificate.proof {
        let (theorem, found) = inside("proof", check_proof(proof, start, &system, log))?;
        halves.push((proof.claim, theorem));
        bounds = found;
    }
    if let Some(proof) = &certificate.disproof {
        let (theorem, found) = inside("disproof", check_disproof(proof, start, &system, log))?;
        halves.push((proof.claim, theorem));
        probability = found;
    }
    let Some(&(claim, theorem)) = halves.last() else {
        reject!(Reason::NoClaim);
    };
    require_answered(certificate, &system, question)?;
    let formulas = bounds
        .iter()
        .map(|(call, tree)| Some((call.to_string(), Formula::new(tree)?)));
    let cost_bounds: Vec<(String, Formula)> = formulas.flatten().collect();
    let only = cost_bounds.first().filter(|_| bounds.len() == 1);
    let only = only.map(|(_, formula)| formula.clone());
    let counts_steps = counts_steps(&system);
    Ok(Certified {
        claim,
        strategy: question.stated_strategy().unwrap_or(Strategy::Full),
        theorem,
        halves,
        start: start.spelt(),
        termination_probability_at_most: probability,
        expected_steps_at_most: only
            .as_ref()
            .filter(|_| counts_steps)
            .and_then(Formula::constant),
        expected_cost_at_most: only,
        witness: (certificate.disproof.as_ref()).map(|disproof| disproof.witness.to_string()),
        cost_bounds,
        counts_steps,
    })
}

/// The problem has the same rules. A proof covers all the calls that are asked for, and a
/// disproof's witness is one of them. The strategy does not matter, as calls do not nest.
fn require_answered(
    certificate: &Certificate,
    system: &System<'_>,
    question: Question<'_>,
) -> Result {
    let meter = system.meter;
    if let Some(problem) = question.problem {
        let Some(rules) = problem.integers() else {
            reject!(Fault::OtherTheory("integers", "terms"));
        };
        require_same_system(system, &inside("problem", System::new(rules, meter))?)?;
    }
    let needed = question.needed_claims(certificate.claims().collect())?;
    let Some(asked) = question.asked_start() else {
        return Ok(());
    };
    let unreadable = |error: ReadError| Refusal::from(Reason::BadStart(error.cause()));
    let asked: Start = certificate.system.read_start(asked).map_err(unreadable)?;
    if asked == certificate.start {
        return Ok(());
    }
    let covers = |start: &Start, call: &Call| match start {
        Start::All => Ok(true),
        Start::One(general) => includes(general, call, meter),
    };
    let covers_all = |general: &Start, special: &Start| -> Result<bool> {
        let calls = system.start_calls(special);
        (calls.iter()).try_fold(true, |all, call| Ok(all && covers(general, call)?))
    };
    for claim in needed {
        let (answers, from) = match certificate
            .disproof
            .as_ref()
            .filter(|_| claim.is_disproof())
        {
            Some(disproof) => (
                covers(&asked, &disproof.witness)? || covers_all(&asked, &certificate.start)?,
                disproof.witness.to_string(),
            ),
            None => (
                covers_all(&certificate.start, &asked)?,
                certificate.start.to_string(),
            ),
        };
        ensure!(answers, Fault::OtherStart(claim, &from, &asked.to_string()));
    }
    Ok(())
}
