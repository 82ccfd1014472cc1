//! `<rank>`: the total cost of the pending calls is a ranking supermartingale.

use itertools::Itertools;
use meander_check::findings::{Comparison, Part};
use meander_schema::certificate::termination::Rank;
use meander_schema::{Rational, number};
use num_traits::{One, Zero};

use super::{Processor, requirements, trend, upshot};
use crate::explain::story::{Block, prose};
use crate::explain::termination::cases::{Cases, Scene, head};
use crate::explain::termination::inequality::{Decrease, Inequality};
use crate::explain::termination::interpretation::Interpretation;
use crate::explain::termination::polynomial::as_number;

pub const QUANTITY: &str = "total cost";

/// For a case, compares the cost of its left-hand side with that of the calls that it makes.
fn costs<'a>(
    rank: &Rank,
    cases: &'a Cases<'a>,
    interpretation: &'a Interpretation<'a>,
) -> impl Fn(usize) -> Option<Comparison> {
    let calls = rank.calls.iter();
    let calls = calls.filter_map(|call| Some(((call.case, call.outcome), cases.called(call)?)));
    let calls = calls.into_group_map();
    move |case| {
        let rule = &cases.list[case].rule;
        let outcomes = rule.outcomes.iter().enumerate().map(|(index, outcome)| {
            let made = calls.get(&(case, index)).cloned().unwrap_or_default();
            (outcome.probability.clone(), made)
        });
        interpretation.compare(Part::Cost, &rule.lhs, &outcomes.collect_vec())
    }
}

/// For one defined symbol with a constant cost: the greatest mean number of calls that a call
/// makes.
fn offspring(rank: &Rank, subjects: &[usize], cases: &Cases<'_>) -> Option<Rational> {
    let [symbol] = &cases.defined_symbols(subjects)[..] else {
        return None;
    };
    // The cases no longer show a call that was narrowed.
    let mut narrowed = cases
        .proof
        .unfoldings
        .iter()
        .filter_map(|it| cases.called(&it.call));
    if rank.measure.maxima || narrowed.any(|call| head(call) == *symbol) {
        return None;
    }
    let interpretation = Interpretation::new(&rank.measure, cases);
    let cost = interpretation.value(Part::Cost, &cases.pattern(symbol))?;
    let cost = as_number(&cost).filter(|cost| !cost.is_zero())?;
    let costs = costs(rank, cases, &interpretation);
    let own = subjects.iter().filter(|&&case| cases.is_own(case));
    let means: Option<Vec<Rational>> = own.map(|&case| as_number(&costs(case)?.mean)).collect();
    Some(means?.into_iter().max_by(number::compare)? / cost)
}

impl Processor for Rank {
    fn name(&self) -> &'static str {
        "cost on average"
    }

    fn method(&self) -> &'static str {
        "Give each call a cost, and add up the costs of all calls that wait in the term. A step takes one call away, and adds those in its outcome. If that never raises the total on average, the total is a ranking supermartingale: with probability 1 it settles down, and so it cannot keep falling by a fixed amount."
    }

    fn is_non_probabilistic(&self) -> bool {
        false
    }

    fn subjects(&self, scene: Scene<'_>) -> Vec<usize> {
        scene.live(self.cases.iter().copied())
    }

    fn settled(&self, scene: Scene<'_>) -> Vec<usize> {
        scene.live(self.removed.iter().map(|removed| removed.case))
    }

    fn cause(&self, scene: Scene<'_>) -> String {
        let subjects: Vec<usize> = scene.cases.without_start(&self.subjects(scene));
        let Some(calls) = offspring(self, &subjects, scene.cases) else {
            let cost = Interpretation::new(&self.measure, scene.cases).cost_in_words(&subjects);
            return format!("{cost} {}", trend(&self.removed));
        };
        let name = scene.cases.symbol_names(&subjects);
        let made = if calls.is_zero() {
            format!("no new call of {name}")
        } else if calls.is_one() {
            format!("on average at most one new call of {name} and may make none")
        } else {
            format!("on average at most {calls} new calls of {name}")
        };
        format!("a call of {name} makes {made}")
    }

    fn details(&self, scene: Scene<'_>) -> Vec<Block> {
        let cases = scene.cases;
        let subjects = self.subjects(scene);
        let interpretation = Interpretation::new(&self.measure, cases);
        let costs = costs(self, cases, &interpretation);
        let required = requirements(&self.removed);
        let inequalities = subjects.iter().map(|&case| Inequality {
            step: cases.line(case),
            comparison: costs(case),
            required: required(case),
        });
        let for_usable = match self.measure.maxima {
            true => Decrease::WeakInEach,
            false => Decrease::Weak,
        };
        let introduction = format!(
            "Count the calls of {}, as follows.",
            cases.symbol_names(&subjects)
        );
        let mut blocks =
            Vec::from(interpretation.definitions(&introduction, &[Part::Cost, Part::Size]));
        blocks.push(prose("No step raises the total cost on average:"));
        blocks.extend(interpretation.listing(Part::Cost, inequalities.collect()));
        blocks.extend(interpretation.usable(&scene.live(self.usable.iter().copied()), for_usable));
        blocks.push(upshot(QUANTITY, &self.settled(scene), cases));
        blocks
    }
}
