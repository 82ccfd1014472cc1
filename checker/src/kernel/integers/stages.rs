//! AST in stages. Each shows that the live cases are AST if they are so without those it removes.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::certificate::integers::{Likelihood, Stage, StageKind};

use super::function::{Function, weighted_sum};
use super::graph::{Case, Graph, item};
use super::polynomial::Polynomial;
use crate::findings::integers::{Argument, Log};
use crate::kernel::meter::integer;
use crate::refusal::{Fault, Result, ensure, reject, within};

/// The stages remove all of the cases `live`.
pub fn check(stages: &[Stage], mut live: BTreeSet<usize>, graph: &Graph<'_>, log: &Log) -> Result {
    for (index, stage) in stages.iter().enumerate() {
        let removed = remove(stage, &mut live, graph, Argument::Stage(index), log);
        within("stage", index, removed)?;
    }
    require_none(&live)
}

pub fn require_none(live: &BTreeSet<usize>) -> Result {
    match live.first() {
        Some(case) => reject!(Fault::StillLive(case + 1)),
        None => Ok(()),
    }
}

/// Checks a stage on every live case, and then takes away those that it removes.
pub fn remove(
    stage: &Stage,
    live: &mut BTreeSet<usize>,
    graph: &Graph<'_>,
    argument: Argument,
    log: &Log,
) -> Result {
    graph.system.meter.spend(live.len())?;
    let nodes: BTreeSet<usize> = live.iter().map(|&case| graph.cases[case].node).collect();
    let counts = |node: usize| nodes.contains(&node);
    let mut removed: BTreeMap<usize, Fate> = BTreeMap::new();
    for removal in &stage.removed {
        let fate = removal.branch.map_or(Fate::Removed, Fate::RemovedBy);
        let is_new = removed.insert(removal.case, fate).is_none();
        ensure!(
            is_new && live.contains(&removal.case),
            Fault::NotLive(removal.case + 1)
        );
    }
    let v = Function::new(&stage.function, graph, &counts)?;
    let each_case = |check: &dyn Fn(&Check<'_>) -> Result| {
        live.iter().try_for_each(|&index| {
            let case = &graph.cases[index];
            let fate = removed.get(&index).copied().unwrap_or(Fate::Kept);
            let value = v.at_case(case)?;
            within(
                "case",
                index,
                check(&Check {
                    case,
                    fate,
                    v: &v,
                    value,
                    argument,
                    log,
                }),
            )
        })
    };
    match &stage.kind {
        StageKind::Descent => each_case(&|it| it.descent())?,
        StageKind::Supermartingale(likely) => {
            require_constants(likely)?;
            each_case(&|it| it.supermartingale(likely))?;
        }
        StageKind::Variant(likely, u) => {
            require_constants(likely)?;
            let u = Function::new(u, graph, &counts)?;
            each_case(&|it| it.variant(likely, &u))?;
        }
        StageKind::Logarithm(likely) => {
            require_constants(likely)?;
            each_case(&|it| it.logarithm(likely))?;
        }
    }
    live.retain(|case| !removed.contains_key(case));
    Ok(())
}

fn require_constants(Likelihood { factor, exponent }: &Likelihood) -> Result {
    ensure!(
        factor.numer() >= factor.denom(),
        Fault::Constant("the factor K", "at least 1", factor)
    );
    ensure!(
        *exponent >= 1,
        Fault::Constant("the exponent e", "at least 1", &integer(0))
    );
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Kept,
    Removed,
    /// By the likely branch with this index.
    RemovedBy(usize),
}

/// A stage at one live case.
struct Check<'a> {
    case: &'a Case<'a>,
    fate: Fate,
    v: &'a Function<'a>,
    /// `V` at the case.
    value: Polynomial,
    argument: Argument,
    log: &'a Log,
}

