//! Proofs of termination: for each rule, what it accepts, and a forgery for each side condition.

mod descent;
mod interpretation;
mod layers;
mod limits;
mod maxima;
mod mutation;
mod question;
mod rank;
mod traps;
mod unfolding;
