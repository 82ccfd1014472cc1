//! Case distinctions, with what is known at each of their leaves.

use crate::math::polynomial::{Polynomial, Variable};
use crate::math::positivity::Hypotheses;
use crate::techniques::integers::system::Quotient;
use crate::work::Budget;

/// What is known at a place in a tree.
#[derive(Clone)]
pub struct Scope {
    pub hypotheses: Hypotheses,
    /// The first variable that is not made yet.
    pub unused: Variable,
    /// Those that the tree has made.
    quotients: Vec<Quotient>,
}

#[derive(Clone)]
pub enum Tree<Leaf> {
    /// The polynomial is at least 0 here, but the hypotheses imply its complement.
    Absurd(Hypotheses, Polynomial),
    /// Where it is at least 0, and where it is not.
    Split(Polynomial, Box<[Tree<Leaf>; 2]>),
    Divide(Quotient, Box<Tree<Leaf>>),
    Leaf(Scope, Leaf),
}

impl Scope {
    pub fn new(hypotheses: Hypotheses, unused: Variable) -> Scope {
        Scope {
            hypotheses,
            unused,
            quotients: Vec::new(),
        }
    }

    pub fn with(&self, hypotheses: Hypotheses) -> Scope {
        Scope {
            hypotheses,
            ..self.clone()
        }
    }

    pub fn and(&self, more: impl IntoIterator<Item = Polynomial>) -> Scope {
        self.with(self.hypotheses.and(more))
    }

    /// One leaf, with conditions that come for free, or none if they cannot hold.
    pub fn assume<'a>(
        mut self,
        conditions: impl IntoIterator<Item = &'a Polynomial>,
        budget: &mut Budget,
    ) -> Tree<()> {
        for condition in conditions {
            if self.hypotheses.is_evident(condition) {
                continue;
            }
            if self.hypotheses.imply(&condition.complement(), budget) {
                return Tree::Absurd(self.hypotheses, condition.rounded());
            }
            self = self.and([condition.clone()]);
        }
        Tree::Leaf(self, ())
    }

    /// Each leaf tells whether `p ≥ 0`.
    pub fn split(self, p: &Polynomial, budget: &mut Budget) -> Tree<bool> {
        let sides = [(p.rounded(), true), (p.complement(), false)];
        if let Some(side) = sides.iter().find(|it| self.hypotheses.is_evident(&it.0)) {
            return Tree::Leaf(self, side.1);
        }
        if let Some(side) = sides.iter().find(|it| self.hypotheses.imply(&it.0, budget)) {
            return Tree::Leaf(self, side.1);
        }
        let leaves = sides.map(|(side, holds)| Tree::Leaf(self.and([side]), holds));
        Tree::Split(p.rounded(), Box::new(leaves))
    }

    /// Its one leaf has the quotient by a positive constant.
    pub fn divide(
        mut self,
        dividend: &Polynomial,
        divisor: &Polynomial,
        budget: &mut Budget,
    ) -> Tree<Polynomial> {
        let reduced = self.hypotheses.reduced(dividend, budget);
        let exact = reduced.scaled(&divisor.constant().inverse());
        if exact.variable_terms().iter().all(|it| it.1.is_whole()) {
            return Tree::Leaf(
                self,
                exact.without_constant().plus(exact.constant().floor()),
            );
        }
        let known = self.quotients.iter().find(|it| {
            it.divisor == *divisor && self.hypotheses.reduced(&it.dividend, budget) == reduced
        });
        if let Some(known) = known.map(|it| Polynomial::variable(it.variable)) {
            return Tree::Leaf(self, known);
        }
        let quotient = Quotient {
            variable: self.unused,
            dividend: dividend.clone(),
            divisor: divisor.clone(),
        };
        self.unused += 1;
        self.quotients.push(quotient.clone());
        let value = Polynomial::variable(quotient.variable);
        let leaf = Tree::Leaf(self.and(quotient.bounds()), value);
        Tree::Divide(quotient, Box::new(leaf))
    }
}

impl<Leaf> Tree<Leaf> {
    /// Puts a tree in the place of each leaf, in order.
    pub fn then<New>(
        self,
        mut grow: impl FnMut(Scope, Leaf) -> Option<Tree<New>>,
    ) -> Option<Tree<New>> {
        self.grown(&mut grow)
    }

    fn grown<New>(
        self,
        grow: &mut dyn FnMut(Scope, Leaf) -> Option<Tree<New>>,
    ) -> Option<Tree<New>> {
        Some(match self {
            Tree::Absurd(hypotheses, p) => Tree::Absurd(hypotheses, p),
            Tree::Split(p, sides) => {
                let [yes, no] = *sides;
                Tree::Split(p, Box::new([yes.grown(grow)?, no.grown(grow)?]))
            }
            Tree::Divide(quotient, rest) => Tree::Divide(quotient, Box::new(rest.grown(grow)?)),
            Tree::Leaf(scope, leaf) => grow(scope, leaf)?,
        })
    }

    pub fn map<New>(self, mut change: impl FnMut(Leaf) -> New) -> Tree<New> {
        let changed = self.then(|scope, leaf| Some(Tree::Leaf(scope, change(leaf))));
        changed.expect("no leaf fails")
    }

    pub fn leaves(&self) -> impl Iterator<Item = (&Hypotheses, &Leaf)> {
        let mut stack = smallvec::SmallVec::<[&Tree<Leaf>; 4]>::from_slice(&[self]);
        std::iter::from_fn(move || {
            loop {
                match stack.pop()? {
                    Tree::Absurd(..) => {}
                    Tree::Split(_, sides) => stack.extend(sides.iter().rev()),
                    Tree::Divide(_, rest) => stack.push(rest),
                    Tree::Leaf(scope, leaf) => return Some((&scope.hypotheses, leaf)),
                }
            }
        })
    }
}
