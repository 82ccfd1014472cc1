//! For each symbol, a decision tree whose leaves are its nodes. It grows only where calls land.

use super::tree::Scope;
use super::{Mark, Tree};
use crate::math::polynomial::{Polynomial, Variable};
use crate::math::positivity::Hypotheses;
use crate::techniques::integers::refinement::Refinement;
use crate::techniques::integers::strategy::Strategy;
use crate::techniques::integers::system::{Call, Quotient, System};
use crate::work::Budget;

/// The most nodes of a graph.
const MOST_NODES: usize = 600;
/// The most predicates on the way to one node.
const GREATEST_DEPTH: usize = 60;
/// Passing one decision, beside the arithmetic.
const DECISION_COST: usize = 60;

pub struct Partition<'a> {
    pub system: &'a System,
    pub strategy: &'a Strategy,
    pub refinement: &'a Refinement,
    /// The first ones are the roots of the symbols.
    decisions: Vec<Decision>,
    pub regions: Vec<Region>,
}

enum Decision {
    /// With the predicates on the way to it, and their number.
    Open(Hypotheses, usize),
    Split(Polynomial, [usize; 2]),
    Node(usize),
}

/// A node, before its invariant is known.
pub struct Region {
    pub symbol: usize,
    pub predicates: Hypotheses,
    /// Whether no rule applies in it.
    pub is_finished: bool,
}

impl<'a> Partition<'a> {
    pub fn new(
        system: &'a System,
        strategy: &'a Strategy,
        refinement: &'a Refinement,
    ) -> Partition<'a> {
        let mut partition = Partition {
            system,
            strategy,
            refinement,
            decisions: Vec::new(),
            regions: Vec::new(),
        };
        for symbol in 0..system.symbols.len() {
            let bounds = partition.residues(symbol).flat_map(|it| it.bounds());
            let root = Decision::Open(Hypotheses::new(bounds), 0);
            partition.decisions.push(root);
        }
        partition
    }

    /// The further parameters of the symbol's nodes.
    fn residues(&self, symbol: usize) -> impl Iterator<Item = Quotient> + use<'a> {
        let moduli = self.refinement.moduli[symbol].iter();
        let numbered = moduli.zip(self.system.symbols[symbol].arity()..Variable::MAX);
        numbered.map(|(&(x, modulus), variable)| Quotient {
            variable,
            dividend: Polynomial::variable(x),
            divisor: modulus.into(),
        })
    }

    /// Splits until each call has its node.
    pub fn land(
        &mut self,
        scope: Scope,
        calls: &[Call],
        budget: &mut Budget,
    ) -> Option<Tree<Vec<Mark>>> {
        let mut tree = Tree::Leaf(scope, Vec::new());
        for (place, call) in calls.iter().enumerate() {
            tree = tree.then(|scope, marks| {
                let values = self.values(scope, call, budget)?;
                values.then(|scope, values| {
                    let nodes = self.descend(scope, call.symbol, call.symbol, &values, budget)?;
                    Some(nodes.map(|node| {
                        let mut marks: Vec<Mark> = marks.clone();
                        marks.push(Mark {
                            call: place,
                            node,
                            values: values.clone(),
                        });
                        marks
                    }))
                })
            })?;
        }
        Some(tree)
    }

    /// The values of all parameters of the call's node.
    fn values(
        &self,
        scope: Scope,
        call: &Call,
        budget: &mut Budget,
    ) -> Option<Tree<Vec<Polynomial>>> {
        let mut tree = Tree::Leaf(scope, call.arguments.clone());
        for residue in self.residues(call.symbol) {
            tree = tree.then(|scope, values| {
                let quotient =
                    scope.divide(&residue.dividend.of(&values), &residue.divisor, budget);
                Some(quotient.map(|it| values.iter().cloned().chain([it]).collect()))
            })?;
        }
        Some(tree)
    }

    fn descend(
        &mut self,
        scope: Scope,
        symbol: usize,
        decision: usize,
        values: &[Polynomial],
        budget: &mut Budget,
    ) -> Option<Tree<usize>> {
        budget.spend(DECISION_COST * (1 + values.len()));
        if budget.is_exhausted() || self.regions.len() > MOST_NODES {
            return None;
        }
        match &self.decisions[decision] {
            Decision::Open(path, depth) => {
                self.decisions[decision] = self.decide(symbol, path.clone(), *depth, budget);
                self.descend(scope, symbol, decision, values, budget)
            }
            &Decision::Split(ref predicate, [yes, no]) => {
                let sides = scope.split(&predicate.of(values), budget);
                sides.then(|scope, holds| {
                    self.descend(scope, symbol, if holds { yes } else { no }, values, budget)
                })
            }
            Decision::Node(node) => Some(Tree::Leaf(scope, *node)),
        }
    }

    /// Splits by the first predicate that is not settled: a guard of a rule that may still apply, or
    /// one of the refinement.
    fn decide(
        &mut self,
        symbol: usize,
        path: Hypotheses,
        depth: usize,
        budget: &mut Budget,
    ) -> Decision {
        let arity = self.system.symbols[symbol].arity();
        let scope = Scope::new(path.clone(), 0);
        let mut predicates: Vec<Polynomial> = Vec::new();
        let mut is_finished = true;
        for choice in &self.strategy.choices[symbol] {
            let guards = choice.rule.conditions.iter().filter(|it| it.is_over(arity));
            if let Tree::Leaf(..) = scope.clone().assume(guards.clone(), budget) {
                predicates.extend(guards.cloned());
                is_finished = false;
            }
        }
        predicates.extend_from_slice(&self.refinement.predicates[symbol]);
        for residue in self.residues(symbol) {
            let [_, remainder] = residue.bounds();
            let modulus = residue.divisor.constant().to_i64().unwrap_or(0);
            predicates.extend((1..modulus).map(|least| remainder.plus(-least)));
        }
        predicates.sort_by_key(|it| it.degree() > 1);
        let is_open = |it: &Polynomial| matches!(scope.clone().split(it, budget), Tree::Split(..));
        let is_leaf = is_finished || depth == GREATEST_DEPTH;
        if let Some(predicate) = predicates.into_iter().filter(|_| !is_leaf).find(is_open) {
            let sides = [predicate.clone(), predicate.complement()].map(|side| {
                (self.decisions).push(Decision::Open(path.and([side]), depth + 1));
                self.decisions.len() - 1
            });
            return Decision::Split(predicate, sides);
        }
        self.regions.push(Region {
            symbol,
            predicates: path,
            is_finished,
        });
        Decision::Node(self.regions.len() - 1)
    }
}
