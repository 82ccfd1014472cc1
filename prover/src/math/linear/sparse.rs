//! Sparse linear programs in equational form, with free unknowns and exact solutions.
//!
//! A small program is solved in fractions at once. In a large one the fractions grow long on the way,
//! so floats find out which unknowns a solution needs, and only those are solved for exactly.

use super::tableau;
use crate::math::fraction::Fraction;
use crate::work::{Budget, Work};

/// The work of the first try in fractions, which is enough for most programs.
const EXACT_EFFORT: Work = 1_500_000;

pub type Column = u32;

/// Multiples of distinct unknowns, sorted.
pub type Terms = Vec<(Column, Fraction)>;

#[derive(Clone, Default)]
pub struct SparseProgram {
    pub(super) is_free: Vec<bool>,
    /// Each is 0: its terms plus its constant.
    pub(super) equations: Vec<(Terms, Fraction)>,
    pub(super) objectives: Vec<Terms>,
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
        let (exact, is_final) = budget.overdraw(EXACT_EFFORT, |budget| {
            (tableau::solve(self, budget), !budget.is_exhausted())
        });
        if is_final {
            return exact;
        }
        let Some(floats) = tableau::solve::<f64>(self, budget) else {
            return exact;
        };
        let needed = self.restricted(|column| floats[column as usize] != 0.0);
        let is_late = budget.is_exhausted();
        let solution = match is_late {
            true => budget.overdraw(EXACT_EFFORT, |budget| tableau::solve(&needed, budget)),
            false => tableau::solve(&needed, budget),
        };
        solution.or(exact).or_else(|| tableau::solve(self, budget))
    }

    /// The program in which all other unknowns are 0.
    fn restricted(&self, is_kept: impl Fn(Column) -> bool) -> SparseProgram {
        let mut program = self.clone();
        let equations = program.equations.iter_mut().map(|(terms, _)| terms);
        for terms in equations.chain(&mut program.objectives) {
            terms.retain(|(column, _)| is_kept(*column));
        }
        program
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
