//! Finds a lemma for a call that a power blocks: generalises the call, guesses the result, and
//! proves that by induction.

use itertools::Itertools;
use meander_schema::Name;
use meander_schema::certificate::rules::indexed::{
    Action, Expression, Head, Indexed, Instance, Lemma, Monomial, Node, Tree, Use,
};

use super::guess;
use super::machine::{Machine, Move};
use super::matching::{Mismatch, matcher};
use super::names::Names;
use crate::techniques::rewrite_lemmas::tuning::{
    BASES, DEEPEST_LEMMA, LONGEST_DERIVATION, MOST_ARGUMENTS,
};
use crate::trs::indexed::algebra::{
    Algebra, Exponents, exponentials, linears, number, quadratics, rational, single, successor,
};
use crate::trs::indexed::tower::{
    Tower, at, has_power, instantiated, parameters, replaced, with_args,
};

/// A derivation, its steps outside the hypothesis, and the exponents of the hypothesis' uses.
#[derive(Default)]
struct Derivation {
    nodes: Tree,
    steps: Expression,
    hypotheses: Vec<Exponents>,
}

/// The term with a new parameter for the height of each tower that has one.
fn widened(term: &Indexed, names: &mut Names<'_>) -> Option<Indexed> {
    match Tower::symbolic(term) {
        Some(Tower { context, base, .. }) => {
            (!has_power(&context)).then_some(())?;
            Tower {
                context,
                height: names.parameter()?,
                base: widened(&base, names)?,
            }
            .term()
        }
        None => Some(with_args(
            term,
            term.args()
                .iter()
                .map(|arg| widened(arg, names))
                .collect::<Option<_>>()?,
        )),
    }
}

