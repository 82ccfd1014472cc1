//! From trees to a proof.
//!
//! A *draft* has kinds with their trees, stored as steps and marks only: replaying them yields the
//! terms. It becomes a [`WalkProof`] once it has weights that hold in exact arithmetic. That is
//! then minimised and exported as a certificate.

mod balance;
mod export;
mod kinds;
mod minimise;
mod proof_rule;
mod replay;
mod site;
mod strategy;
mod tree;
mod weights;

use std::sync::Arc;

use meander_schema::certificate::{Counter, Nesting};
use meander_schema::limits::DIGITS;
use meander_schema::{Claim, Rational};
use num_bigint::BigInt;

pub use balance::claim_of_drift;
pub use export::Exporter;
pub use proof_rule::{Conclusion, Marking, Profile, ProofRule};
pub use replay::Visit;
pub use site::{EntrySite, Occurrence, Site};
pub use strategy::StrategyCheck;
pub use tree::{Mark, Tree};
pub use weights::Inequalities;

use super::shape::Shape;
use super::space::SearchSpace;
use crate::trs::term::{Substitution, TermBuf, TermExt};
use crate::work::{Affine, Budget, Omitted, affine};

/// The cost of setting up the exact inequalities, per mark.
const WEIGHING_COST: Affine = affine(0, 1000);

/// A type of the branching process. Its tree says what offspring an individual of this type has.
#[derive(Clone, Debug)]
pub struct Kind {
    pub shape: Shape,
    pub tree: Tree,
}

#[derive(Clone, Debug)]
pub struct Draft {
    pub proof_rule: Arc<dyn ProofRule>,
    pub nesting: Nesting,
    pub kinds: Vec<Kind>,
}

/// A valid draft, with weights under which it proves the claim.
#[derive(Clone, Debug)]
pub struct WalkProof {
    draft: Draft,
    weights: Vec<Rational>,
    pub claim: Claim,
    /// The path from a start term. `None` if every term is a start term.
    pub entry: Option<Entry>,
}

/// A tree of steps from a start term to individuals.
#[derive(Clone, Debug)]
pub struct Entry {
    pub root: TermBuf,
    pub tree: Tree,
    /// The substitution of its only mark. Without one, its marks are instances of their kinds.
    pub matcher: Option<Substitution>,
}

impl Mark {
    fn is_carried(&self) -> bool {
        matches!(self.counter, Counter::Carried(_))
    }
}

impl Draft {
    pub fn new(proof_rule: Arc<dyn ProofRule>, nesting: Nesting, kinds: Vec<Kind>) -> Draft {
        Draft {
            proof_rule,
            nesting,
            kinds,
        }
    }

    /// Whether every leaf has a mark whose counter does not fall, so that some individual always
    /// survives.
    pub fn never_dies_out(&self) -> bool {
        let mut leaves = self.kinds.iter().flat_map(|kind| kind.tree.leaves());
        let Some(least) = self.proof_rule.profile().surviving_counter else {
            return false;
        };
        leaves.all(|marks| marks.iter().any(|mark| mark.counter.amount() >= least))
    }

    fn nodes(&self) -> usize {
        self.kinds.iter().map(|kind| kind.tree.size()).sum()
    }

