//! A rewrite system together with the limits within which it is searched.

use std::ops::Deref;

use crate::trs::System;
use crate::work::Limits;

pub struct SearchSpace {
    system: System,
    pub limits: Limits,
}

impl SearchSpace {
    /// Every limit is multiplied by `factor`.
    pub fn new(system: System, factor: usize) -> SearchSpace {
        SearchSpace {
            system,
            limits: Limits::new(factor),
        }
    }
}

impl Deref for SearchSpace {
    type Target = System;

    fn deref(&self) -> &System {
        &self.system
    }
}
