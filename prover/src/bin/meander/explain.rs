//! `meander explain`: checks a certificate and prints the story of its proof.

use std::process::ExitCode;

use meander::Medium;
use meander_schema::limits::CERTIFICATE_BYTES;

use crate::arguments::{Explain, Page};
use crate::{Failure, files};

pub fn run(arguments: &Explain) -> Result<ExitCode, Failure> {
    let path = &arguments.certificate;
    let medium = match arguments.format {
        Page::Text => files::text_medium(),
        Page::Html => Medium::Html,
    };
    match meander::explain(&files::read(path, CERTIFICATE_BYTES)?, medium) {
        Ok(explanation) => files::print(&explanation).map(|()| ExitCode::SUCCESS),
        Err(refusal) => Ok(files::tell_refusal(path, &refusal)),
    }
}
