//! Reads a certificate, accepting what `certificate.xsd` accepts and nothing else.

use std::borrow::Cow;

use num_bigint::BigInt;
use num_traits::Zero;

use super::xml::{Cursor, Element, Parsed, collapse, declared_encoding};
use super::{Argument, Certificate, Counter, Kind, Mark, Nesting, Node, Step, VERSION};
use crate::limits::{CERTIFICATE_BYTES, COUNTER, DIGITS};
use crate::term::TermPool;
use crate::text::{self, quoted};
use crate::{Claim, Outcome, Position, Rational, ReadError, Rule, Substitution, Term};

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
    let mut parser = Parser {
        xml: Cursor::new(&text, start)?,
        pool: TermPool::default(),
    };
    let certificate = parser.certificate()?;
    parser.xml.finish()?;
    if answer > Some(certificate.claim) {
        let cause = format!(
            "the answer line claims more than the certificate's {}",
            certificate.claim
        );
        return Err(ReadError::at(&text, 0, cause));
    }
    Ok(certificate)
}

/// Decodes as the bytes show, or, where they leave it open, as the declaration says.
fn decode(bytes: &[u8]) -> Parsed<Cow<'_, str>> {
    let text = text::decode(bytes);
    match declared_encoding(&text).as_deref() {
        None | Some("UTF-8" | "UTF8" | "UTF-16" | "UTF-16LE" | "UTF-16BE") => Ok(text),
        Some(_) if text.is_ascii() => Ok(text),
        Some("ISO-8859-1" | "LATIN1") if bytes.starts_with(b"<?") => {
            let widened: String = bytes.iter().copied().map(char::from).collect();
            Ok(text::decode(widened.as_bytes()).into_owned().into())
        }
        Some(other) => {
            let cause = format!("the encoding {} is not supported: use UTF-8", quoted(other));
            Err(ReadError::at(&text, 0, cause).unsupported())
        }
    }
}

/// Why an attribute's value is refused.
enum Bad {
    Expected(&'static str),
    Limit(String),
}

fn integer(word: &str) -> Result<BigInt, Bad> {
    let digits = word.strip_prefix('-').unwrap_or(word);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Bad::Expected("a number in decimal digits"));
    }
    if digits.len() > DIGITS {
        return Err(Bad::Limit(format!("{DIGITS} digits")));
    }
    word.parse().map_err(|_| Bad::Expected("a number"))
}

fn rational(word: &str) -> Result<Rational, Bad> {
    let Some((numerator, denominator)) = word.split_once('/') else {
        return Ok(integer(word)?.into());
    };
    let (numerator, denominator) = (integer(numerator)?, integer(denominator)?);
    if denominator <= BigInt::zero() {
        return Err(Bad::Expected("a fraction with a positive denominator"));
    }
    Ok(Rational::new(numerator, denominator))
}

fn shift(word: &str) -> Result<i32, Bad> {
    let small = i32::try_from(integer(word)?).ok();
    let allowed = small.filter(|shift| (-COUNTER..=COUNTER).contains(shift));
    allowed.ok_or_else(|| Bad::Limit(format!("{COUNTER} on counters and shifts")))
}

fn counter(word: &str) -> Result<i32, Bad> {
    if word.starts_with('-') {
        return Err(Bad::Expected("a number without a sign"));
    }
    shift(word)
}

/// Reads a number that counts from 1 as an index that counts from 0.
fn index(word: &str) -> Result<usize, Bad> {
    let plain = word.len() <= 9 && word.starts_with(|c: char| ('1'..='9').contains(&c));
    match word.parse::<usize>() {
        Ok(number) if plain => Ok(number - 1),
        _ => Err(Bad::Expected("a number from 1 to 999999999")),
    }
}

fn position(words: &str) -> Result<Position, Bad> {
    words
        .split_terminator(' ')
        .map(index)
        .collect::<Result<Vec<usize>, Bad>>()
        .map(Position)
}

fn nesting(word: &str) -> Result<Nesting, Bad> {
    let known = Nesting::ALL
        .into_iter()
        .find(|nesting| nesting.keyword() == word);
    known.ok_or(Bad::Expected("none, inner-first or outer-first"))
}

struct Parser<'a> {
    xml: Cursor<'a>,
    pool: TermPool,
}

type ValueReader<T> = fn(&str) -> Result<T, Bad>;

impl Parser<'_> {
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
        let lhs = self.element("lhs", |this, _| this.term(1))?;
        let outcomes = self.repeated("outcome", 1, |this, element| {
            let probability = this.attribute(element, "probability", rational)?;
            Ok(Outcome {
                probability,
                term: this.term(1)?,
            })
        })?;
        Ok(Rule { lhs, outcomes })
    }

    fn proof(&mut self) -> Parsed<(Argument, Vec<Kind>)> {
        let mut element;
        let argument = match self.xml.peek() {
            Some("drift") => {
                element = self.xml.open("drift")?;
                Argument::Drift {
                    nesting: self.attribute(&mut element, "nesting", nesting)?,
                }
            }
            Some(other) => {
                let cause = format!("unknown proof rule {}", quoted(other));
                return Err(self.xml.error_ahead(cause).unsupported());
            }
            None => return Err(self.xml.unexpected("a proof rule")),
        };
        let kinds = self.repeated("kind", 1, Self::kind)?;
        self.xml.close(element)?;
        Ok((argument, kinds))
    }

    fn kind(&mut self, element: &mut Element) -> Parsed<Kind> {
        Ok(Kind {
            weight: self.attribute(element, "weight", rational)?,
            sum: self.attribute(element, "sum", rational)?,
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
        while let Some(name) = ["fixedMark", "carriedMark"]
            .into_iter()
            .find(|name| self.xml.sees(name))
        {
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
        Ok(Mark {
            position: self.attribute(element, "position", position)?,
            target: self.attribute(element, "kind", index)?,
            substitution: self.element("substitution", Self::entries)?,
            counter: match element.name {
                "fixedMark" => Counter::Fixed(self.attribute(element, "counter", counter)?),
                _ => Counter::Carried(self.attribute(element, "shift", shift)?),
            },
        })
    }

    fn entries(&mut self, _: &mut Element) -> Parsed<Substitution> {
        let mut substitution = Substitution::new();
        self.repeated("substEntry", 0, |this, element| {
            let variable = this.xml.text("variable")?;
            match substitution.insert(this.pool.name(&variable), this.term(1)?) {
                None => Ok(()),
                Some(_) => Err(this.xml.error(
                    element.offset,
                    format!("{} is replaced twice", quoted(&variable)),
                )),
            }
        })?;
        Ok(substitution)
    }

    fn term(&mut self, depth: usize) -> Parsed<Term> {
        TermPool::admit_depth(depth).map_err(|limit| self.xml.error_ahead(limit).unsupported())?;
        if self.xml.sees("var") {
            return Ok(self.pool.leaf(&self.xml.text("var")?, true));
        }
        if !self.xml.sees("funapp") {
            return Err(self.xml.unexpected("<var> or <funapp>"));
        }
        let element = self.xml.open("funapp")?;
        let name = self.xml.text("name")?;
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
