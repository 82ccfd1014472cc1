//! What the fuzz targets of the problem readers share.

use meander_check::Problem;
use meander_schema::Claim;
use meander_schema::certificate::integers::{
    self, Certificate, Function, Graph, Proof, Termination,
};
use meander_schema::certificate::{self, Any, Disproof};
use meander_schema::integers::System;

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
    if let Some(system) = problem.integers() {
        return write_and_read_integers(&problem, system);
    }
    let mut certificate: Disproof =
        meander_tests::read_disproof(include_bytes!("../../../fixtures/frozen/loops.xml"))
            .expect("it is frozen");
    certificate.rules = problem.rules().to_vec();
    assert_eq!(
        meander_tests::read_disproof(certificate::write(&certificate).as_bytes()),
        Ok(certificate)
    );
}

/// The rules print, and they and the start survive the trip through a certificate.
fn write_and_read_integers(problem: &Problem, system: &System) {
    assert!(
        system
            .rules
            .iter()
            .all(|rule| rule.to_string().contains(" -> "))
    );
    let proof = Proof {
        claim: Claim::Sast,
        graph: Graph::default(),
        starts: Vec::new(),
        termination: Termination::Ranking(Function::default()),
        cost: None,
    };
    let certificate = Certificate {
        system: system.clone(),
        start: system
            .read_start(&problem.start().cloned().unwrap_or_default())
            .expect("the file's start is read"),
        proof: Some(proof),
        disproof: None,
    };
    let read = certificate::read_any(integers::write(&certificate).as_bytes());
    assert_eq!(read, Ok(Any::Integers(Box::new(certificate))));
}
