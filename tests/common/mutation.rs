//! Random changes to every field of a certificate.

mod start;
mod termination;

use fastrand::Rng;
use meander_check::Certified;
use meander_schema::certificate::{
    Certificate, Counter, Derivations, Disproof, Mark, Nesting, Node, ProofRule, Step, rules,
};
use meander_schema::{Bound, Claim, Position, Rational, Strategy, Substitution, Term};

use crate::naive::{replace, rewrite};
use crate::sums::restate_sums;

pub struct Mutator {
    random: Rng,
    /// The subterms of the certificate that is being changed.
    terms: Vec<Term>,
}

impl Mutator {
    pub fn new(seed: u64) -> Mutator {
        Mutator {
            random: Rng::with_seed(seed),
            terms: Vec::new(),
        }
    }

    fn pick<'a, T>(&mut self, items: &'a mut [T]) -> Option<&'a mut T> {
        let index = self.random.usize(..items.len().max(1));
        items.get_mut(index)
    }

    /// Drops, doubles or swaps an item.
    fn list<T: Clone>(&mut self, items: &mut Vec<T>) {
        if !items.is_empty() {
            let (one, other) = (
                self.random.usize(..items.len()),
                self.random.usize(..items.len()),
            );
            match self.random.u8(..3) {
                0 => drop(items.remove(one)),
                1 => items.push(items[one].clone()),
                _ => items.swap(one, other),
            }
        }
    }

    fn any_term(&mut self) -> Term {
        self.terms[self.random.usize(..self.terms.len())].clone()
    }

    fn path_in(&mut self, mut term: &Term) -> Vec<usize> {
        let mut path: Vec<usize> = Vec::new();
        while !term.args().is_empty() && self.random.u8(..3) > 0 {
            path.push(self.random.usize(..term.args().len()));
            term = &term.args()[path[path.len() - 1]];
        }
        path
    }

    fn term(&mut self, term: &mut Term) {
        *term = replace(term, &self.path_in(term), self.any_term());
    }

    fn position(&mut self, position: &mut Position, term: &Term) {
        position.0 = self.path_in(term);
        position.0.extend((self.random.u8(..8) == 0).then_some(0));
    }

    fn number(&mut self, number: &mut Rational) {
        let other = Rational::new(
            self.random.i32(-2..=6).into(),
            self.random.i32(1..=3).into(),
        );
        *number = if self.random.bool() {
            other
        } else {
            &*number * other
        };
    }

    fn integer(&mut self, integer: &mut i32, least: i32) {
        *integer = (*integer + self.random.i32(-2..=3)).max(least);
    }

    fn substitution(&mut self, substitution: &mut Substitution) {
        let variable = self
            .any_term()
            .variables()
            .next()
            .cloned()
            .unwrap_or("x".into());
        match substitution.get_mut(&variable) {
            Some(_) if self.random.u8(..4) == 0 => drop(substitution.remove(&variable)),
            Some(image) => self.term(image),
            None => drop(substitution.insert(variable, self.any_term())),
        }
    }

    fn step(&mut self, step: &mut Step, term: &Term) {
        match self.random.u8(..5) {
            0 | 1 => step.rule = self.random.usize(..=step.rule + 2),
            2 | 3 => self.position(&mut step.position, term),
            _ => self.substitution(&mut step.extra),
        }
    }

    fn derivations(&mut self, derivations: &mut Derivations, term: &Term) {
        for steps in derivations.values_mut() {
            match self.pick(steps) {
                Some(step) if self.random.bool() => self.step(step, term),
                _ => self.list(steps),
            }
        }
        derivations.retain(|_, steps| !steps.is_empty());
    }

    fn mark(&mut self, mark: &mut Mark, term: &Term) {
        match (self.random.u8(..9), &mut mark.counter) {
            (0, _) => self.position(&mut mark.position, term),
            (1, _) => mark.target = self.random.usize(..=mark.target + 1),
            (2, _) => self.substitution(&mut mark.substitution),
            (3, _) => self.derivations(&mut mark.pumping, term),
            (4, _) => self.derivations(&mut mark.closing, term),
            (5, Counter::Fixed(counter)) => mark.counter = Counter::Carried(*counter),
            (5, other) => mark.counter = Counter::Fixed(other.amount().abs()),
            (_, Counter::Carried(shift)) => self.integer(shift, -9),
            (_, Counter::CarriedPair(shifts)) => {
                shifts.iter_mut().for_each(|shift| self.integer(shift, -9))
            }
            (_, Counter::Fixed(count) | Counter::Scaled(count) | Counter::Closed(count)) => {
                self.integer(count, 0)
            }
        }
    }

    fn node(&mut self, node: &mut Node, spare_marks: &mut [Mark]) {
        let term = node.term.clone();
        match (self.random.u8(..10), &mut node.step) {
            (0, _) => self.term(&mut node.term),
            (1, _) => self.number(&mut node.probability),
            (2, _) => node.parent = node.parent.map(|parent| self.random.usize(..=parent + 1)),
            (_, Some(step)) => self.step(step, &term),
            (3, None) => self.list(&mut node.marks),
            (4 | 5, None) => {
                if let Some(mut added) = self.pick(spare_marks).cloned() {
                    self.position(&mut added.position, &term);
                    node.marks.push(added);
                }
            }
            (_, None) => self
                .pick(&mut node.marks)
                .into_iter()
                .for_each(|mark| self.mark(mark, &term)),
        }
    }

    fn proof_rule(&mut self, proof_rule: &mut ProofRule) {
        match proof_rule {
            _ if self.random.u8(..4) == 0 => {
                let nesting = [Nesting::None, Nesting::InnerFirst, Nesting::OuterFirst]
                    [self.random.usize(..3)];
                let others = [
                    ProofRule::Drift(rules::Drift { nesting }),
                    ProofRule::NormalArguments(rules::NormalArguments { start: 0 }),
                    ProofRule::Growth(rules::Growth),
                ];
                *proof_rule = others[self.random.usize(..3)].clone();
            }
            ProofRule::Drift(rules::Drift { nesting }) => {
                *nesting = if self.random.bool() {
                    Nesting::InnerFirst
                } else {
                    Nesting::OuterFirst
                }
            }
            ProofRule::NormalArguments(rules::NormalArguments { start }) => self.integer(start, 0),
            ProofRule::TwoCounters(rules::TwoCounters { moments }) => {
                moments.iter_mut().for_each(|moment| self.number(moment))
            }
            ProofRule::Closing(rules::Closing { base, .. }) if self.random.bool() => {
                self.term(base)
            }
            ProofRule::Closing(rules::Closing { closing, .. }) => self.substitution(closing),
            ProofRule::ContextPumping(tower) => match self.random.u8(..4) {
                0 => self.term(&mut tower.base),
                1 => self.term(&mut tower.context),
                2 => self.position(&mut tower.hole, &tower.context),
                _ => self.integer(&mut tower.height, 0),
            },
            ProofRule::Duplication(rules::Duplication { weights }) => {
                weights
                    .iter_mut()
                    .flat_map(|kind| kind.values_mut())
                    .for_each(|balance| self.number(&mut balance.weight));
            }
            ProofRule::Exponential(rules::Exponential { base, .. }) if self.random.bool() => {
                self.number(base)
            }
            ProofRule::Exponential(rules::Exponential { pays, .. }) => {
                self.pick(pays).into_iter().for_each(|pays| *pays = !*pays)
            }
            ProofRule::Growth(rules::Growth) | ProofRule::IndexedTerms(_) => {}
            ProofRule::Product(rules::Product { base, .. }) => self.number(base),
        }
    }

    fn change(&mut self, certificate: &mut Disproof) {
        let nodes = certificate.kinds.iter().flat_map(|kind| &kind.nodes);
        let mut marks: Vec<Mark> = nodes.flat_map(|node| node.marks.clone()).collect();
        if certificate.entry.is_some() && self.random.bool() {
            return self.entry(certificate, &mut marks);
        }
        let choice = self.random.u8(..16);
        let Some(kind) = self.pick(&mut certificate.kinds) else {
            return;
        };
        match choice {
            0 => certificate.claim = Claim::NotAst,
            1 => certificate.strategy = Strategy::Innermost,
            2 | 3 => self.proof_rule(&mut certificate.proof_rule),
            4 | 5 => self.number(&mut kind.weight),
            6 => self
                .pick(&mut kind.pumps)
                .into_iter()
                .for_each(|pump| self.substitution(pump)),
            7 if self.random.bool() => self.list(&mut kind.pumps),
            7 => self.list(&mut kind.nodes),
            8 if self.random.bool() => self.number(&mut kind.sum),
            8 => self.list(&mut certificate.kinds),
            _ => self
                .pick(&mut kind.nodes)
                .into_iter()
                .for_each(|node| self.node(node, &mut marks)),
        }
    }

    /// Makes up to three changes. Most mutants then get the terms, probabilities and sums that follow
    /// from their steps, so that they are judged on the proof rule's own conditions.
    pub fn mutant(&mut self, certificate: &Disproof) -> Disproof {
        let trees = certificate.kinds.iter().chain(&certificate.entry);
        self.terms = trees
            .flat_map(|kind| &kind.nodes)
            .flat_map(|node| node.term.subterms().cloned())
            .collect();
        let mut mutant = certificate.clone();
        for _ in 0..self.random.usize(0..=3) {
            self.change(&mut mutant);
        }
        if self.random.u8(..5) > 0 {
            recompute_nodes(&mut mutant);
            restate_sums(&mut mutant);
        }
        mutant
    }

    /// Changes each half. The first one's strategy and start are those that get written.
    pub fn certificate_mutant(&mut self, certificate: &Certificate) -> Certificate {
        let (termination, disproof) = (&certificate.termination, &certificate.disproof);
        Certificate {
            termination: termination
                .as_ref()
                .map(|half| self.termination_mutant(half)),
            disproof: disproof.as_ref().map(|half| self.mutant(half)),
        }
    }
}

