//! `meander export`: checks a certificate and prints its proof in another tool's format.

use std::process::ExitCode;

use meander::ExportError;
use meander_schema::limits::CERTIFICATE_BYTES;

use crate::arguments::{Export, Foreign};
use crate::{Failure, files};

pub fn run(arguments: &Export) -> Result<ExitCode, Failure> {
    let path = &arguments.certificate;
    let bytes = files::read(path, CERTIFICATE_BYTES)?;
    let exported = match arguments.format {
        Foreign::Cpf => meander::export_cpf(&bytes),
    };
    match exported {
        Ok(proof) => files::print(&proof).map(|()| ExitCode::SUCCESS),
        Err(ExportError::Refused(refusal)) => Ok(files::tell_refusal(path, &refusal)),
        Err(error) => {
            let name = files::input_name(path);
            Err(Failure::new(format!("cannot export {name}: {error}")))
        }
    }
}
