//! `solver --cpf`: answers only what CPF can hold.

use std::time::Instant;

use meander::{Answer, Error, Options, Problem, Theorem};

/// `NO` and its proof, or `MAYBE` and the reason. If the first disproof cannot be exported, the
/// time that is left goes to a search for loops alone.
pub fn answer(problem: &Problem, mut options: Options) -> Result<String, Error> {
    let (start, timeout) = (Instant::now(), options.timeout);
    let mut reasons = String::new();
    for only in [None, Some(Theorem::Loops)] {
        options.only = only;
        options.timeout = timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
        match meander::prove(problem, &options)? {
            Answer::Disproved(found) => match meander::export_cpf(found.certificate.as_bytes()) {
                Ok(proof) => return Ok(format!("NO\n{proof}")),
                Err(error) => reasons = format!("it does not terminate, but {error}\n"),
            },
            Answer::Maybe(stop) => {
                reasons += &format!("no loop was found, and only loops are exported: {stop}\n");
                break;
            }
        }
    }
    Ok(format!("MAYBE\n{reasons}"))
}
