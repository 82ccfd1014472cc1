//! Counts the answers at the default effort.

use meander::{Claim, Problem};
use meander_tests::disguise::{UNRELATED, disguised};

use crate::problems::{self, CATEGORIES, Known};
use crate::process::{Batch, batch};
use crate::released::Outcomes;
use crate::report::Report;

/// A flag, and the paper's numbers of not AST and of not PAST, which includes not AST.
type Target = (&'static str, usize, usize);

const THEOREMS: [Target; 5] = [
    ("--only=loops", 8, 8),
    ("--only=linear", 17, 33),
    ("--only=nvd", 18, 34),
    ("--only=orthogonal", 16, 28),
    ("--only=patterns", 12, 30),
];

pub fn probabilistic(report: &mut Report) {
    let problems = problems::probabilistic();
    for strategy in ["full", "innermost"] {
        let what = |figure: &str| format!("{strategy}: {figure}");
        let run = batch(&problems, &["--strategy", strategy]);
        for claim in [Claim::NotAst, Claim::NotPast] {
            report.note(&what(&claim.to_string()), run.count(claim));
        }
        report.none(&what("against a termination proof"), run.wrong(&problems));
        let mut outcomes = Outcomes::default();
        outcomes.add(&problems, &run);
        outcomes.compare_disproofs(report, strategy);
        if strategy == "full" {
            report.none(
                "disproved by AProVE and missed",
                run.those(&problems, |known, claim| claim < known.disproved),
            );
        }
    }
}

pub fn by_theorem(report: &mut Report) {
    let problems = problems::probabilistic();
    for (flag, not_ast, not_past) in THEOREMS {
        let run = batch(&problems, &[flag]);
        report.count(
            &format!("{flag}: not AST"),
            run.count(Claim::NotAst),
            not_ast,
        );
        report.count(
            &format!("{flag}: not PAST"),
            run.count(Claim::NotPast),
            not_past,
        );
        report.none(
            &format!("{flag}: against a termination proof"),
            run.wrong(&problems),
        );
    }
}

pub fn in_disguise(report: &mut Report) {
    let (problems, folder) = (
        problems::probabilistic(),
        tempfile::tempdir().expect("a scratch folder"),
    );
    let original = batch(&problems, &[]);
    // Each copy knows the original's answer.
    let copies = |addition: &str| -> Vec<Known> {
        let copy = |(seed, (known, claim)): (usize, (&Known, &Option<Claim>))| {
            let problem = Problem::read(&std::fs::read(&known.path).expect("it was read"))
                .expect("it was read");
            let path = folder.path().join(format!("{seed}-{}.ari", addition.len()));
            std::fs::write(&path, disguised(&problem, seed as u64) + addition)
                .expect("a scratch file");
            Known {
                name: known.name.clone(),
                path: path.display().to_string(),
                strongest: known.strongest,
                disproved: *claim,
            }
        };
        problems
            .iter()
            .zip(&original.claims)
            .enumerate()
            .map(copy)
            .collect()
    };
    let (renamed, mut padded) = (copies(""), copies(UNRELATED));
    padded.retain(|known| known.disproved.is_some());
    report.none(
        "changed by renaming and reordering",
        batch(&renamed, &[]).those(&renamed, |known, claim| claim != known.disproved),
    );
    report.none(
        "lost among unrelated rules",
        batch(&padded, &[]).those(&padded, |known, claim| claim < known.disproved),
    );
}

/// One problem at a time, so that the peak of the process bounds that of each.
pub fn plain(report: &mut Report) {
    for ((category, _), run) in CATEGORIES
        .iter()
        .zip(plain_systems(report, 1, &["--jobs", "1"]))
    {
        report.note(
            &format!("{category}: slowest"),
            format!("{:.2} s", run.slowest),
        );
        report.at_most(
            &format!("{category}: peak memory"),
            run.megabytes,
            256.0,
            "MB",
        );
    }
}

pub fn plain_sample(report: &mut Report) {
    plain_systems(report, 8, &[]);
}

/// All that are known not to terminate, and every `stride`th of the others.
fn plain_systems(report: &mut Report, stride: usize, flags: &[&str]) -> Vec<Batch> {
    let mut runs: Vec<Batch> = Vec::new();
    for ((category, strategy), least) in CATEGORIES.into_iter().zip([155, 0]) {
        let (mut problems, others): (Vec<Known>, Vec<Known>) = problems::plain(category)
            .into_iter()
            .partition(|known| known.disproved.is_some());
        let known = problems.len();
        problems.extend(others.into_iter().step_by(stride));
        let run = batch(&problems, &[&["--strategy", strategy], flags].concat());
        let found = run.claims[..known].iter().flatten().count();
        let terminating = problems
            .iter()
            .filter(|known| known.strongest.is_none())
            .count();
        report.note(&format!("{category}: read"), problems.len());
        report.count(
            &format!("{category}: disproved of {known} NO"),
            found,
            least,
        );
        report.none(
            &format!("{category}: disproved of {terminating} YES"),
            run.wrong(&problems),
        );
        for name in run.those(&problems, |known, claim| claim > known.disproved) {
            report.note(&format!("disproved by no other tool: {name}"), "NO");
        }
        runs.push(run);
    }
    runs
}
