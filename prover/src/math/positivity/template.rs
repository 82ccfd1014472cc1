//! Polynomials whose coefficients are affine in the unknowns of a linear program.

use std::collections::BTreeMap;
use std::iter::Sum;
use std::ops::{Add, Neg, Sub};

use super::Shape;
use crate::math::fraction::Fraction;
use crate::math::linear::{Column, SparseProgram, Terms};
use crate::math::polynomial::{Monomial, Polynomial, Variable};

/// The polynomial that each unknown is multiplied by, and under `None` the known part. None is 0.
#[derive(Clone, Default, PartialEq)]
pub struct Template(BTreeMap<Option<Column>, Polynomial>);

impl Template {
    /// Any polynomial of up to this degree.
    pub fn full(program: &mut SparseProgram, variables: &[Variable], degree: usize) -> Template {
        let monomials = Monomial::all(variables, degree);
        let parts = monomials.map(|monomial| (Some(program.free_unknown()), monomial.into()));
        Template(parts.collect())
    }

    pub fn unknown(column: Column) -> Template {
        Template(BTreeMap::from([(Some(column), Polynomial::from(1))]))
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn shape(&self) -> Shape {
        Shape::of(self.0.values())
    }

    /// Its image under a linear map.
    pub fn mapped(&self, linear: impl Fn(&Polynomial) -> Polynomial) -> Template {
        let parts = self.0.iter().map(|(column, part)| (*column, linear(part)));
        Template(parts.filter(|(_, part)| !part.is_zero()).collect())
    }

    pub fn times(&self, factor: &Polynomial) -> Template {
        self.mapped(|part| part * factor)
    }

    pub fn of(&self, values: &[Polynomial]) -> Template {
        self.mapped(|part| part.of(values))
    }

    pub fn at(&self, solution: &[Fraction]) -> Polynomial {
        let parts = self.0.iter().map(|(column, part)| match column {
            Some(column) => part.scaled(&solution[*column as usize]),
            None => part.clone(),
        });
        parts.sum()
    }

    /// For each monomial, the terms and the constant of its coefficient.
    pub fn coefficients(&self) -> BTreeMap<Monomial, (Terms, Fraction)> {
        let mut rows: BTreeMap<Monomial, (Terms, Fraction)> = BTreeMap::new();
        for (column, part) in &self.0 {
            for (monomial, coefficient) in part.terms() {
                let row = rows.entry(monomial.clone()).or_default();
                match column {
                    Some(column) => row.0.push((*column, coefficient.clone())),
                    None => row.1 = coefficient.clone(),
                }
            }
        }
        rows
    }

    /// The work of one pass over it.
    pub fn cost(&self) -> usize {
        self.0.values().map(Polynomial::cost).sum()
    }

    fn add_multiple(&mut self, factor: i64, other: &Template) {
        for (column, part) in &other.0 {
            let own = self.0.remove(column).unwrap_or_default();
            let sum = own.plus_multiple(&factor.into(), part);
            if !sum.is_zero() {
                self.0.insert(*column, sum);
            }
        }
    }
}

impl From<Polynomial> for Template {
    fn from(known: Polynomial) -> Template {
        let part = (!known.is_zero()).then_some((None, known));
        Template(BTreeMap::from_iter(part))
    }
}

impl Add<&Template> for Template {
    type Output = Template;

    fn add(mut self, other: &Template) -> Template {
        self.add_multiple(1, other);
        self
    }
}

impl Sub<&Template> for Template {
    type Output = Template;

    fn sub(mut self, other: &Template) -> Template {
        self.add_multiple(-1, other);
        self
    }
}

impl Neg for Template {
    type Output = Template;

    fn neg(self) -> Template {
        self.mapped(|part| -part)
    }
}

impl Sum for Template {
    fn sum<I: Iterator<Item = Template>>(summands: I) -> Template {
        summands.reduce(|sum, it| sum + &it).unwrap_or_default()
    }
}
