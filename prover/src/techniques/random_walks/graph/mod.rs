//! The graph of what a family's roots rewrite to, as a branching decision process.
//!
//! A node is a term, shared by all trees that reach it. An *action* takes a rewrite step, places a
//! mark, or passes on to subterms. A *policy* picks one action for each node, and so describes
//! trees. `explore` grows the graph. `horizon` finds the best single tree, `policy` the best trees
//! for many kinds, and `ending` those for a bound.

mod ending;
mod explore;
mod extract;
mod horizon;
mod policy;

use std::hash::BuildHasher;
use std::ops::Range;

use hashbrown::HashTable;
use meander_schema::certificate::{Counter, Nesting};
use meander_schema::limits::TERM_SIZE;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use horizon::Valuation;
pub use policy::Class;

use super::draft::{Marking, Profile, StrategyCheck};
use super::family::Family;
use super::shape::Shape;
use super::space::SearchSpace;
use super::tuning::LARGEST_TERM;
use crate::math::queue::Queue;
use crate::trs::Outcome;
use crate::trs::term::{Cell, Position, Substitution, Symbol, Term, TermExt};
use crate::work::{Affine, affine};

/// Limit on the symbols of a node's term, per symbol of the largest root and rule.
const LARGEST_NODE: Affine = affine(100, 4);

type NodeId = usize;

/// Which marks a node's term may get.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    /// The root of the shape with the node's index. It has to take a step.
    Root,
    /// A term that may get any number of fixed marks. Its variables are renamed canonically.
    Plain,
    /// A term that must carry the counter of the pumping substitution with this index.
    Carrier(u32),
    /// A term that may get any number of marks, under the pumping substitution with this index.
    /// Its variables are those of the root.
    Named(u32),
}

struct Node {
    start: u32,
    role: Role,
    /// Marks and splits, whose targets are earlier nodes; then the actions of each [`StepSet`].
    actions: [Range<u32>; 3],
}

#[derive(Clone)]
enum Operation {
    /// A rewrite step. The edges lead to the outcomes in which a mark can appear.
    Step { rule: u32, offset: u32 },
    /// The first edge leads to the root that is marked, the others to subterms below the mark.
    Mark { counter: Counter, gain: i32 },
    /// The edges lead to subterms.
    Split,
    /// The edges lead to the term with a new variable for one subterm, and to that subterm.
    Cut,
}

pub struct Action {
    operation: Operation,
    edges: Range<u32>,
}

#[derive(Clone, Copy)]
pub struct Edge {
    target: u32,
    /// The index of the outcome, or the offset of the subterm.
    place: u32,
    /// The probability of the outcome, what a mark multiplies by, or 1.
    factor: f64,
}

/// The two groups in which a node's steps are explored. The value indexes the node's actions.
#[derive(Clone, Copy, PartialEq)]
enum StepSet {
    /// Steps at the top, and those needed for a left-hand side or a root to match.
    Needed = 1,
    Others = 2,
}

pub struct RewriteGraph<'a> {
    system: &'a SearchSpace,
    family: Family,
    profile: Profile,
    /// For each symbol, whether a kind's head symbol can be reached from it.
    leading: Vec<bool>,
    shapes_by_head: FxHashMap<Symbol, Vec<usize>>,
    /// For each shape, the positions of its root below which marks may lie.
    holes: Vec<Vec<Position>>,
    pumps: Vec<Option<Substitution>>,
    /// For each shape, the role of the children of its root.
    child_roles: Vec<Role>,
    cells: Vec<Cell>,
    /// The first nodes are the roots, in the order of the shapes.
    nodes: Vec<Node>,
    index: HashTable<u32>,
    actions: Vec<Action>,
    edges: Vec<Edge>,
    frontier: Queue<(u32, StepSet)>,
    most_symbols: usize,
    roots_explored: usize,
}

fn holes(shape: &Shape, nesting: Nesting) -> Vec<Position> {
    let is_hole = |offset: &usize| {
        shape.root[*offset]
            .variable()
            .is_some_and(|variable| match nesting {
                Nesting::None => false,
                Nesting::InnerFirst => shape.is_free_and_linear(variable),
                Nesting::OuterFirst => true,
            })
    };
    (0..shape.root.len())
        .filter(is_hole)
        .map(|offset| shape.root.position_of(offset))
        .collect()
}

impl<'a> RewriteGraph<'a> {
    pub fn new(
        system: &'a SearchSpace,
        leading: Vec<bool>,
        family: Family,
        largest_term: usize,
    ) -> Self {
        let largest_root = family
            .shapes
            .iter()
            .map(|shape| shape.root.len())
            .max()
            .unwrap_or(0);
        let mut graph = RewriteGraph {
            system,
            leading,
            shapes_by_head: FxHashMap::default(),
            holes: family
                .shapes
                .iter()
                .map(|shape| holes(shape, family.nesting))
                .collect(),
            pumps: Vec::new(),
            child_roles: Vec::new(),
            cells: Vec::new(),
            nodes: Vec::new(),
            index: HashTable::new(),
            actions: Vec::new(),
            edges: Vec::new(),
            frontier: Queue::new(),
            roots_explored: 0,
            most_symbols: system
                .limits
                .widened(
                    LARGEST_NODE
                        .of(largest_term + largest_root)
                        .min(LARGEST_TERM),
                )
                .min(TERM_SIZE),
            profile: family.proof_rule.profile(),
            family,
        };
        let mut pump_ids: FxHashMap<Option<Substitution>, usize> = FxHashMap::default();
        for (index, Shape { root, pump }) in graph.family.shapes.clone().into_iter().enumerate() {
            let head = root[0].symbol().expect("a root is no variable");
            graph.shapes_by_head.entry(head).or_default().push(index);
            let id = *pump_ids.entry(pump.clone()).or_insert(graph.pumps.len());
            graph
                .child_roles
                .push(match graph.profile.marking(pump.is_some()) {
                    Marking::OneCarrier => Role::Carrier(id as u32),
                    Marking::Any if graph.profile.mixes_marks => Role::Plain,
                    Marking::Any => Role::Named(id as u32),
                });
            graph
                .pumps
                .extend((id == graph.pumps.len()).then_some(pump));
            graph.push_node(&root, Role::Root, 0..0);
            if index < graph.open_roots() {
                graph.frontier.push(0, (index as u32, StepSet::Needed));
            }
        }
        graph
    }

