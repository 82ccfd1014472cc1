//! What a claim says about runs. This is the only place where the explanation looks at the claim.

use meander_schema::Claim;

#[derive(Clone, Copy, PartialEq)]
pub enum Fate {
    /// With positive probability, the run never ends.
    NeverEnds,
    /// The expected number of steps is infinite.
    InfiniteExpectation,
}

impl Fate {
    pub fn of(claim: Claim) -> Fate {
        match claim {
            Claim::NotAst => Fate::NeverEnds,
            Claim::NotPast => Fate::InfiniteExpectation,
            // `Claim` is non-exhaustive, so the compiler cannot ask for a new one's arm.
            other => unreachable!("no disproof is told for the claim {other}"),
        }
    }
}
