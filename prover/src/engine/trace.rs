//! The lines of `--trace`: a technique, its work so far, and what happened.

use super::{Finding, Question};
use crate::work::Work;

pub fn line(question: &Question<'_>, technique: &str, work: Work, event: &str) {
    if let Some(listener) = &question.options.trace {
        let millions = work as f64 / 1e6;
        // A listener that has hung up loses only the trace.
        let _ = listener.send(format!("{technique:<36} {millions:>8.3}M  {event}"));
    }
}

pub fn describe(finding: &Finding) -> String {
    match finding {
        Finding::Evidence(found) => format!("finds {} ({})", found.claim(), found.strategy()),
        Finding::Stuck(obstacle) => format!("stuck on {}: {}", obstacle.claim, obstacle.cause),
        Finding::Stopped(stop) => format!("stops: {stop}"),
    }
}
