//! The weight of an outcome: `2`, `1/3` or `0.25`.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::Rational;

pub struct Weight {
    /// Positive, and not always in lowest terms.
    pub value: Rational,
    /// Whether it is a fraction or a decimal, so that its rule's weights must add up to 1.
    pub is_probability: bool,
}

impl Weight {
    /// The weight of an outcome that states none.
    pub fn absent() -> Weight {
        Weight {
            value: Rational::one(),
            is_probability: false,
        }
    }

    pub fn parse(text: &str) -> Option<Weight> {
        let (numerator, denominator) = if let Some((above, below)) = text.split_once('/') {
            (positive(above.trim())?, positive(below.trim())?)
        } else if let Some((whole, places)) = text.split_once('.') {
            let scale = BigInt::from(10).pow(u32::try_from(places.len()).ok()?);
            (positive(&[whole, places].concat())?, scale)
        } else {
            (positive(text)?, BigInt::one())
        };
        Some(Weight {
            value: Rational::new_raw(numerator, denominator),
            is_probability: text.contains(['/', '.']),
        })
    }
}

fn positive(digits: &str) -> Option<BigInt> {
    let number: BigInt = digits.parse().ok()?;
    (digits.bytes().all(|byte| byte.is_ascii_digit()) && !number.is_zero()).then_some(number)
}
