//! The steps and marks of a rewrite sequence tree.

use meander_schema::certificate::Counter;

use crate::trs::term::Position;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mark {
    pub position: Position,
    pub target: usize,
    pub counter: Counter,
}

#[derive(Clone, Debug)]
pub enum Tree {
    Leaf(Vec<Mark>),
    /// One child for each outcome of the rule.
    Step {
        rule: usize,
        position: Position,
        children: Vec<Tree>,
    },
}

impl Tree {
    /// A leaf with one mark.
    pub fn marked(position: Position, target: usize, counter: Counter) -> Tree {
        Tree::Leaf(vec![Mark {
            position,
            target,
            counter,
        }])
    }

    /// Changes each mark, from left to right.
    pub fn for_each_mark(&mut self, mut edit: impl FnMut(&mut Mark)) {
        self.edit_marks(|marks| marks.iter_mut().for_each(&mut edit));
    }

    pub fn children(&self) -> &[Tree] {
        match self {
            Tree::Leaf(_) => &[],
            Tree::Step { children, .. } => children,
        }
    }

    pub fn children_mut(&mut self) -> &mut [Tree] {
        match self {
            Tree::Leaf(_) => &mut [],
            Tree::Step { children, .. } => children,
        }
    }

    /// All subtrees, in preorder.
    pub fn subtrees(&self) -> impl Iterator<Item = &Tree> {
        let mut pending: Vec<&Tree> = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children().iter().rev());
            Some(next)
        })
    }

    pub fn size(&self) -> usize {
        self.subtrees().count()
    }

    /// The marks of each leaf.
    pub fn leaves(&self) -> impl Iterator<Item = &Vec<Mark>> {
        self.subtrees().filter_map(|tree| match tree {
            Tree::Leaf(marks) => Some(marks),
            Tree::Step { .. } => None,
        })
    }

    pub fn marks(&self) -> impl Iterator<Item = &Mark> {
        self.leaves().flatten()
    }

    /// The same tree, for its root standing at `prefix` in a larger term.
    pub fn moved_to(&self, prefix: &[usize]) -> Tree {
        let moved = |position: &Position| [prefix, position].concat();
        match self {
            Tree::Leaf(marks) => Tree::Leaf(
                marks
                    .iter()
                    .map(|mark| Mark {
                        position: moved(&mark.position),
                        ..mark.clone()
                    })
                    .collect(),
            ),
            Tree::Step {
                rule,
                position,
                children,
            } => {
                let children = children
                    .iter()
                    .map(|child| child.moved_to(prefix))
                    .collect();
                Tree::Step {
                    rule: *rule,
                    position: moved(position),
                    children,
                }
            }
        }
    }

    /// Replaces each leaf, from left to right, by what `grow` makes of its marks.
    pub fn map_leaves(&mut self, grow: &mut impl FnMut(Vec<Mark>) -> Tree) {
        match self {
            Tree::Leaf(marks) => *self = grow(std::mem::take(marks)),
            Tree::Step { children, .. } => {
                children.iter_mut().for_each(|child| child.map_leaves(grow))
            }
        }
    }

    /// Changes the marks of each leaf, from left to right.
    pub fn edit_marks(&mut self, mut edit: impl FnMut(&mut Vec<Mark>)) {
        self.map_leaves(&mut |mut marks| {
            edit(&mut marks);
            Tree::Leaf(marks)
        });
    }

    /// Continues every leaf with `other`, which works at independent positions.
    pub fn graft(&mut self, other: &Tree) {
        if let Tree::Leaf(later) = other {
            return self.edit_marks(|marks| marks.extend_from_slice(later));
        }
        self.map_leaves(&mut |marks| {
            let mut continued = other.clone();
            continued.edit_marks(|later| drop(later.splice(0..0, marks.iter().cloned())));
            continued
        });
    }

    /// The tree with `replacement` for the subtree that has this index in preorder.
    pub fn with_subtree(&self, index: usize, replacement: &Tree) -> Tree {
        let Tree::Step {
            rule,
            position,
            children,
        } = self
        else {
            return replacement.clone();
        };
        if index == 0 {
            return replacement.clone();
        }
        let mut first: usize = 1;
        let child = |child: &Tree| {
            let range = first..first + child.size();
            first = range.end;
            if range.contains(&index) {
                child.with_subtree(index - range.start, replacement)
            } else {
                child.clone()
            }
        };
        Tree::Step {
            rule: *rule,
            position: position.clone(),
            children: children.iter().map(child).collect(),
        }
    }
}
