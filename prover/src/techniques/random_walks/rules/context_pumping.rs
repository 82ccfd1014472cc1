//! Context pumping: a random walk on the height of a tower `Cⁿ[t]`.
//!
//! `g(g(a))` is two layers of `g` on `a`. If it only ever becomes other such towers, nothing has to
//! be instantiated, so innermost steps stay innermost.

use std::cmp::Reverse;

use meander_schema::Rational;
use meander_schema::certificate::{self, Counter, rules};
use meander_schema::limits::COUNTER;
use num_traits::Zero;

use super::super::context::Context;
use super::super::draft::{EntrySite, Exporter, Marking, Occurrence, Profile, ProofRule, Site};
use super::super::family::{Candidate, Family};
use super::super::shape::Shape;
use super::super::space::SearchSpace;
use crate::trs::System;
use crate::trs::term::{Cell, Substitution, Term, TermBuf, TermExt};
use crate::work::{Budget, Omitted};

/// Limit on the positions of a root that are tried as the hole of the context.
const MOST_HOLES: usize = 8;

/// The root is `height` copies of `context` around `base`, with the hole at the offset `hole`.
#[derive(Debug)]
struct ContextPumping {
    context: TermBuf,
    hole: usize,
    base: TermBuf,
    height: i32,
}

impl ProofRule for ContextPumping {
    fn profile(&self) -> Profile {
        Profile {
            pumped_marking: Marking::OneCarrier,
            plain_marking: Marking::OneCarrier,
            marks_whole_leaves: true,
            unit_weight: self.height,
            ..Profile::SINGLE_KIND
        }
    }

    fn best_mark(&self, site: &Site<'_>, _: &mut Budget) -> Option<Occurrence> {
        Some(Occurrence::new(
            Counter::Fixed(self.height_of(site.term)?),
            Substitution::default(),
        ))
    }

    fn worth(&self, counter: &Counter, _: usize, _: usize) -> (Rational, i32) {
        (Rational::zero(), counter.amount())
    }

    fn estimate(&self, found: &Occurrence, _: usize) -> (f64, i32) {
        (1.0, found.counter.amount() - self.height)
    }

    fn allows_mark(&self, _: &Site<'_>, _: &Term, _: &Occurrence) -> bool {
        true
    }

    fn allows_shape(&self, _: &System, _: &Shape) -> bool {
        true
    }

    fn entry(&self, site: &EntrySite<'_>, budget: &mut Budget) -> Option<Occurrence> {
        site.individual(0, budget)
            .filter(|_| !site.system.is_innermost() || site.term == site.shape().root)
    }

    fn export(&self, exporter: &mut Exporter<'_>) -> certificate::ProofRule {
        let filled = self
            .context
            .replaced(self.hole, |out| out.extend_from_slice(&self.base));
        rules::ContextPumping {
            context: exporter.namer.term(&filled),
            hole: meander_schema::Position(self.context.position_of(self.hole)),
            base: exporter.namer.term(&self.base),
            height: self.height,
        }
        .into()
    }

    fn is_pending(&self, system: &System, _: &Term, call: &Term) -> bool {
        system.is_redex(call)
    }
}

impl ContextPumping {
    /// What stands in the hole, if the term is the context around it.
    fn inside<'t>(&self, term: &'t Term) -> Option<&'t Term> {
        let inner = term.at(term.offset_of(&self.context.position_of(self.hole))?);
        (self
            .context
            .replaced(self.hole, |out| out.extend_from_slice(inner))
            == term)
            .then_some(inner)
    }

    fn height_of(&self, term: &Term) -> Option<i32> {
        let mut layers =
            std::iter::successors(Some(term), |&layer| self.inside(layer)).take(COUNTER as usize);
        layers
            .position(|layer| layer == self.base)
            .map(|height| height as i32)
    }
}

pub fn propose(context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    if context.is_non_probabilistic {
        return Vec::new();
    }
    let towers = towers(context.system, candidate.root);
    towers
        .map(|tower| Family::single(tower, Shape::plain(candidate.root)))
        .collect()
}

/// The ways to read the root as at least two layers of a context, or as one around a constant.
fn towers(system: &SearchSpace, root: &Term) -> impl Iterator<Item = ContextPumping> {
    let is_constant = |cell: Cell| cell.size() == 1 && !cell.is_var();
    let mut holes: Vec<usize> = (1..root.len()).collect();
    holes.retain(|&hole| root[hole].same_head(root[0]) || is_constant(root[hole]));
    let changes = system.changes_in(root);
    holes.sort_by_key(|&hole| (is_constant(root[hole]), Reverse(changes[hole])));
    system
        .limits
        .take(holes, MOST_HOLES, Omitted::Detail)
        .filter_map(move |hole| {
            let mut tower = ContextPumping {
                context: root.to_vec(),
                hole,
                base: Vec::new(),
                height: 0,
            };
            let layers: Vec<&Term> =
                std::iter::successors(Some(root), |&layer| tower.inside(layer)).collect();
            tower.base = layers.last()?.to_vec();
            tower.height = layers.len() as i32 - 1;
            (tower.height > 1 || (tower.base.len() == 1 && tower.base.variables().next().is_none()))
                .then_some(tower)
        })
}
