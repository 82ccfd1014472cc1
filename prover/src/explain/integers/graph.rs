//! The nodes and cases of a graph, and what a function does on them.

use itertools::Itertools;
use meander_check::findings::integers::{Argument, Case, Inequality};
use meander_schema::certificate::integers::{Function, Graph, Step, Tree};
use meander_schema::integers::{Polynomial, System};
use num_traits::{One, Zero};

use super::names::{Names, value};
use super::why;
use crate::explain::numbers::{self, integer};
use crate::explain::story::{Block, heading, listing, prose};
use crate::explain::words;

/// A list has at most so many nodes or cases.
const MOST_LISTED: usize = 40;
/// That of a finite chain has fewer, as they are all alike.
const MOST_OF_A_CHAIN: usize = 6;
/// A case has at most so many lines about single branches.
const MOST_BRANCHES: usize = 4;

/// A function with its letter, and its denominators if it has any.
#[derive(Clone, Copy)]
pub struct Lettered<'a> {
    pub letter: &'static str,
    pub function: &'a Function,
    pub denominators: Option<&'a Function>,
}

impl<'a> Lettered<'a> {
    pub fn new(letter: &'static str, function: &'a Function) -> Lettered<'a> {
        Lettered {
            letter,
            function,
            denominators: None,
        }
    }

    pub fn at(&self, node: usize, names: &Names) -> String {
        let one = Polynomial::constant(integer(1));
        let below = self.denominators.and_then(|it| it.values.get(&node));
        ratio(&value(self.function, node), below.unwrap_or(&one), names)
    }
}

pub struct View<'a> {
    pub system: &'a System,
    pub graph: &'a Graph,
    /// The checker keeps only the first ones.
    pub cases: &'a [Case],
}

