//! The work of one search, with its pauses.

use crate::engine::Turn;
use crate::work::{Budget, Work};

/// A step of the search ends once it has taken this much.
const WORK_PER_STEP: Work = 20_000;

pub struct Effort {
    pub turn: Turn,
    pub budget: Budget,
    reported: Work,
}

impl Effort {
    pub fn new(turn: Turn, most: Work) -> Effort {
        Effort {
            budget: Budget::new(most, &turn.deadline),
            turn,
            reported: 0,
        }
    }

    /// Counts the work, and pauses if it is time to. `None` once the budget is exhausted.
    pub async fn spend(&mut self, work: usize) -> Option<()> {
        self.budget.spend(work);
        if self.budget.spent() >= self.reported + WORK_PER_STEP {
            self.reported = self.budget.spent();
            self.turn.pause(self.budget.newly_spent()).await;
        }
        (!self.budget.is_exhausted()).then_some(())
    }
}
