//! Loop detection by narrowing: finds terms that rewrite to a term containing an instance of
//! themselves.
//!
//! As in the paper, loops are looked for in the non-probabilistic variant of the system, where each
//! outcome is a rule. A *pair* `(s, t)` says that `s` rewrites to a term containing `t`. The first
//! pairs are the dependency pairs. They are narrowed best first, forwards at `t` or backwards at
//! `s`, and a loop is reported when `s` semi-unifies with `t`.

mod generate;
mod narrow;
mod semi_unify;

use std::collections::VecDeque;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

pub use generate::LoopSearchMode;

use super::space::SearchSpace;
use crate::math::queue::Queue;
use crate::trs::Component;
use crate::trs::term::{Cell, Position, Substitution, Term, TermBuf, TermExt, Unifier};
use crate::work::{Affine, Budget, Omitted, affine};
use generate::StepGenerator;
use narrow::{Direction, NarrowingStep, halves};
use semi_unify::looping_instance;

/// Limit on the symbols of a pair, per symbol of the component's largest term.
const LARGEST_PAIR: Affine = affine(100, 6);

/// A pair with more symbols is charged [`LONG_PAIR_COST`] too.
const SHORT_PAIR: usize = 64;
/// The cost of queueing a pair, per symbol.
const QUEUED_PAIR_COST: Affine = affine(20, 1);
/// The cost of narrowing a pair, per symbol read or written.
const BUILT_PAIR_COST: Affine = affine(20, 1);
/// The extra cost per symbol beyond [`SHORT_PAIR`], as the recursion gets deep.
const LONG_PAIR_COST: Affine = affine(0, 3);
/// The cost of testing whether a rule may apply to the end of a pair.
const CALL_TRIED_COST: usize = 4;
/// The cost of recovering one step of a loop.
const LOOP_STEP_COST: usize = 40;

/// `root` rewrites to a term that contains `root matcher` at `position`.
pub struct LoopingTerm {
    pub root: TermBuf,
    pub matcher: Substitution,
    /// Each step's rule and position.
    pub steps: Vec<(usize, Position)>,
    pub position: Position,
}

/// How a pair arises. Pairs are rebuilt from this when their turn comes, which saves memory.
#[derive(Clone, Copy)]
struct Origin {
    parent: u32,
    narrowing: NarrowingStep,
    /// The cost of all steps so far.
    cost: u32,
}

#[derive(Clone)]
struct Expanded {
    origin: Origin,
    pair: Box<Term>,
}

pub struct LoopFinder<'a> {
    system: &'a SearchSpace,
    component: &'a Component,
    generator: StepGenerator<'a>,
    queue: Queue<Origin>,
    /// The first entry is the empty pair, the parent of those that start from a rule.
    expanded: Vec<Expanded>,
    /// The steps from the last expanded pair that are still to be tried.
    untried: VecDeque<(NarrowingStep, usize)>,
    /// Hashes of the pairs seen. A collision only loses a pair.
    seen: FxHashSet<u64>,
    cells: usize,
    most_symbols: usize,
    unifier: Unifier,
}

