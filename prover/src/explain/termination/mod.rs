//! The story of a proof of termination: the rules, what unfolding makes of them, and for each
//! stage a measure with the sums that show it falling.
//!
//! [`stages`] has all that depends on the kind of a stage. Stages that find no recursion have
//! nothing to show, and share one sentence at the end.

mod call_graph;
mod cases;
mod change;
mod impossible;
mod maxima;
mod measure;
mod polynomial;
mod reached;
mod simulation;
mod stages;
mod step_bound;
mod tuning;
mod unfoldings;

use itertools::Itertools;
use meander_schema::certificate::Termination;
use meander_schema::{Bound, Claim, StartTerms, Strategy};

use super::story::{Block, Story, heading, listing, origin, prose, title};
use super::words;
use cases::Cases;
use stages::Told;

/// On a page, all later stages of a proof of termination are folded.
const OPEN_STAGES: usize = 4;
/// The one sentence on why a system terminates speaks of no more stages.
const MOST_CAUSES: usize = 2;

/// What the answer line calls the proof's claim.
pub fn claim(proof: &Termination) -> Claim {
    match proof.strongest_claim().implies(Claim::Sast) {
        true => Claim::Sast,
        false => Claim::Ast,
    }
}

/// Why the claim holds, in one sentence.
pub fn why(proof: &Termination) -> String {
    let cases = Cases::of(proof);
    let mut told: Vec<Told<'_>> = stages::told(&cases);
    // What leaves something to chance is the heart of a proof.
    told.sort_by_cached_key(|stage| {
        let subjects: Vec<usize> = stage.telling.subjects(stage.scene);
        let is_certain = |&case: &usize| cases.list[case].rule.outcomes.len() == 1;
        (stage.telling.is_sure(), subjects.iter().all(is_certain))
    });
    let mut causes: Vec<String> = told
        .iter()
        .unique_by(|stage| cases.functions(stage.telling.subjects(stage.scene)))
        .take(MOST_CAUSES)
        .map(|stage| stage.telling.cause(stage.scene))
        .collect();
    if causes.len() < told.len() {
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

/// `steps` is the checker's bound on those of the start term.
pub fn tell(proof: &Termination, steps: Option<&Bound>, has_figures: bool) -> Story {
    let cases = Cases::of(proof);
    let told: Vec<Told<'_>> = stages::told(&cases);
    let mut blocks: Vec<Block> = opening(&cases, steps);
    blocks.extend(unfoldings::section(&cases));
    blocks.extend(call_graph::of(&cases, &told).map(Block::Graph));
    let mut methods: Vec<&str> = Vec::new();
    for (index, Told { telling, scene }) in told.iter().enumerate() {
        let functions = cases.function_names(telling.subjects(*scene));
        let name = format!("Stage {}: {functions}", index + 1);
        blocks.push(match index < OPEN_STAGES {
            true => heading(name),
            false => Block::FoldedHeading(name),
        });
        let method = telling.method();
        if !methods.contains(&method) {
            methods.push(method);
            blocks.push(prose(method));
        }
        blocks.extend(telling.working(*scene));
    }
    blocks.extend(the_rest(&cases, &told));
    if let Some(bound) = steps {
        blocks.extend(step_bound::section(proof, bound, has_figures));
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
    let choices = match proof.strategy == Strategy::Innermost {
        true => "innermost redexes and rules",
        false => "redexes and rules",
    };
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
            " A basic term calls a function on data that holds no further call.",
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
        blocks.push(prose("Each group of functions is shown to end whenever its arguments do, given that the functions it calls do the same. Any rule may fire inside an argument, so every rule has to keep the sizes that a group's cost looks at."));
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
fn the_rest(cases: &Cases<'_>, told: &[Told<'_>]) -> Vec<Block> {
    let mut is_told: Vec<bool> = vec![false; cases.list.len()];
    told.iter()
        .flat_map(|stage| stage.telling.settled(stage.scene))
        .for_each(|case| is_told[case] = true);
    let plain: Vec<usize> = cases.used().filter(|&case| !is_told[case]).collect();
    let impossible: Vec<usize> = cases.impossible().collect();
    let mut sentences: Vec<String> = Vec::new();
    if !plain.is_empty() {
        let apart = match told.is_empty() {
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
    let unreached: Vec<usize> = cases.unreached().collect();
    if !unreached.is_empty() {
        let (start, unreached) = (&cases.proof.start, cases.named(&unreached));
        sentences.push(match cases.proof.unfoldings.is_empty() {
            true if cases.proof.through_innermost => {
                format!("No innermost run from {start} reaches {unreached}.")
            }
            true => format!("No run from {start} reaches {unreached}."),
            false => format!(
                "After looking ahead, no call is left that leads from {start} to {unreached}."
            ),
        });
    }
    let name = match told.is_empty() {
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
            "One measure pays for every step, and it is finite at the start. That bounds the expected number of steps."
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
