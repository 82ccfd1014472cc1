//! Reads a certificate, accepting what `certificate.xsd` accepts and nothing else.

use super::encoding::decode;
use super::parser::{Parser, ValueReader};
use super::values::{counter, index, position, rational, shift};
use super::xml::{Cursor, Element, Parsed};
use super::{
    Balance, Certificate, Counter, Derivations, Kind, Mark, Node, ProofRule, Step, VERSION,
};
use crate::limits::CERTIFICATE_BYTES;
use crate::term::TermPool;
use crate::text::{self, quoted};
use crate::{Claim, Outcome, ReadError, Rule, Substitution, number};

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
    if answer.is_some_and(|answer| !certificate.claim.implies(answer)) {
        let cause = format!(
            "the answer line claims more than the certificate's {}",
            certificate.claim
        );
        return Err(ReadError::at(&text, 0, cause));
    }
    Ok(certificate)
}

const MARKS: [&str; 5] = [
    "fixedMark",
    "carriedMark",
    "pairMark",
    "growthMark",
    "closingMark",
];

impl Parser<'_> {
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
            let (proof_rule, kinds) = this.element("proof", |this, _| this.proof())?;
            Ok(Certificate {
                claim,
                strategy,
                rules,
                proof_rule,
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

    fn proof(&mut self) -> Parsed<(ProofRule, Vec<Kind>)> {
        let Some(found) = self.xml.peek() else {
            return Err(self.xml.unexpected("a proof rule"));
        };
        let Some((name, read)) = ProofRule::reader(found) else {
            let cause = format!("unknown proof rule {}", quoted(found));
            return Err(self.xml.error_ahead(cause).unsupported());
        };
        self.element(name, |this, element| {
            let mut rule = read(this, element)?;
            let kinds = this.repeated("kind", 1, |this, element| this.kind(element, &mut rule))?;
            Ok((rule, kinds))
        })
    }

    fn kind(&mut self, element: &mut Element, rule: &mut ProofRule) -> Parsed<Kind> {
        rule.read_kind(self, element)?;
        let Balance { weight, sum } = match rule.weighs_kinds() {
            true => self.balance(element)?,
            false => Balance::default(),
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
}
