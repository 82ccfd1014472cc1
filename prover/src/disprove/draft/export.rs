//! Spells a proof out as a certificate.

use std::collections::BTreeMap;

use meander_schema::certificate::{self, Disproof, Node, Step};
use meander_schema::{self as syntax, Name, Rational};
use rustc_hash::FxHashSet;

use super::replay::Visit;
use super::{Kind, Proof, Tree};
use crate::disprove::derive::{Derivations, Steps};
use crate::system::System;
use crate::term::{Substitution, Term, TermExt, Variable};

/// Gives flat terms their names back.
pub struct Namer<'a> {
    pub system: &'a System,
    symbols: FxHashSet<&'a Name>,
    variables: BTreeMap<Variable, Name>,
    names_tried: usize,
}

impl Namer<'_> {
    /// `x`, `y`, `z`, `x1`, … in the order of first use, leaving out the names of symbols.
    pub fn variable(&mut self, variable: Variable) -> Name {
        while !self.variables.contains_key(&variable) {
            let (letter, round) = (["x", "y", "z"][self.names_tried % 3], self.names_tried / 3);
            let name: Name = if round == 0 {
                letter.into()
            } else {
                format!("{letter}{round}").into()
            };
            self.names_tried += 1;
            if !self.symbols.contains(&name) {
                self.variables.insert(variable, name);
            }
        }
        self.variables[&variable].clone()
    }

    pub fn term(&mut self, term: &Term) -> syntax::Term {
        match (term[0].variable(), term[0].symbol()) {
            (Some(variable), _) => syntax::Term::var(self.variable(variable)),
            (None, symbol) => {
                let args = term
                    .arguments(0)
                    .map(|offset| self.term(term.at(offset)))
                    .collect();
                let name = &self.system.symbol_names[symbol.expect("it is no variable")];
                syntax::Term::app(name.clone(), args)
            }
        }
    }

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

    pub fn substitution(&mut self, substitution: &Substitution) -> syntax::Substitution {
        substitution
            .changes()
            .map(|(variable, image)| (self.variable(variable), self.term(image)))
            .collect()
    }
}

impl Proof {
    /// `rules` are those that `system` was made from.
    pub fn certificate(&self, system: &System, rules: &[syntax::Rule]) -> Disproof {
        let mut namer = Namer {
            system,
            symbols: system.symbol_names.iter().collect(),
            variables: BTreeMap::new(),
            names_tried: 0,
        };
        // The first root gets the first names.
        namer.term(&self.kind().shape.root);
        let proof_rule = self
            .draft
            .proof_rule
            .export(&self.draft, &self.weights, &mut namer);
        let kinds = self.draft.kinds.iter().enumerate().map(|(index, kind)| {
            let (weight, sum) = match proof_rule.weighs_kinds() {
                true => (
                    self.weights[index].clone(),
                    self.draft
                        .expected_worth(index, &kind.tree, &self.weights, system),
                ),
                false => Default::default(),
            };
            let mut pumps: Vec<syntax::Substitution> = kind
                .shape
                .pump
                .iter()
                .map(|pump| namer.substitution(pump))
                .collect();
            pumps.extend(
                self.draft
                    .proof_rule
                    .second_pump()
                    .map(|pump| namer.substitution(pump)),
            );
            certificate::Kind {
                weight,
                sum,
                pumps,
                nodes: self.spelt_out(kind, rules, &mut namer),
            }
        });
        Disproof {
            claim: self.claim,
            strategy: system.strategy,
            rules: rules.to_vec(),
            kinds: kinds.collect(),
            proof_rule,
        }
    }

    fn spelt_out(&self, kind: &Kind, rules: &[syntax::Rule], namer: &mut Namer<'_>) -> Vec<Node> {
        let system = namer.system;
        let visits = self
            .draft
            .replay(kind, system)
            .expect("a proof's trees are valid");
        let node = |(visit, probability): (&Visit<'_>, Rational)| {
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
                    let (step, redex) = (
                        namer.step(*rule, position),
                        position
                            .iter()
                            .fold(&node.term, |term, &index| &term.args()[index]),
                    );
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
}
