//! Syntactic unification, with occurs check.
//!
//! Terms are copied into one reusable buffer, and a variable is bound to an offset in it. So
//! unifying builds no terms: an instance is written out only when it is asked for.

use std::cell::RefCell;

use super::{Cell, Term, TermBuf, TermExt, Variable};

/// Bindings may describe exponentially large terms, so unification gives up after this.
const MOST_UNIFICATION_STEPS: usize = 20_000;

#[derive(Default)]
pub struct Unifier {
    cells: TermBuf,
    /// For each variable, the offset of the term that it is bound to.
    bindings: Vec<Option<u32>>,
    steps: usize,
    /// Scratch space for [`Unifier::push_term`].
    starts: RefCell<Vec<u32>>,
}

impl Unifier {
    pub fn clear(&mut self) {
        self.cells.clear();
        self.bindings.clear();
        self.steps = 0;
    }

    /// Adds terms with their variables raised by `shift`, and returns their offset.
    pub fn load(&mut self, terms: &[Cell], shift: Variable) -> usize {
        let start = self.cells.len();
        self.cells
            .extend(terms.iter().map(|cell| cell.raised(shift)));
        let variables = self.bindings.len().max(terms.fresh_variable() + shift);
        self.bindings.resize(variables, None);
        start
    }

    /// A variable above all that are loaded.
    pub fn fresh_variable(&self) -> Variable {
        self.bindings.len()
    }

    /// Whether the terms unify when renamed apart. It answers `true` if unification gives up.
    pub fn may_unify(left: &Term, right: &Term) -> bool {
        left.overlays(right) && {
            let mut unifier = Unifier::default();
            let left = unifier.load(left, 0);
            let right = unifier.load(right, unifier.fresh_variable());
            unifier.unify(left, right) || unifier.gave_up()
        }
    }

    /// Whether it ran out of steps, so that a failure shows nothing.
    pub fn gave_up(&self) -> bool {
        self.steps > MOST_UNIFICATION_STEPS
    }

    fn resolve(&self, mut offset: usize) -> usize {
        while let Some(bound) = self.cells[offset].variable().and_then(|x| self.bindings[x]) {
            offset = bound as usize;
        }
        offset
    }

    fn occurs(&mut self, variable: Variable, offset: usize) -> bool {
        self.steps += self.cells[offset].size();
        (offset..offset + self.cells[offset].size()).any(|at| match self.cells[at].variable() {
            None => false,
            Some(other) if other == variable || self.steps > MOST_UNIFICATION_STEPS => true,
            Some(other) => {
                self.bindings[other].is_some_and(|bound| self.occurs(variable, bound as usize))
            }
        })
    }

    /// Unifies the terms at two offsets. It also fails when it runs out of steps.
    pub fn unify(&mut self, left: usize, right: usize) -> bool {
        let left = self.resolve(left);
        let right = self.resolve(right);
        let first = self.cells[left];
        let second = self.cells[right];
        self.steps += 1;
        let (variable, image) = match (first.variable(), second.variable()) {
            (Some(_), Some(_)) if first == second => return true,
            (_, Some(variable)) => (variable, left),
            (Some(variable), None) => (variable, right),
            (None, None) if !first.same_head(second) || self.steps > MOST_UNIFICATION_STEPS => {
                return false;
            }
            (None, None) => {
                let mut one = left + 1;
                let mut other = right + 1;
                while one < left + first.size() {
                    if !self.unify(one, other) {
                        return false;
                    }
                    one += self.cells[one].size();
                    other += self.cells[other].size();
                }
                return true;
            }
        };
        let acyclic = !self.occurs(variable, image);
        if acyclic {
            self.bindings[variable] = Some(image as u32);
        }
        acyclic
    }

    /// Appends the instance of the term at `offset`; fails if `out` would exceed `most` symbols.
    pub fn push_instance(&self, offset: usize, out: &mut TermBuf, most: usize) -> bool {
        self.push_replacing(offset, None, out, most)
    }

    /// The same, but with the term at `swap.1` in place of the subterm at `swap.0`.
    pub fn push_replacing(
        &self,
        offset: usize,
        swap: Option<(usize, usize)>,
        out: &mut TermBuf,
        most: usize,
    ) -> bool {
        let inside = offset..offset + self.cells[offset].size();
        let swap = swap.filter(|(hole, _)| inside.contains(hole));
        self.push_term(offset, swap, &mut self.starts.borrow_mut(), out, most)
    }

