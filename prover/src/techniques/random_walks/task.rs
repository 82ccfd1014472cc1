//! The interface of the small searches that run side by side within this technique.
//!
//! It is not known beforehand which loop search or family will succeed, so each is a *task*. A task
//! owns its memory and works in turns: it gets a budget, stops when that is used up, and returns a
//! [`TaskReport`], which may lead to new tasks.

use meander_schema::Claim;

use super::draft::WalkProof;
use super::family::Family;
use super::loops::LoopingTerm;
use crate::work::Budget;

pub trait Task<'a>: Send {
    /// Takes one turn, looking for more than what is `proved`.
    fn run(&mut self, proved: Option<Claim>, budget: &mut Budget) -> TaskReport;
    fn is_finished(&self) -> bool;
    /// The most that it could prove.
    fn strongest_claim(&self) -> Claim;
    /// The memory that it keeps between turns.
    fn bytes(&self) -> usize;

    /// Hands half of its work to a new task, if it can.
    fn split(&mut self) -> Option<Boxed<'a>> {
        None
    }

    /// Called if the search ends while this task is unfinished.
    fn abandon(&self) {}
}

pub type Boxed<'a> = Box<dyn Task<'a> + 'a>;

/// A task, with its share of the effort relative to the others.
pub type Assignment<'a> = (Boxed<'a>, f64);

/// What a task reports after a turn.
#[derive(Default)]
pub struct TaskReport {
    /// The component that the task works on.
    pub component: usize,
    pub proof: Option<WalkProof>,
    pub loops: Vec<LoopingTerm>,
    /// Families that are worth a try now, likeliest first.
    pub families: Vec<Family>,
}

impl TaskReport {
    pub fn new(component: usize) -> TaskReport {
        TaskReport {
            component,
            ..TaskReport::default()
        }
    }
}
