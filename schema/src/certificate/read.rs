//! Reads a certificate, accepting what `certificate.xsd` accepts and nothing else.

use itertools::Itertools;

use super::encoding::decode;
use super::parser::{Parser, ValueReader};
use super::values::{counter, index, position, rational, shift};
use super::xml::{Cursor, Element, Parsed};
use super::{
    Any, Balance, Certificate, Counter, Derivations, Disproof, Kind, Mark, Node, ProofRule, Step,
    Termination, VERSIONS, integers,
};
use crate::limits::CERTIFICATE_BYTES;
use crate::problem::Problem;
use crate::problem::document::{self, Document};
use crate::term::TermPool;
use crate::text::{self, quoted};
use crate::{Claim, ReadError, StartTerms, Substitution};

/// Like [`read_any`], for a certificate about terms.
pub fn read(bytes: &[u8]) -> Result<Certificate, ReadError> {
    match read_any(bytes)? {
        Any::Terms(certificate) => Ok(*certificate),
        Any::Integers(_) => {
            let cause = "this certificate is about integers, and one about terms is needed";
            Err(ReadError::at(&text::decode(bytes), 0, cause).unsupported())
        }
    }
}

/// Reads a certificate, which may follow a prover's answer line. Nothing else is ever opened.
pub fn read_any(bytes: &[u8]) -> Result<Any, ReadError> {
    text::admit_size(bytes, CERTIFICATE_BYTES)?;
    read_xml(bytes).map_err(|error| match what_else(bytes) {
        Some(cause) => ReadError::at(&text::decode(bytes), 0, cause),
        None => error,
    })
}

/// Says so if the file is of another kind that Meander knows.
fn what_else(bytes: &[u8]) -> Option<&'static str> {
    match document::kind(&text::decode(bytes)) {
        Some(Document::Certificate) => None,
        Some(Document::Cpf) => {
            Some("this is a proof in CPF, not a certificate in Meander's format")
        }
        _ => (Problem::read(bytes).is_ok()).then_some("this is a problem, not a certificate"),
    }
}

fn read_xml(bytes: &[u8]) -> Parsed<Any> {
    let text = decode(bytes)?;
    let first_line = text.split_inclusive('\n').next().unwrap_or("");
    if first_line.trim().eq_ignore_ascii_case("maybe") {
        return Err(ReadError::at(
            &text,
            0,
            "the answer is `maybe`, which has no certificate",
        ));
    }
    let answer = Claim::all_in(first_line.trim()).ok();
    let start = answer.as_ref().map_or(0, |_| first_line.len());
    let parse = |pool: TermPool| -> Parsed<(Any, TermPool)> {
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
    let claims = certificate.claims();
    let is_shown = |asked: Claim| claims.iter().any(|claim| claim.implies(asked));
    if !answer.into_iter().flatten().all(is_shown) {
        let claims = claims.iter().join(", ");
        let cause = format!("the answer line claims more than the certificate's {claims}");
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
    fn certificate(&mut self) -> Parsed<Any> {
        self.element("certificate", |this, element| {
            let version = this.attribute(element, "version", |word| Ok(word.to_owned()))?;
            if version == integers::VERSION {
                let (proved, disproved) = this.claims(false)?;
                let certificate = integers::read::certificate(this, proved, disproved)?;
                return Ok(Any::Integers(Box::new(certificate)));
            }
            if !VERSIONS.contains(&version.as_str()) {
                let cause = format!(
                    "unknown format version {}: {} and {} are known",
                    quoted(&version),
                    VERSIONS.join(", "),
                    integers::VERSION
                );
                return Err(this.xml.error(element.offset, cause).unsupported());
            }
            let (proved, disproved) = this.claims(version == VERSIONS[0])?;
            let strategy = this.keyword("strategy", |word| word.parse().ok())?;
            let rules = this.element("rules", |this, _| this.repeated("rule", 0, Self::rule))?;
            let start = match version != VERSIONS[0] && this.xml.sees("start") {
                true => this.element("start", Self::start)?,
                false => StartTerms::All,
            };
            let mut certificate = Certificate {
                termination: None,
                disproof: None,
            };
            if let Some(claim) = proved {
                certificate.termination = Some(Termination::read(
                    this,
                    claim,
                    strategy,
                    rules.clone(),
                    start.clone(),
                )?);
            }
            if let Some(claim) = disproved {
                let (proof_rule, kinds) =
                    this.element("proof", |this, _| this.proof(version == VERSIONS[0]))?;
                let entry = (start != StartTerms::All && proof_rule.syntax().has_plain_trees())
                    .then(|| this.element("entry", |this, _| this.repeated("node", 1, Self::node)));
                let entry = entry.transpose()?.map(|nodes| Kind {
                    nodes,
                    ..Kind::default()
                });
                certificate.disproof = Some(Disproof {
                    claim,
                    strategy,
                    rules,
                    start,
                    entry,
                    proof_rule,
                    kinds,
                });
            }
            Ok(Any::Terms(Box::new(certificate)))
        })
    }

    fn start(&mut self, _: &mut Element) -> Parsed<StartTerms> {
        match self.xml.sees("basic") {
            true => self.element("basic", |_, _| Ok(StartTerms::Basic)),
            false => self.term(1).map(StartTerms::One),
        }
    }

    /// What is proved, and what is disproved. Only AST and not PAST go together, in this order.
    fn claims(&mut self, only_disproofs: bool) -> Parsed<(Option<Claim>, Option<Claim>)> {
        let among = |claims: &'static [Claim]| {
            move |word: &str| claims.iter().copied().find(|claim| claim.keyword() == word)
        };
        let first = self.keyword(
            "claim",
            among(match only_disproofs {
                true => &[Claim::NotPast, Claim::NotAst],
                false => &[Claim::Sast, Claim::Ast, Claim::NotPast, Claim::NotAst],
            }),
        )?;
        if first.is_disproof() {
            return Ok((None, Some(first)));
        }
        let has_second = first == Claim::Ast && self.xml.sees("claim");
        let second = has_second.then(|| self.keyword("claim", among(&[Claim::NotPast])));
        Ok((Some(first), second.transpose()?))
    }

    fn proof(&mut self, is_format_1: bool) -> Parsed<(ProofRule, Vec<Kind>)> {
        let Some(found) = self.xml.peek() else {
            return Err(self.xml.unexpected("a proof rule"));
        };
        let Some((name, read)) = ProofRule::reader(found) else {
            let cause = format!("unknown proof rule {}", quoted(found));
            return Err(self.xml.error_ahead(cause).unsupported());
        };
        self.element(name, |this, element| {
            let mut rule = read(this, element)?;
            let is_plain = rule.syntax().has_plain_trees();
            if is_format_1 && !is_plain {
                return Err(this
                    .xml
                    .error(element.offset, format!("<{name}> needs format 2")));
            }
            if !is_plain {
                return Ok((rule, Vec::new()));
            }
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
