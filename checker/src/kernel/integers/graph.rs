//! Checks a graph's nodes, cases and marks, and keeps what the proof rules ask about.
//!
//! Afterwards, a marked call meets its node's invariant. In a proof, each step from it lies in one
//! case and marks all new calls. In a disproof, it lies in one case, whose rule applies.

use std::collections::BTreeSet;

use meander_schema::certificate::integers as stated;
use meander_schema::{Name, integers};

use super::polynomial::Polynomial;
use super::scope::Scope;
use super::system::{Instance, Side, System};
use crate::refusal::{Fault, Result, ensure, reject, within};

pub struct Graph<'a> {
    pub system: &'a System<'a>,
    pub nodes: &'a [stated::Node],
    pub cases: Vec<Case<'a>>,
    side: Side,
}

pub struct Case<'a> {
    pub index: usize,
    pub node: usize,
    pub rule: usize,
    pub scope: Scope<'a>,
    pub cost: Polynomial,
    pub total_weight: Polynomial,
    pub branches: Vec<Branch<'a>>,
}

pub struct Branch<'a> {
    pub outcome: usize,
    /// The weight of each of its `count` outcomes.
    pub weight: Polynomial,
    pub count: Polynomial,
    /// The range's variable and its first value.
    pub range: Option<(&'a Name, Polynomial)>,
    /// It has the case's variables and the range's, and no other. Estimates are read in it.
    pub scope: Scope<'a>,
    pub leaves: Vec<Leaf<'a>>,
}

pub struct Leaf<'a> {
    pub scope: Scope<'a>,
    pub marks: Vec<Mark>,
}

pub struct Mark {
    pub node: usize,
    pub values: Vec<Polynomial>,
}

/// The item with an index that the certificate gives.
pub fn item<'t, T>(items: &'t [T], index: usize, what: &str) -> Result<&'t T> {
    (items.get(index)).ok_or_else(|| Fault::NoSuch(what, index + 1).into())
}

pub fn require_count(what: &str, found: usize, expected: usize) -> Result {
    ensure!(found == expected, Fault::Count(what, found, expected));
    Ok(())
}

impl<'a> Graph<'a> {
    pub fn new(stated: &'a stated::Graph, system: &'a System<'a>, side: Side) -> Result<Self> {
        let mut graph = Graph {
            system,
            nodes: &stated.nodes,
            cases: Vec::new(),
            side,
        };
        for index in 0..graph.nodes.len() {
            within("node", index, graph.add_cases(index))?;
        }
        Ok(graph)
    }

