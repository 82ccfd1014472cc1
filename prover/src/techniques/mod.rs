//! The searches, a folder each, and the table by which the scheduler runs them.
//!
//! `docs/search.md` says what each finds, and where it comes from. No number in these folders bears
//! on whether a proof is valid.

mod finite_chains;
mod integers;
mod random_walks;
mod rewrite_lemmas;
mod termination;

use crate::engine::{Row, Technique};
use crate::work::Work;
use finite_chains::{FiniteChains, InstantiatedChains};
use integers::{IntegerDisproof, IntegerProof};
use random_walks::RandomWalks;
use rewrite_lemmas::RewriteLemmas;
use termination::levels::{LINEAR, MATRICES, MAX_POLYNOMIALS, WIDE};
use termination::{Ast, Deeper, Quick, Sast, WiderStart};

/// The `delay` is in thousands of ticks.
const fn row(
    name: &'static str,
    delay: Work,
    share: Work,
    technique: &'static dyn Technique,
) -> Row {
    Row {
        name,
        delay: 1000 * delay,
        share,
        technique,
    }
}

/// Cheap techniques that often succeed come early and get a large share.
#[rustfmt::skip]
pub const TABLE: &[Row] = &[
    //  name                             delay  share
    row("random walks",                      0,     2, &RandomWalks::AS_ASKED),
    row("rewrite lemmas, long entry",       40,    30, &RewriteLemmas::LongEntry),
    row("AST, small coefficients",          50,    30, &Ast(&LINEAR)),
    row("SAST, small coefficients",         50,    30, &Sast(&LINEAR)),
    row("random walks, innermost",         500,     2, &RandomWalks::INNERMOST),
    row("quick proof",                   1_000,     4, &Quick::AS_ASKED),
    row("quick proof, innermost",          600,     4, &Quick::INNERMOST),
    row("AST, larger coefficients",      2_000,    20, &Ast(&WIDE)),
    row("SAST, larger coefficients",     2_000,    20, &Sast(&WIDE)),
    row("AST, max-polynomials",          5_000,    20, &Ast(&MAX_POLYNOMIALS)),
    row("SAST, max-polynomials",         5_000,    20, &Sast(&MAX_POLYNOMIALS)),
    row("AST, matrices and products",    7_000,    10, &Ast(&MATRICES)),
    row("SAST, matrices and products",   7_000,    10, &Sast(&MATRICES)),
    row("rewrite lemmas",               10_000,     2, &RewriteLemmas::General),
    row("proof from more start terms",  20_000,    10, &WiderStart),
    row("deeper proof",                 50_000,     3, &Deeper),
];

/// The same for a system with integers.
#[rustfmt::skip]
pub const INTEGER_TABLE: &[Row] = &[
    //  name                             delay  share
    row("small finite chain",                0, 1_000, &FiniteChains::SMALL),
    row("SAST with integers",                0, 1_000, &IntegerProof::Sast),
    row("AST with integers",                 1,   500, &IntegerProof::Ast),
    row("not PAST with integers",            1,   300, &IntegerDisproof::NotPast),
    row("not AST with integers",             1,   300, &IntegerDisproof::NotAst),
    row("finite chain of an instance",       5, 1_000, &InstantiatedChains),
    row("large finite chain",              500,    10, &FiniteChains::LARGE),
];
