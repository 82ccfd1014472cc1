//! Effort, counted as work so that it is the same on every machine.

use std::time::Instant;

/// Roughly the time that it takes to copy and compare one symbol.
pub type Work = u64;

/// How often the clock is read.
const WORK_PER_GLANCE: Work = 20_000;

/// What one task may spend in one turn.
pub struct Budget {
    granted: Work,
    spent: Work,
    deadline: Option<Instant>,
    next_glance: Work,
    late: bool,
}

impl Budget {
    pub fn new(granted: Work, deadline: Option<Instant>) -> Budget {
        Budget {
            granted,
            spent: 0,
            deadline,
            next_glance: 0,
            late: false,
        }
    }

    pub fn unlimited() -> Budget {
        Budget::new(Work::MAX, None)
    }

    pub fn spend(&mut self, work: usize) {
        self.spent += work as Work;
        if self.spent >= self.next_glance {
            self.next_glance = self.spent + WORK_PER_GLANCE;
            self.late = self
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline);
        }
    }

    pub fn spent(&self) -> Work {
        self.spent
    }

    pub fn is_exhausted(&self) -> bool {
        self.late || self.spent >= self.granted
    }

    /// Runs a job that cannot be resumed, so that it may overdraw the grant, up to `most`.
    pub fn overdraw<T>(&mut self, most: Work, job: impl FnOnce(&mut Budget) -> T) -> T {
        let mut own = Budget::new(most, self.deadline);
        let result = job(&mut own);
        self.spend(own.spent as usize);
        result
    }
}
