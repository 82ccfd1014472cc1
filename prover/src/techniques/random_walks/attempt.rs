//! Looks for a proof in one family: grows its graph, picks trees in it, and finds their weights.
//!
//! Solving a graph costs more than growing it, so it is solved again only when it has grown by
//! half. Trees are picked in floats. If the graph is complete and its spectral radius is too close
//! to 1 for floats, policy iteration is repeated in rationals.

use std::hash::BuildHasher;

use meander_schema::{Claim, Rational};
use num_bigint::BigInt;
use num_traits::One;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::context::{Context, ProofFilter};
use super::draft::{Draft, Kind, Marking, WalkProof};
use super::family::Family;
use super::graph::{Class, RewriteGraph, Valuation};
use crate::api::Theorem;
use crate::work::{Affine, Budget, Work, affine};

/// A graph is solved again when it has grown by this factor.
const GROWTH_BETWEEN_SOLUTIONS: f64 = 1.5;
/// The work allowed for solving any graph.
const SOLVING_BASE: u64 = 1_000_000;
/// Further work allowed for each node and edge.
const SOLVING_PER_ITEM: u64 = 1000;
/// Further work allowed per cube of the number of kinds, which exact weights may need.
const SOLVING_PER_CUBE: u64 = 4;
/// Kinds beyond this many add nothing to the work allowed.
const MOST_KINDS_SOLVED: usize = 5000;
/// In floats, a spectral radius within this distance of 1 counts as 1.
const NEARLY_CRITICAL: f64 = 1e-9;
/// For not AST, exact policy iteration first asks for a spectral radius of `1 + 2^-bits` with this
/// many bits.
const FIRST_SEPARATION_BITS: u64 = 64;

/// The cost of setting up a graph, per kind.
const NEW_GRAPH_COST: Affine = affine(500, 300);

pub struct Attempt<'a> {
    pub graph: RewriteGraph<'a>,
    /// The size of the graph when it was last solved.
    solved_size: usize,
    /// Hashes of the classes that were weighed.
    tried: FxHashSet<u64>,
    /// Set while floats leave a complete graph undecided.
    tie_break: Option<TieBreak>,
}

/// The state of exact policy iteration, which decides where floats cannot.
struct TieBreak {
    /// It looks for a spectral radius of at least `1 + 2^-bits`, or 1 while this is 0.
    bits: u64,
    allowance: Work,
}

fn stronger(one: Option<WalkProof>, other: Option<WalkProof>) -> Option<WalkProof> {
    if other.as_ref().map(|proof| proof.claim) > one.as_ref().map(|proof| proof.claim) {
        other
    } else {
        one
    }
}

fn is_strongest(proof: &Option<WalkProof>) -> bool {
    proof
        .as_ref()
        .is_some_and(|proof| proof.claim == Claim::NotAst)
}

