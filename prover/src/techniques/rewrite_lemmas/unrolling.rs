//! Runs a root until it comes back, case by case.

use meander_schema::certificate::rules::indexed::{
    Action, Case, Expression, Indexed, Instance, Node, Tree, Use,
};
use meander_schema::{Name, Position, Rational};
use num_traits::One;

use super::machine::{Machine, Move};
use super::matching::{Mismatch, matcher};
use crate::techniques::rewrite_lemmas::tuning::{
    LARGEST_TREE, LONGEST_PATH, MOST_CASES, MOST_SPLITS, MOST_TOSSES,
};
use crate::trs::indexed::algebra::{Algebra, Exponents, number, successor};
use crate::trs::indexed::tower::{at, instantiated, places};

pub struct Leaf {
    pub probability: Rational,
    pub steps: Expression,
    /// The exponents with which the root stands in it.
    pub marks: Vec<Exponents>,
}

/// A case that is not split further.
pub struct Unrolled {
    /// What the root's parameters are in it.
    pub exponents: Exponents,
    /// Empty if no tree was found.
    pub leaves: Vec<Leaf>,
}

#[derive(Default)]
pub struct Unrolling {
    pub cases: Vec<Case>,
    pub unrolled: Vec<Unrolled>,
}

/// A path of a tree that is being built.
#[derive(Clone)]
struct Path {
    term: Indexed,
    probability: Rational,
    steps: Expression,
    length: usize,
    tosses: usize,
}

impl Machine<'_> {
    /// The outermost instances of the root in the term.
    pub fn marks(&self, root: &Indexed, term: &Indexed) -> Result<Vec<Use>, Mismatch> {
        let mut marks: Vec<Use> = Vec::new();
        for position in places(term, &|part| part.symbol() == root.symbol()) {
            match matcher(root, at(term, &position), &Exponents::new()) {
                Ok(instance) if self.admits(&instance) => {
                    marks.retain(|inner| !inner.position.0.starts_with(&position.0));
                    marks.push(Use {
                        target: 0,
                        position,
                        instance,
                    });
                }
                Ok(_) | Err(Mismatch::Never) => {}
                Err(doubt) => return Err(doubt),
            }
        }
        Ok(marks)
    }

    /// The tree of one case, or why it has none as it stands.
    fn tree(&mut self, root: &Indexed, term: Indexed) -> Result<(Tree, Vec<Leaf>), Mismatch> {
        let (mut nodes, mut leaves): (Tree, Vec<Leaf>) = (Vec::new(), Vec::new());
        let mut pending = vec![Path {
            term,
            probability: Rational::one(),
            steps: number(0),
            length: 0,
            tosses: 0,
        }];
        while let Some(path) = pending.pop() {
            if nodes.len() >= LARGEST_TREE || !self.affords(&path.term) {
                return Err(Mismatch::Never);
            }
            let has_moved = path.steps.constant() > Rational::default();
            let marks = if has_moved {
                self.marks(root, &path.term)?
            } else {
                Vec::new()
            };
            let frozen: Vec<Position> = marks.iter().map(|mark| mark.position.clone()).collect();
            let next = match self.next(&path.term, &frozen, 0) {
                Move::Split(name) if marks.is_empty() => return Err(Mismatch::Depends(name)),
                Move::Do(action) if path.length < LONGEST_PATH => self
                    .effect(&path.term, &action)
                    .map(|effect| (action, effect)),
                Move::Do(_) | Move::Split(_) | Move::Rest => None,
            };
            let most_tosses = if marks.is_empty() {
                MOST_TOSSES
            } else {
                MOST_TOSSES / 2
            };
            let Some((action, (results, steps))) =
                next.filter(|(_, (results, _))| results.len() == 1 || path.tosses < most_tosses)
            else {
                has_moved.then_some(()).ok_or(Mismatch::Never)?;
                let exponents = marks
                    .iter()
                    .map(|mark| mark.instance.exponents.clone())
                    .collect();
                leaves.push(Leaf {
                    probability: path.probability,
                    steps: path.steps,
                    marks: exponents,
                });
                nodes.push(Node {
                    term: path.term,
                    action: Action::Leaf(marks),
                });
                continue;
            };
            let (steps, tosses) = (
                path.steps.plus(&steps),
                path.tosses + usize::from(results.len() > 1),
            );
            pending.extend(results.into_iter().rev().map(|(term, chance)| Path {
                term,
                probability: chance * &path.probability,
                steps: steps.clone(),
                length: path.length + 1,
                tosses,
            }));
            nodes.push(Node {
                term: path.term,
                action,
            });
        }
        Ok((nodes, leaves))
    }

    /// The cases of the root with their trees. `None` if the splitting does not end, or the root
    /// does not come back when all its parameters are large.
    pub fn unroll(&mut self, root: &Indexed, parameters: &[Name]) -> Option<Unrolling> {
        let identity = parameters
            .iter()
            .map(|name| (name.clone(), Expression::parameter(name)))
            .collect();
        // The cases are visited backwards, so that the one with no parameter at 0 comes first.
        let mut found = Unrolling::default();
        self.unroll_case(root, identity, 0, &mut found)?;
        found.cases.reverse();
        found.unrolled.reverse();
        Some(found)
    }

    fn unroll_case(
        &mut self,
        root: &Indexed,
        exponents: Exponents,
        splits: usize,
        found: &mut Unrolling,
    ) -> Option<()> {
        let instance = Instance {
            exponents,
            ..Instance::default()
        };
        let (nodes, leaves) = match self.tree(root, instantiated(root, &instance)?) {
            Err(Mismatch::Depends(name)) if splits < MOST_SPLITS => {
                for value in [successor(&name), number(0)] {
                    let split: Exponents = [(name.clone(), value)].into();
                    let exponents = instance
                        .exponents
                        .iter()
                        .map(|(name, old)| Some((name.clone(), old.at(&split)?)));
                    self.unroll_case(root, exponents.collect::<Option<_>>()?, splits + 1, found)?;
                }
                found.cases.push(Case::Split(name));
                return Some(());
            }
            tree => tree.unwrap_or_default(),
        };
        let may_loop = !found.cases.is_empty() || leaves.iter().any(|leaf| !leaf.marks.is_empty());
        found.cases.push(Case::Tree(nodes));
        found.unrolled.push(Unrolled {
            exponents: instance.exponents,
            leaves,
        });
        (may_loop && found.unrolled.len() <= MOST_CASES).then_some(())
    }
}
