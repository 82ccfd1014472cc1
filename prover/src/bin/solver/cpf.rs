//! `solver --cpf`: answers only what CPF can hold.

use std::time::Instant;

use meander::{Answer, Error, Options, Problem, Theorem};

use crate::reply::Reply;

/// `NO` and its proof, or `MAYBE` and the reason. If the first disproof cannot be exported, the
/// time that is left goes to a search for loops alone.
pub fn answer(problem: &Problem, mut options: Options) -> Result<Reply, Error> {
    let (start, timeout) = (Instant::now(), options.timeout);
    let mut reasons: Vec<String> = Vec::new();
    for only in [None, Some(Theorem::Loops)] {
        options.only = only;
        options.timeout = timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
        match meander::prove(problem, &options)? {
            Answer::Disproved(found) => match meander::export_cpf(found.certificate.as_bytes()) {
                Ok(proof) => return Ok(Reply::certified("NO", proof)),
                Err(error) => reasons = vec![format!("it does not terminate, but {error}")],
            },
            Answer::Maybe(stop) => {
                reasons.push(format!(
                    "no loop was found, and only loops are exported: {stop}"
                ));
                break;
            }
        }
    }
    Ok(Reply::maybe(reasons))
}
