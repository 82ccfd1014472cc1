//! Reads a certificate, accepting what `certificate.xsd` accepts and nothing else.

use std::borrow::Cow;
use std::collections::BTreeMap;

use num_traits::Zero;

use super::encoding::decode;
use super::values::{Bad, counter, index, nesting, pays, position, rational, shift};
use super::xml::{Cursor, Element, Parsed, collapse};
use super::{
    Argument, Balance, Certificate, Counter, Derivations, Kind, Mark, Node, Step, Tower, VERSION,
};
use crate::limits::CERTIFICATE_BYTES;
use crate::term::TermPool;
use crate::text::{self, quoted};
use crate::{Claim, Name, Outcome, Rational, ReadError, Rule, Substitution, Term, number};

/// Reads a certificate, which may follow a prover's answer line. Nothing else is ever opened.
pub fn read(bytes: &[u8]) -> Result<Certificate, ReadError> {
    text::admit_size(bytes, CERTIFICATE_BYTES)?;
    let text = decode(bytes)?;
    let first_line = text.split_inclusive('\n').next().unwrap_or("");
    if first_line.trim().eq_ignore_ascii_case("maybe") {
        return Err(ReadError::at(
            &text,
            0,
            "the answer is `maybe`, which has no certificate",
        ));
    }
    let answer: Option<Claim> = first_line.trim().parse().ok();
    let start = answer.map_or(0, |_| first_line.len());
    let parse = |pool: TermPool| -> Parsed<(Certificate, TermPool)> {
        let mut parser = Parser {
            xml: Cursor::new(&text, start)?,
            pool,
        };
        let certificate = parser.certificate()?;
        parser.xml.finish()?;
        Ok((certificate, parser.pool))
    };
    let (mut certificate, pool) = parse(TermPool::default())?;
    if let Some(pool) = pool.with_namesakes_marked() {
        certificate = parse(pool)?.0;
    }
    if answer > Some(certificate.claim) {
        let cause = format!(
            "the answer line claims more than the certificate's {}",
            certificate.claim
        );
        return Err(ReadError::at(&text, 0, cause));
    }
    Ok(certificate)
}

const PROOF_RULES: [&str; 8] = [
    "drift",
    "normalArguments",
    "twoCounters",
    "closingSubstitution",
    "contextPumping",
    "duplication",
    "growth",
    "exponentialValues",
];
const MARKS: [&str; 5] = [
    "fixedMark",
    "carriedMark",
    "pairMark",
    "growthMark",
    "closingMark",
];

struct Parser<'a> {
    xml: Cursor<'a>,
    pool: TermPool,
}

type ValueReader<T> = fn(&str) -> Result<T, Bad>;

