//! What the checker computed for an accepted certificate about integers.

use std::cell::RefCell;

use meander_schema::certificate::integers::Certificate;
use meander_schema::integers::Polynomial;

use crate::Certified;
use crate::kernel::integers::{graph, polynomial};

/// Only so many cases of a graph are kept: a finite chain may have far more than anyone reads.
pub const KEPT_CASES: usize = 1000;

pub struct Findings {
    pub certified: Certified,
    pub certificate: Certificate,
    /// The first [`KEPT_CASES`] cases of the proof's graph, in order.
    pub proof: Vec<Case>,
    /// The same for the disproof.
    pub disproof: Vec<Case>,
}

pub struct Case {
    pub node: usize,
    pub rule: usize,
    /// Each is at least 0: the invariant, the rule's conditions, and the splits and divisions above
    /// the case. They are scaled and rounded, may repeat, and leave out constants and lemmas.
    pub hypotheses: Vec<Polynomial>,
    pub cost: Polynomial,
    pub total_weight: Polynomial,
    pub branches: Vec<Branch>,
    /// The main ones of each argument that is about this case, in the order of the check.
    pub inequalities: Vec<Inequality>,
}

pub struct Branch {
    /// The index of its outcome in the rule.
    pub outcome: usize,
    /// The weight of each of its `count` outcomes.
    pub weight: Polynomial,
    pub count: Polynomial,
}

/// The part of a certificate that asks for an inequality.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    Ranking,
    Cost,
    /// The stage with this index, also among the descents of a composed proof.
    Stage(usize),
    /// The core of a composed proof.
    Core,
    Divergence,
}

/// `greater / scale ≥ smaller / scale`, where the scale is at least 1.
pub struct Inequality {
    pub argument: Argument,
    /// The branch at one of whose leaves it holds. `None` for one about the case's mean.
    pub branch: Option<usize>,
    /// The two sides in the letters of the manual, such as `V ≥ 1 + E ΣV`.
    pub condition: &'static str,
    pub greater: Polynomial,
    pub smaller: Polynomial,
    /// For a mean, the total weight times any denominators. Otherwise 1.
    pub scale: Polynomial,
}

/// Where the kernel notes its findings. The default keeps nothing.
#[derive(Default)]
pub(crate) struct Log(Option<RefCell<[Vec<Case>; 2]>>);

impl Log {
    pub fn keeping() -> Log {
        Log(Some(RefCell::default()))
    }

    /// The cases of the proof, and those of the disproof.
    pub fn into_cases(self) -> [Vec<Case>; 2] {
        self.0.unwrap_or_default().into_inner()
    }

    pub fn proof(&self, graph: &graph::Graph<'_>) {
        self.cases(0, graph);
    }

    pub fn disproof(&self, graph: &graph::Graph<'_>) {
        self.cases(1, graph);
    }

    fn cases(&self, half: usize, graph: &graph::Graph<'_>) {
        let Some(halves) = &self.0 else {
            return;
        };
        let branch = |branch: &graph::Branch<'_>| Branch {
            outcome: branch.outcome,
            weight: branch.weight.stated(),
            count: branch.count.stated(),
        };
        let cases = graph.cases.iter().map(|case| Case {
            node: case.node,
            rule: case.rule,
            hypotheses: case.scope.assumptions(),
            cost: case.cost.stated(),
            total_weight: case.total_weight.stated(),
            branches: case.branches.iter().map(branch).collect(),
            inequalities: Vec::new(),
        });
        halves.borrow_mut()[half] = cases.take(KEPT_CASES).collect();
    }

    pub fn note(
        &self,
        argument: Argument,
        case: &graph::Case<'_>,
        branch: Option<usize>,
        condition: &'static str,
        [greater, smaller]: [&polynomial::Polynomial; 2],
        scale: &polynomial::Polynomial,
    ) {
        let half = usize::from(argument == Argument::Divergence);
        if let Some(halves) = &self.0
            && let Some(case) = halves.borrow_mut()[half].get_mut(case.index)
        {
            case.inequalities.push(Inequality {
                argument,
                branch,
                condition,
                greater: greater.stated(),
                smaller: smaller.stated(),
                scale: scale.stated(),
            });
        }
    }
}
