//! What a proof rule has to say, for its proofs to be explained.

use meander_schema::certificate::{Disproof, Kind, Mark};

use crate::explain::disproof::individual::Individual;
use crate::explain::disproof::ledger::Ledger;
use crate::explain::disproof::phrases;
use crate::explain::disproof::start::Start;
use crate::explain::story::Block;

/// Each method gets a certificate with this proof rule that the checker has accepted. Those that
/// state the argument have no default, so that a new rule cannot be told in another's words.
pub trait Telling {
    /// The term from which the run starts, if there is no entry tree.
    fn start(&self, certificate: &Disproof) -> Start;

    /// What is said of the counter of a mark in the entry tree.
    fn entry_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String> {
        phrases::counter(certificate, mark)
    }

    /// Why the conclusion carries over to the root of the entry tree.
    fn entered(&self, _: &Disproof, _: &Kind) -> Vec<Block> {
        vec![phrases::entered()]
    }

    /// What the root of a type's tree stands for.
    fn meaning(&self, certificate: &Disproof, kind: usize) -> String;

    /// What is said of a mark's counter, beside its leaf.
    fn mark_note(&self, certificate: &Disproof, mark: &Mark) -> Option<String> {
        phrases::counter(certificate, mark)
    }

    /// The rewriting that makes an individual of a mark in a type's tree, a line for each
    /// derivation.
    fn derivations(&self, _: &Disproof, _: &Kind, _: &Mark) -> Vec<String> {
        Vec::new()
    }

    /// The inequalities of a type.
    fn ledgers(&self, certificate: &Disproof, kind: usize) -> Vec<Ledger>;

    /// What the walk is.
    fn walk(&self, certificate: &Disproof) -> &'static str;

    /// Why the walk proves the claim. `sums` has each type's ledgers.
    fn conclusion(&self, certificate: &Disproof, sums: &[Vec<Ledger>]) -> &'static str;

    /// What the figure of sample runs shows.
    fn quantity(&self) -> &'static str;

    /// The individual with which a sample run starts.
    fn first_individual(&self, certificate: &Disproof) -> Individual;

    /// An individual's share of the walk. It is not positive for one that is used up.
    fn value(&self, certificate: &Disproof, individual: &Individual) -> f64;

    /// The individual that a mark stands for, after a round on `individual`.
    fn next_individual(&self, _: &Disproof, individual: &Individual, mark: &Mark) -> Individual {
        individual.moved_by(mark)
    }

    /// The first inequality, for the summary.
    fn sum(&self, certificate: &Disproof) -> String {
        phrases::first_sum(certificate)
    }

    /// Why the claim holds, in the half of a sentence that comes before "so".
    fn cause(&self, certificate: &Disproof) -> String;

    /// The same, if every leaf leads to a next round, so that the sums do not matter.
    fn sure_return(&self, _: &Disproof) -> Option<String> {
        None
    }
}
