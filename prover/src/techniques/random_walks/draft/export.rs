//! Turns a proof into a certificate, by replaying its trees and naming symbols and variables.

use meander_schema::certificate::{self, Disproof, Node, Step};
use meander_schema::{self as syntax, Rational, StartTerms};

use super::super::derive::{Derivations, Steps};
use super::super::space::SearchSpace;
use super::replay::Visit;
use super::{Draft, Tree, WalkProof};
use crate::trs::Namer;
use crate::trs::term::Variable;

/// What a proof rule writes its element of the certificate from.
pub struct Exporter<'a> {
    pub draft: &'a Draft,
    pub weights: &'a [Rational],
    pub system: &'a SearchSpace,
    pub namer: Namer<'a>,
}

impl Namer<'_> {
    fn step(&self, rule: usize, position: &[usize]) -> Step {
        Step {
            rule: self.system.rules[rule].source,
            position: syntax::Position(position.to_vec()),
            extra: syntax::Substitution::new(),
        }
    }

    fn derivations(&mut self, derivations: &Derivations) -> certificate::Derivations {
        let named = |(variable, steps): &(Variable, Steps)| {
            (
                self.variable(*variable),
                steps
                    .iter()
                    .map(|(rule, position)| self.step(*rule, position))
                    .collect(),
            )
        };
        derivations.iter().map(named).collect()
    }
}

impl WalkProof {
    /// `rules` and `start` are those that `system` was made from.
    pub fn certificate(
        &self,
        system: &SearchSpace,
        rules: &[syntax::Rule],
        start: &StartTerms,
    ) -> Disproof {
        let WalkProof { draft, weights, .. } = self;
        let mut namer = Namer::new(system);
        // The first root gets the first names.
        namer.term(&self.kind().shape.root);
        let mut exporter = Exporter {
            draft,
            weights,
            system,
            namer,
        };
        let proof_rule = draft.proof_rule.export(&mut exporter);
        let mut namer = exporter.namer;
        let kinds = draft.kinds.iter().enumerate().map(|(index, kind)| {
            let mut exported = certificate::Kind::default();
            if proof_rule.weighs_kinds() {
                exported.weight = weights[index].clone();
                exported.sum = draft.proof_rule.sum(draft, index, weights, system);
            }
            let pumps = kind.shape.pump.iter().chain(draft.proof_rule.second_pump());
            exported.pumps = pumps.map(|pump| namer.substitution(pump)).collect();
            exported.nodes = spelt_out(draft.replay(kind, system), rules, &mut namer);
            exported
        });
        let kinds: Vec<certificate::Kind> = kinds.collect();
        let entry = self.entry.as_ref().map(|entry| certificate::Kind {
            nodes: spelt_out(self.draft.replay_entry(entry, system), rules, &mut namer),
            ..Default::default()
        });
        Disproof {
            claim: self.claim,
            strategy: system.strategy,
            rules: rules.to_vec(),
            start: start.clone(),
            entry,
            kinds,
            proof_rule,
        }
    }
}

fn spelt_out(
    visits: Option<Vec<Visit<'_>>>,
    rules: &[syntax::Rule],
    namer: &mut Namer<'_>,
) -> Vec<Node> {
    let system = namer.system;
    let visits = visits.expect("a proof's trees are valid");
    let node =
        |(visit, probability): (&Visit<'_>, Rational)| {
            let parent = visit.parent.map(|(parent, _)| parent);
            let mut node = Node {
                parent,
                probability,
                term: namer.term(&visit.term),
                step: None,
                marks: Vec::new(),
            };
            match visit.tree {
                Tree::Step { rule, position, .. } => {
                    let step = namer.step(*rule, position);
                    let redex = position
                        .iter()
                        .fold(&node.term, |term, &index| &term.args()[index]);
                    node.step = Some(Step {
                        extra: system.extras.at(step.rule, &rules[step.rule], redex),
                        ..step
                    });
                }
                Tree::Leaf(marks) => {
                    node.marks
                        .extend(marks.iter().zip(&visit.marks).map(|(mark, found)| {
                            certificate::Mark {
                                position: syntax::Position(mark.position.clone()),
                                target: mark.target,
                                counter: mark.counter.clone(),
                                substitution: namer.substitution(&found.matcher),
                                pumping: namer.derivations(&found.pumping),
                                closing: namer.derivations(&found.closing),
                            }
                        }))
                }
            }
            node
        };
    visits
        .iter()
        .zip(Visit::probabilities(&visits, system))
        .map(node)
        .collect()
}
