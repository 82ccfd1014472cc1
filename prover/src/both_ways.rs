//! Searches for a proof and for a disproof in turns, cheapest first, until the verdict is exact.

use meander_schema::certificate::Termination;
use meander_schema::problem::Problem;
use meander_schema::{Claim, StartTerms, Strategy};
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
use crate::terminate::{Prover, restricted, wider_starts};
use crate::verdict::outdoes;

pub struct BothWays<'a> {
    options: &'a Options,
    deadline: &'a Deadline,
    threads: usize,
    pub system: System,
    pub prover: Prover,
    /// A proof from more start terms, if it is stronger than the prover's own.
    wider: Option<Termination>,
    /// A proof for innermost rewriting, if the options ask for one.
    pub innermost: Option<Termination>,
    /// What the search for trees has found, before its last touches.
    draft: Option<disprove::Proof>,
    pub disproof: Option<counting::Found>,
    /// Why the last search for a disproof found none.
    pub stop: Stop,
}

impl<'a> BothWays<'a> {
    /// Runs the quick searches of both ways.
    fn briefly(
        problem: &Problem,
        start: &StartTerms,
        options: &'a Options,
        deadline: &'a Deadline,
        threads: usize,
    ) -> BothWays<'a> {
        let mut both = BothWays {
            options,
            deadline,
            threads,
            system: System::starting(problem.rules(), options.strategy, start),
            prover: Prover::new(problem.rules(), options.strategy, start, deadline),
            wider: None,
            innermost: None,
            draft: None,
            disproof: None,
            stop: Stop::Effort,
        };
        let [cheap, dearer, with_maxima, _] = &LEVELS;
        both.disprove(Effort::Brief(GLANCING_EFFORT));
        both.prove(cheap, 1, deadline);
        both.disprove(Effort::Brief(BRIEF_EFFORT));
        both.prove(dearer, 1, deadline);
        both.prove(with_maxima, 1, deadline);
        both
    }

    pub fn search(
        problem: &Problem,
        start: &StartTerms,
        options: &'a Options,
        deadline: &'a Deadline,
        threads: usize,
    ) -> BothWays<'a> {
        let mut both = BothWays::briefly(problem, start, options, deadline, threads);
        let [_, dearer, _, dearest] = &LEVELS;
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
        for wider in wider_starts(start, problem.rules()) {
            both.prove_from(&wider, problem, start);
        }
        both.try_innermost(problem, start);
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

    fn proved(&self) -> Option<Claim> {
        let wider = self.wider.as_ref().map(|proof| proof.claim);
        if outdoes(wider, self.prover.claim()) {
            wider
        } else {
            self.prover.claim()
        }
    }

    /// The strongest proof of termination.
    pub fn termination(&self, problem: &Problem) -> Option<Termination> {
        match self.proved() != self.prover.claim() {
            true => self.wider.clone(),
            false => self.prover.certificate(problem.rules()),
        }
    }

    /// Searches as a question about the `wider` start would, so that fewer terms lose no proof.
    fn prove_from(&mut self, wider: &StartTerms, problem: &Problem, start: &StartTerms) {
        if self.is_exact() || self.deadline.passed().is_some() {
            return;
        }
        let (rules, deadline) = (problem.rules(), self.deadline);
        let mut prover = Prover::new(rules, self.options.strategy, wider, deadline);
        for level in &LEVELS {
            if prover.claim().is_none() {
                prover.prove_ast(level, 1, deadline);
            }
            if prover.claim() == Some(Claim::Ast) && self.disproved().is_none() {
                prover.prove_sast(level, 1, deadline);
            }
        }
        let found = prover.certificate(rules);
        let found = found.map(|proof| restricted(proof, start, self.prover.start_symbol()));
        // Both halves of a certificate have the same start.
        let fits = |proof: &Termination| proof.start == *start || self.disproved().is_none();
        if let Some(proof) =
            found.filter(|proof| outdoes(Some(proof.claim), self.proved()) && fits(proof))
        {
            self.wider = Some(proof);
        }
    }

    fn try_innermost(&mut self, problem: &Problem, start: &StartTerms) {
        let is_settled = self.proved() == Some(Claim::Sast) || self.prover.is_innermost();
        let is_open =
            self.deadline.passed().is_none() && problem.admits(Strategy::Innermost).is_ok();
        if self.options.tries_innermost && is_open && !is_settled {
            let options = Options {
                strategy: Strategy::Innermost,
                ..self.options.clone()
            };
            let search = BothWays::briefly(problem, start, &options, self.deadline, self.threads);
            self.innermost = search.termination(problem);
        }
    }

    fn disproved(&self) -> Option<Claim> {
        let counted = self.disproof.as_ref().map(|(found, _)| found.claim);
        counted.max(self.draft.as_ref().map(|draft| draft.claim))
    }

    /// The strongest disproof that can still be true.
    fn goal(&self) -> Claim {
        self.proved().map_or(Claim::NotAst, |_| Claim::NotPast)
    }

    fn is_exact(&self) -> bool {
        let (proved, disproved) = (self.proved(), self.disproved());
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
        let (system, deadline) = (&mut self.system, self.deadline);
        let (found, stop) =
            disprove::search_and_stop(system, &options, effort, deadline, self.threads);
        self.stop = stop;
        if found.as_ref().map(|proof| proof.claim) > self.disproved() {
            self.draft = found;
        }
    }
}
