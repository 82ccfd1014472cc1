//! Breadth-first runs on ordinary terms. They show which roots are worth trying, and how a start
//! term gets to one.
//!
//! On the way to a loop, a call on a large number is accelerated:
//! one use of `down(sⁿ(x)) →* down(x)` stands for all the steps of `down(s³⁰⁰(0))`. Otherwise the
//! certificate would repeat the number at each step.

use meander_schema::certificate::rules::indexed::{Action, Head, Indexed, Kind, Node, Tree, Use};
use meander_schema::{Position, Rational, Term};
use num_traits::Signed;
use rustc_hash::FxHashSet;

use super::rewriter::{Move, Rewriter};
use super::{lemma, roots};
use crate::trs::LARGEST_REACHED_TERM;
use crate::trs::LONGEST_ENTRY;
use crate::trs::indexed::algebra::{Algebra, rational};
use crate::trs::indexed::tower::at;

/// A call is accelerated if it has a tower of this height.
const LEAST_ACCELERATED_HEIGHT: usize = 16;

pub struct Redex {
    pub position: Position,
    pub rules: Vec<usize>,
}

/// How a state was first reached.
struct Edge {
    from: usize,
    action: Action,
    outcome: usize,
    /// The least number of rewrite steps that the action stands for.
    steps: Rational,
}

struct State {
    term: Indexed,
    edge: Option<Edge>,
    /// The leftmost innermost redex, once the state has been rewritten.
    redex: Option<Redex>,
}

pub struct Runs {
    states: Vec<State>,
    seen: FxHashSet<Indexed>,
    /// The number of states that have been rewritten.
    expanded: usize,
    /// The number of states in which a loop is left to the search for a random walk.
    skipped: usize,
}

/// `None` if it has a power.
fn ordinary(term: &Indexed) -> Option<Term> {
    let args = term.args().iter().map(ordinary);
    match term.head() {
        Head::Variable(name) => Some(Term::var(name.clone())),
        Head::Symbol(name) => Some(Term::app(name.clone(), args.collect::<Option<_>>()?)),
        Head::Hole | Head::Power(_) => None,
    }
}

/// The use of a lemma that skips the many steps of a call on large numbers.
fn accelerated(rewriter: &mut Rewriter<'_>, call: &Indexed, position: &Position) -> Option<Use> {
    if call.depth() <= LEAST_ACCELERATED_HEIGHT {
        return None;
    }
    let general = roots::generalised(rewriter, call, LEAST_ACCELERATED_HEIGHT)?;
    rewriter.lemma_for(call, position).or_else(|| {
        lemma::learn(rewriter, &general, 0);
        rewriter.lemma_for(call, position)
    })
}

impl Runs {
    pub fn new(start: Indexed) -> Runs {
        Runs {
            states: vec![State {
                term: start,
                edge: None,
                redex: None,
            }],
            seen: FxHashSet::default(),
            expanded: 0,
            skipped: 0,
        }
    }

    /// Rewrites the next state by each rule for its redex. `None` if no state or no work is left.
    fn expand(&mut self, rewriter: &mut Rewriter<'_>, accelerates: bool) -> Option<()> {
        let from = self.expanded;
        let term = self.states.get(from)?.term.clone();
        if !rewriter.charge(&term) {
            return None;
        }
        self.expanded += 1;
        let Move::Do(Action::Step(_, position)) = rewriter.next_move(&term, &[], 0) else {
            return Some(());
        };
        let call = at(&term, &position);
        let matches = rewriter.matching_rules(call).unwrap_or_default();
        let rules: Vec<usize> = matches.into_iter().map(|(rule, _)| rule).collect();
        let used = accelerates.then(|| accelerated(rewriter, call, &position));
        let actions: Vec<Action> = match used.flatten() {
            Some(used) => vec![Action::Lemma(used)],
            None => rules
                .iter()
                .map(|&rule| Action::Step(rule, position.clone()))
                .collect(),
        };
        for action in actions {
            let Some(effect) = rewriter.apply(&term, &action) else {
                continue;
            };
            for (outcome, (term, _)) in effect.outcomes.into_iter().enumerate() {
                if !rewriter.is_constructor_term(&term) && self.seen.insert(term.clone()) {
                    let edge = Some(Edge {
                        from,
                        action: action.clone(),
                        outcome,
                        steps: effect.steps.constant(),
                    });
                    self.states.push(State {
                        term,
                        edge,
                        redex: None,
                    });
                }
            }
        }
        self.states[from].redex = Some(Redex { position, rules });
        Some(())
    }

