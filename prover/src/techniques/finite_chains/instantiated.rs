//! A start with variables is disproved by any one instance, and a small one may be a finite chain.

use std::collections::BTreeMap;
use std::sync::Arc;

use meander_schema::integers::{Call, Polynomial, Start};
use meander_schema::{Name, Rational};
use num_bigint::BigInt;

use super::effort::Effort;
use super::{Analysis, FiniteChains};
use crate::engine::{Question, Search, Store, Technique, Turn};
use crate::work::Work;

/// The first variable gets each of these values, and each further variable one more.
const FIRST_VALUES: [u32; 4] = [1, 2, 4, 7];

pub struct InstantiatedChains;

fn value(polynomial: &Polynomial, instance: &BTreeMap<Name, BigInt>) -> Polynomial {
    let summands = polynomial.0.iter().map(|(monomial, coefficient)| {
        let powers = monomial
            .iter()
            .map(|(name, &exponent)| instance[name].pow(exponent));
        coefficient * powers.product::<BigInt>()
    });
    Polynomial::constant(summands.sum::<Rational>())
}

impl Technique for InstantiatedChains {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, _: Work) -> bool {
        known.wants_disproof(question, question.strategy())
    }

    fn search<'a>(&'a self, question: &'a Question<'a>, _: &Store, turn: Turn) -> Search<'a> {
        Box::pin(async move {
            let Some((system, Start::One(call))) = question.integers() else {
                return;
            };
            for first in FIRST_VALUES {
                let mut instance: BTreeMap<Name, BigInt> = BTreeMap::new();
                for name in call.arguments.iter().flat_map(Polynomial::variables) {
                    let next = BigInt::from(first) + instance.len();
                    instance.entry(name.clone()).or_insert(next);
                }
                if instance.is_empty() {
                    return;
                }
                let start = Start::One(Call {
                    symbol: call.symbol.clone(),
                    arguments: call
                        .arguments
                        .iter()
                        .map(|it| value(it, &instance))
                        .collect(),
                });
                let small = FiniteChains::SMALL;
                let mut effort = Effort::new(turn.clone(), small.effort);
                if let Some(chain) = small.enumerate(system, &start, &mut effort).await {
                    let mut analysis = Analysis {
                        question,
                        system,
                        chain: Arc::new(chain),
                        effort,
                        instance,
                    };
                    analysis.decide().await;
                }
            }
        })
    }
}
