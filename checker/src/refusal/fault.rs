//! The conditions that a certificate about integers can break. Numbers count from 1 here.

use meander_schema::integers::Polynomial;
use meander_schema::{Claim, Name, Rational};

#[derive(Debug, thiserror::Error)]
pub enum Fault<'a> {
    // The question.
    #[error("rules: the certificate is about {0}, and the problem is about {1}")]
    OtherTheory(&'a str, &'a str),
    #[error("rules: the {0} lacks the {1}'s rule {2}, for {3}")]
    MissingRule(&'a str, &'a str, usize, &'a Name),
    #[error("start: the certificate proves {0} from {1}, and {2} is asked for")]
    OtherStart(Claim, &'a str, &'a str),
    #[error("claim: the proof rule shows only {0}, and {1} is claimed")]
    ShowsLess(Claim, Claim),

    // Form.
    #[error("there is no {0} {1}")]
    NoSuch(&'a str, usize),
    #[error("the number of {0} must be {2}, not {1}")]
    Count(&'a str, usize, usize),
    #[error("{0} must be {1}, not {2}")]
    Constant(&'a str, &'a str, &'a Rational),
    #[error("{1} mentions {0}, which is not a variable here")]
    UnknownVariable(&'a Name, &'a Polynomial),
    #[error("the variable {0} is made twice")]
    VariableTwice(&'a Name),
    #[error("{0} must have whole coefficients")]
    NotWhole(&'a Polynomial),
    #[error("the symbol {0} has no rules")]
    NoRules(&'a Name),
    #[error("it is for the symbol {0}, and the call is of {1}")]
    OtherSymbol(&'a Name, &'a Name),

    // Arithmetic.
    #[error("{0}, but {1} ≥ 0 is not shown")]
    NotShown(&'a str, &'a Polynomial),
    #[error("the factor {0} is negative")]
    NegativeFactor(&'a Rational),
    #[error("<absurd> needs a hypothesis that is a negative constant")]
    NotAbsurd,

    // Cases and marks.
    #[error("a case of a proof must have its tree's rule, no free values and no lemmas of its own")]
    ChoiceInProof,
    #[error("an outcome without a range has no cuts and no draw")]
    NoRange,
    #[error("an outcome with a range needs a draw")]
    NoDraw,
    #[error("call {0} is marked twice")]
    MarkedTwice(usize),
    #[error("call {0} is not marked")]
    Unmarked(usize),
    #[error(
        "start: the proof must mark the start call, or for all calls the left-hand side of each symbol's first rule"
    )]
    OtherStarts,
    #[error("it is not the start, at the given values of the start's variables")]
    NoInstance,

    // Proof rules.
    #[error("no stage removes case {0}")]
    StillLive(usize),
    #[error("case {0} is not live, and cannot be removed")]
    NotLive(usize),
    #[error("a descent removes a case without a likely branch")]
    BranchInDescent,
    #[error("this stage removes a case only by a likely branch")]
    NoLikelyBranch,
    #[error("a logarithm allows at most one mark at a leaf")]
    SeveralMarks,
    #[error("a mark leaves the core, for node {0}")]
    LeavesCore(usize),
    #[error("a stage {0} must be {1}")]
    OtherStage(&'a str, &'a str),
    #[error("its numerator must be stated")]
    NoEstimate,
}
