//! The terms that the start terms rewrite to, explored best first.
//!
//! A disproof holds for a start term only if that reaches an individual. The search follows one
//! outcome of each step, and may drop the context of a subterm. So the *entry* that it returns is a
//! single path, which has a positive probability.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Entry, EntrySite, Tree, WalkProof};
use super::space::SearchSpace;
use super::tuning::{RULE_TRIED_COST, SYMBOLS_PER_PENALTY, UNNEEDED_STEP_PENALTY};
use crate::math::queue::Queue;
use crate::trs::LARGEST_REACHED_TERM;
use crate::trs::LONGEST_ENTRY;
use crate::trs::term::{OVERLAY_COST, Position, Symbol, Term, TermBuf, TermExt};
use crate::work::{Affine, Budget, Omitted, affine};

/// The cost of storing a reached term, per symbol.
const REACHED_TERM_COST: Affine = affine(50, 4);

struct ReachedTerm {
    term: TermBuf,
    /// The index of the previous term, and the offset of the step or subterm in it.
    from: Option<(usize, usize)>,
    /// The rule and outcome of that step. `None` if this term is a subterm of the previous one.
    step: Option<(usize, usize)>,
    steps: usize,
}

pub struct Reached<'a> {
    system: &'a SearchSpace,
    states: Vec<ReachedTerm>,
    seen: FxHashSet<TermBuf>,
    queue: Queue<usize>,
}

impl<'a> Reached<'a> {
    pub fn new(system: &'a SearchSpace, starts: Vec<TermBuf>) -> Reached<'a> {
        let mut reached = Reached {
            system,
            states: Vec::new(),
            seen: FxHashSet::default(),
            queue: Queue::new(),
        };
        for term in starts {
            reached.add(
                ReachedTerm {
                    term,
                    from: None,
                    step: None,
                    steps: 0,
                },
                0,
            );
        }
        reached
    }

    fn add(&mut self, state: ReachedTerm, priority: usize) {
        if self.system.calls(&state.term).next().is_some() && self.seen.insert(state.term.clone()) {
            self.queue.push(priority, self.states.len());
            self.states.push(state);
        }
    }

    /// The terms reached so far, in the order in which they were found.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.states.iter().map(|state| &state.term[..])
    }

    /// Explores until the budget ends, and tells whether terms are left to explore.
    pub fn explore(&mut self, budget: &mut Budget) -> bool {
        while !budget.is_exhausted()
            && let Some((priority, index)) = self.queue.pop()
        {
            self.expand(index, priority, budget);
        }
        !self.queue.is_empty()
    }

    fn expand(&mut self, index: usize, priority: usize, budget: &mut Budget) {
        let system = self.system;
        let term = self.states[index].term.clone();
        let steps = self.states[index].steps;
        budget.spend(REACHED_TERM_COST.of(2 * term.len()));
        for offset in term.arguments(0) {
            self.add(
                ReachedTerm {
                    term: term.at(offset).to_vec(),
                    from: Some((index, offset)),
                    step: None,
                    steps,
                },
                priority,
            );
        }
        let redexes: Vec<usize> = system
            .calls(&term)
            .filter(|&offset| system.is_redex(term.at(offset)))
            .collect();
        let mut is_first = system.is_defined(term[0]);
        for (place, &offset) in redexes
            .iter()
            .enumerate()
            .take_while(|_| system.limits.allow(steps, LONGEST_ENTRY, Omitted::Detail))
        {
            let is_innermost = redexes
                .get(place + 1)
                .is_none_or(|&next| next >= offset + term[offset].size());
            if budget.is_late() || (system.is_innermost() && !is_innermost) {
                continue;
            }
            // Leftmost-innermost steps come first, as they follow the program's own evaluation.
            let is_usual = is_innermost && std::mem::take(&mut is_first);
            let wait = if is_usual || offset == 0 {
                1
            } else {
                2 * UNNEEDED_STEP_PENALTY
            };
            let most = system
                .limits
                .widened(LARGEST_REACHED_TERM.max(2 * self.states[0].term.len()));
            for &rule in system.rules_for(term[offset]) {
                budget.spend(RULE_TRIED_COST);
                for (outcome, result) in system.rules[rule]
                    .rewrite(&term, offset, most)
                    .into_iter()
                    .flatten()
                    .enumerate()
                {
                    budget.spend(REACHED_TERM_COST.of(result.len()));
                    let growth = result.len().saturating_sub(term.len()) / SYMBOLS_PER_PENALTY;
                    self.add(
                        ReachedTerm {
                            term: result,
                            from: Some((index, offset)),
                            step: Some((rule, outcome)),
                            steps: steps + 1,
                        },
                        priority + wait + growth,
                    );
                }
            }
        }
    }

    /// The path to the first reached term that is an individual from which the proof can start.
    pub fn entry(&self, proof: &WalkProof, budget: &mut Budget) -> Option<Entry> {
        let system = self.system;
        let draft = proof.draft();
        let mut kinds: FxHashMap<Option<Symbol>, Vec<usize>> = FxHashMap::default();
        for (index, kind) in draft.kinds.iter().enumerate() {
            kinds
                .entry(kind.shape.root[0].symbol())
                .or_default()
                .push(index);
        }
        let (last, target, found) = self.states.iter().enumerate().find_map(|(index, state)| {
            let term = &state.term;
            kinds.get(&term[0].symbol())?.iter().find_map(|&kind| {
                budget.spend(OVERLAY_COST);
                if budget.is_late() || !draft.kinds[kind].shape.root.overlays(term) {
                    return None;
                }
                let site = EntrySite {
                    system,
                    draft,
                    weights: proof.weights(),
                    kind,
                    term,
                };
                Some((index, kind, draft.proof_rule.entry(&site, budget)?))
            })
        })?;
        let mut tree = Tree::marked(Position::new(), target, found.counter);
        let mut state = &self.states[last];
        while let Some((before, offset)) = state.from {
            let position = self.states[before].term.position_of(offset);
            tree = match state.step {
                None => tree.moved_to(&position),
                Some((rule, outcome)) => {
                    let mut children =
                        vec![Tree::Leaf(Vec::new()); system.rules[rule].outcomes.len()];
                    children[outcome] = tree;
                    Tree::Step {
                        rule,
                        position,
                        children,
                    }
                }
            };
            state = &self.states[before];
        }
        let entry = Entry {
            root: state.term.clone(),
            tree,
            matcher: Some(found.matcher),
        };
        draft
            .replay_entry(&entry, system)
            .is_some()
            .then_some(entry)
    }
}