    /// The scope with a node's parameters, and nothing else.
    pub fn parameters(&self, node: usize) -> Result<Scope<'a>> {
        let parameters = &item(self.nodes, node, "node")?.parameters;
        Scope::new(parameters, self.system.meter)
    }

    fn add_cases(&mut self, index: usize) -> Result {
        let system = self.system;
        let node = &self.nodes[index];
        let mut scope = self.parameters(index)?;
        let arguments = system.arguments(&node.call, &scope)?;
        let call = (&node.call.symbol, &arguments[..]);
        for invariant in &node.invariant {
            scope.assume(&scope.read(invariant)?, &0.into())?;
        }
        if self.side == Side::Disproof {
            require_count("trees", node.trees.len(), 1)?;
            return scope.each_leaf(&node.trees[0], &mut |scope, case| {
                let apply = || -> Result<(Instance<'a>, Polynomial)> {
                    let rule = item(system.rules, case.rule, "rule")?;
                    let free = scope.read_all(&case.free)?;
                    let mut instance = Instance::new(rule, call, free, scope, Side::Disproof)?;
                    instance.scope.learn(&case.lemmas)?;
                    let total_weight = instance.apply()?;
                    Ok((instance, total_weight))
                };
                let (instance, total_weight) = within("case", self.cases.len(), apply())?;
                self.add_case(index, case, &instance, &total_weight)
            });
        }
        let rules = system.rules_of(call.0, arguments.len())?;
        require_count("trees", node.trees.len(), rules.len())?;
        for (&number, tree) in rules.iter().zip(&node.trees) {
            let rule = &system.rules[number];
            let mut scope = scope.clone();
            let free = rule.free.iter().map(|name| scope.declare(name, None));
            let free = free.collect::<Result<Vec<Polynomial>>>()?;
            let mut instance = Instance::new(rule, call, free, scope, Side::Proof)?;
            let total_weight = instance.apply()?;
            let cases = instance.scope.clone().each_leaf(tree, &mut |scope, case| {
                let is_plain = case.free.is_empty() && case.lemmas.is_empty();
                ensure!(case.rule == number && is_plain, Fault::ChoiceInProof);
                instance.scope = scope;
                self.add_case(index, case, &instance, &total_weight)
            });
            within("rule", number, cases)?;
        }
        Ok(())
    }

    fn add_case(
        &mut self,
        node: usize,
        stated: &stated::Case,
        instance: &Instance<'a>,
        total_weight: &Polynomial,
    ) -> Result {
        let index = self.cases.len();
        self.system.meter.visit(total_weight)?;
        self.cases.push(Case {
            index,
            node,
            rule: stated.rule,
            scope: instance.scope.clone(),
            cost: instance.value(&instance.rule.cost)?,
            total_weight: total_weight.clone(),
            branches: within("case", index, self.branches(stated, instance))?,
        });
        Ok(())
    }

    /// The cuts of a range are in order, so its branches have each of its values once.
    fn branches(&self, stated: &stated::Case, instance: &Instance<'a>) -> Result<Vec<Branch<'a>>> {
        let meter = self.system.meter;
        let outcomes = &instance.rule.outcomes;
        require_count("outcomes", stated.outcomes.len(), outcomes.len())?;
        let mut branches: Vec<Branch<'a>> = Vec::with_capacity(outcomes.len());
        for (index, (outcome, stated)) in outcomes.iter().zip(&stated.outcomes).enumerate() {
            let range = outcome.range.as_ref();
            ensure!(range.is_some() || stated.cuts.is_empty(), Fault::NoRange);
            require_count("branches", stated.branches.len(), stated.cuts.len() + 1)?;
            let mut ends = Vec::from(instance.ends(outcome)?);
            ends.splice(1..1, instance.scope.read_all(&stated.cuts)?);
            for (ends, tree) in ends.windows(2).zip(&stated.branches) {
                (instance.scope).require(
                    &ends[1],
                    &ends[0],
                    "cuts must be in order, within the range",
                )?;
                let last = meter.offset(&ends[1], -1)?;
                let (inner, scope) = instance.enter(outcome, &ends[0], &last)?;
                let mut leaves: Vec<Leaf<'a>> = Vec::with_capacity(1);
                let checked = inner.scope.clone().each_leaf(tree, &mut |scope, marks| {
                    let marks = self.marks(marks, &outcome.calls, &inner, &scope)?;
                    leaves.push(Leaf { scope, marks });
                    Ok(())
                });
                within("branch", branches.len(), checked)?;
                branches.push(Branch {
                    outcome: index,
                    weight: instance.value(&outcome.weight)?,
                    count: meter.combine(&ends[1], -1, &ends[0])?,
                    range: range.map(|range| (&range.variable, ends[0].clone())),
                    scope,
                    leaves,
                });
            }
        }
        Ok(branches)
    }

    /// No call is marked twice, and a proof marks all.
    fn marks(
        &self,
        stated: &[(usize, stated::Mark)],
        calls: &[integers::Call],
        instance: &Instance<'a>,
        scope: &Scope<'a>,
    ) -> Result<Vec<Mark>> {
        let mut marked: BTreeSet<usize> = BTreeSet::new();
        let mut marks: Vec<Mark> = Vec::with_capacity(stated.len());
        for (index, mark) in stated {
            let call = item(calls, *index, "call")?;
            ensure!(marked.insert(*index), Fault::MarkedTwice(index + 1));
            let mark = self.mark(mark, &call.symbol, &instance.arguments(call)?, scope);
            marks.push(within("call", *index, mark)?);
        }
        if self.side == Side::Proof
            && let Some(index) = (0..calls.len()).find(|index| !marked.contains(index))
        {
            reject!(Fault::Unmarked(index + 1));
        }
        Ok(marks)
    }

    /// The call is the node's at the mark's values, and those meet the invariant.
    pub fn mark(
        &self,
        stated: &stated::Mark,
        symbol: &Name,
        arguments: &[Polynomial],
        scope: &Scope<'a>,
    ) -> Result<Mark> {
        let node = item(self.nodes, stated.node, "node")?;
        ensure!(
            node.call.symbol == *symbol,
            Fault::OtherSymbol(&node.call.symbol, symbol)
        );
        require_count("values", stated.values.len(), node.parameters.len())?;
        require_count("arguments", node.call.arguments.len(), arguments.len())?;
        scope.meter.spend(arguments.len())?;
        let mark = Mark {
            node: stated.node,
            values: scope.read_all(&stated.values)?,
        };
        for (pattern, argument) in node.call.arguments.iter().zip(arguments) {
            let expected = self.at_mark(pattern, &mark)?;
            if expected != *argument {
                let what = "the node's arguments must be the call's";
                scope.require(&expected, argument, what)?;
                scope.require(argument, &expected, what)?;
            }
        }
        for invariant in &node.invariant {
            let value = self.at_mark(invariant, &mark)?;
            scope.require(&value, &0.into(), "the invariant must hold")?;
        }
        Ok(mark)
    }

    /// The value at a mark of a polynomial in its node's parameters.
    pub fn at_mark(&self, stated: &integers::Polynomial, mark: &Mark) -> Result<Polynomial> {
        let parameters = &self.nodes[mark.node].parameters;
        let meter = self.system.meter;
        meter.spend(stated.variables().count() * (parameters.len() / 4))?;
        meter.evaluate(stated, |name| {
            mark.values
                .get(parameters.iter().position(|it| it == name)?)
        })
    }

    pub fn each_case(&self, mut check: impl FnMut(&Case<'a>) -> Result) -> Result {
        (self.cases.iter()).try_for_each(|case| within("case", case.index, check(case)))
    }

    pub fn require_branch(&self, &(case, branch): &(usize, usize)) -> Result {
        item(&item(&self.cases, case, "case")?.branches, branch, "branch").map(drop)
    }
}

impl<'a> Case<'a> {
    /// Checks a condition at each leaf, which comes with the index of its branch.
    pub fn each_leaf(&self, mut check: impl FnMut(usize, &Leaf<'a>) -> Result) -> Result {
        for (index, branch) in self.branches.iter().enumerate() {
            self.scope.meter.spend(1)?;
            for leaf in &branch.leaves {
                self.scope.meter.spend(1 + leaf.marks.len())?;
                within("branch", index, check(index, leaf))?;
            }
        }
        Ok(())
    }

    /// The sum of `weight · summand` over the outcomes of a branch.
    pub fn weigh(&self, branch: &Branch<'a>, summand: &Polynomial) -> Result<Polynomial> {
        let meter = self.scope.meter;
        let Some((k, first)) = &branch.range else {
            return meter.multiply(&branch.weight, summand);
        };
        let sum = meter.sum_over(summand, k, first, &branch.count)?;
        meter.multiply(&branch.weight, &sum)
    }
}
