//! Context pumping: a walk on the height of a tower.
//!
//! `g(g(a))` is two layers of `g` on `a`. If it only ever becomes other such towers, nothing has to be
//! instantiated, so innermost steps stay innermost.

use std::cmp::Reverse;

use meander_schema::certificate::{self, Counter, rules};
use meander_schema::limits::COUNTER;
use meander_schema::{Claim, Rational};
use num_traits::Zero;

use crate::techniques::random_walks::context::Context;
use crate::techniques::random_walks::draft::{
    Conclusion, Door, Draft, Marking, Namer, Occurrence, Profile, ProofRule, Site,
};
use crate::techniques::random_walks::family::{Candidate, Family};
use crate::techniques::random_walks::shape::Shape;
use crate::techniques::random_walks::space::SearchSpace;
use crate::trs::term::{Cell, Substitution, Term, TermBuf, TermExt};
use crate::work::Budget;
use crate::work::Omitted;

/// Limit on the holes that are tried for a tower.
const MOST_HOLES: usize = 8;

/// The root is `height` copies of `context` around `base`, with the hole at the offset `hole`.
#[derive(Debug)]
struct Tower {
    context: TermBuf,
    hole: usize,
    base: TermBuf,
    height: i32,
}

impl ProofRule for Tower {
    fn profile(&self) -> Profile {
        Profile {
            strongest_claim: Claim::NotAst,
            pumped_marking: Marking::OneCarrier,
            plain_marking: Marking::OneCarrier,
            has_several_kinds: false,
            adds_values: false,
            mixes_marks: false,
            marks_whole_leaves: true,
            unchanged: Counter::Carried(0),
            lasting_counter: None,
            unit_weight: self.height,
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

    fn allows_shape(&self, _: &SearchSpace, _: &Shape) -> bool {
        true
    }

    fn conclude(&self, _: &Draft, _: &SearchSpace, _: &mut Budget) -> Conclusion {
        Conclusion::ByWeights
    }

    fn entry(&self, door: &Door<'_>, budget: &mut Budget) -> Option<Occurrence> {
        door.token(0, budget)
            .filter(|_| !door.system.is_innermost() || door.term == door.shape().root)
    }

    fn export(&self, _: &Draft, _: &[Rational], namer: &mut Namer<'_>) -> certificate::ProofRule {
        let filled = self
            .context
            .replaced(self.hole, |out| out.extend_from_slice(&self.base));
        rules::ContextPumping {
            context: namer.term(&filled),
            hole: meander_schema::Position(self.context.position_of(self.hole)),
            base: namer.term(&self.base),
            height: self.height,
        }
        .into()
    }

    fn is_pending(&self, system: &SearchSpace, _: &Term, call: &Term) -> bool {
        system.is_redex(call)
    }
}

impl Tower {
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

/// The ways to read the root as at least two layers of a context, or as one around a ground term.
fn towers(system: &SearchSpace, root: &Term) -> impl Iterator<Item = Tower> {
    let is_constant = |cell: Cell| cell.size() == 1 && !cell.is_var();
    let mut holes: Vec<usize> = (1..root.len()).collect();
    holes.retain(|&hole| root[hole].same_head(root[0]) || is_constant(root[hole]));
    let changes = system.changes_in(root);
    holes.sort_by_key(|&hole| (is_constant(root[hole]), Reverse(changes[hole])));
    system
        .limits
        .take(holes, MOST_HOLES, Omitted::Detail)
        .filter_map(move |hole| {
            let mut tower = Tower {
                context: root.to_vec(),
                hole,
                base: Vec::new(),
                height: 0,
            };
            let layers: Vec<&Term> =
                std::iter::successors(Some(root), |&layer| tower.inside(layer)).collect();
            (tower.base, tower.height) = (layers.last()?.to_vec(), layers.len() as i32 - 1);
            (tower.height > 1 || (tower.base.len() == 1 && tower.base.variables().next().is_none()))
                .then_some(tower)
        })
}