    pub fn family(&self) -> &Family {
        &self.family
    }

    /// Whether every step that may lead to a mark is explored.
    pub fn is_complete(&self) -> bool {
        self.frontier.is_empty()
    }

    /// The number of kinds whose tree is looked for.
    pub fn open_roots(&self) -> usize {
        self.family.shapes.len() - self.family.given.len()
    }

    pub fn has_explored_roots(&self) -> bool {
        self.roots_explored == self.open_roots()
    }

    /// A spectral radius above 1 is above `1 + 2^-bits`. `docs/search.md` has the proof.
    pub fn separation_bits(&self) -> u64 {
        let bits = |node: NodeId| {
            let steps = self
                .actions(node)
                .filter_map(|action| match action.operation {
                    Operation::Step { rule, .. } => Some(self.outcomes_of(rule)),
                    _ => None,
                });
            let denominators = steps.map(|outcomes| {
                outcomes
                    .iter()
                    .map(|outcome| outcome.probability.denom().bits())
                    .sum()
            });
            denominators.max().unwrap_or(0) + u64::from(self.most_symbols.ilog2()) + 3
        };
        (0..self.nodes.len()).map(bits).sum()
    }

    /// The work of one pass over the graph.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.edges.len()
    }

    pub fn bytes(&self) -> usize {
        self.cells.capacity() * size_of::<Cell>()
            + self.nodes.capacity() * (size_of::<Node>() + 8)
            + self.actions.capacity() * size_of::<Action>()
            + self.edges.capacity() * size_of::<Edge>()
            + self.frontier.bytes()
            + self.leading.len()
            + 200 * self.family.shapes.len()
    }

    fn outcomes_of(&self, rule: u32) -> &[Outcome] {
        &self.system.rules[rule as usize].outcomes
    }

    fn term(&self, node: NodeId) -> &Term {
        self.cells.at(self.nodes[node].start as usize)
    }

    /// The role of the terms that a step from this node leads to.
    fn child_role(&self, node: NodeId) -> Role {
        match self.nodes[node].role {
            Role::Root => self.child_roles[node],
            role => role,
        }
    }

    fn pump(&self, role: Role) -> Option<&Substitution> {
        match role {
            Role::Carrier(pump) | Role::Named(pump) => self.pumps[pump as usize].as_ref(),
            Role::Root | Role::Plain => None,
        }
    }

    fn strategy_check(&self) -> StrategyCheck<'_> {
        StrategyCheck {
            system: self.system,
            proof_rule: &*self.family.proof_rule,
            root: &self.family.shapes[0].root,
        }
    }

    fn action_ids(&self, node: NodeId) -> impl Iterator<Item = usize> {
        self.nodes[node]
            .actions
            .iter()
            .cloned()
            .flatten()
            .map(|action| action as usize)
    }

    fn actions(&self, node: NodeId) -> impl Iterator<Item = &Action> {
        self.action_ids(node).map(|action| &self.actions[action])
    }

    fn edges(&self, action: &Action) -> &[Edge] {
        &self.edges[action.edges.start as usize..action.edges.end as usize]
    }

    fn find_node(&self, term: &Term, role: Role) -> Option<NodeId> {
        let is_it = |&node: &u32| {
            self.nodes[node as usize].role == role && self.term(node as usize) == term
        };
        self.index
            .find(FxBuildHasher.hash_one((term, role)), is_it)
            .map(|&node| node as usize)
    }

    fn push_node(&mut self, term: &Term, role: Role, stepless: Range<u32>) -> NodeId {
        let node = self.nodes.len();
        self.nodes.push(Node {
            start: self.cells.len() as u32,
            role,
            actions: [stepless, 0..0, 0..0],
        });
        self.cells.extend_from_slice(term);
        let nodes = &self.nodes;
        let cells = &self.cells;
        let hash = |&node: &u32| {
            let Node { start, role, .. } = nodes[node as usize];
            FxBuildHasher.hash_one((cells.at(start as usize), role))
        };
        self.index
            .insert_unique(hash(&(node as u32)), node as u32, hash);
        node
    }

    fn push_actions(&mut self, actions: Vec<(Operation, Vec<Edge>)>) -> Range<u32> {
        let first = self.actions.len() as u32;
        for (operation, edges) in actions {
            let start = self.edges.len() as u32;
            self.edges.extend(edges);
            self.actions.push(Action {
                operation,
                edges: start..self.edges.len() as u32,
            });
        }
        first..self.actions.len() as u32
    }
}
