//! The checker alone, without any of the prover. `page/messages.ts` has the type of the JSON.

use meander_check::{Certified, Claim, Problem, Question, Start, Strategy};
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

/// The first line of a refusal, and its cause.
type Refused = (&'static str, String);

fn report(result: Result<Certified, Refused>) -> String {
    let (verdict, details) = result.map_or_else(|it| it, |it| ("CERTIFIED", it.to_string()));
    json!({ "verdict": verdict, "details": details }).to_string()
}

fn judged(certificate: &[u8], question: Question<'_>) -> Result<Certified, Refused> {
    meander_check::check(certificate, question).map_err(|refusal| match refusal.is_unsupported() {
        true => ("UNSUPPORTED", refusal.to_string()),
        false => ("REJECTED", refusal.to_string()),
    })
}

fn against(
    certificate: &[u8],
    name: &str,
    text: &str,
    strategy: &str,
    start: &str,
    claims: &[Claim],
) -> Result<Certified, Refused> {
    let unreadable = |cause: String| ("UNSUPPORTED", format!("the problem: {cause}"));
    let problem = Problem::read_named(name, text.as_bytes());
    let problem = problem.map_err(|error| unreadable(error.to_string()))?;
    let strategy = (!strategy.is_empty()).then(|| strategy.parse::<Strategy>());
    let start = (!start.is_empty()).then(|| start.parse::<Start>());
    let Ok(start) = start.transpose();
    let mut question = Question::default();
    question.problem = Some(&problem);
    question.strategy = strategy.transpose().map_err(unreadable)?;
    question.start = start.as_ref();
    question.claims = claims;
    judged(certificate, question)
}

/// Checks whatever the certificate claims about its own rules.
#[wasm_bindgen]
pub fn check(certificate: &[u8]) -> String {
    report(judged(certificate, Question::default()))
}

/// Checks that it answers the problem. An empty `strategy` or `start` is the problem's own. A
/// `verdict` is asked for in place of the problem's `GOAL`, unless it is empty.
#[wasm_bindgen]
pub fn check_against(
    certificate: &[u8],
    name: &str,
    text: &str,
    strategy: &str,
    start: &str,
    verdict: &str,
) -> String {
    let claims = match verdict {
        "" => Ok(Vec::new()),
        line => Claim::all_in(line).map_err(|cause| ("UNSUPPORTED", cause)),
    };
    report(claims.and_then(|claims| against(certificate, name, text, strategy, start, &claims)))
}
