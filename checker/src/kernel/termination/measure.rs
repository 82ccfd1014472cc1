//! Sizes and costs: the polynomials that a stage gives to the symbols, and their values on terms.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::certificate::termination::{self as stated, Factor, Meaning, Monomial};
use meander_schema::{Name, Outcome, Rational, Term};
use num_traits::Signed;

use super::polynomial::Polynomial;
use crate::kernel::meter::{Meter, integer};
use crate::refusal::{Reason, Result, ensure, within};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Size,
    Cost,
}

/// Polynomials without negative coefficients, each affine in each argument.
pub struct Measure<'a> {
    dimension: usize,
    meanings: BTreeMap<(&'a Name, usize), &'a Meaning>,
    /// The arguments that each part of each symbol depends on.
    mentioned: BTreeSet<(&'a Name, usize, Part, usize)>,
    /// For a symbol's argument, the coefficient of its first component in the symbol's first.
    slopes: BTreeMap<(&'a Name, usize, usize), Rational>,
    meter: &'a Meter,
}

/// The polynomials of one part.
fn polynomials(meaning: &Meaning, part: Part) -> &[stated::Polynomial] {
    match part {
        Part::Size => &meaning.size,
        Part::Cost => std::slice::from_ref(&meaning.cost),
    }
}

impl<'a> Measure<'a> {
    pub fn new(stated: &'a stated::Measure, meter: &'a Meter) -> Result<Measure<'a>> {
        let mut measure = Measure {
            dimension: stated.dimension,
            meanings: BTreeMap::new(),
            mentioned: BTreeSet::new(),
            slopes: BTreeMap::new(),
            meter,
        };
        for (index, meaning) in stated.symbols.iter().enumerate() {
            within("symbol", index, measure.add(meaning))?;
        }
        Ok(measure)
    }

    fn add(&mut self, meaning: &'a Meaning) -> Result {
        let (name, arity, dimension) = (&meaning.name, meaning.arity, self.dimension);
        let is_new = self.meanings.insert((name, arity), meaning).is_none();
        ensure!(is_new, Reason::ListedTwice("symbol"));
        ensure!(
            meaning.size.len() == dimension,
            Reason::WrongDimension(dimension)
        );
        for part in [Part::Size, Part::Cost] {
            for Monomial {
                coefficient,
                factors,
            } in polynomials(meaning, part).iter().flatten()
            {
                ensure!(
                    !coefficient.is_negative(),
                    Reason::NegativeCoefficient(coefficient)
                );
                let mut seen: BTreeSet<usize> = BTreeSet::new();
                for &Factor {
                    argument,
                    component,
                } in factors
                {
                    ensure!(
                        argument < arity && component < dimension,
                        Reason::UnknownFactor
                    );
                    ensure!(seen.insert(argument), Reason::NotAffine(argument + 1));
                    if coefficient.is_positive() {
                        self.mentioned.insert((name, arity, part, argument));
                    }
                }
            }
        }
        for Monomial {
            coefficient,
            factors,
        } in &meaning.size[0]
        {
            if let [
                Factor {
                    argument,
                    component: 0,
                },
            ] = factors[..]
            {
                let slope = self.slopes.entry((name, arity, argument)).or_default();
                self.meter.add(slope, coefficient, &integer(1))?;
            }
        }
        Ok(())
    }

    /// The first component of the term's size falls by at least as much as that of any argument.
    pub fn require_monotone(&self, term: &Term) -> Result {
        for argument in 0..term.args().len() {
            let mut excess = integer(-1);
            if let Some(slope) = self.slopes.get(&(term.name(), term.args().len(), argument)) {
                self.meter.add(&mut excess, slope, &integer(1))?;
            }
            ensure!(
                !excess.is_negative(),
                Reason::NotMonotone(term, argument + 1)
            );
        }
        Ok(())
    }

    /// Whether this part of the term's measure can depend on the subterm at the end of the path.
    pub fn regards(&self, part: Part, term: &Term, path: &[usize]) -> bool {
        path.split_first().is_none_or(|(&argument, below)| {
            let step = (term.name(), term.args().len(), part, argument);
            self.mentioned.contains(&step)
                && self.regards(Part::Size, &term.args()[argument], below)
        })
    }

    /// One polynomial for each component of the size, or one for the cost of a non-variable term.
    fn value(&self, part: Part, term: &Term) -> Result<Vec<Polynomial>> {
        self.meter.spend(self.dimension + term.args().len())?;
        if term.is_var() {
            let unknown = |component| Polynomial::monomial(vec![(term.name().clone(), component)]);
            return Ok((0..self.dimension).map(unknown).collect());
        }
        let Some(meaning) = self.meanings.get(&(term.name(), term.args().len())) else {
            return Ok(vec![Polynomial::default(); self.dimension]);
        };
        let mut sizes: BTreeMap<usize, Vec<Polynomial>> = BTreeMap::new();
        for (index, argument) in term.args().iter().enumerate() {
            if self.regards(part, term, &[index]) {
                sizes.insert(index, self.value(Part::Size, argument)?);
            }
        }
        let stated = polynomials(meaning, part).iter();
        stated.map(|stated| self.compose(stated, &sizes)).collect()
    }

    fn compose(
        &self,
        stated: &[Monomial],
        sizes: &BTreeMap<usize, Vec<Polynomial>>,
    ) -> Result<Polynomial> {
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

    /// This part of the measure of `lhs` is at least the weighted sum for the terms `after`, in
    /// every component. If `strict`, it is greater in the first.
    fn require_above<'t>(
        &self,
        part: Part,
        lhs: &Term,
        after: impl IntoIterator<Item = (&'t Rational, &'t Term)>,
        strict: bool,
        what: &str,
    ) -> Result {
        let mut sums: Vec<Polynomial> = vec![Polynomial::default(); self.dimension];
        for (weight, term) in after {
            for (sum, value) in sums.iter_mut().zip(self.value(part, term)?) {
                sum.add(weight, &value, self.meter)?;
            }
        }
        for (component, value) in self.value(part, lhs)?.into_iter().enumerate() {
            let strict = strict && component == 0;
            match value.require_above(&sums[component], strict, what, self.meter) {
                result if part == Part::Size && self.dimension > 1 => {
                    within("component", component, result)?
                }
                result => result?,
            }
        }
        Ok(())
    }

    /// `[l] ≥ E[r]`.
    pub fn require_mean_size(&self, lhs: &Term, outcomes: &[Outcome], strict: bool) -> Result {
        let after = outcomes.iter().map(|each| (&each.probability, &each.term));
        self.require_above(Part::Size, lhs, after, strict, "the mean size")
    }

    /// `[l] ≥ [r]`.
    pub fn require_size(&self, lhs: &Term, result: &Term, strict: bool) -> Result {
        self.require_above(Part::Size, lhs, [(&integer(1), result)], strict, "the size")
    }

    /// `cost(l) ≥ E Σ cost(call)`, for calls with the probabilities of their outcomes.
    pub fn require_mean_cost(
        &self,
        lhs: &Term,
        calls: Vec<(&Rational, &Term)>,
        strict: bool,
    ) -> Result {
        self.require_above(Part::Cost, lhs, calls, strict, "the mean cost")
    }

    /// `cost(l) ≥ Σ cost(call)`.
    pub fn require_cost(&self, lhs: &Term, calls: &[&Term], strict: bool) -> Result {
        let one = integer(1);
        let after = calls.iter().map(|&call| (&one, call));
        self.require_above(Part::Cost, lhs, after, strict, "the cost")
    }
}
