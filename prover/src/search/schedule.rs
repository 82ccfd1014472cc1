//! Shares the effort out: every task gets a little before any gets much.
//!
//! Tasks run in batches. A task's turn depends only on the state before its batch, and reports are
//! read in the order of the tasks, so the result does not depend on the number of threads.

use meander_schema::Claim;
use rayon::prelude::*;

use super::candidates::Candidates;
use super::task::{Job, Report, Task};
use super::{Context, Scope, families};
use crate::answer::Stop;
use crate::budget::Work;
use crate::caps::Cut;
use crate::draft::Proof;
use crate::loops::Style;

/// A shorter turn would be mostly overhead.
const SHORTEST_TURN: f64 = 3000.0;
/// No round hands out much more, so that memory is looked at often enough.
const LARGEST_ROUND: f64 = 50_000_000.0;
const TASKS_PER_BATCH: usize = 1024;
/// A reproducible search is laid out for this many threads, however many there are.
const THREADS_AT_FIXED_EFFORT: usize = 2;
/// The tasks together keep at most this many bytes between batches.
const MOST_BYTES: usize = 768 << 20;
/// Once not PAST is proved, a search of fixed effort looks for not AST only with this much work, and
/// this multiple of what the proof took. Strict drift shows early or, as a rule, not at all.
const WORK_FOR_STRICTNESS: (Work, Work) = (20_000_000, 10);

pub struct Schedule<'a> {
    context: &'a Context<'a>,
    tasks: Vec<Task<'a>>,
    candidates: Vec<Candidates>,
    /// The work that a task with share 1 is due by the end of this round.
    level: f64,
    spent: Work,
    effort: Work,
    best: Option<Proof>,
    out_of_memory: bool,
}

