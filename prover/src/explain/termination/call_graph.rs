//! The call graph: which defined symbol calls which, and the stage that deals with each.

use std::collections::hash_map::Entry;
use std::collections::{BTreeSet, HashMap, HashSet};

use meander_schema::Term;

use super::cases::{Cases, Symbol, given_count, head, spelt};
use super::stages::Stage;
use crate::explain::story::{Graph, Group};
use crate::explain::words;

/// A call graph with more symbols is not drawn.
const MOST_SYMBOLS: usize = 200;

fn group_name(stages: &[usize], shown: &[Stage<'_>]) -> String {
    let numbers = stages.iter().map(|stage| (stage + 1).to_string());
    match stages {
        [] => "No cycle is left".to_owned(),
        [only] => format!("Stage {}: {}", only + 1, shown[*only].processor.name()),
        _ => format!("Stages {}", words::listed(numbers)),
    }
}

/// Nothing, if there are no symbols or too many to draw.
pub fn of(cases: &Cases<'_>, shown: &[Stage<'_>]) -> Option<Graph> {
    let all: Vec<Symbol> = cases.defined_symbols(&Vec::from_iter(0..given_count(cases.proof)));
    if !(1..=MOST_SYMBOLS).contains(&all.len()) {
        return None;
    }
    let mut members: Vec<Vec<Symbol>> = shown
        .iter()
        .map(|stage| cases.defined_symbols(&stage.subjects))
        .collect();
    let used: Vec<Symbol> = cases.defined_symbols(&cases.used());
    let is_reached = |symbol: &Symbol| cases.proof.start.term().is_none() || used.contains(symbol);
    let (reached, unreached): (Vec<Symbol>, Vec<Symbol>) = all.into_iter().partition(is_reached);
    members.extend([reached, unreached]);
    // Each symbol's row, and the stage in whose group that is.
    let mut places: HashMap<&Symbol, (usize, usize)> = HashMap::new();
    let mut nodes: Vec<Vec<String>> = vec![Vec::new(); members.len()];
    // A stage that has no symbol of its own joins an earlier group.
    let mut stages: Vec<Vec<usize>> = vec![Vec::new(); members.len()];
    for (stage, symbols) in members.iter().enumerate() {
        for symbol in symbols {
            let row = places.len();
            if let Entry::Vacant(place) = places.entry(symbol) {
                place.insert((row, stage));
                nodes[stage].push(spelt(&symbol.0));
            }
        }
        let group = symbols.iter().map(|symbol| places[symbol].1).max();
        if let Some(group) = group.filter(|_| stage < shown.len()) {
            stages[group].push(stage);
        }
    }
    let groups: Vec<Group> = nodes
        .into_iter()
        .zip(stages)
        .enumerate()
        .filter(|(_, (nodes, _))| !nodes.is_empty())
        .map(|(index, (nodes, stages))| Group {
            name: match (index > shown.len(), cases.proof.unfoldings.is_empty()) {
                (true, true) => "Never reached".to_owned(),
                (true, false) => "No call is left".to_owned(),
                (false, _) => group_name(&stages, shown),
            },
            is_plain: stages.is_empty(),
            nodes,
        })
        .collect();
    let row = |term: &Term| Some(places.get(&head(term))?.0);
    let mut edges: BTreeSet<(usize, usize)> = BTreeSet::new();
    for case in cases.used().into_iter().map(|case| &cases.list[case]) {
        let given = case.rule.lhs.args().iter().chain(&case.normal);
        let given: HashSet<&Term> = given.flat_map(Term::subterms).collect();
        let made = case.rule.outcomes.iter().flat_map(|it| it.term.subterms());
        let calls = made.filter(|term| !term.is_var() && !given.contains(term));
        edges.extend(calls.filter_map(|call| row(&case.rule.lhs).zip(row(call))));
    }
    let when = match cases.proof.unfoldings.is_empty() {
        true => "",
        false => ", after narrowing",
    };
    Some(Graph {
        groups,
        edges: Vec::from_iter(edges),
        caption: format!(
            "The call graph{when}. An arrow leads from a defined symbol to one that its rules call. Each symbol stands in the first stage that deals with it."
        ),
    })
}
