//! Sparse linear programs in equational form, with free unknowns, by an exact simplex method.
//!
//! The programs of Farkas' lemma are large and very degenerate, but their numbers stay short. So the
//! tableau is exact throughout. Floats only break ties, as random perturbations against stalling.

use std::mem::take;

use itertools::{EitherOrBoth, Itertools};

use crate::math::fraction::Fraction;
use crate::work::Budget;

/// The most entries in a tableau, which bounds its memory.
const MOST_ENTRIES: usize = 2_000_000;
/// A row operation, beside its entries.
const ROW_COST: usize = 10;

pub type Column = u32;

/// Multiples of distinct unknowns, sorted.
pub type Terms = Vec<(Column, Fraction)>;

#[derive(Clone, Default)]
pub struct SparseProgram {
    is_free: Vec<bool>,
    /// Each is 0: its terms plus its constant.
    equations: Vec<(Terms, Fraction)>,
    objectives: Vec<Terms>,
}

impl SparseProgram {
    pub fn free_unknown(&mut self) -> Column {
        self.is_free.push(true);
        self.is_free.len() as Column - 1
    }

    /// One that is at least 0.
    pub fn unknown(&mut self) -> Column {
        self.is_free.push(false);
        self.is_free.len() as Column - 1
    }

    pub fn require_zero(&mut self, mut terms: Terms, constant: Fraction) {
        terms.sort_unstable_by_key(|(column, _)| *column);
        self.equations.push((terms, constant));
    }

    pub fn require_nonnegative(&mut self, mut terms: Terms, constant: Fraction) {
        terms.push((self.unknown(), Fraction::from(-1)));
        self.require_zero(terms, constant);
    }

    /// Adds a term to the objective of this rank. They are minimised in turn, the highest first.
    pub fn charge(&mut self, rank: usize, column: Column, price: Fraction) {
        if self.objectives.len() <= rank {
            self.objectives.resize(rank + 1, Terms::new());
        }
        let terms = &mut self.objectives[rank];
        match terms.binary_search_by_key(&column, |(own, _)| *own) {
            Ok(place) => terms[place].1 = &terms[place].1 + &price,
            Err(place) => terms.insert(place, (column, price)),
        }
        terms.retain(|(_, price)| !price.is_zero());
    }

    /// A solution. It is optimal unless an objective is unbounded, or the budget runs out.
    pub fn solve(&self, budget: &mut Budget) -> Option<Vec<Fraction>> {
        let mut tableau = Tableau::new(self, budget);
        tableau.find_basis()?;
        tableau.make_feasible()?;
        for objective in (self.equations.len()..tableau.rows.len()).rev() {
            if tableau.minimise(objective).is_none() {
                break;
            }
        }
        Some(tableau.solution())
    }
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
struct Row {
    head: Head,
    terms: Terms,
    constant: Fraction,
    /// An infinitesimal part of the constant.
    perturbation: f64,
}

impl Row {
    fn place(&self, column: Column) -> Option<usize> {
        let found = self.terms.binary_search_by_key(&column, |(own, _)| *own);
        found.ok()
    }
}

struct Tableau<'a> {
    is_free: &'a [bool],
    rows: Vec<Row>,
    /// For each column, the rows that have it, and some that once had.
    occurrences: Vec<Vec<u32>>,
    /// For each column, how many rows have it.
    counts: Vec<u32>,
    entries: usize,
    /// The rows of basic free unknowns. They restrict nothing, so later pivots pass them by.
    definitions: Vec<Row>,
    random: fastrand::Rng,
    budget: &'a mut Budget,
}

