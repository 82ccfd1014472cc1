//! Runs techniques side by side until the question is settled.
//!
//! A [`Technique`] is a search that pauses now and then, and reports what it finds. The [`Store`]
//! keeps the best of that. The [`scheduler`] shares the work out as a table of [`Row`]s says, and
//! retires each technique that the store no longer wants. Nothing here knows any one technique.

mod memory;
mod question;
pub mod scheduler;
mod store;
mod technique;
mod threads;
mod trace;

pub use question::Question;
pub use store::{Evidence, Finding, Half, Obstacle, Precision, Store};
pub use technique::{Row, Search, Technique, Turn};
pub use threads::with_threads;
