//! Effort, counted as work so that it is the same on every machine.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use web_time::Instant;

use crate::work::Stop;

/// The work between two looks at the clock.
const WORK_BETWEEN_CLOCK_CHECKS: u64 = 20_000;

/// Roughly the time that it takes to copy and compare one symbol.
pub type Work = u64;

/// What ends a search from outside: a time, or a flag.
#[derive(Clone, Default)]
pub struct Deadline {
    pub time: Option<Instant>,
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Set when the result of this one search is no longer needed.
    pub retired: Option<Arc<AtomicBool>>,
}

impl Deadline {
    /// Why the search has to end now, if it has to.
    pub fn passed(&self) -> Option<Stop> {
        let is_set = |flag: &Arc<AtomicBool>| flag.load(Ordering::Relaxed);
        if self.interrupt.iter().chain(&self.retired).any(is_set) {
            return Some(Stop::Interrupted);
        }
        let is_late = self.time.is_some_and(|time| Instant::now() >= time);
        is_late.then_some(Stop::Timeout)
    }
}

/// What one task may spend in one turn.
pub struct Budget {
    granted: Work,
    spent: Work,
    reported: Work,
    deadline: Deadline,
    next_clock_check: Work,
    late: bool,
}

impl Budget {
    pub fn new(granted: Work, deadline: &Deadline) -> Budget {
        Budget {
            granted,
            spent: 0,
            reported: 0,
            deadline: deadline.clone(),
            next_clock_check: 0,
            late: false,
        }
    }

    pub fn unlimited() -> Budget {
        Budget::new(Work::MAX, &Deadline::default())
    }

    pub fn spend(&mut self, work: usize) {
        self.spent += work as Work;
        if self.spent >= self.next_clock_check {
            self.next_clock_check = self.spent + WORK_BETWEEN_CLOCK_CHECKS;
            self.late = self.deadline.passed().is_some();
        }
    }

    pub fn spent(&self) -> Work {
        self.spent
    }

    /// The work since this was last called.
    pub fn newly_spent(&mut self) -> Work {
        self.spent - std::mem::replace(&mut self.reported, self.spent)
    }

    /// Whether the whole search is over, so that nothing need be left in a state to resume.
    pub fn is_late(&self) -> bool {
        self.late
    }

    pub fn is_exhausted(&self) -> bool {
        self.late || self.spent >= self.granted
    }

    /// Runs a job that cannot be resumed, so that it may overdraw the grant, up to `most`.
    pub fn overdraw<T>(&mut self, most: Work, job: impl FnOnce(&mut Budget) -> T) -> T {
        let mut own = Budget::new(most, &self.deadline);
        let result = job(&mut own);
        self.spend(own.spent as usize);
        result
    }
}

/// A fixed amount, and one more for each item.
#[derive(Clone, Copy)]
pub struct Affine {
    fixed: usize,
    each: usize,
}

pub const fn affine(fixed: usize, each: usize) -> Affine {
    Affine { fixed, each }
}

impl Affine {
    pub fn of(self, items: usize) -> usize {
        self.each.saturating_mul(items).saturating_add(self.fixed)
    }
}