impl<'a> Tableau<'a> {
    fn new(program: &'a SparseProgram, budget: &'a mut Budget) -> Tableau<'a> {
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
        let equations = equations.map(|(terms, constant)| (Head::Zero, terms, constant.clone()));
        let objectives = program.objectives.iter();
        let objectives = objectives.map(|terms| (Head::Objective, terms, Fraction::ZERO));
        for (head, terms, constant) in equations.chain(objectives) {
            for &(column, _) in terms {
                tableau.note(tableau.rows.len(), column);
            }
            tableau.budget.spend(ROW_COST + 4 * terms.len());
            tableau.rows.push(Row {
                head,
                terms: terms.clone(),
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
    fn take_column(&mut self, column: Column) -> Vec<(usize, Fraction)> {
        let mut taken: Vec<(usize, Fraction)> = Vec::new();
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
            row.terms.insert(place, (leaving, Fraction::from(-1)));
            self.note(index, leaving);
        }
        let scale = -&pivot.inverse();
        for (_, coefficient) in &mut row.terms {
            *coefficient = &*coefficient * &scale;
        }
        row.constant = &row.constant * &scale;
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

    fn add_multiple(&mut self, index: usize, factor: &Fraction, added: &Row) {
        let own = take(&mut self.rows[index].terms);
        let mut work = ROW_COST + own.len() / 2;
        let mut terms = Terms::with_capacity(own.len() + added.terms.len());
        for found in (own.into_iter()).merge_join_by(&added.terms, |one, other| one.0.cmp(&other.0))
        {
            match found {
                EitherOrBoth::Left(term) => terms.push(term),
                EitherOrBoth::Right((column, coefficient)) => {
                    let product = factor * coefficient;
                    work += 1 + product.cost();
                    terms.push((*column, product));
                    self.note(index, *column);
                }
                EitherOrBoth::Both((column, own), (_, coefficient)) => {
                    let sum = &own + &(factor * coefficient);
                    work += own.cost() + sum.cost();
                    if sum.is_zero() {
                        self.forget(column);
                    } else {
                        terms.push((column, sum));
                    }
                }
            }
        }
        let row = &mut self.rows[index];
        row.terms = terms;
        row.constant = &row.constant + &(factor * &added.constant);
        row.perturbation += factor.to_f64() * added.perturbation;
        self.budget.spend(work + row.constant.cost());
    }

    /// The term whose pivot makes the least fill-in.
    fn sparsest<'t>(&self, terms: impl Iterator<Item = &'t (Column, Fraction)>) -> Option<Column> {
        let fill = |(column, coefficient): &&(Column, Fraction)| {
            (self.counts[*column as usize], !coefficient.is_unit())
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
        if !row.constant.is_zero() {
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
            rows.filter(|(_, row)| row.constant.is_negative() && row.head != Head::Objective);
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
            let rising = row.terms.iter().filter(|(_, it)| it.is_positive());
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
                    let slope = slope.abs();
                    let tie = row.perturbation / slope.to_f64();
                    (&row.constant / &slope, tie, index as usize)
                })
            });
            let first =
                limits.min_by(|one, other| one.0.cmp(&other.0).then(one.1.total_cmp(&other.1)))?;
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
        let steepness = |(column, price): &(Column, Fraction)| {
            price.to_f64().abs() / f64::from(self.counts[*column as usize])
        };
        let useful = (terms.iter()).filter(|it| self.is_free(it.0) || it.1.is_negative());
        let best = useful.max_by(|one, other| {
            let by_freedom = self.is_free(one.0).cmp(&self.is_free(other.0));
            by_freedom.then(steepness(one).total_cmp(&steepness(other)))
        });
        best.map(|(column, price)| (*column, -price.sign()))
    }

    fn solution(&self) -> Vec<Fraction> {
        let mut values = vec![Fraction::ZERO; self.is_free.len()];
        for row in self.rows.iter().chain(self.definitions.iter().rev()) {
            if let Head::Basic(basic) = row.head {
                values[basic as usize] = (row.terms.iter())
                    .fold(row.constant.clone(), |sum, (column, coefficient)| {
                        &sum + &(coefficient * &values[*column as usize])
                    });
            }
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each row is the factors of a free `x` and of `y ≥ 0`, and a constant. It is at least 0.
    fn solved(rows: &[[i64; 3]], objectives: &[[i64; 2]]) -> Option<[Fraction; 2]> {
        let mut program = SparseProgram::default();
        let columns = [program.free_unknown(), program.unknown()];
        let terms = |factors: &[i64]| -> Terms {
            let all = columns.into_iter().zip(factors).filter(|it| *it.1 != 0);
            all.map(|(column, &it)| (column, it.into())).collect()
        };
        for row in rows {
            program.require_nonnegative(terms(row), row[2].into());
        }
        for (rank, objective) in objectives.iter().enumerate() {
            for (column, price) in terms(objective) {
                program.charge(rank, column, price);
            }
        }
        let values = program.solve(&mut Budget::unlimited())?;
        Some([values[0].clone(), values[1].clone()])
    }

    #[test]
    fn objectives_are_minimised_in_turn() {
        let rows = [[1, 1, 3], [1, 0, 5], [-1, 0, 7]];
        let point = |x: i64, y: i64| Some([x.into(), y.into()]);
        assert_eq!(solved(&rows, &[[0, 1], [1, 0]]), point(-5, 2));
        assert_eq!(solved(&rows, &[[1, 0], [0, 1]]), point(-3, 0));
    }

    #[test]
    fn a_margin_that_floats_miss_still_decides() {
        let large = 10_i64.pow(18);
        let with = |factor: i64| solved(&[[1, -1, -1], [-factor, large, 0]], &[[0, 1]]);
        assert_eq!(with(large - 1), Some([large.into(), (large - 1).into()]));
        assert_eq!(with(large), None);
    }
}
