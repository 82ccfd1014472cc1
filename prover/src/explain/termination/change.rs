//! What one step does to a size or a cost: its value before and after, and the difference.

use itertools::Itertools;
use meander_schema::{Rational, Rule};
use num_traits::One;

use super::cases::Cases;
use super::measure::Gauge;
use super::polynomial::Value;
use crate::explain::story::{Block, listing, prose};
use crate::explain::tuning::MOST_SUMMANDS;
use crate::explain::words;

/// One outcome.
struct Branch {
    probability: Rational,
    /// What adds up to its value.
    parts: Vec<Value>,
    value: Value,
}

impl Branch {
    /// `x + 1`, or `(x + 1) + 2` if it has several parts.
    fn written(&self) -> String {
        match self.parts.len() {
            2..=MOST_SUMMANDS => self.parts.iter().map(Value::as_factor).join(" + "),
            _ => self.value.to_string(),
        }
    }

    fn weighted(&self) -> String {
        match self.parts.len() {
            2..=MOST_SUMMANDS => format!("{}·({})", self.probability, self.written()),
            _ => format!("{}·{}", self.probability, self.value.as_factor()),
        }
    }
}

pub struct Change {
    before: Value,
    after: Vec<Branch>,
    mean: Value,
    /// From `before` down to `mean`.
    fall: Value,
}

impl Change {
    fn new(before: Value, outcomes: Vec<(Rational, Vec<Value>)>) -> Option<Change> {
        let (zero, one) = (Value::zero(before.0.len()), Rational::one());
        let (mut mean, mut after) = (zero.clone(), Vec::new());
        for (probability, parts) in outcomes {
            let value = parts
                .iter()
                .try_fold(zero.clone(), |sum, part| sum.plus(&one, part))?;
            mean = mean.plus(&probability, &value)?;
            after.push(Branch {
                probability,
                parts,
                value,
            });
        }
        Some(Change {
            fall: before.minus(&mean)?,
            before,
            after,
            mean,
        })
    }

    pub fn sure(before: Value, after: Value) -> Option<Change> {
        Change::new(before, vec![(Rational::one(), vec![after])])
    }

    /// `parts` gives what adds up to the value of the outcome with some index.
    pub fn by(
        rule: &Rule,
        before: Value,
        mut parts: impl FnMut(usize) -> Option<Vec<Value>>,
    ) -> Option<Change> {
        let outcomes = rule.outcomes.iter().enumerate();
        let values = outcomes.map(|(index, it)| Some((it.probability.clone(), parts(index)?)));
        Change::new(before, values.collect::<Option<_>>()?)
    }

    pub fn of_size(rule: &Rule, gauge: &mut Gauge<'_>) -> Option<Change> {
        let before = gauge.size(&rule.lhs)?;
        Change::by(rule, before, |index| {
            Some(vec![gauge.size(&rule.outcomes[index].term)?])
        })
    }

    /// The share of a constant value that is left on average.
    pub fn share_left(&self) -> Option<Rational> {
        let [before, mean] = [&self.before, &self.mean].map(|value| value.0.first()?.as_number());
        Some(mean? / before.filter(|_| !self.before.is_zero())?)
    }

    /// The sum over the outcomes. `outcome` is one in which the value is to be seen falling.
    fn on_average(&self, outcome: Option<usize>) -> [String; 2] {
        let trend = match (self.fall.is_zero(), self.fall.may_be_zero()) {
            (true, _) => "stays level".to_owned(),
            // A difference such as `x` is no fall that the proof could count on.
            (false, true) => "does not rise".to_owned(),
            (false, false) => format!("falls by {:#}", self.fall),
        };
        if let [only] = &self.after[..] {
            let forms = [only.written(), self.mean.to_string()];
            return [forms.iter().dedup().join(" = "), trend];
        }
        let lucky = outcome.and_then(|index| {
            let Branch {
                probability, value, ..
            } = self.after.get(index)?;
            let fall = self.before.minus(value)?;
            let is_fall = !fall.may_be_zero() && !fall.is_negative_somewhere();
            is_fall.then(|| format!(", and falls by {fall:#} with probability {probability}"))
        });
        let sum = self.after.iter().map(Branch::weighted).join(" + ");
        [
            format!("{sum} = {}", self.mean),
            format!("{trend} on average{}", lucky.unwrap_or_default()),
        ]
    }

    fn in_each_outcome(&self) -> [String; 2] {
        let values = self.after.iter().map(|branch| branch.value.to_string());
        [values.unique().join("  or  "), "never rises".to_owned()]
    }
}

/// Which inequality a step has to meet.
#[derive(Clone, Copy)]
pub enum Demand {
    /// No rise on average. It may name an outcome in which the value falls.
    OnAverage(Option<usize>),
    InEachOutcome,
}

/// Steps, each with what it does to one quantity.
pub struct Sums {
    quantity: &'static str,
    steps: usize,
    lines: Vec<String>,
}

impl Sums {
    pub fn of(quantity: &'static str) -> Sums {
        Sums {
            quantity,
            steps: 0,
            lines: Vec::new(),
        }
    }

    pub fn add(&mut self, step: String, change: Option<Change>, demand: Demand) {
        let quantity = self.quantity;
        let lines: Vec<String> = match change {
            // The checker has found the inequality true wherever the proof needs it.
            Some(change) if change.fall.is_negative_somewhere() => return,
            Some(change) => {
                let [after, trend] = match demand {
                    Demand::OnAverage(outcome) => change.on_average(outcome),
                    Demand::InEachOutcome => change.in_each_outcome(),
                };
                vec![
                    format!("before: {}", change.before),
                    format!("after:  {after}"),
                    format!("The {quantity} {trend}."),
                ]
            }
            None => vec![format!("Its {quantity} is too long to write out.")],
        };
        self.steps += 1;
        self.lines.push(step);
        self.lines
            .extend(lines.iter().map(|line| format!("    {line}")));
    }

    pub fn block(self) -> Option<Block> {
        let steps = words::counted(self.steps, "step");
        let summary = format!("The {} before and after {steps}", self.quantity);
        (self.steps > 0).then(|| listing(summary, self.lines))
    }
}

/// That evaluating the arguments of a call does not raise its cost. Sizes that are 0 are left out.
pub fn usable(
    cases: &Cases<'_>,
    usable: &[usize],
    gauge: &mut Gauge<'_>,
    demand: Demand,
) -> Vec<Block> {
    let mut sums = Sums::of("size");
    for &case in usable {
        let change = Change::of_size(&cases.list[case].rule, gauge);
        if !change.as_ref().is_some_and(|it| it.before.is_zero()) {
            sums.add(cases.line(case), change, demand);
        }
    }
    let manner = match demand {
        Demand::OnAverage(_) => " on average",
        Demand::InEachOutcome => "",
    };
    let others = match sums.steps < usable.len() {
        true => " Where a rule is not shown, the size is 0 before and after.",
        false => "",
    };
    let introduction = prose(format!(
        "Evaluating the arguments of a call does not raise its cost{manner}, for no rule that this can use raises the size{manner}.{others}"
    ));
    sums.block()
        .map_or(Vec::new(), |sums| vec![introduction, sums])
}
