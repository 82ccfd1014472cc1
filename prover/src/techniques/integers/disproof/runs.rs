//! Random runs from instances of the start. Any call that they meet may begin a disproof.

use meander_schema::certificate::integers::PathStep;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::math::fraction::Fraction;
use crate::math::polynomial::Polynomial;
use crate::math::random;
use crate::techniques::integers::strategy::{Choice, Strategy};
use crate::techniques::integers::system::{Call, Quotient, Start, System};
use crate::work::Budget;

/// All variables of a start get one of these values, and then random ones.
const UNIFORM_VALUES: [i64; 2] = [10, 1];
const RANDOM_VALUES: [i64; 10] = [-9, -1, 0, 1, 2, 3, 5, 8, 30, 200];
/// The runs from one start. With several starts, each gets at least `FEWEST_RUNS`.
const RUNS: usize = 32;
const FEWEST_RUNS: usize = 6;
const STEPS: usize = 40;
/// The first run goes further, so that counters grow large.
const STEPS_OF_FIRST_RUN: usize = 300;
/// How often a step is drawn again if it would end the run.
const RETRIES: usize = 4;
/// A run ends where an argument passes this.
const GREATEST_ARGUMENT: f64 = 1e40;
/// Drawing one step, for each variable.
const STEP_COST: usize = 40;

/// A call on constants that a start reaches.
pub struct Visit {
    pub symbol: usize,
    pub arguments: Vec<Fraction>,
    /// That of its path.
    pub probability: f64,
    /// The length of its path.
    pub depth: usize,
    origin: Origin,
}

enum Origin {
    /// With the values of its variables.
    Start(usize, Vec<Fraction>),
    Step(usize, PathStep),
}

pub struct Runs {
    /// Some rule applies to each.
    pub visits: Vec<Visit>,
    /// Whether several choices applied to some call.
    pub has_choice: bool,
    /// The likeliest visit of each call.
    best: FxHashMap<(usize, Vec<Fraction>), usize>,
}

struct Runner<'a> {
    system: &'a System,
    strategy: &'a Strategy,
    random: fastrand::Rng,
    runs: Runs,
    budget: &'a mut Budget,
}

pub fn whole(number: &Fraction) -> BigInt {
    number.to_rational().to_integer()
}

impl Visit {
    pub fn call(&self) -> Call {
        Call {
            symbol: self.symbol,
            arguments: self
                .arguments
                .iter()
                .cloned()
                .map(Polynomial::from)
                .collect(),
        }
    }
}

impl Runs {
    pub fn new(system: &System, strategy: &Strategy, budget: &mut Budget) -> Runs {
        let mut runner = Runner {
            system,
            strategy,
            random: fastrand::Rng::with_seed(0),
            runs: Runs {
                visits: Vec::new(),
                has_choice: false,
                best: FxHashMap::default(),
            },
            budget,
        };
        for round in 0..(RUNS / system.starts.len().max(1)).max(FEWEST_RUNS) {
            for (index, start) in system.starts.iter().enumerate() {
                let instance = runner.instance(start, round);
                let first = Visit {
                    symbol: start.call.symbol,
                    arguments: (start.call.arguments.iter().map(|it| it.at(&instance))).collect(),
                    probability: 1.0,
                    depth: 0,
                    origin: Origin::Start(index, instance),
                };
                runner.run(
                    first,
                    if round == 0 {
                        STEPS_OF_FIRST_RUN
                    } else {
                        STEPS
                    },
                );
            }
        }
        runner.runs
    }

    /// One visit for each call, the likeliest first.
    pub fn likeliest(&self) -> Vec<usize> {
        let mut visits: Vec<usize> = self.best.values().copied().collect();
        visits.sort_unstable_by(|&one, &other| {
            let [own, others] = [one, other].map(|it| self.visits[it].probability);
            others.total_cmp(&own).then(one.cmp(&other))
        });
        visits
    }

    /// Its start, the values of that start's variables, and the steps from there.
    pub fn path(&self, mut visit: usize) -> (usize, &[Fraction], Vec<PathStep>) {
        let mut steps: Vec<PathStep> = Vec::new();
        loop {
            match &self.visits[visit].origin {
                Origin::Start(start, instance) => {
                    steps.reverse();
                    return (*start, instance, steps);
                }
                Origin::Step(before, step) => {
                    steps.push(step.clone());
                    visit = *before;
                }
            }
        }
    }
}

