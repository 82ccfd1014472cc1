//! Which function calls which, and the stage that deals with each.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap, HashSet};

use meander_schema::Term;

use super::cases::{Cases, Symbol, given_count, head, spelt};
use super::stages::Told;
use crate::explain::story::{Graph, Group};
use crate::explain::words;

/// A call graph with more functions is not drawn.
const MOST_FUNCTIONS: usize = 200;

fn group_name(stages: &[usize], told: &[Told<'_>]) -> String {
    let numbers = stages.iter().map(|stage| (stage + 1).to_string());
    match stages {
        [] => "Needs no measure".to_owned(),
        [only] => format!("Stage {}: {}", only + 1, told[*only].telling.name()),
        _ => format!("Stages {}", words::listed(numbers)),
    }
}

/// Nothing, if there are no functions or too many to draw.
pub fn of(cases: &Cases<'_>, told: &[Told<'_>]) -> Option<Graph> {
    let all: Vec<Symbol> = cases.functions(0..given_count(cases.proof));
    (1..=MOST_FUNCTIONS).contains(&all.len()).then_some(())?;
    let mut members: Vec<Vec<Symbol>> = told
        .iter()
        .map(|stage| cases.functions(stage.telling.subjects(stage.scene)))
        .collect();
    let used: Vec<Symbol> = cases.functions(cases.used());
    let is_reached =
        |function: &Symbol| cases.proof.start.term().is_none() || used.contains(function);
    let (reached, unreached): (Vec<Symbol>, Vec<Symbol>) = all.into_iter().partition(is_reached);
    members.extend([reached, unreached]);
    // Each function's row, and the stage in whose group that is.
    let mut places: HashMap<&Symbol, (usize, usize)> = HashMap::new();
    let mut nodes: Vec<Vec<String>> = vec![Vec::new(); members.len()];
    // A stage that has no function of its own joins an earlier group.
    let mut stages: Vec<Vec<usize>> = vec![Vec::new(); members.len()];
    for (stage, functions) in members.iter().enumerate() {
        for function in functions {
            let row = places.len();
            if let Entry::Vacant(place) = places.entry(function) {
                place.insert((row, stage));
                nodes[stage].push(spelt(&function.0));
            }
        }
        let group = functions.iter().map(|function| places[function].1).max();
        if let Some(group) = group.filter(|_| stage < told.len()) {
            stages[group].push(stage);
        }
    }
    let groups: Vec<Group> = nodes
        .into_iter()
        .zip(stages)
        .enumerate()
        .filter(|(_, (nodes, _))| !nodes.is_empty())
        .map(|(index, (nodes, stages))| Group {
            name: match (index > told.len(), cases.proof.unfoldings.is_empty()) {
                (true, true) => "Never reached".to_owned(),
                (true, false) => "No call is left".to_owned(),
                (false, _) => group_name(&stages, told),
            },
            is_plain: stages.is_empty(),
            nodes,
        })
        .collect();
    let row = |term: &Term| Some(places.get(&head(term))?.0);
    let mut edges: BTreeSet<(usize, usize)> = BTreeSet::new();
    for case in cases.used().map(|case| &cases.list[case]) {
        let given = case.rule.lhs.args().iter().chain(&case.normal);
        let given: HashSet<&Term> = given.flat_map(Term::subterms).collect();
        let made = case.rule.outcomes.iter().flat_map(|it| it.term.subterms());
        let calls = made.filter(|term| !term.is_var() && !given.contains(term));
        edges.extend(calls.filter_map(|call| row(&case.rule.lhs).zip(row(call))));
    }
    let when = match cases.proof.unfoldings.is_empty() {
        true => "",
        false => ", after looking ahead",
    };
    Some(Graph {
        groups,
        edges: Vec::from_iter(edges),
        caption: format!(
            "The call graph{when}. An arrow leads from a function to one that its rules call. Each function stands in the first stage that deals with it."
        ),
    })
}
