//! A set of inequalities `h ≥ 0` over the integers, and what follows from it.

use std::hash::{Hash, Hasher};
use std::iter::successors;
use std::sync::{Arc, Mutex, OnceLock};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::equations::{Solved, are_opposite, strengthen};
use super::handelman::Combination;
use super::lemma::Log;
use super::{Lemma, Product, Shape, Template, fourier_motzkin};
use crate::math::fraction::Fraction;
use crate::math::linear::SparseProgram;
use crate::math::polynomial::{Polynomial, Variable};
use crate::work::Budget;

/// No linear program looks for a bound of a polynomial of a higher degree.
const HIGHEST_BOUNDED_DEGREE: usize = 8;

/// What is known of the least value of a polynomial. Later variants are stronger.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    Unknown,
    AtLeast(Fraction),
    /// The hypotheses contradict each other.
    Absurd,
}

impl Bound {
    pub fn value(self) -> Option<Fraction> {
        match self {
            Bound::AtLeast(value) => Some(value),
            Bound::Unknown | Bound::Absurd => None,
        }
    }
}

/// Clones share what is found out, and only they are equal.
#[derive(Clone, Default)]
pub struct Hypotheses(Arc<Shared>);

#[derive(Default)]
struct Shared {
    /// Each is rounded, and no two have the same form.
    inequalities: Vec<Polynomial>,
    /// Those that these were made from. Elimination is a heuristic, and may do better with fewer.
    parent: Option<Hypotheses>,
    solved: OnceLock<Solved>,
    generators: OnceLock<Vec<Polynomial>>,
    bounds: Mutex<FxHashMap<Polynomial, Bound>>,
}

impl PartialEq for Hypotheses {
    fn eq(&self, other: &Hypotheses) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Hypotheses {}

impl Hash for Hypotheses {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl Hypotheses {
    pub fn new(inequalities: impl IntoIterator<Item = Polynomial>) -> Hypotheses {
        Hypotheses::default().and(inequalities)
    }

    pub fn inequalities(&self) -> &[Polynomial] {
        &self.0.inequalities
    }

    /// A clone, if they add nothing.
    pub fn and(&self, more: impl IntoIterator<Item = Polynomial>) -> Hypotheses {
        let mut more = more
            .into_iter()
            .filter(|it| !self.is_evident(it))
            .peekable();
        if more.peek().is_none() {
            return self.clone();
        }
        let mut inequalities = self.0.inequalities.clone();
        for new in more {
            strengthen(&mut inequalities, new.rounded());
        }
        self.child(inequalities)
    }

    /// The same inequalities, but not a clone.
    pub fn fork(&self) -> Hypotheses {
        self.child(self.0.inequalities.clone())
    }

    fn child(&self, inequalities: Vec<Polynomial>) -> Hypotheses {
        Hypotheses(Arc::new(Shared {
            inequalities,
            parent: Some(self.clone()),
            ..Shared::default()
        }))
    }

    /// Equivalent ones, with explicit equations and without those that follow from the others.
    pub fn simplified(&self, budget: &mut Budget) -> Hypotheses {
        let linear = self.inequalities().iter().filter(|it| it.degree() == 1);
        let opposites = linear.map(|it| -it).filter(|it| self.imply(it, budget));
        let all = self.and(opposites.collect_vec());
        let solved = all.solved(budget);
        let equations = solved.substitution.iter().flat_map(|(x, value)| {
            let difference = &Polynomial::variable(*x) - value;
            [-&difference, difference]
        });
        Hypotheses::new(equations.chain(irredundant(&solved.inequalities, budget)))
    }

    fn solved(&self, budget: &mut Budget) -> &Solved {
        let solve = || Solved::new(self.inequalities(), &mut Log::off(), budget);
        self.0.solved.get_or_init(solve)
    }

    /// An equal polynomial without the variables that equations fix.
    pub fn reduced(&self, p: &Polynomial, budget: &mut Budget) -> Polynomial {
        self.solved(budget).reduced(p)
    }

    /// Whether an equation expresses the variable by others.
    pub fn fix(&self, x: Variable, budget: &mut Budget) -> bool {
        self.solved(budget).substitution.iter().any(|it| it.0 == x)
    }

    /// Whether `p ≥ 0` needs no lemma.
    pub fn is_evident(&self, p: &Polynomial) -> bool {
        if let Some(constant) = p.as_constant() {
            return !constant.is_negative();
        }
        let p = p.rounded();
        let mut known = self.inequalities().iter();
        known.any(|it| it.variable_terms() == p.variable_terms() && it.constant() <= p.constant())
    }

