//! Counts the answers on the TPDB problems and compares them with the targets.

use std::path::Path;
use std::process::ExitCode;

use meander::{Claim, Options, Problem, Theorem};
use meander_tests::disguise::{UNRELATED, disguised};

fn main() -> ExitCode {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/problems/tpdb");
    let reference =
        std::fs::read_to_string(folder.join("reference.tsv")).expect("the reference table");
    let mut met = true;
    for (only, target) in [
        (None, (34, 69)),
        (Some(Theorem::Loops), (8, 8)),
        (Some(Theorem::Linear), (17, 33)),
        (Some(Theorem::Nvd), (18, 34)),
        (Some(Theorem::Orthogonal), (16, 28)),
        (Some(Theorem::Patterns), (12, 30)),
    ] {
        let mut counts: (usize, usize) = (0, 0);
        for row in reference.lines().skip(1) {
            let columns: Vec<&str> = row.split('\t').collect();
            let bytes = std::fs::read(folder.join(columns[0])).expect("a listed problem");
            let mut options = Options::default();
            options.only = only;
            let claim = meander::prove(&Problem::read(&bytes).expect("a problem"), &options)
                .expect("an answer")
                .claim();
            let contradicts = matches!(
                (columns[1], claim),
                ("PAST", Some(_)) | ("AST", Some(Claim::NotAst))
            );
            assert!(!contradicts, "{} is {}", columns[0], columns[1]);
            if only.is_none() {
                let hidden = disguised(&Problem::read(&bytes).expect("a problem"), counts.1 as u64);
                let answer = |text: &str| {
                    meander::prove(
                        &Problem::read(text.as_bytes()).expect("a problem"),
                        &options,
                    )
                    .expect("an answer")
                    .claim()
                };
                assert_eq!(answer(&hidden), claim, "{} in disguise", columns[0]);
                assert!(
                    answer(&(hidden + UNRELATED)) >= claim,
                    "{} among unrelated rules",
                    columns[0]
                );
                assert!(
                    columns[2] == "-" || claim >= columns[2].to_lowercase().parse().ok(),
                    "AProVE has {}",
                    columns[0]
                );
            }
            counts.0 += usize::from(claim == Some(Claim::NotAst));
            counts.1 += usize::from(claim.is_some());
        }
        println!("only {only:?}: {counts:?}, target {target:?}");
        met &= counts.0 >= target.0 && counts.1 >= target.1;
    }
    ExitCode::from(u8::from(!met))
}
