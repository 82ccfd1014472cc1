//! Writes a certificate: one line for each term, the same bytes for the same certificate.

use super::markup::{Markup, tag};
use super::{Certificate, Disproof, Kind, Mark, Node, ProofRule, Step, Termination, VERSIONS};
use crate::StartTerms;

/// A certificate, or one half that makes a certificate alone.
pub trait Halves {
    fn halves(&self) -> (Option<&Termination>, Option<&Disproof>);
}

impl Halves for Certificate {
    fn halves(&self) -> (Option<&Termination>, Option<&Disproof>) {
        (self.termination.as_ref(), self.disproof.as_ref())
    }
}

impl Halves for Termination {
    fn halves(&self) -> (Option<&Termination>, Option<&Disproof>) {
        (Some(self), None)
    }
}

impl Halves for Disproof {
    fn halves(&self) -> (Option<&Termination>, Option<&Disproof>) {
        (None, Some(self))
    }
}

/// Writes the oldest format that can hold the certificate.
pub fn write(certificate: &impl Halves) -> String {
    let (termination, disproof) = certificate.halves();
    let proved = termination.map(|half| (half.claim, half.strategy, &half.rules, &half.start));
    let heads: Vec<_> = proved
        .into_iter()
        .chain(disproof.map(|half| (half.claim, half.strategy, &half.rules, &half.start)))
        .collect();
    let has_start = heads.iter().any(|(.., start)| **start != StartTerms::All);
    let is_plain = disproof.is_none_or(|half| half.proof_rule.syntax().has_plain_trees());
    let version = VERSIONS[usize::from(termination.is_some() || has_start || !is_plain)];
    Markup::document(|out| {
        out.block(tag("certificate").with("version", version), |out| {
            heads
                .iter()
                .for_each(|(claim, ..)| out.line().text("claim", claim.keyword()));
            if let Some((_, strategy, rules, start)) = heads.first() {
                out.line().text("strategy", &strategy.to_string());
                out.block(tag("rules"), |out| {
                    rules
                        .iter()
                        .for_each(|rule| out.block(tag("rule"), |out| out.rule(rule)))
                });
                match start {
                    StartTerms::All => {}
                    StartTerms::Basic => out
                        .line()
                        .element(tag("start"), |out| out.empty(tag("basic"))),
                    StartTerms::One(term) => out.line().term_in("start", term),
                }
            }
            termination.into_iter().for_each(|proof| proof.write(out));
            if let Some(disproof) = disproof {
                out.block(tag("proof"), |out| {
                    out.proof(&disproof.proof_rule, &disproof.kinds)
                });
                if let Some(entry) = &disproof.entry {
                    out.block(tag("entry"), |out| {
                        entry.nodes.iter().for_each(|node| out.node(node))
                    });
                }
            }
        });
    })
}

impl Markup {
    fn proof(&mut self, rule: &ProofRule, kinds: &[Kind]) {
        let syntax = rule.syntax();
        self.block(syntax.attributes(tag(rule.keyword())), |out| {
            syntax.write_preamble(out);
            for (index, kind) in kinds.iter().enumerate() {
                let start = match rule.weighs_kinds() {
                    true => tag("kind")
                        .with("weight", &kind.weight)
                        .with("sum", &kind.sum),
                    false => tag("kind"),
                };
                out.block(syntax.kind_attributes(index, start), |out| {
                    syntax.write_kind_preamble(index, out);
                    kind.pumps
                        .iter()
                        .for_each(|pump| out.line().entries("pump", pump));
                    kind.nodes.iter().for_each(|node| out.node(node));
                });
            }
        });
    }

    fn node(&mut self, node: &Node) {
        let start = node.parent.map_or(tag("node"), |parent| {
            tag("node").with_index("parent", parent)
        });
        self.block(start.with("probability", &node.probability), |out| {
            out.line().term(&node.term);
            node.step.iter().for_each(|step| out.line().step(step));
            node.marks.iter().for_each(|mark| out.mark(mark));
        });
    }

    fn step(&mut self, step: &Step) {
        let start = tag("rewriteStep")
            .with_index("rule", step.rule)
            .with_position("position", &step.position);
        match step.extra.is_empty() {
            true => self.empty(start),
            false => self.element(start, |out| out.entries("substitution", &step.extra)),
        }
    }

    fn mark(&mut self, mark: &Mark) {
        let (name, numbers) = mark.counter.spelling();
        let start = tag(name)
            .with_position("position", &mark.position)
            .with_index("kind", mark.target);
        let start = numbers
            .into_iter()
            .fold(start, |start, (name, number)| start.with(name, number));
        self.block(start, |out| {
            out.line().entries("substitution", &mark.substitution);
            for (name, derivations) in [
                ("pumpDerivation", &mark.pumping),
                ("closingDerivation", &mark.closing),
            ] {
                for (variable, steps) in derivations {
                    out.line().by_variable(tag(name), variable, |out| {
                        steps.iter().for_each(|step| out.step(step))
                    });
                }
            }
        });
    }
}
