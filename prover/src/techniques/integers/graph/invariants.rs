//! Builds the graph, by abstract interpretation over template polyhedra.
//!
//! Each node keeps a lower bound for each of some forms. Bounds are pushed along the marks until none
//! falls. One that keeps falling on the way round a loop is widened, and at last dropped.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use itertools::Itertools;

use super::partition::Partition;
use super::tree::Scope;
use super::{Case, Graph, Mark, Node, Tree};
use crate::math::fraction::Fraction;
use crate::math::polynomial::{Polynomial, Variable};
use crate::math::positivity::{Bound, Hypotheses};
use crate::techniques::integers::refinement::Refinement;
use crate::techniques::integers::strategy::Strategy;
use crate::techniques::integers::system::{Call, System};
use crate::work::Budget;

/// After so many falls, a bound goes down to the next threshold.
const EXACT_FALLS: usize = 2;
const THRESHOLDS: [i64; 3] = [1, 0, -1];
/// After so many, one below all thresholds is dropped.
const MOST_FALLS: usize = 5;
/// With more live parameters, their differences are no candidates.
const MOST_FOR_DIFFERENCES: usize = 8;
/// The same for their sums.
const MOST_FOR_SUMS: usize = 3;

struct Candidate {
    form: Polynomial,
    least: Fraction,
    falls: usize,
}

/// A node that a mark has reached.
struct Reached {
    candidates: Vec<Candidate>,
    /// From its region and the candidates, when it was last taken apart.
    invariant: Option<Hypotheses>,
    trees: Vec<Tree<Option<Case>>>,
}

struct Builder<'a> {
    partition: Partition<'a>,
    reached: BTreeMap<usize, Reached>,
    /// The nodes whose candidates have changed. Those of earlier loops come first.
    pending: BTreeSet<(Reverse<usize>, usize)>,
    budget: &'a mut Budget,
}

impl Graph {
    /// The nodes that these calls reach. Fails if they are too many.
    pub fn new(
        system: &Arc<System>,
        strategy: &Strategy,
        refinement: &Refinement,
        starts: &[Call],
        budget: &mut Budget,
    ) -> Option<Graph> {
        let mut builder = Builder {
            partition: Partition::new(system, strategy, refinement),
            reached: BTreeMap::new(),
            pending: BTreeSet::new(),
            budget,
        };
        let starts = starts.iter().map(|call| builder.start(call));
        let starts: Vec<Tree<Mark>> = starts.collect::<Option<_>>()?;
        builder.settle(false)?;
        for node in builder.reached.keys().copied().collect_vec() {
            builder.schedule(node);
        }
        builder.settle(true)?;
        let whole = builder.into_graph(system);
        let leaves = starts.iter().flat_map(Tree::leaves);
        let is_reached = whole.reached_from(leaves.map(|(_, mark)| mark.node));
        let kept: Vec<usize> = is_reached.iter().positions(|&it| it).collect();
        let moved = |mark: Mark| Mark {
            node: kept.partition_point(|&node| node < mark.node),
            ..mark
        };
        budget.spend(4 * whole.cost());
        (!budget.is_exhausted()).then(|| Graph {
            starts: starts.into_iter().map(|tree| tree.map(moved)).collect(),
            ..whole.restricted(&kept)
        })
    }
}

