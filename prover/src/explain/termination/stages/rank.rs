//! Rank: the total cost of the pending calls does not rise on average.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use meander_schema::certificate::termination::Rank;
use meander_schema::{Rational, Term, number};
use num_traits::{One, Zero};

use super::{Parts, Telling, falling_outcomes, trend, upshot};
use crate::explain::story::{Block, listing, prose};
use crate::explain::termination::cases::{Scene, head};
use crate::explain::termination::change::{self, Change, Demand, Sums};
use crate::explain::termination::maxima::{self, Ruler};
use crate::explain::termination::measure::{Gauge, cost_in_words};
use crate::explain::words;

/// The listed calls of each case and outcome.
fn calls<'a>(rank: &Rank, scene: Scene<'a>) -> HashMap<(usize, usize), Vec<&'a Term>> {
    let calls = rank.calls.iter().unique();
    let terms =
        calls.filter_map(|call| Some(((call.case, call.outcome), scene.cases.called(call)?)));
    terms.into_group_map()
}

/// The measure and the sums, where these are maxima.
fn with_maxima(rank: &Rank, scene: Scene<'_>) -> Vec<Block> {
    let (cases, calls, mut ruler) = (scene.cases, calls(rank, scene), Ruler::new(&rank.measure));
    let (subjects, mut lines) = (rank.subjects(scene), Vec::new());
    for &case in &subjects {
        let rule = &cases.list[case].rule;
        let mut after = rule.outcomes.iter().enumerate().map(|(index, outcome)| {
            let total = ruler.total(calls.get(&(case, index)).map_or(&[], Vec::as_slice));
            match outcome.probability.is_one() {
                true => total,
                false => format!("{}·{total}", outcome.probability),
            }
        });
        let after = after.join(" + ");
        let remark = match rank
            .removed
            .iter()
            .find(|it| it.case == case)
            .map(|it| it.outcome)
        {
            None => "The cost does not rise on average.".to_owned(),
            Some(None) => "The cost falls on average.".to_owned(),
            Some(Some(outcome)) => format!(
                "The cost does not rise on average, and falls in outcome {}.",
                outcome + 1
            ),
        };
        lines.extend(maxima::step(
            cases.line(case),
            ruler.cost(&rule.lhs),
            after,
            &remark,
        ));
    }
    let mut blocks: Vec<Block> = vec![
        prose(format!(
            "Count the calls of {}, as follows. In a formula, a variable stands for its size.",
            cases.function_names(subjects.clone())
        )),
        ruler.definitions(cases),
        prose("No step raises the total cost on average:"),
        listing(
            format!(
                "The cost before and after {}",
                words::counted(subjects.len(), "step")
            ),
            lines,
        ),
    ];
    blocks.extend(ruler.usable(cases, &scene.live(rank.usable.iter().copied())));
    blocks.push(upshot("total cost", &rank.settled(scene), scene));
    blocks
}

/// Each live case of the stage, with what it does to the total cost.
fn changes(rank: &Rank, scene: Scene<'_>, gauge: &mut Gauge<'_>) -> Vec<(usize, Option<Change>)> {
    let (cases, calls) = (scene.cases, calls(rank, scene));
    let mut change = |case: usize| {
        let rule = &cases.list[case].rule;
        Change::by(rule, gauge.cost(&rule.lhs)?, |outcome| {
            let made = calls.get(&(case, outcome)).into_iter().flatten();
            made.map(|call| gauge.cost(call)).collect()
        })
    };
    let members = rank.subjects(scene).into_iter();
    members.map(|case| (case, change(case))).collect()
}

