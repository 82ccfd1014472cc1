//! Counts and times what `meander classify` proves, and holds each verdict against what is known.

use std::path::PathBuf;

use meander::{Claim, Problem, Strategy, Verdict};
use meander_tests::disguise::disguised;

use crate::problems::{self, CATEGORIES, Known};
use crate::process::{Batch, batch, largest, median, milliseconds_of_each};
use crate::released::Outcomes;
use crate::report::Report;

const STRATEGIES: [Strategy; 2] = [Strategy::Full, Strategy::Innermost];
const MEDIAN_MILLISECONDS: f64 = 20.0;
/// The paper's own problems, which were in no competition.
const NEWER: &str = "AProVE_IJCAR26";
/// A search of more seconds is far from the median, and is not timed again.
const SLOW: f64 = 0.2;

struct Classified<'a> {
    known: &'a Known,
    verdict: Verdict,
    seconds: f64,
}

impl Classified<'_> {
    fn shows(&self, wanted: Claim) -> bool {
        self.verdict
            .claims()
            .iter()
            .any(|claim| claim.implies(wanted))
    }
}

fn classified<'a>(problems: &'a [Known], strategy: &str, flags: &[&str]) -> Vec<Classified<'a>> {
    rows(problems, classify(problems, strategy, flags))
}

fn classify(problems: &[Known], strategy: &str, flags: &[&str]) -> Batch {
    batch(
        problems,
        &[&["--classify", "--strategy", strategy], flags].concat(),
    )
}

fn rows(problems: &[Known], run: Batch) -> Vec<Classified<'_>> {
    let rows = problems.iter().zip(run.verdicts).zip(run.seconds);
    rows.map(|((known, verdict), seconds)| Classified {
        known,
        verdict,
        seconds,
    })
    .collect()
}

fn showing<'a>(
    rows: &'a [Classified<'a>],
    claim: Claim,
) -> impl Iterator<Item = &'a Classified<'a>> {
    rows.iter().filter(move |row| row.shows(claim))
}

fn name<'a>(row: &Classified<'a>) -> &'a String {
    &row.known.name
}

/// As the Termination Competition scores an answer: by the claim that is worth most.
fn points(row: &Classified<'_>) -> f64 {
    let of_claim = |claim: &Claim| if *claim == Claim::Ast { 1.0 } else { 1.5 };
    row.verdict
        .claims()
        .iter()
        .map(of_claim)
        .fold(0.0, f64::max)
}

/// Whether it contradicts what the table of the 158 has for full rewriting.
fn is_against_the_table(row: &Classified<'_>, strategy: Strategy) -> bool {
    let proved = match row.known.strongest {
        None => Verdict::Sast,
        Some(Claim::NotPast) => Verdict::Ast,
        Some(_) => Verdict::Maybe,
    };
    let mut known = [proved]
        .into_iter()
        .chain(row.known.disproved.map(verdict_of));
    known.any(|known| {
        row.verdict
            .contradicts(&strategy.into(), known, &Strategy::Full.into())
    })
}

fn is_against_its_header(row: &Classified<'_>, strategy: Strategy) -> bool {
    STRATEGIES.into_iter().any(|stated| {
        let known = row.known.header(&stated.to_string());
        row.verdict
            .contradicts(&strategy.into(), known, &stated.into())
    })
}

fn verdict_of(claim: Claim) -> Verdict {
    claim
        .to_string()
        .parse()
        .expect("one claim is an answer line")
}