    /// Rewrites up to `most` further states. Acceleration ends at the first loop, since lemmas about
    /// the accidents of one run would displace the general ones that a root needs.
    pub fn explore(&mut self, rewriter: &mut Rewriter<'_>, is_looping: &[bool], most: usize) {
        let mut is_in_loop = false;
        for index in self.expanded..self.expanded + most {
            if self.expand(rewriter, !is_in_loop).is_none() {
                return;
            }
            let mut rules = self.states[index].redex.iter().flat_map(|it| &it.rules);
            is_in_loop |= rules.any(|&rule| is_looping[rule]);
        }
    }

    /// Follows the start for as long as there is only one way to go on. Tells whether that gets
    /// past the limits of the search for a random walk, by the size of a redex or by its steps.
    pub fn pass_long_prefix(&mut self, rewriter: &mut Rewriter<'_>, most: usize) -> bool {
        let largest = LARGEST_REACHED_TERM.max(2 * self.states[0].term.size());
        let mut steps = Rational::default();
        while self.expanded < most && self.expand(rewriter, true).is_some() {
            let state = &self.states[self.expanded - 1];
            let Some(redex) = &state.redex else {
                return false;
            };
            if !rewriter.has_one_redex(&state.term) {
                return false;
            }
            if at(&state.term, &redex.position).size() > largest
                || steps > rational(LONGEST_ENTRY + 1)
            {
                self.skipped = self.expanded - 1;
                return true;
            }
            let [
                State {
                    edge: Some(edge), ..
                },
            ] = &self.states[self.expanded..]
            else {
                return false;
            };
            steps += &edge.steps;
        }
        false
    }

    /// The terms that were rewritten, with their redexes.
    pub fn redexes(&self) -> impl Iterator<Item = (&Indexed, &Redex)> {
        let states = self.states[self.skipped..].iter();
        states.filter_map(|state| Some((&state.term, state.redex.as_ref()?)))
    }

    /// The start term, and the tree that leads to the first instance of the kind with a positive value.
    pub fn entry(&self, rewriter: &Rewriter<'_>, kind: &Kind) -> Option<(Term, Tree)> {
        let is_positive = |mark: &Use| {
            let value = kind.value.at(&mark.instance.exponents);
            value.is_some_and(|value| value.constant().is_positive())
        };
        let (last, mark) = self.states.iter().enumerate().find_map(|(index, state)| {
            let marks = rewriter.marks(&kind.root, &state.term).ok()?;
            Some((index, marks.into_iter().find(is_positive)?))
        })?;
        if last < self.skipped {
            return None;
        }
        let leaf = |term, marks| Node {
            term,
            action: Action::Leaf(marks),
        };
        let mut state = &self.states[last];
        let mut tree: Tree = vec![leaf(state.term.clone(), vec![mark])];
        while let Some(edge) = &state.edge {
            state = &self.states[edge.from];
            let outcomes = rewriter.apply(&state.term, &edge.action)?.outcomes;
            let mut nodes: Tree = vec![Node {
                term: state.term.clone(),
                action: edge.action.clone(),
            }];
            nodes.extend(outcomes.into_iter().map(|(term, _)| leaf(term, Vec::new())));
            let child = 1 + edge.outcome;
            nodes.splice(child..=child, tree);
            tree = nodes;
        }
        Some((ordinary(&state.term)?, tree))
    }
}
