//! Sparse Gaussian elimination with pivots on the diagonal.
//!
//! For `I - M` with `M ≥ 0`, all pivots are positive exactly if the spectral radius of `M` is
//! below 1. So elimination either solves the system or finds a witness that it is at least 1.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Field;
use crate::work::{Affine, Budget, affine};

/// With at most this many rows left, elimination stays sparse.
const SMALLEST_DENSE_MATRIX: usize = 16;
/// It turns dense when the best pivot may fill in more than one in this many of the remaining
/// entries.
const DENSE_FILL_IN: usize = 64;
/// Updating a sparse row, by its entries, without the arithmetic.
const SPARSE_ROW_COST: Affine = affine(10, 1);
/// Loading a row of a matrix, by its entries.
const NEW_ROW_COST: Affine = affine(60, 10);
/// Updating a dense row, by the cost of its arithmetic.
const DENSE_ROW_COST: Affine = affine(4, 1);

/// For each row, its entries as a column and a value. Entries in the same place add up.
pub type Matrix<F> = Vec<Vec<(usize, F)>>;

struct Pivot<F> {
    index: usize,
    inverse: F,
    /// The rest of its row.
    row: Vec<(usize, F)>,
    /// The multiples of its row that were subtracted from later rows.
    multiples: Vec<(usize, F)>,
}

/// An LU decomposition. Pivots are chosen for the least fill-in.
pub struct Elimination<F> {
    size: usize,
    pivots: Vec<Pivot<F>>,
    /// The index whose pivot was not usable.
    pub stuck: Option<usize>,
}

/// The rows that are not eliminated yet.
struct Active<F> {
    rows: Matrix<F>,
    /// The rows that have, or once had, an entry in each column.
    columns: Vec<Vec<usize>>,
    done: Vec<bool>,
    /// Where each column is in the row being updated.
    slots: Vec<Option<usize>>,
}

impl<F: Field> Active<F> {
    fn fill_in(&self, index: usize) -> usize {
        self.rows[index].len() * self.columns[index].len()
    }

    /// Adds entries to a row.
    fn add(&mut self, index: usize, entries: impl Iterator<Item = (usize, F)>) {
        let row = &mut self.rows[index];
        for (slot, (column, _)) in row.iter().enumerate() {
            self.slots[*column] = Some(slot);
        }
        for (column, value) in entries {
            if let Some(slot) = self.slots[column] {
                row[slot].1 = row[slot].1.plus(&value);
            } else {
                self.slots[column] = Some(row.len());
                self.columns[column].push(index);
                row.push((column, value));
            }
        }
        row.iter()
            .for_each(|(column, _)| self.slots[*column] = None);
    }

    fn take(&mut self, index: usize, column: usize) -> F {
        let slot = self.rows[index]
            .iter()
            .position(|(found, _)| *found == column);
        slot.map_or(F::of(0), |slot| self.rows[index].swap_remove(slot).1)
    }

    fn eliminate(&mut self, index: usize, budget: &mut Budget) -> Option<Pivot<F>> {
        let inverse = self.take(index, index).pivot_inverse()?;
        let row = std::mem::take(&mut self.rows[index]);
        self.done[index] = true;
        row.iter()
            .for_each(|(column, _)| self.columns[*column].retain(|&other| other != index));
        let mut multiples: Vec<(usize, F)> = Vec::new();
        for other in std::mem::take(&mut self.columns[index])
            .into_iter()
            .filter(|&other| other != index)
        {
            let multiple = self.take(other, index).times(&inverse);
            let negated = F::of(0).minus(&multiple);
            self.add(
                other,
                row.iter()
                    .map(|(column, value)| (*column, negated.times(value))),
            );
            budget.spend(
                SPARSE_ROW_COST.of(self.rows[other].len()) + row.len() * multiple.cost() / 8,
            );
            multiples.push((other, multiple));
        }
        Some(Pivot {
            index,
            inverse,
            row,
            multiples,
        })
    }
}

