//! Evaluates both sides of a comparison to polynomials in the case's variables.
//!
//! They are then compared coefficient by coefficient. The code is generic over an [`Algebra`], so
//! it serves rationals for the exact check, linear forms for linear programs, and circuits for SAT.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::Itertools;
use meander_schema::Rational;
use meander_schema::certificate::termination::Factor;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Cases;
use super::constraints::{Comparison, Constraints, Method, Slot};
use crate::trs::term::{Symbol, Term, TermExt};
use crate::work::{Affine, Budget, affine};

/// The most monomials in a term's size or cost, beyond one for each variable.
const MOST_MONOMIALS: usize = 300;
/// Adding a multiple of a polynomial, by its monomials.
const MONOMIALS_COST: Affine = affine(15, 50);

/// Non-negative numbers. An operation that cannot be done gives `None`.
pub trait Algebra {
    type Number: Clone;

    fn known(&mut self, value: &Rational) -> Option<Self::Number>;
    fn add(&mut self, one: &Self::Number, other: &Self::Number) -> Option<Self::Number>;
    fn multiply(&mut self, one: &Self::Number, other: &Self::Number) -> Option<Self::Number>;
    /// The symbol's size and cost. It is called once for each symbol.
    fn meaning(&mut self, symbol: Symbol) -> Meaning<Self::Number>;
}

/// A polynomial in the sizes of a symbol's arguments.
pub type Polynomial<N> = Vec<(N, Vec<Factor>)>;

/// The interpretation of one symbol.
#[derive(Clone)]
pub struct Meaning<N> {
    pub size: Vec<Polynomial<N>>,
    pub cost: Polynomial<N>,
}

impl<N> Meaning<N> {
    pub fn zero(dimension: usize) -> Meaning<N> {
        Meaning {
            size: std::iter::repeat_with(Vec::new).take(dimension).collect(),
            cost: Vec::new(),
        }
    }

    /// The coefficients of the monomials that have a factor from the slot.
    pub fn mentions(&self, slot: Slot) -> impl Iterator<Item = &N> {
        let polynomials = if slot.in_cost {
            std::slice::from_ref(&self.cost)
        } else {
            &self.size
        };
        let monomials = polynomials.iter().flatten();
        monomials
            .filter(move |(_, factors)| {
                factors
                    .iter()
                    .any(|factor| factor.argument == slot.argument)
            })
            .map(|(coefficient, _)| coefficient)
    }

    /// The same with other coefficients, and without those that become `None`.
    pub fn map<M>(&self, mut convert: impl FnMut(&N) -> Option<M>) -> Meaning<M> {
        let mut polynomial = |polynomial: &Polynomial<N>| -> Polynomial<M> {
            polynomial
                .iter()
                .filter_map(|(coefficient, factors)| Some((convert(coefficient)?, factors.clone())))
                .collect()
        };
        Meaning {
            size: self.size.iter().map(&mut polynomial).collect(),
            cost: polynomial(&self.cost),
        }
    }
}

/// A polynomial in the components of a case's variables.
type Value<N> = BTreeMap<SmallVec<[u32; 4]>, N>;

/// The coefficients on the left and on the right, of each monomial that is on the right. The first
/// pair is always that of the first component's constant.
pub type Sides<N> = Vec<(N, N)>;

pub struct Evaluator<'a, A: Algebra> {
    pub algebra: A,
    cases: &'a Cases,
    dimension: usize,
    most_monomials: usize,
    /// In the order in which they were met, which does not depend on names.
    pub symbols: Vec<Symbol>,
    meanings: FxHashMap<Symbol, Rc<Meaning<A::Number>>>,
    sizes: FxHashMap<(&'a Term, usize), Rc<Value<A::Number>>>,
    costs: FxHashMap<&'a Term, Rc<Value<A::Number>>>,
}

impl<'a, A: Algebra> Evaluator<'a, A> {
    pub fn new(algebra: A, cases: &'a Cases, dimension: usize) -> Self {
        Evaluator {
            algebra,
            cases,
            dimension,
            most_monomials: MOST_MONOMIALS + cases.most_variables,
            symbols: Vec::new(),
            meanings: FxHashMap::default(),
            sizes: FxHashMap::default(),
            costs: FxHashMap::default(),
        }
    }

