//! The story of a proof of termination: the rules, what narrowing makes of them, and for each stage
//! its order with the inequalities that it satisfies.
//!
//! [`stages`] has all that depends on the kind of a stage. Stages that find no recursion have
//! nothing to show, and share one sentence at the end.

mod call_graph;
mod cases;
mod inequality;
mod interpretation;
mod narrowing;
mod polynomial;
mod simulation;
mod stages;
mod step_bound;

use std::collections::HashSet;

use itertools::Itertools;
use meander_check::findings::{Findings, Status};
use meander_schema::certificate::Termination;
use meander_schema::{Bound, Claim, StartTerms, Strategy};

use super::story::{Block, Story, choices, heading, listing, origin, prose, title};
use super::words;
use cases::Cases;
use stages::Stage;

pub use stages::claim;

/// A page shows so many stages, and folds the rest.
const OPEN_STAGES: usize = 4;
/// The one sentence on why a system terminates names so many stages at most.
const MOST_CAUSES: usize = 2;

/// Why the claim holds, in one sentence. It takes time linear in the size of the proof.
pub fn why(proof: &Termination, findings: &Findings) -> String {
    let cases = Cases::of(proof, findings);
    let mut shown: Vec<Stage<'_>> = stages::shown(&cases);
    // The probabilistic stages say most about why the system terminates.
    shown.sort_by_cached_key(|stage| {
        (
            stage.processor.is_non_probabilistic(),
            cases.are_non_probabilistic(&stage.subjects),
        )
    });
    let mut causes: Vec<String> = shown
        .iter()
        .unique_by(|stage| cases.defined_symbols(&stage.subjects))
        .take(MOST_CAUSES)
        .map(|stage| stage.processor.cause(stage.scene))
        .collect();
    if causes.len() < shown.len() {
        causes.push("the other steps cannot keep a run going".to_owned());
    }
    let cause = match &causes[..] {
        [] => {
            let start = proof.start.term().map(|term| format!(" from {term}"));
            format!(
                "no chain of calls{} can come back to the same rule",
                start.unwrap_or_default()
            )
        }
        [only] => only.clone(),
        [first @ .., last] => format!("{}, and {last}", first.join(", ")),
    };
    let fate = match (proof.leaves_nothing_to_chance(), claim(proof)) {
        (true, _) => "every run ends",
        (false, Claim::Sast) => "the expected number of steps is finite",
        (false, _) => "a run ends with probability 1",
    };
    format!("{cause}, so {fate}")
}

pub fn tell(proof: &Termination, findings: &Findings, has_figures: bool) -> Story {
    let cases = Cases::of(proof, findings);
    let shown: Vec<Stage<'_>> = stages::shown(&cases);
    let steps = findings.termination.steps.as_ref();
    let mut blocks: Vec<Block> = opening(&cases, steps.map(|steps| &steps.bound));
    blocks.extend(narrowing::section(&cases));
    blocks.extend(call_graph::of(&cases, &shown).map(Block::Graph));
    let mut methods: Vec<&str> = Vec::new();
    for (index, stage) in shown.iter().enumerate() {
        let symbols = cases.symbol_names(&stage.subjects);
        let name = format!("Stage {}: {symbols}", index + 1);
        blocks.push(match index < OPEN_STAGES {
            true => heading(name),
            false => Block::FoldedHeading(name),
        });
        let method = stage.processor.method();
        if !methods.contains(&method) {
            methods.push(method);
            blocks.push(prose(method));
        }
        blocks.extend(stage.processor.details(stage.scene));
    }
    blocks.extend(the_rest(&cases, &shown));
    if let Some(steps) = steps {
        blocks.extend(step_bound::section(proof, steps, has_figures));
    }
    blocks.extend(conclusion(proof));
    Story {
        title: title(claim(proof), proof.strategy, &proof.start),
        blocks,
    }
}