    /// Whether `p ≥ 0` is seen to follow.
    pub fn imply(&self, p: &Polynomial, budget: &mut Budget) -> bool {
        budget.spend(2 * p.cost());
        self.is_evident(p) || self.lower_bound(p, budget) >= Bound::AtLeast(Fraction::ZERO)
    }

    pub fn lower_bound(&self, p: &Polynomial, budget: &mut Budget) -> Bound {
        let solved = self.solved(budget);
        let p = solved.reduced(p);
        budget.spend(6 * p.cost());
        let form = p.form();
        let bounds = || self.0.bounds.lock().expect("a lookup does not panic");
        let known = bounds().get(&form).cloned();
        let bound = known.unwrap_or_else(|| {
            let log = &mut Log::off();
            let linear = linear_bound(&solved.inequalities, &form, log, budget);
            let bound = linear.max(bound_by_products(&solved.inequalities, &form, log, budget));
            if !budget.is_exhausted() {
                bounds().insert(form, bound.clone());
            }
            bound
        });
        match bound {
            Bound::AtLeast(least) => Bound::AtLeast(&(&least * &p.content()) + &p.constant()),
            Bound::Unknown | Bound::Absurd => bound,
        }
    }

    /// Constrains the program so that the template is at least 0 here. Gives the sum of products that
    /// it has to be, and the shape with which [`Self::derive`] is sure to succeed.
    pub fn require(
        &self,
        program: &mut SparseProgram,
        template: &Template,
        budget: &mut Budget,
    ) -> Option<(Combination, Shape)> {
        let solved = self.solved(budget);
        budget.spend(template.cost() * (2 + solved.substitution.len()));
        let template = template.mapped(|part| solved.reduced(part));
        let shape = template.shape();
        if template.is_zero() || contradiction(&solved.inequalities).is_some() {
            return Some((Combination::default(), shape));
        }
        let generators = (self.0.generators)
            .get_or_init(|| generators(&solved.inequalities, &mut Log::off(), budget));
        let related = related(generators, shape.variables.iter().copied());
        let combination = Combination::require(program, &related, &template, &shape, budget)?;
        Some((combination, shape))
    }

    /// Lemmas that make `p ≥ 0` evident. Products of the given shape are tried last.
    pub fn derive(&self, p: &Polynomial, shape: &Shape, budget: &mut Budget) -> Option<Vec<Lemma>> {
        if self.is_evident(p) {
            return Some(Vec::new());
        }
        let mut ancestors = successors(Some(self), |it| it.0.parent.as_ref());
        ancestors.find_map(|it| it.derive_here(p, shape, budget))
    }

