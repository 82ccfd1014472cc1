//! One grammar for terms, arithmetic and guards, with Python's precedence. From loose to tight:
//! `or`, `and`, `not`, comparisons, `+ -`, `* / // %`, a sign, `^`.

use num_bigint::BigInt;
use num_traits::Zero;

use super::tokens::{Dialect, Kind, Parser};
use crate::limits::{COEFFICIENT_DIGITS, EXPRESSION_DEPTH};
use crate::problem::source::{Parsed, Word};
use crate::{Rational, number};

pub struct Expression<'a> {
    pub offset: usize,
    pub form: Form<'a>,
}

pub enum Form<'a> {
    Whole(BigInt),
    /// `0.25`, or KoAT's `[1/3]`.
    Fraction(Rational),
    Name(Word<'a>),
    Application(Word<'a>, Vec<Expression<'a>>),
    Negative(Box<Expression<'a>>),
    Power(Box<[Expression<'a>; 2]>),
    /// Operators of one level, in a list so that a long sum is not a deep tree.
    Chain(Level, Box<Expression<'a>>, Vec<Link<'a>>),
    Not(Box<Expression<'a>>),
}

/// An operator and the operand after it.
pub struct Link<'a> {
    pub operator: &'static str,
    pub offset: usize,
    pub operand: Expression<'a>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    Or,
    And,
    Comparison,
    Sum,
    Product,
}

impl Level {
    fn operators(self) -> &'static [&'static str] {
        match self {
            Level::Or => &["or"],
            Level::And => &["and"],
            Level::Comparison => &["<", "<=", ">", ">=", "==", "!="],
            Level::Sum => &["+", "-"],
            Level::Product => &["*", "/", "//", "%"],
        }
    }
}

impl<'a> Expression<'a> {
    /// Its symbol and arguments, if it is `f(…)` or `f`.
    pub fn as_term(&self) -> Option<(Word<'a>, &[Expression<'a>])> {
        match &self.form {
            Form::Name(name) => Some((*name, &[])),
            Form::Application(name, arguments) => Some((*name, arguments)),
            _ => None,
        }
    }

    /// Whether it has an operator, other than a sign or the bar of a fraction.
    pub fn has_arithmetic(&self) -> bool {
        match &self.form {
            Form::Whole(_) | Form::Fraction(_) | Form::Name(_) => false,
            Form::Application(_, arguments) => arguments.iter().any(Expression::has_arithmetic),
            Form::Negative(operand) => operand.has_arithmetic(),
            Form::Chain(..) => self.as_fraction().is_none(),
            Form::Power(_) | Form::Not(_) => true,
        }
    }

    /// Its numerator and denominator, if it is like `1/3`.
    pub fn as_fraction(&self) -> Option<(&BigInt, &BigInt)> {
        let Form::Chain(Level::Product, first, links) = &self.form else {
            return None;
        };
        match (&first.form, &links[..]) {
            (Form::Whole(above), [link]) if link.operator == "/" => match &link.operand.form {
                Form::Whole(below) => Some((above, below)),
                _ => None,
            },
            _ => None,
        }
    }
}

impl<'a> Parser<'a> {
    pub fn expression(&mut self) -> Parsed<Expression<'a>> {
        self.chain(Level::Or)
    }

    /// An expression without a comparison outside parentheses.
    pub fn sum(&mut self) -> Parsed<Expression<'a>> {
        self.chain(Level::Sum)
    }

    fn nested(&mut self, read: fn(&mut Self) -> Parsed<Expression<'a>>) -> Parsed<Expression<'a>> {
        if self.depth >= EXPRESSION_DEPTH {
            let cause = format!("this is nested deeper than the limit of {EXPRESSION_DEPTH}");
            return Err(self.source.error(self.offset(), cause).unsupported());
        }
        self.depth += 1;
        let expression = read(self);
        self.depth -= 1;
        expression
    }

    fn chain(&mut self, level: Level) -> Parsed<Expression<'a>> {
        let first = self.operand(level)?;
        let mut links: Vec<Link<'a>> = Vec::new();
        while let Some(operator) = level.operators().iter().find(|it| self.is_at(it)) {
            if *operator == "//" && !self.is_in_line() {
                let cause = "a comment starts with `#`; to divide, put `//` in the line before";
                return Err(self.source.error(self.offset(), cause));
            }
            links.push(Link {
                operator,
                offset: self.advance()?.offset,
                operand: self.operand(level)?,
            });
        }
        if links.is_empty() {
            return Ok(first);
        }
        Ok(Expression {
            offset: first.offset,
            form: Form::Chain(level, Box::new(first), links),
        })
    }

    fn operand(&mut self, level: Level) -> Parsed<Expression<'a>> {
        match level {
            Level::Or => self.chain(Level::And),
            Level::And => self.negation(),
            Level::Comparison => self.chain(Level::Sum),
            Level::Sum => self.chain(Level::Product),
            Level::Product => self.signed(),
        }
    }

    fn negation(&mut self) -> Parsed<Expression<'a>> {
        let offset = self.offset();
        if !self.take("not")? {
            return self.chain(Level::Comparison);
        }
        let form = Form::Not(Box::new(self.nested(Self::negation)?));
        Ok(Expression { offset, form })
    }

    fn signed(&mut self) -> Parsed<Expression<'a>> {
        let offset = self.offset();
        if self.take("+")? {
            return self.nested(Self::signed);
        }
        if self.take("-")? {
            let form = Form::Negative(Box::new(self.nested(Self::signed)?));
            return Ok(Expression { offset, form });
        }
        let base = self.atom()?;
        if !self.take("^")? {
            return Ok(base);
        }
        let form = Form::Power(Box::new([base, self.nested(Self::signed)?]));
        Ok(Expression { offset, form })
    }

    fn atom(&mut self) -> Parsed<Expression<'a>> {
        if self.token.kind == Kind::Number {
            return self.number();
        }
        if !self.take("(")? {
            return self.term("a name, a number or `(`");
        }
        let inner = self.nested(Self::expression)?;
        self.expect(")", "an operator or `)`")?;
        Ok(inner)
    }

    /// Reads `f` or `f(…)`. In our notation, a `(` in the next line starts a section.
    pub fn term(&mut self, expected: &str) -> Parsed<Expression<'a>> {
        let name = self.name(expected)?;
        let offset = name.offset;
        let may_have_arguments = self.dialect != Dialect::Notation || self.is_in_line();
        if !(may_have_arguments && self.take("(")?) {
            let form = Form::Name(name);
            return Ok(Expression { offset, form });
        }
        let mut arguments: Vec<Expression<'a>> = Vec::new();
        while !self.take(")")? {
            if !arguments.is_empty() {
                self.expect(",", "`,` or `)`")?;
            }
            arguments.push(self.nested(Self::expression)?);
        }
        let form = Form::Application(name, arguments);
        Ok(Expression { offset, form })
    }

    fn number(&mut self) -> Parsed<Expression<'a>> {
        let Word { text, offset } = self.advance()?;
        let is_glued = self.offset() == offset + text.len();
        if is_glued && (self.token.kind == Kind::Name || self.is_at("(")) {
            let hint = "a product needs its `*`, and a number has only digits";
            return Err(self.unexpected("an operator").hint(hint));
        }
        let whole = |digits: &str| match digits.parse::<BigInt>() {
            Ok(number) => Ok(number),
            Err(_) => Err(self.source.error(offset, "this is not a number")),
        };
        let inner = text.trim_matches(['[', ']']);
        if inner.split('/').any(|it| it.len() > COEFFICIENT_DIGITS) {
            let cause = format!("this number exceeds the limit of {COEFFICIENT_DIGITS} digits");
            return Err(self.source.error(offset, cause).unsupported());
        }
        let form = if let Some((above, below)) = inner.split_once('/') {
            let below = whole(below)?;
            if below.is_zero() {
                return Err(self.source.error(offset, "this fraction divides by 0"));
            }
            Form::Fraction(number::reduced(&whole(above)?, &below))
        } else if let Some((units, places)) = inner.split_once('.') {
            let scale = BigInt::from(10).pow(places.len() as u32);
            Form::Fraction(number::reduced(&whole(&[units, places].concat())?, &scale))
        } else {
            Form::Whole(whole(inner)?)
        };
        Ok(Expression { offset, form })
    }
}
