//! Limits on how many candidates are tried, and how large they may be.
//!
//! A search of fixed effort keeps to the limits. One with a time-out starts again with wider ones,
//! for as long as they omit something. The reason for a `maybe` says whether they did.

use std::sync::atomic::{AtomicU8, Ordering};

/// What a search has left out because of a limit, from harmless to serious.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Omitted {
    Nothing,
    /// A large term, a deep tree or an unlikely guess.
    Detail,
    /// A likely candidate that was never tried.
    Candidate,
    /// A proof whose certificate would be past the checker's limits.
    Certificate,
}

pub struct Limits {
    /// What every limit is multiplied by.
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

    pub fn widened(&self, limit: usize) -> usize {
        limit.saturating_mul(self.factor)
    }

    pub fn note(&self, omitted: Omitted) {
        // Reading first keeps threads from fighting over the cache line.
        if self.worst() < omitted {
            self.worst.fetch_max(omitted as u8, Ordering::Relaxed);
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

    /// Whether the amount is within the widened limit. If not, `omitted` is recorded.
    pub fn allow(&self, amount: usize, limit: usize, omitted: Omitted) -> bool {
        let fits = amount <= self.widened(limit);
        if !fits {
            self.note(omitted);
        }
        fits
    }

    /// The first items, up to the widened limit. If one more is asked for and exists, `omitted` is
    /// recorded.
    pub fn take<T>(
        &self,
        items: impl IntoIterator<Item = T>,
        limit: usize,
        omitted: Omitted,
    ) -> impl Iterator<Item = T> {
        let numbered = items.into_iter().zip(1..);
        numbered.map_while(move |(item, count)| self.allow(count, limit, omitted).then_some(item))
    }
}
