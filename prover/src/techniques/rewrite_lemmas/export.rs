//! Turns what was found into a proof rule's element, without what the proof does not need.

use meander_schema::certificate::rules::indexed::{
    Action, Case, Expression, Indexed, Kind, Lemma, Tree, Use,
};

use super::unrolling::Unrolling;
use crate::trs::indexed::algebra::Algebra;

/// A case whose value is 0 needs no tree.
pub fn kind(
    root: Indexed,
    value: Expression,
    Unrolling {
        mut cases,
        unrolled,
    }: Unrolling,
) -> Kind {
    for (tree, case) in trees_of(&mut cases).zip(unrolled) {
        if value
            .at(&case.exponents)
            .is_some_and(|worth| worth.is_zero())
        {
            tree.clear();
        }
    }
    // Nor does it need splitting.
    let is_idle = |three: &[Case]| matches!(three, [Case::Split(_), Case::Tree(one), Case::Tree(other)] if one.is_empty() && other.is_empty());
    while let Some(place) = cases.windows(3).position(is_idle) {
        cases.drain(place..place + 2);
    }
    Kind { root, value, cases }
}

fn trees_of(cases: &mut [Case]) -> impl Iterator<Item = &mut Tree> {
    cases.iter_mut().filter_map(|case| match case {
        Case::Tree(tree) => Some(tree),
        Case::Split(_) => None,
    })
}

fn uses<'a>(trees: impl Iterator<Item = &'a mut Tree>) -> impl Iterator<Item = &'a mut Use> {
    trees.flatten().filter_map(|node| match &mut node.action {
        Action::Lemma(used) => Some(used),
        Action::Step(..) | Action::Leaf(_) => None,
    })
}

fn derivations(lemma: &mut Lemma) -> impl Iterator<Item = &mut Tree> {
    [&mut lemma.base]
        .into_iter()
        .chain(lemma.induction.iter_mut().map(|(_, tree)| tree))
}

/// The lemmas that the kind rests on. All uses get their new numbers.
pub fn needed_lemmas(all: &[Lemma], kind: &mut Kind) -> Vec<Lemma> {
    let (mut lemmas, mut is_needed) = (all.to_vec(), vec![false; all.len()]);
    uses(trees_of(&mut kind.cases)).for_each(|used| is_needed[used.target] = true);
    for (index, lemma) in lemmas.iter_mut().enumerate().rev() {
        if is_needed[index] {
            uses(derivations(lemma)).for_each(|used| is_needed[used.target] = true);
        }
    }
    let mut flags = is_needed.iter();
    lemmas.retain(|_| flags.next() == Some(&true));
    for used in uses(trees_of(&mut kind.cases).chain(lemmas.iter_mut().flat_map(derivations))) {
        used.target = is_needed[..used.target]
            .iter()
            .filter(|&&is_needed| is_needed)
            .count();
    }
    lemmas
}
