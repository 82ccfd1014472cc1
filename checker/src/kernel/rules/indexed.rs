//! Indexed terms: a kind has parameters, and a value that depends on them.
//!
//! By drift, the total value makes a random walk that does not sink on average. By cost, it does
//! not sink on average, and every generation takes steps in proportion to it.

use meander_schema::certificate::Disproof;
use meander_schema::certificate::rules::indexed::{
    Case, Expression, IndexedTerms, Instance, Kind, Monomial, Use,
};
use meander_schema::{Claim, Position, Rational, StartTerms};
use num_traits::Signed;

use super::require_claim_by_cost;
use crate::findings::{self, Round};
use crate::kernel::Proof;
use crate::kernel::indexed::expression::{constant, is_always_positive, split};
use crate::kernel::indexed::{Leaf, Terms, Trees};
use crate::kernel::meter::{Meter, integer};
use crate::kernel::start::includes;
use crate::kernel::system::head;
use crate::refusal::{Reason, Result, ensure, within};

struct Argument<'a> {
    trees: Trees<'a>,
    rule: &'a IndexedTerms,
    claim: Claim,
    meter: &'a Meter,
}

pub fn check(
    Proof {
        system,
        meter,
        entered,
        ..
    }: &Proof<'_>,
    rule: &IndexedTerms,
    certificate: &Disproof,
    report: &mut dyn FnMut(Round),
) -> Result<&'static str> {
    let terms = Terms {
        system,
        defined: certificate
            .rules
            .iter()
            .filter_map(|rule| head(&rule.lhs))
            .collect(),
    };
    let mut trees = Trees {
        terms,
        lemmas: Vec::new(),
        hypothesis: None,
    };
    for (index, lemma) in rule.lemmas.iter().enumerate() {
        within("lemma", index, trees.add(lemma))?;
    }
    let proof = Argument {
        trees,
        rule,
        claim: certificate.claim,
        meter,
    };
    for (index, kind) in rule.kinds.iter().enumerate() {
        within("kind", index, proof.require_cases(index, kind, report))?;
    }
    ensure!(
        rule.kinds.iter().any(|kind| !kind.value.0.is_empty()),
        Reason::NoValue
    );
    if let Some((root, nodes)) = &rule.entry {
        let is_start = includes(
            &certificate.start,
            &StartTerms::One(root.clone()),
            &certificate.rules,
        );
        ensure!(is_start, Reason::WrongEntry(root));
        let leaves = within("entry", 0, proof.trees.leaves(root.into(), nodes))?;
        let worths = leaves.iter().map(|leaf| proof.worth(leaf, usize::MAX));
        let worths: Vec<Expression> = within("entry", 0, worths.collect())?;
        if worths.iter().any(is_always_positive) {
            entered.get_or_init(|| None);
        }
        report(round(None, constant(0), leaves, worths));
    }
    Ok(if rule.by_cost {
        "indexed terms, by cost"
    } else {
        "indexed terms, by drift"
    })
}

fn round(
    case: Option<(usize, usize)>,
    value: Expression,
    leaves: Vec<Leaf<'_>>,
    worths: Vec<Expression>,
) -> Round {
    let found = |(leaf, worth): (Leaf<'_>, Expression)| findings::Leaf {
        probability: leaf.probability,
        steps: leaf.steps,
        worth,
    };
    let leaves = leaves.into_iter().zip(worths).map(found).collect();
    Round {
        case,
        value,
        leaves,
    }
}

