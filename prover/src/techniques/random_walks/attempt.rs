//! One try at a proof: a family of kinds, whose graph is grown and solved in turns.
//!
//! Solving costs more than growing, so a graph is solved again only when it has grown by half.

use std::hash::BuildHasher;

use meander_schema::{Claim, Rational};
use num_bigint::BigInt;
use num_traits::One;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::context::{Context, Scope};
use super::draft::{Draft, Kind, Marking, Proof};
use super::family::Family;
use super::graph::{Class, Graph, Valuation};
use super::task::Finding;
use super::task::Task;
use crate::api::Theorem;
use crate::work::Omitted;
use crate::work::{Affine, affine};
use crate::work::{Budget, Work};

/// A graph is solved again when it has grown by this factor.
const GROWTH_BETWEEN_SOLUTIONS: f64 = 1.5;
/// Solving a graph may take this much work.
const SOLVING_BASE: u64 = 1_000_000;
/// It may take this much more for each node and edge.
const SOLVING_PER_ITEM: u64 = 1000;
/// And this much for the cube of the number of kinds, which exact weights may need.
const SOLVING_PER_CUBE: u64 = 4;
/// More kinds add nothing to that allowance.
const MOST_KINDS_SOLVED: usize = 5000;
/// An unfinished family with more kinds is a reason to advise a time-out.
const MOST_KINDS_AT_DEFAULT_EFFORT: usize = 100;
/// Floats take a spectral radius within this of 1 to be 1.
const NEARLY_CRITICAL: f64 = 1e-9;
/// Exact arithmetic first looks for a spectral radius of 1 plus 2 to the minus this.
const FIRST_SEPARATION_BITS: u64 = 64;
/// Setting up a graph, by its kinds.
const NEW_GRAPH_COST: Affine = affine(500, 300);

/// The task that tries one family.
pub struct Trying<'a> {
    context: &'a Context<'a>,
    component: usize,
    strongest_claim: Claim,
    /// Nothing is built before the first turn.
    waiting: Option<Box<Family>>,
    attempt: Option<Box<Attempt<'a>>>,
}

impl<'a> Trying<'a> {
    pub fn new(context: &'a Context<'a>, component: usize, family: Family) -> Trying<'a> {
        let strongest_claim = family.proof_rule.profile().strongest_claim;
        Trying {
            context,
            component,
            strongest_claim,
            waiting: Some(family.into()),
            attempt: None,
        }
    }
}

impl<'a> Task<'a> for Trying<'a> {
    fn run(&mut self, proved: Option<Claim>, budget: &mut Budget) -> Finding {
        let Trying {
            context, component, ..
        } = *self;
        if let Some(family) = self.waiting.take() {
            self.attempt = Some(Attempt::new(context, component, *family, budget).into());
        }
        let mut finding = Finding {
            component,
            ..Finding::default()
        };
        let Some(attempt) = &mut self.attempt else {
            return finding;
        };
        let wanted = proved.map_or(Claim::NotPast, |_| Claim::NotAst);
        finding.proof = attempt.run(context, wanted, budget);
        if let Some(sequel) = &attempt.graph.family().sequel
            && let Some(lemma) = finding.proof.take()
        {
            finding.families = sequel(context, lemma.kind());
        }
        finding.proof = finding
            .proof
            .and_then(|proof| context.entered(proof, budget));
        if !finding.families.is_empty()
            || (attempt.graph.is_complete() && attempt.tie_break.is_none())
        {
            self.attempt = None;
        }
        finding
    }

    fn is_finished(&self) -> bool {
        self.waiting.is_none() && self.attempt.is_none()
    }

    fn strongest_claim(&self) -> Claim {
        self.strongest_claim
    }

    fn bytes(&self) -> usize {
        self.attempt
            .as_ref()
            .map_or(0, |attempt| attempt.graph.bytes())
    }

    fn abandon(&self) {
        if self
            .attempt
            .as_ref()
            .is_some_and(|attempt| attempt.graph.open_roots() > MOST_KINDS_AT_DEFAULT_EFFORT)
        {
            self.context.system.limits.note(Omitted::Candidate);
        }
    }
}

struct Attempt<'a> {
    graph: Graph<'a>,
    /// The size of the graph when it was last solved.
    solved_size: usize,
    /// Hashes of the classes that were weighed.
    tried: FxHashSet<u64>,
    /// Set while floats leave a complete graph undecided.
    tie_break: Option<TieBreak>,
}

/// Policy iteration in exact arithmetic, for rules whose merits floats cannot tell apart.
struct TieBreak {
    /// It looks for a spectral radius of at least `1 + 2^-bits`, or 1 while this is 0.
    bits: u64,
    allowance: Work,
}

fn stronger(one: Option<Proof>, other: Option<Proof>) -> Option<Proof> {
    if other.as_ref().map(|proof| proof.claim) > one.as_ref().map(|proof| proof.claim) {
        other
    } else {
        one
    }
}

fn is_strongest(proof: &Option<Proof>) -> bool {
    proof
        .as_ref()
        .is_some_and(|proof| proof.claim == Claim::NotAst)
}

impl<'a> Attempt<'a> {
    fn new(
        context: &'a Context<'a>,
        component: usize,
        family: Family,
        budget: &mut Budget,
    ) -> Attempt<'a> {
        let (system, component) = (context.system, &context.components[component]);
        budget.spend(NEW_GRAPH_COST.of(family.shapes.len()));
        let graph = Graph::new(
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

    /// Explores further and returns a proof of at least `wanted`, if there is one now.
    fn run(&mut self, context: &Context<'_>, wanted: Claim, budget: &mut Budget) -> Option<Proof> {
        if self.tie_break.is_some() {
            return self.break_tie(context, wanted, budget);
        }
        self.graph.explore(budget);
        let (size, shapes) = (self.graph.size(), self.graph.open_roots());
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
                || context.scope != Scope::Everything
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
    ) -> Option<Proof> {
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
                Draft {
                    proof_rule: proof_rule.clone(),
                    nesting: *nesting,
                    kinds,
                }
                .weighed(context.system, budget)
            })
        };
        if context.scope == Scope::Only(Theorem::Loops) {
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
    ) -> Option<Proof> {
        let Family {
            proof_rule, shapes, ..
        } = self.graph.family();
        let profile = proof_rule.profile();
        if profile.marking(shapes[0].pump.is_some()) == Marking::OneCarrier {
            let classes = self.graph.counting_classes(budget);
            return classes
                .iter()
                .map(|class| self.weigh(class, context, budget))
                .fold(None, stronger);
        }
        let mut best: Option<Proof> = None;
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

    fn weigh(
        &mut self,
        class: &Class<f64>,
        context: &Context<'_>,
        budget: &mut Budget,
    ) -> Option<Proof> {
        let (draft, nodes) = self.graph.draft(class);
        let choices: Vec<(usize, Option<usize>)> = nodes
            .iter()
            .map(|&node| (node, class.policy[node]))
            .collect();
        let is_new = self
            .tried
            .insert(FxBuildHasher.hash_one((choices, draft.marks().collect::<Vec<_>>())));
        is_new.then(|| draft.weighed(context.system, budget))?
    }

    /// One run of exact policy iteration. If the allowance ends first, the next run gets more.
    fn break_tie(
        &mut self,
        context: &Context<'_>,
        wanted: Claim,
        budget: &mut Budget,
    ) -> Option<Proof> {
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
