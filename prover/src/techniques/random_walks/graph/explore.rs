//! Grows the graph best first.
//!
//! A node's priority is the number of steps from a root, plus delays for steps that are unlikely to
//! help. Terms in which no root can appear again get no node: the paper's symbol transition graph
//! rules them out.

use meander_schema::certificate::Nesting;

use super::super::draft::Site;
use super::super::tuning::{NEEDED_STEPS_COST, RULE_TRIED_COST, SYMBOLS_PER_PENALTY};
use super::{Edge, NodeId, Operation, RewriteGraph, Role, StepSet};
use crate::trs::term::{Cell, Matcher, Term, TermExt};
use crate::trs::{NeededSteps, Variables};
use crate::work::{Affine, Budget, Omitted, affine};

/// Growth of a term by more symbols than this adds no further delay.
const MOST_PENALISED_GROWTH: usize = 40;
/// Limit on the positions at which a term is cut. Every subset of them gives a node.
const MOST_CUTS: usize = 6;
/// Limit on the arguments that are tried for carrying the counter. Each has edges to all the
/// others.
const MOST_CARRIERS: usize = 16;

/// The delay, in steps, before a term with a mark at its top is rewritten further.
const MARKED_TERM_DELAY: usize = 4;
/// The delay, in steps, before a step that no left-hand side or root needs.
const UNNEEDED_STEP_DELAY: usize = 6;

/// The cost of looking a term up in the graph, per symbol.
const NODE_LOOKUP_COST: Affine = affine(20, 2);
/// The cost of adding a node.
const NEW_NODE_COST: usize = 60;
/// The cost of trying a mark for a pumped kind, per symbol of the term.
const PUMPED_MARK_COST: Affine = affine(150, 12);
/// The cost of trying any other mark, per symbol of the root.
const PLAIN_MARK_COST: Affine = affine(10, 1);
/// The cost of testing whether subterms may be redexes, per subterm.
const PENDING_CALLS_COST: Affine = affine(0, 60);
/// The cost of building the result of a step, per symbol.
const RESULT_COST: Affine = affine(20, 1);

type Actions = Vec<(Operation, Vec<Edge>)>;

fn subterm_edge(target: NodeId, offset: usize) -> Edge {
    Edge {
        target: target as u32,
        place: offset as u32,
        factor: 1.0,
    }
}

