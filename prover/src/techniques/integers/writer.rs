//! Writes a graph down, with lemmas for exactly the inequalities that the checker will ask for.

use itertools::Itertools;
use meander_schema::certificate::integers::{self as certificate, Step};
use meander_schema::integers;
use rustc_hash::FxHashMap;

use super::constraints::{Obligation, Place};
use super::graph::{Case, Graph, Mark, Tree};
use super::names::Names;
use crate::math::polynomial::Polynomial;
use crate::math::positivity::{Hypotheses, Lemma, Product, Shape};
use crate::work::{Budget, Work};

/// What writing may take, beyond the budget of the attempt that has succeeded.
pub const EFFORT: Work = 100_000_000;

/// The lemmas of one place.
#[derive(Default)]
struct Lemmas {
    list: Vec<Lemma>,
    /// Their conclusions.
    shown: Hypotheses,
}

/// Each of its methods fails if no lemmas are found for some inequality.
pub struct Writer<'a> {
    graph: &'a Graph,
    lemmas: FxHashMap<Hypotheses, Lemmas>,
    budget: &'a mut Budget,
}

impl<'a> Writer<'a> {
    pub fn new(
        graph: &'a Graph,
        obligations: &[Obligation],
        budget: &'a mut Budget,
    ) -> Option<Writer<'a>> {
        let mut writer = Writer {
            graph,
            lemmas: FxHashMap::default(),
            budget,
        };
        for case in &graph.cases {
            writer.show_quotients(case)?;
            for divisor in &case.divisors {
                writer.show(&case.before_quotients, divisor)?;
            }
            for condition in &case.conditions {
                writer.show(&case.hypotheses, condition)?;
            }
        }
        let in_cases = graph.cases.iter().flat_map(Case::leaves);
        let in_cases = in_cases.flat_map(|(at, marks)| marks.iter().map(move |mark| (at, mark)));
        let marks = in_cases.chain(graph.starts.iter().flat_map(Tree::leaves));
        let marks: Vec<(&Hypotheses, &Mark)> = marks.collect();
        for (at, mark) in &marks {
            for inequality in graph.nodes[mark.node].invariant.inequalities() {
                writer.show(at, &inequality.of(&mark.values))?;
            }
        }
        for obligation in obligations {
            match obligation {
                Obligation::Inequality(Place::At(at), p, shape) => writer.show_by(at, p, shape)?,
                Obligation::Inequality(Place::Marks(node), p, shape) => {
                    let lemmas = graph.nodes[*node]
                        .invariant
                        .derive(p, shape, writer.budget)?;
                    for (at, mark) in marks.iter().filter(|(_, mark)| mark.node == *node) {
                        let moved = lemmas.iter().map(|it| it.mapped(|p| p.of(&mark.values)));
                        writer.add(at, moved.collect());
                    }
                }
                Obligation::Sum(at, lemma) => {
                    for hypothesis in lemma.0.iter().flat_map(|product| &product.hypotheses) {
                        writer.show(at, hypothesis)?;
                    }
                    writer.add(at, vec![lemma.clone()]);
                }
            }
        }
        Some(writer)
    }

    fn show(&mut self, at: &Hypotheses, p: &Polynomial) -> Option<()> {
        self.show_by(at, p, &Shape::of([p]))
    }

    fn show_by(&mut self, at: &Hypotheses, p: &Polynomial, shape: &Shape) -> Option<()> {
        if !self.lemmas.get(at).is_some_and(|it| it.shown.is_evident(p)) {
            let lemmas = at.derive(p, shape, self.budget)?;
            self.add(at, lemmas);
        }
        Some(())
    }

    /// Leaves out those that show nothing new.
    fn add(&mut self, at: &Hypotheses, lemmas: Vec<Lemma>) {
        let known = self.lemmas.entry(at.clone()).or_default();
        for lemma in lemmas {
            let conclusion = lemma.conclusion();
            self.budget.spend(20 * conclusion.cost());
            if !at.is_evident(&conclusion) && !known.shown.is_evident(&conclusion) {
                known.shown = known.shown.and([conclusion]);
                known.list.push(lemma);
            }
        }
    }

    /// Each quotient of the rule equals the one that the tree has made. The case's hypotheses already
    /// say so, so these lemmas come first.
    fn show_quotients(&mut self, case: &Case) -> Option<()> {
        let mut known: Vec<Polynomial> = Vec::new();
        let mut lemmas: Vec<Lemma> = Vec::new();
        for (quotient, value) in &case.quotients {
            let difference = &Polynomial::variable(quotient.variable) - value;
            known.extend(quotient.bounds());
            let given = case.before_quotients.and(known.iter().cloned());
            for side in [-&difference, difference] {
                lemmas.extend(given.derive(&side, &Shape::default(), self.budget)?);
                known.push(side);
            }
        }
        (self.lemmas.entry(case.hypotheses.clone()).or_default().list).extend(lemmas);
        Some(())
    }

    pub fn graph(&mut self) -> Option<certificate::Graph> {
        let nodes = (0..self.graph.nodes.len()).map(|node| self.node(node));
        Some(certificate::Graph {
            nodes: nodes.collect::<Option<_>>()?,
        })
    }

    pub fn starts(
        &mut self,
    ) -> Option<Vec<(integers::Call, certificate::Tree<certificate::Mark>)>> {
        let graph = self.graph;
        let starts = graph.system.starts.iter().zip(&graph.starts);
        let written = starts.map(|(start, tree)| {
            let names = Names::of_start(&start.variables);
            let tree = self.tree(tree, &names, None, &mut |_, it| Some(mark(it, &names)))?;
            Some((start.written.clone(), tree))
        });
        written.collect()
    }

    fn node(&mut self, index: usize) -> Option<certificate::Node> {
        let graph = self.graph;
        let node = &graph.nodes[index];
        let symbol = &graph.system.symbols[node.symbol];
        let names = graph.names(index, None);
        let count = symbol.parameters.len() + node.moduli.len();
        let arguments =
            (0..symbol.arity()).map(|it| integers::Polynomial::variable(names.name(it)));
        let mut trees: Vec<certificate::Tree<certificate::Case>> = Vec::new();
        for (tree, &rule) in node.trees.iter().zip(&symbol.rules) {
            let names = graph.names(index, Some(rule));
            let mut case = |own: &mut Self, &case: &usize| own.case(&graph.cases[case]);
            let mut tree = self.tree(tree, &names, None, &mut case)?;
            tree.lemmas
                .splice(0..0, self.lemmas_at(&node.invariant, &names));
            trees.push(tree);
        }
        Some(certificate::Node {
            parameters: (0..).take(count).map(|it| names.name(it)).collect(),
            call: integers::Call {
                symbol: symbol.name.clone(),
                arguments: arguments.collect(),
            },
            invariant: names.polynomials(node.invariant.inequalities()),
            trees,
        })
    }

    fn case(&mut self, case: &Case) -> Option<certificate::Case> {
        let names = self.graph.names(case.node, Some(case.rule));
        let mut marks = |_: &mut Self, marks: &Vec<Mark>| {
            Some(marks.iter().map(|it| (it.call, mark(it, &names))).collect())
        };
        let mut outcomes: Vec<certificate::Outcome> = Vec::new();
        for branches in case
            .branches
            .chunk_by(|one, other| one.outcome == other.outcome)
        {
            let later = branches[1..].iter().flat_map(|branch| &branch.range);
            let trees = (branches.iter())
                .map(|branch| self.tree(&branch.tree, &names, Some(&case.hypotheses), &mut marks));
            outcomes.push(certificate::Outcome {
                cuts: later.map(|range| names.polynomial(&range.first)).collect(),
                branches: trees.collect::<Option<_>>()?,
            });
        }
        Some(certificate::Case {
            rule: case.rule,
            free: names.polynomials(&case.free),
            lemmas: match case.before_quotients == case.hypotheses {
                true => Vec::new(),
                false => self.lemmas_at(&case.hypotheses, &names),
            },
            outcomes,
        })
    }

    /// The lemmas for the hypotheses `above` stand there already.
    fn tree<Leaf, Written>(
        &mut self,
        tree: &Tree<Leaf>,
        names: &Names,
        above: Option<&Hypotheses>,
        write: &mut impl FnMut(&mut Self, &Leaf) -> Option<Written>,
    ) -> Option<certificate::Tree<Written>> {
        let mut lemmas: Vec<certificate::Lemma> = Vec::new();
        let step = match tree {
            Tree::Absurd(hypotheses, p) => {
                if p.degree() > 0 {
                    let complement = p.complement();
                    let mut found = hypotheses.derive(&complement, &Shape::of([p]), self.budget)?;
                    found.push(Lemma(vec![Product::of(complement), Product::of(p.clone())]));
                    lemmas.extend(found.iter().map(|it| lemma(it, names)));
                }
                Step::Absurd
            }
            Tree::Split(p, sides) => {
                let yes = self.tree(&sides[0], names, above, write)?;
                let no = self.tree(&sides[1], names, above, write)?;
                Step::Split(names.polynomial(p), Box::new([yes, no]))
            }
            Tree::Divide(quotient, rest) => {
                let quotient = integers::Quotient {
                    name: names.name(quotient.variable),
                    dividend: names.polynomial(&quotient.dividend),
                    divisor: names.polynomial(&quotient.divisor),
                };
                Step::Divide(quotient, Box::new(self.tree(rest, names, above, write)?))
            }
            Tree::Leaf(scope, leaf) => {
                let leaf = write(self, leaf)?;
                if above != Some(&scope.hypotheses) {
                    lemmas = self.lemmas_at(&scope.hypotheses, names);
                }
                Step::Leaf(leaf)
            }
        };
        Some(certificate::Tree { lemmas, step })
    }

    fn lemmas_at(&self, at: &Hypotheses, names: &Names) -> Vec<certificate::Lemma> {
        let lemmas = self.lemmas.get(at).into_iter().flat_map(|it| &it.list);
        lemmas.map(|it| lemma(it, names)).collect_vec()
    }
}

pub fn mark(mark: &Mark, names: &Names) -> certificate::Mark {
    certificate::Mark {
        node: mark.node,
        values: names.polynomials(&mark.values),
    }
}

fn lemma(lemma: &Lemma, names: &Names) -> certificate::Lemma {
    let products = lemma.0.iter().map(|product| certificate::Product {
        factor: product.factor.to_rational(),
        hypotheses: names.polynomials(&product.hypotheses),
        square: product.square.as_ref().map(|it| names.polynomial(it)),
    });
    certificate::Lemma(products.collect())
}
