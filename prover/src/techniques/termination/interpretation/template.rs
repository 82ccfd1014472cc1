//! The form of an interpretation: which monomials each symbol has, and what their coefficients may be.

use itertools::Itertools;
use meander_schema::certificate::termination::Factor;

use super::constraints::Method;
use super::evaluate::{Meaning, Polynomial};
use crate::techniques::termination::levels::{Form, Range};
pub use crate::techniques::termination::levels::{Solver, Template};
use crate::trs::System;
use crate::trs::term::Symbol;

/// Only a symbol with at most this many arguments gets products of two.
const WIDEST_PRODUCT: usize = 4;

fn polynomial(form: &Form, arity: usize, dimension: usize) -> Polynomial<Range> {
    let factors = (0..arity)
        .cartesian_product(0..dimension)
        .map(|(argument, component)| Factor {
            argument,
            component,
        });
    let mut monomials: Polynomial<Range> = vec![(form.constant, Vec::new())];
    monomials.extend(factors.clone().map(|factor| (form.slope, vec![factor])));
    if arity <= WIDEST_PRODUCT {
        let pairs = factors
            .tuple_combinations()
            .filter(|(one, other): &(Factor, Factor)| one.argument != other.argument);
        monomials.extend(pairs.map(|(one, other)| (form.product, vec![one, other])));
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
    let (arity, dimension) = (system.arity(symbol), template.dimension);
    let is_function = system.has_rules(symbol);
    let form = if is_function {
        &template.functions
    } else {
        &template.data
    };
    let mut meaning = Meaning {
        size: vec![polynomial(form, arity, dimension); dimension],
        cost: Vec::new(),
    };
    if method == Method::RuleRemoval {
        // Every argument has to count.
        let slopes = meaning.size[0]
            .iter_mut()
            .filter(|(_, factors)| matches!(factors[..], [Factor { component: 0, .. }]));
        slopes.for_each(|(range, _)| range.least = 1);
    } else if is_function {
        meaning.cost = polynomial(&template.cost, arity, dimension);
    }
    meaning.map(|range| (range.least > 0 || range.bits > 0).then_some(*range))
}
