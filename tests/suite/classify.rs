//! `meander classify` as a program.

use std::fs;

use serde_json::{Value, json};

use crate::support::programs::{Run, run, text};
use crate::support::{assert_contains, fixture};

const EXACT: [(&str, &str); 6] = [
    ("programs/generator.ari", "not AST"),
    ("programs/gambler.ari", "AST, not PAST"),
    ("programs/retry.ari", "AST, not PAST"),
    ("programs/generator_fixed.ari", "SAST"),
    ("programs/gambler_fixed.ari", "SAST"),
    ("programs/retry_fixed.ari", "SAST"),
];

fn classify(arguments: &[&str]) -> Run {
    let run = run("meander", &[&["classify"], arguments].concat(), "");
    assert_eq!((run.code, run.err.as_str()), (0, ""), "{arguments:?}");
    run
}

fn as_json(arguments: &[&str]) -> Value {
    serde_json::from_str(&classify(&[arguments, &["--format=json"]].concat()).out).unwrap()
}

/// What each line after the first starts with. Repeats count once.
fn labels(printed: &str) -> Vec<&str> {
    let lines = printed.lines().skip(1);
    let mut labels: Vec<&str> = lines.map(|line| line.split(':').next().unwrap()).collect();
    labels.dedup();
    labels
}

#[test]
fn one_certificate_backs_the_whole_answer_line() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.xml");
    for (file, answer) in EXACT {
        let strategy = "--strategy=innermost";
        let found = classify(&[file, strategy, "--certificate", text(&path)]);
        assert_eq!(found.first_line(), answer, "{file}");
        let halves = answer.split(", ").count();
        assert_eq!(found.out.matches("\nwhy: ").count(), halves);
        assert!(!labels(&found.out).contains(&"open"), "{}", found.out);
        let piped = classify(&[file, strategy, "--certificate", "-"]).out;
        assert_eq!(
            piped,
            format!("{answer}\n{}", fs::read_to_string(&path).unwrap())
        );
        let question = ["-", "--problem", file, strategy, "--claim", answer];
        assert_eq!(
            run("meander-check", &question, piped).first_line(),
            "CERTIFIED"
        );
    }
}

#[test]
fn an_open_part_is_named_with_the_rules_at_which_it_got_stuck() {
    let unknown = classify(&["open/collatz.ari"]).out;
    assert!(
        unknown.starts_with("maybe\nopen: whether it is AST, and"),
        "{unknown}"
    );
    assert_eq!(labels(&unknown), ["open", "stuck at", "stopped"]);
    assert_contains(&unknown, "stuck at: halve(");
    let half = classify(&["open/retry_and_collatz.ari", "--explain"]).out;
    assert!(
        half.starts_with("not PAST\nopen: whether it is AST\nstuck at: "),
        "{half}"
    );
    assert_contains(&half, "The system is not PAST");
}

#[test]
fn a_time_out_below_the_default_effort_is_advised_against() {
    let printed = classify(&["open/collatz.ari", "--timeout", "0.001"]).out;
    assert_contains(
        &printed,
        "stopped: the time is up\ntry: again without --timeout",
    );
}

#[test]
fn a_verdict_as_json() {
    let exact = as_json(&["programs/gambler.ari", "--certificate", "-"]);
    assert_eq!(
        ["answer", "strategy", "open", "stuck", "reason"].map(|field| exact[field].clone()),
        [
            json!("AST, not PAST"),
            json!("full"),
            Value::Null,
            json!([]),
            Value::Null
        ]
    );
    assert_contains(exact["rule"].as_str().unwrap(), "; pattern terms");
    let question = ["-", "--claim", "AST, not PAST"];
    let checked = run("meander-check", &question, exact["xml"].as_str().unwrap());
    assert_eq!(checked.first_line(), "CERTIFIED");
    let open = as_json(&["open/retry_and_collatz.ari"]);
    assert_eq!(
        [&open["answer"], &open["open"]],
        ["not PAST", "whether it is AST"]
    );
    assert!(open["stuck"][0].is_string() && open["reason"].is_string());
}

#[test]
fn the_strategy_is_the_flag_or_else_the_file_s() {
    let problem = "(STRATEGY INNERMOST) (RULES f(a) -> f(a)  a -> b)";
    for (flags, answer) in [(&[][..], "SAST"), (&["--strategy=full"], "not AST")] {
        let found = run("meander", &[&["classify", "-"], flags].concat(), problem);
        assert_eq!(found.first_line(), answer, "{}", found.err);
    }
}

#[test]
fn the_default_effort_gives_the_same_bytes_on_any_number_of_threads() {
    let with = |jobs: &str| classify(&["programs/retry.ari", "--certificate=-", jobs]).out;
    assert_eq!(with("--jobs=1"), with("--jobs=3"));
}

#[test]
fn unusable_input_exits_2_and_nothing_is_lost() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.ari");
    fs::copy(fixture("paper/p1.ari"), &path).unwrap();
    let file = text(&path);
    for (arguments, cause) in [
        (&["absent.ari"][..], "cannot read absent.ari"),
        (&["../Cargo.toml"], "Cargo.toml:2:1"),
        (&[file, "--goal", "past"], "unexpected argument '--goal'"),
        (&[file, "--explain", "--format=json"], "--explain needs"),
        (
            &[file, "--certificate", file],
            "would overwrite the problem",
        ),
    ] {
        let run = run("meander", &[&["classify"], arguments].concat(), "");
        assert_eq!((run.code, run.out.as_str()), (2, ""), "{arguments:?}");
        assert_contains(&run.err, cause);
    }
    assert_contains(&fs::read_to_string(path).unwrap(), "(format PTRS)");
}

#[test]
fn after_maybe_prove_points_to_classify() {
    for file in ["programs/generator_fixed.ari", "paper/p1.ari"] {
        let printed = run("meander", &["prove", file], "").out;
        assert!(printed.starts_with("maybe\nstopped: "), "{printed}");
        assert_contains(&printed, "\ntry: meander classify");
    }
}

#[test]
fn the_trace_names_each_technique_and_is_the_same_on_any_number_of_threads() {
    let traced = |jobs: &str| {
        let arguments = [
            "classify",
            "programs/gambler.ari",
            "--trace",
            "--certificate=-",
            "--jobs",
            jobs,
        ];
        let run = run("meander", &arguments, "");
        (run.err, run.out)
    };
    let (trace, _) = traced("1");
    for (technique, event) in [
        ("random walks", "finds not PAST"),
        ("AST, small", "finds AST"),
    ] {
        let is_it =
            |line: &str| line.starts_with(&format!("trace: {technique}")) && line.contains(event);
        assert!(trace.lines().any(is_it), "{trace}");
    }
    assert_eq!(traced("1"), traced("4"));
}