impl<'a> Runner<'a> {
    /// Every third random one also draws from around the constants of the guards.
    fn instance(&mut self, start: &Start, round: usize) -> Vec<Fraction> {
        let mut values = RANDOM_VALUES.map(Fraction::from).to_vec();
        if round % 3 == 2 {
            let conditions = self.system.rules.iter().flat_map(|rule| &rule.conditions);
            for constant in conditions.map(Polynomial::constant) {
                let beyond = &constant.abs() + &UNIFORM_VALUES[0].into();
                values.extend([-&constant, constant, -&beyond, beyond]);
            }
        }
        let value = |_| match UNIFORM_VALUES.get(round) {
            Some(&value) => value.into(),
            None => values[random::index(&mut self.random, values.len())].clone(),
        };
        start.variables.iter().map(value).collect()
    }

    fn run(&mut self, first: Visit, steps: usize) {
        let mut choices = self.applicable(&first);
        let mut visit = first;
        for _ in 0..steps {
            if choices.is_empty() || self.budget.is_exhausted() {
                return;
            }
            self.runs.has_choice |= choices.len() > 1;
            let index = self.record(visit);
            let next = (0..RETRIES).find_map(|_| {
                let (choice, point) = &choices[random::index(&mut self.random, choices.len())];
                let next = self.step(index, choice, point.clone())?;
                let choices = self.applicable(&next);
                (!choices.is_empty()).then_some((next, choices))
            });
            let Some(next) = next else {
                return;
            };
            (visit, choices) = next;
        }
    }

    /// Gives the likeliest visit of its call.
    fn record(&mut self, visit: Visit) -> usize {
        let visits = &mut self.runs.visits;
        let key = (visit.symbol, visit.arguments.clone());
        let best = self.runs.best.entry(key).or_insert(visits.len());
        if visits
            .get(*best)
            .is_none_or(|it| it.probability < visit.probability)
        {
            *best = visits.len();
        }
        visits.push(visit);
        *best
    }

    /// Each with the values of its rule's variables.
    fn applicable(&mut self, visit: &Visit) -> Vec<(&'a Choice, Vec<Fraction>)> {
        let size = usize::from(self.system.symbols[visit.symbol].unused);
        let choices = &self.strategy.choices[visit.symbol];
        self.budget.spend(STEP_COST * size * choices.len() / 4);
        let applicable = choices.iter().filter_map(|choice| {
            let mut point = visit.arguments.clone();
            point.resize(size, Fraction::ZERO);
            divide(&choice.rule.quotients, &mut point)?;
            let mut conditions = choice.rule.conditions.iter();
            (conditions.all(|it| !it.at(&point).is_negative())).then_some((choice, point))
        });
        applicable.collect()
    }

    /// Outcomes are drawn alike, whatever their weights.
    fn step(&mut self, from: usize, choice: &Choice, mut point: Vec<Fraction>) -> Option<Visit> {
        self.budget.spend(STEP_COST * point.len());
        let rule = &choice.rule;
        let outcomes = rule.outcomes.iter().enumerate();
        let going_on =
            outcomes.filter(|(_, it)| !it.calls.is_empty() && it.mass().at(&point).is_positive());
        let (index, outcome) = *random::choice(&mut self.random, &Vec::from_iter(going_on))?;
        let draw = outcome.range.as_ref().map(|range| {
            let quarters = &Fraction::from(self.random.i64(0..=4)) / &4.into();
            let offset = (&(&range.last - &range.first).at(&point) * &quarters).floor();
            let value = &range.first.at(&point) + &offset;
            point[usize::from(range.variable)] = value.clone();
            whole(&value)
        });
        divide(&outcome.quotients, &mut point)?;
        let place = random::index(&mut self.random, outcome.calls.len());
        let call = &outcome.calls[place];
        let arguments: Vec<Fraction> = call.arguments.iter().map(|it| it.at(&point)).collect();
        let share = &outcome.weight.at(&point) / &rule.total_weight().at(&point);
        let step = PathStep {
            rule: rule.index,
            free: choice.free.iter().map(|it| whole(&it.at(&point))).collect(),
            outcome: index,
            draw,
            call: place,
        };
        let before = &self.runs.visits[from];
        let is_short = arguments
            .iter()
            .all(|it| it.to_f64().abs() < GREATEST_ARGUMENT);
        is_short.then(|| Visit {
            symbol: call.symbol,
            arguments,
            probability: before.probability * share.to_f64(),
            depth: before.depth + 1,
            origin: Origin::Step(from, step),
        })
    }
}

fn divide(quotients: &[Quotient], point: &mut [Fraction]) -> Option<()> {
    for quotient in quotients {
        let divisor = Some(quotient.divisor.at(point)).filter(Fraction::is_positive)?;
        point[usize::from(quotient.variable)] = (&quotient.dividend.at(point) / &divisor).floor();
    }
    Some(())
}
