//! The conditions that a certificate can break, each with the terms that break it.
//!
//! A reason borrows them, and is put into words when it becomes a refusal.

use std::fmt::{Debug, Display};

use meander_schema::certificate::rules::indexed::{Expression, Indexed};
use meander_schema::certificate::termination::{Call, Case};
use meander_schema::{Claim, Name, Position, Rational, Rule, StartTerms, Term};

/// A plain or an indexed term.
pub trait AnyTerm: Debug + Display {}
impl<T: Debug + Display> AnyTerm for T {}

#[derive(Debug, thiserror::Error)]
pub enum Reason<'a> {
    // The question, and the limits.
    #[error("checking this exceeds the limit on {0}")]
    Limit(&'a str),
    #[error("claim: the certificate proves only {0}, and {1} is asked for{2}")]
    WeakerClaim(&'a str, &'a str, &'a str),
    #[error("claim: the certificate proves {0}, and {1} is asked for")]
    OtherClaim(&'a str, Claim),
    #[error("strategy: the certificate is for full rewriting, and innermost is asked for")]
    WeakerStrategy,
    #[error(
        "strategy: the proof of termination is for innermost rewriting, and full is asked for; --strategy innermost asks for less"
    )]
    InnermostProof,
    #[error(
        "start: the certificate shows {0} from {1}, and the question is about {2}; --start asks about another"
    )]
    OtherStart(Claim, &'a StartTerms, &'a StartTerms),
    #[error("start: {0}")]
    BadStart(&'a str),
    #[error("start: written down, {0} would be taken for another term")]
    MisleadingStart(&'a StartTerms),
    #[error("start: its variable {0} is named like a symbol of the rules")]
    StartVariable(&'a Term),
    #[error("start: the rules lack the function symbol at the top of {0}")]
    StartSymbol(&'a Term),
    #[error("entry: its root {0} is none of the start terms")]
    WrongEntry(&'a Term),
    #[error("entry: it has no mark from which this rule's argument can start")]
    NoEntry,
    #[error("this rule's argument cannot start from {0}: it needs {1}")]
    Closed(&'a Term, &'a str),
    #[error("the start symbol {0} is not new")]
    OldStartSymbol(&'a Term),
    #[error("{0} is not {1}")]
    OutOfRange(&'a Rational, &'a str),
    #[error("rules: the problem lacks the certificate's rule {0}")]
    RuleNotAsked(&'a Rule),
    #[error("rules: the certificate lacks the problem's rule {0}")]
    RuleNotCertified(&'a Rule),
    #[error("claim: this rule cannot show {0}")]
    NoDisproof(Claim),
    #[error("claim: an infinite cost shows only not PAST")]
    ClaimBeyondCost,
    #[error("claim: these stages show only AST")]
    ClaimBeyondStages,
    #[error("claim: there is none")]
    NoClaim,

    // Rewrite rules and steps.
    #[error("the left-hand side {0} is a variable")]
    VariableLeftSide(&'a Term),
    #[error("{0} has a variable only on the right")]
    ExtraVariable(&'a Rule),
    #[error("the probability {0} is not positive")]
    BadProbability(&'a Rational),
    #[error("the probabilities add up to {0}, not 1")]
    NoDistribution(&'a Rational),
    #[error("{0} has a symbol outside the rules' signature")]
    ForeignSymbol(&'a dyn AnyTerm),
    #[error("{0} has no position {1}")]
    NoPosition(&'a Term, &'a Position),
    #[error("the step names a rule that does not exist")]
    UnknownRule,
    #[error("the left-hand side {0} does not match {1}")]
    NoMatch(&'a Term, &'a dyn AnyTerm),
    #[error("the step must replace exactly the variables that {0} lacks")]
    WrongExtras(&'a Term),
    #[error("a step brings in {0}, with a variable that {1} lacks")]
    ForeignVariable(&'a Term, &'a Term),

    // Trees.
    #[error("the tree has no root")]
    NoRoot,
    #[error("every node but the first needs an earlier node as its parent")]
    NoParent,
    #[error("the root needs probability 1")]
    UncertainRoot,
    #[error("the tree of {0} has no step")]
    NoStep(&'a Term),
    #[error("{0} outcomes but {1} children")]
    ChildCount(usize, usize),
    #[error("the step yields {0}, not {1}")]
    WrongChild(&'a Term, &'a Term),
    #[error("the child {0} has probability {1}, not {2}")]
    WrongProbability(&'a Term, &'a Rational, &'a Rational),

    // Kinds and their sums.
    #[error("this rule takes exactly one kind")]
    NotOneKind,
    #[error("this rule needs exactly one pumping substitution")]
    NotOnePump,
    #[error("a pumped variable is never met by pumping {0}")]
    IdlePump(&'a Term),
    #[error("the weight {0} is not positive")]
    BadWeight(&'a Rational),
    #[error("the sum is {0}, not {1}")]
    WrongSum(&'a Rational, &'a Rational),
    #[error("the sum {0} for {1} is below its weight {2}")]
    LowSum(&'a Rational, String, &'a Rational),
    #[error("not AST needs strict drift, but the sum for {0} equals its weight {1}")]
    LevelSum(String, &'a Rational),

    // Marks and their nesting.
    #[error("a mark names a kind that does not exist")]
    UnknownKind,
    #[error("the leaf {0} needs one mark")]
    NotOneMark(&'a Term),
    #[error("the mark stands for {0}, not {1}")]
    WrongInstance(&'a Term, &'a Term),
    #[error("the mark does not fit the counters of its kinds")]
    WrongCounter,
    #[error("the substitution does not commute on {0}: {1} is not {2}")]
    NotCommuting(&'a Term, &'a Term, &'a Term),
    #[error("a derivation rewrites {0} by a rule with several outcomes")]
    RandomDerivation(&'a Term),
    #[error("two marks are at position {0}")]
    SamePosition(&'a Position),
    #[error("the marks at {0} and {1} are not orthogonal")]
    NotOrthogonal(&'a Position, &'a Position),
    #[error("the marks at {0} and {1} overlap in {2}")]
    Overlap(&'a Position, &'a Position, &'a Term),
    #[error("the mark at {0} lies below the tied variable {1} of {2}")]
    BelowTied(&'a Position, &'a Term, &'a Term),
    #[error("the mark at {0} lies below {1}, and {2} is not linear in it")]
    BelowNonLinear(&'a Position, &'a Term, &'a Term),
    #[error("outer first needs plain kinds")]
    PumpedOuterFirst,
    #[error("the tree is not nvd: a variable is rarer in {0} than in {1}")]
    NotNvd(&'a Term, &'a Term),

    // Innermost rewriting.
    #[error("innermost: nesting is inner first")]
    InnermostOuterFirst,
    #[error("innermost: {0} has the redex {1} below it")]
    RedexBelow(&'a Term, &'a Term),
    #[error("innermost: {0} {1} is not inert: {2} unifies with {3}")]
    NotInert(&'a str, &'a Term, &'a Term, &'a Term),

    // Drift, and normal arguments.
    #[error("a pumped kind weighs at most 1, not {0}")]
    HeavyKind(&'a Rational),
    #[error("the leaf {0} of a pumped kind needs exactly one carried mark, not {1}")]
    NotOneCarried(&'a Term, usize),
    #[error("the start has the value {0}")]
    WorthlessStart(&'a Rational),

    // Two counters.
    #[error("this rule needs exactly two pumping substitutions")]
    NotTwoPumps,
    #[error("the pumps do not commute: {0} and {1}")]
    PumpsClash(&'a Term, &'a Term),
    #[error("this rule needs pair marks")]
    NoPairMark,

    // Closing substitution.
    #[error("this rule needs the weight 1")]
    WeightNotOne,
    #[error("the root must be {0}, not {1}")]
    WrongRoot(&'a Term, &'a Term),
    #[error("this rule needs closing marks")]
    NoClosingMark,

    // Context pumping.
    #[error("the weight must be the root's height")]
    WeightNotHeight,
    #[error("this rule needs a fixed mark at the top of each leaf")]
    NoTopMark,
    #[error("height {0} stands for {1}, not {2}")]
    WrongHeight(i32, &'a Term, &'a Term),

    // Duplication.
    #[error("innermost: copies of normal forms cost nothing")]
    InnermostCopies,
    #[error("no variable has a weight")]
    NothingWeighed,
    #[error("this rule needs plain kinds")]
    NotPlain,
    #[error("this rule has no counters")]
    CountedMark,
    #[error("no copy of {0} is ever released")]
    NeverReleased(&'a Term),

    // Growth.
    #[error("this rule needs growth marks with a factor of at least 1")]
    NoGrowthMark,
    #[error("it leads to no costly mark")]
    NeverCostly,

    // Exponential values.
    #[error("the base {0} is not above 1")]
    SmallBase(&'a Rational),
    #[error("no kind generates")]
    NoGenerator,
    #[error("the mark's shift or target does not fit the kind's role")]
    WrongRole,
    #[error("it leads to no kind that pays")]
    NeverPays,

    // Cases and calls. Here and below, numbers count from 1.
    #[error("the normal term {0} has a variable that {1} lacks")]
    ExtraInNormal(&'a Term, &'a Term),
    #[error("case {0} is not live")]
    NotLive(usize),
    #[error("no stage removes case {0}, {1}")]
    StillLive(usize, &'a Rule),
    #[error("case {0} has no outcome {1}")]
    UnknownOutcome(usize, usize),
    #[error("the variable {0} is no call")]
    VariableCall(&'a Term),
    #[error("this rule needs innermost rewriting")]
    OnlyInnermost,
    #[error("a layered proof cannot use {0}")]
    NotInLayers(&'a str),
    #[error("in a layered proof, the call {0} may not stand below or beside the call {1}")]
    Copied(&'a Term, &'a Term),
    #[error("under full rewriting, {0} cases must be all the live ones")]
    NotAllLive(&'a str),
    #[error("case {0} is live and outside the stage, but calls case {1}")]
    CalledFromOutside(usize, usize),
    #[error("the call {0} {place} is not listed", place = place(.1))]
    MissingCall(&'a Term, &'a Call),
    #[error("case {0} is not listed as usable, but {1} may fire it where a cost looks")]
    NotUsable(usize, &'a Term),
    #[error("it is not among the stage's cases")]
    OutsideStage,
    #[error("a {0} is listed twice")]
    ListedTwice(&'a str),

    // Measures.
    #[error("the number of sizes must be the dimension, {0}, and there is one cost")]
    WrongDimension(usize),
    #[error("the coefficient {0} is negative")]
    NegativeCoefficient(&'a Rational),
    #[error("a factor names an argument or a component that does not exist")]
    UnknownFactor,
    #[error("a monomial has two factors from argument {0}")]
    NotAffine(usize),
    #[error("the size of {0} must count argument {1} with a coefficient of at least 1")]
    NotMonotone(&'a Term, usize),
    #[error("{0} rises: {place} grows by {2}", place = coefficient(.1))]
    Rises(&'a str, &'a [(Name, usize)], &'a Rational),
    #[error("{0} does not fall: the constant stays the same")]
    DoesNotFall(&'a str),
    #[error("maxima do not go with {0}")]
    NoMaxima(&'a str),
    #[error("a size that is subtracted is itself a maximum")]
    SubtractedMaximum,
    #[error("the call {0} is subtracted in the measure of {1}")]
    SubtractedCall(&'a Term, &'a Term),
    #[error("{0} is not shown to {1} in every piece of its maximum")]
    MaximumRises(&'a str, &'a str),

    // Descent.
    #[error("no step removes the call {0} {place}", place = place(.1))]
    PairRemains(&'a Term, &'a Call),
    #[error("no argument of {0} is chosen")]
    NoProjection(&'a Term),
    #[error("{0} is no {1} of {2}")]
    NoSubterm(&'a Term, &'a str, &'a Term),
    #[error("case {0} can come back for ever while no argument keeps shrinking")]
    NoThread(usize),

    // Unfolding, and from innermost to full.
    #[error("{0} cannot move first, since {1} may fire")]
    InnerCall(&'a Term, &'a Term),
    #[error("rules {0} and {1} can both rewrite {2}, with different outcomes")]
    RulesDisagree(usize, usize, &'a Term),
    #[error("no listed case covers {}", case(.0))]
    NotCovered(&'a Case),
    #[error("from innermost to full: {0} is not linear")]
    NotLinear(&'a Term),
    #[error("from innermost to full: {0} overlaps rule {1}")]
    RulesOverlap(&'a Term, usize),

    // Indexed terms.
    #[error("{0}^({1}) is no expression: that power is not linear")]
    NoExpression(u32, &'a Expression),
    #[error("{0}, {1}, may be less than {2}")]
    FallsShort(&'a str, &'a Expression, &'a Expression),
    #[error("{0} has no plain position {1}")]
    NoPlainPosition(&'a Indexed, &'a Position),
    #[error("{0} has a hole outside a context, or a context without a symbol and a hole")]
    BadHoles(&'a Indexed),
    #[error("{0} stands where {1} must")]
    OtherTerm(&'a Indexed, &'a Indexed),
    #[error("{0} has a defined symbol, so it may not be a normal form")]
    NotData(&'a Indexed),
    #[error("the lemma is not proved yet, or not for this value of its parameter")]
    UnprovedLemma,
    #[error("the nodes or cases are too many or too few for a tree")]
    NoWholeTree,
    #[error("a lemma uses a rule with several outcomes")]
    ChanceInLemma,
    #[error("no kind has a value")]
    NoValue,
    #[error("the marks at {0} and {1} are not side by side")]
    NestedIndexedMarks(&'a Position, &'a Position),
    #[error("a path may have no step")]
    MayStandStill,
    #[error("a leaf's value {0} may be less than {1} by more than a constant")]
    UnboundedLoss(&'a Expression, &'a Expression),
    #[error("the mean cost {0} does not grow like the value {1}")]
    Unpaid(&'a Expression, &'a Expression),
}

fn place(call: &Call) -> String {
    let case = call.case + 1;
    let outcome = call.outcome + 1;
    let position = &call.position;
    format!("at position {position} in outcome {outcome} of case {case}")
}

/// Writes the second component of the size of `x` as `x.2`, and the first as `x`.
fn coefficient(monomial: &[(Name, usize)]) -> String {
    let factor = |(name, component): &(Name, usize)| match component {
        0 => Term::var(name.clone()).to_string(),
        _ => format!("{}.{}", Term::var(name.clone()), component + 1),
    };
    match &monomial.iter().map(factor).collect::<Vec<String>>()[..] {
        [] => "the constant".to_owned(),
        factors => format!("the coefficient of {}", factors.join("·")),
    }
}

fn case(case: &Case) -> String {
    let normal = case.normal.iter().map(|term| format!(", {term} normal"));
    format!("{}{}", case.rule, normal.collect::<String>())
}
