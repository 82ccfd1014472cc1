//! Checks certificates that a probabilistic term rewrite system is not AST or not PAST.

mod kernel;
mod refusal;

pub use meander_schema::problem::Problem;
pub use meander_schema::{Claim, ReadError, Strategy};
pub use refusal::Refusal;

use refusal::ensure;

/// What a certificate has to prove. The default takes whatever it proves.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Question<'a> {
    /// The rewrite system, up to the order of rules and outcomes and the names of variables.
    pub problem: Option<&'a Problem>,
    /// The strategy. An innermost proof also answers for full rewriting.
    pub strategy: Option<Strategy>,
    /// The claim. A proof of not AST also answers for not PAST.
    pub claim: Option<Claim>,
}

/// What an accepted certificate proves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Certified {
    pub claim: Claim,
    pub strategy: Strategy,
    /// The theorem that concludes the proof, in words.
    pub theorem: &'static str,
}

/// Checks the bytes of a certificate, and that it answers `question`.
pub fn check(bytes: &[u8], question: Question<'_>) -> Result<Certified, Refusal> {
    let certificate = meander_schema::certificate::read(bytes)?;
    let (claim, strategy) = (certificate.claim, certificate.strategy);
    let theorem = kernel::check(&certificate, bytes.len())?;
    if let Some(problem) = question.problem {
        kernel::same_system(&certificate.rules, problem.rules())?;
    }
    ensure!(
        question.claim <= Some(claim),
        "claim: the certificate proves only {claim}, and not AST is asked for"
    );
    Ok(Certified {
        claim,
        strategy,
        theorem,
    })
}