impl Machine<'_> {
    /// Left-hand sides that the call is an instance of, and whether each must end in data.
    fn generalisations(&self, call: &Indexed) -> Vec<(Indexed, bool)> {
        let args = call.args();
        let build = |change: &dyn Fn(usize, &mut Names<'_>) -> Option<Indexed>| {
            let names = &mut Names::new(self.rules, call);
            Some(with_args(
                call,
                (0..args.len())
                    .map(|index| change(index, names))
                    .collect::<Option<_>>()?,
            ))
        };
        let powered: Vec<usize> = args
            .iter()
            .positions(has_power)
            .take(MOST_ARGUMENTS)
            .collect();
        let sets: Vec<Vec<usize>> = powered.iter().copied().powerset().skip(1).collect();
        // The whole run, for any number in these arguments and anything in the others.
        let whole = sets.iter().map(|set| {
            build(&|index, names| {
                if set.contains(&index) {
                    widened(&args[index], names)
                } else {
                    Some(names.variable())
                }
            })
        });
        // Only as far as equally many levels of these arguments take it.
        let peeled = |keeps_others: bool| {
            sets.iter().rev().map(move |set| {
                build(&|index, names| match Tower::symbolic(&args[index])
                    .filter(|tower| !has_power(&tower.context))
                {
                    Some(tower) if set.contains(&index) => Tower {
                        height: Names::first_parameter(),
                        base: names.variable(),
                        ..tower
                    }
                    .term(),
                    None if keeps_others && !has_power(&args[index]) => Some(args[index].clone()),
                    _ => Some(names.variable()),
                })
            })
        };
        let partial = [build(&|index, names| widened(&args[index], names))]
            .into_iter()
            .chain(peeled(false))
            .chain(peeled(true));
        let all = whole
            .map(|lhs| (lhs, true))
            .chain(partial.chain([Some(call.clone())]).map(|lhs| (lhs, false)));
        let all: Vec<(Indexed, bool)> = all
            .filter_map(|(lhs, wants_data)| Some((lhs?, wants_data)))
            .collect();
        let is_repeated = |lhs: &Indexed| {
            all.iter()
                .any(|(other, wants_data)| other == lhs && !wants_data)
        };
        all.iter()
            .map(|(lhs, wants_data)| (lhs.clone(), *wants_data && !is_repeated(lhs)))
            .collect()
    }

    /// The instance with which a lemma takes the call further.
    fn use_of(&self, lemma: usize, call: &Indexed) -> Option<(usize, Instance)> {
        let Lemma { lhs, rhs, .. } = &self.lemmas[lemma];
        let instance = matcher(lhs, call, &Exponents::new()).ok()?;
        (self.admits(&instance) && instantiated(rhs, &instance)? != *call)
            .then_some((lemma, instance))
    }

    /// A known lemma that takes the call further, and its instance.
    pub fn known_lemma(&self, call: &Indexed) -> Option<(usize, Instance)> {
        (0..self.lemmas.len()).find_map(|lemma| self.use_of(lemma, call))
    }

    /// Looks for a new lemma about a call that no known one takes further.
    pub fn learn(&mut self, call: &Indexed, depth: usize) {
        let needs_a_split = |lemma: &Lemma| {
            matches!(
                matcher(&lemma.lhs, call, &Exponents::new()),
                Err(Mismatch::Depends(_))
            )
        };
        if depth >= DEEPEST_LEMMA
            || self.tried.contains(call)
            || self.lemmas.iter().any(needs_a_split)
        {
            return;
        }
        let found = self
            .generalisations(call)
            .into_iter()
            .find_map(|(lhs, wants_data)| {
                (self.affords(&lhs) && self.tried.insert(lhs.clone())).then_some(())?;
                let rhs = guess::result(self, &lhs, wants_data)?;
                // A call in a repeated context leads nowhere.
                let mut powers = rhs
                    .parts()
                    .filter(|part| matches!(part.head(), Head::Power(_)));
                (rhs != lhs && powers.all(|power| self.is_data(&power.args()[1]))).then_some(())?;
                parameters(&lhs)
                    .iter()
                    .find_map(|name| self.induction(&lhs, &rhs, name, depth + 1))
            });
        self.lemmas.extend(found);
        self.tried.insert(call.clone());
    }

    fn induction(
        &mut self,
        lhs: &Indexed,
        rhs: &Indexed,
        name: &Name,
        depth: usize,
    ) -> Option<Lemma> {
        let [zero, next]: [Exponents; 2] =
            [number(0), successor(name)].map(|value| [(name.clone(), value)].into());
        let mut step = self.derive([lhs, rhs], &next, Some(name), depth)?;
        let base = self.derive([lhs, rhs], &zero, None, depth)?;
        // Steps that double must start above 0, which they do one level up.
        if base.steps.is_zero() && step.hypotheses.len() > 1 && depth < DEEPEST_LEMMA {
            let above = Instance {
                exponents: next,
                ..Instance::default()
            };
            return self.induction(
                &instantiated(lhs, &above)?,
                &instantiated(rhs, &above)?,
                name,
                depth + 1,
            );
        }
        for node in &mut step.nodes {
            if let Action::Lemma(used) = &mut node.action {
                used.target = used.target.min(self.lemmas.len());
            }
        }
        let holds = |steps: &Expression| {
            let taken = step
                .hypotheses
                .iter()
                .try_fold(step.steps.clone(), |sum, exponents| {
                    Some(sum.plus(&steps.at(exponents)?))
                })?;
            Some(
                base.steps.minus(&steps.at(&zero)?).has_no_negative()
                    && taken.minus(&steps.at(&next)?).has_no_negative(),
            )
        };
        let names = parameters(lhs);
        let growing = BASES
            .iter()
            .rev()
            .flat_map(|&base| exponentials(&names, base));
        let monomials = growing
            .chain(quadratics(&names))
            .chain(linears(&names))
            .chain([Monomial::new()]);
        // The fastest monomials first: a cost needs only the order of growth.
        let steps = monomials.fold(Expression::default(), |steps, monomial| {
            let larger = [1, 2, 4]
                .map(|part| steps.plus(&single(monomial.clone()).scaled(&rational(part).recip())));
            larger
                .into_iter()
                .find(|larger| holds(larger) == Some(true))
                .unwrap_or(steps)
        });
        Some(Lemma {
            lhs: lhs.clone(),
            rhs: rhs.clone(),
            steps,
            base: base.nodes,
            induction: Some((name.clone(), step.nodes)),
        })
    }

    /// The hypothesis, where it applies in the term. It has no number yet.
    fn hypothesis(&self, lhs: &Indexed, name: &Name, term: &Indexed) -> Option<Use> {
        let given: Exponents = [(name.clone(), Expression::parameter(name))].into();
        self.calls(term).into_iter().find_map(|position| {
            let instance = matcher(lhs, at(term, &position), &given).ok()?;
            instance
                .terms
                .values()
                .all(|image| self.is_data(image))
                .then_some(Use {
                    target: usize::MAX,
                    position,
                    instance,
                })
        })
    }

    /// Runs an instance of one side until it is that of the other.
    fn derive(
        &mut self,
        [lhs, rhs]: [&Indexed; 2],
        exponents: &Exponents,
        induction: Option<&Name>,
        depth: usize,
    ) -> Option<Derivation> {
        let instance = Instance {
            exponents: exponents.clone(),
            ..Instance::default()
        };
        let (mut term, goal, mut found) = (
            instantiated(lhs, &instance)?,
            instantiated(rhs, &instance)?,
            Derivation::default(),
        );
        while term != goal {
            (found.nodes.len() < LONGEST_DERIVATION && self.affords(&term)).then_some(())?;
            let assumed = induction
                .filter(|_| !found.nodes.is_empty())
                .and_then(|name| self.hypothesis(lhs, name, &term));
            let (action, result) = if let Some(used) = assumed {
                let result =
                    replaced(&term, &used.position.0, &instantiated(rhs, &used.instance)?)?;
                found.hypotheses.push(used.instance.exponents.clone());
                (Action::Lemma(used), result)
            } else {
                let Move::Do(action) = self.next(&term, &[], depth) else {
                    return None;
                };
                let (results, steps) = self.effect(&term, &action)?;
                found.steps = found.steps.plus(&steps);
                (action, results.into_iter().exactly_one().ok()?.0)
            };
            found.nodes.push(Node {
                term: std::mem::replace(&mut term, result),
                action,
            });
        }
        found.nodes.push(Node {
            term,
            action: Action::Leaf(Vec::new()),
        });
        Some(found)
    }
}