impl<'a> Parser<'a> {
    fn optional<T>(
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

    fn attribute<T>(&self, element: &mut Element, name: &str, read: ValueReader<T>) -> Parsed<T> {
        self.optional(element, name, read)?.ok_or_else(|| {
            let cause = format!("<{}> lacks the attribute `{name}`", element.name);
            self.xml.error(element.offset, cause)
        })
    }

    /// Reads the element `name`; `content` takes its attributes and children.
    fn element<T>(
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
    fn repeated<T>(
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

    fn keyword<T>(&mut self, name: &'static str, known: fn(&str) -> Option<T>) -> Parsed<T> {
        let offset = self.xml.offset();
        let word = collapse(&self.xml.text(name)?);
        known(&word).ok_or_else(|| {
            self.xml
                .error(offset, format!("unknown {name} {}", quoted(&word)))
        })
    }

    fn certificate(&mut self) -> Parsed<Certificate> {
        self.element("certificate", |this, element| {
            let version = this.attribute(element, "version", |word| Ok(word.to_owned()))?;
            if version != VERSION {
                let cause = format!(
                    "unknown format version {}: {VERSION} is known",
                    quoted(&version)
                );
                return Err(this.xml.error(element.offset, cause).unsupported());
            }
            let claims = |word: &str| {
                [Claim::NotPast, Claim::NotAst]
                    .into_iter()
                    .find(|c| c.keyword() == word)
            };
            let claim = this.keyword("claim", claims)?;
            let strategy = this.keyword("strategy", |word| word.parse().ok())?;
            let rules = this.element("rules", |this, _| this.repeated("rule", 0, Self::rule))?;
            let (argument, kinds) = this.element("proof", |this, _| this.proof())?;
            Ok(Certificate {
                claim,
                strategy,
                rules,
                argument,
                kinds,
            })
        })
    }

    fn rule(&mut self, _: &mut Element) -> Parsed<Rule> {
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

    fn proof(&mut self) -> Parsed<(Argument, Vec<Kind>)> {
        let Some(found) = self.xml.peek() else {
            return Err(self.xml.unexpected("a proof rule"));
        };
        let Some(name) = PROOF_RULES.into_iter().find(|&name| name == found) else {
            return Err(self
                .xml
                .error_ahead(format!("unknown proof rule {}", quoted(found)))
                .unsupported());
        };
        self.element(name, |this, element| {
            let mut argument = this.argument(element)?;
            let kinds =
                this.repeated("kind", 1, |this, element| this.kind(element, &mut argument))?;
            Ok((argument, kinds))
        })
    }

    /// Reads what a proof rule has before its kinds.
    fn argument(&mut self, element: &mut Element) -> Parsed<Argument> {
        Ok(match element.name {
            "drift" => Argument::Drift {
                nesting: self.attribute(element, "nesting", nesting)?,
            },
            "normalArguments" => Argument::NormalArguments {
                start: self.attribute(element, "start", counter)?,
            },
            "twoCounters" => {
                let mut moment = |name: &str| self.attribute(element, name, rational);
                Argument::TwoCounters {
                    moments: Box::new([
                        moment("firstSum")?,
                        moment("secondSum")?,
                        moment("productSum")?,
                    ]),
                }
            }
            "closingSubstitution" => Argument::Closing {
                base: self.term_in("base")?,
                closing: self.element("closing", Self::entries)?,
            },
            "contextPumping" => Argument::ContextPumping(Tower {
                hole: self.attribute(element, "hole", position)?,
                height: self.attribute(element, "height", counter)?,
                context: self.term_in("context")?,
                base: self.term_in("base")?,
            }),
            "duplication" => Argument::Duplication {
                weights: Vec::new(),
            },
            "growth" => Argument::Growth,
            _ => Argument::Exponential {
                base: self.attribute(element, "base", rational)?,
                pays: Vec::new(),
            },
        })
    }

    fn balance(&mut self, element: &mut Element) -> Parsed<Balance> {
        Ok(Balance {
            weight: self.attribute(element, "weight", rational)?,
            sum: self.attribute(element, "sum", rational)?,
        })
    }

    fn kind(&mut self, element: &mut Element, argument: &mut Argument) -> Parsed<Kind> {
        match argument {
            Argument::Duplication { weights } => {
                weights.push(self.by_variable("variableWeight", Self::balance)?)
            }
            Argument::Exponential { pays: roles, .. } => {
                roles.push(self.attribute(element, "role", pays)?)
            }
            _ => {}
        }
        let Balance { weight, sum } = match argument.weighs_kinds() {
            true => self.balance(element)?,
            false => Balance {
                weight: Rational::zero(),
                sum: Rational::zero(),
            },
        };
        Ok(Kind {
            weight,
            sum,
            pumps: self.repeated("pump", 0, Self::entries)?,
            nodes: self.repeated("node", 1, Self::node)?,
        })
    }

    fn node(&mut self, element: &mut Element) -> Parsed<Node> {
        let mut node = Node {
            parent: self.optional(element, "parent", index)?,
            probability: self.attribute(element, "probability", rational)?,
            term: self.term(1)?,
            step: None,
            marks: Vec::new(),
        };
        if self.xml.sees("rewriteStep") {
            node.step = Some(self.element("rewriteStep", Self::step)?);
            return Ok(node);
        }
        while let Some(name) = MARKS.into_iter().find(|name| self.xml.sees(name)) {
            node.marks.push(self.element(name, Self::mark)?);
        }
        Ok(node)
    }

    fn step(&mut self, element: &mut Element) -> Parsed<Step> {
        Ok(Step {
            rule: self.attribute(element, "rule", index)?,
            position: self.attribute(element, "position", position)?,
            extra: match self.xml.sees("substitution") {
                true => self.element("substitution", Self::entries)?,
                false => Substitution::new(),
            },
        })
    }

    fn mark(&mut self, element: &mut Element) -> Parsed<Mark> {
        let name = element.name;
        let mut number = |name: &str, read: ValueReader<i32>| self.attribute(element, name, read);
        let counter = match name {
            "fixedMark" => Counter::Fixed(number("counter", counter)?),
            "carriedMark" => Counter::Carried(number("shift", shift)?),
            "pairMark" => {
                Counter::CarriedPair([number("firstShift", shift)?, number("secondShift", shift)?])
            }
            "growthMark" => Counter::Scaled(number("factor", counter)?),
            _ => Counter::Closed(number("count", counter)?),
        };
        Ok(Mark {
            position: self.attribute(element, "position", position)?,
            target: self.attribute(element, "kind", index)?,
            substitution: self.element("substitution", Self::entries)?,
            pumping: self.derivations(
                "pumpDerivation",
                matches!(counter, Counter::Scaled(_) | Counter::Closed(_)),
            )?,
            closing: self
                .derivations("closingDerivation", matches!(counter, Counter::Closed(_)))?,
            counter,
        })
    }

    fn derivations(&mut self, name: &'static str, allowed: bool) -> Parsed<Derivations> {
        if !allowed {
            return Ok(Derivations::new());
        }
        self.by_variable(name, |this, _| this.repeated("rewriteStep", 1, Self::step))
    }

    fn entries(&mut self, _: &mut Element) -> Parsed<Substitution> {
        self.by_variable("substEntry", |this, _| this.term(1))
    }

    /// Reads a run of elements that each start with a different `<variable>`.
    fn by_variable<T>(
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

    fn name(&mut self, element: &'static str) -> Parsed<Cow<'a, str>> {
        let (offset, name) = (self.xml.offset(), self.xml.text(element)?);
        TermPool::admit_name(&name).map_err(|limit| self.xml.error(offset, limit).unsupported())?;
        Ok(name)
    }

    fn term_in(&mut self, name: &'static str) -> Parsed<Term> {
        self.element(name, |this, _| this.term(1))
    }

    fn term(&mut self, depth: usize) -> Parsed<Term> {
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