pub fn measure(report: &mut Report) {
    let tpdb = problems::probabilistic();
    let [programs, traps] = ["programs", "traps"].map(problems::labelled);
    for strategy in STRATEGIES {
        let word = strategy.to_string();
        let what = |figure: &str| format!("{strategy}: {figure}");
        let mut outcomes = Outcomes::default();
        let [tpdb, programs, traps] = [&tpdb, &programs, &traps].map(|problems| {
            let run = classify(problems, &word, &[]);
            outcomes.add(problems, &run);
            rows(problems, run)
        });
        outcomes.compare_verdicts(report, &word);
        report.note(&what("AST"), showing(&tpdb, Claim::Ast).count());
        report.note(&what("SAST"), showing(&tpdb, Claim::Sast).count());
        let exact = tpdb.iter().filter(|row| row.verdict.is_exact());
        report.note(&what("exact"), exact.count());
        let older = tpdb.iter().filter(|row| !name(row).starts_with(NEWER));
        report.note(&what("competition points"), older.map(points).sum::<f64>());
        if strategy == Strategy::Innermost {
            let proved = showing(&programs, Claim::Ast).count();
            report.note(&what("programs that are proved AST"), proved);
            let exact = programs.iter().filter(|row| {
                let truths = row.known.header(&word).claims().to_vec();
                truths
                    .into_iter()
                    .any(|claim| claim.implies(Claim::NotPast) && row.shows(claim))
            });
            report.note(&what("programs with their exact disproof"), exact.count());
        }
        let wrong = tpdb
            .iter()
            .filter(|row| is_against_the_table(row, strategy));
        report.none(&what("against a published result"), wrong.map(name));
        let labelled = programs.iter().chain(&traps);
        let wrong = labelled.filter(|row| is_against_its_header(row, strategy));
        report.none(
            &what("against the header of a program or trap"),
            wrong.map(name),
        );
        let proved: Vec<&Classified<'_>> = showing(&tpdb, Claim::Ast).collect();
        let lost = lost_in_disguise(&proved, &word);
        report.none(
            &what("proofs lost by renaming and reordering"),
            lost.into_iter(),
        );
        let time = median_milliseconds(&proved, &word);
        report.at_most(
            &what("median where it proves AST"),
            time,
            MEDIAN_MILLISECONDS,
            "ms",
        );
        let slowest = largest(tpdb.iter().map(|row| row.seconds));
        report.at_most(&what("slowest"), slowest, 5.0, "s");
    }
    not_terminating(report, &["--timeout", "1"]);
}

fn lost_in_disguise<'a>(proved: &[&Classified<'a>], strategy: &str) -> Vec<&'a String> {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let copy = |(seed, row): (usize, &&Classified<'_>)| {
        let bytes = std::fs::read(&row.known.path).expect("it was read");
        let problem = Problem::read(&bytes).expect("it was read");
        let path: PathBuf = folder.path().join(format!("{seed}.ari"));
        std::fs::write(&path, disguised(&problem, seed as u64)).expect("a scratch file");
        Known::nothing_about(&path)
    };
    let copies: Vec<Known> = proved.iter().enumerate().map(copy).collect();
    let pairs = proved.iter().zip(classified(&copies, strategy, &[]));
    let lost = pairs.filter(|(original, copy)| {
        [Claim::Ast, Claim::Sast]
            .iter()
            .any(|&claim| original.shows(claim) && !copy.shows(claim))
    });
    lost.map(|(original, _)| name(original)).collect()
}

fn median_milliseconds(proved: &[&Classified<'_>], strategy: &str) -> f64 {
    let quick = proved.iter().filter(|row| row.seconds <= SLOW);
    let calls: Vec<Vec<&str>> = quick
        .map(|row| vec!["classify", &row.known.path, "--strategy", strategy])
        .collect();
    let mut times = milliseconds_of_each("meander", &calls);
    let slow = proved.iter().filter(|row| row.seconds > SLOW);
    times.extend(slow.map(|row| 1000.0 * row.seconds));
    median(times)
}

fn not_terminating(report: &mut Report, flags: &[&str]) {
    for (category, strategy) in CATEGORIES {
        let mut problems = problems::plain(category);
        problems.retain(|known| known.disproved.is_some());
        let rows = classified(&problems, strategy, flags);
        let what = format!("{category}: proved of {} NO", rows.len());
        report.none(&what, showing(&rows, Claim::Ast).map(name));
    }
}

/// All plain systems whose answer is known, at the default effort.
pub fn plain(report: &mut Report) {
    not_terminating(report, &[]);
    for (category, strategy) in CATEGORIES {
        let mut problems = problems::plain(category);
        problems.retain(|known| known.strongest.is_none());
        let rows = classified(&problems, strategy, &[]);
        let what = |verb: &str| format!("{category}: {verb} of {} YES", rows.len());
        report.note(&what("proved"), showing(&rows, Claim::Sast).count());
        report.none(&what("disproved"), showing(&rows, Claim::NotPast).map(name));
        let slowest = largest(rows.iter().map(|row| row.seconds));
        report.note(&format!("{category}: slowest"), format!("{slowest:.2} s"));
    }
}
