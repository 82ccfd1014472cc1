//! Writes a certificate: one line for each term, the same bytes for the same certificate.

use super::markup::{Markup, tag};
use super::{Certificate, Kind, Mark, Node, ProofRule, Step, VERSION};
use crate::Rule;

pub fn write(certificate: &Certificate) -> String {
    Markup::document(|out| {
        out.block(tag("certificate").with("version", VERSION), |out| {
            out.line().text("claim", certificate.claim.keyword());
            out.line()
                .text("strategy", &certificate.strategy.to_string());
            out.block(tag("rules"), |out| {
                certificate.rules.iter().for_each(|rule| out.rule(rule))
            });
            out.block(tag("proof"), |out| {
                out.proof(&certificate.proof_rule, &certificate.kinds)
            });
        });
    })
}

impl Markup {
    fn rule(&mut self, rule: &Rule) {
        self.block(tag("rule"), |out| {
            out.line().term_in("lhs", &rule.lhs);
            for outcome in &rule.outcomes {
                let start = tag("outcome").with("probability", &outcome.probability);
                out.line().element(start, |out| out.term(&outcome.term));
            }
        });
    }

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
