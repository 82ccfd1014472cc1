//! Holds the verdicts from `main` and from basic terms against the headers of programs and traps.

use meander::{Claim, Scope, Strategy, Verdict};

use crate::problems::{self, Known};
use crate::process::batch;
use crate::released::Outcomes;
use crate::report::Report;

const CLASSIFY: [&str; 2] = ["--classify", "--strategy=innermost"];
/// So many programs may be disproved for all terms but not from `main`, against their header.
/// The aim is 1: `docs/benchmarks.md` says why it is not reached.
const MOST_MISSED: usize = 2;

fn shows(verdict: Verdict, wanted: Claim) -> bool {
    verdict.claims().iter().any(|claim| claim.implies(wanted))
}

pub fn measure(report: &mut Report) {
    let mut from_main = Outcomes::default();
    for collection in ["programs", "traps"] {
        for start in ["main", "basic"] {
            let what = |figure: &str| format!("{collection} from {start}: {figure}");
            let mut problems = problems::labelled(collection);
            // Not every trap has a `main`.
            problems.retain(|known| start == "basic" || known.header(start) != Verdict::Maybe);
            let run = batch(&problems, &[&CLASSIFY[..], &["--start", start]].concat());
            if start == "main" {
                from_main.add(&problems, &run);
            }
            let exact = run.verdicts.iter().filter(|verdict| verdict.is_exact());
            report.note(
                &what(&format!("exact, of {}", problems.len())),
                exact.count(),
            );
            let rows: Vec<(Known, Verdict)> = problems.into_iter().zip(run.verdicts).collect();
            let wrong = rows
                .iter()
                .filter(|(known, verdict)| is_wrong(known, *verdict, start));
            report.none(
                &what("against the header"),
                wrong.map(|(known, _)| &known.name),
            );
            if (collection, start) == ("programs", "main") {
                report.few(
                    &what("disproved only for all terms"),
                    missed(rows).iter(),
                    MOST_MISSED,
                );
            }
        }
    }
    from_main.compare_verdicts(report, "main");
}

/// A proof for all terms, as `@innermost` may state one, holds from each start too.
fn is_wrong(known: &Known, verdict: Verdict, start: &str) -> bool {
    let start_terms = start.parse().expect("any text is a start");
    let (all, here): (Scope, Scope) = (
        Strategy::Innermost.into(),
        Scope::new(Strategy::Innermost, start_terms, &[]),
    );
    verdict.contradicts(&here, known.header(start), &here)
        || verdict.contradicts(&here, known.header("innermost"), &all)
}

/// The programs with a disproof for all terms that is true of `main`, but was not found from it.
fn missed(from_main: Vec<(Known, Verdict)>) -> Vec<String> {
    let is_missed = |(known, verdict): &(Known, Verdict)| {
        let mut lost: Vec<Claim> = vec![Claim::NotAst, Claim::NotPast];
        lost.retain(|&claim| shows(known.header("main"), claim) && !shows(*verdict, claim));
        // Only a program that falls short of its header is searched again.
        !lost.is_empty() && {
            let for_all = batch(std::slice::from_ref(known), &["--strategy=innermost"]).verdicts[0];
            lost.iter().any(|&claim| shows(for_all, claim))
        }
    };
    let missed = from_main.into_iter().filter(is_missed);
    missed.map(|(known, _)| known.name).collect()
}
