//! The pieces that every part of a certificate is read with: elements, attributes and terms.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::tree::Balance;
use super::values::{Bad, rational};
use super::xml::{Cursor, Element, Parsed, collapse};
use crate::term::TermPool;
use crate::text::quoted;
use crate::{Name, Outcome, Rule, Substitution, Term, number};

pub struct Parser<'a> {
    pub xml: Cursor<'a>,
    pub pool: TermPool,
}

pub type ValueReader<T> = fn(&str) -> Result<T, Bad>;

impl<'a> Parser<'a> {
    pub fn optional<T>(
        &self,
        element: &mut Element,
        name: &str,
        read: ValueReader<T>,
    ) -> Parsed<Option<T>> {
        let Some(value) = element.take(name) else {
            return Ok(None);
        };
        read(&value).map(Some).map_err(|bad| {
            let place = format!("the attribute `{name}` of <{}>", element.name);
            let error = |cause: String| self.xml.error(element.offset, format!("{place} {cause}"));
            match bad {
                Bad::Expected(what) => error(format!("must be {what}, not {}", quoted(&value))),
                Bad::Limit(limit) => error(format!("exceeds the limit of {limit}")).unsupported(),
            }
        })
    }

    pub fn attribute<T>(
        &self,
        element: &mut Element,
        name: &str,
        read: ValueReader<T>,
    ) -> Parsed<T> {
        self.optional(element, name, read)?.ok_or_else(|| {
            let cause = format!("<{}> lacks the attribute `{name}`", element.name);
            self.xml.error(element.offset, cause)
        })
    }

    /// Reads the element `name`; `content` takes its attributes and children.
    pub fn element<T>(
        &mut self,
        name: &'static str,
        content: impl FnOnce(&mut Self, &mut Element) -> Parsed<T>,
    ) -> Parsed<T> {
        let mut element = self.xml.open(name)?;
        let value = content(self, &mut element)?;
        self.xml.close(element)?;
        Ok(value)
    }

    /// Reads a run of at least `least` elements called `name`.
    pub fn repeated<T>(
        &mut self,
        name: &'static str,
        least: usize,
        mut content: impl FnMut(&mut Self, &mut Element) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut values: Vec<T> = Vec::new();
        while values.len() < least || self.xml.sees(name) {
            values.push(self.element(name, &mut content)?);
        }
        Ok(values)
    }

    pub fn keyword<T>(
        &mut self,
        name: &'static str,
        known: impl Fn(&str) -> Option<T>,
    ) -> Parsed<T> {
        let offset = self.xml.offset();
        let word = collapse(&self.xml.text(name)?);
        known(&word).ok_or_else(|| {
            self.xml
                .error(offset, format!("unknown {name} {}", quoted(&word)))
        })
    }

    /// A left-hand side and its outcomes.
    pub fn rule(&mut self, _: &mut Element) -> Parsed<Rule> {
        let lhs = self.term_in("lhs")?;
        let outcomes = self.repeated("outcome", 1, |this, element| {
            let probability = this.attribute(element, "probability", rational)?;
            let probability = number::reduced(probability.numer(), probability.denom());
            Ok(Outcome {
                probability,
                term: this.term(1)?,
            })
        })?;
        Ok(Rule { lhs, outcomes })
    }

    pub fn balance(&mut self, element: &mut Element) -> Parsed<Balance> {
        Ok(Balance {
            weight: self.attribute(element, "weight", rational)?,
            sum: self.attribute(element, "sum", rational)?,
        })
    }

    pub fn entries(&mut self, _: &mut Element) -> Parsed<Substitution> {
        self.by_variable("substEntry", |this, _| this.term(1))
    }

    /// Reads a run of elements that each start with a different `<variable>`.
    pub fn by_variable<T>(
        &mut self,
        name: &'static str,
        content: impl Fn(&mut Self, &mut Element) -> Parsed<T>,
    ) -> Parsed<BTreeMap<Name, T>> {
        let mut values: BTreeMap<Name, T> = BTreeMap::new();
        self.repeated(name, 0, |this, element| {
            let variable = this.name("variable")?;
            let name_of_variable = this.pool.leaf(&variable, true).name().clone();
            match values.insert(name_of_variable, content(this, element)?) {
                None => Ok(()),
                Some(_) => Err(this.xml.error(
                    element.offset,
                    format!("a second <{name}> for {}", quoted(&variable)),
                )),
            }
        })?;
        Ok(values)
    }

    pub fn name(&mut self, element: &'static str) -> Parsed<Cow<'a, str>> {
        let (offset, name) = (self.xml.offset(), self.xml.text(element)?);
        TermPool::admit_name(&name).map_err(|limit| self.xml.error(offset, limit).unsupported())?;
        Ok(name)
    }

    pub fn term_in(&mut self, name: &'static str) -> Parsed<Term> {
        self.element(name, |this, _| this.term(1))
    }

    pub fn term(&mut self, depth: usize) -> Parsed<Term> {
        TermPool::admit_depth(depth).map_err(|limit| self.xml.error_ahead(limit).unsupported())?;
        if self.xml.sees("var") {
            let name = self.name("var")?;
            return Ok(self.pool.leaf(&name, true));
        }
        if !self.xml.sees("funapp") {
            return Err(self.xml.unexpected("<var> or <funapp>"));
        }
        let element = self.xml.open("funapp")?;
        let name = self.name("name")?;
        let mut args: Vec<Term> = Vec::new();
        while self.xml.peek().is_some() {
            args.push(self.term(depth + 1)?);
        }
        let term = self.pool.app(&name, args);
        let term = term.map_err(|limit| self.xml.error(element.offset, limit).unsupported())?;
        self.xml.close(element)?;
        Ok(term)
    }
}
