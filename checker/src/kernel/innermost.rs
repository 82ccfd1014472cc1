//! A step is innermost if its redex has normal arguments, and a tree is replayed on many instances.
//! So arguments must be inert: no instance by normal forms has a redex.
//!
//! Under full rewriting the system lists no left-hand side here, so that all conditions hold.

use meander_schema::certificate::{Mark, Step};
use meander_schema::{Substitution, Term};

use super::Proof;
use super::kind::Kind;
use super::terms::{image, matches, subterm};
use crate::refusal::{Reason, Result, ensure, within};

impl Proof<'_> {
    /// Every individual can be kept an instance by normal forms, on which all steps are innermost.
    /// A mark binds inert terms, except at free linear variables and in targets that are `exempt`.
    pub fn require_inert_individuals(&self, exempt: fn(&Kind<'_>) -> bool) -> Result {
        let exempt: Vec<bool> = self.kinds.iter().map(exempt).collect();
        self.each_kind(|kind| {
            self.each_redex(kind, |redex| self.require_inert_arguments(redex, &[]))?;
            let pumped = kind.pumps.iter().flat_map(Substitution::values);
            self.require_all_inert(pumped, "the pumped term")?;
            let mut marks = kind.marks().filter(|mark| !exempt[mark.target]);
            marks.try_for_each(|mark| self.require_inert_bindings(mark))
        })
    }

    /// A mark binds inert terms, except at free linear variables.
    pub fn require_inert_bindings(&self, mark: &Mark) -> Result {
        let target = self.target(mark)?;
        let mut names = target.variables.clone();
        names.retain(|name| !target.is_free_and_linear(name));
        let bound = Vec::from_iter(names.iter().map(|name| image(name, &mark.substitution)));
        self.require_all_inert(&bound, "the bound term")
    }

    /// If the root's arguments are normal forms, so are those of every redex and every mark.
    pub fn require_arguments_stay_normal(&self, kind: &Kind<'_>) -> Result {
        let normal: Vec<&Term> = kind.root.subterms().skip(1).collect();
        self.each_redex(kind, |redex| self.require_inert_arguments(redex, &normal))?;
        kind.each_leaf(|leaf| {
            leaf.marks.iter().try_for_each(|mark| {
                self.require_inert_arguments(subterm(&leaf.term, &mark.position)?, &normal)
            })
        })
    }

    /// The tree's steps are innermost as they stand, with constants for its variables.
    pub fn require_innermost_steps(&self, kind: &Kind<'_>) -> Result {
        self.each_redex(kind, |redex| self.require_normal_arguments(redex))
    }

    /// Checks a condition on the redex of every step of the tree.
    fn each_redex(&self, kind: &Kind<'_>, check: impl Fn(&Term) -> Result) -> Result {
        for (index, node) in kind.stated.nodes.iter().enumerate() {
            if let Some(Step { position, .. }) = &node.step {
                within("node", index, check(subterm(&node.term, position)?))?;
            }
        }
        Ok(())
    }

    /// No left-hand side matches below the top of the term.
    pub fn require_normal_arguments(&self, term: &Term) -> Result {
        for part in term.subterms().skip(1) {
            for (lhs, _) in self.system.left_sides_like(part) {
                self.meter.spend(lhs.size() + part.size())?;
                let normal = !matches(lhs, part, &mut Substitution::new());
                ensure!(normal, Reason::RedexBelow(term, part));
            }
        }
        Ok(())
    }

    pub fn require_inert_arguments(&self, term: &Term, normal: &[&Term]) -> Result {
        let mut arguments = term.args().iter();
        arguments.try_for_each(|argument| self.require_inert(argument, normal, "the argument"))
    }

    pub fn require_all_inert<'t>(
        &self,
        terms: impl IntoIterator<Item = &'t Term>,
        role: &str,
    ) -> Result {
        let mut terms = terms.into_iter();
        terms.try_for_each(|term| self.require_inert(term, &[], role))
    }

    /// No subterm unifies with a left-hand side, but for variables and those known to be `normal`.
    fn require_inert(&self, term: &Term, normal: &[&Term], role: &str) -> Result {
        for part in term.subterms() {
            for (lhs, renamed) in self.system.left_sides_like(part) {
                self.meter.spend(normal.len() * part.size())?;
                let inert = normal.contains(&part) || !self.meter.unifiable(part, renamed)?;
                ensure!(inert, Reason::NotInert(role, term, part, lhs));
            }
        }
        Ok(())
    }
}
