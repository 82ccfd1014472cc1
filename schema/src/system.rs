//! Rewrite rules and the questions asked about them.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use crate::Term;

pub type Rational = num_rational::BigRational;

/// `lhs -> {p₁: r₁, …}`. The same term may be the result of several outcomes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rule {
    pub lhs: Term,
    pub outcomes: Vec<Outcome>,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub term: Term,
    pub probability: Rational,
}

/// Orders by the parts of the probability, which is in lowest terms. Comparing its value would
/// recurse once for each term of its continued fraction.
impl Ord for Outcome {
    fn cmp(&self, other: &Outcome) -> Ordering {
        let (own, others) = (&self.probability, &other.probability);
        (&self.term, own.numer(), own.denom()).cmp(&(&other.term, others.numer(), others.denom()))
    }
}

impl PartialOrd for Outcome {
    fn partial_cmp(&self, other: &Outcome) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Outcome {
    fn eq(&self, other: &Outcome) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Outcome {}

impl fmt::Display for Rule {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lhs.fmt(out)?;
        out.write_str(" -> ")?;
        if let [only] = &self.outcomes[..] {
            return only.term.fmt(out);
        }
        out.write_str("{")?;
        for (index, outcome) in self.outcomes.iter().enumerate() {
            write!(
                out,
                "{}{}: ",
                if index == 0 { "" } else { ", " },
                outcome.probability
            )?;
            outcome.term.fmt(out)?;
        }
        out.write_str("}")
    }
}

/// Which redexes may be rewritten.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Any redex.
    Full,
    /// Any redex whose arguments are normal forms.
    Innermost,
}

impl fmt::Display for Strategy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Strategy::Full => "full",
            Strategy::Innermost => "innermost",
        })
    }
}

impl FromStr for Strategy {
    type Err = String;

    fn from_str(word: &str) -> Result<Strategy, String> {
        match word {
            "full" => Ok(Strategy::Full),
            "innermost" => Ok(Strategy::Innermost),
            _ => Err("expected full or innermost".to_owned()),
        }
    }
}
