//! Turns the loops of one component into families to try, likeliest first.

use std::collections::VecDeque;

use meander_schema::certificate::Nesting;
use rustc_hash::FxHashSet;

use super::Context;
use super::pumps::pumped_shapes;
use crate::graph::Family;
use crate::loops::Loop;
use crate::options::Theorem;
use crate::shape::Shape;
use crate::term::{Substitution, Term, TermBuf, TermExt};

const MOST_ROOTS: usize = 5000;
/// A larger root would make every node of its graph large.
const LARGEST_ROOT: usize = 2500;

#[derive(Default)]
pub struct Candidates {
    known: FxHashSet<TermBuf>,
    /// Roots that are not tried yet, with the substitutions that they are known to return with.
    waiting: VecDeque<(TermBuf, Vec<Substitution>)>,
    admitted: usize,
}

impl Candidates {
    fn offer(&mut self, root: &Term, returns: Vec<Substitution>) {
        if self.known.len() < MOST_ROOTS
            && root.len() <= LARGEST_ROOT
            && self.known.insert(root.to_vec())
        {
            self.waiting.push_back((root.to_vec(), returns));
        }
    }

    /// Offers each loop's root, and the left-hand sides that it starts with.
    pub fn add_loops(&mut self, context: &Context<'_>, mut loops: Vec<Loop>) {
        loops.sort_by_key(|found| (found.root.len(), found.steps.len()));
        for Loop {
            root,
            matcher,
            steps,
            ..
        } in loops
        {
            self.offer(&root, vec![matcher]);
            if let Some((rule, _)) = steps.iter().find(|(_, path)| path.is_empty()) {
                self.offer(&context.system.rules[*rule].lhs, Vec::new());
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// The share of the effort that the next root is due.
    pub fn next_share(&self) -> Option<f64> {
        (!self.is_empty()).then(|| 2.0 / (self.admitted + 2) as f64)
    }

    /// The families for the next root, each with its share of the effort.
    pub fn admit(&mut self, context: &Context<'_>) -> Vec<(Family, f64)> {
        let (Some(share), Some((root, returns))) = (self.next_share(), self.waiting.pop_front())
        else {
            return Vec::new();
        };
        self.admitted += 1;
        let families = single_kind_families(context, &root, &returns)
            .into_iter()
            .enumerate();
        families
            .map(|(rank, family)| (family, 2.0 * share / (rank + 2) as f64))
            .collect()
    }
}

/// The paper's theorems differ only in these parameters.
fn single_kind_families(
    context: &Context<'_>,
    root: &Term,
    returns: &[Substitution],
) -> Vec<Family> {
    let only = context.options.only;
    let (plain, pumped): (&[Nesting], Option<Nesting>) = match only {
        None if root.is_linear() => (&[Nesting::InnerFirst], Some(Nesting::InnerFirst)),
        None => (
            &[Nesting::InnerFirst, Nesting::OuterFirst],
            Some(Nesting::InnerFirst),
        ),
        Some(Theorem::Linear) if root.is_linear() => (&[Nesting::InnerFirst], None),
        Some(Theorem::Linear) => (&[], None),
        Some(Theorem::Nvd) => (&[Nesting::OuterFirst], None),
        Some(Theorem::Loops | Theorem::Orthogonal) => (&[Nesting::None], None),
        Some(Theorem::Patterns) => (&[], Some(Nesting::None)),
    };
    let family = |shape: Shape, nesting: Nesting| Family {
        drops_by_one: only.is_some(),
        ..Family::single(shape, nesting)
    };
    let mut families: Vec<Family> = plain
        .iter()
        .map(|&nesting| family(Shape::plain(root), nesting))
        .collect();
    if plain.contains(&Nesting::OuterFirst) {
        families.push(Family {
            may_thin_variables: true,
            ..family(Shape::plain(root), Nesting::OuterFirst)
        });
    }
    if let Some(nesting) = pumped {
        families.extend(
            pumped_shapes(context.system, root, returns)
                .into_iter()
                .map(|shape| family(shape, nesting)),
        );
    }
    families
}
