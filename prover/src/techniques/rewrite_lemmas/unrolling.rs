//! Evaluates a root symbolically until it recurs, which gives one round of the loop.
//!
//! The result is a tree that branches at each probabilistic step, with the root's instances marked
//! in its leaves. Where a step depends on whether a parameter is 0, each case gets its own tree.

use meander_schema::Rational;
use meander_schema::certificate::rules::indexed::{Action, Case, Expression, Indexed, Node, Tree};
use num_traits::{One, Signed};

use super::matching::Mismatch;
use super::rewriter::{Move, Rewriter};
use crate::trs::indexed::algebra::{Algebra, Exponents, number, successor};
use crate::trs::indexed::tower::{parameters, with_exponents};

/// The splits on the way to one case.
const MOST_SPLITS: usize = 10;
const MOST_CASES: usize = 40;
const LARGEST_TREE: usize = 400;
const LONGEST_PATH: usize = 60;
/// The probabilistic steps on one path.
const MOST_BRANCHINGS: usize = 4;
/// The same once the root has recurred on it.
const MOST_BRANCHINGS_WITH_A_MARK: usize = 2;

pub struct Leaf {
    pub probability: Rational,
    pub steps: Expression,
    /// The root's parameters in each of its instances.
    pub marks: Vec<Exponents>,
}

/// One round of the loop, in a case that is not split further.
pub struct Round {
    /// The root's parameters in this case.
    pub exponents: Exponents,
    /// Empty if no tree was found.
    pub leaves: Vec<Leaf>,
}

#[derive(Default)]
pub struct Unrolling {
    pub cases: Vec<Case>,
    /// One for each tree among the cases.
    pub rounds: Vec<Round>,
}

/// A path of a tree that is being built, and the term at its end.
struct Path {
    term: Indexed,
    probability: Rational,
    steps: Expression,
    length: usize,
    branchings: usize,
}

/// The tree of an instance of the root, or the parameter that has to be split first.
fn tree(
    rewriter: &mut Rewriter<'_>,
    root: &Indexed,
    term: Indexed,
) -> Result<(Tree, Vec<Leaf>), Mismatch> {
    let mut nodes = Tree::new();
    let mut leaves: Vec<Leaf> = Vec::new();
    let mut pending = vec![Path {
        term,
        probability: Rational::one(),
        steps: number(0),
        length: 0,
        branchings: 0,
    }];
    while let Some(path) = pending.pop() {
        let term = path.term;
        if nodes.len() >= LARGEST_TREE || !rewriter.charge(&term) {
            return Err(Mismatch::Never);
        }
        let has_moved = path.steps.constant().is_positive();
        let marks = if has_moved {
            rewriter.marks(root, &term)?
        } else {
            Vec::new()
        };
        let most_branchings = match marks.is_empty() {
            true => MOST_BRANCHINGS,
            false => MOST_BRANCHINGS_WITH_A_MARK,
        };
        let next = rewriter.next_move(&term, &marks, 0);
        if let Move::Split(name) = &next
            && marks.is_empty()
        {
            return Err(Mismatch::Depends(name.clone()));
        }
        if let Move::Do(action) = next
            && path.length < LONGEST_PATH
            && let Some(effect) = rewriter.apply(&term, &action)
            && (effect.outcomes.len() == 1 || path.branchings < most_branchings)
        {
            let branchings = path.branchings + usize::from(effect.outcomes.len() > 1);
            pending.extend(
                effect
                    .outcomes
                    .into_iter()
                    .rev()
                    .map(|(term, chance)| Path {
                        term,
                        probability: if chance.is_one() {
                            path.probability.clone()
                        } else {
                            chance * &path.probability
                        },
                        steps: path.steps.plus(&effect.steps),
                        length: path.length + 1,
                        branchings,
                    }),
            );
            nodes.push(Node { term, action });
        } else if has_moved {
            let exponents = marks.iter().map(|mark| mark.instance.exponents.clone());
            leaves.push(Leaf {
                probability: path.probability,
                steps: path.steps,
                marks: exponents.collect(),
            });
            nodes.push(Node {
                term,
                action: Action::Leaf(marks),
            });
        } else {
            return Err(Mismatch::Never);
        }
    }
    Ok((nodes, leaves))
}

impl Unrolling {
    /// Adds a case with its subcases, in reverse preorder. So the case with no parameter at 0 comes
    /// first, and a root that does not recur there is given up at once.
    fn add_case(
        &mut self,
        rewriter: &mut Rewriter<'_>,
        root: &Indexed,
        exponents: Exponents,
        splits: usize,
    ) -> Option<()> {
        let (nodes, leaves) = match tree(rewriter, root, with_exponents(root, &exponents)?) {
            Err(Mismatch::Depends(name)) if splits < MOST_SPLITS => {
                for value in [successor(&name), number(0)] {
                    let split: Exponents = [(name.clone(), value)].into();
                    let narrowed = exponents
                        .iter()
                        .map(|(name, old)| Some((name.clone(), old.at(&split)?)));
                    self.add_case(rewriter, root, narrowed.collect::<Option<_>>()?, splits + 1)?;
                }
                self.cases.push(Case::Split(name));
                return Some(());
            }
            tree => tree.unwrap_or_default(),
        };
        let may_loop = !self.cases.is_empty() || leaves.iter().any(|leaf| !leaf.marks.is_empty());
        if !may_loop || self.rounds.len() == MOST_CASES {
            return None;
        }
        self.cases.push(Case::Tree(nodes));
        self.rounds.push(Round { exponents, leaves });
        Some(())
    }
}

/// The cases of the root with their trees. `None` if there are too many, or if the root does not
/// recur when all its parameters are large.
pub fn unroll(rewriter: &mut Rewriter<'_>, root: &Indexed) -> Option<Unrolling> {
    let names = parameters(root);
    let identity = names
        .iter()
        .map(|name| (name.clone(), Expression::parameter(name)));
    let mut found = Unrolling::default();
    found.add_case(rewriter, root, identity.collect(), 0)?;
    found.cases.reverse();
    found.rounds.reverse();
    Some(found)
}
