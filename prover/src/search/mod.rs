//! The one search: every task gets a little effort before any gets much.
//!
//! It runs in rounds. A task's turn depends only on the state before the round, and reports are
//! read in the order of the tasks, so the result depends on nothing but the input.

mod attempt;
mod candidates;
mod families;
mod further;
mod pumps;
mod task;

use std::sync::OnceLock;
use std::time::Instant;

use meander_schema::Claim;
use rustc_hash::FxHashSet;

use crate::answer::Stop;
use crate::budget::{Budget, Work};
use crate::draft::Proof;
use crate::loops::Style;
use crate::options::{Options, Theorem};
use crate::system::{Component, Sorts, System};
use crate::term::Symbol;
use candidates::Candidates;
use task::{Job, Report, Task};

/// The work of a search without a time-out.
const DEFAULT_EFFORT: Work = 100_000_000;
/// The same for a system without probabilities, where finding a loop is all that there is to do.
const DEFAULT_EFFORT_FOR_LOOPS: Work = 200_000_000;
/// The work of looking for a simpler proof of what is proved already.
const SIMPLIFYING_EFFORT: Work = 2_000_000;
const MINIMISING_EFFORT: Work = 100_000_000;
/// A shorter turn would be mostly overhead.
const SHORTEST_TURN: f64 = 3000.0;
/// No round raises the level by more, so that memory and the answer so far are looked at often.
const LARGEST_RISE: f64 = 10_000_000.0;
/// The tasks together keep at most this many bytes between rounds.
const MOST_BYTES: usize = 768 << 20;

const MOST_SYMBOLS_FOR_SORTS: usize = 5000;

/// What all tasks share.
pub struct Context<'a> {
    system: &'a System,
    is_certain: bool,
    copies_variables: bool,
    /// `None` for a large system, where looking for data of a sort would take too long.
    sorts: Option<&'a Sorts<'a>>,
    components: &'a [Component],
    leading: &'a [OnceLock<FxHashSet<Symbol>>],
    /// The search ends with the first proof of this.
    goal: Claim,
    scope: Scope,
    effort: Work,
    deadline: Option<Instant>,
}

/// Which proofs are looked for.
#[derive(Clone, Copy, PartialEq)]
enum Scope {
    Everything,
    Paper,
    Only(Theorem),
}

impl Context<'_> {
    fn leading_symbols(&self, component: usize) -> &FxHashSet<Symbol> {
        self.leading[component]
            .get_or_init(|| self.components[component].leading_symbols(self.system))
    }
}

struct Search<'a> {
    context: &'a Context<'a>,
    tasks: Vec<Task<'a>>,
    candidates: Vec<Candidates>,
    /// The work that a task with share 1 is due by the end of this round.
    level: f64,
    spent: Work,
    best: Option<Proof>,
    out_of_memory: bool,
}

/// The strongest proof found, or why there is none.
pub fn search(
    system: &System,
    options: &Options,
    deadline: Option<Instant>,
) -> Result<Proof, Stop> {
    let components = &system.components();
    if components.is_empty() {
        return Err(Stop::NoCycle);
    }
    let leading: &Vec<OnceLock<FxHashSet<Symbol>>> =
        &components.iter().map(|_| OnceLock::new()).collect();
    let size: usize = system
        .rules
        .iter()
        .flat_map(|rule| rule.sides())
        .map(<[_]>::len)
        .sum();
    let sorts = (size <= MOST_SYMBOLS_FOR_SORTS).then(|| Sorts::new(system));
    let context = Context {
        system,
        is_certain: system.is_certain(),
        copies_variables: system.copies_variables(),
        sorts: sorts.as_ref(),
        components,
        leading,
        goal: options.goal,
        scope: options.only.map_or(Scope::Everything, Scope::Only),
        effort: match (deadline, system.is_certain()) {
            (Some(_), _) => Work::MAX,
            (None, true) => DEFAULT_EFFORT_FOR_LOOPS,
            (None, false) => DEFAULT_EFFORT,
        },
        deadline,
    };
    let proof = minimal_proof(&context)?;
    if options.only.is_some() || proof.is_by_the_paper() {
        return Ok(proof);
    }
    // One of the paper's theorems is easier to read, if it proves as much.
    let again = Context {
        goal: proof.claim,
        scope: Scope::Paper,
        effort: SIMPLIFYING_EFFORT,
        deadline: None,
        ..context
    };
    Ok(minimal_proof(&again)
        .ok()
        .filter(|simpler| simpler.claim >= proof.claim)
        .unwrap_or(proof))
}

/// Without probabilities a loop is a proof, so the wilder ways to find one are worth more.
fn finders(context: &Context<'_>) -> [(Style, f64); 4] {
    let wild = if context.is_certain { 1.0 } else { 0.2 };
    [
        (Style::Needed, 1.0),
        (Style::Wide, 1.0),
        (Style::Forward, 2.0 * wild),
        (Style::IntoVariables, wild),
    ]
}

