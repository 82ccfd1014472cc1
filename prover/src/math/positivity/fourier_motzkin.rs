//! Lower bounds by Fourier-Motzkin elimination with rounding. Each monomial counts as a variable.

use std::collections::BTreeMap;

use super::Bound;
use super::lemma::{Log, Product};
use crate::math::fraction::Fraction;
use crate::math::polynomial::{Monomial, Polynomial, Variable};
use crate::work::Budget;

/// Only so many inequalities are kept after each step, the shortest.
const MOST_INEQUALITIES: usize = 50;
/// It stands for a value of at least the form that is to be bounded.
const GOAL: Variable = Variable::MAX;

struct Inequality {
    polynomial: Polynomial,
    /// It is the rounded sum of these multiples of earlier ones.
    parents: Option<[(usize, Fraction); 2]>,
}

struct Elimination<'a> {
    form: &'a Polynomial,
    all: Vec<Inequality>,
    /// Those without an eliminated monomial.
    current: Vec<usize>,
}

/// A lower bound of the form, whose coefficients are whole. The hypotheses are rounded.
pub(super) fn lower_bound(
    hypotheses: &[&Polynomial],
    form: &Polynomial,
    log: &mut Log,
    budget: &mut Budget,
) -> Bound {
    let goal = Monomial::from_iter([GOAL]);
    let given = hypotheses.iter().map(|&it| it.clone());
    let all: Vec<Inequality> = given
        .chain([&Polynomial::variable(GOAL) - form])
        .map(|polynomial| Inequality {
            polynomial,
            parents: None,
        })
        .collect();
    let mut elimination = Elimination {
        form,
        current: (0..all.len()).collect(),
        all,
    };
    loop {
        if let Some(absurd) = elimination.find(|it| it.degree() == 0) {
            elimination.explain(absurd, log);
            return Bound::Absurd;
        }
        if budget.is_exhausted() {
            return Bound::Unknown;
        }
        match elimination.cheapest_monomial(&goal, budget) {
            Some(monomial) => elimination.eliminate(&monomial, budget),
            None => break,
        }
    }
    let Some(best) = elimination.find(|it| it.coefficient(&goal).is_some()) else {
        return Bound::Unknown;
    };
    elimination.explain(best, log);
    Bound::AtLeast(-&elimination.all[best].polynomial.constant())
}

impl Elimination<'_> {
    fn find(&self, is_wanted: impl Fn(&Polynomial) -> bool) -> Option<usize> {
        let mut current = self.current.iter().copied();
        current.find(|&index| is_wanted(&self.all[index].polynomial))
    }

    /// The one whose elimination leaves the fewest inequalities.
    fn cheapest_monomial(&self, goal: &Monomial, budget: &mut Budget) -> Option<Monomial> {
        let mut signs: Vec<(&Monomial, [i64; 2])> = Vec::new();
        for &index in &self.current {
            let terms = self.all[index].polynomial.variable_terms();
            budget.spend(2 + terms.len() * (2 + signs.len() / 4));
            for (monomial, coefficient) in terms.iter().filter(|it| it.0 != *goal) {
                let known = signs.iter().position(|it| it.0 == monomial);
                let place = known.unwrap_or_else(|| {
                    signs.push((monomial, [0, 0]));
                    signs.len() - 1
                });
                signs[place].1[usize::from(coefficient.is_negative())] += 1;
            }
        }
        let growth = |[lower, upper]: [i64; 2]| lower * upper - lower - upper;
        let cheapest = signs.into_iter().min_by_key(|it| growth(it.1));
        cheapest.map(|(monomial, _)| monomial.clone())
    }

    fn eliminate(&mut self, monomial: &Monomial, budget: &mut Budget) {
        let mut sides: [Vec<(usize, Fraction)>; 2] = Default::default();
        self.current.retain(|&index| {
            let coefficient = self.all[index].polynomial.coefficient(monomial);
            if let Some(it) = coefficient {
                sides[usize::from(it.is_negative())].push((index, it.abs()));
            }
            coefficient.is_none()
        });
        for (lower, rise) in &sides[0] {
            for (upper, fall) in &sides[1] {
                let parents = [(*lower, fall.clone()), (*upper, rise.clone())];
                let polynomial = self.sum(&parents).rounded();
                budget.spend(4 * polynomial.cost() + self.current.len());
                self.add(Inequality {
                    polynomial,
                    parents: Some(parents),
                });
            }
        }
        if self.current.len() > MOST_INEQUALITIES {
            (self.current).sort_by_key(|&it| self.all[it].polynomial.variable_terms().len());
            self.current.truncate(MOST_INEQUALITIES);
        }
    }

    fn sum(&self, [one, other]: &[(usize, Fraction); 2]) -> Polynomial {
        let first = self.all[one.0].polynomial.scaled(&one.1);
        first.plus_multiple(&other.1, &self.all[other.0].polynomial)
    }

    fn add(&mut self, new: Inequality) {
        let polynomial = &new.polynomial;
        if polynomial.degree() == 0 && !polynomial.constant().is_negative() {
            return;
        }
        if let Some(like) = self.find(|it| it.variable_terms() == polynomial.variable_terms()) {
            if self.all[like].polynomial.constant() <= polynomial.constant() {
                return;
            }
            self.current.retain(|&index| index != like);
        }
        self.current.push(self.all.len());
        self.all.push(new);
    }

    /// Makes the inequality evident, with the form in place of the goal. Only the steps that gain by
    /// rounding need lemmas of their own.
    fn explain(&self, index: usize, log: &mut Log) {
        if log.is_on() {
            let summands = self.summands(index, &mut BTreeMap::new(), log);
            log.add(|| self.products(&summands));
        }
    }

    /// The inequality as a sum of multiples of evident ones.
    fn summands(&self, index: usize, known: &mut BTreeMap<usize, Sum>, log: &mut Log) -> Sum {
        let own = Sum::from([(index, Fraction::ONE)]);
        let Some(parents) = &self.all[index].parents else {
            return own;
        };
        if let Some(found) = known.get(&index) {
            return found.clone();
        }
        let exact = self.sum(parents);
        let content = exact.content();
        let mut sum = Sum::new();
        for (parent, factor) in parents {
            for (summand, share) in self.summands(*parent, known, log) {
                let total = sum.entry(summand).or_default();
                *total = &*total + &(&(&share * factor) / &content);
            }
        }
        if !(&exact.constant() / &content).is_whole() {
            log.add(|| self.products(&sum));
            sum = own;
        }
        known.insert(index, sum.clone());
        sum
    }

    fn products(&self, sum: &Sum) -> Vec<Product> {
        let products = sum.iter().filter_map(|(&index, factor)| {
            let hypothesis = self.all[index].polynomial.with(GOAL, self.form);
            (!hypothesis.is_zero()).then(|| Product::new(factor.clone(), [hypothesis]))
        });
        products.collect()
    }
}

/// A factor for each of some inequalities.
type Sum = BTreeMap<usize, Fraction>;
