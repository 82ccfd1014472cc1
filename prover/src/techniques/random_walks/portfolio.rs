//! Shares the effort out: every task gets a little before any gets much.
//!
//! A *level* rises round by round, and each task is due its share of it. A task's turn depends only
//! on the state before its batch, and findings are read in the order of the tasks. So the result
//! does not depend on the number of threads.

use itertools::Itertools;
use rayon::prelude::*;

use super::context::Context;
use super::draft::WalkProof;
use super::search::Coordinator;
use super::task::{Assignment, Boxed, TaskReport};
use crate::work::Stop;
use crate::work::{Budget, Work};

/// A shorter turn would be mostly overhead.
const SHORTEST_TURN: f64 = 3000.0;
/// No round hands out much more work, so that memory is looked at often enough.
const LARGEST_ROUND: f64 = 50_000_000.0;
/// This many tasks take their turn before their findings are read.
const TASKS_PER_BATCH: usize = 1024;
/// A reproducible search is laid out for this many threads, however many there are.
const THREADS_AT_FIXED_EFFORT: usize = 2;
/// The tasks together keep at most this many bytes between batches. Two portfolios may run at once.
const MOST_BYTES: usize = 384 << 20;
/// A task is halved only after this much work.
const LEAST_WORK_TO_SPLIT: u64 = 2_000_000;
/// A larger task is not halved, as that copies it.
const MOST_BYTES_TO_SPLIT: usize = 32 << 20;

struct Scheduled<'a> {
    /// `None` once it is finished or given up, which frees its memory.
    task: Option<Boxed<'a>>,
    share: f64,
    spent: Work,
}

pub struct Portfolio<'a> {
    context: &'a Context<'a>,
    search: Coordinator<'a>,
    entries: Vec<Scheduled<'a>>,
    /// The work that a task with share 1 is due by the end of this round.
    level: f64,
    spent: Work,
    reported: Work,
    out_of_memory: bool,
}

/// The strongest proof that the context's effort finds.
pub fn run(context: &Context<'_>) -> Option<WalkProof> {
    let mut portfolio = Portfolio::new(context);
    while portfolio.round().is_none() {}
    portfolio.search.best
}

impl<'a> Scheduled<'a> {
    fn bytes(&self) -> usize {
        self.task.as_ref().map_or(0, |task| task.bytes())
    }

    /// Halves a task that is well under way, and not yet too large to copy.
    fn split(&mut self) -> Option<Scheduled<'a>> {
        if self.spent < LEAST_WORK_TO_SPLIT || self.bytes() > MOST_BYTES_TO_SPLIT {
            return None;
        }
        let task = Some(self.task.as_mut()?.split()?);
        self.share /= 2.0;
        self.spent /= 2;
        Some(Scheduled { task, ..*self })
    }
}

