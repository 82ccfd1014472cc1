//! Shows that polynomials are at least 0 on the integer points where some hypotheses are.
//!
//! Equations among the hypotheses are solved first. Fourier-Motzkin elimination with rounding settles
//! what is linear. The rest, and all that has unknown coefficients, is written as a sum of products
//! of hypotheses by a linear program, after Farkas and Handelman. Each way can also give its lemmas.

mod equations;
mod fourier_motzkin;
mod handelman;
mod hypotheses;
mod lemma;
mod template;

pub use handelman::Shape;
pub use hypotheses::{Bound, Hypotheses};
pub use lemma::{Lemma, Product};
pub use template::Template;