impl View<'_> {
    pub fn is_chain(&self) -> bool {
        why::is_finite(self.graph) && self.graph.nodes.len() > why::FEW_NODES
    }

    fn most_listed(&self) -> usize {
        if self.is_chain() {
            MOST_OF_A_CHAIN
        } else {
            MOST_LISTED
        }
    }

    /// `ruin(x, n) where 0 <= x <= n`.
    pub fn node(&self, index: usize) -> String {
        let node = &self.graph.nodes[index];
        let names = Names::of_node(self.system, node);
        qualified(names.call(&node.call), names.conditions(&node.invariant))
    }

    fn nodes(&self, all: &[usize], line: impl Fn(usize) -> String) -> Block {
        let mut lines = all
            .iter()
            .take(self.most_listed())
            .map(|&it| line(it))
            .collect_vec();
        if all.len() > lines.len() {
            lines.push(format!("… and {} more", all.len() - lines.len()));
        }
        listing(words::counted(all.len(), "form") + " of calls", lines)
    }

    /// The `subject` is the calls that the graph is about.
    pub fn invariants(&self, subject: &str) -> Vec<Block> {
        let all = (0..self.graph.nodes.len()).collect_vec();
        if self.is_chain() {
            let count = all.len();
            let text = format!(
                "{subject} is one of {count} calls on numbers. The certificate lists them all, and the checker has looked at each. Only the first are shown here."
            );
            return vec![heading("The calls"), prose(text)];
        }
        let remark = match self
            .graph
            .nodes
            .iter()
            .all(|node| node.invariant.is_empty())
        {
            true => "",
            false => {
                " The condition after \"where\" is the form's invariant: each step that makes such a call meets it."
            }
        };
        vec![
            heading("The calls and their invariants"),
            prose(format!("{subject} has one of these forms.{remark}")),
            self.nodes(&all, |node| self.node(node)),
        ]
    }

    /// The functions at each node where one of them is not 0.
    pub fn values(&self, functions: &[Lettered<'_>]) -> Vec<Block> {
        let nodes = functions.iter().flat_map(|it| &it.function.values);
        let nodes = nodes.filter(|(_, value)| !value.0.is_empty());
        let nodes = nodes.map(|(&node, _)| node).sorted().dedup().collect_vec();
        let line = |index: usize| {
            let names = Names::of_node(self.system, &self.graph.nodes[index]);
            let value = |it: &Lettered<'_>| format!("{} = {}", it.letter, it.at(index, &names));
            let values = functions.iter().map(value).join(", ");
            format!("{values}   at {}", self.node(index))
        };
        let letters = words::listed(functions.iter().map(|it| it.letter.to_owned()));
        let verb = if functions.len() == 1 { "is" } else { "are" };
        if nodes.is_empty() {
            return vec![prose(format!("Here {letters} {verb} 0 everywhere."))];
        }
        let rest = (nodes.len() < self.graph.nodes.len())
            .then(|| prose(format!("Elsewhere {letters} {verb} 0.")));
        [self.nodes(&nodes, line)].into_iter().chain(rest).collect()
    }

    /// For each case that the argument is about, its title and the lines that `tell` has for it.
    pub fn each_case(&self, tell: impl Fn(usize, &Case, &Names) -> Vec<String>) -> Option<Block> {
        let told = self.cases.iter().enumerate().filter_map(|(index, case)| {
            let (title, names) = self.title(index);
            let lines = tell(index, case, &names);
            let indented = lines.iter().map(|line| format!("    {line}"));
            (!lines.is_empty()).then(|| [title].into_iter().chain(indented).collect_vec())
        });
        let mut told = told.take(self.most_listed() + 1).collect_vec();
        if let Some(rest) = told.get_mut(self.most_listed()) {
            *rest = vec!["… and more cases".to_owned()];
        }
        let summary = "What each rule does".to_owned();
        (!told.is_empty()).then(|| listing(summary, told.concat()))
    }

    /// What the argument asks of each case. `v` is the function whose mean it is about.
    pub fn inequalities(&self, argument: Argument, v: Lettered<'_>) -> Option<Block> {
        self.each_case(|_, case, names| {
            let own = case
                .inequalities
                .iter()
                .filter(|it| it.argument == argument);
            let (means, branches): (Vec<_>, Vec<_>) = own.partition(|it| it.branch.is_none());
            let means = means.into_iter().flat_map(|it| mean(it, case, v, names));
            let branches = branches
                .into_iter()
                .filter_map(|it| branch(it, case, names));
            means.chain(branches.unique().take(MOST_BRANCHES)).collect()
        })
    }

    /// `(1) ruin(x, n) where 0 < x < n`, and the names that hold there.
    fn title(&self, index: usize) -> (String, Names) {
        let case = &self.cases[index];
        let node = &self.graph.nodes[case.node];
        let rule = &self.system.rules[case.rule];
        let mut names = Names::of_rule(node, rule);
        let earlier = self.cases[..index].iter().rev();
        let mut skipped = earlier.take_while(|it| it.node == case.node).count();
        let mut path: Vec<Turn<'_>> = Vec::new();
        node.trees
            .iter()
            .any(|tree| find_leaf(tree, &mut skipped, &mut path));
        let mut splits: Vec<Polynomial> = Vec::new();
        for turn in path {
            match turn {
                Turn::Holds(polynomial) => splits.push(polynomial),
                Turn::Divides(quotient) => names.define(quotient),
            }
        }
        // What defines a quotient goes without saying, once it is written out.
        let is_plain = |hypothesis: &&Polynomial| {
            let is_given = |name| node.parameters.contains(name) || rule.free.contains(name);
            hypothesis.variables().all(is_given)
        };
        let plain = case.hypotheses.iter().filter(is_plain).cloned();
        let conditions = names.conditions(&plain.chain(splits).collect_vec());
        let call = format!("({}) {}", case.rule + 1, names.call(&node.call));
        (qualified(call, conditions), names)
    }
}

enum Turn<'a> {
    /// It is at least 0.
    Holds(Polynomial),
    Divides(&'a meander_schema::integers::Quotient),
}

/// Extends the path to the leaf that comes after so many others, if the tree has that many.
fn find_leaf<'a, Leaf>(
    tree: &'a Tree<Leaf>,
    skipped: &mut usize,
    path: &mut Vec<Turn<'a>>,
) -> bool {
    let mut descend = |turn: Turn<'a>, below: &'a Tree<Leaf>, skipped: &mut usize| {
        path.push(turn);
        let is_found = find_leaf(below, skipped, path);
        if !is_found {
            path.pop();
        }
        is_found
    };
    match &tree.step {
        Step::Absurd => false,
        Step::Leaf(_) if *skipped == 0 => true,
        Step::Leaf(_) => {
            *skipped -= 1;
            false
        }
        Step::Divide(quotient, below) => descend(Turn::Divides(quotient), below, skipped),
        Step::Split(at, sides) => {
            let fails = difference(&Polynomial::constant(integer(-1)), at);
            descend(Turn::Holds(at.clone()), &sides[0], skipped)
                || descend(Turn::Holds(fails), &sides[1], skipped)
        }
    }
}

