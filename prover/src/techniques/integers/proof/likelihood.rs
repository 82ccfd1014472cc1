//! Likely branches: their total weight `w` has `w · K · (1 + V) ≥ W`, for one `K` in a stage.

use meander_schema::certificate::integers::Likelihood;

use crate::math::fraction::Fraction;
use crate::math::linear::Column;
use crate::math::polynomial::Polynomial;
use crate::math::positivity::{Product, Template};
use crate::techniques::integers::constraints::{Constraints, Function, Obligation};
use crate::techniques::integers::graph::{Branch, Case, Graph};
use crate::work::Budget;

/// With weights that are not constant, `K` is guessed as the size of their coefficients times this.
const GUESSED_FACTOR: i64 = 256;

/// Why a branch is likely.
#[derive(Clone)]
pub enum Reason {
    /// `w · K ≥ W` for this `K`.
    Share(Fraction),
    /// `w ≥ 1`, and `V + c ≥ W` for this unknown `c`.
    Value(Column),
}

/// A branch that is likely where `V ≥ 0`.
#[derive(Clone)]
pub struct Likely {
    pub case: usize,
    pub branch: usize,
    pub reason: Reason,
}

/// A `K` with `w · K ≥ W`.
pub fn share(case: &Case, branch: &Branch, budget: &mut Budget) -> Option<Fraction> {
    let hypotheses = &case.hypotheses;
    let least = hypotheses.lower_bound(&branch.mass, budget).value();
    let least = least.filter(Fraction::is_positive)?;
    if let Some(negated) = hypotheses.lower_bound(&-&case.total_weight, budget).value() {
        return Some((&negated.abs() / &least).ceil());
    }
    let terms = case.total_weight.terms().iter().chain(branch.mass.terms());
    let size = terms.fold(Fraction::ZERO, |sum, (_, it)| &sum + &it.abs());
    let guess = &size * &GUESSED_FACTOR.into();
    let margin = &branch.mass.scaled(&guess) - &case.total_weight;
    hypotheses.imply(&margin, budget).then_some(guess)
}

/// The branches that always have a positive weight.
pub fn certain_branches(case: &Case, budget: &mut Budget) -> Vec<usize> {
    let branches = case.possible_branches();
    let certain = branches.filter(|(_, it)| case.hypotheses.imply(&it.mass.plus(-1), budget));
    certain.map(|(index, _)| index).collect()
}

impl Likely {
    /// The branch is among the [`certain_branches`].
    pub fn require(
        graph: &Graph,
        constraints: &mut Constraints<'_>,
        (case, branch): (usize, usize),
        v: &Function<Template>,
        budget: &mut Budget,
    ) -> Option<Likely> {
        let own = &graph.cases[case];
        constraints.require(&own.hypotheses, v.at_node(own.node), budget)?;
        let reason = match share(own, &own.branches[branch], budget) {
            Some(factor) => Reason::Share(factor),
            None => {
                let offset = constraints.program.unknown();
                let margin = v.at_node(own.node) + &Template::unknown(offset);
                let margin = margin - &own.total_weight.clone().into();
                constraints.require(&own.hypotheses, margin, budget)?;
                Reason::Value(offset)
            }
        };
        Some(Likely {
            case,
            branch,
            reason,
        })
    }

    fn least_factor(&self, solution: &[Fraction]) -> Fraction {
        match &self.reason {
            Reason::Share(factor) => factor.clone(),
            Reason::Value(offset) => solution[*offset as usize].clone(),
        }
    }
}

/// The stage's `K`, and why it serves all these branches.
pub fn likelihood(
    graph: &Graph,
    branches: &[Likely],
    v: &Function<Polynomial>,
    solution: &[Fraction],
) -> (Likelihood, Vec<Obligation>) {
    let least = branches.iter().map(|it| it.least_factor(solution).ceil());
    let factor = least.fold(Fraction::ONE, Fraction::max);
    let obligations = branches.iter().map(|likely| {
        let case = &graph.cases[likely.case];
        let mass = &case.branches[likely.branch].mass;
        let value = v.at_node(case.node);
        let own = likely.least_factor(solution);
        let spare = &factor - &own;
        let products = match likely.reason {
            Reason::Share(_) => vec![
                Product::of(&mass.scaled(&own) - &case.total_weight),
                Product::new(spare, [mass.clone()]),
                Product::new(factor.clone(), [mass.clone(), value]),
            ],
            Reason::Value(_) => vec![
                Product::of(&value.plus(own) - &case.total_weight),
                Product::new(spare, []),
                Product::new(&factor - &Fraction::ONE, [value.clone()]),
                Product::new(factor.clone(), [mass.plus(-1), value.plus(1)]),
            ],
        };
        Obligation::sum(&case.hypotheses, products)
    });
    let likelihood = Likelihood {
        factor: factor.to_rational(),
        exponent: 1,
    };
    (likelihood, obligations.collect())
}
