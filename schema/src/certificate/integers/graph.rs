//! Nodes, cases and marks: a finite description of the calls that a run makes.

use crate::integers::{Call, Polynomial, Quotient};
use crate::{Name, Rational};

/// `factor · hypotheses · square²`, with a factor of at least 0. The checker has to accept each of
/// the hypotheses as at least 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Product {
    pub factor: Rational,
    pub hypotheses: Vec<Polynomial>,
    pub square: Option<Polynomial>,
}

/// The sum of these products is a further hypothesis.
#[derive(Clone, Debug, PartialEq)]
pub struct Lemma(pub Vec<Product>);

/// Takes the values of the variables apart. Its lemmas come first, in order, and hold below it.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree<Leaf> {
    pub lemmas: Vec<Lemma>,
    pub step: Step<Leaf>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Step<Leaf> {
    /// Some hypothesis is a negative constant.
    Absurd,
    /// `p` has whole coefficients. The first tree has `p ≥ 0`, and the second `-p - 1 ≥ 0`.
    Split(Polynomial, Box<[Tree<Leaf>; 2]>),
    /// The divisor `d` is at least 1. The tree has the new variable `q`, with `p - d·q ≥ 0` and
    /// `d·q + d - 1 - p ≥ 0`.
    Divide(Quotient, Box<Tree<Leaf>>),
    Leaf(Leaf),
}

/// Its cases are numbered throughout, in the order of the nodes, their trees and their leaves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Graph {
    pub nodes: Vec<Node>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Node {
    /// None is named like a free variable, quotient or range variable of a rule for the symbol.
    pub parameters: Vec<Name>,
    pub call: Call,
    pub invariant: Vec<Polynomial>,
    /// In a proof, one for each rule of the symbol, in order. It has the invariant, the rule's free
    /// variables and quotients under their own names, and all conditions under which the rule applies.
    /// In a disproof, there is one, under the invariant alone.
    ///
    /// The rule's parameters are replaced by the call's arguments. A quotient of a rule or range that
    /// thereby has a constant dividend and a constant positive divisor is replaced by its value.
    pub trees: Vec<Tree<Case>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// An index into all rules of the system.
    pub rule: usize,
    /// In a disproof, the value of each free variable. In a proof, none.
    pub free: Vec<Polynomial>,
    /// In a disproof, these come after the rule's quotients are made, and before its other conditions
    /// are asked for, which are hypotheses from then on. In a proof, none.
    pub lemmas: Vec<Lemma>,
    /// One for each outcome of the rule. The case's *branches* are numbered through all of them.
    pub outcomes: Vec<Outcome>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Outcome {
    /// For a range, the first value of each branch but the first.
    pub cuts: Vec<Polynomial>,
    /// One more than there are cuts. Within each, the weight is at least 1, the range's variable is
    /// between the branch's ends, and the range's quotients are made. If both ends are the same
    /// polynomial, the variable is replaced by that.
    pub branches: Vec<Tree<Vec<(usize, Mark)>>>,
}

/// Says that a call is that of a node, for these values of its parameters, which meet its invariant.
/// In a branch, each mark comes with the index of its call in the outcome.
#[derive(Clone, Debug, PartialEq)]
pub struct Mark {
    pub node: usize,
    pub values: Vec<Polynomial>,
}
