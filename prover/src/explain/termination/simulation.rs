//! Sample runs from the start term, to plot beside a bound on its steps. Each step rewrites the
//! leftmost innermost redex by the first rule that fits, which every strategy allows.

use fastrand::Rng;
use meander_schema::{Bound, Rule, Term};

use crate::explain::numbers::{self, float};
use crate::explain::random::{Lottery, RUNS_SIMULATED, SEED};
use crate::explain::story::{Figure, Plot};
use crate::explain::words;
use crate::trs::replay::Rewriter;
use crate::work::Work;

/// A run is cut short after this many steps.
const STEPS_PER_RUN: usize = 1000;
/// It is also cut short once its term has more symbols.
const LARGEST_TERM: usize = 1000;
/// The work of all runs together.
const WORK: Work = 20_000_000;

/// The number of steps of one run, and whether it was cut short. Each rule has a lottery of the
/// indices of its outcomes.
fn run(
    start: &Term,
    rewriter: &Rewriter<'_>,
    lotteries: &[Lottery<usize>],
    random: &mut Rng,
) -> (usize, bool) {
    let mut term = start.clone();
    for steps in 0..STEPS_PER_RUN {
        let Some(step) = rewriter.innermost_step(&term) else {
            return (steps, false);
        };
        let outcome = *lotteries[step.0].draw(random);
        match rewriter.rewrite(&term, &step, outcome) {
            Some(next) if next.size() <= LARGEST_TERM => term = next,
            _ => return (steps + 1, true),
        }
    }
    (STEPS_PER_RUN, true)
}

/// `None` if the bound is too large to draw.
pub fn figure(rules: &[Rule], start: &Term, bound: &Bound) -> Option<Figure> {
    let height = Some(float(bound.value())).filter(|height| height.is_finite())?;
    let lottery =
        |rule: &Rule| Lottery::of(rule.outcomes.iter().map(|it| &it.probability).zip(0..));
    let lotteries: Vec<Lottery<usize>> = rules.iter().map(lottery).collect();
    let rewriter = Rewriter::new(rules, WORK);
    let mut random = Rng::with_seed(SEED);
    let mut lengths: Vec<usize> = Vec::new();
    let mut cut: usize = 0;
    while lengths.len() < RUNS_SIMULATED && rewriter.spend(start.size()).is_some() {
        let (steps, is_cut) = run(start, &rewriter, &lotteries, &mut random);
        lengths.push(steps);
        cut += usize::from(is_cut);
    }
    let runs = lengths.len();
    let longest = *lengths.iter().max()?;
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
