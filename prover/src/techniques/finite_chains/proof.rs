//! Spells out a proof, with one node for each call of the chain.

use std::sync::Arc;

use itertools::Itertools;
use meander_schema::certificate::integers::{
    Case, Core, Function, Graph, Lemma, Mark, Outcome, Proof, Stage, StageKind, Step, Termination,
    Tree,
};
use meander_schema::integers::{Polynomial, Start, System};
use meander_schema::{Claim, Name, Rational, Strategy};
use num_bigint::BigInt;
use num_traits::Zero;

use super::algebra::{affine, at, minus, plus, times};
use super::chain::{Branch, Chain, rules_by_symbol};
use super::export::{absurd, call, case, constant, leaf, mark, node};
use super::free_variables::{FreeVariables, Pins, total_weight};
use super::instance::{Draws, Instance};
use super::termination::function;
use crate::engine::{Evidence, Half, Precision, Question};
use crate::work::Budget;

pub enum Argument {
    /// The expected steps from each node.
    Ranking(Vec<Rational>),
    Variant(Stage),
    Stages(Vec<Stage>),
}

pub struct ChainProof {
    pub chain: Arc<Chain>,
    pub argument: Argument,
    /// The expected cost from each node, unless every cost is 1.
    pub cost: Option<Vec<Rational>>,
    pub precision: Precision,
}

impl Evidence for ChainProof {
    fn claim(&self) -> Claim {
        match self.argument {
            Argument::Ranking(_) | Argument::Variant(_) => Claim::Sast,
            Argument::Stages(_) => Claim::Ast,
        }
    }

    fn strategy(&self) -> Strategy {
        Strategy::Full
    }

    fn precision(&self, _: &Question<'_>) -> Precision {
        self.precision
    }

    fn unfinished_bound(&self) -> Option<&Rational> {
        match (&self.cost, &self.argument) {
            _ if self.precision == Precision::Unbounded => None,
            (Some(values), _) | (None, Argument::Ranking(values)) => values.first(),
            (None, Argument::Variant(_) | Argument::Stages(_)) => None,
        }
    }

    fn finish(&self, question: &Question<'_>) -> Half {
        let (system, start) = question.integers().expect("a chain has integers");
        let of_nodes = |values: &Vec<Rational>| function(values.iter().cloned().enumerate());
        let termination = match &self.argument {
            Argument::Ranking(steps) => Termination::Ranking(of_nodes(steps)),
            Argument::Variant(stage) => Termination::Composed {
                nodes: (0..self.chain.calls.len()).collect(),
                core: Core::Variant(stage.clone()),
                descents: Vec::new(),
                free_bounds: Default::default(),
            },
            Argument::Stages(stages) => Termination::Stages(stages.clone()),
        };
        let cost = self.cost.as_ref().map(of_nodes);
        let spelling = Spelling {
            system,
            chain: &self.chain,
            termination: &termination,
            cost: cost.as_ref(),
        };
        let starts = (0..self.chain.starts).map(|it| match start {
            Start::One(given) => (given.clone(), leaf(mark(it))),
            Start::All => (call(&self.chain.calls[it]), leaf(mark(it))),
        });
        Half::IntegerProof(Box::new(Proof {
            claim: self.claim(),
            graph: spelling.graph(),
            starts: starts.collect(),
            termination,
            cost,
        }))
    }
}

struct Spelling<'a> {
    system: &'a System,
    chain: &'a Chain,
    termination: &'a Termination,
    cost: Option<&'a Function>,
}

fn marks(branch: &Branch) -> Tree<Vec<(usize, Mark)>> {
    leaf(branch.calls.iter().copied().map(mark).enumerate().collect())
}

