//! A mark points at a subterm of a leaf and says: here a kind's tree can be replayed again.
//!
//! So the subterm must be an occurrence of that kind, and replaying at one mark must not destroy
//! another, which limits how marks nest.

use meander_schema::Term;
use meander_schema::certificate::{Counter, Mark, Nesting, Node};

use super::Proof;
use super::kind::Kind;
use super::terms::{occurrences, subterm};
use crate::refusal::{Reason, Result, ensure, reject, within};

impl<'a> Proof<'a> {
    pub fn target(&self, mark: &Mark) -> Result<&Kind<'a>> {
        match self.kinds.get(mark.target) {
            Some(kind) => Ok(kind),
            None => reject!(Reason::UnknownKind),
        }
    }

    /// The subterm of a mark that has a target and keeps to the signature.
    fn marked(&self, leaf: &'a Node, mark: &Mark) -> Result<&'a Term> {
        let bound = mark.substitution.values();
        self.system.require_in_signature(bound)?;
        self.meter.spend(self.target(mark)?.variables.len())?;
        subterm(&leaf.term, &mark.position)
    }

    /// Checks the nesting of a leaf's marks, and a condition on each mark and its subterm.
    pub fn each_mark(
        &self,
        leaf: &'a Node,
        nesting: Nesting,
        mut check: impl FnMut(&'a Mark, &'a Term) -> Result,
    ) -> Result {
        let mut marks: Vec<&Mark> = leaf.marks.iter().collect();
        marks.sort_by_key(|mark| &mark.position);
        // What lies below the nearest mark above also lies where that mark does.
        let mut above: Vec<&Mark> = Vec::new();
        for mark in marks {
            above.retain(|outer| mark.position.0.starts_with(&outer.position.0));
            if let Some(outer) = above.last() {
                self.require_nesting(outer, mark, nesting)?;
            }
            self.meter.spend(above.len() * mark.position.0.len() / 16)?;
            above.push(mark);
        }
        for (index, mark) in leaf.marks.iter().enumerate() {
            let checked = self.marked(leaf, mark).and_then(|term| check(mark, term));
            within("mark", index, checked)?;
        }
        Ok(())
    }

    /// The inner mark lies at or below a free variable of the outer one, which the order allows.
    fn require_nesting(&self, outer: &Mark, inner: &Mark, nesting: Nesting) -> Result {
        let high = &outer.position;
        let low = &inner.position;
        ensure!(high != low, Reason::SamePosition(low));
        let allowed = nesting != Nesting::None;
        ensure!(allowed, Reason::NotOrthogonal(high, low));
        let kind = self.target(outer)?;
        let root = kind.root;
        let mut hole = kind.root;
        for &index in &low.0[high.0.len()..] {
            // A variable has no arguments, so the walk stays there.
            hole = hole.args().get(index).unwrap_or(hole);
        }
        ensure!(hole.is_var(), Reason::Overlap(high, low, root));
        let free = !kind.tied.contains(hole.name());
        ensure!(free, Reason::BelowTied(low, hole, root));
        let survives = nesting == Nesting::OuterFirst || kind.is_free_and_linear(hole.name());
        ensure!(survives, Reason::BelowNonLinear(low, hole, root));
        Ok(())
    }

    /// The leaf has one mark, for which `check` holds.
    pub fn require_only_mark(
        &self,
        leaf: &'a Node,
        check: impl FnMut(&Mark, &Term) -> Result,
    ) -> Result {
        let term = &leaf.term;
        ensure!(leaf.marks.len() == 1, Reason::NotOneMark(term));
        self.each_mark(leaf, Nesting::None, check)
    }

    /// `pattern κ` is the marked term.
    pub fn require_instance(&self, pattern: &Term, mark: &Mark, marked: &Term) -> Result {
        let found = self.meter.apply(pattern, &mark.substitution)?;
        ensure!(found == *marked, Reason::WrongInstance(&found, marked));
        Ok(())
    }

    /// The subterm is an instance of the target with the counters that the mark sets or carries.
    pub fn require_occurrence(&self, kind: &Kind<'_>, mark: &Mark, marked: &Term) -> Result {
        let target = self.target(mark)?;
        let mut marked = marked.clone();
        let mut pattern = target.root.clone();
        let shifts: &[i32] = match (&mark.counter, kind.pumps, target.pumps) {
            (Counter::Fixed(0), _, _) => &[],
            (Counter::Fixed(counter), _, [pump]) => {
                pattern = self.meter.pump(&pattern, pump, *counter)?;
                &[]
            }
            (Counter::Carried(shift), [_], [_]) => std::slice::from_ref(shift),
            (Counter::CarriedPair(shifts), [_, _], [_, _]) => shifts,
            _ => reject!(Reason::WrongCounter),
        };
        for ((&shift, own), pump) in shifts.iter().zip(kind.pumps).zip(target.pumps) {
            self.require_commuting(mark, target.tied.iter().copied(), own, pump, 1)?;
            marked = self.meter.pump(&marked, own, -shift)?;
            pattern = self.meter.pump(&pattern, pump, shift)?;
        }
        self.require_instance(&pattern, mark, &marked)
    }

    /// For outer first, the kind is plain and its tree is non-variable-decreasing.
    pub fn require_order(&self, kind: &Kind<'_>, nesting: Nesting) -> Result {
        if nesting != Nesting::OuterFirst {
            return Ok(());
        }
        ensure!(kind.is_plain(), Reason::PumpedOuterFirst);
        ensure!(!self.system.innermost, Reason::InnermostOuterFirst);
        kind.each_leaf(|Node { term, .. }| {
            let root = kind.root;
            let in_leaf = occurrences(term);
            let mut in_root = kind.in_root.iter();
            let nvd = in_root.all(|(name, count)| in_leaf.get(name) >= Some(count));
            ensure!(nvd, Reason::NotNvd(term, root));
            Ok(())
        })
    }
}
