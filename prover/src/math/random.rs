//! Seeded draws that are the same on every platform. Those of `fastrand` for `usize`, and so its
//! `choice` and `shuffle`, differ where that type has 32 bits, as in WebAssembly.

use fastrand::Rng;

/// One of `0..count`, which must not be empty.
pub fn index(random: &mut Rng, count: usize) -> usize {
    random.u64(..count as u64) as usize
}

pub fn choice<'a, T>(random: &mut Rng, items: &'a [T]) -> Option<&'a T> {
    (!items.is_empty()).then(|| &items[index(random, items.len())])
}

pub fn shuffle<T>(random: &mut Rng, items: &mut [T]) {
    for last in 1..items.len() {
        items.swap(last, index(random, last + 1));
    }
}