impl Argument<'_> {
    /// The leaf's marks are valid, and none is below another. Returns the total value of those into
    /// the first `kinds` kinds.
    fn worth(&self, leaf: &Leaf<'_>, kinds: usize) -> Result<Expression> {
        let mut places: Vec<&Position> = leaf.marks.iter().map(|mark| &mark.position).collect();
        places.sort();
        for pair in places.windows(2) {
            ensure!(
                !pair[1].0.starts_with(&pair[0].0),
                Reason::NestedIndexedMarks(pair[0], pair[1])
            );
        }
        leaf.marks.iter().try_fold(constant(0), |sum, mark: &Use| {
            let kind = self
                .rule
                .kinds
                .get(mark.target)
                .ok_or(Reason::UnknownKind)?;
            let instance = self.trees.require_use(&leaf.term, mark, &kind.root)?;
            let value = self.meter.at(&kind.value, &instance.exponents)?;
            self.meter
                .plus(sum, &integer((mark.target < kinds).into()), &value)
        })
    }

    /// The cases cover all values of the parameters, and each meets the conditions.
    fn require_cases(&self, index: usize, kind: &Kind, report: &mut dyn FnMut(Round)) -> Result {
        let terms = &self.trees.terms;
        let mut pending = vec![(
            terms.form(&kind.root, &Instance::default())?,
            kind.value.clone(),
        )];
        for (place, case) in kind.cases.iter().enumerate() {
            let (root, value) = pending.pop().ok_or(Reason::NoWholeTree)?;
            match case {
                Case::Split(name) => {
                    for instance in split(name).iter().rev() {
                        pending.push((
                            terms.form(&root, instance)?,
                            self.meter.at(&value, &instance.exponents)?,
                        ));
                    }
                }
                Case::Tree(nodes) if nodes.is_empty() && value.0.is_empty() => {}
                Case::Tree(nodes) => {
                    let leaves = within("case", place, self.trees.leaves(root, nodes))?;
                    let moves = leaves.iter().all(|leaf| is_always_positive(&leaf.steps));
                    let worths = match self.rule.by_cost {
                        _ if !moves => Err(Reason::MayStandStill.into()),
                        true => self.require_cost(&leaves, &value, index),
                        false => self.require_drift(&leaves, &value),
                    };
                    let worths = within("case", place, worths)?;
                    report(round(Some((index, place)), value, leaves, worths));
                }
            }
        }
        ensure!(pending.is_empty(), Reason::NoWholeTree);
        Ok(())
    }

    /// In each leaf the value changes by at least a number, and these do not sink on average.
    /// Returns the worth of each leaf.
    fn require_drift(&self, leaves: &[Leaf<'_>], value: &Expression) -> Result<Vec<Expression>> {
        let mut drift = Rational::default();
        let mut sinks = false;
        let mut worths: Vec<Expression> = Vec::new();
        for leaf in leaves {
            let worth = self.worth(leaf, usize::MAX)?;
            let mut gain = self.meter.plus(worth.clone(), &integer(-1), value)?;
            let change = gain.0.remove(&Monomial::new()).unwrap_or_default();
            ensure!(
                gain.0.values().all(Signed::is_positive),
                Reason::UnboundedLoss(&worth, value)
            );
            self.meter.add(&mut drift, &leaf.probability, &change)?;
            sinks |= change.is_negative();
            worths.push(worth);
        }
        ensure!(
            !drift.is_negative(),
            Reason::OutOfRange(&drift, "a drift of at least 0")
        );
        let suffices = drift.is_positive() || !sinks || Claim::NotPast.implies(self.claim);
        ensure!(
            suffices,
            Reason::OutOfRange(&drift, "a positive drift, which not AST needs")
        );
        Ok(worths)
    }

    /// The value does not sink on average. Steps and marks into earlier kinds pay for a part of it.
    /// Returns the worth of each leaf.
    fn require_cost(
        &self,
        leaves: &[Leaf<'_>],
        value: &Expression,
        kind: usize,
    ) -> Result<Vec<Expression>> {
        require_claim_by_cost(self.claim)?;
        let mut mean = constant(0);
        let mut paid = constant(0);
        let mut worths: Vec<Expression> = Vec::new();
        for leaf in leaves {
            let worth = self.worth(leaf, usize::MAX)?;
            mean = self.meter.plus(mean, &leaf.probability, &worth)?;
            worths.push(worth);
            paid = self.meter.plus(paid, &leaf.probability, &leaf.steps)?;
            paid = self
                .meter
                .plus(paid, &leaf.probability, &self.worth(leaf, kind)?)?;
        }
        let pays = value.0.keys().all(|monomial| paid.0.contains_key(monomial));
        ensure!(pays, Reason::Unpaid(&paid, value));
        self.meter
            .require_at_least("the mean value", &mean, value)?;
        Ok(worths)
    }
}