    fn derive_here(
        &self,
        p: &Polynomial,
        shape: &Shape,
        budget: &mut Budget,
    ) -> Option<Vec<Lemma>> {
        let mut log = Log::on();
        let solved = Solved::new(self.inequalities(), &mut log, budget);
        let reduced = solved.reduced(p);
        let inequalities = &solved.inequalities;
        let form = reduced.form();
        let needed = Bound::AtLeast(-&reduced.rounded().constant());
        let mut bound = match reduced.as_constant() {
            Some(constant) if !constant.is_negative() => needed.clone(),
            _ => linear_bound(inequalities, &form, &mut log, budget),
        };
        if bound == Bound::Absurd {
            return Some(log.towards(&Polynomial::from(-1)));
        }
        if bound < needed && shape.degree > 0 {
            let generators = generators(inequalities, &mut log, budget);
            let own = Shape::of([&reduced]);
            let mut shapes = [&own, shape].into_iter().dedup();
            if shapes.any(|shape| is_combination(&generators, &reduced, shape, &mut log, budget)) {
                bound = needed.clone();
            }
        }
        if bound < needed && bound_by_products(inequalities, &form, &mut log, budget) < needed {
            return None;
        }
        if reduced != *p {
            let mut products = solved.remainder(p);
            products.extend((!reduced.is_zero()).then(|| Product::of(reduced)));
            log.add(|| products);
        }
        Some(log.towards(p))
    }
}

fn contradiction(inequalities: &[Polynomial]) -> Option<&Polynomial> {
    inequalities.iter().find(|it| it.degree() == 0)
}

/// The inequalities that are linked to these variables, directly or through others.
fn related(
    inequalities: &[Polynomial],
    variables: impl Iterator<Item = Variable>,
) -> Vec<&Polynomial> {
    fn mask(variables: impl Iterator<Item = Variable>) -> u128 {
        variables.fold(0, |mask, variable| mask | 1 << (variable % 128))
    }
    let masks: Vec<u128> = inequalities.iter().map(|it| mask(it.variables())).collect();
    let mut reached = mask(variables);
    while let Some(more) = (masks.iter()).find(|&it| it & reached != 0 && it & !reached != 0) {
        reached |= more;
    }
    let all = inequalities.iter().zip(masks);
    all.filter(|it| it.1 & reached != 0)
        .map(|it| it.0)
        .collect()
}

fn linear_bound(
    inequalities: &[Polynomial],
    form: &Polynomial,
    log: &mut Log,
    budget: &mut Budget,
) -> Bound {
    if contradiction(inequalities).is_some() {
        return Bound::Absurd;
    }
    if form.is_zero() {
        return Bound::AtLeast(Fraction::ZERO);
    }
    budget.spend(2 * inequalities.len());
    let is_bounded = form.terms().iter().all(|(monomial, own)| {
        let mut coefficients = inequalities
            .iter()
            .filter_map(|it| it.coefficient(monomial));
        coefficients.any(|it| it.sign() == own.sign())
    });
    if !is_bounded {
        return Bound::Unknown;
    }
    fourier_motzkin::lower_bound(&related(inequalities, form.variables()), form, log, budget)
}

/// It is only looked for if something is not linear.
fn bound_by_products(
    inequalities: &[Polynomial],
    form: &Polynomial,
    log: &mut Log,
    budget: &mut Budget,
) -> Bound {
    if form.degree() < 2 && inequalities.iter().all(|it| it.degree() < 2) {
        return Bound::Unknown;
    }
    let related = related(inequalities, form.variables());
    let degree = Shape::of(related.iter().copied().chain([form])).degree;
    if degree < 2 || form.degree() > HIGHEST_BOUNDED_DEGREE {
        return Bound::Unknown;
    }
    let mut program = SparseProgram::default();
    let least = program.free_unknown();
    // Contradictory hypotheses allow any bound. This one will then do for most purposes.
    program.require_nonnegative(vec![(least, (-1).into())], i64::MAX.into());
    program.charge(0, least, (-1).into());
    let template = Template::from(form.clone()) - &Template::unknown(least);
    let found = Combination::require(&mut program, &related, &template, &template.shape(), budget)
        .and_then(|combination| Some((combination, program.solve(budget)?)));
    let Some((combination, solution)) = found else {
        return Bound::Unknown;
    };
    combination.explain(&solution, log);
    Bound::AtLeast(solution[least as usize].ceil())
}

fn is_combination(
    generators: &[Polynomial],
    p: &Polynomial,
    shape: &Shape,
    log: &mut Log,
    budget: &mut Budget,
) -> bool {
    let mut program = SparseProgram::default();
    let related = related(generators, shape.variables.iter().copied());
    let found = Combination::require(&mut program, &related, &p.clone().into(), shape, budget)
        .and_then(|combination| Some((combination, program.solve(budget)?)));
    if let Some((combination, solution)) = &found {
        combination.explain(solution, log);
    }
    found.is_some()
}

/// Without those that follow from the others. The most complex go first.
fn irredundant(inequalities: &[Polynomial], budget: &mut Budget) -> Vec<Polynomial> {
    let mut kept = inequalities.to_vec();
    kept.sort_by_key(|it| (it.degree(), it.variable_terms().len()));
    for place in (0..kept.len()).rev() {
        let own = kept.remove(place);
        let is_needed = own.degree() == 0
            || kept.iter().any(|other| are_opposite(&own, other))
            || linear_bound(&kept, &own.without_constant(), &mut Log::off(), budget)
                < Bound::AtLeast(-&own.constant());
        if is_needed {
            kept.insert(place, own);
        }
    }
    kept
}

/// The inequalities whose products are used. A linear program cannot round, so they include the
/// bounds of each variable that has a factor somewhere.
fn generators(inequalities: &[Polynomial], log: &mut Log, budget: &mut Budget) -> Vec<Polynomial> {
    let mut generators = irredundant(inequalities, budget);
    let terms = inequalities.iter().flat_map(Polynomial::variable_terms);
    let scaled = terms.filter(|(monomial, factor)| monomial.degree() == 1 && !factor.is_unit());
    for x in scaled.map(|(monomial, _)| monomial).unique() {
        let x = Polynomial::from(x.clone());
        for form in [-&x, x] {
            if let Bound::AtLeast(least) = linear_bound(inequalities, &form, log, budget) {
                strengthen(&mut generators, form.plus(-&least));
            }
        }
    }
    generators
}
