//! Searches for a proof and for a disproof in turns, cheapest first, until the verdict is exact.

use meander_schema::problem::Problem;
use meander_schema::{Claim, StartTerms};
use web_time::Instant;

use crate::answer::Stop;
use crate::ceiling::Ceiling;
use crate::choice;
use crate::config::templates::{LEVELS, Level};
use crate::config::{BRIEF_EFFORT, EFFORT_GROWTH, GLANCING_EFFORT, MOST_DEEPENINGS};
use crate::counting;
use crate::disprove::{self, Effort};
use crate::options::Options;
use crate::support::budget::Deadline;
use crate::system::System;
use crate::terminate::Prover;

pub struct BothWays<'a> {
    options: &'a Options,
    deadline: &'a Deadline,
    threads: usize,
    pub system: System,
    pub prover: Prover,
    /// What the search for trees has found, before its last touches.
    draft: Option<disprove::Proof>,
    pub disproof: Option<counting::Found>,
    /// Why the last search for a disproof found none.
    pub stop: Stop,
}

impl<'a> BothWays<'a> {
    pub fn search(
        problem: &Problem,
        start: &StartTerms,
        options: &'a Options,
        deadline: &'a Deadline,
        threads: usize,
    ) -> BothWays<'a> {
        let (system, prover) = (
            System::starting(problem.rules(), options.strategy, start),
            Prover::new(problem.rules(), options.strategy, start, deadline),
        );
        let mut both = BothWays {
            options,
            deadline,
            threads,
            system,
            prover,
            draft: None,
            disproof: None,
            stop: Stop::Effort,
        };
        let [cheap, dearer, with_maxima, dearest] = &LEVELS;
        both.disprove(Effort::Brief(GLANCING_EFFORT));
        both.prove(cheap, 1, deadline);
        both.disprove(Effort::Brief(BRIEF_EFFORT));
        both.prove(dearer, 1, deadline);
        both.prove(with_maxima, 1, deadline);
        let ceiling = Ceiling::new(problem.rules(), start, deadline)
            .knowing(options.strategy, both.prover.claim());
        both.disprove(Effort::Default(&ceiling));
        if !both.is_exact() {
            both.disproof = counting::disprove(
                &both.system,
                problem.rules(),
                start,
                both.goal(),
                both.disproved(),
                deadline,
            );
        }
        both.prove(dearest, 1, deadline);
        if let Some(end) = deadline.time {
            // What is left of a time-out is shared equally.
            let half = Deadline {
                time: Some(end - end.saturating_duration_since(Instant::now()) / 2),
                ..deadline.clone()
            };
            for persistence in (1..=MOST_DEEPENINGS).map(|times| EFFORT_GROWTH.pow(times)) {
                LEVELS
                    .iter()
                    .for_each(|level| both.prove(level, persistence, &half));
            }
            both.disprove(Effort::UntilDeadline);
        }
        both.prover.bound_steps(dearer, deadline);
        both.disproof = choice::strongest(
            (both.draft.take(), both.disproof.take()),
            &mut both.system,
            problem,
            start,
            &Options {
                only: None,
                ..options.clone()
            },
            deadline,
            threads,
        );
        both
    }

    fn disproved(&self) -> Option<Claim> {
        let counted = self.disproof.as_ref().map(|(found, _)| found.claim);
        counted.max(self.draft.as_ref().map(|draft| draft.claim))
    }

    /// The strongest disproof that can still be true.
    fn goal(&self) -> Claim {
        self.prover
            .claim()
            .map_or(Claim::NotAst, |_| Claim::NotPast)
    }

    fn is_exact(&self) -> bool {
        let (proved, disproved) = (self.prover.claim(), self.disproved());
        proved == Some(Claim::Sast)
            || disproved == Some(Claim::NotAst)
            || (proved.is_some() && disproved.is_some())
    }

    fn prove(&mut self, level: &Level, persistence: u64, deadline: &Deadline) {
        if self.is_exact() || !self.prover.can_search() || deadline.passed().is_some() {
            return;
        }
        if self.prover.claim().is_none() {
            self.prover.prove_ast(level, persistence, deadline);
        }
        if self.prover.claim().is_some() && !self.is_exact() {
            self.prover.prove_sast(level, persistence, deadline);
        }
    }

    fn disprove(&mut self, effort: Effort<'_>) {
        if self.is_exact() {
            return;
        }
        let options = Options {
            goal: self.goal(),
            only: None,
            ..self.options.clone()
        };
        match disprove::disprove(
            &mut self.system,
            &options,
            effort,
            self.deadline,
            self.threads,
        ) {
            Ok(found) if Some(found.claim) > self.disproved() => self.draft = Some(found),
            Ok(_) => self.stop = self.deadline.passed().unwrap_or(Stop::Effort),
            Err(stop) => self.stop = stop,
        }
    }
}
