//! Unification, on terms that are copied into one reusable buffer.

use super::{Cell, Term, TermBuf, TermExt, Variable, push_application};
use crate::config::MOST_UNIFICATION_STEPS;

#[derive(Default)]
pub struct Unifier {
    cells: TermBuf,
    /// For each variable, the offset of the term that it is bound to.
    bindings: Vec<Option<u32>>,
    steps: usize,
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

    /// Whether the terms unify when renamed apart. In doubt, they do.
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
        let (left, right) = (self.resolve(left), self.resolve(right));
        let (first, second) = (self.cells[left], self.cells[right]);
        self.steps += 1;
        let (variable, image) = match (first.variable(), second.variable()) {
            (Some(_), Some(_)) if first == second => return true,
            (_, Some(variable)) => (variable, left),
            (Some(variable), None) => (variable, right),
            (None, None) if !first.same_head(second) || self.steps > MOST_UNIFICATION_STEPS => {
                return false;
            }
            (None, None) => {
                let (mut one, mut other) = (left + 1, right + 1);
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
        if let Some((_, replacement)) = swap.filter(|&(hole, _)| hole == offset) {
            return self.push_instance(replacement, out, most);
        }
        let cell = self.cells[offset];
        match (
            cell.symbol(),
            cell.variable().and_then(|x| self.bindings[x]),
        ) {
            _ if out.len() >= most => false,
            (Some(symbol), _) => push_application(out, symbol, |out| {
                let mut arguments = self.cells.arguments(offset);
                arguments.all(|argument| self.push_replacing(argument, swap, out, most))
            }),
            (None, Some(bound)) => self.push_instance(bound as usize, out, most),
            (None, None) => {
                out.push(cell);
                true
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{shown, terms};

    fn common_instance(pair: &str) -> Option<String> {
        let (system, terms) = terms(pair);
        let mut unifier = Unifier::default();
        let (left, right) = (unifier.load(&terms[0], 0), unifier.load(&terms[1], 0));
        unifier.unify(left, right).then_some(())?;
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
