//! Trees of indexed terms, and the lemmas that they may use in place of many steps.

use std::collections::BTreeMap;

use meander_schema::certificate::rules::indexed::{
    Action, Expression, Indexed, Instance, Lemma, Node, Use,
};
use meander_schema::{Name, Position, Rational};

use super::expression::{constant, split};
use super::term::{Terms, matches, replace, subterm};
use crate::kernel::meter::integer;
use crate::refusal::{Reason, Result, ensure, reject, within};

/// A term that is reached with some probability, after at least some steps.
pub struct Leaf<'a> {
    pub term: Indexed,
    pub probability: Rational,
    pub steps: Expression,
    pub marks: &'a [Use],
}

pub struct Trees<'a> {
    pub terms: Terms<'a>,
    /// Those that may be used.
    pub lemmas: Vec<&'a Lemma>,
    /// In a step of induction, its parameter. The last lemma holds only for that very value.
    pub hypothesis: Option<&'a Name>,
}

impl<'a> Trees<'a> {
    /// The use's instance of `general` stands in the term. Returns that instance, in standard form.
    pub fn require_use(&self, term: &Indexed, used: &Use, general: &Indexed) -> Result<Instance> {
        let mut instance = used.instance.clone();
        for image in instance.terms.values_mut() {
            *image = self.terms.form(image, &Instance::default())?;
        }
        self.terms.require_data(instance.terms.values())?;
        self.terms.require_equal(
            subterm(term, &used.position)?,
            &self.terms.form(general, &instance)?,
        )?;
        Ok(instance)
    }

    /// What replaces the redex, and with which probability.
    fn step(
        &self,
        term: &Indexed,
        rule: usize,
        position: &Position,
    ) -> Result<Vec<(Indexed, Rational)>> {
        let rule = self
            .terms
            .system
            .rules
            .get(rule)
            .ok_or(Reason::UnknownRule)?;
        let redex = self
            .terms
            .form(subterm(term, position)?, &Instance::default())?;
        let mut matcher = BTreeMap::new();
        self.terms.system.meter.spend(rule.lhs.size())?;
        ensure!(
            matches(&(&rule.lhs).into(), &redex, false, &mut matcher),
            Reason::NoMatch(&rule.lhs, &redex)
        );
        self.terms.require_data(redex.args())?;
        let terms = matcher
            .into_iter()
            .filter_map(|(name, image)| Some((name?, image)));
        let instance = Instance {
            terms: terms.collect(),
            ..Instance::default()
        };
        let results = rule.outcomes.iter().map(|outcome| {
            Ok((
                self.terms.form(&(&outcome.term).into(), &instance)?,
                outcome.probability.clone(),
            ))
        });
        results.collect()
    }

    /// What replaces the lemma's left-hand side, and after how many steps.
    fn shortcut(&self, term: &Indexed, used: &Use) -> Result<(Indexed, Expression)> {
        let lemma = self.lemmas.get(used.target).ok_or(Reason::UnprovedLemma)?;
        let instance = self.require_use(term, used, &lemma.lhs)?;
        if let Some(name) = self
            .hypothesis
            .filter(|_| used.target + 1 == self.lemmas.len())
        {
            let value = instance.exponents.get(name);
            ensure!(
                value.is_none_or(|value| *value == Expression::parameter(name)),
                Reason::UnprovedLemma
            );
        }
        let steps = self
            .terms
            .system
            .meter
            .at(&lemma.steps, &instance.exponents)?;
        Ok((self.terms.form(&lemma.rhs, &instance)?, steps))
    }

    /// The nodes are a whole tree for the root, which is in standard form. A leaf keeps the form
    /// that it is written in.
    pub fn leaves(&self, root: Indexed, nodes: &'a [Node]) -> Result<Vec<Leaf<'a>>> {
        let meter = self.terms.system.meter;
        let mut leaves = Vec::<Leaf<'a>>::new();
        let mut pending: Vec<(Indexed, Rational, Expression)> =
            vec![(root, integer(1), constant(0))];
        let mut visit = |Node { term, action }: &'a Node| {
            let (expected, probability, steps) = pending.pop().ok_or(Reason::NoWholeTree)?;
            self.terms.require_equal(term, &expected)?;
            let (position, results, more) = match action {
                Action::Step(rule, position) => {
                    (position, self.step(term, *rule, position)?, constant(1))
                }
                Action::Lemma(used) => {
                    let (result, steps) = self.shortcut(term, used)?;
                    (&used.position, vec![(result, integer(1))], steps)
                }
                Action::Leaf(marks) => {
                    leaves.push(Leaf {
                        term: term.clone(),
                        probability,
                        steps,
                        marks,
                    });
                    return Ok(());
                }
            };
            for (result, chance) in results.into_iter().rev() {
                let child = self
                    .terms
                    .form(&replace(term, &position.0, result), &Instance::default())?;
                pending.push((
                    child,
                    meter.product(&probability, &chance)?,
                    meter.plus(more.clone(), &integer(1), &steps)?,
                ));
            }
            Ok(())
        };
        nodes
            .iter()
            .enumerate()
            .try_for_each(|(index, node)| within("node", index, visit(node)))?;
        ensure!(pending.is_empty(), Reason::NoWholeTree);
        Ok(leaves)
    }

    /// The nodes lead from this instance of the lemma's one side to its other, in enough steps.
    fn require_derivation(&self, lemma: &Lemma, instance: &Instance, nodes: &'a [Node]) -> Result {
        let meter = self.terms.system.meter;
        let [end] = &self.leaves(self.terms.form(&lemma.lhs, instance)?, nodes)?[..] else {
            reject!(Reason::ChanceInLemma);
        };
        self.terms
            .require_equal(&end.term, &self.terms.form(&lemma.rhs, instance)?)?;
        meter.require_at_least(
            "the steps",
            &end.steps,
            &meter.at(&lemma.steps, &instance.exponents)?,
        )
    }

    /// Checks the lemma's proof. From then on it may be used.
    pub fn add(&mut self, lemma: &'a Lemma) -> Result {
        let Some((name, nodes)) = &lemma.induction else {
            self.require_derivation(lemma, &Instance::default(), &lemma.base)?;
            self.lemmas.push(lemma);
            return Ok(());
        };
        let [zero, next] = split(name);
        self.require_derivation(lemma, &zero, &lemma.base)?;
        self.lemmas.push(lemma);
        self.hypothesis = Some(name);
        self.require_derivation(lemma, &next, nodes)?;
        self.hypothesis = None;
        Ok(())
    }
}
