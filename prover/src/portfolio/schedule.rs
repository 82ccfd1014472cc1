//! Shares the effort out: every task gets a little before any gets much.
//!
//! A *level* rises round by round, and each task is due its share of it. A task's turn depends only
//! on the state before its batch, and findings are read in the order of the tasks. So the result
//! does not depend on the number of threads.

use itertools::Itertools;
use rayon::prelude::*;

use crate::answer::Stop;
use crate::config::{
    LARGEST_ROUND, LEAST_WORK_TO_SPLIT, MOST_BYTES, MOST_BYTES_TO_SPLIT, SHORTEST_TURN,
    TASKS_PER_BATCH, THREADS_AT_FIXED_EFFORT,
};
use crate::support::budget::{Budget, Deadline, Work};
use crate::task::{Assignment, Boxed, Search};

struct Entry<'a, Finding> {
    /// `None` once it is finished or given up, which frees its memory.
    task: Option<Boxed<'a, Finding>>,
    share: f64,
    spent: Work,
}

struct Schedule<'s, 'a, S: Search<'a>> {
    search: &'s mut S,
    deadline: &'s Deadline,
    threads: usize,
    entries: Vec<Entry<'a, S::Finding>>,
    /// The work that a task with share 1 is due by the end of this round.
    level: f64,
    spent: Work,
    out_of_memory: bool,
}

/// Runs the search, and tells why it ended. Several threads are those of the current pool.
pub fn run<'a>(search: &mut impl Search<'a>, deadline: &Deadline, threads: usize) -> Stop {
    let first = search.first_tasks();
    let mut schedule = Schedule {
        search,
        deadline,
        threads,
        entries: Vec::new(),
        level: SHORTEST_TURN,
        spent: 0,
        out_of_memory: false,
    };
    schedule.add(first);
    let stop = loop {
        if let Some(stop) = schedule.round() {
            break stop;
        }
        schedule.level += (schedule.level / 2.0).min(LARGEST_ROUND / schedule.shares().max(1.0));
    };
    let unfinished = schedule.entries.iter().flat_map(|entry| &entry.task);
    unfinished.for_each(|task| task.abandon());
    if schedule.out_of_memory {
        Stop::Memory
    } else {
        stop
    }
}

impl<'a, Finding> Entry<'a, Finding> {
    fn bytes(&self) -> usize {
        self.task.as_ref().map_or(0, |task| task.bytes())
    }

    /// Halves a task that is well under way, and not yet too large to copy.
    fn split(&mut self) -> Option<Entry<'a, Finding>> {
        (self.spent >= LEAST_WORK_TO_SPLIT && self.bytes() <= MOST_BYTES_TO_SPLIT).then_some(())?;
        let task = Some(self.task.as_mut()?.split()?);
        (self.share, self.spent) = (self.share / 2.0, self.spent / 2);
        Some(Entry { task, ..*self })
    }
}

impl<'a, S: Search<'a>> Schedule<'_, 'a, S> {
    fn add(&mut self, assignments: Vec<Assignment<'a, S::Finding>>) {
        let entry = |(task, share)| Entry {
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
        let is_spent = self.spent >= self.search.effort();
        self.deadline.passed().or(is_spent.then_some(Stop::Effort))
    }

    fn round(&mut self) -> Option<Stop> {
        self.admit_candidates();
        self.split_large_tasks();
        for (batch, grants) in self.grants().chunks(TASKS_PER_BATCH).enumerate() {
            self.run_batch(batch * TASKS_PER_BATCH, grants);
            self.limit_memory();
            if let Some(stop) = self.reason_to_stop() {
                return Some(stop);
            }
        }
        let proved = self.search.proved();
        let is_needed = |task: &Boxed<'a, S::Finding>| {
            proved.is_none_or(|proved| !proved.implies(task.strongest_claim()))
        };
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
            .deadline
            .time
            .map_or(THREADS_AT_FIXED_EFFORT, |_| self.threads);
        let shares = self.shares();
        let large = self
            .entries
            .iter_mut()
            .filter(|entry| entry.share * (2 * threads - 1) as f64 > shares);
        let halves: Vec<Entry<'a, S::Finding>> = large.filter_map(Entry::split).collect();
        self.entries.extend(halves);
    }

    /// What each task may spend in this round, so that all stay within the effort.
    fn grants(&self) -> Vec<Work> {
        let due = |entry: &Entry<'a, S::Finding>| {
            let due = entry.share * self.level - entry.spent as f64;
            if due >= SHORTEST_TURN { due } else { 0.0 }
        };
        let dues: Vec<f64> = self.entries.iter().map(due).collect();
        let left =
            (self.search.effort().saturating_sub(self.spent) as f64).min(2.0 * LARGEST_ROUND);
        let scale = (left / dues.iter().sum::<f64>()).min(1.0);
        dues.into_iter()
            .map(|due| (due * scale).ceil() as Work)
            .collect()
    }

    fn run_batch(&mut self, first: usize, grants: &[Work]) {
        let (search, deadline) = (&*self.search, self.deadline);
        let turn = |(entry, &granted): (&mut Entry<'a, S::Finding>, &Work)| {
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
        let turns: Vec<(S::Finding, Work)> = if self.threads > 1 {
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
        let mut bytes: usize = self.entries.iter().map(Entry::bytes).sum();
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
