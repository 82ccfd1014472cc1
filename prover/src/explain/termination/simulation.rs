//! Sample runs from the start term, to plot beside a bound on its steps. Each step rewrites the
//! leftmost innermost redex by the first rule that fits, which every strategy allows.

use std::collections::HashMap;

use fastrand::Rng;
use itertools::Itertools;
use meander_schema::{Bound, Name, Rule, Term};

use crate::explain::ledger::float;
use crate::explain::numbers;
use crate::explain::sampler::Lottery;
use crate::explain::story::{Figure, Plot};
use crate::explain::tuning::{RUNS_SIMULATED, SAMPLE_SEED};
use crate::explain::words;
use crate::trs::instance::{apply, matcher};

/// A simulated run of terms stops after this many steps.
const STEPS_PER_RUN: usize = 1000;
/// It stops once its term has more symbols.
const LARGEST_SIMULATED: usize = 1000;
/// The symbols that all simulated runs of terms may look at together.
const SIMULATING_EFFORT: usize = 10_000_000;

struct Machine<'a> {
    rules: HashMap<&'a Name, Vec<(&'a Rule, Lottery<&'a Term>)>>,
    random: Rng,
    effort: usize,
}

impl Machine<'_> {
    /// Nothing, for a normal form.
    fn step(&mut self, term: &Term) -> Option<Term> {
        self.effort += 1;
        let mut args = term.args().iter().enumerate();
        if let Some((index, next)) = args.find_map(|(index, arg)| Some((index, self.step(arg)?))) {
            let mut args: Vec<Term> = term.args().to_vec();
            args[index] = next;
            return Some(Term::app(term.name().clone(), args));
        }
        let mut rules = self.rules.get(term.name())?.iter();
        rules.find_map(|(rule, outcomes)| {
            self.effort += rule.lhs.size();
            let matcher = matcher(&rule.lhs, term)?;
            let outcome = outcomes.draw(&mut self.random);
            self.effort += outcome.size();
            Some(apply(outcome, &matcher))
        })
    }

    /// The number of steps, and whether the run was cut short.
    fn run(&mut self, start: &Term) -> (usize, bool) {
        let (mut term, mut steps) = (start.clone(), 0);
        while steps < STEPS_PER_RUN
            && term.size() <= LARGEST_SIMULATED
            && self.effort < SIMULATING_EFFORT
        {
            let Some(next) = self.step(&term) else {
                return (steps, false);
            };
            (term, steps) = (next, steps + 1);
        }
        (steps, true)
    }
}

/// Nothing, if the bound is too large to draw.
pub fn figure(rules: &[Rule], start: &Term, bound: &Bound) -> Option<Figure> {
    let height = Some(float(bound.value())).filter(|height| height.is_finite())?;
    let drawn = rules.iter().map(|rule| {
        let outcomes = rule.outcomes.iter().map(|it| (&it.probability, &it.term));
        (rule.lhs.name(), (rule, Lottery::of(outcomes)))
    });
    let mut machine = Machine {
        rules: drawn.into_group_map(),
        random: Rng::with_seed(SAMPLE_SEED),
        effort: 0,
    };
    let (mut lengths, mut cut) = (Vec::<usize>::new(), 0);
    while lengths.len() < RUNS_SIMULATED && machine.effort < SIMULATING_EFFORT {
        let (steps, is_cut) = machine.run(start);
        lengths.push(steps);
        cut += usize::from(is_cut);
    }
    let (runs, longest) = (lengths.len(), *lengths.iter().max()?);
    let mean_until = |limit: usize| {
        lengths.iter().map(|&steps| steps.min(limit)).sum::<usize>() as f64 / runs as f64
    };
    let remark = match cut {
        0 => String::new(),
        _ => format!(", but {} had to be cut short", words::counted(cut, "run")),
    };
    Some(Figure {
        plot: Plot::Bounded {
            line: (0..=longest + 1).map(mean_until).collect(),
            bound: height,
            label: format!("at most {}", numbers::bound(bound)),
        },
        axis: "steps allowed",
        caption: format!(
            "The mean number of steps in {} from the start term, as more steps are allowed. It comes to {:.2}{remark}. The runs rewrite leftmost innermost, and a sample may stray a little above the bound.",
            words::counted(runs, "seeded run"),
            mean_until(longest)
        ),
    })
}
