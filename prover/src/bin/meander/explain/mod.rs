//! `meander explain`: a checked certificate, told as a textbook would tell it.

mod derivations;
mod html;
mod instance;
mod ledger;
mod outline;
mod plot;
mod sampler;
mod start;
mod story;
mod text;

use std::process::ExitCode;

use meander_check::{Question, Refusal};
use meander_schema::certificate;
use meander_schema::limits::CERTIFICATE_BYTES;

use crate::arguments::{Explain, Medium};
use crate::{Failure, files};

pub fn run(arguments: &Explain) -> Result<ExitCode, Failure> {
    let bytes = files::read(&arguments.certificate, CERTIFICATE_BYTES)?;
    match explanation(&bytes, arguments.format) {
        Ok(explanation) => files::print(&explanation).map(|()| ExitCode::SUCCESS),
        Err(refusal) => {
            let (verdict, code) = if refusal.is_unsupported() {
                ("UNSUPPORTED", 2)
            } else {
                ("REJECTED", 1)
            };
            files::tell(&format!(
                "{verdict}\n{}: {refusal}",
                arguments.certificate.display()
            ));
            Ok(ExitCode::from(code))
        }
    }
}

/// Only what the checker accepts is explained.
pub fn explanation(bytes: &[u8], medium: Medium) -> Result<String, Refusal> {
    let theorem = meander_check::check(bytes, Question::default())?.theorem;
    let certificate = certificate::read(bytes)?;
    let story = story::tell(&certificate, theorem);
    Ok(match medium {
        Medium::Text => text::render(&story, files::wants_colour()),
        Medium::Html => html::render(&story, &certificate),
    })
}
