//! Polynomials in numbered variables, with exact coefficients.

use std::cmp::Ordering;
use std::iter::{Product, Sum};
use std::ops::{Add, Mul, Neg, Sub};

use itertools::{EitherOrBoth, Itertools};
use smallvec::SmallVec;

use super::fraction::Fraction;

pub type Variable = u16;

/// Its variables in order, each as often as its exponent says. Lower degrees compare as less.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Monomial(SmallVec<[Variable; 8]>);

impl Monomial {
    pub fn variables(&self) -> &[Variable] {
        &self.0
    }

    pub fn degree(&self) -> usize {
        self.0.len()
    }

    /// All of up to this degree.
    pub fn all(variables: &[Variable], degree: usize) -> impl Iterator<Item = Monomial> {
        let of_degree = |degree| {
            let variables = variables.iter().copied();
            variables.combinations_with_replacement(degree)
        };
        (0..=degree).flat_map(of_degree).map(Monomial::from_iter)
    }

    /// The exponent of the variable, and the rest.
    fn without(&self, variable: Variable) -> (usize, Monomial) {
        let others = self.0.iter().copied().filter(|&it| it != variable);
        let rest = Monomial(others.collect());
        (self.degree() - rest.degree(), rest)
    }
}

impl FromIterator<Variable> for Monomial {
    fn from_iter<I: IntoIterator<Item = Variable>>(variables: I) -> Monomial {
        let mut variables = SmallVec::from_iter(variables);
        variables.sort_unstable();
        Monomial(variables)
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Monomial) -> Ordering {
        (self.degree(), self.variables()).cmp(&(other.degree(), other.variables()))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Monomial) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

pub type Term = (Monomial, Fraction);

/// Its terms are sorted, and none is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(Vec<Term>);

impl Polynomial {
    pub fn variable(variable: Variable) -> Polynomial {
        Monomial::from_iter([variable]).into()
    }

    pub fn terms(&self) -> &[Term] {
        &self.0
    }

    /// All terms but the constant one.
    pub fn variable_terms(&self) -> &[Term] {
        match self.0.split_first() {
            Some(((monomial, _), rest)) if monomial.degree() == 0 => rest,
            _ => &self.0,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.0.last().map_or(0, |(monomial, _)| monomial.degree())
    }

    pub fn constant(&self) -> Fraction {
        match self.0.first() {
            Some((monomial, constant)) if monomial.degree() == 0 => constant.clone(),
            _ => Fraction::ZERO,
        }
    }

    pub fn as_constant(&self) -> Option<Fraction> {
        (self.degree() == 0).then(|| self.constant())
    }

    pub fn without_constant(&self) -> Polynomial {
        Polynomial(self.variable_terms().to_vec())
    }

    pub fn coefficient(&self, monomial: &Monomial) -> Option<&Fraction> {
        let place = self.0.binary_search_by(|(own, _)| own.cmp(monomial));
        Some(&self.0[place.ok()?].1)
    }

    /// Each as often as it occurs.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + Clone {
        let monomials = self.0.iter().map(|(monomial, _)| monomial.variables());
        monomials.flatten().copied()
    }

    pub fn mentions(&self, variable: Variable) -> bool {
        self.variables().contains(&variable)
    }

    /// Whether all its variables are below `end`.
    pub fn is_over(&self, end: Variable) -> bool {
        self.variables().all(|variable| variable < end)
    }

    /// The value of `x` at which it is 0, and whether it grows with `x`, if it is `±x` plus terms
    /// without `x`.
    pub fn solved_for(&self, x: Variable) -> Option<(Polynomial, bool)> {
        let slope = self.coefficient(&Monomial::from_iter([x]))?;
        if !slope.is_unit() {
            return None;
        }
        let root = &Polynomial::variable(x) - &self.scaled(slope);
        (!root.mentions(x)).then(|| (root, slope.is_positive()))
    }

    pub fn scaled(&self, factor: &Fraction) -> Polynomial {
        let terms = self.0.iter().filter(|_| !factor.is_zero());
        Polynomial(terms.map(|(it, own)| (it.clone(), own * factor)).collect())
    }

