//! What the start terms rewrite to. A disproof counts for them only if one of these is a token.
//!
//! One outcome of each step is followed at a time, and what stands around a call is left alone. So
//! the way to a token is a single path, which has a positive probability.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Door, Entry, Mark, Proof, Tree};
use crate::math::queue::Queue;
use crate::techniques::random_walks::space::SearchSpace;
use crate::techniques::random_walks::tuning::{
    PENALTY_FOR_A_WILD_STEP, RULE_TRIED_COST, SYMBOLS_PER_PENALTY,
};
use crate::trs::LARGEST_REACHED_TERM;
use crate::trs::term::OVERLAY_COST;
use crate::trs::term::{Position, Symbol, Term, TermBuf, TermExt};
use crate::work::Budget;
use crate::work::Omitted;
use crate::work::{Affine, affine};

/// Limit on the steps that lead to it.
const LONGEST_ENTRY: usize = 600;
/// Keeping a term that a start term rewrites to, by its symbols.
const REACHED_TERM_COST: Affine = affine(50, 4);

struct State {
    term: TermBuf,
    /// The state before, and the offset at which this one comes from it.
    from: Option<(usize, usize)>,
    /// The rule and outcome of the step there. Without one, this is the subterm.
    step: Option<(usize, usize)>,
    steps: usize,
}

pub struct Reached<'a> {
    system: &'a SearchSpace,
    states: Vec<State>,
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
                State {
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

    fn add(&mut self, state: State, priority: usize) {
        if self.system.calls(&state.term).next().is_some() && self.seen.insert(state.term.clone()) {
            self.queue.push(priority, self.states.len());
            self.states.push(state);
        }
    }

    /// The terms so far, those with short ways first.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.states.iter().map(|state| &state.term[..])
    }

    /// Goes on until the budget ends, and tells whether there is more.
    pub fn explore(&mut self, budget: &mut Budget) -> bool {
        while !budget.is_exhausted()
            && let Some((priority, index)) = self.queue.pop()
        {
            self.expand(index, priority, budget);
        }
        !self.queue.is_empty()
    }

    fn expand(&mut self, index: usize, priority: usize, budget: &mut Budget) {
        let (system, term, steps) = (
            self.system,
            self.states[index].term.clone(),
            self.states[index].steps,
        );
        budget.spend(REACHED_TERM_COST.of(2 * term.len()));
        for offset in term.arguments(0) {
            self.add(
                State {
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
            // Evaluating from left to right gets a program furthest.
            let is_usual = is_innermost && std::mem::take(&mut is_first);
            let wait = if is_usual || offset == 0 {
                1
            } else {
                2 * PENALTY_FOR_A_WILD_STEP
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
                        State {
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

    /// The way to the first term from which the proof's argument can start, if there is one.
    pub fn entry(&self, proof: &Proof, budget: &mut Budget) -> Option<Entry> {
        let (system, draft) = (self.system, proof.draft());
        let mut kinds: FxHashMap<Option<Symbol>, Vec<usize>> = FxHashMap::default();
        for (index, kind) in draft.kinds.iter().enumerate() {
            kinds
                .entry(kind.shape.root[0].symbol())
                .or_default()
                .push(index);
        }
        let (last, target, found) =
            self.states
                .iter()
                .enumerate()
                .find_map(|(index, State { term, .. })| {
                    kinds.get(&term[0].symbol())?.iter().find_map(|&kind| {
                        budget.spend(OVERLAY_COST);
                        let door = Door {
                            system,
                            draft,
                            weights: proof.weights(),
                            kind,
                            term,
                        };
                        let may_open =
                            !budget.is_late() && draft.kinds[kind].shape.root.overlays(term);
                        Some((
                            index,
                            kind,
                            may_open.then(|| draft.proof_rule.entry(&door, budget))??,
                        ))
                    })
                })?;
        let mut tree = Tree::Leaf(vec![Mark {
            position: Position::new(),
            target,
            counter: found.counter,
        }]);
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
