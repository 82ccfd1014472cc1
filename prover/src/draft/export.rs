//! Spells a proof out as a certificate.

use meander_schema::certificate::{self, Argument, Certificate, Node, Step};
use meander_schema::{self as syntax, Name, Position, Rational};
use num_traits::One;
use rustc_hash::FxHashSet;

use super::{Kind, Proof, Tree};
use crate::system::System;
use crate::term::{Substitution, Term, TermExt, Variable};

/// Gives flat terms their names back.
struct Namer<'a> {
    system: &'a System,
    variables: Vec<Name>,
    names_tried: usize,
}

impl Namer<'_> {
    /// `x`, `y`, `z`, `x1`, …, leaving out the names of symbols.
    fn variable(&mut self, variable: Variable) -> Name {
        while self.variables.len() <= variable {
            let (letter, round) = (["x", "y", "z"][self.names_tried % 3], self.names_tried / 3);
            let name: Name = if round == 0 {
                letter.into()
            } else {
                format!("{letter}{round}").into()
            };
            self.names_tried += 1;
            if !self.system.symbol_names.contains(&name) {
                self.variables.push(name);
            }
        }
        self.variables[variable].clone()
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

    fn substitution(&mut self, substitution: &Substitution) -> syntax::Substitution {
        substitution
            .changes()
            .map(|(variable, image)| (self.variable(variable), self.term(image)))
            .collect()
    }
}

/// The search takes each variable that occurs only on the right of a rule to be the redex.
fn extra_variables(rule: &syntax::Rule, redex: &syntax::Term) -> syntax::Substitution {
    let bound: FxHashSet<&Name> = rule.lhs.variables().collect();
    let on_the_right = rule
        .outcomes
        .iter()
        .flat_map(|outcome| outcome.term.variables());
    on_the_right
        .filter(|name| !bound.contains(name))
        .map(|name| (name.clone(), redex.clone()))
        .collect()
}

impl Proof {
    /// `rules` are those that `system` was made from.
    pub fn certificate(&self, system: &System, rules: &[syntax::Rule]) -> Certificate {
        let mut namer = Namer {
            system,
            variables: Vec::new(),
            names_tried: 0,
        };
        let kinds = self
            .draft
            .kinds
            .iter()
            .zip(&self.weights)
            .map(|(kind, weight)| certificate::Kind {
                weight: weight.clone(),
                sum: kind.tree.expected_worth(&self.weights, system),
                pumps: kind
                    .shape
                    .pump
                    .iter()
                    .map(|pump| namer.substitution(pump))
                    .collect(),
                nodes: self.nodes(kind, rules, &mut namer),
            });
        Certificate {
            claim: self.claim,
            strategy: system.strategy,
            rules: rules.to_vec(),
            argument: Argument::Drift {
                nesting: self.draft.nesting,
            },
            kinds: kinds.collect(),
        }
    }

    fn nodes(&self, kind: &Kind, rules: &[syntax::Rule], namer: &mut Namer<'_>) -> Vec<Node> {
        let system = namer.system;
        let visits = self
            .draft
            .replay(kind, system)
            .expect("a proof's trees are valid");
        let mut nodes: Vec<Node> = Vec::with_capacity(visits.len());
        for visit in &visits {
            let mut node = Node {
                parent: visit.parent.map(|(parent, _)| parent),
                probability: Rational::one(),
                term: namer.term(&visit.term),
                step: None,
                marks: Vec::new(),
            };
            if let Some((parent, outcome)) = visit.parent
                && let Tree::Step { rule, .. } = visits[parent].tree
            {
                node.probability =
                    &nodes[parent].probability * &system.rules[*rule].outcomes[outcome].probability;
            }
            match visit.tree {
                Tree::Step { rule, path, .. } => {
                    let (rule, position) = (system.rules[*rule].source, Position(path.clone()));
                    let redex = path
                        .iter()
                        .fold(&node.term, |term, &index| &term.args()[index]);
                    node.step = Some(Step {
                        rule,
                        position,
                        extra: extra_variables(&rules[rule], redex),
                    });
                }
                Tree::Leaf(marks) => {
                    node.marks
                        .extend(marks.iter().zip(&visit.matchers).map(|(mark, matcher)| {
                            certificate::Mark {
                                position: Position(mark.path.clone()),
                                target: mark.target,
                                counter: mark.counter.clone(),
                                substitution: namer.substitution(matcher),
                            }
                        }));
                }
            }
            nodes.push(node);
        }
        nodes
    }
}
