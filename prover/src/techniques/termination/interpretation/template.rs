//! Instantiates a template for a symbol: its monomials, and the range of each coefficient.

use itertools::Itertools;
use meander_schema::certificate::termination::Factor;

use super::constraints::Method;
use super::evaluate::{Meaning, Polynomial};
use super::{Coefficients, Range, Template};
use crate::trs::System;
use crate::trs::term::Symbol;

/// Only a symbol with at most this many arguments gets products of two.
const WIDEST_PRODUCT: usize = 4;

fn polynomial(coefficients: &Coefficients, arity: usize, dimension: usize) -> Polynomial<Range> {
    let factors = (0..arity)
        .cartesian_product(0..dimension)
        .map(|(argument, component)| Factor {
            argument,
            component,
        });
    let mut monomials: Polynomial<Range> = vec![(coefficients.constant, Vec::new())];
    monomials.extend(
        factors
            .clone()
            .map(|factor| (coefficients.slope, vec![factor])),
    );
    if arity <= WIDEST_PRODUCT {
        let pairs = factors
            .tuple_combinations()
            .filter(|(one, other): &(Factor, Factor)| one.argument != other.argument);
        monomials.extend(pairs.map(|(one, other)| (coefficients.product, vec![one, other])));
    }
    monomials
}

/// The ranges of a symbol's coefficients, without those that are 0.
pub fn ranges(
    template: &Template,
    system: &System,
    method: Method,
    symbol: Symbol,
) -> Meaning<Range> {
    let arity = system.arity(symbol);
    let dimension = template.dimension;
    let is_defined = system.has_rules(symbol);
    let coefficients = if is_defined {
        &template.defined
    } else {
        &template.constructors
    };
    let mut meaning = Meaning {
        size: vec![polynomial(coefficients, arity, dimension); dimension],
        cost: Vec::new(),
    };
    if method == Method::RuleRemoval {
        // Monotonicity: every argument has a coefficient of at least 1.
        let slopes = meaning.size[0]
            .iter_mut()
            .filter(|(_, factors)| matches!(factors[..], [Factor { component: 0, .. }]));
        slopes.for_each(|(range, _)| range.least = 1);
    } else if is_defined {
        meaning.cost = polynomial(&template.cost, arity, dimension);
    }
    meaning.map(|range| (range.least > 0 || range.bits > 0).then_some(*range))
}
