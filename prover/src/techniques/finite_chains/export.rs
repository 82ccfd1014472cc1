//! Ground calls and their choices, as the nodes and cases of a certificate.

use meander_schema::Rational;
use meander_schema::certificate::integers::{Case, Lemma, Mark, Node, Outcome, Step, Tree};
use meander_schema::integers::{Call, Polynomial};
use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::algebra::affine;
use super::chain::{Branch, Choice};
use super::free_variables::multiple;
use super::instance::{GroundCall, Instance};

pub fn constant(value: &BigInt) -> Polynomial {
    Polynomial::constant(value.clone().into())
}

pub fn call(ground: &GroundCall) -> Call {
    Call {
        symbol: ground.symbol.clone(),
        arguments: ground.arguments.iter().map(constant).collect(),
    }
}

pub fn node(ground: &GroundCall, trees: Vec<Tree<Case>>) -> Node {
    Node {
        parameters: Vec::new(),
        call: call(ground),
        invariant: Vec::new(),
        trees,
    }
}

pub fn mark(node: usize) -> Mark {
    Mark {
        node,
        values: Vec::new(),
    }
}

pub fn leaf<Leaf>(leaf: Leaf) -> Tree<Leaf> {
    Tree {
        lemmas: Vec::new(),
        step: Step::Leaf(leaf),
    }
}

pub fn absurd<Leaf>(lemmas: Vec<Lemma>) -> Tree<Leaf> {
    Tree {
        lemmas,
        step: Step::Absurd,
    }
}

/// Each range is cut into its draws.
pub fn case(
    choice: &Choice,
    instance: &Instance<'_>,
    mut tree: impl FnMut(&Branch) -> Tree<Vec<(usize, Mark)>>,
) -> Case {
    let outcome = |index: usize| {
        let branches = || choice.branches.iter().filter(|it| it.outcome == index);
        let mut trees: Vec<Tree<Vec<(usize, Mark)>>> = branches().map(&mut tree).collect();
        if trees.is_empty() {
            trees.push(absurd(Vec::from_iter(empty_range(instance, index))));
        }
        trees.shrink_to_fit();
        Outcome {
            cuts: branches().skip(1).map(|it| constant(&it.draw)).collect(),
            branches: trees,
        }
    };
    Case {
        rule: choice.rule,
        free: Vec::new(),
        lemmas: Vec::new(),
        outcomes: (0..instance.outcomes.len()).map(outcome).collect(),
    }
}

/// `(k - a) + (a - 1 - k) ≥ 0`, if the outcome's range is empty.
fn empty_range(instance: &Instance<'_>, outcome: usize) -> Option<Lemma> {
    let draws = &instance.outcomes[outcome];
    let range = instance.rule.outcomes[outcome].range.as_ref();
    let variable = Polynomial::variable(range.filter(|_| draws.count.is_zero())?.variable.clone());
    let ends = [
        affine(1, &variable, -&draws.first),
        affine(-1, &variable, &draws.first - 1),
    ];
    Some(Lemma(ends.map(|it| multiple(Rational::one(), it)).into()))
}