    pub fn plus(&self, constant: impl Into<Fraction>) -> Polynomial {
        self + &Polynomial::from(constant.into())
    }

    /// `self + factor · other`.
    pub fn plus_multiple(&self, factor: &Fraction, other: &Polynomial) -> Polynomial {
        let mut terms: Vec<Term> = Vec::with_capacity(self.0.len() + other.0.len());
        for found in (self.0.iter()).merge_join_by(&other.0, |one, other| one.0.cmp(&other.0)) {
            let term = match found {
                EitherOrBoth::Left(own) => own.clone(),
                EitherOrBoth::Right(other) => (other.0.clone(), factor * &other.1),
                EitherOrBoth::Both(own, other) => (own.0.clone(), &own.1 + &(factor * &other.1)),
            };
            if !term.1.is_zero() {
                terms.push(term);
            }
        }
        Polynomial(terms)
    }

    /// Replaces the variables that have a value, all at once.
    pub fn substituted<'a>(
        &self,
        value: impl Fn(Variable) -> Option<&'a Polynomial>,
    ) -> Polynomial {
        let mut terms: Vec<Term> = Vec::new();
        for (monomial, coefficient) in &self.0 {
            let variables = monomial.variables().iter().copied();
            let kept = variables.clone().filter(|&it| value(it).is_none());
            let first = Polynomial(vec![(Monomial(kept.collect()), coefficient.clone())]);
            let factors = variables.filter_map(&value);
            terms.extend(factors.fold(first, |product, factor| &product * factor).0);
        }
        terms.into_iter().collect()
    }

    pub fn with(&self, variable: Variable, value: &Polynomial) -> Polynomial {
        self.substituted(|it| (it == variable).then_some(value))
    }

    /// Its first variables become these values.
    pub fn of(&self, values: &[Polynomial]) -> Polynomial {
        self.substituted(|variable| values.get(usize::from(variable)))
    }

    pub fn at(&self, point: &[Fraction]) -> Fraction {
        self.0.iter().fold(Fraction::ZERO, |sum, (monomial, own)| {
            let factors = monomial.variables().iter();
            &sum + &factors.fold(own.clone(), |product, &it| {
                &product * &point[usize::from(it)]
            })
        })
    }

    /// The `q` with `self = q · (x - value) + self.with(x, value)`. The value does not mention `x`.
    pub fn divided_at(&self, x: Variable, value: &Polynomial) -> Polynomial {
        let mut quotient = Polynomial::default();
        for (monomial, coefficient) in &self.0 {
            let (exponent, rest) = monomial.without(x);
            let mut power = Polynomial(vec![(rest, coefficient.clone())]);
            let mut sum = Polynomial::default();
            for _ in 0..exponent {
                sum = &(&sum * value) + &power;
                power = &power * &Polynomial::variable(x);
            }
            quotient = &quotient + &sum;
        }
        quotient
    }

    /// Its sum for `k` from `first` to `last`, in closed form.
    pub fn sum_over(&self, k: Variable, first: &Polynomial, last: &Polynomial) -> Polynomial {
        let next = Polynomial::variable(k).plus(1);
        let mut rest = self.clone();
        // Its difference from `k` to `k + 1` is `self - rest`.
        let mut sums = Polynomial::default();
        while let Some((monomial, coefficient)) = rest.0.last() {
            let exponent = Fraction::from(monomial.without(k).0 as i64 + 1);
            let raised = monomial.variables().iter().copied().chain([k]).collect();
            let term = Polynomial(vec![(raised, coefficient / &exponent)]);
            rest = &(&rest + &term) - &term.with(k, &next);
            sums = &sums + &term;
        }
        &sums.with(k, &last.plus(1)) - &sums.with(k, first)
    }

    /// The positive number by which the coefficients of its variables become whole and coprime when
    /// divided. It is 1 for a constant.
    pub fn content(&self) -> Fraction {
        let coefficients = self.variable_terms().iter().map(|(_, it)| it);
        match coefficients.fold(Fraction::ZERO, |common, it| common.gcd(it)) {
            common if common.is_zero() => Fraction::ONE,
            common => common,
        }
    }

    /// Without its constant, and divided by its content.
    pub fn form(&self) -> Polynomial {
        self.without_constant().scaled(&self.content().inverse())
    }

