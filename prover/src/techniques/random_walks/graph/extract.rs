//! Turns a policy into a draft: each node at which it takes a step becomes a kind with that one
//! step.

use meander_schema::certificate::Counter;
use rustc_hash::FxHashMap;

use super::super::draft::{Draft, Kind, Mark, Tree};
use super::super::shape::Shape;
use super::policy::{Class, PolicyValue};
use super::{NodeId, Operation, RewriteGraph};
use crate::trs::term::{Position, TermExt};

struct Extraction<'g, V> {
    graph: &'g RewriteGraph<'g>,
    class: &'g Class<V>,
    /// The node of each kind, and back.
    nodes: Vec<NodeId>,
    kinds: FxHashMap<NodeId, usize>,
}

impl RewriteGraph<'_> {
    /// The tree of a root, if the family gives it.
    fn given(&self, node: NodeId) -> Option<&Tree> {
        self.family.given.get(node.checked_sub(self.open_roots())?)
    }

    /// The draft, and the node of each of its kinds.
    pub fn draft<V: PolicyValue>(&self, class: &Class<V>) -> (Draft, Vec<NodeId>) {
        let mut extraction = Extraction {
            graph: self,
            class,
            nodes: Vec::new(),
            kinds: FxHashMap::default(),
        };
        extraction.marks(class.start, Position::new(), None, &mut Vec::new());
        let mut kinds: Vec<Kind> = Vec::new();
        while let Some(&node) = extraction.nodes.get(kinds.len()) {
            kinds.push(extraction.kind(node));
        }
        (
            Draft::new(self.family.proof_rule.clone(), self.family.nesting, kinds),
            extraction.nodes,
        )
    }
}

impl<V: PolicyValue> Extraction<'_, V> {
    /// The index of the node's kind, which is new if need be.
    fn number(&mut self, node: NodeId) -> usize {
        let number = *self.kinds.entry(node).or_insert(self.nodes.len());
        self.nodes
            .extend((number == self.nodes.len()).then_some(node));
        number
    }

    fn kind(&mut self, node: NodeId) -> Kind {
        let graph = self.graph;
        let term = self.graph.term(node);
        if let Some(given) = graph.given(node) {
            let shape = graph.family.shapes[node].clone();
            let mut tree = given.clone();
            tree.for_each_mark(|mark| mark.target = self.number(mark.target));
            return Kind { shape, tree };
        }
        let action = &graph.actions[self.class.policy[node].expect("a kind has an action")];
        let Operation::Step { rule, offset } = action.operation else {
            unreachable!("a kind takes a step")
        };
        let mut leaves: Vec<Vec<Mark>> = vec![Vec::new(); graph.outcomes_of(rule).len()];
        for edge in graph.edges(action) {
            self.marks(
                edge.target as usize,
                Position::new(),
                None,
                &mut leaves[edge.place as usize],
            );
        }
        let children = leaves.into_iter().map(Tree::Leaf).collect();
        Kind {
            shape: graph
                .pump(graph.child_role(node))
                .map_or_else(|| Shape::plain(term), |pump| Shape::pumped(term, pump)),
            tree: Tree::Step {
                rule: rule as usize,
                position: term.position_of(offset as usize),
                children,
            },
        }
    }

    /// Follows the actions without a step from a node at `position`, and marks where they end.
    fn marks(
        &mut self,
        node: NodeId,
        position: Position,
        counter: Option<&Counter>,
        marks: &mut Vec<Mark>,
    ) {
        let graph = self.graph;
        let class = self.class;
        let inside = class
            .witness
            .as_ref()
            .is_none_or(|weights| weights[node] > V::of(0));
        let action = class.policy[node]
            .filter(|_| inside)
            .map(|action| &graph.actions[action]);
        let takes_a_step =
            action.is_some_and(|action| matches!(action.operation, Operation::Step { .. }));
        if takes_a_step || graph.given(node).is_some() {
            let target = self.number(node);
            let unchanged = match graph.pump(graph.nodes[node].role) {
                Some(_) => graph.profile.unchanged.clone(),
                None => Counter::Fixed(0),
            };
            return marks.push(Mark {
                position,
                target,
                counter: counter.cloned().unwrap_or(unchanged),
            });
        }
        let Some(action) = action else { return };
        for (index, edge) in graph.edges(action).iter().enumerate() {
            let below = [
                position.clone(),
                graph.term(node).position_of(edge.place as usize),
            ]
            .concat();
            let counter = match &action.operation {
                Operation::Mark { counter, .. } if index == 0 => Some(counter),
                _ => None,
            };
            self.marks(edge.target as usize, below, counter, marks);
        }
    }
}
