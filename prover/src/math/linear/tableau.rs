//! The simplex method on a sparse tableau, in fractions or in floats.
//!
//! The programs of Farkas' lemma are very degenerate, so random perturbations break ties.

use std::cmp::Ordering;
use std::mem::take;

use itertools::{EitherOrBoth, Itertools};

use super::sparse::{Column, SparseProgram};
use crate::math::fraction::Fraction;
use crate::work::Budget;

/// The most entries in a tableau, which bounds its memory.
const MOST_ENTRIES: usize = 2_000_000;
/// A row operation, beside its entries.
const ROW_COST: usize = 10;
/// A sum of floats is taken for 0 if it is less than this share of a summand.
const CANCELLATION: f64 = 1e-9;

pub trait Number: Clone + Default {
    fn of(fraction: &Fraction) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn inverse(&self) -> Self;
    /// -1, 0 or 1.
    fn sign(&self) -> i64;
    fn to_f64(&self) -> f64;
    /// The work of one operation with it.
    fn cost(&self) -> usize;

    fn compare(&self, other: &Self) -> Ordering {
        self.plus(&other.negated()).sign().cmp(&0)
    }
}

impl Number for Fraction {
    fn of(fraction: &Fraction) -> Fraction {
        fraction.clone()
    }

    fn plus(&self, other: &Fraction) -> Fraction {
        self + other
    }

    fn times(&self, other: &Fraction) -> Fraction {
        self * other
    }

    fn negated(&self) -> Fraction {
        -self
    }

    fn inverse(&self) -> Fraction {
        Fraction::inverse(self)
    }

    fn sign(&self) -> i64 {
        Fraction::sign(self)
    }

    fn to_f64(&self) -> f64 {
        Fraction::to_f64(self)
    }

    fn cost(&self) -> usize {
        Fraction::cost(self)
    }

    fn compare(&self, other: &Fraction) -> Ordering {
        self.cmp(other)
    }
}

impl Number for f64 {
    fn of(fraction: &Fraction) -> f64 {
        fraction.to_f64()
    }

    fn plus(&self, other: &f64) -> f64 {
        let sum = self + other;
        if sum.abs() < CANCELLATION * self.abs() {
            0.0
        } else {
            sum
        }
    }

    fn times(&self, other: &f64) -> f64 {
        self * other
    }

    fn negated(&self) -> f64 {
        -self
    }

    fn inverse(&self) -> f64 {
        self.recip()
    }

    fn sign(&self) -> i64 {
        i64::from(*self > 0.0) - i64::from(*self < 0.0)
    }

    fn to_f64(&self) -> f64 {
        *self
    }

    fn cost(&self) -> usize {
        0
    }
}

/// A solution. It is optimal unless an objective is unbounded, or the budget runs out.
pub fn solve<N: Number>(program: &SparseProgram, budget: &mut Budget) -> Option<Vec<N>> {
    let mut tableau = Tableau::new(program, budget);
    tableau.find_basis()?;
    tableau.make_feasible()?;
    for objective in (program.equations.len()..tableau.rows.len()).rev() {
        if tableau.minimise(objective).is_none() {
            break;
        }
    }
    Some(tableau.solution())
}

/// What the terms and the constant of a row add up to.
#[derive(Clone, Copy, Default, PartialEq)]
enum Head {
    Zero,
    Basic(Column),
    Objective,
    #[default]
    Unused,
}

#[derive(Default)]
struct Row<N> {
    head: Head,
    terms: Vec<(Column, N)>,
    constant: N,
    /// An infinitesimal part of the constant.
    perturbation: f64,
}

impl<N> Row<N> {
    fn place(&self, column: Column) -> Option<usize> {
        let found = self.terms.binary_search_by_key(&column, |(own, _)| *own);
        found.ok()
    }
}

