//! The reader of format 3 and `xmllint` agree.

use std::process::Command;

use meander_schema::certificate::read_any;
use meander_tests::forge_integers::Mutator;
use meander_tests::repository;

use super::{all_stored, changed};

/// What the XSD does not express.
const STRICTER: [&str; 3] = ["<integerRules>", "each monomial once", "for the same thing"];

#[test]
fn on_stored_certificates_and_their_mutants() {
    let mut mutator = Mutator::new(4);
    let mut documents: Vec<String> = Vec::new();
    for (_, text) in all_stored() {
        documents.extend((0..40).map(|_| mutator.mutant(&text)));
        documents.push(text);
    }
    for polynomial in [
        "x+1", "+x", "x -1", "- x", "x*2", "x^0", "x^01", "1/0", "2x", "", "x,", "(x)", "0*x",
        "x*x", " x  + 1", "é.1!",
    ] {
        documents.push(changed("ruin", "n*x - x^2", polynomial));
    }
    let folder = tempfile::tempdir().unwrap();
    let mut xmllint = Command::new("xmllint");
    xmllint.args(["--nonet", "--noout", "--schema"]);
    xmllint.arg(repository().join("schema/certificate.xsd"));
    for (index, document) in documents.iter().enumerate() {
        std::fs::write(folder.path().join(index.to_string()), document).unwrap();
        xmllint.arg(index.to_string());
    }
    let report = xmllint.current_dir(folder.path()).output().unwrap().stderr;
    let report = String::from_utf8_lossy(&report);
    let valid = report
        .lines()
        .filter_map(|line| line.strip_suffix(" validates")?.parse().ok());
    let valid: Vec<usize> = valid.collect();
    assert!(valid.len() > 100 && valid.len() + 100 < documents.len());
    for (index, document) in documents.iter().enumerate() {
        match read_any(document.as_bytes()) {
            Err(error) if STRICTER.iter().any(|it| error.cause().contains(it)) => {}
            read => assert_eq!(read.is_ok(), valid.contains(&index), "{document}"),
        }
    }
}
