//! Enumerates the values of a rule's free variables at one call, with a proof that none is missing.
//!
//! The *unknowns* are the free variables, and the quotients that depend on them. Linear conditions
//! bound them, and their intervals are halved until each is *pinned* to one value.

use meander_schema::certificate::integers::{Lemma, Product, Step, Tree};
use meander_schema::integers::{Monomial, Polynomial, Rule};
use meander_schema::{Name, Rational};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::algebra::{affine, at, divided, minus, plus, times};
use crate::work::{Affine, Budget, affine as cost};

/// One round of propagation, by the conditions.
const ROUND_COST: Affine = cost(100, 400);

/// `factor · hypothesis`.
pub fn multiple(factor: Rational, hypothesis: Polynomial) -> Product {
    Product {
        factor,
        hypotheses: vec![hypothesis],
        square: None,
    }
}

/// Unknowns with their values.
pub struct Pins<'a>(Vec<(&'a Name, BigInt)>);

impl Pins<'_> {
    /// Products that add up to the polynomial less what it is under these values.
    pub fn excess(&self, polynomial: &Polynomial) -> Vec<Product> {
        let mut products: Vec<Product> = Vec::new();
        let mut rest = polynomial.clone();
        for (name, value) in &self.0 {
            let slope = divided(&rest, name, value);
            let distance = |sign: i32| {
                affine(
                    sign,
                    &Polynomial::variable(Name::clone(name)),
                    -sign * value,
                )
            };
            match slope.as_constant() {
                Some(slope) if slope.is_positive() => products.push(multiple(slope, distance(1))),
                Some(slope) if slope.is_negative() => products.push(multiple(-slope, distance(-1))),
                Some(_) => {}
                // `4·t·r = t·(r + 1)² - t·(r - 1)²`, and both `t` and `-t` are at least 0.
                None => products.extend([1, -1].map(|sign| Product {
                    square: Some(affine(1, &slope, sign)),
                    ..multiple(Rational::new(1.into(), 4.into()), distance(sign))
                })),
            }
            rest = at(&rest, &[(name, value.clone())]);
        }
        products
    }

    /// Products that add up to what a hypothesis is under these values.
    pub fn instantiated(&self, hypothesis: &Polynomial) -> Vec<Product> {
        let mut products = self.excess(&affine(-1, hypothesis, 0));
        products.push(multiple(Rational::one(), hypothesis.clone()));
        products
    }
}

/// The least and the greatest value of each unknown, where they are known.
type Intervals = Vec<[Option<BigInt>; 2]>;

pub struct FreeVariables<'a> {
    rule: &'a Rule,
    /// The parameters, and the quotients that depend only on them.
    known: Vec<(&'a Name, BigInt)>,
    /// The free variables come first.
    unknowns: Vec<&'a Name>,
    /// Those under which the rule applies.
    conditions: Vec<Polynomial>,
}

