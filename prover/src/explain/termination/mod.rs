//! A proof of termination, in words.

use meander_schema::certificate::Termination;

/// Why the claim holds, in one sentence.
pub fn why(proof: &Termination) -> String {
    match proof.leaves_nothing_to_chance() {
        true => "every recursion makes something smaller, whatever chance decides".to_owned(),
        false => {
            "each loop has a measure that does not rise on average, and keeps falling".to_owned()
        }
    }
}
