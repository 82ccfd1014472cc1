//! The gate for systems with integers.

use meander_check::{Certified, Refusal};
use meander_schema::Claim;
use meander_schema::certificate::integers::{self, Certificate};

use super::Accepted;
use crate::api::{Disproof, Proof};
use crate::engine::Question;
use crate::explain::integers::why;

#[derive(Default)]
pub struct Halves {
    proof: Option<integers::Proof>,
    disproof: Option<integers::Disproof>,
}

/// A certificate for the question, as yet without a half.
fn blank(question: &Question<'_>) -> Certificate {
    let (system, start) = question.integers().expect("its techniques have run");
    Certificate {
        system: system.clone(),
        start: start.clone(),
        proof: None,
        disproof: None,
    }
}

fn checked(
    question: &Question<'_>,
    certificate: &Certificate,
    claims: &[Claim],
) -> Result<(String, Certified), Refusal> {
    let mut asked = meander_check::Question::default();
    asked.problem = Some(question.problem);
    asked.strategy = Some(question.strategy());
    asked.start = Some(&question.options.start);
    asked.claims = claims;
    let xml = integers::write(certificate);
    let certified = meander_check::check(xml.as_bytes(), asked)?;
    Ok((xml, certified))
}

/// One checked certificate for both halves.
pub fn both(question: &Question<'_>, halves: Halves, claims: &[Claim]) -> Result<String, Refusal> {
    let certificate = Certificate {
        proof: halves.proof,
        disproof: halves.disproof,
        ..blank(question)
    };
    Ok(checked(question, &certificate, claims)?.0)
}

impl Accepted {
    pub(super) fn add_integer_proof(
        &mut self,
        question: &Question<'_>,
        found: integers::Proof,
    ) -> Result<(), Refusal> {
        let mut certificate = blank(question);
        let claim = certificate.proof.insert(found).claim;
        let (xml, certified) = checked(question, &certificate, &[claim])?;
        let system = &certificate.system;
        self.proof = certificate.proof.as_ref().map(|found| Proof {
            claim,
            theorem: certified.theorem,
            why: why::of_proof(system, found),
            bound: why::bound(&certificate.start, &certified),
            expected_steps_at_most: certified.expected_steps_at_most,
            expected_cost_at_most: certified.expected_cost_at_most,
        });
        self.integer_halves.proof = certificate.proof;
        self.xml = Some(xml);
        Ok(())
    }

    pub(super) fn add_integer_disproof(
        &mut self,
        question: &Question<'_>,
        found: integers::Disproof,
    ) -> Result<(), Refusal> {
        let mut certificate = blank(question);
        let claim = certificate.disproof.insert(found).claim;
        let (xml, certified) = checked(question, &certificate, &[claim])?;
        let system = &certificate.system;
        self.disproof = certificate.disproof.as_ref().map(|found| Disproof {
            claim,
            why: why::of_disproof(system, found),
            theorem: certified.theorem,
            root: why::first_call(found),
            sum: why::inequality(found),
            witness: Some(found.witness.to_string()),
            termination_probability_at_most: certified.termination_probability_at_most,
            misses_main: false,
            certificate: xml.clone(),
            always_returns: false,
        });
        self.integer_halves.disproof = certificate.disproof;
        self.xml = Some(xml);
        Ok(())
    }
}