impl Check<'_> {
    /// No mark has a greater `V`. A removed case has `V ≥ 0`, and its marks have at most `V − 1`.
    fn descent(&self) -> Result {
        let scope = &self.case.scope;
        let (fall, what) = match self.fate {
            Fate::Kept => (0, "V ≥ V(mark)"),
            Fate::Removed => (1, "V ≥ 1 + V(mark)"),
            Fate::RemovedBy(_) => reject!(Fault::BranchInDescent),
        };
        if self.fate == Fate::Removed {
            scope.require(&self.value, &0.into(), "a removed case must have V ≥ 0")?;
        }
        self.case.each_leaf(|index, leaf| {
            for after in self.v.at_marks(leaf)? {
                let sides = [&self.value, &scope.meter.offset(&after, fall)?];
                self.log.note(
                    self.argument,
                    self.case,
                    Some(index),
                    what,
                    sides,
                    &1.into(),
                );
                (leaf.scope).require(
                    sides[0],
                    sides[1],
                    format_args!("a mark must have {what}"),
                )?;
            }
            Ok(())
        })
    }

    /// `V` is a non-negative supermartingale. A removed case lowers it on average or in a likely branch.
    fn supermartingale(&self, likely: &Likelihood) -> Result {
        self.require_mean(self.fate == Fate::Removed)?;
        match self.fate {
            Fate::Kept | Fate::Removed => Ok(()),
            Fate::RemovedBy(_) => self.require_likely_fall(likely, self.v, "V ≥ 1 + ΣV"),
        }
    }

    /// `V` is a non-negative supermartingale that bounds `U`, which only removed cases may raise.
    fn variant(&self, likely: &Likelihood, u: &Function<'_>) -> Result {
        let meter = self.case.scope.meter;
        self.require_mean(false)?;
        let before = u.at_case(self.case)?;
        self.case.each_leaf(|_, leaf| {
            u.require_marks_at_least(0, leaf, "U")?;
            for (u, v) in u.at_marks(leaf)?.iter().zip(self.v.at_marks(leaf)?) {
                let most = meter.times_power(likely.factor.clone().into(), &v, likely.exponent)?;
                (leaf.scope).require(&most, u, "a mark must have U ≤ K·V^e")?;
            }
            if self.fate == Fate::Kept {
                (leaf.scope).require(&before, &u.sum(leaf)?, "a kept case must have U ≥ ΣU")?;
            }
            Ok(())
        })?;
        self.require_likely_fall(likely, u, "U ≥ 1 + ΣU")
    }

    /// `log V` is a non-negative supermartingale, as `log(1 + u) ≤ u − u²/2 + u³/3`.
    fn logarithm(&self, likely: &Likelihood) -> Result {
        let Check { case, v, value, .. } = self;
        let meter = case.scope.meter;
        (case.scope).require(value, &1.into(), "a case must have V ≥ 1")?;
        let estimates = v.upper_estimates(case)?;
        case.each_leaf(|index, leaf| {
            ensure!(v.at_marks(leaf)?.len() <= 1, Fault::SeveralMarks);
            v.require_marks_at_least(1, leaf, "V")?;
            (leaf.scope).require(&estimates[index], &1.into(), "the estimate must have B ≥ 1")
        })?;
        let square = meter.times_power(6.into(), value, 2)?;
        let mut cubics: Vec<Polynomial> = Vec::new();
        for estimate in &estimates {
            let delta = meter.combine(estimate, -1, value)?;
            let factor = meter.combine(&square, -3, &meter.multiply(value, &delta)?)?;
            let factor = meter.combine(&factor, 2, &meter.multiply(&delta, &delta)?)?;
            cubics.push(meter.multiply(&factor, &delta)?);
        }
        let mean = weighted_sum(case, &cubics)?;
        self.require_at_case(&0.into(), &mean, "0 ≥ E(6V²Δ − 3VΔ² + 2Δ³)")?;
        self.require_likely_fall(likely, v, "V ≥ 1 + ΣV")
    }

    /// Compares two sides that are multiplied by the total weight.
    fn require_at_case(
        &self,
        greater: &Polynomial,
        smaller: &Polynomial,
        what: &'static str,
    ) -> Result {
        let Check { case, log, .. } = self;
        log.note(
            self.argument,
            case,
            None,
            what,
            [greater, smaller],
            &case.total_weight,
        );
        (case.scope).require(greater, smaller, format_args!("a case must have {what}"))
    }

    /// Each mark has `V ≥ 0`, and `V` does not rise on average. The core of a composed proof
    /// has more: `V` rises in no branch.
    fn require_mean(&self, falls: bool) -> Result {
        let Check { case, v, value, .. } = self;
        case.each_leaf(|_, leaf| v.require_marks_at_least(0, leaf, "V"))?;
        if self.argument == Argument::Core {
            return case.each_leaf(|_, leaf| {
                (leaf.scope).require(value, &v.sum(leaf)?, "each branch must have V ≥ ΣV")
            });
        }
        let meter = case.scope.meter;
        let after = weighted_sum(case, &v.upper_estimates(case)?)?;
        let needed = meter.combine(&after, falls.into(), &case.total_weight)?;
        let what = if falls {
            "V ≥ 1 + E ΣV"
        } else {
            "V ≥ E ΣV"
        };
        self.require_at_case(&meter.multiply(&case.total_weight, value)?, &needed, what)
    }

    /// A removed case has a likely branch, in which the function falls by 1.
    fn require_likely_fall(
        &self,
        likely: &Likelihood,
        function: &Function<'_>,
        what: &'static str,
    ) -> Result {
        let case = self.case;
        let meter = case.scope.meter;
        let index = match self.fate {
            Fate::Kept => return Ok(()),
            Fate::Removed => reject!(Fault::NoLikelyBranch),
            Fate::RemovedBy(index) => index,
        };
        let branch = item(&case.branches, index, "branch")?;
        let weight = case.weigh(branch, &likely.factor.clone().into())?;
        let raised = meter.times_power(weight, &meter.offset(&self.value, 1)?, likely.exponent)?;
        let is_likely = "the branch must be likely, with w·K·(1 + V)^e ≥ W";
        within(
            "branch",
            index,
            case.scope.require(&raised, &case.total_weight, is_likely),
        )?;
        let before = function.at_case(case)?;
        for leaf in &branch.leaves {
            let needed = meter.offset(&function.sum(leaf)?, 1)?;
            self.log.note(
                self.argument,
                case,
                Some(index),
                what,
                [&before, &needed],
                &1.into(),
            );
            let falls = format_args!("the likely branch must have {what}");
            within("branch", index, leaf.scope.require(&before, &needed, falls))?;
        }
        Ok(())
    }
}