    pub fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.kinds.iter().flat_map(|kind| kind.tree.marks())
    }

    /// The proof in which every kind has the same weight, if it is one.
    pub fn with_unit_weights(self, system: &SearchSpace) -> Option<WalkProof> {
        let weights = vec![
            Rational::from_integer(self.proof_rule.profile().unit_weight.into());
            self.kinds.len()
        ];
        self.with_weights(weights, system)
    }

    pub fn with_weights(self, weights: Vec<Rational>, system: &SearchSpace) -> Option<WalkProof> {
        let (weights, claim) =
            match self
                .proof_rule
                .conclude(&self, system, &mut Budget::unlimited())
            {
                _ if self.never_dies_out() => (weights, Claim::NotAst),
                Conclusion::ByWeights => {
                    let claim = Inequalities::new(&self, system).claim(&weights)?;
                    (weights, claim)
                }
                Conclusion::Proved(weights, claim) => (weights, claim),
                Conclusion::Nothing => return None,
            };
        self.proof(weights, claim, system)
    }

    /// Builds the proof if the trees are valid and the weights fit in a certificate. The caller has
    /// checked that the weights hold.
    pub fn proof(
        self,
        weights: Vec<Rational>,
        claim: Claim,
        system: &SearchSpace,
    ) -> Option<WalkProof> {
        let is_short = |number: &BigInt| number.bits() <= 3 * DIGITS as u64;
        let fits = weights
            .iter()
            .all(|weight| is_short(weight.numer()) && is_short(weight.denom()));
        if !fits {
            system.limits.note(Omitted::Certificate);
        }
        let valid = fits
            && self
                .kinds
                .iter()
                .all(|kind| self.replay(kind, system).is_some());
        let claim = claim.min(self.proof_rule.profile().strongest_claim);
        valid.then_some(WalkProof {
            draft: self,
            weights,
            claim,
            entry: None,
        })
    }

    /// Finds weights for the strongest claim that these trees allow, after inlining kinds where
    /// possible.
    pub fn weighed(self, system: &SearchSpace, budget: &mut Budget) -> Option<WalkProof> {
        if !self.proof_rule.profile().has_several_kinds {
            return self.with_unit_weights(system);
        }
        let is_mixed = self.marks().any(Mark::is_carried) && !self.marks().all(Mark::is_carried);
        let mut weigh = |draft: &Draft| {
            let mut draft = draft.restricted(draft.groups(None).first()?)?;
            draft.inline(0, system, budget);
            draft.with_best_weights(system, budget)
        };
        // Fixed marks were chosen by an estimate of their worth, which may have been too high.
        weigh(&self).or_else(|| weigh(&is_mixed.then(|| self.without_fixed_marks())?))
    }

    /// Finds weights for a strongly connected draft.
    fn with_best_weights(self, system: &SearchSpace, budget: &mut Budget) -> Option<WalkProof> {
        if self.never_dies_out() {
            return self.with_unit_weights(system);
        }
        budget.spend(WEIGHING_COST.of(self.marks().count()));
        let (weights, claim) = match self.proof_rule.conclude(&self, system, budget) {
            Conclusion::ByWeights => Inequalities::new(&self, system).solve(budget)?,
            Conclusion::Proved(weights, claim) => (weights, claim),
            Conclusion::Nothing => return None,
        };
        let proof = self.proof(weights, claim, system)?;
        let bounded = if claim == Claim::NotPast && proof.draft.proof_rule.profile().mixes_marks {
            proof.as_bounded_walk()
        } else {
            None
        };
        bounded
            .and_then(|draft| draft.with_unit_weights(system))
            .or(Some(proof))
    }
}

impl WalkProof {
    pub fn draft(&self) -> &Draft {
        &self.draft
    }

    pub fn weights(&self) -> &[Rational] {
        &self.weights
    }

    /// The first kind.
    pub fn kind(&self) -> &Kind {
        &self.draft.kinds[0]
    }

    pub fn nodes(&self) -> usize {
        self.draft.nodes()
    }

    pub fn largest_tree(&self) -> usize {
        self.draft
            .kinds
            .iter()
            .map(|kind| kind.tree.size())
            .max()
            .unwrap_or(0)
    }

    /// Whether it is an instance of one of the paper's theorems.
    pub fn is_by_the_paper(&self) -> bool {
        let [Kind { shape, tree }] = &self.draft.kinds[..] else {
            return false;
        };
        match (&shape.pump, self.draft.nesting) {
            _ if !self.draft.proof_rule.profile().mixes_marks => false,
            (None, nesting) => nesting != Nesting::InnerFirst || shape.root.is_linear(),
            (Some(_), nesting) => {
                nesting == Nesting::None && tree.marks().all(|mark| mark.counter.amount() >= -1)
            }
        }
    }
}
