//! The variables of one rule, and the polynomial that an expression in it stands for.

use std::collections::{BTreeMap, HashMap};

use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::arithmetic::whole;
use super::draws::{self, Draw};
use super::expression::{Expression, Form, Level, Link};
use super::reader::{Reader, is_misspelt};
use super::tokens::Dialect;
use crate::integers::{Call, Outcome, Polynomial, Quotient, Range, Rule};
use crate::problem::source::{Parsed, Word};
use crate::text::quoted;
use crate::{Name, ReadError};

/// It stands for the memory of an argument, even of one that needs no arithmetic.
const WORK_PER_ARGUMENT: usize = 8;

/// Where an expression stands, which decides what it may hold.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Elsewhere,
    /// In KoAT's format, it may hold distributions.
    Argument,
    /// Beside the calls of an outcome. Its value is not used, so a call in it would be lost.
    Result,
    /// In our notation, a weight that is no constant fraction.
    Weight,
    /// In KoAT's format. It may hold fractions and negative powers.
    Probability,
}

pub struct Scope<'r, 'a> {
    pub reader: &'r mut Reader<'a>,
    pub parameters: Vec<Name>,
    /// Each with its first mention.
    pub free: Vec<(Name, usize)>,
    pub quotients: Vec<Quotient>,
    /// The variables of all ranges of the rule, as they are written.
    pub range_variables: Vec<&'a str>,
    /// The range of the outcome being read, after its variable as it is written.
    pub range: Option<(&'a str, Range)>,
    /// The draws of the outcome being read.
    pub draws: Vec<Draw>,
    /// For each `x` with a negative power, the variable that stands for `x^-1`.
    pub inverses: BTreeMap<Name, Name>,
    /// The numbers of the directions of inequalities: see `guard`.
    pub directions: HashMap<Polynomial, usize>,
    /// The last numbers in the generated names of quotients, and of other variables.
    quotient_count: usize,
    variable_count: usize,
}

impl<'r, 'a> Scope<'r, 'a> {
    pub fn new(reader: &'r mut Reader<'a>, parameters: Vec<Name>) -> Scope<'r, 'a> {
        Scope {
            reader,
            parameters,
            free: Vec::new(),
            quotients: Vec::new(),
            range_variables: Vec::new(),
            range: None,
            draws: Vec::new(),
            inverses: BTreeMap::new(),
            directions: HashMap::new(),
            quotient_count: 0,
            variable_count: 0,
        }
    }

    pub fn error(&self, offset: usize, cause: impl AsRef<str>) -> ReadError {
        self.reader.source.error(offset, cause)
    }

    pub fn fresh_variable(&mut self) -> Parsed<Name> {
        self.reader.fresh_name("k", &mut self.variable_count)
    }

    /// Whether the name is a parameter, or the variable of the current range.
    pub fn is_bound(&self, name: &str) -> bool {
        self.parameters.iter().any(|it| **it == *name)
            || (self.range.as_ref()).is_some_and(|(written, _)| *written == name)
    }

    /// Refuses too many variables early, since they are kept in lists.
    pub fn admit_variables(&self) -> Parsed<()> {
        let in_range = self.range.as_ref().map_or(0, |(_, it)| it.quotients.len());
        let written = self.parameters.len() + self.free.len();
        (self.reader).admit_variables(written + self.quotients.len() + in_range + self.draws.len())
    }

    fn variable(&mut self, name: Word<'a>, place: Place) -> Parsed<Name> {
        if let Some((_, range)) = self.range.as_ref().filter(|it| it.0 == name.text) {
            return Ok(range.variable.clone());
        }
        if let Some(parameter) = self.parameters.iter().find(|it| ***it == *name.text) {
            return Ok(parameter.clone());
        }
        if self.range_variables.contains(&name.text) {
            let cause = format!(
                "{} is the variable of a range, so only the calls before its `for` may mention it",
                quoted(name.text)
            );
            return Err(self.error(name.offset, cause));
        }
        if place == Place::Result && self.reader.symbols.contains_key(name.text) {
            return Err(self.misplaced_application(name, place));
        }
        if let Some((known, _)) = self.free.iter().find(|it| *it.0 == *name.text) {
            return Ok(known.clone());
        }
        let new = Name::from(name.text);
        self.free.push((new.clone(), name.offset));
        self.admit_variables()?;
        Ok(new)
    }

    fn misplaced_application(&self, symbol: Word<'_>, place: Place) -> ReadError {
        let name = quoted(symbol.text);
        let cause = if self.reader.dialect == Dialect::Koat && draws::is_distribution(symbol.text) {
            format!("{name} may stand only in the arguments of a call, outside other distributions")
        } else if !self.reader.symbols.contains_key(symbol.text) {
            format!("{name} is applied to arguments, but an expression has only operators")
        } else if place == Place::Argument {
            format!("calls do not nest, as a call has no value: {name} is inside another call")
        } else {
            format!("{name} is a call, which has no value and cannot stand in an expression")
        };
        self.error(symbol.offset, cause)
    }

