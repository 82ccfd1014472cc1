//! The prover, for the page's worker. `page/messages.ts` has the types of the JSON.

use std::num::NonZeroUsize;
use std::time::Duration;

use meander::{Error, Medium, Options, Problem, ReadError};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

fn located(error: &ReadError) -> Value {
    json!({ "error": error.cause(), "line": error.line(), "column": error.column() })
}

fn unplaced(cause: String) -> Value {
    json!({ "error": cause })
}

fn read(name: &str, text: &str, strategy: &str, start: &str) -> Result<(Problem, Options), Value> {
    let problem = Problem::read_named(name, text.as_bytes()).map_err(|error| located(&error))?;
    let mut options = Options::for_problem(&problem);
    if !strategy.is_empty() {
        options.strategy = strategy.parse().map_err(unplaced)?;
    }
    if !start.is_empty() {
        let Ok(start) = start.parse();
        options.start = start;
    }
    Ok((problem, options))
}

fn answer(problem: &Problem, mut options: Options, seconds: u32) -> Result<Value, Value> {
    options.tries_innermost = true;
    options.timeout = (seconds > 0).then(|| Duration::from_secs(seconds.into()));
    options.jobs = Some(NonZeroUsize::MIN);
    let found = meander::classify(problem, &options).map_err(|error| match error {
        Error::Unsuitable(error) => located(&error),
        other => unplaced(other.to_string()),
    })?;
    Ok(json!({
        "verdict": found.verdict.to_string(),
        "isExact": found.verdict.is_exact(),
        "strategy": options.strategy.to_string(),
        "why": found.why(),
        "bound": found.bound(),
        "witness": found.witness(),
        "remainder": found.remainder(),
        "missesMain": found.disproof.as_ref().is_some_and(|half| half.misses_main),
        "underInnermost": found.under_innermost.map(|claim| claim.to_string()),
        "certificate": found.certificate,
    }))
}

/// Warnings that the question may be misread. One that cannot be read has none.
#[wasm_bindgen]
pub fn notes(name: &str, text: &str, strategy: &str, start: &str) -> Vec<String> {
    read(name, text, strategy, start)
        .map(|(problem, options)| meander::notes(&problem, &options))
        .unwrap_or_default()
}

/// An empty `strategy` or `start` is the problem's own, and 0 `seconds` is the default effort.
#[wasm_bindgen]
pub fn classify(name: &str, text: &str, strategy: &str, start: &str, seconds: u32) -> String {
    let (Ok(reply) | Err(reply)) = read(name, text, strategy, start)
        .and_then(|(problem, options)| answer(&problem, options, seconds));
    reply.to_string()
}

/// The page that tells the proof, if the certificate is accepted.
#[wasm_bindgen]
pub fn explain(certificate: &[u8]) -> Option<String> {
    meander::explain(certificate, Medium::Html).ok()
}
