//! Runs many tasks side by side: who gets how much work, and on which thread.
//!
//! Nothing here knows what the tasks look for. They are those of [`crate::task`].

mod memory;
mod schedule;
mod threads;

pub use schedule::run;
pub use threads::with_threads;