    /// Divided by its content, with the constant rounded down. On integers it is at least 0 exactly
    /// where `self` is.
    pub fn rounded(&self) -> Polynomial {
        let mut scaled = self.scaled(&self.content().inverse());
        if let Some((_, constant)) = scaled.0.first_mut() {
            *constant = constant.floor();
            if constant.is_zero() {
                scaled.0.remove(0);
            }
        }
        scaled
    }

    /// On integers it is at least 0 exactly where `self` is not.
    pub fn complement(&self) -> Polynomial {
        (-&self.rounded()).plus(-1)
    }

    /// The work of one pass over it.
    pub fn cost(&self) -> usize {
        self.0.iter().map(|(_, it)| 2 + it.cost()).sum::<usize>() + 4
    }
}

impl From<Monomial> for Polynomial {
    fn from(monomial: Monomial) -> Polynomial {
        Polynomial(vec![(monomial, Fraction::ONE)])
    }
}

impl From<Fraction> for Polynomial {
    fn from(constant: Fraction) -> Polynomial {
        Polynomial::from_iter([(Monomial::default(), constant)])
    }
}

impl From<i64> for Polynomial {
    fn from(constant: i64) -> Polynomial {
        Fraction::from(constant).into()
    }
}

impl FromIterator<Term> for Polynomial {
    fn from_iter<I: IntoIterator<Item = Term>>(terms: I) -> Polynomial {
        let mut terms = Vec::from_iter(terms);
        terms.sort_unstable_by(|one, other| one.0.cmp(&other.0));
        terms.dedup_by(|later, kept| {
            let is_like = later.0 == kept.0;
            if is_like {
                kept.1 = &kept.1 + &later.1;
            }
            is_like
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Polynomial(terms)
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: &Polynomial) -> Polynomial {
        self.plus_multiple(&Fraction::ONE, other)
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: &Polynomial) -> Polynomial {
        self.plus_multiple(&Fraction::from(-1), other)
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        self.scaled(&Fraction::from(-1))
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: &Polynomial) -> Polynomial {
        let mut terms: Vec<Term> = Vec::with_capacity(self.0.len() * other.0.len());
        for (one, factor) in &self.0 {
            for (other, other_factor) in &other.0 {
                let variables = one.variables().iter().chain(other.variables());
                terms.push((variables.copied().collect(), factor * other_factor));
            }
        }
        terms.into_iter().collect()
    }
}

impl Sum for Polynomial {
    fn sum<I: Iterator<Item = Polynomial>>(summands: I) -> Polynomial {
        summands.flat_map(|summand| summand.0).collect()
    }
}

impl<'a> Product<&'a Polynomial> for Polynomial {
    fn product<I: Iterator<Item = &'a Polynomial>>(factors: I) -> Polynomial {
        factors.fold(Polynomial::from(1), |product, factor| &product * factor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `4·x³·y - 6·x + 3`.
    fn example() -> Polynomial {
        let terms: [(&[Variable], i64); 3] = [(&[0, 0, 0, 1], 4), (&[0], -6), (&[], 3)];
        let term = |(variables, coefficient): (&[Variable], i64)| {
            (variables.iter().copied().collect(), coefficient.into())
        };
        terms.into_iter().map(term).collect()
    }

    #[test]
    fn a_sum_in_closed_form_is_the_sum_of_its_terms() {
        let first = Polynomial::variable(1);
        let terms = (0..5).map(|step| example().with(0, &first.plus(step)));
        assert_eq!(example().sum_over(0, &first, &first.plus(4)), terms.sum());
        assert!(example().sum_over(0, &first, &first.plus(-1)).is_zero());
    }

    #[test]
    fn quotient_and_remainder_make_up_the_dividend() {
        let value = Polynomial::variable(1).plus(2);
        let multiple = &example().divided_at(0, &value) * &(&Polynomial::variable(0) - &value);
        assert_eq!(&multiple + &example().with(0, &value), example());
    }

    #[test]
    fn rounding_divides_by_the_content() {
        assert_eq!(example().rounded().scaled(&2.into()), example().plus(-1));
        assert_eq!((-&example()).rounded(), example().complement());
    }
}