impl<'a> Portfolio<'a> {
    pub fn new(context: &'a Context<'a>) -> Portfolio<'a> {
        let mut portfolio = Portfolio {
            context,
            search: Coordinator::new(context),
            entries: Vec::new(),
            level: SHORTEST_TURN,
            spent: 0,
            reported: 0,
            out_of_memory: false,
        };
        let first = portfolio.search.first_tasks();
        portfolio.add(first);
        portfolio
    }

    pub fn best(&self) -> Option<&WalkProof> {
        self.search.best.as_ref()
    }

    /// The work since this was last called.
    pub fn newly_spent(&mut self) -> Work {
        self.spent - std::mem::replace(&mut self.reported, self.spent)
    }

    pub fn multiply_effort(&mut self, factor: Work) {
        self.search.effort = self.search.effort.saturating_mul(factor);
    }

    /// Gives up the tasks that are left, and tells the reason to give for having stopped.
    pub fn abandon(&self, stop: Stop) -> Stop {
        let unfinished = self.entries.iter().flat_map(|entry| &entry.task);
        unfinished.for_each(|task| task.abandon());
        if self.out_of_memory {
            Stop::Memory
        } else {
            stop
        }
    }

    fn add(&mut self, assignments: Vec<Assignment<'a>>) {
        let entry = |(task, share)| Scheduled {
            task: Some(task),
            share,
            spent: 0,
        };
        self.entries.extend(assignments.into_iter().map(entry));
    }

    fn shares(&self) -> f64 {
        self.entries.iter().map(|entry| entry.share).sum()
    }

    fn reason_to_stop(&self) -> Option<Stop> {
        if self.search.is_done() {
            return Some(Stop::Exhausted);
        }
        let is_spent = self.spent >= self.search.effort;
        self.context
            .deadline
            .passed()
            .or(is_spent.then_some(Stop::Effort))
    }

    /// Gives each task its due, and tells why the search has to end, if it has to.
    pub fn round(&mut self) -> Option<Stop> {
        self.admit_candidates();
        self.split_large_tasks();
        for (batch, grants) in self.grants().chunks(TASKS_PER_BATCH).enumerate() {
            self.run_batch(batch * TASKS_PER_BATCH, grants);
            self.limit_memory();
            if let Some(stop) = self.reason_to_stop() {
                return Some(stop);
            }
        }
        self.level += (self.level / 2.0).min(LARGEST_ROUND / self.shares().max(1.0));
        let proved = self.search.proved();
        let is_needed =
            |task: &Boxed<'a>| proved.is_none_or(|proved| !proved.implies(task.strongest_claim()));
        self.entries
            .retain(|entry| entry.task.as_ref().is_some_and(is_needed));
        let is_exhausted = self.entries.is_empty() && !self.search.has_candidates();
        // Admitting candidates may use up the effort in a round that has no task to run.
        is_exhausted
            .then_some(Stop::Exhausted)
            .or_else(|| self.reason_to_stop())
    }

    fn admit_candidates(&mut self) {
        while self.reason_to_stop().is_none() {
            let mut budget = Budget::unlimited();
            let Some(tasks) = self.search.admit(SHORTEST_TURN / self.level, &mut budget) else {
                return;
            };
            self.spent += budget.spent();
            self.add(tasks);
        }
    }

    /// One task with most of the effort would leave the other threads idle.
    fn split_large_tasks(&mut self) {
        let threads = self
            .context
            .deadline
            .time
            .map_or(THREADS_AT_FIXED_EFFORT, |_| self.context.threads);
        let shares = self.shares();
        let large = self
            .entries
            .iter_mut()
            .filter(|entry| entry.share * (2 * threads - 1) as f64 > shares);
        let halves: Vec<Scheduled<'a>> = large.filter_map(Scheduled::split).collect();
        self.entries.extend(halves);
    }

    /// What each task may spend in this round, so that all stay within the effort.
    fn grants(&self) -> Vec<Work> {
        let due = |entry: &Scheduled<'a>| {
            let due = entry.share * self.level - entry.spent as f64;
            if due >= SHORTEST_TURN { due } else { 0.0 }
        };
        let dues: Vec<f64> = self.entries.iter().map(due).collect();
        let left = (self.search.effort.saturating_sub(self.spent) as f64).min(2.0 * LARGEST_ROUND);
        let scale = (left / dues.iter().sum::<f64>()).min(1.0);
        dues.into_iter()
            .map(|due| (due * scale).ceil() as Work)
            .collect()
    }

    fn run_batch(&mut self, first: usize, grants: &[Work]) {
        let search = &self.search;
        let deadline = self.context.deadline;
        let turn = |(entry, &granted): (&mut Scheduled<'a>, &Work)| {
            let task = entry
                .task
                .as_mut()
                .filter(|_| granted > 0 && deadline.passed().is_none())?;
            let mut budget = Budget::new(granted, deadline);
            let finding = task.run(search.proved(), &mut budget);
            entry.task.take_if(|task| task.is_finished());
            entry.spent += budget.spent();
            Some((finding, budget.spent()))
        };
        let entries = &mut self.entries[first..first + grants.len()];
        let turns: Vec<(TaskReport, Work)> = if self.context.threads > 1 {
            entries
                .par_iter_mut()
                .zip(grants)
                .with_max_len(1)
                .filter_map(turn)
                .collect()
        } else {
            // What follows a decisive finding is never read, so it need not be made.
            let turns = entries.iter_mut().zip(grants).filter_map(turn);
            turns
                .take_while_inclusive(|(finding, _)| !search.is_decisive(finding))
                .collect()
        };
        for (finding, spent) in turns {
            if !self.search.is_done() {
                self.spent += spent;
                let tasks = self.search.read(finding, self.spent);
                self.add(tasks);
            }
        }
    }

    /// Gives up the largest tasks until the rest fits.
    fn limit_memory(&mut self) {
        let mut bytes: usize = self.entries.iter().map(Scheduled::bytes).sum();
        while bytes > MOST_BYTES {
            let Some(largest) = self.entries.iter_mut().max_by_key(|entry| entry.bytes()) else {
                return;
            };
            bytes -= largest.bytes();
            largest.task = None;
            self.out_of_memory = true;
        }
    }
}
