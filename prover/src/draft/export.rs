//! Spells a proof out as a certificate.

use std::collections::BTreeMap;

use meander_schema::certificate::{self, Balance, Certificate, Node, ProofRule, Step, rules};
use meander_schema::{self as syntax, Name, Position, Rational};
use num_traits::Zero;
use rustc_hash::FxHashSet;

use super::replay::Visit;
use super::{Kind, Proof, Tree};
use crate::game::{Derivations, Game, Steps};
use crate::system::System;
use crate::term::{Substitution, Term, TermExt, Variable};

/// Gives flat terms their names back.
struct Namer<'a> {
    system: &'a System,
    symbols: FxHashSet<&'a Name>,
    variables: BTreeMap<Variable, Name>,
    names_tried: usize,
}

impl Namer<'_> {
    /// `x`, `y`, `z`, `x1`, … in the order of first use, leaving out the names of symbols.
    fn variable(&mut self, variable: Variable) -> Name {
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

    fn term(&mut self, term: &Term) -> syntax::Term {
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

    fn step(&self, rule: usize, path: &[usize]) -> Step {
        Step {
            rule: self.system.rules[rule].source,
            position: Position(path.to_vec()),
            extra: syntax::Substitution::new(),
        }
    }

    fn derivations(&mut self, derivations: &Derivations) -> certificate::Derivations {
        let named = |(variable, steps): &(Variable, Steps)| {
            (
                self.variable(*variable),
                steps
                    .iter()
                    .map(|(rule, path)| self.step(*rule, path))
                    .collect(),
            )
        };
        derivations.iter().map(named).collect()
    }

    fn substitution(&mut self, substitution: &Substitution) -> syntax::Substitution {
        substitution
            .changes()
            .map(|(variable, image)| (self.variable(variable), self.term(image)))
            .collect()
    }
}

impl Proof {
    /// `rules` are those that `system` was made from.
    pub fn certificate(&self, system: &System, rules: &[syntax::Rule]) -> Certificate {
        let mut namer = Namer {
            system,
            symbols: system.symbol_names.iter().collect(),
            variables: BTreeMap::new(),
            names_tried: 0,
        };
        // The first root gets the first names.
        namer.term(&self.kind().shape.root);
        let proof_rule = self.proof_rule(&mut namer);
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
            if let Game::TwoCounters { second } = &self.draft.game {
                pumps.push(namer.substitution(second));
            }
            certificate::Kind {
                weight,
                sum,
                pumps,
                nodes: self.spelt_out(kind, rules, &mut namer),
            }
        });
        Certificate {
            claim: self.claim,
            strategy: system.strategy,
            rules: rules.to_vec(),
            kinds: kinds.collect(),
            proof_rule,
        }
    }

    fn proof_rule(&self, namer: &mut Namer<'_>) -> ProofRule {
        match &self.draft.game {
            Game::Drift => ProofRule::Drift(rules::Drift {
                nesting: self.draft.nesting,
            }),
            Game::NormalArguments => {
                ProofRule::NormalArguments(rules::NormalArguments { start: 0 })
            }
            Game::TwoCounters { .. } => ProofRule::TwoCounters(rules::TwoCounters {
                moments: self.draft.moments(namer.system).into(),
            }),
            Game::Closing { base, closing } => ProofRule::Closing(rules::Closing {
                base: namer.term(base),
                closing: namer.substitution(closing),
            }),
            Game::ContextPumping(tower) => ProofRule::ContextPumping(rules::ContextPumping {
                context: namer.term(
                    &tower
                        .context
                        .replaced(tower.hole, |out| out.extend_from_slice(&tower.base)),
                ),
                hole: Position(tower.context.path_to(tower.hole)),
                base: namer.term(&tower.base),
                height: tower.height,
            }),
            Game::Duplication { .. } => ProofRule::Duplication(rules::Duplication {
                weights: self.variable_weights(namer),
            }),
            Game::Growth => ProofRule::Growth(rules::Growth),
            Game::Exponential { base, payer } => ProofRule::Exponential(rules::Exponential {
                base: base.clone(),
                pays: (0..self.draft.kinds.len())
                    .map(|kind| kind == *payer)
                    .collect(),
            }),
        }
    }

    fn variable_weights(&self, namer: &mut Namer<'_>) -> Vec<BTreeMap<Name, Balance>> {
        let copies = self
            .draft
            .copies(namer.system)
            .expect("a proof's trees are valid");
        let mut weights = vec![BTreeMap::new(); self.draft.kinds.len()];
        for ((&(kind, variable), flow), weight) in
            copies.pairs.iter().zip(&copies.flow).zip(&self.weights)
        {
            let sum: Rational = flow
                .iter()
                .map(|(to, share)| share * &self.weights[*to])
                .sum();
            weights[kind].extend((!weight.is_zero()).then(|| {
                (
                    namer.variable(variable),
                    Balance {
                        weight: weight.clone(),
                        sum,
                    },
                )
            }));
        }
        weights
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
                Tree::Step { rule, path, .. } => {
                    let (step, redex) = (
                        namer.step(*rule, path),
                        path.iter()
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
                                position: Position(mark.path.clone()),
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
