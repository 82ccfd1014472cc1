//! The closing substitution: a counter that grows at its far end, as a list does by appending.
//!
//! A pump adds layers only at the top. So the end of the counter gets a substitution of its own,
//! such as `[xs/nil]`, and a mark counts the layers that rewriting produces at that end.

use meander_schema::Rational;
use meander_schema::certificate::{self, Counter, rules};
use num_traits::Zero;

use super::super::context::Context;
use super::super::derive::derivations;
use super::super::draft::{EntrySite, Exporter, Marking, Occurrence, Profile, ProofRule, Site};
use super::super::family::{Candidate, Family};
use super::super::shape::{Shape, reached_variables};
use super::super::space::SearchSpace;
use super::super::tuning::MOST_PUMPINGS;
use crate::trs::term::{Cell, Substitution, Term, TermBuf, TermExt, Variable, push_application};
use crate::trs::{Change, Sorts, System};
use crate::work::{Budget, Omitted};

/// Limit on the changing arguments of a root that is closed.
const MOST_CLOSED_ARGUMENTS: usize = 4;
/// Limit on the closings of one root.
const MOST_CLOSINGS: usize = 60;

#[derive(Debug)]
struct Closing {
    base: TermBuf,
    closing: Substitution,
}

impl ProofRule for Closing {
    fn profile(&self) -> Profile {
        Profile {
            pumped_marking: Marking::OneCarrier,
            plain_marking: Marking::OneCarrier,
            surviving_counter: Some(1),
            ..Profile::SINGLE_KIND
        }
    }

    fn best_mark(&self, site: &Site<'_>, budget: &mut Budget) -> Option<Occurrence> {
        let pump = site.own?;
        let end = &self.closing;
        let matcher = Substitution::matching(&self.base, site.term)?;
        let variables = reached_variables(&self.base, Some(pump));
        let (_, pumping) = derivations(
            site.system,
            &variables,
            [&matcher, pump, pump, &matcher],
            (1, 1),
            budget,
        )?;
        let (count, closing) = derivations(
            site.system,
            &variables,
            [&matcher, end, pump, end],
            (0, MOST_PUMPINGS),
            budget,
        )?;
        Some(Occurrence {
            counter: Counter::Closed(count),
            matcher,
            pumping,
            closing,
        })
    }

    fn worth(&self, counter: &Counter, _: usize, _: usize) -> (Rational, i32) {
        (Rational::zero(), counter.amount())
    }

    fn estimate(&self, found: &Occurrence, _: usize) -> (f64, i32) {
        (1.0, found.counter.amount() - 1)
    }

    fn allows_mark(&self, _: &Site<'_>, _: &Term, _: &Occurrence) -> bool {
        true
    }

    fn allows_shape(&self, system: &System, shape: &Shape) -> bool {
        shape
            .pump
            .iter()
            .chain([&self.closing])
            .all(|pump| system.has_settled_images(pump))
    }

    fn entry(&self, site: &EntrySite<'_>, _: &mut Budget) -> Option<Occurrence> {
        let Shape { root, pump } = site.shape();
        let most = site.term.len();
        let mut roots =
            std::iter::successors(Some(root.clone()), |root| pump.as_ref()?.apply(root, most))
                .zip(0..MOST_PUMPINGS);
        roots.find_map(|(root, counter)| {
            site.mark(
                counter,
                Substitution::matching(&self.closing.apply(&root, most)?, site.term)?,
            )
        })
    }

    fn export(&self, exporter: &mut Exporter<'_>) -> certificate::ProofRule {
        rules::Closing {
            base: exporter.namer.term(&self.base),
            closing: exporter.namer.substitution(&self.closing),
        }
        .into()
    }
}

pub fn propose(context: &Context<'_>, candidate: &Candidate<'_>) -> Vec<Family> {
    match context.sorts {
        Some(sorts) if candidate.has_nested_calls => {
            closings(context.system, sorts, candidate.root)
        }
        _ => Vec::new(),
    }
}

