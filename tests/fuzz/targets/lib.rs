//! What the fuzz targets of the problem readers share.

use meander_check::Problem;
use meander_schema::certificate::{self, Disproof};

/// A problem is refused at a place in the file, or its rules survive the trip through a certificate.
pub fn read_problem(bytes: &[u8]) {
    read_named("", bytes);
}

/// The same for a file with a name.
pub fn read_named(name: &str, bytes: &[u8]) {
    let problem: Problem = match Problem::read_named(name, bytes) {
        Ok(problem) => problem,
        Err(error) => return assert!(error.column() <= error.source_line().chars().count() + 1),
    };
    let mut certificate: Disproof =
        meander_tests::read_disproof(include_bytes!("../../../fixtures/frozen/loops.xml"))
            .expect("it is frozen");
    certificate.rules = problem.rules().to_vec();
    assert_eq!(
        meander_tests::read_disproof(certificate::write(&certificate).as_bytes()),
        Ok(certificate)
    );
}
