//! Uses up the linear equations among some hypotheses.

use super::lemma::{Log, Product};
use crate::math::polynomial::{Polynomial, Variable};
use crate::work::Budget;

/// Adds a rounded inequality, unless one of the same form is as strong. Tells whether it did.
pub(super) fn strengthen(inequalities: &mut Vec<Polynomial>, new: Polynomial) -> bool {
    if new.degree() == 0 && !new.constant().is_negative() {
        return false;
    }
    let is_like = |own: &&mut Polynomial| own.variable_terms() == new.variable_terms();
    match inequalities.iter_mut().find(is_like) {
        Some(own) if own.constant() <= new.constant() => return false,
        Some(own) => *own = new,
        None => inequalities.push(new),
    }
    true
}

pub(super) fn are_opposite(one: &Polynomial, other: &Polynomial) -> bool {
    let mut pairs = one.terms().iter().zip(other.terms());
    one.terms().len() == other.terms().len()
        && pairs.all(|(one, other)| one.0 == other.0 && one.1 == -&other.1)
}

pub(super) struct Solved {
    /// To be applied in this order.
    pub substitution: Vec<(Variable, Polynomial)>,
    /// The other hypotheses, after the substitution.
    pub inequalities: Vec<Polynomial>,
}

impl Solved {
    pub fn new(hypotheses: &[Polynomial], log: &mut Log, budget: &mut Budget) -> Solved {
        let mut solved = Solved {
            substitution: Vec::new(),
            inequalities: hypotheses.to_vec(),
        };
        budget.spend(hypotheses.iter().map(Polynomial::cost).sum());
        while let Some((x, value)) = solved.next_equation(budget) {
            for old in std::mem::take(&mut solved.inequalities) {
                budget.spend(4 * old.cost());
                if !old.mentions(x) {
                    strengthen(&mut solved.inequalities, old);
                } else if strengthen(&mut solved.inequalities, old.with(x, &value).rounded()) {
                    log.add(|| {
                        let mut products = difference(&-&old, x, &value);
                        products.push(Product::of(old));
                        products
                    });
                }
            }
            solved.substitution.push((x, value));
        }
        solved
    }

    /// Later variables are expressed by earlier ones.
    fn next_equation(&self, budget: &mut Budget) -> Option<(Variable, Polynomial)> {
        budget.spend(self.inequalities.len().pow(2) / 2);
        let linear = || self.inequalities.iter().filter(|it| it.degree() == 1);
        let mut equations = linear().filter(|one| linear().any(|other| are_opposite(one, other)));
        equations.find_map(|equation| {
            let units = equation.variable_terms().iter().filter(|it| it.1.is_unit());
            let x = units.map(|(monomial, _)| monomial.variables()[0]).max()?;
            Some((x, equation.solved_for(x)?.0))
        })
    }

    pub fn reduced(&self, p: &Polynomial) -> Polynomial {
        let steps = self.substitution.iter();
        steps.fold(p.clone(), |p, (x, value)| {
            if p.mentions(*x) { p.with(*x, value) } else { p }
        })
    }

    /// Products with the sum `p - self.reduced(p)`.
    pub fn remainder(&self, p: &Polynomial) -> Vec<Product> {
        let mut p = p.clone();
        let mut products: Vec<Product> = Vec::new();
        for (x, value) in &self.substitution {
            products.extend(difference(&p, *x, value));
            p = p.with(*x, value);
        }
        products
    }
}

/// Products with the sum `p - p.with(x, value)`, given that `x` has this value.
fn difference(p: &Polynomial, x: Variable, value: &Polynomial) -> Vec<Product> {
    Product::multiple(&p.divided_at(x, value), &(&Polynomial::variable(x) - value))
}