/// Whether a mutant's claims and bounds follow from the `truth`, if both are about the same runs.
pub fn is_no_better(mutant: &Certified, truth: &Certified) -> bool {
    let follows =
        |&(claim, _): &(Claim, &str)| truth.halves.iter().any(|(known, _)| known.implies(claim));
    let bounds = |proved: &Certified| {
        [
            &proved.termination_probability_at_most,
            &proved.expected_steps_at_most,
        ]
        .map(|bound| bound.as_ref().map(Bound::value).cloned())
    };
    let mut pairs = bounds(mutant).into_iter().zip(bounds(truth));
    (&mutant.start, mutant.strategy) != (&truth.start, truth.strategy)
        || (mutant.halves.iter().all(follows)
            && pairs.all(|(bound, best)| bound.is_none() || bound >= best))
}

fn recompute_nodes(certificate: &mut Disproof) {
    for kind in certificate.kinds.iter_mut().chain(&mut certificate.entry) {
        for parent in 0..kind.nodes.len() {
            let Node {
                term,
                probability,
                step: Some(step),
                ..
            } = kind.nodes[parent].clone()
            else {
                continue;
            };
            let Some(rule) = certificate.rules.get(step.rule) else {
                continue;
            };
            let results = rewrite(&term, rule, &step.position.0, &step.extra)
                .into_iter()
                .flatten();
            let children = kind
                .nodes
                .iter_mut()
                .filter(|node| node.parent == Some(parent));
            for (child, (term, outcome)) in children.zip(results.zip(&rule.outcomes)) {
                (child.term, child.probability) = (term, &probability * &outcome.probability);
            }
        }
    }
}
