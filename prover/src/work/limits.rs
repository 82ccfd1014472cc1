//! Limits on how many candidates are tried, and how large they may be.
//!
//! A search of fixed effort keeps to the limits. One with a time-out starts again with wider ones,
//! for as long as they cut something off. The reason for a `maybe` says whether they did.

use std::sync::atomic::{AtomicU8, Ordering};

/// What a cap has cut off, from harmless to serious.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Omitted {
    Nothing,
    /// A large term, a deep tree or an unlikely guess.
    Detail,
    /// A likely candidate, unseen.
    Candidate,
    /// A proof whose certificate would be past the checker's limits.
    Certificate,
}

pub struct Limits {
    /// What every cap is multiplied by.
    factor: usize,
    worst: AtomicU8,
}

impl Limits {
    pub fn new(factor: usize) -> Limits {
        Limits {
            factor,
            worst: AtomicU8::new(Omitted::Nothing as u8),
        }
    }

    pub fn widened(&self, cap: usize) -> usize {
        cap.saturating_mul(self.factor)
    }

    pub fn note(&self, cut: Omitted) {
        // Reading first keeps threads from fighting over the cache line.
        if self.worst() < cut {
            self.worst.fetch_max(cut as u8, Ordering::Relaxed);
        }
    }

    pub fn worst(&self) -> Omitted {
        [
            Omitted::Nothing,
            Omitted::Detail,
            Omitted::Candidate,
            Omitted::Certificate,
        ][self.worst.load(Ordering::Relaxed) as usize]
    }

    /// Whether the amount is within the cap. If not, that counts as a cut.
    pub fn allow(&self, amount: usize, cap: usize, cut: Omitted) -> bool {
        let fits = amount <= self.widened(cap);
        if !fits {
            self.note(cut);
        }
        fits
    }

    /// The items that are within the cap.
    pub fn take<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        cap: usize,
        cut: Omitted,
    ) -> impl Iterator<Item = T> {
        let numbered = items.into_iter().zip(1..);
        numbered.map_while(move |(item, count)| self.allow(count, cap, cut).then_some(item))
    }
}