impl<'a> Attempt<'a> {
    pub fn new(
        context: &'a Context<'a>,
        component: usize,
        family: Family,
        budget: &mut Budget,
    ) -> Attempt<'a> {
        let system = context.system;
        let component = &context.components[component];
        budget.spend(NEW_GRAPH_COST.of(family.shapes.len()));
        let graph = RewriteGraph::new(
            system,
            component.leading_symbols(system, budget),
            family,
            component.largest_term,
        );
        Attempt {
            graph,
            solved_size: 0,
            tried: FxHashSet::default(),
            tie_break: None,
        }
    }

    pub fn is_finished(&self) -> bool {
        self.graph.is_complete() && self.tie_break.is_none()
    }

    /// Grows the graph, and returns a proof of at least `wanted` if it now holds one.
    pub fn run(
        &mut self,
        context: &Context<'_>,
        wanted: Claim,
        budget: &mut Budget,
    ) -> Option<WalkProof> {
        if self.tie_break.is_some() {
            return self.break_tie(context, wanted, budget);
        }
        self.graph.explore(budget);
        let size = self.graph.size();
        let shapes = self.graph.open_roots();
        if !self.graph.is_complete()
            && ((size as f64) < GROWTH_BETWEEN_SOLUTIONS * self.solved_size as f64
                || !self.graph.has_explored_roots())
        {
            return None;
        }
        self.solved_size = size;
        let most = SOLVING_BASE
            + SOLVING_PER_ITEM * size as Work
            + SOLVING_PER_CUBE * (shapes.min(MOST_KINDS_SOLVED) as Work).pow(3);
        let proof = budget.overdraw(most, |budget| {
            let profile = self.graph.family().proof_rule.profile();
            let enough = context.goal.min(profile.strongest_claim);
            let tree = if shapes == 1 && (context.wants_one_tree || !profile.has_several_kinds) {
                self.single_tree(context, enough, budget)
            } else {
                None
            };
            if tree.as_ref().is_some_and(|proof| proof.claim >= enough)
                || context.filter != ProofFilter::Everything
                || !profile.has_several_kinds
            {
                return tree;
            }
            stronger(tree, self.several_kinds(context, enough, budget))
        });
        proof.filter(|proof| proof.claim >= wanted)
    }

    /// The strongest proof with one finite tree.
    fn single_tree(
        &self,
        context: &Context<'_>,
        enough: Claim,
        budget: &mut Budget,
    ) -> Option<WalkProof> {
        let Family {
            proof_rule,
            shapes,
            nesting,
            given,
            ..
        } = self.graph.family();
        let mut prove = |valuation: Valuation| {
            self.graph.lowest_tree(valuation, budget, |tree, budget| {
                let kinds = shapes
                    .iter()
                    .cloned()
                    .zip([tree].into_iter().chain(given.clone()));
                let kinds = kinds.map(|(shape, tree)| Kind { shape, tree }).collect();
                Draft::new(proof_rule.clone(), *nesting, kinds).weighed(context.system, budget)
            })
        };
        if context.filter == ProofFilter::Only(Theorem::Loops) {
            return prove(Valuation::EveryLeaf);
        }
        let first = prove(Valuation::AtLeastOne)?;
        if first.claim >= enough {
            return Some(first);
        }
        let loops = if proof_rule.profile().adds_values && shapes[0].pump.is_none() {
            prove(Valuation::EveryLeaf)
        } else {
            None
        };
        stronger(Some(first), loops.or_else(|| prove(Valuation::AboveOne)))
    }

    /// The strongest proof in which any term may be a kind.
    fn several_kinds(
        &mut self,
        context: &Context<'_>,
        enough: Claim,
        budget: &mut Budget,
    ) -> Option<WalkProof> {
        let Family {
            proof_rule, shapes, ..
        } = self.graph.family();
        let profile = proof_rule.profile();
        if profile.marking(shapes[0].pump.is_some()) == Marking::OneCarrier {
            let classes = self.graph.counter_classes(budget);
            return classes
                .iter()
                .map(|class| self.weigh(class, context, budget))
                .fold(None, stronger);
        }
        let mut best: Option<WalkProof> = None;
        let first = self.graph.surviving_class(1.0 + NEARLY_CRITICAL, budget);
        let is_close = first.is_some();
        if let Some(class) = first {
            best = self.weigh(&class, context, budget);
        }
        if !profile.adds_values || best.as_ref().is_some_and(|proof| proof.claim >= enough) {
            return best;
        }
        if let Some(class) = self.graph.looping_class(budget) {
            best = stronger(best, self.weigh(&class, context, budget));
        }
        if is_close && !is_strongest(&best) {
            if let Some(class) = self.graph.surviving_class(1.0 - NEARLY_CRITICAL, budget) {
                best = stronger(best, self.weigh(&class, context, budget));
            }
            self.tie_break = self.graph.is_complete().then_some(TieBreak {
                bits: 0,
                allowance: SOLVING_BASE,
            });
        }
        best
    }

    /// Finds weights for the class's draft, unless the same draft was tried before.
    fn weigh(
        &mut self,
        class: &Class<f64>,
        context: &Context<'_>,
        budget: &mut Budget,
    ) -> Option<WalkProof> {
        let (draft, nodes) = self.graph.draft(class);
        let choices: Vec<(usize, Option<usize>)> = nodes
            .iter()
            .map(|&node| (node, class.policy[node]))
            .collect();
        let is_new = self
            .tried
            .insert(FxBuildHasher.hash_one((choices, draft.marks().collect::<Vec<_>>())));
        if !is_new {
            return None;
        }
        draft.weighed(context.system, budget)
    }

    /// One run of exact policy iteration. If the allowance ends first, the next run gets more.
    fn break_tie(
        &mut self,
        context: &Context<'_>,
        wanted: Claim,
        budget: &mut Budget,
    ) -> Option<WalkProof> {
        let TieBreak { bits, allowance } = self.tie_break.take()?;
        let bits = if wanted == Claim::NotAst {
            bits.max(FIRST_SEPARATION_BITS)
        } else {
            bits
        };
        let one = BigInt::one() << bits;
        let discount = if bits == 0 {
            Rational::one()
        } else {
            Rational::new(one.clone(), one + 1)
        };
        let (class, finished) = budget.overdraw(allowance, |budget| {
            (
                self.graph.surviving_class(discount, budget),
                !budget.is_exhausted(),
            )
        });
        self.tie_break = match (&class, finished) {
            (None, false) => Some(TieBreak {
                bits,
                allowance: 2 * allowance,
            }),
            (Some(_), _) if bits == 0 => Some(TieBreak {
                bits: FIRST_SEPARATION_BITS,
                allowance,
            }),
            (None, true) if bits > 0 && bits < self.graph.separation_bits() => Some(TieBreak {
                bits: 2 * bits,
                allowance,
            }),
            _ => None,
        };
        let class = class?;
        let (draft, nodes) = self.graph.draft(&class);
        let witness = class.witness?;
        let weights: Vec<Rational> = nodes.iter().map(|&node| witness[node].clone()).collect();
        let small = budget.overdraw(allowance, |budget| {
            draft.clone().weighed(context.system, budget)
        });
        stronger(small, draft.with_weights(weights, context.system))
    }
}