impl Spelling<'_> {
    fn graph(&self) -> Graph {
        let rules = rules_by_symbol(self.system);
        let nodes = self.chain.calls.iter().enumerate().map(|(index, ground)| {
            let own = rules.get(&ground.symbol).map_or(&[][..], Vec::as_slice);
            node(
                ground,
                own.iter().map(|&rule| self.tree(index, rule)).collect(),
            )
        });
        Graph {
            nodes: nodes.collect(),
        }
    }

    fn instance(&self, choice: usize) -> Instance<'_> {
        let choice = &self.chain.choices[choice];
        let arguments = &self.chain.calls[choice.node].arguments;
        Instance::new(&self.system.rules[choice.rule], arguments, &choice.free).expect("it applies")
    }

    fn tree(&self, node: usize, rule: usize) -> Tree<Case> {
        let mut choices =
            (self.chain.choices_of(node)).filter(|&it| self.chain.choices[it].rule == rule);
        let rule = &self.system.rules[rule];
        if rule.free.is_empty() {
            return match choices.next() {
                Some(choice) => leaf(case(
                    &self.chain.choices[choice],
                    &self.instance(choice),
                    marks,
                )),
                None => absurd(Vec::new()),
            };
        }
        let variables = FreeVariables::new(rule, &self.chain.calls[node].arguments);
        let mut pinned = |pins: &Pins<'_>| Some(self.pinned(choices.next()?, &variables, pins));
        let tree = variables.tree(usize::MAX, &mut Budget::unlimited(), &mut pinned);
        flattened(tree.expect("the enumeration has made this tree"))
    }

    /// The case of a choice with free variables, under the lemmas that put their values in.
    fn pinned(&self, index: usize, variables: &FreeVariables<'_>, pins: &Pins<'_>) -> Tree<Case> {
        let choice = &self.chain.choices[index];
        let instance = self.instance(index);
        let rule = instance.rule;
        let lemmas = |claims: Vec<Polynomial>| {
            let sums = claims
                .iter()
                .unique()
                .map(|it| pins.excess(&variables.seen(it)));
            sums.filter(|it| !it.is_empty()).map(Lemma).collect_vec()
        };
        let mut found = case(choice, &instance, |branch| {
            let outcome = &rule.outcomes[branch.outcome];
            let drawn = instance
                .values
                .drawing(outcome, &branch.draw)
                .expect("it applies");
            let arguments = outcome.calls.iter().flat_map(|call| &call.arguments);
            let arguments = arguments.map(|it| at(it, &drawn.0[instance.values.0.len()..]));
            Tree {
                lemmas: lemmas(arguments.flat_map(|it| [affine(-1, &it, 0), it]).collect()),
                ..marks(branch)
            }
        });
        let mut claims = self.claims(index, &instance);
        for (place, draws) in instance.outcomes.iter().enumerate() {
            let stated = &mut found.outcomes[place];
            if draws.weight.is_zero() {
                let positive = affine(1, &variables.seen(&rule.outcomes[place].weight), -1);
                stated.branches[0] = absurd(vec![Lemma(pins.instantiated(&positive))]);
            } else if let Some(range) = &rule.outcomes[place].range {
                let ends = [&range.first, &range.last].map(|end| variables.seen(end));
                pad(stated, &range.variable, ends, draws, pins);
                claims.extend([affine(-1, &range.first, 0), range.last.clone()]);
            }
        }
        Tree {
            lemmas: lemmas(claims),
            ..leaf(found)
        }
    }

    /// The polynomials that the checker may ask to be at least 0 at a case.
    fn claims(&self, case: usize, instance: &Instance<'_>) -> Vec<Polynomial> {
        let choice = &self.chain.choices[case];
        let rule = instance.rule;
        let total = total_weight(rule);
        let weight = |branch: &Branch| {
            let draws = &branch.weight / &instance.outcomes[branch.outcome].weight;
            affine(draws, &rule.outcomes[branch.outcome].weight, 0)
        };
        let value = |function: &Function, node: usize| {
            function.values.get(&node).cloned().unwrap_or_default()
        };
        let falls = |function: &Function, drop: &Polynomial| {
            let before = times(&total, &minus(&value(function, choice.node), drop));
            let calls = choice
                .branches
                .iter()
                .flat_map(|it| it.calls.iter().map(move |&call| (it, call)));
            calls.fold(before, |rest, (branch, call)| {
                minus(&rest, &times(&weight(branch), &value(function, call)))
            })
        };
        let drops = [0, 1].map(|drop| constant(&BigInt::from(drop)));
        let mut claims: Vec<Polynomial> = Vec::new();
        let stages: &[Stage] = match self.termination {
            Termination::Ranking(steps)
            | Termination::Composed {
                core: Core::Ranking(steps),
                ..
            } => {
                claims.push(falls(steps, &drops[1]));
                &[]
            }
            Termination::Composed {
                core: Core::Variant(stage),
                ..
            } => std::slice::from_ref(stage),
            Termination::Stages(stages) => stages,
        };
        for stage in stages
            .iter()
            .filter(|it| it.function.values.contains_key(&choice.node))
        {
            claims.extend(drops.iter().map(|drop| falls(&stage.function, drop)));
            if let StageKind::Supermartingale(likely) | StageKind::Variant(likely, _) = &stage.kind
            {
                let factor = Polynomial::constant(likely.factor.clone());
                let factor = plus(
                    &factor,
                    &times(&factor, &value(&stage.function, choice.node)),
                );
                claims.extend(
                    choice
                        .branches
                        .iter()
                        .map(|it| minus(&times(&weight(it), &factor), &total)),
                );
            }
        }
        if let Some(cost) = self.cost {
            claims.extend([rule.cost.clone(), falls(cost, &rule.cost)]);
        }
        claims
    }
}

/// Makes a range constant, although its ends may mention pinned unknowns: it is also cut before
/// its first draw and after its last, and what lies beyond is absurd.
fn pad(
    outcome: &mut Outcome,
    variable: &Name,
    [first, last]: [Polynomial; 2],
    draws: &Draws,
    pins: &Pins<'_>,
) {
    let draw = Polynomial::variable(variable.clone());
    let empty = |first: &Polynomial, last: &Polynomial| {
        let ends = [minus(&draw, first), minus(last, &draw)];
        let products = ends.iter().flat_map(|it| pins.instantiated(it));
        absurd(vec![Lemma(products.collect())])
    };
    if draws.count.is_zero() {
        outcome.branches = vec![empty(&first, &last)];
        return;
    }
    let end = constant(&(&draws.first + &draws.count));
    outcome
        .branches
        .insert(0, empty(&first, &constant(&(&draws.first - 1))));
    outcome.branches.push(empty(&end, &last));
    outcome.cuts.insert(0, constant(&draws.first));
    outcome.cuts.push(end);
}

/// Puts the trees at the leaves in their place.
fn flattened<Leaf>(tree: Tree<Tree<Leaf>>) -> Tree<Leaf> {
    let mut lemmas = tree.lemmas;
    let step = match tree.step {
        Step::Absurd => Step::Absurd,
        Step::Split(polynomial, halves) => Step::Split(polynomial, Box::new(halves.map(flattened))),
        Step::Divide(quotient, rest) => Step::Divide(quotient, Box::new(flattened(*rest))),
        Step::Leaf(inner) => {
            lemmas.extend(inner.lemmas);
            inner.step
        }
    };
    Tree { lemmas, step }
}
