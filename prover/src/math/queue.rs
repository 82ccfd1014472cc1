//! A bucket queue: a priority queue for small integer costs, first in, first out among equal ones.

use std::collections::VecDeque;

/// Higher costs are treated as this one, which bounds the number of buckets.
const HIGHEST_COST: usize = 4096;

pub struct Queue<T> {
    buckets: Vec<VecDeque<T>>,
    cheapest: usize,
    length: usize,
}

impl<T> Queue<T> {
    pub fn new() -> Queue<T> {
        Queue {
            buckets: Vec::new(),
            cheapest: 0,
            length: 0,
        }
    }

    pub fn push(&mut self, cost: usize, item: T) {
        let cost = cost.min(HIGHEST_COST);
        if self.buckets.len() <= cost {
            self.buckets.resize_with(cost + 1, VecDeque::new);
        }
        self.buckets[cost].push_back(item);
        self.cheapest = self.cheapest.min(cost);
        self.length += 1;
    }

    pub fn pop(&mut self) -> Option<(usize, T)> {
        loop {
            let bucket = self.buckets.get_mut(self.cheapest)?;
            if let Some(item) = bucket.pop_front() {
                self.length -= 1;
                return Some((self.cheapest, item));
            }
            bucket.shrink_to(16);
            self.cheapest += 1;
        }
    }

    /// Moves every second item, in the order of cost, into a queue of its own.
    pub fn split(&mut self) -> Queue<T> {
        let mut halves: [Queue<T>; 2] = [Queue::new(), Queue::new()];
        for (index, (cost, item)) in std::iter::from_fn(|| self.pop()).enumerate() {
            halves[index % 2].push(cost, item);
        }
        let [kept, other] = halves;
        *self = kept;
        other
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub fn bytes(&self) -> usize {
        2 * self.length * size_of::<T>()
    }
}