impl RewriteGraph<'_> {
    /// Explores until the budget ends.
    pub fn explore(&mut self, budget: &mut Budget) {
        while let Some((cost, (node, set))) = self.frontier.pop() {
            let mut steps = self.steps(node as usize, set, cost, budget);
            match (self.nodes[node as usize].role, set) {
                (Role::Root, StepSet::Needed) => self.roots_explored += 1,
                (Role::Plain, StepSet::Needed) if self.family.cuts => {
                    steps.extend(self.cuts(node as usize, cost, budget))
                }
                _ => {}
            }
            self.nodes[node as usize].actions[set as usize] = self.push_actions(steps);
            if budget.is_exhausted() {
                return;
            }
        }
    }

    fn shapes_for(&self, cell: Cell) -> &[usize] {
        let shapes = cell
            .symbol()
            .and_then(|symbol| self.shapes_by_head.get(&symbol));
        shapes.map_or(&[], Vec::as_slice)
    }

    /// Whether the symbol transition graph lets a mark appear in the term or in what it becomes.
    fn can_come_back(&self, term: &Term, role: Role) -> bool {
        let leads = |term: &Term| {
            term.iter()
                .filter_map(|cell| cell.symbol())
                .any(|f| self.leading[f])
        };
        self.profile.marks_whole_leaves
            || leads(term)
            || self.pump(role).is_some_and(|pump| {
                term.variables().any(|x| pump.get(x).is_some())
                    && pump.changes().any(|(_, image)| leads(image))
            })
    }

    /// Finds or adds the term's node, unless no mark can appear in its reducts. A new node gets its
    /// marks and splits at once, and its steps when the queue reaches it.
    pub(super) fn node(
        &mut self,
        term: &Term,
        role: Role,
        cost: usize,
        budget: &mut Budget,
    ) -> Option<NodeId> {
        budget.spend(NODE_LOOKUP_COST.of(term.len()));
        if !self.can_come_back(term, role) {
            return None;
        }
        let term: &Term = if role == Role::Plain {
            &term.canonical()
        } else {
            term
        };
        if let Some(known) = self.find_node(term, role) {
            return Some(known);
        }
        budget.spend(NEW_NODE_COST);
        let mut actions = self.marks(term, role, cost, budget);
        let delay = if actions.is_empty() {
            0
        } else {
            MARKED_TERM_DELAY
        };
        self.splits(term, role, cost, &mut actions, budget);
        let stepless = self.push_actions(actions);
        let node = self.push_node(term, role, stepless);
        // A root's own steps are explored at the root's node.
        let is_root = |&shape: &usize| {
            shape < self.open_roots() && self.child_roles[shape] == role && self.term(shape) == term
        };
        if (self.system.is_defined(term[0]) || self.profile.marks_whole_leaves)
            && !self.shapes_for(term[0]).iter().any(is_root)
        {
            self.frontier
                .push(cost + delay, (node as u32, StepSet::Needed));
        }
        Some(node)
    }

    fn marks(&mut self, term: &Term, role: Role, cost: usize, budget: &mut Budget) -> Actions {
        // A pumped variable may be marked too, and so may the base of a tower.
        let shapes: Vec<usize> = match term[0].is_var() || self.profile.marks_whole_leaves {
            true => (0..self.family.shapes.len()).collect(),
            false => self.shapes_for(term[0]).to_vec(),
        };
        let mut actions = Actions::new();
        for index in shapes {
            let shape = &self.family.shapes[index];
            let pumped = shape.pump.is_some() && shape.root.overlays(term);
            budget.spend(if pumped {
                PUMPED_MARK_COST.of(term.len())
            } else {
                PLAIN_MARK_COST.of(shape.root.len())
            });
            let site = Site {
                system: self.system,
                own: self.pump(role),
                target: shape,
                term,
            };
            let fits = |shift: i32| index > 0 || self.family.shifts.contains(&shift);
            let found = self.strategy_check().best_mark(&site, budget);
            let Some(found) = found.filter(|found| fits(found.counter.amount())) else {
                continue;
            };
            let (factor, gain) = self.family.proof_rule.estimate(&found, index);
            let holes: Vec<usize> = self.holes[index]
                .iter()
                .filter_map(|hole| term.offset_of(hole))
                .collect();
            let mut edges = vec![Edge {
                factor,
                ..subterm_edge(index, 0)
            }];
            edges.extend(self.subterm_edges(term, holes, Role::Plain, cost, budget));
            actions.push((
                Operation::Mark {
                    counter: found.counter,
                    gain,
                },
                edges,
            ));
        }
        actions
    }

    fn subterm_edges(
        &mut self,
        term: &Term,
        offsets: Vec<usize>,
        role: Role,
        cost: usize,
        budget: &mut Budget,
    ) -> Vec<Edge> {
        let edge = |offset: usize| {
            Some(subterm_edge(
                self.node(term.at(offset), role, cost, budget)?,
                offset,
            ))
        };
        offsets.into_iter().filter_map(edge).collect()
    }

    /// Adds the actions that drop the top symbol and treat the arguments independently. If the term
    /// carries a counter, there is one action for each argument that may take it over.
    fn splits(
        &mut self,
        term: &Term,
        role: Role,
        cost: usize,
        actions: &mut Actions,
        budget: &mut Budget,
    ) {
        let mut offsets: Vec<usize> = term.arguments(0).collect();
        offsets.retain(|&offset| {
            !self.profile.marks_whole_leaves && self.can_come_back(term.at(offset), role)
        });
        if !matches!(role, Role::Carrier(_)) {
            let edges = self.subterm_edges(term, offsets, role, cost, budget);
            return actions.extend((!edges.is_empty()).then_some((Operation::Split, edges)));
        }
        // An argument with a pumped variable is a likelier carrier than any other.
        let system = self.system;
        let mut carriers = offsets.clone();
        if let Some(pump) = self.pump(role).filter(|_| offsets.len() > MOST_CARRIERS) {
            carriers
                .sort_by_key(|&offset| term.at(offset).variables().all(|x| pump.get(x).is_none()));
        }
        for carrier in system.limits.take(carriers, MOST_CARRIERS, Omitted::Detail) {
            let Some(target) = self.node(term.at(carrier), role, cost, budget) else {
                continue;
            };
            let mut edges = vec![subterm_edge(target, carrier)];
            if self.profile.mixes_marks {
                let others: Vec<usize> = offsets
                    .iter()
                    .copied()
                    .filter(|&offset| offset != carrier)
                    .collect();
                edges.extend(self.subterm_edges(term, others, Role::Plain, cost, budget));
            }
            actions.push((Operation::Split, edges));
        }
    }

    /// The actions that cut the term into a subterm with a defined symbol at its top, which is
    /// rewritten first, and the context, which has a fresh variable in its place.
    fn cuts(&mut self, node: NodeId, cost: usize, budget: &mut Budget) -> Actions {
        let system = self.system;
        let term = self.term(node).to_vec();
        let cut = |offset: usize| {
            let inner = self.node(term.at(offset), Role::Plain, cost + 1, budget);
            // A subterm without a node is cut off only if it would block innermost steps.
            if inner.is_none() && system.is_settled(term.at(offset)) {
                return None;
            }
            let rest = term.replaced(offset, |out| out.push(Cell::var(term.fresh_variable())));
            let outer = self.node(&rest, Role::Plain, cost + 1, budget)?;
            let mut edges = vec![subterm_edge(outer, 0)];
            edges.extend(inner.map(|inner| subterm_edge(inner, offset)));
            Some((Operation::Cut, edges))
        };
        system
            .limits
            .take(system.calls(&term).skip(1), MOST_CUTS, Omitted::Detail)
            .filter_map(cut)
            .collect()
    }

    /// The offsets at which the strategy allows a step; under innermost, only those of redexes.
    fn open_calls(&self, term: &Term, budget: &mut Budget) -> Vec<usize> {
        let system = self.system;
        let mut calls: Vec<usize> = system.calls(term).collect();
        if system.is_innermost() {
            budget.spend(PENDING_CALLS_COST.of(calls.len()));
            calls.retain(|&offset| self.strategy_check().is_pending(term.at(offset)));
            let mut later = calls.clone().into_iter().skip(1);
            calls.retain(|&offset| {
                let end = offset + term[offset].size();
                later.next().is_none_or(|next| next >= end) && system.is_redex(term.at(offset))
            });
        }
        calls
    }

    fn steps(&mut self, node: NodeId, set: StepSet, cost: usize, budget: &mut Budget) -> Actions {
        let system = self.system;
        let term = self.term(node).to_vec();
        let mut needed_steps = NeededSteps::new(system, &term, Variables::Fixed, false);
        let rules = system
            .rules_for(term[0])
            .iter()
            .map(|&rule| &system.rules[rule].lhs[..]);
        let roots = self
            .shapes_for(term[0])
            .iter()
            .map(|&shape| self.term(shape));
        let viable = rules.chain(roots).fold(false, |viable, pattern| {
            needed_steps.pattern(0, pattern) | viable
        });
        needed_steps.needed[0] = true;
        let open = self.open_calls(&term, budget);
        if system.is_innermost()
            && let Some(&first) = open.first()
        {
            // Arguments have to be evaluated, whether a pattern looks at them or not.
            needed_steps.needed[first] = true;
        }
        budget.spend(NEEDED_STEPS_COST.of(needed_steps.comparisons));
        let mut actions = Actions::new();
        // A carried mark with a negative shift need not match a root, so carriers go on.
        if !viable && self.child_role(node) == Role::Plain {
            return actions;
        }
        let mut postponed = false;
        for offset in open {
            if needed_steps.needed[offset] != (set == StepSet::Needed) {
                postponed |= set == StepSet::Needed;
                continue;
            }
            for &rule in system.rules_for(term[offset]) {
                budget.spend(RULE_TRIED_COST);
                if budget.is_late() {
                    return actions;
                }
                let edges = self.outcomes(&term, self.child_role(node), rule, offset, cost, budget);
                let step = Operation::Step {
                    rule: rule as u32,
                    offset: offset as u32,
                };
                actions.extend(edges.map(|edges| (step, edges)));
            }
        }
        if postponed {
            self.frontier
                .push(cost + UNNEEDED_STEP_DELAY, (node as u32, StepSet::Others));
        }
        actions
    }

    /// The edges of a step, if it is allowed and some outcome has a node.
    fn outcomes(
        &mut self,
        term: &Term,
        role: Role,
        rule: usize,
        offset: usize,
        cost: usize,
        budget: &mut Budget,
    ) -> Option<Vec<Edge>> {
        let rule = &self.system.rules[rule];
        let Some(results) = rule.rewrite(term, offset, self.most_symbols) else {
            if Matcher::find(&rule.lhs, term.at(offset)).is_some() {
                let is_at_a_root = cost == 0;
                self.system.limits.note(if is_at_a_root {
                    Omitted::Candidate
                } else {
                    Omitted::Detail
                });
            }
            return None;
        };
        budget.spend(
            results
                .iter()
                .map(|result| RESULT_COST.of(result.len()))
                .sum(),
        );
        let allowed = |result: &Term| match role {
            Role::Carrier(_) => self.can_come_back(result, role),
            _ if self.family.nesting != Nesting::OuterFirst => true,
            _ if self.family.may_thin_variables => {
                term.variables().all(|x| result.occurrences(x) > 0)
            }
            _ => term.variables_survive_in(result),
        };
        if !results.iter().all(|result| allowed(result)) {
            return None;
        }
        let mut edges: Vec<Edge> = Vec::with_capacity(results.len());
        for (index, (result, outcome)) in results.iter().zip(&rule.outcomes).enumerate() {
            let growth = result
                .len()
                .saturating_sub(term.len())
                .min(MOST_PENALISED_GROWTH)
                / SYMBOLS_PER_PENALTY;
            let cost = cost + if rule.is_non_probabilistic() { 1 } else { 2 } + growth;
            if let Some(target) = self.node(result, role, cost, budget) {
                edges.push(Edge {
                    target: target as u32,
                    place: index as u32,
                    factor: outcome.chance,
                });
            }
        }
        (!edges.is_empty()).then_some(edges)
    }
}
