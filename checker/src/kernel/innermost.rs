//! The conditions under which a proof holds for innermost rewriting.

use meander_schema::certificate::{Mark, Step};
use meander_schema::{Name, Substitution, Term};

use super::Proof;
use super::kind::Kind;
use super::terms::{image, same_symbol, subterm};
use crate::refusal::{Checked, ensure, within};

impl Proof<'_> {
    /// Every token can be kept an instance by normal forms, on which all steps are innermost.
    pub fn is_innermost(&self) -> Checked {
        self.each_kind(|kind| {
            self.has_innermost_tree(kind)?;
            kind.each_leaf(|leaf| {
                leaf.marks
                    .iter()
                    .try_for_each(|mark| self.binds_inert_terms(mark))
            })
        })
    }

    /// The steps are innermost, and pumping brings in only inert terms.
    fn has_innermost_tree(&self, kind: &Kind<'_>) -> Checked {
        for (index, node) in kind.stated.nodes.iter().enumerate() {
            if let Some(step) = &node.step {
                within("node", index, self.is_innermost_step(&node.term, step))?;
            }
        }
        let mut images = kind.pumps.iter().flat_map(Substitution::values);
        images.try_for_each(|image| self.is_inert(image, "the pumped term"))
    }

    fn is_innermost_step(&self, term: &Term, step: &Step) -> Checked {
        let mut arguments = subterm(term, &step.position)?.args().iter();
        arguments.try_for_each(|argument| self.is_inert(argument, "the redex's argument"))
    }

    /// Only a free, linear variable may stand for a term that has to be normalised first.
    fn binds_inert_terms(&self, mark: &Mark) -> Checked {
        let target = self.target(mark)?;
        let mut others = target
            .variables
            .iter()
            .filter(|name| !target.is_free_and_linear(name));
        others
            .try_for_each(|name| self.is_inert(&image(name, &mark.substitution), "the bound term"))
    }

    /// No subterm but a variable unifies with a left-hand side.
    fn is_inert(&self, term: &Term, role: &str) -> Checked {
        for part in term.subterms() {
            self.meter.spend(1)?;
            for (lhs, renamed) in self.system.left_sides_like(part) {
                let inert = !self.unifiable(part, renamed)?;
                ensure!(
                    inert,
                    "innermost: {role} {term} is not inert: {part} unifies with {lhs}"
                );
            }
        }
        Ok(())
    }

    /// Robinson's algorithm: solve one equation and substitute in the others.
    fn unifiable(&self, left: &Term, right: &Term) -> Checked<bool> {
        let mut equations: Vec<[Term; 2]> = vec![[left.clone(), right.clone()]];
        while let Some([left, right]) = equations.pop() {
            self.meter.spend(1)?;
            let (left, right) = if right.is_var() {
                (right, left)
            } else {
                (left, right)
            };
            if same_symbol(&left, &right) {
                let pairs = left.args().iter().zip(right.args());
                equations.extend(pairs.map(|(left, right)| [left.clone(), right.clone()]));
            } else if left != right {
                self.meter.spend(right.size())?;
                let variable: &Name = left.name();
                if !left.is_var() || right.variables().any(|name| name == variable) {
                    return Ok(false);
                }
                let binding = Substitution::from([(variable.clone(), right)]);
                for side in equations.iter_mut().flatten() {
                    *side = self.meter.apply(side, &binding)?;
                }
            }
        }
        Ok(true)
    }
}
