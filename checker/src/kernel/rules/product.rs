//! The product rule. An individual counts as the factor `q·zⁿ`.
//!
//! If no round raises the product of all factors in expectation, it bounds the probability that no
//! individual is left, where the product is 1.

use meander_schema::certificate::rules::Product;
use meander_schema::number::compare;
use meander_schema::{Bound, Rational};
use num_traits::{Signed, Zero};

use super::Proof;
use super::drift::each_individual;
use crate::kernel::kind::Kind;
use crate::kernel::meter::integer;
use crate::refusal::{Reason, Result, ensure, reject, within};

pub fn check(proof: &Proof<'_>, rule: &Product) -> Result<&'static str> {
    let (Some(entry), base) = (&proof.entry, &rule.base) else {
        reject!(Reason::NoEntry);
    };
    let is_proper = base.is_positive() && base.numer() < base.denom();
    ensure!(is_proper, Reason::OutOfRange(base, "between 0 and 1"));
    let mut marks = proof.kinds.iter().flat_map(Kind::marks);
    let drops = marks.any(|mark| mark.counter.amount() < 0);
    proof.each_kind(|kind| {
        let weight = &kind.stated.weight;
        let is_factor = !weight.is_negative();
        ensure!(is_factor, Reason::OutOfRange(weight, "at least 0"));
        if !kind.is_plain() {
            kind.pump()?;
            // An individual that is dropped must not have counted for less than none.
            let covers = !drops || compare(weight, base).is_ge();
            ensure!(covers, Reason::OutOfRange(weight, "at least the base"));
        }
        proof.require_order(kind, rule.nesting)?;
        let sum = expected_product(proof, kind, rule)?;
        let holds = compare(&sum, weight).is_le();
        ensure!(holds, Reason::OutOfRange(weight, "at least the sum"));
        kind.require_sum(&sum, None)
    })?;
    proof.require_inert_individuals(|_| false)?;
    let sum = within("entry", 0, expected_product(proof, entry, rule))?;
    for mark in entry.marks() {
        within("entry", 0, proof.require_inert_bindings(mark))?;
    }
    let may_go_on = sum.numer() < sum.denom();
    ensure!(may_go_on, Reason::OutOfRange(&sum.reduced(), "below 1"));
    proof.entered.get_or_init(|| Some(Bound::new(&sum)));
    Ok("product rule")
}

fn expected_product(proof: &Proof<'_>, kind: &Kind<'_>, rule: &Product) -> Result<Rational> {
    let mut sum = Rational::zero();
    let meter = proof.meter;
    kind.each_leaf(|leaf| {
        let mut product = integer(1);
        each_individual(proof, kind, leaf, rule.nesting, |weight, offset| {
            product = meter.scaled(&meter.product(&product, weight)?, &rule.base, offset)?;
            Ok(())
        })?;
        meter.add(&mut sum, &leaf.probability, &product)
    })?;
    Ok(sum)
}
