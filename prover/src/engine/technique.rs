//! What the scheduler runs.
//!
//! A search is an `async` block, so that it reads as straight code and still resumes where it
//! paused. There is no runtime: one poll is one *step*, from one [`Turn::pause`] to the next.

use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

use super::{Finding, Question, Store};
use crate::work::{Deadline, Work};

pub type Search<'a> = Pin<Box<dyn Future<Output = ()> + Send + 'a>>;

pub trait Technique: Sync {
    /// Whether it could still add to what is known, after `spent` work of its own. It starts once
    /// this holds, and is retired for good once this no longer does.
    fn is_wanted(&self, question: &Question<'_>, known: &Store, spent: Work) -> bool;

    /// The search may build on what is `known` now, but learns nothing later. So it may run ahead
    /// on another thread without changing the result. Until its first step it does no work.
    fn search<'a>(&'a self, question: &'a Question<'a>, known: &Store, turn: Turn) -> Search<'a>;
}

/// A technique and its place in the schedule.
pub struct Row {
    pub name: &'static str,
    /// The tick of the scheduler's clock at which it begins.
    pub delay: Work,
    /// The work that it gets for each tick.
    pub share: Work,
    pub technique: &'static dyn Technique,
}

/// What one step has spent and found.
#[derive(Default)]
pub struct Step {
    pub work: Work,
    pub findings: Vec<Finding>,
    pub is_last: bool,
}

/// A search's line to the scheduler.
#[derive(Clone)]
pub struct Turn {
    /// It also passes when the technique is retired.
    pub deadline: Deadline,
    step: Arc<Mutex<Step>>,
}

impl Turn {
    pub(super) fn new(deadline: Deadline) -> Turn {
        Turn {
            deadline,
            step: Arc::default(),
        }
    }

    fn with_step<T>(&self, change: impl FnOnce(&mut Step) -> T) -> T {
        change(&mut self.step.lock().expect("no search panics while it reports"))
    }

    pub fn report(&self, finding: Finding) {
        self.with_step(|step| step.findings.push(finding));
    }

    /// Ends the step, which has taken this much work.
    pub async fn pause(&self, work: Work) {
        self.with_step(|step| step.work += work);
        let mut has_paused = false;
        std::future::poll_fn(|_| match std::mem::replace(&mut has_paused, true) {
            true => Poll::Ready(()),
            false => Poll::Pending,
        })
        .await;
    }

    /// Resumes the search that was given this turn, until it pauses or ends.
    pub(super) fn step(&self, search: &mut Search<'_>) -> Step {
        let polled = search
            .as_mut()
            .poll(&mut Context::from_waker(Waker::noop()));
        Step {
            is_last: polled.is_ready(),
            ..self.with_step(std::mem::take)
        }
    }
}
