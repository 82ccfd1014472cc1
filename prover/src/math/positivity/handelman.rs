//! Writes a template as a sum of products of hypotheses, with unknown factors of at least 0.

use itertools::Itertools;
use smallvec::SmallVec;

use super::Template;
use super::lemma::{Log, Product};
use crate::math::fraction::Fraction;
use crate::math::linear::{Column, SparseProgram};
use crate::math::polynomial::{Polynomial, Variable};
use crate::work::Budget;

/// The most products for one inequality.
const MOST_PRODUCTS: usize = 1_500;
/// Hypotheses raise the degree of the products up to this.
const HIGHEST_RAISED_DEGREE: usize = 4;
/// With more variables, no squares of sums and differences are used.
const MOST_VARIABLES_FOR_PAIRS: usize = 4;
/// What the hypotheses have to spare at the point where a sum is made small.
const ROOM: i64 = 1_000;

/// What decides which products are tried.
#[derive(Clone, Default, PartialEq)]
pub struct Shape {
    pub variables: Vec<Variable>,
    pub degree: usize,
}

impl Shape {
    pub fn of<'a>(polynomials: impl IntoIterator<Item = &'a Polynomial>) -> Shape {
        let mut shape = Shape::default();
        for polynomial in polynomials {
            shape.variables.extend(polynomial.variables());
            shape.degree = shape.degree.max(polynomial.degree());
        }
        shape.variables.sort_unstable();
        shape.variables.dedup();
        shape
    }

    pub fn joined(self, other: Shape) -> Shape {
        Shape {
            variables: self
                .variables
                .into_iter()
                .merge(other.variables)
                .dedup()
                .collect(),
            degree: self.degree.max(other.degree),
        }
    }
}

/// A factor of products.
struct Generator {
    polynomial: Polynomial,
    /// Unless it is a hypothesis, it is the square of this, rounded.
    root: Option<Polynomial>,
}

/// The products of some generators, each with the unknown that is its factor.
#[derive(Default)]
pub struct Combination {
    generators: Vec<Generator>,
    products: Vec<(Column, SmallVec<[usize; 4]>)>,
}

impl Combination {
    /// Requires the template to be such a sum. Fails if there would be too many products.
    pub(super) fn require(
        program: &mut SparseProgram,
        hypotheses: &[&Polynomial],
        template: &Template,
        shape: &Shape,
        budget: &mut Budget,
    ) -> Option<Combination> {
        let degrees = hypotheses.iter().map(|it| it.degree());
        let raised = degrees.filter(|&it| it <= HIGHEST_RAISED_DEGREE).max();
        let degree = shape.degree.max(raised.unwrap_or(0));
        let generators = generators(hypotheses, shape, degree);
        let mut products = vec![(Polynomial::from(1), SmallVec::new())];
        for (index, generator) in generators.iter().enumerate() {
            let own = generator.polynomial.degree();
            let mut next = 0;
            while let Some((product, factors)) = products.get(next) {
                next += 1;
                if own > 0 && product.degree() + own <= degree {
                    let product = product * &generator.polynomial;
                    budget.spend(6 * product.cost());
                    products.push((product, factors.iter().copied().chain([index]).collect()));
                }
                if products.len() > MOST_PRODUCTS || budget.is_exhausted() {
                    return None;
                }
            }
        }
        budget.spend(4 * template.cost());
        let mut rows = template.coefficients();
        let mut combination = Combination {
            generators,
            products: Vec::new(),
        };
        for (product, factors) in products {
            let column = program.unknown();
            for (monomial, coefficient) in product.terms() {
                let row = rows.entry(monomial.clone()).or_default();
                row.0.push((column, -coefficient));
            }
            combination.products.push((column, factors));
        }
        for (terms, constant) in rows.into_values() {
            program.require_zero(terms, constant);
        }
        Some(combination)
    }