impl<'a> Schedule<'a> {
    pub fn new(context: &'a Context<'a>) -> Schedule<'a> {
        let mut schedule = Schedule {
            context,
            tasks: Vec::new(),
            candidates: context
                .components
                .iter()
                .map(|_| Candidates::default())
                .collect(),
            level: SHORTEST_TURN,
            spent: 0,
            effort: context.effort,
            best: None,
            out_of_memory: false,
        };
        // Without probabilities a loop is a proof, so the wilder ways to find one are worth more.
        let wild = if context.is_certain { 1.0 } else { 0.2 };
        for component in 0..context.components.len() {
            for (style, share) in [
                (Style::Needed, 1.0),
                (Style::Wide, 1.0),
                (Style::Forward, 2.0 * wild),
                (Style::IntoVariables, wild),
            ] {
                schedule.add(Job::FindLoops(style), component, share);
            }
            if context.scope == Scope::Everything {
                schedule.add(Job::Propose, component, 0.6);
            }
            if context.deadline.passed().is_some() {
                break;
            }
            for (family, share) in families::of_rules(context, component) {
                schedule.add(Job::Try(family.into()), component, share);
            }
        }
        schedule
    }

    /// The strongest proof found, and why the search ended.
    pub fn run(mut self) -> (Option<Proof>, Stop) {
        loop {
            if let Some(stop) = self.round() {
                if self.tasks.iter().any(Task::is_large) {
                    self.context.system.caps.note(Cut::Candidate);
                }
                return (
                    self.best,
                    if self.out_of_memory {
                        Stop::Memory
                    } else {
                        stop
                    },
                );
            }
            let shares: f64 = self.tasks.iter().map(|task| task.share).sum();
            self.level += (self.level / 2.0).min(LARGEST_ROUND / shares.max(1.0));
        }
    }

    fn add(&mut self, job: Job<'a>, component: usize, share: f64) {
        self.tasks.push(Task {
            job,
            component,
            share,
            spent: 0,
        });
    }

    fn proved(&self) -> Option<Claim> {
        self.best.as_ref().map(|proof| proof.claim)
    }

    fn reason_to_stop(&self) -> Option<Stop> {
        if self.proved() >= Some(self.context.goal) {
            return Some(Stop::Exhausted);
        }
        let is_spent = self.spent >= self.effort;
        self.context
            .deadline
            .passed()
            .or(is_spent.then_some(Stop::Effort))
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
        let proved = self.proved();
        self.tasks.retain(|task| {
            !matches!(task.job, Job::Finished) && Some(task.strongest_claim()) > proved
        });
        let is_idle = self.tasks.is_empty() && self.candidates.iter().all(Candidates::is_empty);
        is_idle.then_some(Stop::Exhausted)
    }

    fn admit_candidates(&mut self) {
        for component in 0..self.candidates.len() {
            while self.candidates[component]
                .next_share()
                .is_some_and(|share| share * self.level >= SHORTEST_TURN)
                && self.reason_to_stop().is_none()
            {
                for (family, share) in self.candidates[component].admit(self.context, component) {
                    self.spent += 2000
                        + 100
                            * family
                                .shapes
                                .iter()
                                .map(|shape| shape.root.len() as Work)
                                .sum::<Work>();
                    self.add(Job::Try(family.into()), component, share);
                }
            }
        }
    }

    /// One task with most of the effort would leave the other threads idle.
    fn split_large_tasks(&mut self) {
        let threads = self
            .context
            .deadline
            .time
            .map_or(THREADS_AT_FIXED_EFFORT, |_| self.context.threads);
        let shares: f64 = self.tasks.iter().map(|task| task.share).sum();
        let large = self
            .tasks
            .iter_mut()
            .filter(|task| task.share * (2 * threads - 1) as f64 > shares);
        let halves: Vec<Task<'a>> = large.filter_map(Task::split).collect();
        self.tasks.extend(halves);
    }

    /// What each task may spend in this round, so that all stay within the effort.
    fn grants(&self) -> Vec<Work> {
        let due = |task: &Task<'_>| {
            Some(task.share * self.level - task.spent as f64).filter(|&due| due >= SHORTEST_TURN)
        };
        let dues: Vec<f64> = self
            .tasks
            .iter()
            .map(|task| due(task).unwrap_or(0.0))
            .collect();
        let left = (self.effort.saturating_sub(self.spent) as f64).min(2.0 * LARGEST_ROUND);
        let scale = (left / dues.iter().sum::<f64>()).min(1.0);
        dues.into_iter()
            .map(|due| (due * scale).ceil() as Work)
            .collect()
    }

    fn run_batch(&mut self, first: usize, grants: &[Work]) {
        let (context, wanted) = (
            self.context,
            if self.best.is_some() {
                Claim::NotAst
            } else {
                Claim::NotPast
            },
        );
        let turn = |(task, &granted): (&mut Task<'a>, &Work)| {
            (
                task.component,
                if granted > 0 && context.deadline.passed().is_none() {
                    task.run(context, wanted, granted)
                } else {
                    Report::default()
                },
            )
        };
        let reaches_goal = |report: &Report| {
            report
                .proof
                .as_ref()
                .is_some_and(|proof| proof.claim >= context.goal)
        };
        let tasks = &mut self.tasks[first..first + grants.len()];
        let reports: Vec<(usize, Report)> = if context.threads > 1 {
            tasks
                .par_iter_mut()
                .zip(grants)
                .with_max_len(1)
                .map(turn)
                .collect()
        } else {
            // What follows a report that reaches the goal is never read, so it need not be made.
            let mut reached = false;
            let turns = tasks.iter_mut().zip(grants).map_while(|task| {
                (!reached)
                    .then(|| turn(task))
                    .inspect(|(_, report)| reached = reaches_goal(report))
            });
            turns.collect()
        };
        for (component, report) in reports {
            if self.proved() < Some(context.goal) {
                self.read(component, report);
            }
        }
    }

    fn read(&mut self, component: usize, report: Report) {
        self.spent += report.spent;
        self.candidates[component].add_loops(self.context, report.loops);
        for (rank, family) in report.families.into_iter().enumerate() {
            self.add(Job::Try(family.into()), component, 3.0 / (rank + 3) as f64);
        }
        if report.proof.as_ref().map(|proof| proof.claim) > self.proved() {
            self.best = report.proof;
            if self.context.deadline.time.is_none() {
                self.effort = self
                    .effort
                    .min(WORK_FOR_STRICTNESS.0 + WORK_FOR_STRICTNESS.1 * self.spent);
            }
        }
    }

    /// Gives up the largest tasks until the rest fits.
    fn limit_memory(&mut self) {
        let mut bytes: usize = self.tasks.iter().map(Task::bytes).sum();
        while bytes > MOST_BYTES {
            let Some(largest) = self.tasks.iter_mut().max_by_key(|task| task.bytes()) else {
                return;
            };
            bytes -= largest.bytes();
            largest.job = Job::Finished;
            self.out_of_memory = true;
        }
    }
}
