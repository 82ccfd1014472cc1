//! What a proof rule has to say, for its proofs to be explained.

use meander_schema::certificate::{Disproof, Kind, Mark};

use crate::explain::ledger::Ledger;
use crate::explain::start::Start;
use crate::explain::story::Block;
use crate::explain::token::Token;

/// Each method gets a certificate with this proof rule that the checker has accepted. None is
/// provided, so that a new proof rule cannot be told in another's words by oversight.
pub trait Telling {
    /// The term from which the run starts, if there is no entry tree.
    fn start(&self, certificate: &Disproof) -> Start;

    /// What is said of the counter of a mark in the entry tree.
    fn entry_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String>;

    /// Why the conclusion carries over to the root of the entry tree.
    fn entered(&self, certificate: &Disproof, entry: &Kind) -> Vec<Block>;

    /// What the root of a kind's tree stands for.
    fn meaning(&self, certificate: &Disproof, kind: usize) -> String;

    /// What is said of a mark's counter, beside its leaf.
    fn mark_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String>;

    /// The rewriting that makes a token of a mark in the tree of `own`, a line for each derivation.
    fn derivations(&self, certificate: &Disproof, own: &Kind, mark: &Mark) -> Vec<String>;

    /// The inequalities of a kind.
    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger>;

    /// What the walk is.
    fn walk(&self, certificate: &Disproof) -> &'static str;

    /// Why the walk proves the claim. `sums` has each kind's ledgers.
    fn conclusion(&self, certificate: &Disproof, sums: &[Vec<Ledger>]) -> &'static str;

    /// What the figure of sample runs shows.
    fn quantity(&self) -> &'static str;

    /// The token with which a sample run starts.
    fn first_token(&self, certificate: &Disproof) -> Token;

    /// A token's share of the walk. It is not positive for one that is used up.
    fn value(&self, certificate: &Disproof, token: &Token) -> f64;

    /// The token that a mark stands for, after a round on `token`.
    fn next_token(&self, certificate: &Disproof, token: &Token, mark: &Mark) -> Token;

    /// The first inequality, for the summary.
    fn sum(&self, certificate: &Disproof) -> String;

    /// Why the claim holds, in the half of a sentence that comes before "so".
    fn cause(&self, certificate: &Disproof) -> String;

    /// The same, if every leaf leads to a next round, so that the sums do not matter.
    fn sure_return(&self, certificate: &Disproof) -> Option<String>;
}
