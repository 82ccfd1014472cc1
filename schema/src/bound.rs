//! A number that a certificate bounds something by.

use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;

use crate::{Rational, number};

/// An exact upper bound. It prints as a fraction in lowest terms, such as `11/3`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bound(Rational);

/// The decimal places that are shown, unless a bound below 1 needs more to show that it is.
const PLACES: u32 = 6;

impl Bound {
    /// For a value of at least 0.
    #[doc(hidden)]
    pub fn new(value: &Rational) -> Bound {
        Bound(number::reduced(value.numer(), value.denom()))
    }

    #[doc(hidden)]
    pub fn value(&self) -> &Rational {
        &self.0
    }

    /// The bound as one on the expected steps, in words.
    #[doc(hidden)]
    pub fn as_steps(&self) -> String {
        match self.to_string().as_str() {
            "0" => "0 steps, as no rule applies".to_owned(),
            "1" => "at most 1 step on average".to_owned(),
            count => format!("at most {count} steps on average"),
        }
    }

    /// The bound as a decimal, rounded up, such as `0.618034`. One below 1 never prints as 1.
    pub fn decimal(&self) -> String {
        let (above, below) = (self.0.numer(), self.0.denom());
        let gap = (above < below).then(|| (below / (below - above)).to_string().len() as u32);
        let places = gap.unwrap_or(0).max(PLACES);
        let unit = BigInt::from(10).pow(places);
        let (whole, part) = (above * &unit).div_ceil(below).div_rem(&unit);
        let text = format!("{whole}.{part:0>width$}", width = places as usize);
        text.trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_decimal_is_rounded_up_and_stays_below_one() {
        let decimal = |text: &str| Bound::new(&text.parse().unwrap()).decimal();
        assert_eq!(
            [
                "1/3",
                "1/2",
                "0",
                "10",
                "1/100000000",
                "999999998/999999999"
            ]
            .map(decimal),
            ["0.333334", "0.5", "0", "10", "0.000001", "0.999999999"]
        );
    }
}
