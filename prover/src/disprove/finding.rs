//! What a task of the search reports after a turn.

use super::draft::Proof;
use super::family::Family;
use super::loops::Loop;

#[derive(Default)]
pub struct Finding {
    /// The component that the task works on.
    pub component: usize,
    pub proof: Option<Proof>,
    pub loops: Vec<Loop>,
    /// Families that are worth a try now, likeliest first.
    pub families: Vec<Family>,
}
