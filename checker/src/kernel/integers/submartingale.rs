//! Not PAST, by a submartingale `M ≤ D + R`. In a step, `D` grows by at most `c` and `R` falls by
//! at most 1. If the expected number of steps were finite, the mean of `M` would tend to 0.
//!
//! With `c = 0` and `R = 0`, a run goes on for ever with probability at least `M/D`.

use meander_schema::Rational;
use meander_schema::certificate::integers as stated;
use num_traits::{Signed, Zero};

use super::function::{EVERY_NODE, Function};
use super::graph::{Case, Graph, Leaf, Mark};
use super::polynomial::{Polynomial, Sum};
use crate::findings::integers::{Argument, Log};
use crate::kernel::Meter;
use crate::refusal::{Fault, Result, ensure, reject, within};

/// A numerator, and a denominator that is at least 1.
type Fraction = (Polynomial, Polynomial);

/// `M` is `P/Q`.
struct Submartingale<'a> {
    p: Function<'a>,
    q: Function<'a>,
    d: Function<'a>,
    r: Function<'a>,
}

/// Returns the least probability of an endless run from `first`, if the rule gives one.
pub fn check(
    [p, q, d, r]: [&stated::Function; 4],
    growth: &Rational,
    first: &Mark,
    graph: &Graph<'_>,
    log: &Log,
) -> Result<Option<Rational>> {
    let meter = graph.system.meter;
    ensure!(
        !growth.is_negative(),
        Fault::Constant("the growth c", "at least 0", growth)
    );
    let mut functions = Submartingale {
        p: Function::new(p, graph, EVERY_NODE)?,
        q: Function::new(q, graph, EVERY_NODE)?,
        d: Function::new(d, graph, EVERY_NODE)?,
        r: Function::new(r, graph, EVERY_NODE)?,
    };
    functions.q.default = 1;
    graph.each_case(|case| {
        functions.require_bounded(case, growth)?;
        functions.require_no_fall(case, log)
    })?;
    let positive = |function: &Function<'_>, name: &str| -> Result<Rational> {
        let value = function.at_mark(first)?.split_constant().0;
        ensure!(
            value.is_positive(),
            Fault::Constant(name, "positive", &value)
        );
        Ok(value)
    };
    let above = positive(&functions.p, "M at the first mark")?;
    let below = positive(&functions.q, "the denominator at the first mark")?;
    if !growth.is_zero() || r.values.values().any(|value| !value.0.is_empty()) {
        return Ok(None);
    }
    let below = meter.product(&below, &positive(&functions.d, "D at the first mark")?)?;
    meter.product(&above, &below.recip()).map(Some)
}

impl Submartingale<'_> {
    /// A node's cases cover it, so what they show about `Q` holds at each mark.
    fn require_bounded(&self, case: &Case<'_>, growth: &Rational) -> Result {
        let meter = case.scope.meter;
        let q = self.q.at_case(case)?;
        let d = self.d.at_case(case)?;
        let r = self.r.at_case(case)?;
        (case.scope).require(&q, &1.into(), "a denominator must be at least 1")?;
        let most = meter.multiply(&q, &meter.combine(&d, 1, &r)?)?;
        (case.scope).require(&most, &self.p.at_case(case)?, "a case must have M ≤ D + R")?;
        let grown = meter.combine(&d, 1, &growth.clone().into())?;
        let fallen = meter.offset(&r, -1)?;
        case.each_leaf(|_, leaf| {
            (leaf.scope).require(
                &grown,
                &self.d.sum(leaf)?,
                "each branch must have ΣD ≤ D + c",
            )?;
            (leaf.scope).require(
                &self.r.sum(leaf)?,
                &fallen,
                "each branch must have ΣR ≥ R − 1",
            )
        })
    }

    fn require_no_fall(&self, case: &Case<'_>, log: &Log) -> Result {
        let meter = case.scope.meter;
        let mut estimates: Vec<Fraction> = Vec::new();
        let mut mean: Vec<Fraction> = Vec::new();
        for (index, branch) in case.branches.iter().enumerate() {
            let (above, below) = within("estimate of branch", index, self.estimate(case, index))?;
            mean.push((case.weigh(branch, &above)?, below.clone()));
            estimates.push((above, below));
        }
        case.each_leaf(|index, leaf| {
            let [sum, estimate, _] = cleared(&self.at_marks(leaf)?, &estimates[index], meter)?;
            (leaf.scope).require(&sum, &estimate, "the estimate must have ΣM ≥ B")
        })?;
        let before = meter.multiply(&case.total_weight, &self.p.at_case(case)?)?;
        let [after, before, scale] = cleared(&mean, &(before, self.q.at_case(case)?), meter)?;
        let scale = meter.multiply(&scale, &case.total_weight)?;
        log.note(
            Argument::Divergence,
            case,
            None,
            "E ΣM ≥ M",
            [&after, &before],
            &scale,
        );
        (case.scope).require(&after, &before, "a case must have E ΣM ≥ M")
    }

    fn at_marks(&self, leaf: &Leaf<'_>) -> Result<Vec<Fraction>> {
        let numerators = self.p.at_marks(leaf)?.into_iter();
        Ok(numerators.zip(self.q.at_marks(leaf)?).collect())
    }

    /// Its denominator has only the case's variables, and is at least 1 in all of the case.
    fn estimate(&self, case: &Case<'_>, index: usize) -> Result<Fraction> {
        let branch = &case.branches[index];
        let above = self.p.stated.estimates.get(&(case.index, index));
        let below = self.q.stated.estimates.get(&(case.index, index));
        let (above, below) = match (above, below, branch.leaves.first()) {
            (Some(above), Some(below), _) => (branch.scope.read(above)?, case.scope.read(below)?),
            (Some(above), None, _) => (branch.scope.read(above)?, 1.into()),
            (None, Some(_), _) => reject!(Fault::NoEstimate),
            (None, None, None) => (0.into(), 1.into()),
            (None, None, Some(leaf)) => {
                let mut denominators = self.q.at_marks(leaf)?;
                let below = denominators.pop().unwrap_or(1.into());
                ensure!(
                    denominators.iter().all(|it| *it == below),
                    Fault::NoEstimate
                );
                (
                    branch.scope.admit(self.p.sum(leaf)?)?,
                    case.scope.admit(below)?,
                )
            }
        };
        (case.scope).require(&below, &1.into(), "a denominator must be at least 1")?;
        Ok((above, below))
    }
}

/// The sum of `left`, then `right`, and then 1, each times all the different denominators.
fn cleared(left: &[Fraction], right: &Fraction, meter: &Meter) -> Result<[Polynomial; 3]> {
    let mut denominators: Vec<&Polynomial> = Vec::new();
    for (_, below) in left.iter().chain([right]) {
        (denominators.iter()).try_for_each(|known| meter.visit(known))?;
        if !denominators.contains(&below) {
            denominators.push(below);
        }
    }
    let scaled = |(above, below): &Fraction| {
        let mut others = denominators.iter().filter(|it| **it != below);
        others.try_fold(above.clone(), |product, other| {
            meter.multiply(&product, other)
        })
    };
    let mut sum = Sum::default();
    for fraction in left {
        sum.add(&1.into(), &scaled(fraction)?, meter)?;
    }
    let one = (right.1.clone(), right.1.clone());
    Ok([sum.total(), scaled(right)?, scaled(&one)?])
}
