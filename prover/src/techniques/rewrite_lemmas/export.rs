//! Prepares a kind and its lemmas for the certificate, without what the proof does not need.

use meander_schema::certificate::rules::indexed::{
    Action, Case, Expression, Indexed, Kind, Lemma, Tree, Use,
};

use super::unrolling::Unrolling;
use crate::trs::indexed::algebra::Algebra;

/// A case whose value is 0 needs neither a tree nor a split.
pub fn kind(root: Indexed, value: Expression, unrolling: Unrolling) -> Kind {
    let mut cases = unrolling.cases;
    for (tree, round) in trees_of(&mut cases).zip(unrolling.rounds) {
        if value.at(&round.exponents).is_some_and(|own| own.is_zero()) {
            tree.clear();
        }
    }
    let is_needless_split = |window: &[Case]| match window {
        [Case::Split(_), Case::Tree(one), Case::Tree(other)] => one.is_empty() && other.is_empty(),
        _ => false,
    };
    while let Some(place) = cases.windows(3).position(is_needless_split) {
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

/// The lemmas that the kind and the entry rest on. Renumbers their uses.
pub fn needed_lemmas(all: &[Lemma], kind: &mut Kind, entry: Option<&mut Tree>) -> Vec<Lemma> {
    let mut trees: Vec<&mut Tree> = trees_of(&mut kind.cases).chain(entry).collect();
    let mut lemmas = all.to_vec();
    let mut is_needed = vec![false; all.len()];
    uses(trees.iter_mut().map(|tree| &mut **tree)).for_each(|used| is_needed[used.target] = true);
    for (index, lemma) in lemmas.iter_mut().enumerate().rev() {
        if is_needed[index] {
            uses(derivations(lemma)).for_each(|used| is_needed[used.target] = true);
        }
    }
    let mut flags = is_needed.iter();
    lemmas.retain(|_| flags.next() == Some(&true));
    let proofs = lemmas.iter_mut().flat_map(derivations);
    for used in uses(trees.into_iter().chain(proofs)) {
        used.target = is_needed[..used.target].iter().filter(|&&it| it).count();
    }
    lemmas
}