    /// Copies the cells in a row and then mends their sizes, which is much faster than recursing.
    /// For that, `starts` stacks up where the instance of each cell starts.
    fn push_term(
        &self,
        offset: usize,
        swap: Option<(usize, usize)>,
        starts: &mut Vec<u32>,
        out: &mut TermBuf,
        most: usize,
    ) -> bool {
        let base = starts.len();
        let cells = self.cells.at(offset);
        let (hole, after) = swap.map_or((cells.len(), cells.len()), |(hole, _)| {
            (hole - offset, hole - offset + self.cells[hole].size())
        });
        let fits = self.push_cells(&cells[..hole], starts, out, most)
            && swap.is_none_or(|(_, replacement)| {
                starts.resize(base + after, out.len() as u32);
                self.push_term(replacement, None, starts, out, most)
                    && self.push_cells(&cells[after..], starts, out, most)
            });
        if fits && (swap.is_some() || out.len() - starts[base] as usize != cells.len()) {
            starts.push(out.len() as u32);
            let starts = &starts[base..];
            for range in [0..hole, after..cells.len()] {
                for at in range {
                    out[starts[at] as usize].size = starts[at + cells[at].size()] - starts[at];
                }
            }
        }
        starts.truncate(base);
        fits
    }

    /// Appends the cells with their old sizes, and for each variable that is bound its instance.
    fn push_cells(
        &self,
        cells: &[Cell],
        starts: &mut Vec<u32>,
        out: &mut TermBuf,
        most: usize,
    ) -> bool {
        for &cell in cells {
            if out.len() >= most {
                return false;
            }
            starts.push(out.len() as u32);
            match cell.variable().and_then(|x| self.bindings[x]) {
                None => out.push(cell),
                Some(bound) if self.push_term(bound as usize, None, starts, out, most) => {}
                Some(_) => return false,
            }
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trs::testing::{shown, terms};

    fn common_instance(pair: &str) -> Option<String> {
        let (system, terms) = terms(pair);
        let mut unifier = Unifier::default();
        let left = unifier.load(&terms[0], 0);
        let right = unifier.load(&terms[1], 0);
        if !unifier.unify(left, right) {
            return None;
        }
        let instances = [left, right].map(|offset| {
            let mut out = TermBuf::new();
            assert!(unifier.push_instance(offset, &mut out, 100));
            out
        });
        assert_eq!(instances[0], instances[1]);
        Some(shown(&system, &instances[0].canonical()))
    }

    #[test]
    fn the_unifier_is_most_general() {
        assert_eq!(
            common_instance("f(x,g(y)), f(g(z),x)").unwrap(),
            "f(g(0),g(0))"
        );
        assert_eq!(common_instance("f(x,y), f(y,a)").unwrap(), "f(a,a)");
        assert_eq!(common_instance("f(x,y), f(x,y)").unwrap(), "f(0,1)");
    }

    #[test]
    fn an_instance_with_a_replacement_has_the_sizes_of_its_subterms() {
        let (_, terms) = terms("f(g(h(x)),h(x)), x, h(h(a)), g(x), f(g(g(h(h(a)))),h(h(h(a))))");
        let mut unifier = Unifier::default();
        let [term, x, image, new] = [0, 1, 2, 3].map(|index| unifier.load(&terms[index], 0));
        assert!(unifier.unify(x, image));
        let mut out = TermBuf::new();
        let size = terms[4].len();
        assert!(unifier.push_replacing(term, Some((term + 2, new)), &mut out, size));
        assert_eq!(out, terms[4]);
        out.clear();
        assert!(!unifier.push_replacing(term, Some((term + 2, new)), &mut out, size - 1));
    }

    #[test]
    fn clashes_and_cycles_fail() {
        for pair in ["f(x,x), f(a,b)", "x, g(x)", "f(x,y), f(g(y),g(x))"] {
            assert_eq!(common_instance(pair), None, "{pair}");
        }
    }

    #[test]
    fn may_unify_renames_apart() {
        let (_, terms) = terms("f(x,a), f(g(x),x), f(x,b)");
        assert!(Unifier::may_unify(&terms[0], &terms[1]));
        assert!(!Unifier::may_unify(&terms[0], &terms[2]));
    }
}