    pub fn meaning(&mut self, symbol: Symbol) -> Rc<Meaning<A::Number>> {
        let first = || {
            self.symbols.push(symbol);
            Rc::new(self.algebra.meaning(symbol))
        };
        self.meanings.entry(symbol).or_insert_with(first).clone()
    }

    pub fn mentions(&mut self, slot: Slot) -> bool {
        self.meaning(slot.symbol).mentions(slot).next().is_some()
    }

    /// Adds `factor · value · variables` to `sum`.
    fn add_multiple(
        &mut self,
        sum: &mut Value<A::Number>,
        factor: Option<&A::Number>,
        value: &Value<A::Number>,
        variables: &[u32],
        budget: &mut Budget,
    ) -> Option<()> {
        budget.spend(MONOMIALS_COST.of(value.len()));
        if budget.is_exhausted() || sum.len() > self.most_monomials {
            return None;
        }
        for (own, coefficient) in value {
            let mut monomial = own.clone();
            monomial.extend_from_slice(variables);
            monomial.sort_unstable();
            let mut product = match factor {
                Some(factor) => self.algebra.multiply(factor, coefficient)?,
                None => coefficient.clone(),
            };
            if let Some(before) = sum.get(&monomial) {
                product = self.algebra.add(before, &product)?;
            }
            sum.insert(monomial, product);
        }
        Some(())
    }

