//! Start terms. A disproof from some terms holds for more of them, and a proof for fewer.

use std::collections::BTreeSet;

use meander_schema::certificate::{Counter, Mark, Nesting, rules::Closing};
use meander_schema::{Rule, StartTerms, Substitution, Term};

use super::Proof;
use super::kind::Kind;
use super::system::head;
use super::terms::matches;
use crate::refusal::{Reason, Result, ensure, reject, within};

/// What an entry leads to: a kind, its counter, the mark that says so, and the marked term.
pub type Individual<'a> = (&'a Kind<'a>, i32, &'a Mark, &'a Term);

/// Whether each of the `narrow` terms is among the `wide` ones.
pub fn includes(wide: &StartTerms, narrow: &StartTerms, rules: &[Rule]) -> bool {
    let is_instance = |general, term| matches(general, term, &mut Substitution::new());
    let defined: BTreeSet<_> = rules.iter().map(|rule| head(&rule.lhs)).collect();
    match (wide, narrow) {
        (StartTerms::Basic, StartTerms::One(term)) => {
            let mut parts = term.subterms().enumerate();
            parts.all(|(place, part)| defined.contains(&head(part)) == (place == 0))
        }
        (StartTerms::One(one), StartTerms::One(other)) => {
            is_instance(one, other) && is_instance(other, one)
        }
        _ => wide == narrow || *wide == StartTerms::All,
    }
}

impl Proof<'_> {
    /// If there is an entry, each of its marks is an individual from which the rule's argument can
    /// start. Otherwise the argument `needs` something.
    pub fn require_entry(
        &self,
        needs: &str,
        opens: impl Fn(Individual<'_>) -> Result<bool>,
    ) -> Result {
        let Some(entry) = &self.entry else {
            return Ok(());
        };
        let checked = entry.each_leaf(|leaf| {
            self.each_mark(leaf, Nesting::None, |mark, term| {
                let opens = opens(self.individual(mark, term)?)?;
                ensure!(opens, Reason::Closed(term, needs));
                self.entered.get_or_init(|| None);
                Ok(())
            })
        });
        within("entry", 0, checked)
    }

    /// The term is an instance of the mark's target, by normal forms if rewriting is innermost.
    fn individual<'t>(&'t self, mark: &'t Mark, term: &'t Term) -> Result<Individual<'t>> {
        let (kind, &Counter::Fixed(counter)) = (self.target(mark)?, &mark.counter) else {
            reject!(Reason::WrongCounter);
        };
        let mut member = kind.member(counter, self.meter)?;
        if let Some(Closing { closing, .. }) = self.closing {
            member = self.meter.apply(&member, closing)?;
        }
        self.require_instance(&member, mark, term)?;
        let bound = mark.substitution.values().cloned().collect();
        self.require_normal_arguments(&Term::app("κ".into(), bound))?;
        Ok((kind, counter, mark, term))
    }
}
