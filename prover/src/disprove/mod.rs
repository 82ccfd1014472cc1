//! Disproves AST and PAST.
//!
//! To show that `g(x) -> {1/2: x, 1/2: g(g(x))}` is not PAST, the search finds that `g(x)` comes
//! back (`loops`), proposes it as the root of a kind (`rules`), explores what it can become
//! (`graph`), picks the best tree, and weighs that exactly (`draft`). Goal, strategy and proof rule
//! are parameters of this one search. `docs/search.md` follows an example through it.

mod attempt;
mod bound;
mod candidates;
mod context;
mod derive;
mod draft;
mod family;
mod finding;
mod finish;
mod graph;
mod looking;
mod loops;
mod passes;
mod pumps;
mod reached;
mod readable;
mod rules;
mod search;
mod shape;

pub use draft::Proof;
pub use finish::finish;
pub use passes::{Effort, disprove, search_and_stop, sorts_of};
