//! Finds a loop by playing a disproof's trees on real terms.
//!
//! Without probabilities, a tree is a sequence of steps, and each mark in its leaf names the tree
//! to play next. A loop is closed once a marked term is an instance of one that led to it. That
//! needs nothing of the proof rule.

use std::iter::successors;

use meander_schema::certificate::{Disproof, Kind};
use meander_schema::{Strategy, Term};

use super::innermost::stays_innermost;
use super::looping::Loop;
use crate::trs::replay::{Rewriter, Step, find_position, subterm};
use crate::work::Work;

/// The work of the whole export, in symbols visited.
const WORK: Work = 50_000_000;
/// How often one kind may be played from one start: short loops are tried first.
const VISITS: [usize; 3] = [1, 8, 2048];
/// The highest counter of a start.
const START_COUNTER: usize = 3;
/// The most steps that normalise the arguments of one redex.
const NORMALISING_STEPS: usize = 1000;
/// The most symbols in all terms of a loop.
const LOOP_SIZE: usize = 4_000_000;

/// An instance of a kind's root, on which its tree is replayed.
struct Individual {
    term: Term,
    kind: usize,
    /// The index of its parent, and its position in the result of the parent's steps.
    origin: Option<(usize, Vec<usize>)>,
    /// The steps that were played on it.
    steps: Vec<Step>,
}

struct Player<'a> {
    kinds: &'a [Kind],
    is_innermost: bool,
    rewriter: Rewriter<'a>,
}

pub fn find_loop(disproof: &Disproof) -> Option<Loop> {
    let player = Player {
        kinds: &disproof.kinds,
        is_innermost: disproof.strategy == Strategy::Innermost,
        rewriter: Rewriter::new(&disproof.rules, WORK),
    };
    let mut starts = itertools::iproduct!(VISITS, 0..=START_COUNTER, 0..player.kinds.len());
    starts.find_map(|(visits, counter, kind)| {
        player.rewriter.spend(1)?;
        player.search(player.member(kind, counter)?, kind, visits)
    })
}

impl Player<'_> {
    /// The kind's root, pumped so often. Without a pump, there is only the counter 0.
    fn member(&self, kind: usize, counter: usize) -> Option<Term> {
        let Kind { pumps, nodes, .. } = &self.kinds[kind];
        if counter > 0 && pumps.is_empty() {
            return None;
        }
        let mut pumps = (0..counter).flat_map(|_| pumps);
        pumps.try_fold(nodes[0].term.clone(), |term, pump| {
            self.rewriter.apply(&term, pump)
        })
    }

    /// Follows the marks breadth first.
    fn search(&self, term: Term, kind: usize, most_visits: usize) -> Option<Loop> {
        self.rewriter.spend(self.kinds.len())?;
        let mut visits: Vec<usize> = vec![0; self.kinds.len()];
        visits[kind] = 1;
        let mut individuals: Vec<Individual> = vec![Individual {
            term,
            kind,
            origin: None,
            steps: Vec::new(),
        }];
        for current in 0.. {
            let individual = individuals.get_mut(current)?;
            let kind = &self.kinds[individual.kind];
            let Some(result) = self.play(individual) else {
                continue;
            };
            let mut is_instance =
                |part: &Term| self.rewriter.matcher(&individual.term, part).is_some();
            let hole = find_position(&result, &mut is_instance);
            if let Some(found) = hole.and_then(|hole| self.close(&individuals, &[current], &hole)) {
                return Some(found);
            }
            let before = |&index: &usize| Some(individuals[index].origin.as_ref()?.0);
            let line: Vec<usize> = successors(Some(current), before).collect();
            for mark in kind.nodes.iter().flat_map(|node| &node.marks) {
                let hole = &mark.position.0;
                let kind = mark.target;
                let Some(term) = subterm(&result, hole) else {
                    continue;
                };
                self.rewriter.spend(line.len())?;
                for (index, earlier) in line.iter().map(|&at| &individuals[at]).enumerate() {
                    if earlier.kind == kind
                        && self.rewriter.matcher(&earlier.term, term).is_some()
                        && let Some(found) = self.close(&individuals, &line[..=index], hole)
                    {
                        return Some(found);
                    }
                }
                visits[kind] += 1;
                if visits[kind] <= most_visits {
                    individuals.push(Individual {
                        term: term.clone(),
                        kind,
                        origin: Some((current, hole.clone())),
                        steps: Vec::new(),
                    });
                }
            }
        }
        None
    }

    /// Takes the steps of the individual's kind. A tree leaves out those that normalise what stands
    /// at its variables, which innermost rewriting has to take first.
    fn play(&self, individual: &mut Individual) -> Option<Term> {
        let mut term = individual.term.clone();
        let nodes = self.kinds[individual.kind].nodes.iter();
        for step in nodes.flat_map(|node| &node.step) {
            let path: &[usize] = &step.position.0;
            let most = individual.steps.len() + NORMALISING_STEPS;
            while self.is_innermost
                && let Some(inner) = self.rewriter.step_below(&term, path)
            {
                if individual.steps.len() >= most {
                    return None;
                }
                term = self.rewriter.rewrite(&term, &inner, 0)?;
                individual.steps.push(inner);
            }
            let own: Step = (step.rule, path.to_vec());
            term = self.rewriter.rewrite(&term, &own, 0)?;
            individual.steps.push(own);
        }
        Some(term)
    }

    /// Joins the steps along a line of descent, which is given from last to first. An instance of
    /// the first term stands at `last_hole` in the result of the last one's steps.
    fn close(
        &self,
        individuals: &[Individual],
        line: &[usize],
        last_hole: &[usize],
    ) -> Option<Loop> {
        let start = individuals[*line.last()?].term.clone();
        let mut term = start.clone();
        let mut size = start.size();
        let mut steps: Vec<(Step, Term)> = Vec::new();
        let mut hole: Vec<usize> = Vec::new();
        for (index, individual) in line.iter().rev().map(|&at| &individuals[at]).enumerate() {
            if index > 0 {
                hole.extend(&individual.origin.as_ref()?.1);
            }
            for (rule, path) in &individual.steps {
                let step: Step = (*rule, [&hole[..], path].concat());
                term = self.rewriter.rewrite(&term, &step, 0)?;
                size += term.size();
                if size > LOOP_SIZE {
                    return None;
                }
                steps.push((step, term.clone()));
            }
        }
        hole.extend(last_hole);
        let mut substitution = self.rewriter.matcher(&start, subterm(&term, &hole)?)?;
        substitution.retain(|name, image| !image.is_var() || image.name() != name);
        let found = Loop {
            start,
            steps,
            substitution,
            hole,
        };
        (!self.is_innermost || stays_innermost(&found, &self.rewriter)?).then_some(found)
    }
}
