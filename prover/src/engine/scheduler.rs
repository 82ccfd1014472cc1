//! Shares the work out among the techniques, with the same result on any number of threads.
//!
//! Each technique has a clock, which starts at its delay and advances by its work divided by its
//! share. Steps are *taken in*, that is, their findings go into the store, in the order of these
//! clocks. One thread simply runs them in that order. Further threads run later steps ahead of time,
//! which is safe as a search never looks at the store. If it is retired, those steps are dropped.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use super::technique::Step;
use super::{Question, Row, Search, Store, Turn, trace};
use crate::work::{Deadline, Work};

/// A technique that has started.
struct Running<'a> {
    /// `None` during a step, and after the last.
    search: Option<Search<'a>>,
    turn: Turn,
    retired: Arc<AtomicBool>,
    /// The tick at which it began.
    began: Work,
    /// The work of the steps that were taken in.
    spent: Work,
    /// The steps that were run, but not yet taken in.
    ahead: VecDeque<Step>,
}

enum State<'a> {
    Waiting,
    Running(Running<'a>),
    Over,
}

struct Scheduler<'a> {
    question: &'a Question<'a>,
    table: &'a [Row],
    states: Vec<State<'a>>,
    store: Store,
    busy_threads: usize,
}

/// Runs the table's techniques until none is wanted, or the deadline has passed.
pub fn run<'a>(question: &'a Question<'a>, table: &'a [Row]) -> Store {
    let mut scheduler = Scheduler {
        question,
        table,
        states: table.iter().map(|_| State::Waiting).collect(),
        store: Store::default(),
        busy_threads: 0,
    };
    scheduler.start_and_retire(0);
    if question.threads > 1 {
        let shared = Mutex::new(scheduler);
        rayon::scope(|scope| fill_threads(&shared, scope));
        scheduler = shared.into_inner().expect("a panic has ended the scope");
    }
    while let Some((row, mut search, turn)) = scheduler.next_search() {
        let step = turn.step(&mut search);
        scheduler.receive(row, search, step);
    }
    scheduler.take_in_steps(false);
    scheduler.store
}

/// Hands a step to each idle thread. Each of them does the same when its step is done.
fn fill_threads<'s, 'a: 's>(shared: &'s Mutex<Scheduler<'a>>, scope: &rayon::Scope<'s>) {
    let lock = move || shared.lock().expect("the scheduler does not panic");
    let mut scheduler = lock();
    while let Some((row, mut search, turn)) = scheduler.next_search() {
        scope.spawn(move |scope| {
            let step = turn.step(&mut search);
            lock().receive(row, search, step);
            fill_threads(shared, scope);
        });
    }
}

impl<'a> Scheduler<'a> {
    /// The running technique whose clock is lowest, among those for which `work` gives their work.
    fn earliest(&self, work: impl Fn(&Running<'a>) -> Option<Work>) -> Option<(Work, usize)> {
        let clocks = self.states.iter().enumerate().filter_map(|(row, state)| {
            let State::Running(running) = state else {
                return None;
            };
            Some((running.began + work(running)? / self.table[row].share, row))
        });
        clocks.min()
    }

    fn running(&mut self, row: usize) -> Option<&mut Running<'a>> {
        match &mut self.states[row] {
            State::Running(running) => Some(running),
            State::Waiting | State::Over => None,
        }
    }

    /// The search that an idle thread should resume, if there is one of each.
    fn next_search(&mut self) -> Option<(usize, Search<'a>, Turn)> {
        if self.busy_threads == self.question.threads || self.question.deadline.passed().is_some() {
            return None;
        }
        let (_, row) = self.earliest(|running| {
            let ahead: Work = running.ahead.iter().map(|step| step.work).sum();
            running.search.as_ref().map(|_| running.spent + ahead)
        })?;
        self.busy_threads += 1;
        let running = self.running(row)?;
        Some((row, running.search.take()?, running.turn.clone()))
    }

    fn receive(&mut self, row: usize, search: Search<'a>, step: Step) {
        self.busy_threads -= 1;
        if let Some(running) = self.running(row) {
            running.search = (!step.is_last).then_some(search);
            running.ahead.push_back(step);
        }
        // The result of a search with a time-out depends on the machine anyway.
        self.take_in_steps(!self.question.is_open_ended());
    }

    /// If the order is to be `kept`, this ends at the first step that has not been run yet.
    fn take_in_steps(&mut self, keeps_order: bool) {
        let work = |it: &Running<'a>| (keeps_order || !it.ahead.is_empty()).then_some(it.spent);
        while let Some((now, row)) = self.earliest(work)
            && let Some(running) = self.running(row)
            && let Some(step) = running.ahead.pop_front()
        {
            running.spent += step.work;
            let spent = running.spent;
            let name = self.table[row].name;
            for finding in step.findings {
                let event = trace::describe(&finding);
                if self.store.add(self.question, finding) {
                    trace::line(self.question, name, spent, &event);
                }
            }
            if step.is_last {
                trace::line(self.question, name, spent, "has nothing left to try");
                self.states[row] = State::Over;
            }
            self.start_and_retire(now);
        }
    }

    fn start_and_retire(&mut self, now: Work) {
        let question = self.question;
        for (row, state) in self.table.iter().zip(&mut self.states) {
            let is_wanted = |spent: Work| row.technique.is_wanted(question, &self.store, spent);
            let is_switched_off = || question.options.without.iter().any(|it| it == row.name);
            match state {
                State::Waiting if is_wanted(0) && !is_switched_off() => {
                    let retired: Arc<AtomicBool> = Arc::default();
                    let turn = Turn::new(Deadline {
                        retired: Some(Arc::clone(&retired)),
                        ..question.deadline.clone()
                    });
                    *state = State::Running(Running {
                        search: Some(row.technique.search(question, &self.store, turn.clone())),
                        turn,
                        retired,
                        began: now.max(row.delay),
                        spent: 0,
                        ahead: VecDeque::new(),
                    });
                }
                State::Running(running) if !is_wanted(running.spent) => {
                    running.retired.store(true, Ordering::Relaxed);
                    if running.spent > 0 {
                        trace::line(question, row.name, running.spent, "is no longer needed");
                    }
                    *state = State::Over;
                }
                State::Waiting | State::Running(_) | State::Over => {}
            }
        }
    }
}

#[cfg(test)]
mod tests;
