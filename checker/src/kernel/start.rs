//! Start terms. A disproof from some terms holds for more of them, and a proof for fewer.

use std::collections::BTreeSet;

use meander_schema::certificate::{Counter, Mark, Nesting};
use meander_schema::{Rule, StartTerms, Substitution, Term};

use super::Proof;
use super::kind::Kind;
use super::system::head;
use super::terms::matches;
use crate::refusal::{Reason, Result, ensure, reject};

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
    /// If there is an entry, each of its marks is a token, with `closing` at the end of its
    /// counter, from which the rule's argument can start. Otherwise it `needs` something.
    pub fn require_entry(
        &self,
        closing: &Substitution,
        needs: &str,
        opens: impl Fn(&Kind<'_>, i32, &Mark, &Term) -> Result<bool>,
    ) -> Result {
        let Some(entry) = &self.entry else {
            return Ok(());
        };
        entry.each_leaf(|leaf| {
            self.each_mark(leaf, Nesting::None, |mark, marked| {
                let (kind, &Counter::Fixed(counter)) = (self.target(mark)?, &mark.counter) else {
                    reject!(Reason::WrongCounter);
                };
                let mut pumps = kind.pumps.iter();
                let root = pumps.try_fold(kind.root.clone(), |root, pump| {
                    self.meter.pump(&root, pump, counter)
                })?;
                self.require_instance(&self.meter.apply(&root, closing)?, mark, marked)?;
                let bound = mark.substitution.values().cloned().collect();
                self.require_normal_arguments(&Term::app("κ".into(), bound))?;
                ensure!(
                    opens(kind, counter, mark, marked)?,
                    Reason::Closed(marked, needs)
                );
                self.entered.get_or_init(|| None);
                Ok(())
            })
        })
    }
}
