//! The variables and hypotheses at a place in a certificate, and the trees that add to them.
//!
//! Every inequality of every proof rule ends in [`Scope::require`], which only looks it up.

use std::fmt::Display;
use std::iter::successors;
use std::rc::Rc;

use meander_schema::certificate::integers::{Lemma, Step, Tree};
use meander_schema::{Name, Rational, integers, number};
use num_traits::Signed;

use super::polynomial::{Polynomial, Sum};
use crate::kernel::Meter;
use crate::refusal::{Fault, Result, ensure, within};

enum Entry {
    /// A name, and what it stands for: itself, unless its value is known.
    Variable(Name, Polynomial),
    /// `direction + constant ≥ 0`. The direction has whole, coprime coefficients and no constant.
    Hypothesis {
        direction: Polynomial,
        constant: Rational,
        is_lemma: bool,
    },
}

struct Link(Entry, Option<Rc<Link>>);

/// A long list is dropped in a loop, not by recursion.
impl Drop for Link {
    fn drop(&mut self) {
        while let Some(mut next) = self.1.take().and_then(Rc::into_inner) {
            self.1 = next.1.take();
        }
    }
}

/// It stands for all integer values of its variables that meet its hypotheses. A copy shares them.
#[derive(Clone)]
pub struct Scope<'a> {
    pub meter: &'a Meter,
    newest: Option<Rc<Link>>,
    length: usize,
    /// Some hypothesis is a negative constant, so there are no such values.
    is_absurd: bool,
}