impl Builder<'_> {
    fn start(&mut self, call: &Call) -> Option<Tree<Mark>> {
        let variables = call.arguments.iter().flat_map(Polynomial::variables);
        let scope = Scope::new(
            Hypotheses::default(),
            variables.max().map_or(0, |it| it + 1),
        );
        let tree = (self.partition).land(scope, std::slice::from_ref(call), self.budget)?;
        let tree = tree.map(|mut marks| marks.remove(0));
        for (hypotheses, mark) in tree.leaves() {
            self.push(None, hypotheses, mark);
        }
        Some(tree)
    }

    fn schedule(&mut self, node: usize) {
        let symbol = &self.partition.system.symbols[self.partition.regions[node].symbol];
        self.pending.insert((Reverse(symbol.component), node));
    }

    fn settle(&mut self, is_fine: bool) -> Option<()> {
        while let Some((_, node)) = self.pending.pop_first() {
            if self.budget.is_exhausted() {
                return None;
            }
            let invariant = self.invariant(node);
            let trees = (self.partition).trees(node, &invariant, is_fine, self.budget)?;
            let cases = trees.iter().flat_map(Tree::leaves).flat_map(|it| it.1);
            for (hypotheses, marks) in cases.flat_map(Case::leaves) {
                for mark in marks {
                    self.push(Some(node), hypotheses, mark);
                }
            }
            self.reached.get_mut(&node)?.trees = trees;
        }
        Some(())
    }

    fn invariant(&mut self, node: usize) -> Hypotheses {
        let reached = self.reached.get_mut(&node).expect("it was scheduled");
        let invariant = reached.invariant.get_or_insert_with(|| {
            let mut known = self.partition.regions[node].predicates.clone();
            // The simple candidates make most of the others redundant.
            let is_simple = |it: &&Candidate| it.form.terms().len() == 1;
            for (_, group) in &reached.candidates.iter().chunk_by(is_simple) {
                let bounds = group.map(|it| it.form.plus(-&it.least));
                let new = bounds.filter(|it| !known.imply(it, self.budget));
                known = known.and(new.collect_vec());
            }
            known.simplified(self.budget)
        });
        invariant.clone()
    }

    /// Weakens the candidates of the mark's node until they hold at the mark.
    fn push(&mut self, source: Option<usize>, hypotheses: &Hypotheses, mark: &Mark) {
        let Some(reached) = self.reached.get_mut(&mark.node) else {
            return self.reach(source, hypotheses, mark);
        };
        let budget = &mut *self.budget;
        let holds = |it: &Polynomial| hypotheses.imply(&it.of(&mark.values), budget);
        let invariant = reached.invariant.as_ref();
        if invariant.is_some_and(|it| it.inequalities().iter().all(holds)) {
            return;
        }
        // Every loop has such a mark.
        let leads_back = source.is_some_and(|source| source >= mark.node);
        let mut has_fallen = false;
        reached.candidates.retain_mut(|candidate| {
            let bound = hypotheses.lower_bound(&candidate.form.of(&mark.values), budget);
            if bound >= Bound::AtLeast(candidate.least.clone()) {
                return true;
            }
            has_fallen = true;
            (bound.value()).is_some_and(|least| candidate.fall(least, leads_back))
        });
        if has_fallen {
            reached.invariant = None;
            self.schedule(mark.node);
        }
    }

    fn reach(&mut self, source: Option<usize>, hypotheses: &Hypotheses, mark: &Mark) {
        let mut candidates: Vec<Candidate> = Vec::new();
        if !self.partition.regions[mark.node].is_finished {
            for form in self.forms(source, hypotheses, mark) {
                let bound = hypotheses.lower_bound(&form.of(&mark.values), self.budget);
                candidates.extend(bound.value().map(|least| Candidate {
                    form,
                    least,
                    falls: 0,
                }));
            }
        }
        let reached = Reached {
            candidates,
            invariant: None,
            trees: Vec::new(),
        };
        self.reached.insert(mark.node, reached);
        self.schedule(mark.node);
    }

    /// The live parameters, their sums and differences, the guards, what the caller knows, and the
    /// combinations that a step leaves alone. Each comes with both signs.
    fn forms(&self, source: Option<usize>, known: &Hypotheses, mark: &Mark) -> Vec<Polynomial> {
        let partition = &self.partition;
        let symbol = partition.regions[mark.node].symbol;
        let live = &partition.system.symbols[symbol].live;
        let mut forms: Vec<Polynomial> = live.iter().map(|&x| Polynomial::variable(x)).collect();
        for (x, y) in forms.clone().iter().tuple_combinations() {
            forms.extend((live.len() <= MOST_FOR_DIFFERENCES).then(|| x - y));
            forms.extend((live.len() <= MOST_FOR_SUMS).then(|| x + y));
        }
        let guards = partition.strategy.guards(partition.system, symbol);
        let guards = guards.chain(&partition.refinement.predicates[symbol]);
        forms.extend(guards.filter(|it| it.degree() <= 2).cloned());
        let mut back: BTreeMap<Variable, Polynomial> = BTreeMap::new();
        for &x in live {
            if let [(monomial, factor)] = mark.values[usize::from(x)].variable_terms()
                && let &[variable] = monomial.variables()
            {
                back.insert(variable, Polynomial::variable(x).scaled(&factor.inverse()));
            }
        }
        let earlier = source.iter().flat_map(|it| &self.reached[it].candidates);
        let inherited = known
            .inequalities()
            .iter()
            .chain(earlier.map(|it| &it.form));
        let is_kept = |it: &&Polynomial| it.variables().all(|it| back.contains_key(&it));
        let inherited = inherited.filter(|it| it.degree() == 1).filter(is_kept);
        forms.extend(inherited.map(|it| it.substituted(|it| back.get(&it))));
        forms.extend(self.conserved(symbol));
        let forms = forms
            .iter()
            .map(Polynomial::form)
            .filter(|it| !it.is_zero());
        let forms = forms.flat_map(|form| [-&form, form]).unique();
        forms.sorted_by_key(|it| it.terms().len()).collect()
    }

    /// `b·x - a·y`, where a step of the symbol adds `a` to `x` and `b` to `y`.
    fn conserved(&self, symbol: usize) -> Vec<Polynomial> {
        let live = &self.partition.system.symbols[symbol].live;
        let choices = self.partition.strategy.choices[symbol].iter();
        let steps = choices.flat_map(|it| it.rule.calls());
        let steps =
            steps.filter(|call| call.symbol == symbol && live.len() <= MOST_FOR_DIFFERENCES);
        let forms = steps.take(2).flat_map(|call| {
            let changes = live.iter().filter_map(|&x| {
                let before = Polynomial::variable(x);
                let change = (&call.arguments[usize::from(x)] - &before).as_constant()?;
                (!change.is_zero()).then_some((before, change))
            });
            let pairs = changes.tuple_combinations();
            pairs.map(|((x, a), (y, b))| &x.scaled(&b) - &y.scaled(&a))
        });
        forms.collect()
    }

    fn into_graph(mut self, system: &Arc<System>) -> Graph {
        let mut nodes: Vec<Node> = Vec::new();
        let mut cases: Vec<Case> = Vec::new();
        for (index, region) in self.partition.regions.iter().enumerate() {
            let reached = self.reached.remove(&index);
            let invariant = reached.as_ref().and_then(|it| it.invariant.clone());
            let invariant = invariant.unwrap_or_default();
            let symbol = &system.symbols[region.symbol];
            let moduli = self.partition.refinement.moduli[region.symbol].clone();
            let quotients = (symbol.arity()..).take(moduli.len());
            let variables = symbol.live.iter().copied().chain(quotients);
            let mut numbered = |scope, case: Option<Case>| {
                cases.push(case?);
                Some(Tree::Leaf(scope, cases.len() - 1))
            };
            let trees = reached.into_iter().flat_map(|it| it.trees);
            let trees = trees.filter(|tree| tree.leaves().all(|it| it.1.is_some()));
            nodes.push(Node {
                symbol: region.symbol,
                moduli,
                variables: (variables.filter(|&x| !invariant.fix(x, self.budget))).collect(),
                invariant,
                trees: trees.filter_map(|tree| tree.then(&mut numbered)).collect(),
            });
        }
        Graph {
            system: Arc::clone(system),
            nodes,
            cases,
            starts: Vec::new(),
        }
    }
}

impl Candidate {
    /// Tells whether it is still worth keeping.
    fn fall(&mut self, least: Fraction, counts: bool) -> bool {
        self.falls += usize::from(counts);
        self.least = least;
        if !counts || self.falls <= EXACT_FALLS {
            return true;
        }
        let mut thresholds = THRESHOLDS.into_iter().map(Fraction::from);
        match thresholds.find(|threshold| *threshold <= self.least) {
            Some(threshold) => self.least = threshold,
            None => return self.falls < MOST_FALLS,
        }
        true
    }
}
