//! Polynomial, matrix and max-polynomial interpretations, which a certificate calls a `<measure>`.
//!
//! A symbol's *size* is its interpretation as a function symbol, and its *cost* that as a tuple
//! symbol, at the root of a call.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::certificate::termination::{self as stated, Meaning, Monomial};
use meander_schema::{Name, Rational, Rule, Term};
use num_traits::{One, Signed, Zero};

use super::maxima;
use super::polynomial::Polynomial;
use crate::kernel::meter::{Meter, integer};
use crate::refusal::{Reason, Result, ensure, reject, within};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Size,
    Cost,
}

/// Polynomials without negative coefficients, each affine in each argument; or max-polynomials.
pub struct Measure<'a> {
    dimension: usize,
    pub has_maxima: bool,
    meanings: BTreeMap<(&'a Name, usize), &'a Meaning>,
    /// The arguments that each part of each symbol depends on.
    mentioned: BTreeSet<(&'a Name, usize, Part, usize)>,
    /// Those of them that it may fall with.
    subtracted: BTreeSet<(&'a Name, usize, Part, usize)>,
    meter: &'a Meter,
}

/// The sizes of some arguments.
type Sizes = BTreeMap<usize, Vec<Polynomial>>;

/// By how much a comparison holds.
type Gap = Result<Rational>;

/// Terms, each with a probability.
pub type Weighted<'a> = Vec<(&'a Rational, &'a Term)>;

/// The polynomials of one part.
fn polynomials(meaning: &Meaning, part: Part) -> &[stated::Polynomial] {
    match part {
        Part::Size => &meaning.size,
        Part::Cost => &meaning.cost,
    }
}

impl<'a> Measure<'a> {
    pub fn new(
        stated: &'a stated::Measure,
        innermost: bool,
        meter: &'a Meter,
    ) -> Result<Measure<'a>> {
        ensure!(innermost || !stated.maxima, Reason::OnlyInnermost);
        let is_flat = stated.dimension == 1;
        ensure!(
            is_flat || !stated.maxima,
            Reason::NoMaxima("several components")
        );
        let mut measure = Measure {
            dimension: stated.dimension,
            has_maxima: stated.maxima,
            meanings: BTreeMap::new(),
            mentioned: BTreeSet::new(),
            subtracted: BTreeSet::new(),
            meter,
        };
        for (index, meaning) in stated.symbols.iter().enumerate() {
            within("symbol", index, measure.add(meaning))?;
        }
        Ok(measure)
    }

    fn add(&mut self, meaning: &'a Meaning) -> Result {
        let name = &meaning.name;
        let arity = meaning.arity;
        let dimension = self.dimension;
        let is_new = self.meanings.insert((name, arity), meaning).is_none();
        ensure!(is_new, Reason::ListedTwice("symbol"));
        let fits = meaning.size.len() == dimension && meaning.cost.len() == 1;
        ensure!(fits || self.has_maxima, Reason::WrongDimension(dimension));
        for part in [Part::Size, Part::Cost] {
            for monomial in polynomials(meaning, part).iter().flatten() {
                let value = &monomial.coefficient;
                match self.has_maxima {
                    true => ensure!(monomial.factors.len() < 2, Reason::NoMaxima("products")),
                    false => ensure!(!value.is_negative(), Reason::NegativeCoefficient(value)),
                }
                let mut seen: BTreeSet<usize> = BTreeSet::new();
                for factor in &monomial.factors {
                    let argument = factor.argument;
                    let component = factor.component;
                    let exists = argument < arity && component < dimension;
                    ensure!(exists, Reason::UnknownFactor);
                    ensure!(seen.insert(argument), Reason::NotAffine(argument + 1));
                    if !value.is_zero() {
                        self.mentioned.insert((name, arity, part, argument));
                    }
                    if value.is_negative() {
                        self.subtracted.insert((name, arity, part, argument));
                    }
                }
            }
        }
        Ok(())
    }

    /// The first component of the term's size falls by at least as much as that of any argument.
    pub fn require_monotone(&self, term: &Term) -> Result {
        let mut excess: Vec<Rational> = vec![integer(-1); term.args().len()];
        let meaning = self.meanings.get(&(term.name(), excess.len()));
        for monomial in meaning.iter().flat_map(|meaning| &meaning.size[0]) {
            self.meter.spend(1)?;
            if let [only] = monomial.factors[..]
                && only.component == 0
            {
                let sum = &mut excess[only.argument];
                self.meter.add(sum, &monomial.coefficient, &integer(1))?;
            }
        }
        match excess.iter().position(Signed::is_negative) {
            Some(argument) => reject!(Reason::NotMonotone(term, argument + 1)),
            None => Ok(()),
        }
    }

    /// Whether this part of the term's interpretation can depend on the subterm at the end of the
    /// path.
    pub fn regards(&self, part: Part, term: &Term, path: &[usize]) -> bool {
        path.split_first().is_none_or(|(&argument, below)| {
            let step = (term.name(), term.args().len(), part, argument);
            self.mentioned.contains(&step)
                && self.regards(Part::Size, &term.args()[argument], below)
        })
    }

    /// Whether the path enters an argument that is subtracted.
    pub fn subtracts(&self, part: Part, term: &Term, path: &[usize]) -> bool {
        path.split_first().is_some_and(|(&argument, below)| {
            let step = (term.name(), term.args().len(), part, argument);
            self.subtracted.contains(&step)
                || self.subtracts(Part::Size, &term.args()[argument], below)
        })
    }

    /// One polynomial for each component of the size, or one for the cost of a non-variable term;
    /// or else the pieces of a maximum.
    pub fn value(&self, part: Part, term: &Term) -> Result<Vec<Polynomial>> {
        self.meter.spend(self.dimension + term.args().len())?;
        if term.is_var() {
            let unknown = |component| Polynomial::monomial(vec![(term.name().clone(), component)]);
            return Ok((0..self.dimension).map(unknown).collect());
        }
        let Some(meaning) = self.meanings.get(&(term.name(), term.args().len())) else {
            return Ok(vec![Polynomial::default(); self.dimension]);
        };
        let mut sizes = Sizes::new();
        for (index, argument) in term.args().iter().enumerate() {
            if self.regards(part, term, &[index]) {
                sizes.insert(index, self.value(Part::Size, argument)?);
            }
        }
        let stated = polynomials(meaning, part);
        match self.has_maxima {
            true => self.maximum(stated, &sizes),
            false => stated.iter().map(|it| self.compose(it, &sizes)).collect(),
        }
    }

    fn maximum(&self, stated: &[stated::Polynomial], sizes: &Sizes) -> Result<Vec<Polynomial>> {
        let one = [Polynomial::monomial(Vec::new())];
        let mut pieces: Vec<Polynomial> = vec![Polynomial::default()];
        for piece in stated {
            self.meter.spend(1 + piece.len())?;
            let mut sum: Vec<Polynomial> = vec![Polynomial::default()];
            for monomial in piece.iter().filter(|each| !each.coefficient.is_zero()) {
                let factor = monomial.factors.first();
                let value = factor.map_or(&one[..], |factor| &sizes[&factor.argument]);
                sum = maxima::plus(&sum, &monomial.coefficient, value, self.meter)?;
            }
            pieces.extend(sum);
        }
        maxima::pruned(pieces, self.meter)
    }

    /// The first component's value where all variables are 0.
    pub fn constant(&self, part: Part, term: &Term) -> Result<Rational> {
        Ok(self.value(part, term)?[0].constant())
    }

    fn compose(&self, stated: &[Monomial], sizes: &Sizes) -> Result<Polynomial> {
        self.meter.spend(stated.len())?;
        let mut sum = Polynomial::default();
        for monomial in stated.iter().filter(|each| each.coefficient.is_positive()) {
            self.meter.spend(monomial.factors.len())?;
            let mut product = Polynomial::monomial(Vec::new());
            for factor in &monomial.factors {
                product = product.times(&sizes[&factor.argument][factor.component], self.meter)?;
            }
            sum.add(&monomial.coefficient, &product, self.meter)?;
        }
        Ok(sum)
    }

    /// This part of the interpretation of `lhs` is at least the weighted sum for the terms `after`,
    /// in every component. If `strict`, it is greater in the first. Returns the least gap there, or
    /// 0 for max-polynomials.
    pub fn require(&self, part: Part, lhs: &Term, after: Weighted<'_>, strict: bool) -> Gap {
        let what = match (part, after.iter().all(|(weight, _)| weight.is_one())) {
            (Part::Size, true) => "the size",
            (Part::Size, false) => "the mean size",
            (Part::Cost, true) => "the cost",
            (Part::Cost, false) => "the mean cost",
        };
        let mut drops = self.value(part, lhs)?;
        if self.has_maxima {
            let mut sum: Vec<Polynomial> = vec![Polynomial::default()];
            for (weight, term) in after {
                sum = maxima::plus(&sum, weight, &self.value(part, term)?, self.meter)?;
            }
            return maxima::require_drop(&drops, &sum, strict, what, self.meter)
                .map(|()| integer(0));
        }
        for (weight, term) in after {
            for (drop, value) in drops.iter_mut().zip(self.value(part, term)?) {
                drop.add(&-weight, &value, self.meter)?;
            }
        }
        for (component, drop) in drops.iter().enumerate() {
            match drop.require_no_rise(strict && component == 0, what) {
                result if part == Part::Cost || self.dimension == 1 => result?,
                result => within("component", component, result)?,
            }
        }
        Ok(drops[0].constant())
    }

    /// `[l] ≥ E[r]`.
    pub fn require_mean_size(&self, rule: &Rule, strict: bool) -> Gap {
        let outcomes = rule.outcomes.iter();
        let after = outcomes.map(|each| (&each.probability, &each.term));
        self.require(Part::Size, &rule.lhs, after.collect(), strict)
    }

    /// `[l] ≥ [r]`.
    pub fn require_size(&self, lhs: &Term, result: &Term, strict: bool) -> Gap {
        self.require(Part::Size, lhs, vec![(&integer(1), result)], strict)
    }

    /// `[l] ≥ [r]` for every outcome.
    pub fn require_each_size(&self, rule: &Rule) -> Result {
        let keeps = |result: &Term| self.require_size(&rule.lhs, result, false).map(drop);
        rule.outcomes.iter().try_for_each(|each| keeps(&each.term))
    }

    /// `cost(l) ≥ Σ cost(call)`.
    pub fn require_cost(&self, lhs: &Term, calls: &[&Term], strict: bool) -> Gap {
        let one = integer(1);
        let after = calls.iter().map(|&call| (&one, call));
        self.require(Part::Cost, lhs, after.collect(), strict)
    }
}
