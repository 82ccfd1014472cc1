//! Proves rewrite lemmas by induction on a parameter.
//!
//! The base case and the step are found by evaluating the left-hand side until it is the right-hand
//! side, where the step uses the hypothesis as soon as it matches. Their lengths give a recurrence,
//! and a lower bound on its solution is the lemma's number of steps.

use itertools::Itertools;
use meander_schema::Name;
use meander_schema::certificate::rules::indexed::{
    Action, Expression, Head, Indexed, Lemma, Monomial, Node, Tree, Use,
};

use super::conjecture::{self, Conjecture};
use super::guess::{self, BASES};
use super::matching::{Mismatch, matcher, matcher_with};
use super::rewriter::{Move, Rewriter};
use crate::trs::indexed::algebra::{
    Algebra, Exponents, exponentials, linears, number, quadratics, rational, single, successor,
};
use crate::trs::indexed::tower::{at, instantiated, parameters, replaced, with_exponents};

/// The lemmas whose proofs may wait for each other.
const DEEPEST_LEMMA: usize = 4;
const LONGEST_DERIVATION: usize = 40;
/// The coefficients that are tried in a number of steps are 1 over these.
const DENOMINATORS: [usize; 3] = [1, 2, 4];
/// The number of a lemma during its own proof, which may add other lemmas before it.
const HYPOTHESIS: usize = usize::MAX;

/// The claim `lhs →* rhs`, to be proved by induction on the parameter.
struct Induction<'a> {
    lhs: Indexed,
    rhs: Indexed,
    parameter: &'a Name,
    /// The number of proofs under way, this one included.
    depth: usize,
}

#[derive(Default)]
struct Derivation {
    nodes: Tree,
    /// The steps outside the hypothesis.
    steps: Expression,
    /// The parameters of each use of the hypothesis.
    hypotheses: Vec<Exponents>,
}

/// Tries to add a lemma about a call that no known one changes. `depth` counts the proofs under way.
pub fn learn(rewriter: &mut Rewriter<'_>, call: &Indexed, depth: usize) {
    let applies_after_a_split =
        |lemma: &Lemma| matches!(matcher(&lemma.lhs, call), Err(Mismatch::Depends(_)));
    if depth >= DEEPEST_LEMMA
        || rewriter.tried.contains(call)
        || rewriter.lemmas.iter().any(applies_after_a_split)
    {
        return;
    }
    let mut conjectures = conjecture::for_call(rewriter, call).into_iter();
    let found = conjectures.find_map(|conjecture| prove(rewriter, &conjecture, depth + 1));
    rewriter.lemmas.extend(found);
    rewriter.tried.insert(call.clone());
}

fn prove(rewriter: &mut Rewriter<'_>, conjecture: &Conjecture, depth: usize) -> Option<Lemma> {
    let lhs = &conjecture.lhs;
    if !rewriter.charge(lhs) || !rewriter.tried.insert(lhs.clone()) {
        return None;
    }
    let rhs = guess::result(rewriter, conjecture)?;
    // A call in a repeated context has no plain position, so it could never be rewritten.
    let repeats_a_call = |part: &Indexed| {
        matches!(part.head(), Head::Power(_)) && !rewriter.is_constructor_term(&part.args()[1])
    };
    if rhs == *lhs || rhs.parts().any(repeats_a_call) {
        return None;
    }
    parameters(lhs).iter().find_map(|parameter| {
        Induction {
            lhs: lhs.clone(),
            rhs: rhs.clone(),
            parameter,
            depth,
        }
        .prove(rewriter)
    })
}