impl<'a> Scope<'a> {
    pub fn new<'n>(
        variables: impl IntoIterator<Item = &'n Name>,
        meter: &'a Meter,
    ) -> Result<Self> {
        let mut scope = Scope {
            meter,
            newest: None,
            length: 0,
            is_absurd: false,
        };
        for name in variables {
            scope.declare(name, None)?;
        }
        Ok(scope)
    }

    pub fn is_absurd(&self) -> bool {
        self.is_absurd
    }

    fn push(&mut self, entry: Entry) {
        self.newest = Some(Rc::new(Link(entry, self.newest.take())));
        self.length += 1;
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        successors(self.newest.as_deref(), |link| link.1.as_deref()).map(|link| &link.0)
    }

    fn value(&self, name: &Name) -> Option<&Polynomial> {
        self.entries().find_map(|entry| match entry {
            Entry::Variable(known, value) if known == name => Some(value),
            _ => None,
        })
    }

    /// Pays for going through the entries so many times.
    fn search(&self, times: usize) -> Result {
        self.meter.spend(times.saturating_mul(1 + self.length / 4))
    }

    /// Makes a new variable, perhaps as a name for a value, and returns what it stands for.
    pub fn declare(&mut self, name: &Name, value: Option<Polynomial>) -> Result<Polynomial> {
        self.search(1)?;
        ensure!(self.value(name).is_none(), Fault::VariableTwice(name));
        let value = value.unwrap_or_else(|| Polynomial::variable(name));
        self.push(Entry::Variable(name.clone(), value.clone()));
        Ok(value)
    }

    /// Reads a polynomial of the certificate, whose variables must be made already.
    pub fn read(&self, stated: &integers::Polynomial) -> Result<Polynomial> {
        self.search(stated.variables().count())?;
        self.meter.evaluate(stated, |name| self.value(name))
    }

    /// The same for one that must have integer values.
    pub fn read_whole(&self, stated: &integers::Polynomial) -> Result<Polynomial> {
        ensure!(stated.has_whole_coefficients(), Fault::NotWhole(stated));
        self.read(stated)
    }

    pub fn read_all(&self, stated: &[integers::Polynomial]) -> Result<Vec<Polynomial>> {
        stated.iter().map(|it| self.read_whole(it)).collect()
    }

    /// Passes on a computed polynomial, if it has no variable that is made further in.
    pub fn admit(&self, computed: Polynomial) -> Result<Polynomial> {
        for name in computed.variables() {
            self.search(1)?;
            ensure!(
                self.value(name).is_some(),
                Fault::UnknownVariable(name, &computed.stated())
            );
        }
        Ok(computed)
    }

    /// Adds the hypothesis `greater ≥ smaller`.
    pub fn assume(&mut self, greater: &Polynomial, smaller: &Polynomial) -> Result {
        self.add(&self.meter.combine(greater, -1, smaller)?, false)
    }

    /// A direction has integer values, so the constant may be rounded down.
    fn add(&mut self, hypothesis: &Polynomial, is_lemma: bool) -> Result {
        let (constant, direction) = self.meter.primitive(hypothesis)?.split_constant();
        match direction.summands() {
            [] => self.is_absurd |= constant.is_negative(),
            _ => self.push(Entry::Hypothesis {
                direction,
                constant: constant.floor(),
                is_lemma,
            }),
        }
        Ok(())
    }

    /// The difference is a constant ≥ 0, or such a constant plus a positive multiple of a hypothesis.
    pub fn require(
        &self,
        greater: &Polynomial,
        smaller: &Polynomial,
        what: impl Display,
    ) -> Result {
        let goal = self.meter.combine(greater, -1, smaller)?;
        let (slack, wanted) = self.meter.primitive(&goal)?.split_constant();
        let mut holds = self.is_absurd || (wanted.summands().is_empty() && !slack.is_negative());
        self.search(1)?;
        for entry in self.entries() {
            if let Entry::Hypothesis {
                direction,
                constant,
                ..
            } = entry
                && !holds
                && direction.summands().len() == wanted.summands().len()
            {
                self.meter.visit(&wanted)?;
                holds = *direction == wanted && number::compare(&slack, constant).is_ge();
            }
        }
        ensure!(holds, Fault::NotShown(&what.to_string(), &goal.stated()));
        Ok(())
    }

    /// Makes `name = ⌊dividend / divisor⌋`. The caller has shown or assumed `divisor ≥ 1`.
    pub fn divide(
        &mut self,
        name: &Name,
        dividend: &Polynomial,
        divisor: &Polynomial,
    ) -> Result<Polynomial> {
        let quotient = self.declare(name, None)?;
        let multiple = self.meter.multiply(divisor, &quotient)?;
        let remainder = self.meter.combine(dividend, -1, &multiple)?;
        self.assume(&remainder, &0.into())?;
        self.assume(&self.meter.offset(divisor, -1)?, &remainder)?;
        Ok(quotient)
    }

    /// Checks each lemma, and adds it as a hypothesis.
    pub fn learn(&mut self, lemmas: &[Lemma]) -> Result {
        for (index, lemma) in lemmas.iter().enumerate() {
            let sum = within("lemma", index, self.combination(lemma))?;
            self.add(&sum, true)?;
        }
        Ok(())
    }

    fn combination(&self, Lemma(products): &Lemma) -> Result<Polynomial> {
        let mut sum = Sum::default();
        for stated in products {
            let factor = &stated.factor;
            ensure!(!factor.is_negative(), Fault::NegativeFactor(factor));
            let mut product = Polynomial::from(1);
            for hypothesis in &stated.hypotheses {
                let hypothesis = self.read(hypothesis)?;
                self.require(&hypothesis, &0.into(), "a factor must be a hypothesis")?;
                product = self.meter.multiply(&product, &hypothesis)?;
            }
            if let Some(root) = &stated.square {
                product = self.meter.times_power(product, &self.read(root)?, 2)?;
            }
            sum.add(&factor.clone().into(), &product, self.meter)?;
        }
        Ok(sum.total())
    }

    /// Visits the leaves in order. Each point of this scope extends to a point of exactly one.
    pub fn each_leaf<'t, Leaf>(
        mut self,
        tree: &'t Tree<Leaf>,
        visit: &mut dyn FnMut(Scope<'a>, &'t Leaf) -> Result,
    ) -> Result {
        self.learn(&tree.lemmas)?;
        match &tree.step {
            Step::Absurd => ensure!(self.is_absurd, Fault::NotAbsurd),
            Step::Leaf(leaf) => visit(self, leaf)?,
            Step::Split(on, sides) => {
                let on = self.read_whole(on)?;
                let mut other = self.clone();
                self.assume(&on, &0.into())?;
                other.assume(&(-1).into(), &on)?;
                self.each_leaf(&sides[0], visit)?;
                other.each_leaf(&sides[1], visit)?;
            }
            Step::Divide(quotient, below) => {
                let dividend = self.read_whole(&quotient.dividend)?;
                let divisor = self.read_whole(&quotient.divisor)?;
                self.require(&divisor, &1.into(), "a divisor must be at least 1")?;
                self.divide(&quotient.name, &dividend, &divisor)?;
                self.each_leaf(below, visit)?;
            }
        }
        Ok(())
    }

    /// The hypotheses other than lemmas, the oldest first. No verdict depends on this.
    pub fn assumptions(&self) -> Vec<integers::Polynomial> {
        let assumed = self.entries().filter_map(|entry| match entry {
            Entry::Hypothesis {
                direction,
                constant,
                is_lemma: false,
            } => {
                let mut sum = direction.stated();
                sum.0
                    .extend(integers::Polynomial::constant(constant.clone()).0);
                Some(sum)
            }
            _ => None,
        });
        let mut assumed: Vec<integers::Polynomial> = assumed.collect();
        assumed.reverse();
        assumed
    }
}