    fn applied(
        &mut self,
        polynomial: &Polynomial<A::Number>,
        term: &'a Term,
        budget: &mut Budget,
    ) -> Option<Rc<Value<A::Number>>> {
        let arguments: Vec<usize> = term.arguments(0).collect();
        let mut sum: Value<A::Number> = Value::new();
        'monomials: for (coefficient, factors) in polynomial {
            let mut sizes: SmallVec<[Rc<Value<A::Number>>; 2]> = SmallVec::new();
            for factor in factors {
                let size = self.size(
                    term.at(arguments[factor.argument]),
                    factor.component,
                    budget,
                )?;
                if size.is_empty() && factors.len() > 1 {
                    budget.spend(factors.len());
                    continue 'monomials;
                }
                sizes.push(size);
            }
            let mut product = Value::from([(SmallVec::new(), coefficient.clone())]);
            for size in sizes {
                for (variables, coefficient) in std::mem::take(&mut product) {
                    self.add_multiple(&mut product, Some(&coefficient), &size, &variables, budget)?;
                }
            }
            self.add_multiple(&mut sum, None, &product, &[], budget)?;
        }
        Some(Rc::new(sum))
    }

    fn size(
        &mut self,
        term: &'a Term,
        component: usize,
        budget: &mut Budget,
    ) -> Option<Rc<Value<A::Number>>> {
        if let Some(known) = self.sizes.get(&(term, component)) {
            return Some(known.clone());
        }
        let size = match term[0].variable() {
            Some(variable) => {
                let monomial =
                    SmallVec::from_slice(&[(variable * self.dimension + component) as u32]);
                Rc::new(Value::from([(
                    monomial,
                    self.algebra.known(&Rational::one())?,
                )]))
            }
            None => {
                let meaning = self.meaning(term[0].symbol()?);
                self.applied(&meaning.size[component], term, budget)?
            }
        };
        self.sizes.insert((term, component), size.clone());
        Some(size)
    }

    fn cost(&mut self, call: &'a Term, budget: &mut Budget) -> Option<Rc<Value<A::Number>>> {
        if let Some(known) = self.costs.get(call) {
            return Some(known.clone());
        }
        let meaning = self.meaning(call[0].symbol()?);
        let cost = self.applied(&meaning.cost, call, budget)?;
        self.costs.insert(call, cost.clone());
        Some(cost)
    }

    /// A meaning for the case's root symbol under which its size and cost decrease strictly. `None`
    /// unless the arguments are variables and the result is multilinear.
    pub fn meaning_above(
        &mut self,
        case: usize,
        constraints: &Constraints<'_>,
        budget: &mut Budget,
    ) -> Option<Meaning<A::Number>> {
        let cases = self.cases;
        let dimension = self.dimension;
        let lhs = &cases.list[case].lhs;
        let factor = |&variable: &u32| {
            let is_it = |at: usize| lhs[at].variable() == Some(variable as usize / dimension);
            Some(Factor {
                argument: lhs.arguments(0).position(is_it)?,
                component: variable as usize % dimension,
            })
        };
        let mut one_more = |terms: Vec<&'a Term>, component: Option<usize>| {
            let mut sum = Value::from([(SmallVec::new(), self.algebra.known(&Rational::one())?)]);
            for term in terms {
                let value = match component {
                    Some(component) => self.size(term, component, budget)?,
                    None => self.cost(term, budget)?,
                };
                self.add_multiple(&mut sum, None, &value, &[], budget)?;
            }
            let monomials = sum.into_iter().map(|(variables, coefficient)| {
                let factors: Vec<Factor> = variables.iter().map(factor).collect::<Option<_>>()?;
                let is_multilinear = factors.iter().map(|it| it.argument).all_unique();
                is_multilinear.then_some((coefficient, factors))
            });
            monomials.collect::<Option<Polynomial<A::Number>>>()
        };
        let results = || cases.list[case].outcomes.iter().map(|it| &it.term[..]);
        let size = (0..dimension).map(|component| one_more(results().collect(), Some(component)));
        let size = size.collect::<Option<_>>()?;
        let calls = constraints.calls.iter().filter(|id| id.0 == case);
        let cost = match constraints.method {
            Method::Supermartingale => one_more(calls.map(|&id| cases.term(id)).collect(), None)?,
            Method::RuleRemoval | Method::DependencyPairs => Vec::new(),
        };
        Some(Meaning { size, cost })
    }

    /// The distinct terms on the right, each with its expected number of occurrences, and the
    /// common denominator of those numbers.
    fn shares(&self, comparison: &Comparison) -> (Vec<(&'a Term, Rational)>, BigInt) {
        let cases = self.cases;
        let case = &self.cases.list[comparison.case];
        let mut parts: Vec<(usize, &'a Term)> = match &comparison.calls {
            Some(calls) => calls
                .iter()
                .map(|&id| (cases.call(id).outcome, cases.term(id)))
                .collect(),
            None => case
                .outcomes
                .iter()
                .map(|outcome| &outcome.term[..])
                .enumerate()
                .collect(),
        };
        parts.retain(|(outcome, _)| comparison.outcome.is_none_or(|only| only == *outcome));
        let mut places: FxHashMap<&Term, usize> = FxHashMap::default();
        let mut shares: Vec<(&'a Term, Rational)> = Vec::new();
        for (outcome, term) in parts {
            let share = comparison.outcome.map_or_else(
                || case.outcomes[outcome].probability.clone(),
                |_| Rational::one(),
            );
            let place = *places.entry(term).or_insert(shares.len());
            match shares.get_mut(place) {
                Some((_, total)) => *total += share,
                None => shares.push((term, share)),
            }
        }
        let scale = shares
            .iter()
            .fold(BigInt::one(), |scale, (_, share)| scale.lcm(share.denom()));
        (shares, scale)
    }

    /// What both sides are multiplied by, so that they need no fractions.
    pub fn scale(&self, comparison: &Comparison) -> BigInt {
        self.shares(comparison).1
    }

    pub fn sides(
        &mut self,
        comparison: &Comparison,
        budget: &mut Budget,
    ) -> Option<Sides<A::Number>> {
        let case = &self.cases.list[comparison.case];
        let (shares, scale) = self.shares(comparison);
        let zero = self.algebra.known(&Rational::default())?;
        let mut sides = Sides::new();
        let components = match comparison.calls {
            Some(_) => 1,
            None => self.dimension,
        };
        for component in 0..components {
            let mut add = |sum: &mut Value<A::Number>, term: &'a Term, share: &Rational| {
                let value = match comparison.calls {
                    Some(_) => self.cost(term, budget)?,
                    None => self.size(term, component, budget)?,
                };
                let weight = self
                    .algebra
                    .known(&(share.numer() * (&scale / share.denom())).into())?;
                self.add_multiple(sum, Some(&weight), &value, &[], budget)
            };
            let mut left = Value::new();
            let mut right = Value::from([(SmallVec::new(), zero.clone())]);
            add(&mut left, &case.lhs, &Rational::one())?;
            shares
                .iter()
                .try_for_each(|(term, share)| add(&mut right, term, share))?;
            sides.extend(
                right.into_iter().map(|(monomial, right)| {
                    (left.remove(&monomial).unwrap_or(zero.clone()), right)
                }),
            );
        }
        Some(sides)
    }
}