impl Induction<'_> {
    fn parameter_as(&self, value: Expression) -> Exponents {
        [(self.parameter.clone(), value)].into()
    }

    fn prove(self, rewriter: &mut Rewriter<'_>) -> Option<Lemma> {
        let next = self.parameter_as(successor(self.parameter));
        let mut step = self.derive(rewriter, &next, true)?;
        let base = self.derive(rewriter, &self.parameter_as(number(0)), false)?;
        // A bound such as 2ⁿ is positive at 0, so its base case needs a step. The next one has it.
        if base.steps.is_zero() && step.hypotheses.len() > 1 && self.depth < DEEPEST_LEMMA {
            let shifted = Induction {
                lhs: with_exponents(&self.lhs, &next)?,
                rhs: with_exponents(&self.rhs, &next)?,
                parameter: self.parameter,
                depth: self.depth + 1,
            };
            return shifted.prove(rewriter);
        }
        for node in &mut step.nodes {
            if let Action::Lemma(used) = &mut node.action
                && used.target == HYPOTHESIS
            {
                used.target = rewriter.lemmas.len();
            }
        }
        Some(Lemma {
            steps: self.least_steps(&base, &step),
            lhs: self.lhs,
            rhs: self.rhs,
            base: base.nodes,
            induction: Some((self.parameter.clone(), step.nodes)),
        })
    }

    /// A lower bound that the induction proves too. It is built greedily from the fastest monomial
    /// down, as a proof by cost needs only the order of growth.
    fn least_steps(&self, base: &Derivation, step: &Derivation) -> Expression {
        let zero = self.parameter_as(number(0));
        let next = self.parameter_as(successor(self.parameter));
        let holds = |bound: &Expression| {
            if !base.steps.minus(&bound.at(&zero)?).has_no_negative() {
                return Some(false);
            }
            let mut taken = step.steps.clone();
            for exponents in &step.hypotheses {
                taken = taken.plus(&bound.at(exponents)?);
            }
            Some(taken.minus(&bound.at(&next)?).has_no_negative())
        };
        let names = parameters(&self.lhs);
        let powers = BASES
            .iter()
            .rev()
            .flat_map(|&base| exponentials(&names, base));
        let monomials = powers
            .chain(quadratics(&names))
            .chain(linears(&names))
            .chain([Monomial::new()]);
        monomials
            .map(single)
            .fold(Expression::default(), |bound, monomial| {
                let raised = |&part: &usize| bound.plus(&monomial.scaled(&rational(part).recip()));
                let larger = DENOMINATORS
                    .iter()
                    .map(raised)
                    .find(|larger| holds(larger) == Some(true));
                larger.unwrap_or(bound)
            })
    }

    /// The first use of the hypothesis in the term.
    fn hypothesis(&self, rewriter: &Rewriter<'_>, term: &Indexed) -> Option<Use> {
        rewriter.calls(term).into_iter().find_map(|position| {
            let given = self.parameter_as(Expression::parameter(self.parameter));
            let instance = matcher_with(&self.lhs, at(term, &position), given).ok()?;
            let is_evaluated = instance
                .terms
                .values()
                .all(|image| rewriter.is_constructor_term(image));
            is_evaluated.then_some(Use {
                target: HYPOTHESIS,
                position,
                instance,
            })
        })
    }

    /// Rewrites an instance of the left-hand side to that of the right-hand side.
    fn derive(
        &self,
        rewriter: &mut Rewriter<'_>,
        exponents: &Exponents,
        has_hypothesis: bool,
    ) -> Option<Derivation> {
        let mut term = with_exponents(&self.lhs, exponents)?;
        let goal = with_exponents(&self.rhs, exponents)?;
        let mut found = Derivation::default();
        while term != goal {
            if found.nodes.len() >= LONGEST_DERIVATION || !rewriter.charge(&term) {
                return None;
            }
            let (action, result) = if has_hypothesis
                && !found.nodes.is_empty()
                && let Some(used) = self.hypothesis(rewriter, &term)
            {
                let rhs = instantiated(&self.rhs, &used.instance)?;
                let result = replaced(&term, &used.position.0, &rhs)?;
                found.hypotheses.push(used.instance.exponents.clone());
                (Action::Lemma(used), result)
            } else {
                let Move::Do(action) = rewriter.next_move(&term, &[], self.depth) else {
                    return None;
                };
                let effect = rewriter.apply(&term, &action)?;
                found.steps = found.steps.plus(&effect.steps);
                (action, effect.outcomes.into_iter().exactly_one().ok()?.0)
            };
            found.nodes.push(Node { term, action });
            term = result;
        }
        found.nodes.push(Node {
            term,
            action: Action::Leaf(Vec::new()),
        });
        Some(found)
    }
}
