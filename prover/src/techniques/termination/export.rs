//! Translates a proof of termination into the types of the certificate.
//!
//! The search numbers cases and outcomes in its own order, and the certificate in that of the
//! problem. The certificate also has its own names: `Stage` for a processor, `Descent` for
//! dependency pairs, `Rank` for a ranking supermartingale, `Measure` for an interpretation and
//! `Unfolding` for narrowing.

use itertools::Itertools;
use meander_schema::certificate::termination as stated;
use meander_schema::{self as syntax, Position, Rational};

use super::case::Case;
use super::cases::{CallId, Cases};
use super::interpretation::max_polynomial::MaxPolynomials;
use super::interpretation::{Meaning, Orientation, Polynomial, Target};
use super::processors::{DependencyPairs, Order, Processor};
use crate::trs::term::{Symbol, TermExt};
use crate::trs::{Namer, System};

fn call(case: &Case, index: usize) -> stated::Call {
    let call = &case.calls[index];
    let case_number = case.number;
    let outcome = &case.outcomes[call.outcome];
    stated::Call {
        case: case_number,
        outcome: outcome.source,
        position: Position(outcome.term.position_of(call.offset)),
    }
}

fn case(case: &Case, namer: &mut Namer<'_>) -> stated::Case {
    let lhs = namer.term(&case.lhs);
    let outcomes = case.outcomes.iter().sorted_by_key(|outcome| outcome.source);
    let outcomes = outcomes
        .map(|outcome| syntax::Outcome {
            term: namer.term(&outcome.term),
            probability: outcome.probability.clone(),
        })
        .collect();
    stated::Case {
        rule: syntax::Rule { lhs, outcomes },
        normal: case.normal.iter().map(|term| namer.term(term)).collect(),
    }
}

pub fn narrowings(system: &System, cases: &Cases) -> Vec<stated::Unfolding> {
    let namer = &mut Namer::new(system);
    let narrowings = cases.narrowings.iter().map(|narrowing| stated::Unfolding {
        call: call(&narrowing.case, narrowing.call),
        cases: narrowing
            .results
            .iter()
            .map(|result| case(result, namer))
            .collect(),
    });
    narrowings.collect()
}

fn polynomial(polynomial: &Polynomial<Rational>) -> stated::Polynomial {
    let monomials = polynomial
        .iter()
        .sorted_by_key(|(_, factors)| std::cmp::Reverse(factors.len()));
    monomials
        .map(|(coefficient, factors)| stated::Monomial {
            coefficient: coefficient.clone(),
            factors: factors.clone(),
        })
        .collect()
}

/// The pieces of one max-polynomial. There is always at least one, which may be 0.
fn pieces(max_polynomials: &MaxPolynomials, wanted: (Symbol, bool)) -> Vec<stated::Polynomial> {
    let formula = max_polynomials
        .iter()
        .find(|(unknown, _)| *unknown == wanted);
    let Some((_, formula)) = formula.filter(|(_, formula)| !formula.is_empty()) else {
        return vec![Vec::new()];
    };
    let monomial = |(place, &coefficient): (usize, &i64)| {
        let factor = place.checked_sub(1).map(|argument| stated::Factor {
            argument,
            component: 0,
        });
        (coefficient != 0).then(|| {
            (
                Rational::from_integer(coefficient.into()),
                Vec::from_iter(factor),
            )
        })
    };
    let pieces = formula
        .iter()
        .map(|piece| piece.iter().enumerate().filter_map(monomial).collect());
    pieces.map(|piece| polynomial(&piece)).collect()
}

pub struct Exporter<'a> {
    pub system: &'a System,
    pub cases: &'a Cases,
}

impl Exporter<'_> {
    fn numbers(&self, cases: &[usize]) -> Vec<usize> {
        cases
            .iter()
            .map(|&case| self.cases.list[case].number)
            .sorted()
            .collect()
    }

    fn call(&self, (case, index): CallId) -> stated::Call {
        call(&self.cases.list[case], index)
    }

    fn interpretation(&self, orientation: &Orientation) -> stated::Measure {
        let meanings = orientation.symbols.iter().sorted().filter_map(|&symbol| {
            let [size, cost]: [Vec<stated::Polynomial>; 2] = match &orientation.max_polynomials {
                Some(max_polynomials) => {
                    [false, true].map(|is_cost| pieces(max_polynomials, (symbol, is_cost)))
                }
                None => {
                    let Meaning { size, cost } =
                        orientation.interpretation.meanings.get(&symbol)?;
                    [
                        size.iter().map(polynomial).collect(),
                        vec![polynomial(cost)],
                    ]
                }
            };
            let is_zero = size.iter().chain(&cost).all(Vec::is_empty);
            (!is_zero).then(|| stated::Meaning {
                name: self.system.symbol_names[symbol].clone(),
                arity: self.system.arity(symbol),
                size,
                cost,
            })
        });
        stated::Measure {
            dimension: orientation.interpretation.dimension,
            maxima: orientation.max_polynomials.is_some(),
            symbols: meanings.collect(),
        }
    }

    fn removed(&self, orientation: &Orientation) -> Vec<stated::Removed> {
        let removed = orientation
            .removed
            .iter()
            .filter_map(|target| match *target {
                Target::Case(case, outcome) => {
                    let case = &self.cases.list[case];
                    Some(stated::Removed {
                        case: case.number,
                        outcome: outcome.map(|outcome| case.outcomes[outcome].source),
                    })
                }
                Target::Pair(_) => None,
            });
        removed.sorted_by_key(|removed| removed.case).collect()
    }

    fn dependency_pairs(&self, dependency_pairs: &DependencyPairs) -> stated::Descent {
        let steps = dependency_pairs.steps.iter().map(|step| {
            let order = match &step.order {
                Order::SizeChange => stated::Order::SizeChange,
                Order::Subterm(arguments) => {
                    let projections =
                        arguments
                            .iter()
                            .map(|&(symbol, argument)| stated::Projection {
                                name: self.system.symbol_names[symbol].clone(),
                                arity: self.system.arity(symbol),
                                argument,
                            });
                    stated::Order::Subterm(projections.collect())
                }
                Order::Cost(orientation) => stated::Order::Cost {
                    measure: self.interpretation(orientation),
                    usable: self.numbers(&orientation.usable),
                },
            };
            let pairs = step.pairs.iter().map(|&(id, strict)| stated::Pair {
                call: self.call(id),
                strict,
            });
            stated::DescentStep {
                order,
                pairs: pairs.sorted_by_key(|pair| pair.call.clone()).collect(),
            }
        });
        stated::Descent {
            cases: self.numbers(&dependency_pairs.members),
            steps: steps.collect(),
        }
    }

    pub fn processor(&self, processor: &Processor) -> stated::Stage {
        match processor {
            Processor::DependencyPairs(dependency_pairs) => {
                stated::Stage::Descent(self.dependency_pairs(dependency_pairs))
            }
            Processor::Supermartingale(supermartingale) => stated::Stage::Rank(stated::Rank {
                cases: self.numbers(&supermartingale.members),
                usable: self.numbers(&supermartingale.orientation.usable),
                measure: self.interpretation(&supermartingale.orientation),
                calls: supermartingale
                    .calls
                    .iter()
                    .map(|&id| self.call(id))
                    .sorted()
                    .collect(),
                removed: self.removed(&supermartingale.orientation),
            }),
            Processor::RuleRemoval(orientation) => {
                stated::Stage::Interpretation(stated::Interpretation {
                    measure: self.interpretation(orientation),
                    removed: self.removed(orientation),
                })
            }
        }
    }
}