impl<'a> FreeVariables<'a> {
    pub fn new(rule: &'a Rule, arguments: &[BigInt]) -> FreeVariables<'a> {
        let mut known: Vec<(&Name, BigInt)> = rule
            .parameters
            .iter()
            .zip(arguments.iter().cloned())
            .collect();
        let mut unknowns: Vec<&Name> = rule.free.iter().collect();
        let mut conditions: Vec<Polynomial> = Vec::new();
        for quotient in &rule.quotients {
            let dividend = at(&quotient.dividend, &known);
            let divisor = at(&quotient.divisor, &known);
            if let Some(above) = dividend.as_constant()
                && let Some(below) = divisor.as_constant().filter(Signed::is_positive)
            {
                known.push((&quotient.name, above.numer().div_floor(below.numer())));
                continue;
            }
            let multiple = times(&divisor, &Polynomial::variable(quotient.name.clone()));
            let remainder = minus(&dividend, &multiple);
            let largest = affine(1, &divisor, -1);
            conditions.extend([minus(&largest, &remainder), remainder, largest]);
            unknowns.push(&quotient.name);
        }
        conditions.extend(rule.guard.iter().cloned());
        for outcome in &rule.outcomes {
            conditions.push(outcome.weight.clone());
            if let Some(range) = &outcome.range {
                conditions.push(affine(1, &minus(&range.last, &range.first), 1));
                conditions.extend(range.quotients.iter().map(|it| affine(1, &it.divisor, -1)));
            }
        }
        conditions.push(affine(1, &total_weight(rule), -1));
        FreeVariables {
            rule,
            conditions: conditions.iter().map(|it| at(it, &known)).collect(),
            known,
            unknowns,
        }
    }

    /// A polynomial of the rule, as the checker sees it at this call.
    pub fn seen(&self, polynomial: &Polynomial) -> Polynomial {
        at(polynomial, &self.known)
    }

    /// The values at which the rule applies, in the order of the tree's leaves. `None` if they are
    /// too many or not seen to be bounded, or if a quotient of a draw depends on them.
    pub fn choices(&self, most: usize, budget: &mut Budget) -> Option<Vec<Vec<BigInt>>> {
        let mut choices: Vec<Vec<BigInt>> = Vec::new();
        self.tree(most, budget, &mut |pins| {
            let free = pins.0.iter().take(self.rule.free.len());
            choices.push(free.map(|(_, value)| value.clone()).collect());
            (choices.len() <= most).then_some(())
        })?;
        let ranges = self.rule.outcomes.iter().filter_map(|it| it.range.as_ref());
        let quotients = ranges.flat_map(|range| &range.quotients);
        let mut parts = quotients.flat_map(|it| [&it.dividend, &it.divisor]);
        let is_fixed = |part: &Polynomial| part.variables().all(|it| !self.unknowns.contains(&it));
        (choices.is_empty() || parts.all(is_fixed)).then_some(choices)
    }

    /// It has a leaf for each choice. No interval that is wider than `widest` is taken apart.
    pub fn tree<Leaf>(
        &self,
        widest: usize,
        budget: &mut Budget,
        leaf: &mut impl FnMut(&Pins<'a>) -> Option<Leaf>,
    ) -> Option<Tree<Leaf>> {
        self.subtree(
            vec![[None, None]; self.unknowns.len()],
            widest,
            budget,
            leaf,
        )
    }

    fn subtree<Leaf>(
        &self,
        mut intervals: Intervals,
        widest: usize,
        budget: &mut Budget,
        leaf: &mut impl FnMut(&Pins<'a>) -> Option<Leaf>,
    ) -> Option<Tree<Leaf>> {
        let mut lemmas: Vec<Lemma> = Vec::new();
        for _ in 0..=self.unknowns.len() {
            budget.spend(ROUND_COST.of(self.conditions.len()));
            let before = lemmas.len();
            for condition in &self.conditions {
                self.tighten(condition, &mut intervals, &mut lemmas);
            }
            if let Some(lemma) = self.contradiction(&intervals) {
                lemmas.push(lemma);
                let step = Step::Absurd;
                return Some(Tree { lemmas, step });
            } else if lemmas.len() == before {
                break;
            }
        }
        let pins = self.pins(&intervals);
        if pins.0.len() == self.unknowns.len() {
            let step = Step::Leaf(leaf(&pins)?);
            return Some(Tree { lemmas, step });
        }
        let width = |(place, [least, most]): (usize, &[Option<BigInt>; 2])| {
            Some((most.as_ref()? - least.as_ref()?, place))
        };
        let widths = intervals.iter().enumerate().filter_map(width);
        let (width, place) = widths.filter(|it| it.0.is_positive()).min()?;
        if width > widest.into() || budget.is_exhausted() {
            return None;
        }
        let middle: BigInt = intervals[place][1].as_ref()? - width / 2;
        let mut lower = intervals.clone();
        lower[place][1] = Some(&middle - 1);
        intervals[place][0] = Some(middle.clone());
        let above = self.subtree(intervals, widest, budget, leaf)?;
        let below = self.subtree(lower, widest, budget, leaf)?;
        let step = Step::Split(self.bound(place, 0, &middle), Box::new([above, below]));
        Some(Tree { lemmas, step })
    }

    fn pins(&self, intervals: &Intervals) -> Pins<'a> {
        let pinned = self
            .unknowns
            .iter()
            .zip(intervals)
            .filter(|(_, it)| it[0] == it[1]);
        Pins(
            pinned
                .filter_map(|(name, it)| Some((*name, it[0].clone()?)))
                .collect(),
        )
    }

    /// Says that the unknown is at least the value for side 0, and at most for side 1.
    fn bound(&self, place: usize, side: usize, value: &BigInt) -> Polynomial {
        let sign: i32 = [1, -1][side];
        affine(
            sign,
            &Polynomial::variable(self.unknowns[place].clone()),
            -sign * value,
        )
    }

    /// A negative constant, from an empty interval or a condition on pinned unknowns.
    fn contradiction(&self, intervals: &Intervals) -> Option<Lemma> {
        for (place, interval) in intervals.iter().enumerate() {
            if let [Some(least), Some(most)] = interval
                && least > most
            {
                let bounds = [self.bound(place, 0, least), self.bound(place, 1, most)];
                return Some(Lemma(bounds.map(|it| multiple(Rational::one(), it)).into()));
            }
        }
        let pins = self.pins(intervals);
        let fails = |it: &&Polynomial| {
            at(it, &pins.0)
                .as_constant()
                .is_some_and(|it| it.is_negative())
        };
        Some(Lemma(
            pins.instantiated(self.conditions.iter().find(fails)?),
        ))
    }

    /// If the condition is linear but for pinned unknowns, bounds each other one by the rest.
    fn tighten(&self, condition: &Polynomial, intervals: &mut Intervals, lemmas: &mut Vec<Lemma>) {
        let pins = self.pins(intervals);
        let linear = at(condition, &pins.0);
        if linear.degree() != 1 {
            return;
        }
        let factor = |name: &Name| linear.0.get(&Monomial::from([(name.clone(), 1)]));
        let places = self.unknowns.iter().enumerate();
        let terms: Vec<(usize, &Rational)> = places
            .filter_map(|(place, it)| Some((place, factor(it)?)))
            .collect();
        'terms: for &(place, own) in &terms {
            let mut constant = linear.0.get(&Monomial::new()).cloned().unwrap_or_default();
            let mut products: Vec<Product> = Vec::new();
            for &(other, factor) in terms.iter().filter(|it| it.0 != place) {
                let side = usize::from(factor.is_positive());
                let Some(value) = &intervals[other][side] else {
                    continue 'terms;
                };
                constant += factor * value;
                products.push(multiple(factor.abs(), self.bound(other, side, value)));
            }
            let root = -constant / own;
            let side = usize::from(own.is_negative());
            let value = [root.ceil(), root.floor()][side].to_integer();
            let is_tighter = |old: &BigInt| [value > *old, value < *old][side];
            if intervals[place][side].as_ref().is_none_or(is_tighter) {
                intervals[place][side] = Some(value);
                products.extend(pins.instantiated(condition));
                lemmas.push(Lemma(products));
            }
        }
    }
}

/// The weight of each outcome, with all its draws.
fn outcome_weights(rule: &Rule) -> impl Iterator<Item = Polynomial> {
    rule.outcomes.iter().map(|outcome| match &outcome.range {
        Some(range) => times(
            &outcome.weight,
            &affine(1, &minus(&range.last, &range.first), 1),
        ),
        None => outcome.weight.clone(),
    })
}

pub fn total_weight(rule: &Rule) -> Polynomial {
    outcome_weights(rule).fold(Polynomial::default(), |sum, it| plus(&sum, &it))
}
