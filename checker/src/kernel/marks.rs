//! Marks: that each is an occurrence of its kind, and that they do not disturb each other.

use meander_schema::certificate::{Counter, Mark, Nesting, Node};
use meander_schema::{Substitution, Term};

use super::Proof;
use super::kind::Kind;
use super::terms::{image, occurrences, subterm};
use crate::refusal::{Checked, ensure, reject, within};

impl<'a> Proof<'a> {
    pub fn target(&self, mark: &Mark) -> Checked<&Kind<'a>> {
        match self.kinds.get(mark.target) {
            Some(kind) => Ok(kind),
            None => reject!("a mark names a kind that does not exist"),
        }
    }

    /// Checks the nesting of a leaf's marks, and a condition on each mark and its subterm.
    pub fn each_mark(
        &self,
        leaf: &Node,
        nesting: Nesting,
        mut check: impl FnMut(&Mark, &Term) -> Checked,
    ) -> Checked {
        for (index, mark) in leaf.marks.iter().enumerate() {
            let mut check_mark = || {
                self.system.in_signature(mark.substitution.values())?;
                self.meter.spend(self.target(mark)?.variables.len())?;
                check(mark, subterm(&leaf.term, &mark.position)?)
            };
            within("mark", index, check_mark())?;
        }
        let mut marks: Vec<&Mark> = leaf.marks.iter().collect();
        marks.sort_by_key(|mark| &mark.position);
        // What lies below the nearest mark above also lies where that mark does.
        let mut above: Vec<&Mark> = Vec::new();
        for mark in marks {
            above.retain(|outer| mark.position.0.starts_with(&outer.position.0));
            if let Some(outer) = above.last() {
                self.may_nest(outer, mark, nesting)?;
            }
            self.meter.spend(above.len() * mark.position.0.len() / 16)?;
            above.push(mark);
        }
        Ok(())
    }

    /// The inner mark lies at or below a free variable of the outer one, which the order allows.
    fn may_nest(&self, outer: &Mark, inner: &Mark, nesting: Nesting) -> Checked {
        let (high, low) = (&outer.position, &inner.position);
        ensure!(high != low, "two marks are at position {low}");
        let allowed = nesting != Nesting::None;
        ensure!(allowed, "the marks at {high} and {low} are not orthogonal");
        let kind = self.target(outer)?;
        let (root, mut hole) = (kind.root, kind.root);
        for &index in &low.0[high.0.len()..] {
            // A variable has no arguments, so the walk stays there.
            hole = hole.args().get(index).unwrap_or(hole);
        }
        ensure!(
            hole.is_var(),
            "the marks at {high} and {low} overlap in {root}"
        );
        let free = !kind.tied.contains(hole.name());
        ensure!(
            free,
            "the mark at {low} lies below the tied variable {hole} of {root}"
        );
        ensure!(
            nesting == Nesting::OuterFirst || kind.is_free_and_linear(hole.name()),
            "the mark at {low} lies below {hole}, and {root} is not linear in it"
        );
        Ok(())
    }

    /// The subterm is an instance of the target with the counter that the mark states.
    pub fn is_occurrence(&self, kind: &Kind<'_>, mark: &Mark, marked: &Term) -> Checked {
        let (target, matcher) = (self.target(mark)?, &mark.substitution);
        let (marked, root) = match (&mark.counter, kind.pumps, target.pumps) {
            (Counter::Fixed(0), _, _) => (marked.clone(), target.root.clone()),
            (&Counter::Fixed(counter), _, [pump]) => {
                (marked.clone(), self.meter.pump(target.root, pump, counter)?)
            }
            (&Counter::Carried(shift), [own], [pump]) => {
                self.commutes(matcher, own, target, pump)?;
                let marked = self.meter.pump(marked, own, -shift)?;
                (marked, self.meter.pump(target.root, pump, shift)?)
            }
            _ => reject!("a plain kind has no counter to set or carry"),
        };
        let instance = self.meter.apply(&root, matcher)?;
        ensure!(
            instance == marked,
            "the mark stands for {instance}, not {marked}"
        );
        Ok(())
    }

    /// `y σⱼ κ = y κ σᵢ` for every tied variable `y` of the target.
    fn commutes(
        &self,
        matcher: &Substitution,
        own: &Substitution,
        target: &Kind<'_>,
        pump: &Substitution,
    ) -> Checked {
        for &name in &target.tied {
            let early = self.meter.apply(&image(name, pump), matcher)?;
            let late = self.meter.apply(&image(name, matcher), own)?;
            let variable = Term::var(name.clone());
            ensure!(
                early == late,
                "the substitution does not commute with pumping on {variable}: {early} and {late}"
            );
        }
        Ok(())
    }

    /// The kind is plain and its tree is non-variable-decreasing, as outer first needs.
    pub fn is_nvd(&self, kind: &Kind<'_>) -> Checked {
        ensure!(kind.is_plain(), "outer first needs plain kinds");
        ensure!(!self.system.innermost, "innermost: nesting is inner first");
        kind.each_leaf(|Node { term, .. }| {
            let (root, in_leaf) = (kind.root, occurrences(term));
            let mut in_root = kind.in_root.iter();
            let nvd = in_root.all(|(name, count)| in_leaf.get(name) >= Some(count));
            ensure!(
                nvd,
                "the tree is not nvd: a variable is rarer in {term} than in {root}"
            );
            Ok(())
        })
    }
}