impl<F: Field> Elimination<F> {
    /// Eliminates until a pivot is not usable. `None` if the budget ends first.
    pub fn new(matrix: Matrix<F>, budget: &mut Budget) -> Option<Elimination<F>> {
        let size = matrix.len();
        let mut active = Active {
            rows: vec![Vec::new(); size],
            columns: vec![Vec::new(); size],
            done: vec![false; size],
            slots: vec![None; size],
        };
        for (index, row) in matrix.into_iter().enumerate() {
            budget.spend(NEW_ROW_COST.of(row.len()));
            active.add(index, row.into_iter());
        }
        let mut elimination = Elimination {
            size,
            pivots: Vec::with_capacity(size),
            stuck: None,
        };
        // Later indices go first among equals, so that an early one is left when it gets stuck.
        let mut order: BinaryHeap<(Reverse<usize>, usize)> = (0..size)
            .map(|index| (Reverse(active.fill_in(index)), index))
            .collect();
        while let Some((Reverse(fill_in), index)) = order.pop() {
            let left = size - elimination.pivots.len();
            if budget.is_exhausted() {
                return None;
            } else if active.fill_in(index) > fill_in {
                order.push((Reverse(active.fill_in(index)), index));
            } else if left > SMALLEST_DENSE_MATRIX && DENSE_FILL_IN * fill_in > left * left {
                return elimination.finish_densely(active, budget);
            } else if let Some(pivot) = active.eliminate(index, budget) {
                elimination.pivots.push(pivot);
            } else {
                elimination.stuck = Some(index);
                break;
            }
        }
        Some(elimination)
    }

    /// Once most entries have filled in, plain arrays are several times faster.
    fn finish_densely(mut self, active: Active<F>, budget: &mut Budget) -> Option<Elimination<F>> {
        let indices: Vec<usize> = (0..self.size)
            .filter(|&index| !active.done[index])
            .collect();
        let dense = |&index: &usize| {
            let mut row = vec![F::of(0); indices.len()];
            for (column, value) in &active.rows[index] {
                row[indices.partition_point(|other| other < column)] = value.clone();
            }
            row
        };
        let mut rows: Vec<Vec<F>> = indices.iter().map(dense).collect();
        while let Some(mut row) = rows.pop() {
            let index = indices[rows.len()];
            let Some(inverse) = row.pop()?.pivot_inverse() else {
                self.stuck = Some(index);
                break;
            };
            let mut multiples: Vec<(usize, F)> = Vec::with_capacity(rows.len());
            for (other, &other_index) in rows.iter_mut().zip(&indices) {
                let multiple = other.pop()?.times(&inverse);
                other
                    .iter_mut()
                    .zip(&row)
                    .for_each(|(entry, value)| *entry = entry.minus(&multiple.times(value)));
                budget.spend(DENSE_ROW_COST.of(row.len() * multiple.cost() / 16));
                multiples.push((other_index, multiple));
            }
            if budget.is_exhausted() {
                return None;
            }
            self.pivots.push(Pivot {
                index,
                inverse,
                row: indices.iter().copied().zip(row).collect(),
                multiples,
            });
        }
        Some(self)
    }

    /// The number of entries, which is the work of one solution.
    pub fn entries(&self) -> usize {
        self.pivots
            .iter()
            .map(|pivot| 1 + pivot.row.len() + pivot.multiples.len())
            .sum()
    }

    /// Solves `A x = b`, if elimination went through.
    pub fn solve(&self, mut vector: Vec<F>) -> Option<Vec<F>> {
        if self.stuck.is_some() {
            return None;
        }
        for pivot in &self.pivots {
            let known = vector[pivot.index].clone();
            for (other, multiple) in &pivot.multiples {
                vector[*other] = vector[*other].minus(&multiple.times(&known));
            }
        }
        Some(self.substitute_back(vector))
    }

    /// If elimination of `I - M` got stuck, a vector `w ≥ 0` with `M w ≥ w`, 1 at the stuck index.
    pub fn witness(&self) -> Option<Vec<F>> {
        let mut vector = vec![F::of(0); self.size];
        vector[self.stuck?] = F::of(1);
        Some(self.substitute_back(vector))
    }

    fn substitute_back(&self, mut vector: Vec<F>) -> Vec<F> {
        for pivot in self.pivots.iter().rev() {
            let entries = pivot.row.iter();
            let rest = entries.fold(vector[pivot.index].clone(), |rest, (column, value)| {
                rest.minus(&value.times(&vector[*column]))
            });
            vector[pivot.index] = rest.times(&pivot.inverse);
        }
        vector
    }
}