impl<'a> LoopFinder<'a> {
    pub fn new(
        system: &'a SearchSpace,
        component: &'a Component,
        mode: LoopSearchMode,
    ) -> LoopFinder<'a> {
        let narrowing = NarrowingStep {
            direction: Direction::Start,
            rule: 0,
            outcome: 0,
            offset: 0,
            call: 0,
        };
        let empty = Expanded {
            origin: Origin {
                parent: 0,
                narrowing,
                cost: 0,
            },
            pair: Box::new([]),
        };
        let generator = StepGenerator::new(system, component, mode);
        LoopFinder {
            system,
            component,
            untried: generator.starts(),
            generator,
            queue: Queue::new(),
            expanded: vec![empty],
            seen: FxHashSet::default(),
            cells: 0,
            most_symbols: system
                .limits
                .widened(LARGEST_PAIR.of(component.largest_term)),
            unifier: Unifier::default(),
        }
    }

    /// Hands half of the open pairs to a second finder. The two may repeat each other's work.
    pub fn split(&mut self) -> LoopFinder<'a> {
        LoopFinder {
            generator: self.generator.clone(),
            queue: self.queue.split(),
            expanded: self.expanded.clone(),
            untried: VecDeque::new(),
            seen: self.seen.clone(),
            unifier: Unifier::default(),
            ..*self
        }
    }

    pub fn is_finished(&self) -> bool {
        self.untried.is_empty() && self.queue.is_empty()
    }

    pub fn bytes(&self) -> usize {
        self.queue.bytes()
            + 9 * self.seen.capacity()
            + 8 * self.cells
            + 64 * self.expanded.capacity()
    }

    /// Searches until it finds a further loop or the budget ends.
    pub fn next_loop(&mut self, budget: &mut Budget) -> Option<LoopingTerm> {
        let mut pair = TermBuf::new();
        while !budget.is_exhausted() {
            let Some((narrowing, cost)) = self.untried.pop_front() else {
                let (_, origin) = self.queue.pop()?;
                self.build(origin, &mut pair, budget);
                self.generator.extensions(&pair, &mut self.untried, budget);
                self.cells += pair.len();
                self.expanded.push(Expanded {
                    origin,
                    pair: pair[..].into(),
                });
                continue;
            };
            let parent = self.expanded.len() - 1;
            let cost = self.expanded[parent].origin.cost + cost as u32;
            let origin = Origin {
                parent: parent as u32,
                narrowing,
                cost,
            };
            if !self.build(origin, &mut pair, budget)
                || !self.may_continue(&pair, budget)
                || !self.seen.insert(FxBuildHasher.hash_one(&pair))
            {
                continue;
            }
            self.queue
                .push(self.generator.priority(&pair, cost as usize), origin);
            budget.spend(QUEUED_PAIR_COST.of(pair.len()));
            if let Some(instance) =
                looping_instance(&pair, &mut self.unifier, self.most_symbols, budget)
            {
                return Some(self.derivation(origin, &instance, budget));
            }
        }
        None
    }

    fn build(&mut self, origin: Origin, pair: &mut TermBuf, budget: &mut Budget) -> bool {
        let parent = &self.expanded[origin.parent as usize].pair;
        let built = origin.narrowing.apply(
            self.system,
            parent,
            &mut self.unifier,
            pair,
            self.most_symbols,
        );
        budget.spend(
            BUILT_PAIR_COST.of(parent.len() + 2 * pair.len())
                + LONG_PAIR_COST.of(pair.len().saturating_sub(SHORT_PAIR)),
        );
        if !built && pair.len() >= self.most_symbols {
            self.system.limits.note(Omitted::Detail);
        }
        built
    }

    /// Whether the end of the pair may call a rule of the component.
    fn may_continue(&self, pair: &[Cell], budget: &mut Budget) -> bool {
        let end = halves(pair).1;
        self.component.rules_for(end[0]).iter().any(|&rule| {
            budget.spend(CALL_TRIED_COST);
            self.system.may_call(end, rule)
        })
    }

    /// Recovers the rewrite steps of the pair that `last` builds, given its looping instance.
    fn derivation(&self, last: Origin, instance: &[Cell], budget: &mut Budget) -> LoopingTerm {
        let earlier = |origin: &Origin| {
            (origin.parent > 0).then(|| self.expanded[origin.parent as usize].origin)
        };
        let origins: Vec<Origin> = std::iter::successors(Some(last), earlier).collect();
        let mut steps: Vec<(usize, Position)> = Vec::new();
        let mut position = Position::new();
        for Origin {
            parent, narrowing, ..
        } in origins.into_iter().rev()
        {
            let rule = narrowing.rule as usize;
            let offset = narrowing.offset as usize;
            let result = &self.system.rules[rule].outcomes[narrowing.outcome as usize].term;
            let call = result.position_of(narrowing.call as usize);
            let parent = &self.expanded[parent as usize].pair;
            budget.spend(LOOP_STEP_COST);
            if narrowing.direction == Direction::Backward {
                for position in steps
                    .iter_mut()
                    .map(|(_, position)| position)
                    .chain([&mut position])
                {
                    position.splice(0..0, call.iter().copied());
                }
                steps.insert(0, (rule, halves(parent).0.position_of(offset)));
            } else {
                let below = if offset == 0 {
                    Position::new()
                } else {
                    halves(parent).1.position_of(offset)
                };
                steps.push((rule, [&position[..], &below].concat()));
                position.extend(call);
            }
        }
        let (root, end) = halves(instance);
        let matcher = Substitution::matching(root, end).expect("the instance loops");
        LoopingTerm {
            root: root.to_vec(),
            matcher,
            steps,
            position,
        }
    }
}