/// The claim, and the rules.
fn opening(cases: &Cases<'_>, steps: Option<&Bound>) -> Vec<Block> {
    let proof = cases.proof;
    let choices = choices(proof.strategy);
    let fate = match (proof.leaves_nothing_to_chance(), claim(proof)) {
        (true, _) => "every run ends",
        (false, Claim::Sast) if proof.start.term().is_some() => {
            "the expected number of steps is bounded"
        }
        (false, Claim::Sast) => {
            "the expected number of steps stays below a bound that depends only on the start term"
        }
        (false, _) => "a run ends with probability 1",
    };
    let (start, remark) = match &proof.start {
        StartTerms::All => ("any start term".to_owned(), ""),
        StartTerms::Basic => (
            "any basic term".to_owned(),
            " A basic term applies a defined symbol to constructor terms, which hold no further call.",
        ),
        StartTerms::One(term) => (
            format!("the start term {term:#}"),
            match term.variables().next() {
                Some(_) => " Each of its variables stands for a constant that no rule knows.",
                None => "",
            },
        ),
    };
    let steps = steps.map(|bound| format!(" It takes {}.", step_bound::in_words(bound)));
    let mut blocks: Vec<Block> = vec![
        heading("The claim"),
        prose(format!(
            "From {start}, and however {choices} are chosen, {fate}.{}{remark}",
            steps.unwrap_or_default()
        )),
    ];
    if proof.through_innermost && proof.strategy != Strategy::Innermost {
        blocks.push(prose("No rules overlap, and no variable occurs twice in a left-hand side or in an outcome. For such a system it is enough to prove this for innermost rewriting, as follows."));
    }
    if proof.layered && !proof.through_innermost && proof.strategy != Strategy::Innermost {
        blocks.push(prose("Each group of defined symbols is shown to end whenever its arguments do, given that the symbols it calls do the same. Any rule may fire inside an argument, so every rule has to keep the sizes that a group's cost looks at."));
    }
    let rules = proof.rules.iter().zip(1..);
    let rules: Vec<String> = rules
        .map(|(rule, number)| format!("({number}) {rule:#}"))
        .collect();
    if !rules.is_empty() {
        let summary = words::counted(rules.len(), "rule");
        blocks.extend([heading("The rules"), listing(summary, rules)]);
    }
    if proof.start.term().is_some() {
        blocks.extend([
            prose("The proof adds a rule that leads from a new symbol to the start term, and needs only the rules that this one reaches:"),
            Block::Formulas(vec![cases.line(proof.rules.len())]),
        ]);
    }
    blocks
}

/// The rules that no stage has to argue about.
fn the_rest(cases: &Cases<'_>, shown: &[Stage<'_>]) -> Vec<Block> {
    let settled = shown.iter().flat_map(|it| it.processor.settled(it.scene));
    let settled: HashSet<usize> = settled.collect();
    let mut plain: Vec<usize> = cases.used();
    plain.retain(|case| !settled.contains(case));
    let impossible: Vec<usize> = cases.with_status(|status| status == Status::Impossible);
    let mut sentences: Vec<String> = Vec::new();
    if !plain.is_empty() {
        let apart = match shown.is_empty() {
            true => "",
            false => ", except by way of what is settled above",
        };
        sentences.push(format!(
            "Nothing that is called by {} leads back to the same rule{apart}.",
            cases.named(&plain)
        ));
    }
    if !impossible.is_empty() {
        sentences.push(format!(
            "No innermost step can use {}: what would have to be a normal form is not one.",
            cases.named(&impossible)
        ));
    }
    let unreached: Vec<usize> = cases.with_status(|status| status == Status::Unreached);
    if !unreached.is_empty() {
        let start = &cases.proof.start;
        let unreached = cases.named(&unreached);
        sentences.push(match cases.proof.unfoldings.is_empty() {
            true if cases.proof.through_innermost => {
                format!("No innermost run from {start} reaches {unreached}.")
            }
            true => format!("No run from {start} reaches {unreached}."),
            false => {
                format!("After narrowing, no call is left that leads from {start} to {unreached}.")
            }
        });
    }
    let name = match shown.is_empty() {
        true => "No recursion",
        false => "The other rules",
    };
    match sentences.is_empty() {
        true => Vec::new(),
        false => vec![heading(name), prose(sentences.join(" "))],
    }
}

fn conclusion(proof: &Termination) -> [Block; 2] {
    let reason = match (proof.leaves_nothing_to_chance(), claim(proof)) {
        (true, _) => {
            "No rule can be used for ever, so every run ends. A term has only finitely many runs, and the longest bounds them all."
        }
        (false, Claim::Sast) => {
            "One ranking supermartingale falls with every step, and it is finite at the start. That bounds the expected number of steps."
        }
        (false, _) => {
            "With probability 1, each rule is used only finitely often, and so the run ends."
        }
    };
    let verdict = format!(
        "{reason} The system is {}{}. The checker has accepted this proof.",
        claim(proof),
        origin(&proof.start)
    );
    [heading("The conclusion"), prose(verdict)]
}