    /// Makes the sum small at a point well inside the hypotheses, first of all in its high degrees.
    pub fn minimise(&self, program: &mut SparseProgram, budget: &mut Budget) {
        let point = self.inner_point(budget);
        let sizes = self.generators.iter().map(|generator| {
            let degree = generator.polynomial.degree() as i32;
            let size = &generator.polynomial.at(&point) / &Fraction::from(ROOM).power(degree);
            size.ceil().max(Fraction::ONE)
        });
        let sizes: Vec<Fraction> = sizes.collect();
        for (column, factors) in &self.products {
            let degrees = factors
                .iter()
                .map(|&it| self.generators[it].polynomial.degree());
            let price = (factors.iter()).fold(Fraction::ONE, |price, &it| &price * &sizes[it]);
            program.charge(degrees.sum(), *column, price);
        }
    }

    /// Each linear hypothesis has [`ROOM`] to spare there, as far as that can be.
    fn inner_point(&self, budget: &mut Budget) -> Vec<Fraction> {
        let polynomials = self.generators.iter().map(|it| &it.polynomial);
        let last = polynomials.clone().flat_map(Polynomial::variables).max();
        let count = last.map_or(0, |it| usize::from(it) + 1);
        let mut program = SparseProgram::default();
        let columns: Vec<Column> = (0..count).map(|_| program.free_unknown()).collect();
        for hypothesis in polynomials.filter(|it| it.degree() == 1) {
            let lack = program.unknown();
            program.charge(0, lack, Fraction::ONE);
            let terms = hypothesis.variable_terms().iter();
            let terms = terms.map(|(x, it)| (columns[usize::from(x.variables()[0])], it.clone()));
            let terms = terms.chain([(lack, Fraction::ONE)]).collect();
            program.require_nonnegative(terms, &hypothesis.constant() - &ROOM.into());
        }
        (program.solve(budget)).unwrap_or_else(|| vec![Fraction::ZERO; count])
    }

    /// Makes the template evident, at this solution.
    pub(super) fn explain(&self, solution: &[Fraction], log: &mut Log) {
        for root in self.generators.iter().flat_map(|it| &it.root) {
            log.add(|| vec![Product::square(root.clone())]);
        }
        let products = self.products.iter().filter_map(|(column, factors)| {
            let factor = &solution[*column as usize];
            let factors = factors.iter().map(|&it| &self.generators[it].polynomial);
            (!factor.is_zero()).then(|| Product::new(factor.clone(), factors.cloned()))
        });
        log.add(|| products.collect());
    }
}

/// The hypotheses, `x·(x ± 1)` for each variable that may have either sign, and `(x ± y)²`.
fn generators(hypotheses: &[&Polynomial], shape: &Shape, degree: usize) -> Vec<Generator> {
    let given = hypotheses.iter().map(|&it| Generator {
        polynomial: it.clone(),
        root: None,
    });
    if degree < 2 {
        return given.collect();
    }
    let mentioned = hypotheses.iter().flat_map(|it| it.variables());
    let variables = mentioned.chain(shape.variables.iter().copied());
    let variables: Vec<Variable> = variables.sorted().dedup().collect();
    let has_sign = |x: Variable| {
        let mut bounds = hypotheses.iter().filter(|it| it.variables().eq([x]));
        bounds.any(|it| !it.constant().is_positive())
    };
    let mut roots: Vec<Polynomial> = Vec::new();
    for &x in variables.iter().filter(|&&x| !has_sign(x)) {
        let twice = Polynomial::variable(x).scaled(&2.into());
        roots.extend([twice.plus(1), twice.plus(-1)]);
    }
    if variables.len() <= MOST_VARIABLES_FOR_PAIRS && (degree == 2 || !roots.is_empty()) {
        for (&x, &y) in variables.iter().tuple_combinations() {
            let [x, y] = [x, y].map(Polynomial::variable);
            roots.extend([&x + &y, &x - &y]);
        }
    }
    let squares = roots.into_iter().map(|root| Generator {
        polynomial: (&root * &root).rounded(),
        root: Some(root),
    });
    given.chain(squares).collect()
}