/// The families whose base has the head of `lhs` and a variable for each argument, with pumps and
/// closings that may make it an instance of `lhs`.
fn closings(system: &SearchSpace, sorts: &Sorts<'_>, lhs: &Term) -> Vec<Family> {
    let arity = lhs.arguments(0).count();
    let changes = system.changes_in(lhs);
    let changing = lhs
        .arguments(0)
        .filter(|&offset| changes[offset] > Change::None);
    let is_few = system
        .limits
        .allow(changing.count(), MOST_CLOSED_ARGUMENTS, Omitted::Detail);
    let Some(head) = lhs[0].symbol().filter(|_| is_few && arity > 0) else {
        return Vec::new();
    };
    let mut base = TermBuf::new();
    push_application(&mut base, head, |out| out.extend((0..arity).map(Cell::var)));
    // Each choice is a pump, a closing, and a rank that is lowest for the likeliest.
    let mut choices: Vec<(Substitution, Substitution, usize)> = vec![Default::default()];
    for (variable, offset) in lhs.arguments(0).enumerate() {
        let is_unchanged = changes[offset] == Change::None && lhs[offset].is_var();
        if is_unchanged && arity > system.limits.widened(MOST_CLOSED_ARGUMENTS) {
            continue;
        }
        let ways = ways_to_close(sorts, lhs, offset, variable, arity + 4 * variable);
        let extended = choices.iter().flat_map(|choice| {
            ways.iter()
                .enumerate()
                .map(move |way| (choice.clone(), way))
        });
        choices = extended
            .map(|((mut pump, mut closing, rank), (extra, (context, end)))| {
                pump.set(variable, context);
                closing.set(variable, end);
                (pump, closing, rank + extra)
            })
            .collect();
        choices.sort_by_key(|(_, _, rank)| *rank);
        choices = system
            .limits
            .take(choices, MOST_CLOSINGS, Omitted::Detail)
            .collect();
    }
    let candidate = |(pump, closing, _): (Substitution, Substitution, usize)| {
        let opening: Substitution = closing
            .changes()
            .filter(|&(variable, _)| !pump.ties(variable))
            .collect();
        let shape = Shape::pumped(
            &opening.apply(&pump.apply(&base, usize::MAX)?, usize::MAX)?,
            &pump,
        );
        shape.is_pattern_term().then(|| {
            Family::single(
                Closing {
                    base: base.clone(),
                    closing,
                },
                shape,
            )
        })
    };
    choices.into_iter().filter_map(candidate).collect()
}

/// The possible images of one argument's variable under the pump and the closing, likeliest first.
fn ways_to_close(
    sorts: &Sorts<'_>,
    lhs: &Term,
    offset: usize,
    variable: Variable,
    fresh: Variable,
) -> Vec<(TermBuf, TermBuf)> {
    let argument = lhs.at(offset);
    let sort = sorts.at(lhs, offset);
    let unchanged = vec![Cell::var(variable)];
    if argument.variables().next().is_none() {
        return vec![(unchanged, argument.to_vec())];
    }
    let constants = sorts.constants(sort);
    let mut ways: Vec<(TermBuf, TermBuf)> = Vec::new();
    for context in sorts
        .contexts(sort, variable, fresh)
        .into_iter()
        .filter(|context| argument.overlays(context))
    {
        for constant in constants.iter().take(2) {
            let once =
                Substitution::from_iter([(variable, &constant[..])]).apply(&context, usize::MAX);
            let ends = [constant.clone()]
                .into_iter()
                .chain(once.filter(|once| once.variables().next().is_none()));
            ways.extend(ends.map(|end| (context.clone(), end)));
        }
    }
    if argument[0].is_var() {
        let fixed = constants
            .into_iter()
            .take(1)
            .chain([unchanged.clone()])
            .map(|end| (unchanged.clone(), end));
        ways.splice(ways.len().min(1)..ways.len().min(1), fixed);
    }
    ways
}