/// If there is one function and it has a fixed cost: the most calls that one makes on average.
fn offspring(rank: &Rank, scene: Scene<'_>) -> Option<Rational> {
    (!rank.measure.maxima).then_some(())?;
    let members: Vec<usize> = scene.cases.without_start(rank.subjects(scene));
    let [function] = &scene.cases.functions(members)[..] else {
        return None;
    };
    // The cases no longer show a call that was unfolded.
    let unfoldings = scene.cases.proof.unfoldings.iter();
    let mut unfolded = unfoldings.filter_map(|it| scene.cases.called(&it.call));
    if unfolded.any(|call| head(call) == *function) {
        return None;
    }
    let gauge = &mut Gauge::new(&rank.measure);
    let cost = gauge.cost(&scene.cases.pattern(function))?;
    cost.0.first()?.as_number()?;
    let changes = changes(rank, scene, gauge).into_iter();
    let changes = changes.filter(|(case, _)| scene.cases.is_own(*case));
    let shares: Option<Vec<Rational>> = changes.map(|(_, change)| change?.share_left()).collect();
    shares?.into_iter().max_by(number::compare)
}

impl Parts for Rank {
    fn removed(&self) -> Vec<usize> {
        let members: HashSet<&usize> = self.cases.iter().collect();
        let removed = self.removed.iter().map(|removed| removed.case);
        removed.filter(|case| members.contains(case)).collect()
    }

    fn worth(&self, start: &Term) -> Option<(&'static str, Rational)> {
        (!self.measure.maxima).then_some(())?;
        let cost = Gauge::new(&self.measure).cost(start)?;
        Some(("total cost", cost.0.first()?.constant()))
    }

    fn tellings(&self) -> Vec<&dyn Telling> {
        vec![self]
    }
}

impl Telling for Rank {
    fn name(&self) -> &'static str {
        "cost on average"
    }

    fn method(&self) -> &'static str {
        "Give each call a cost, and add up the costs of all calls that wait in the term. A step takes one call away, and adds those in its outcome. If that never raises the total on average, then with probability 1 the total settles down, and so it cannot keep falling by a fixed amount."
    }

    fn is_sure(&self) -> bool {
        false
    }

    fn subjects(&self, scene: Scene<'_>) -> Vec<usize> {
        scene.live(self.cases.iter().copied())
    }

    fn settled(&self, scene: Scene<'_>) -> Vec<usize> {
        scene.live(self.removed())
    }

    fn cause(&self, scene: Scene<'_>) -> String {
        let members: Vec<usize> = scene.cases.without_start(self.subjects(scene));
        match offspring(self, scene) {
            Some(calls) => {
                let function = scene.cases.function_names(members);
                let made = if calls.is_zero() {
                    format!("no new call of {function}")
                } else if calls.is_one() {
                    format!("on average at most one new call of {function} and may make none")
                } else {
                    format!("on average at most {calls} new calls of {function}")
                };
                format!("a call of {function} makes {made}")
            }
            None => {
                let cost = cost_in_words(&self.measure, scene.cases, &members);
                format!("{cost} {}", trend(&self.removed))
            }
        }
    }

    fn working(&self, scene: Scene<'_>) -> Vec<Block> {
        if self.measure.maxima {
            return with_maxima(self, scene);
        }
        let (cases, outcomes) = (scene.cases, falling_outcomes(&self.removed));
        let (mut gauge, mut sums) = (Gauge::new(&self.measure), Sums::of("cost"));
        for (case, change) in changes(self, scene, &mut gauge) {
            let demand = Demand::OnAverage(outcomes.get(&case).copied());
            sums.add(cases.line(case), change, demand);
        }
        let usable: Vec<usize> = scene.live(self.usable.iter().copied());
        let sizes: Vec<Block> = change::usable(cases, &usable, &mut gauge, Demand::OnAverage(None));
        let functions = cases.function_names(self.subjects(scene));
        let mut blocks: Vec<Block> = vec![
            prose(format!(
                "Count the calls of {functions}, as follows.{}",
                gauge.legend()
            )),
            gauge.definitions(cases),
            prose("No step raises the total cost on average:"),
        ];
        blocks.extend(sums.block());
        blocks.extend(sizes);
        blocks.push(upshot("total cost", &self.settled(scene), scene));
        blocks
    }
}