struct Tableau<'a, N> {
    is_free: &'a [bool],
    rows: Vec<Row<N>>,
    /// For each column, the rows that have it, and some that once had.
    occurrences: Vec<Vec<u32>>,
    /// For each column, how many rows have it.
    counts: Vec<u32>,
    entries: usize,
    /// The rows of basic free unknowns. They restrict nothing, so later pivots pass them by.
    definitions: Vec<Row<N>>,
    random: fastrand::Rng,
    budget: &'a mut Budget,
}

impl<'a, N: Number> Tableau<'a, N> {
    fn new(program: &'a SparseProgram, budget: &'a mut Budget) -> Tableau<'a, N> {
        let mut tableau = Tableau {
            is_free: &program.is_free,
            rows: Vec::new(),
            occurrences: vec![Vec::new(); program.is_free.len()],
            counts: vec![0; program.is_free.len()],
            entries: 0,
            definitions: Vec::new(),
            random: fastrand::Rng::with_seed(0),
            budget,
        };
        let equations = program.equations.iter();
        let equations = equations.map(|(terms, constant)| (Head::Zero, terms, N::of(constant)));
        let objectives = program.objectives.iter();
        let objectives = objectives.map(|terms| (Head::Objective, terms, N::default()));
        for (head, terms, constant) in equations.chain(objectives) {
            for &(column, _) in terms {
                tableau.note(tableau.rows.len(), column);
            }
            tableau.budget.spend(ROW_COST + 4 * terms.len());
            tableau.rows.push(Row {
                head,
                terms: terms
                    .iter()
                    .map(|(column, it)| (*column, N::of(it)))
                    .collect(),
                constant,
                perturbation: 0.0,
            });
        }
        tableau
    }

    fn note(&mut self, row: usize, column: Column) {
        self.occurrences[column as usize].push(row as u32);
        self.counts[column as usize] += 1;
        self.entries += 1;
    }

    fn forget(&mut self, column: Column) {
        self.counts[column as usize] -= 1;
        self.entries -= 1;
    }

    fn is_free(&self, column: Column) -> bool {
        self.is_free[column as usize]
    }

    fn is_spent(&self) -> bool {
        self.budget.is_exhausted() || self.entries > MOST_ENTRIES
    }

    /// Removes the column from all rows, and tells which had it with what coefficient.
    fn take_column(&mut self, column: Column) -> Vec<(usize, N)> {
        let mut taken: Vec<(usize, N)> = Vec::new();
        for row in take(&mut self.occurrences[column as usize]) {
            let row = row as usize;
            self.budget.spend(2);
            if let Some(place) = self.rows[row].place(column) {
                taken.push((row, self.rows[row].terms.remove(place).1));
                self.forget(column);
            }
        }
        taken
    }

    /// Makes the column basic in this row.
    fn pivot(&mut self, index: usize, column: Column) {
        let mut others = self.take_column(column);
        let own = others.iter().position(|(row, _)| *row == index);
        let pivot = others.swap_remove(own.expect("the row has the column")).1;
        let mut row = take(&mut self.rows[index]);
        if let Head::Basic(leaving) = row.head {
            let place = row.terms.partition_point(|(own, _)| *own < leaving);
            row.terms.insert(place, (leaving, N::of(&(-1).into())));
            self.note(index, leaving);
        }
        let scale = pivot.inverse().negated();
        for (_, coefficient) in &mut row.terms {
            *coefficient = coefficient.times(&scale);
        }
        row.constant = row.constant.times(&scale);
        row.perturbation *= scale.to_f64();
        row.head = Head::Basic(column);
        for (other, factor) in others {
            self.add_multiple(other, &factor, &row);
        }
        if self.is_free(column) {
            for &(column, _) in &row.terms {
                self.forget(column);
            }
            self.definitions.push(row);
        } else {
            self.rows[index] = row;
        }
    }

    fn add_multiple(&mut self, index: usize, factor: &N, added: &Row<N>) {
        let own = take(&mut self.rows[index].terms);
        let mut work = ROW_COST + own.len() / 2;
        let mut terms = Vec::with_capacity(own.len() + added.terms.len());
        for found in (own.into_iter()).merge_join_by(&added.terms, |one, other| one.0.cmp(&other.0))
        {
            match found {
                EitherOrBoth::Left(term) => terms.push(term),
                EitherOrBoth::Right((column, coefficient)) => {
                    let product = factor.times(coefficient);
                    work += 1 + product.cost();
                    terms.push((*column, product));
                    self.note(index, *column);
                }
                EitherOrBoth::Both((column, own), (_, coefficient)) => {
                    let sum = own.plus(&factor.times(coefficient));
                    work += own.cost() + sum.cost();
                    if sum.sign() == 0 {
                        self.forget(column);
                    } else {
                        terms.push((column, sum));
                    }
                }
            }
        }
        let row = &mut self.rows[index];
        row.terms = terms;
        row.constant = row.constant.plus(&factor.times(&added.constant));
        row.perturbation += factor.to_f64() * added.perturbation;
        self.budget.spend(work + row.constant.cost());
    }

    /// The term whose pivot makes the least fill-in.
    fn sparsest<'t>(&self, terms: impl Iterator<Item = &'t (Column, N)>) -> Option<Column>
    where
        N: 't,
    {
        let fill = |(column, coefficient): &&(Column, N)| {
            (
                self.counts[*column as usize],
                coefficient.to_f64().abs() != 1.0,
            )
        };
        terms.min_by_key(fill).map(|(column, _)| *column)
    }

    /// Uses up an equation that forces its unknowns to be 0, or has only free ones, and tells
    /// whether it did. Fails if the equation has no solution.
    fn presolve(&mut self, index: usize) -> Option<bool> {
        let row = &self.rows[index];
        self.budget.spend(1 + row.terms.len() / 4);
        let free = row.terms.iter().filter(|(it, _)| self.is_free(*it)).count();
        if free > 0 {
            let is_all_free = free == row.terms.len();
            if is_all_free {
                self.pivot(index, self.sparsest(row.terms.iter())?);
            }
            return Some(is_all_free);
        }
        let signs = row.terms.iter().map(|(_, coefficient)| coefficient.sign());
        if row.constant.sign() != 0 {
            let can_cancel = signs.into_iter().contains(&-row.constant.sign());
            return can_cancel.then_some(false);
        }
        if !signs.into_iter().all_equal() {
            return Some(false);
        }
        for (column, _) in row.terms.clone() {
            self.take_column(column);
        }
        self.rows[index].head = Head::Unused;
        Some(true)
    }

    /// Gives each equation a basic unknown, of any sign.
    fn find_basis(&mut self) -> Option<()> {
        let is_open = |row: &usize| self.rows[*row].head == Head::Zero;
        let mut open: Vec<usize> = (0..self.rows.len()).filter(is_open).collect();
        loop {
            open.sort_by_key(|&row| self.rows[row].terms.len());
            let before = open.len();
            for row in take(&mut open) {
                if self.is_spent() {
                    return None;
                }
                if !self.presolve(row)? {
                    open.push(row);
                }
            }
            if open.len() == before {
                break;
            }
        }
        for row in open {
            if self.is_spent() {
                return None;
            }
            if !self.presolve(row)? {
                self.pivot(row, self.sparsest(self.rows[row].terms.iter())?);
            }
        }
        Some(())
    }

    /// The row of a negative unknown that is farthest from being met.
    fn most_violated(&mut self) -> Option<usize> {
        let mut work = self.rows.len() / 4;
        let rows = self.rows.iter().enumerate();
        let violated =
            rows.filter(|(_, row)| row.constant.sign() < 0 && row.head != Head::Objective);
        let distances = violated.map(|(index, row)| {
            work += row.terms.len() / 2;
            let norm: f64 = row.terms.iter().map(|(_, it)| it.to_f64().powi(2)).sum();
            let length = row.terms.len() as f64;
            (index, row.constant.to_f64().powi(2) / (norm * length))
        });
        let farthest = distances.max_by(|one, other| one.1.total_cmp(&other.1));
        self.budget.spend(work);
        farthest.map(|(index, _)| index)
    }

    /// The dual simplex method, for random costs.
    fn make_feasible(&mut self) -> Option<()> {
        let mut costs: Vec<f64> = (self.counts.iter())
            .map(|&count| f64::from(count + 1) * (1.0 + self.random.f64()))
            .collect();
        while let Some(index) = self.most_violated() {
            if self.is_spent() {
                return None;
            }
            let row = &self.rows[index];
            let Head::Basic(leaving) = row.head else {
                return None;
            };
            if let Some(free) = self.sparsest(row.terms.iter().filter(|it| self.is_free(it.0))) {
                self.pivot(index, free);
                continue;
            }
            let rising = row.terms.iter().filter(|(_, it)| it.sign() > 0);
            let (entering, ratio) = rising
                .map(|(column, it)| (*column, costs[*column as usize] / it.to_f64()))
                .min_by(|one, other| one.1.total_cmp(&other.1))?;
            for (column, coefficient) in &row.terms {
                let cost = &mut costs[*column as usize];
                *cost = (*cost - ratio * coefficient.to_f64()).max(*cost * 1e-9);
            }
            costs[leaving as usize] = ratio;
            self.pivot(index, entering);
        }
        Some(())
    }

    /// The primal simplex method. Afterwards only the optimal solutions are left.
    fn minimise(&mut self, objective: usize) -> Option<()> {
        for row in &mut self.rows {
            row.perturbation = 1.0 + self.random.f64();
        }
        while let Some((entering, direction)) = self.improving(objective) {
            if self.is_spent() {
                return None;
            }
            let rows = &self.occurrences[entering as usize];
            self.budget.spend(4 * rows.len());
            let limits = rows.iter().filter_map(|&index| {
                let row = &self.rows[index as usize];
                let slope = &row.terms[row.place(entering)?].1;
                let is_limit = row.head != Head::Objective && slope.sign() == -direction;
                is_limit.then(|| {
                    let slope = if slope.sign() < 0 {
                        slope.negated()
                    } else {
                        slope.clone()
                    };
                    let tie = row.perturbation / slope.to_f64();
                    (row.constant.times(&slope.inverse()), tie, index as usize)
                })
            });
            let first = limits
                .min_by(|one, other| one.0.compare(&other.0).then(one.1.total_cmp(&other.1)))?;
            self.pivot(first.2, entering);
        }
        for (column, _) in self.rows[objective].terms.clone() {
            self.take_column(column);
        }
        Some(())
    }

    /// A column that lowers the objective, and the sign of its change.
    fn improving(&mut self, objective: usize) -> Option<(Column, i64)> {
        let terms = &self.rows[objective].terms;
        self.budget.spend(terms.len());
        let steepness = |(column, price): &(Column, N)| {
            price.to_f64().abs() / f64::from(self.counts[*column as usize])
        };
        let useful = (terms.iter()).filter(|it| self.is_free(it.0) || it.1.sign() < 0);
        let best = useful.max_by(|one, other| {
            let by_freedom = self.is_free(one.0).cmp(&self.is_free(other.0));
            by_freedom.then(steepness(one).total_cmp(&steepness(other)))
        });
        best.map(|(column, price)| (*column, -price.sign()))
    }

    fn solution(&self) -> Vec<N> {
        let mut values = vec![N::default(); self.is_free.len()];
        for row in self.rows.iter().chain(self.definitions.iter().rev()) {
            if let Head::Basic(basic) = row.head {
                values[basic as usize] =
                    (row.terms.iter()).fold(row.constant.clone(), |sum, (column, coefficient)| {
                        sum.plus(&coefficient.times(&values[*column as usize]))
                    });
            }
        }
        values
    }
}