fn qualified(call: String, conditions: String) -> String {
    match conditions.is_empty() {
        true => call,
        false => format!("{call} where {conditions}"),
    }
}

fn difference(left: &Polynomial, right: &Polynomial) -> Polynomial {
    let mut result = left.clone();
    for (monomial, coefficient) in &right.0 {
        *result.0.entry(monomial.clone()).or_default() -= coefficient;
    }
    result.0.retain(|_, coefficient| !coefficient.is_zero());
    result
}

/// The quotient, if the divisor is one summand that divides each of the others.
fn cancelled(above: &Polynomial, below: &Polynomial) -> Option<Polynomial> {
    let (divisor, factor) = below.0.iter().exactly_one().ok()?;
    let mut quotient = Polynomial::default();
    for (monomial, coefficient) in &above.0 {
        let mut rest = monomial.clone();
        for (name, &exponent) in divisor {
            let left = rest.remove(name)?.checked_sub(exponent)?;
            rest.extend((left > 0).then(|| (name.clone(), left)));
        }
        quotient.0.insert(rest, coefficient / factor);
    }
    Some(quotient)
}

pub fn ratio(above: &Polynomial, below: &Polynomial, names: &Names) -> String {
    let Some(quotient) = cancelled(above, below) else {
        return format!("{}/{}", names.operand(above), names.operand(below));
    };
    match quotient.as_constant() {
        Some(number) if !numbers::is_short(&number) && !number.is_integer() => {
            format!("about {}", numbers::approximation(&number))
        }
        _ => names.show(&quotient),
    }
}

/// Whether the inequality has the form `V ≥ 1 + …`.
fn is_strict(inequality: &Inequality) -> bool {
    inequality.condition.contains("≥ 1 +")
}

fn mean(inequality: &Inequality, case: &Case, v: Lettered<'_>, names: &Names) -> Vec<String> {
    let Inequality {
        greater,
        smaller,
        scale,
        ..
    } = inequality;
    if greater.0.is_empty() && smaller.0.is_empty() && inequality.argument != Argument::Divergence {
        return Vec::new();
    }
    if inequality.condition.starts_with('0') {
        let cubic = ratio(smaller, scale, names);
        return vec![format!(
            "the mean of 6V²Δ − 3VΔ² + 2Δ³ is {cubic}, which is at most 0"
        )];
    }
    let before = v.at(case.node, names);
    // Where both sides are equal, the function itself is the simplest way to write them.
    let side = |side: &Polynomial| match greater == smaller {
        true => before.clone(),
        false => ratio(side, scale, names),
    };
    let after = match inequality.argument {
        Argument::Divergence => format!("at least {} on average", side(greater)),
        Argument::Cost => format!(
            "at most {} on average, with the cost {} included",
            side(smaller),
            names.show(&case.cost)
        ),
        _ if !is_strict(inequality) => format!("at most {} on average", side(smaller)),
        _ if greater == smaller && value(v.function, case.node).degree() > 0 => {
            format!("at most {before} - 1 on average")
        }
        _ => format!(
            "at most {} on average",
            ratio(&difference(smaller, scale), scale, names)
        ),
    };
    vec![format!("before: {before}"), format!("after:  {after}")]
}

/// The probability of one outcome of the branch.
pub fn probability(case: &Case, branch: usize, names: &Names) -> String {
    ratio(&case.branches[branch].weight, &case.total_weight, names)
}

/// `None` where nothing happens.
fn branch(inequality: &Inequality, case: &Case, names: &Names) -> Option<String> {
    let Inequality {
        greater,
        smaller,
        scale,
        condition,
        ..
    } = inequality;
    let letter = &condition[..1];
    let before = names.show(greater);
    if !is_strict(inequality) {
        let after = names.show(smaller);
        return (greater != smaller)
            .then(|| format!("{letter} goes from {before} to {after}, which is no more"));
    }
    let fall = format!(
        "{letter} falls from {before} to {}",
        names.show(&difference(smaller, scale))
    );
    if condition.ends_with("(mark)") {
        return Some(fall);
    }
    let index = inequality.branch?;
    let chance = probability(case, index, names);
    Some(
        match case.branches[index]
            .count
            .as_constant()
            .is_some_and(|it| it.is_one())
        {
            true => format!("with probability {chance}, {fall}"),
            false => format!(
                "for {} draws, each of probability {chance}, {fall}",
                names.operand(&case.branches[index].count)
            ),
        },
    )
}