fn minimal_proof(context: &Context<'_>) -> Result<Proof, Stop> {
    let mut search = Search::new(context);
    let stop = search.run();
    let mut proof = search.best.ok_or(stop)?;
    proof.minimise(context.system, &mut Budget::new(MINIMISING_EFFORT, None));
    if !matches!(context.scope, Scope::Only(_)) {
        proof.drop_unused_nesting();
    }
    Ok(proof)
}

impl<'a> Search<'a> {
    fn new(context: &'a Context<'a>) -> Search<'a> {
        let mut search = Search {
            context,
            tasks: Vec::new(),
            candidates: context
                .components
                .iter()
                .map(|_| Candidates::default())
                .collect(),
            level: SHORTEST_TURN,
            spent: 0,
            best: None,
            out_of_memory: false,
        };
        for component in 0..context.components.len() {
            for (style, share) in finders(context) {
                search.add(Job::FindLoops(style), component, share);
            }
            if context.scope == Scope::Everything {
                search.add(Job::Propose, component, 0.6);
            }
            for (family, share) in families::of_rules(context, component) {
                search.add(Job::Try(family), component, share);
            }
        }
        search
    }

    fn add(&mut self, job: Job<'a>, component: usize, share: f64) {
        self.tasks.push(Task {
            job,
            component,
            share,
            spent: 0,
        });
    }

    fn is_done(&self) -> bool {
        self.best
            .as_ref()
            .is_some_and(|proof| proof.claim >= self.context.goal)
    }

    fn run(&mut self) -> Stop {
        loop {
            self.admit_candidates();
            self.round();
            let proved = self.best.as_ref().map(|proof| proof.claim);
            self.tasks.retain(|task| {
                !matches!(task.job, Job::Finished) && Some(task.strongest_claim()) > proved
            });
            self.limit_memory();
            let idle = self.tasks.is_empty() && self.candidates.iter().all(Candidates::is_empty);
            match self.context.deadline {
                _ if self.is_done() || idle => {
                    return if self.out_of_memory {
                        Stop::Memory
                    } else {
                        Stop::Exhausted
                    };
                }
                Some(deadline) if Instant::now() >= deadline => return Stop::Timeout,
                _ if self.spent >= self.context.effort => return Stop::Effort,
                _ => self.level += (self.level / 2.0).min(LARGEST_RISE),
            }
        }
    }

    fn admit_candidates(&mut self) {
        for component in 0..self.candidates.len() {
            while self.candidates[component]
                .next_share()
                .is_some_and(|share| share * self.level >= SHORTEST_TURN)
            {
                for (family, share) in self.candidates[component].admit(self.context, component) {
                    self.spent += 500;
                    self.add(Job::Try(family), component, share);
                }
            }
        }
    }

    /// What each task may spend in this round, so that all stay within the effort.
    fn grants(&self) -> Vec<Work> {
        let due =
            |task: &Task<'_>| (task.share * self.level - task.spent as f64).min(2.0 * LARGEST_RISE);
        let dues: Vec<f64> = self.tasks.iter().map(due).collect();
        let dues: Vec<f64> = dues
            .into_iter()
            .map(|due| if due < SHORTEST_TURN { 0.0 } else { due })
            .collect();
        let left = self.context.effort.saturating_sub(self.spent) as f64;
        let scale = (left / dues.iter().sum::<f64>()).min(1.0);
        dues.into_iter()
            .map(|due| (due * scale).ceil() as Work)
            .collect()
    }

    fn round(&mut self) {
        let wanted = if self.best.is_some() {
            Claim::NotAst
        } else {
            Claim::NotPast
        };
        for (index, granted) in self.grants().into_iter().enumerate() {
            if granted > 0 && !self.is_done() {
                let report = self.tasks[index].run(self.context, wanted, granted);
                self.read(self.tasks[index].component, report);
            }
        }
    }

    fn read(&mut self, component: usize, report: Report) {
        self.spent += report.spent;
        self.candidates[component].add_loops(self.context, report.loops);
        for (rank, family) in report.families.into_iter().enumerate() {
            self.add(Job::Try(family), component, 3.0 / (rank + 3) as f64);
        }
        let claim = |proof: &Option<Proof>| proof.as_ref().map(|proof| proof.claim);
        if claim(&report.proof) > claim(&self.best) {
            self.best = report.proof;
        }
    }

    /// Gives up the largest tasks until the rest fits.
    fn limit_memory(&mut self) {
        while self.tasks.iter().map(Task::bytes).sum::<usize>() > MOST_BYTES {
            let largest = (0..self.tasks.len()).max_by_key(|&index| self.tasks[index].bytes());
            self.tasks
                .remove(largest.expect("some task holds the memory"));
            self.out_of_memory = true;
        }
    }
}