    pub fn polynomial(&mut self, expression: &Expression<'a>, place: Place) -> Parsed<Polynomial> {
        let offset = expression.offset;
        self.reader.arithmetic.offset = offset;
        match &expression.form {
            Form::Whole(value) => Ok(whole(value.clone())),
            Form::Fraction(value) if place == Place::Probability => {
                Ok(Polynomial::constant(value.clone()))
            }
            Form::Fraction(_) if place == Place::Weight => Err(self.misplaced_bar(offset, place)),
            Form::Fraction(_) => Err(self.error(offset, "only whole numbers may stand here")),
            Form::Name(name) => Ok(Polynomial::variable(self.variable(*name, place)?)),
            Form::Application(name, arguments) => {
                let may_draw = self.reader.dialect == Dialect::Koat && place == Place::Argument;
                match may_draw && draws::is_distribution(name.text) {
                    true => self.draw(*name, arguments),
                    false => Err(self.misplaced_application(*name, place)),
                }
            }
            Form::Negative(operand) => {
                let value = self.polynomial(operand, place)?;
                self.reader.arithmetic.difference(&whole(0), &value, 0)
            }
            Form::Power(parts) => self.power(&parts[0], &parts[1], place),
            Form::Chain(Level::Sum | Level::Product, first, links) => {
                let mut value = self.polynomial(first, place)?;
                for link in links {
                    value = self.operation(value, link, place)?;
                }
                Ok(value)
            }
            Form::Chain(Level::Or | Level::And | Level::Comparison, ..) | Form::Not(_) => {
                Err(self.error(offset, "expected a number here, not a condition"))
            }
        }
    }

    fn misplaced_bar(&self, offset: usize, place: Place) -> ReadError {
        let cause = match (self.reader.dialect, place) {
            (Dialect::Koat, Place::Probability) => {
                "KoAT's format has no division: write a fraction as `[1/3]`, and `1/x` as `x^-1`"
            }
            (Dialect::Koat, _) => "KoAT's format has no division",
            (_, Place::Weight) => {
                "a weight is a whole expression or one constant fraction, and counts relative to \
                 the others: for the probability `1/n`, write `{1: …, n - 1: …}`"
            }
            _ => "`/` does not divide integers: write `//`, which rounds down",
        };
        self.error(offset, cause)
    }

    fn operation(
        &mut self,
        mut left: Polynomial,
        link: &Link<'a>,
        place: Place,
    ) -> Parsed<Polynomial> {
        let divides = matches!(link.operator, "//" | "%");
        if link.operator == "/" || divides && self.reader.dialect == Dialect::Koat {
            return Err(self.misplaced_bar(link.offset, place));
        }
        let right = self.polynomial(&link.operand, place)?;
        self.reader.arithmetic.offset = link.offset;
        match link.operator {
            "+" => self.reader.arithmetic.add(&mut left, &right)?,
            "-" => self.reader.arithmetic.subtract(&mut left, &right)?,
            "*" => left = self.reader.arithmetic.product(&left, &right)?,
            "//" => left = self.quotient(&left, &right, link)?,
            _ => {
                let quotient = self.quotient(&left, &right, link)?;
                let multiple = self.reader.arithmetic.product(&quotient, &right)?;
                self.reader.arithmetic.subtract(&mut left, &multiple)?;
            }
        }
        Ok(left)
    }

    fn depends_on_range(&self, polynomial: &Polynomial) -> bool {
        let Some((_, range)) = &self.range else {
            return false;
        };
        (polynomial.variables()).any(|name| {
            *name == range.variable || range.quotients.iter().any(|it| it.name == *name)
        })
    }

    fn quotient(
        &mut self,
        dividend: &Polynomial,
        divisor: &Polynomial,
        link: &Link<'a>,
    ) -> Parsed<Polynomial> {
        self.reader.arithmetic.pay_for(dividend)?;
        match (dividend.as_constant(), divisor.as_constant()) {
            (Some(above), Some(below)) if below.is_positive() => {
                return Ok(whole(above.numer().div_floor(below.numer())));
            }
            _ if *divisor == whole(1) => return Ok(dividend.clone()),
            _ if self.depends_on_range(divisor) => {
                let cause = "a divisor must not depend on the variable of a range";
                return Err(self.error(link.operand.offset, cause));
            }
            _ => self.doubt_divisor(divisor, link),
        }
        let in_range = self.depends_on_range(dividend);
        let quotients = match &mut self.range {
            Some((_, range)) if in_range => &mut range.quotients,
            _ => &mut self.quotients,
        };
        let is_equal = |it: &&Quotient| it.dividend == *dividend && it.divisor == *divisor;
        if let Some(known) = quotients.iter().find(is_equal) {
            return Ok(Polynomial::variable(known.name.clone()));
        }
        let name = self.reader.fresh_name("q", &mut self.quotient_count)?;
        quotients.push(Quotient {
            name: name.clone(),
            dividend: dividend.clone(),
            divisor: divisor.clone(),
        });
        self.admit_variables()?;
        Ok(Polynomial::variable(name))
    }

