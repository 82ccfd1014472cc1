//! Short runs on plain terms. They show which roots are worth trying, and how to get there.

use meander_schema::Position;
use meander_schema::certificate::rules::indexed::{Action, Expression, Indexed, Node, Tree};
use rustc_hash::FxHashSet;

use super::machine::{Machine, Move};
use crate::trs::indexed::algebra::Algebra;
use crate::trs::indexed::tower::at;

pub struct State {
    pub term: Indexed,
    /// The state before, the rule that was applied, and its outcome.
    from: Option<(usize, usize, usize)>,
    /// Where the next step is, and the rules that can take it.
    pub next: Option<(Position, Vec<usize>)>,
}

/// The first states of the runs from one term, factor first.
pub struct Runs(pub Vec<State>);

impl Runs {
    pub fn explore(machine: &mut Machine<'_>, start: Indexed, most: usize) -> Runs {
        let mut seen: FxHashSet<Indexed> = FxHashSet::default();
        let mut states = vec![State {
            term: start,
            from: None,
            next: None,
        }];
        for index in 0..most {
            let Some(term) = states
                .get(index)
                .map(|state| state.term.clone())
                .filter(|term| machine.affords(term))
            else {
                break;
            };
            let Move::Do(Action::Step(_, position)) = machine.next(&term, &[], 0) else {
                continue;
            };
            let rules = machine.applicable(at(&term, &position)).unwrap_or_default();
            for &rule in &rules {
                let results = machine
                    .effect(&term, &Action::Step(rule, position.clone()))
                    .into_iter()
                    .flat_map(|effect| effect.0);
                let new = results
                    .enumerate()
                    .filter(|(_, (result, _))| seen.insert(result.clone()));
                states.extend(new.map(|(outcome, (term, _))| State {
                    term,
                    from: Some((index, rule, outcome)),
                    next: None,
                }));
            }
            states[index].next = Some((position, rules));
        }
        Runs(states)
    }

    /// The tree that leads to the first instance of the root with a positive value.
    pub fn entry(&self, machine: &Machine<'_>, root: &Indexed, value: &Expression) -> Option<Tree> {
        let (mut state, mark) = self.0.iter().find_map(|state| {
            let mut marks = machine.marks(root, &state.term).ok()?.into_iter();
            Some((
                state,
                marks.find(|mark| {
                    value
                        .at(&mark.instance.exponents)
                        .is_some_and(|worth| worth.without_constant() != worth)
                })?,
            ))
        })?;
        let mut tree: Tree = vec![Node {
            term: state.term.clone(),
            action: Action::Leaf(vec![mark]),
        }];
        while let Some((before, rule, outcome)) = state.from {
            state = &self.0[before];
            let action = Action::Step(rule, state.next.as_ref()?.0.clone());
            let results = machine.effect(&state.term, &action)?.0.into_iter();
            let mut nodes: Tree = results
                .map(|(term, _)| Node {
                    term,
                    action: Action::Leaf(Vec::new()),
                })
                .collect();
            nodes.splice(outcome..=outcome, tree);
            nodes.insert(
                0,
                Node {
                    term: state.term.clone(),
                    action,
                },
            );
            tree = nodes;
        }
        Some(tree)
    }
}