    fn doubt_divisor(&mut self, divisor: &Polynomial, link: &Link<'a>) {
        let offset = link.operand.offset;
        if divisor.as_constant().is_some_and(|it| !it.is_positive()) {
            let doubt = "this divisor is below 1, so the rule never applies";
            self.reader.source.note(offset, doubt.to_owned());
        } else if let Some((name, _)) = self.free.last().filter(|it| it.1 == offset) {
            let doubt = format!(
                "this divides by the free variable {}: a comment starts with `#`",
                quoted(name)
            );
            self.reader.source.note(link.offset, doubt);
        }
    }

    fn power(
        &mut self,
        base: &Expression<'a>,
        exponent: &Expression<'a>,
        place: Place,
    ) -> Parsed<Polynomial> {
        let mut value = self.polynomial(base, place)?;
        let Some(times) = self.polynomial(exponent, Place::Elsewhere)?.as_constant() else {
            return Err(self.error(exponent.offset, "an exponent must be a constant"));
        };
        if times.is_negative() {
            value = match (&base.form, value.as_constant()) {
                _ if place != Place::Probability => {
                    return Err(self.error(exponent.offset, "an exponent must be at least 0"));
                }
                (_, Some(constant)) if !constant.is_zero() => {
                    Polynomial::constant(constant.recip())
                }
                (Form::Name(name), _) => {
                    let inverse = Name::from(format!("1/{}", name.text));
                    self.inverses.insert(name.text.into(), inverse.clone());
                    Polynomial::variable(inverse)
                }
                _ => {
                    let cause = "only a variable or a number other than 0 has negative powers";
                    return Err(self.error(base.offset, cause));
                }
            };
        }
        let arithmetic = &mut self.reader.arithmetic;
        arithmetic.offset = exponent.offset;
        match u32::try_from(times.numer().magnitude()) {
            Ok(times) => arithmetic.power(&value, times),
            Err(_) => Err(arithmetic.exceeds(u32::MAX as usize, "for an exponent")),
        }
    }

    pub fn call(&mut self, symbol: Word<'a>, arguments: &[Expression<'a>]) -> Parsed<Call> {
        self.reader
            .arithmetic
            .spend(arguments.len() * WORK_PER_ARGUMENT)?;
        let values = (arguments.iter()).map(|it| self.polynomial(it, Place::Argument));
        Ok(Call {
            symbol: symbol.text.into(),
            arguments: values.collect::<Parsed<Vec<Polynomial>>>()?,
        })
    }

    pub fn cost(&mut self, cost: Option<&Expression<'a>>) -> Parsed<Polynomial> {
        cost.map_or(Ok(whole(1)), |it| self.polynomial(it, Place::Elsewhere))
    }

    /// Gives a note on each free variable that may be a slip. The guard has the first `guarded`.
    pub fn doubt_free_variables(&mut self, guarded: usize) -> Parsed<()> {
        (self.reader.arithmetic).spend(self.free.len() * self.parameters.len() / 8)?;
        for (place, (name, offset)) in self.free.iter().enumerate() {
            let meant = self.parameters.iter().find(|it| is_misspelt(name, it));
            let question = match meant {
                Some(meant) => format!("did you mean {}?", quoted(meant)),
                None if place < guarded => continue,
                None if self.reader.symbols.contains_key(name) => {
                    "it is not a call, as calls do not nest".to_owned()
                }
                None => "no guard mentions it, so is it misspelt?".to_owned(),
            };
            let doubt = format!(
                "{} is not on the left, so the strategy chooses its value: {question}",
                quoted(name)
            );
            self.reader.note_once(*offset, doubt);
        }
        Ok(())
    }

    pub fn rule(
        &self,
        symbol: Word<'_>,
        guard: Vec<Polynomial>,
        cost: &Polynomial,
        outcomes: Vec<Outcome>,
    ) -> Rule {
        Rule {
            symbol: symbol.text.into(),
            parameters: self.parameters.clone(),
            free: self.free.iter().map(|(name, _)| name.clone()).collect(),
            quotients: self.quotients.clone(),
            guard,
            cost: cost.clone(),
            outcomes,
        }
    }
}
