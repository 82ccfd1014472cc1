//! `meander prove` and `meander-check` as programs.

use std::fs;

use crate::support::assert_contains;
use crate::support::programs::{Run, run, text};

fn check(certificate: &str, flags: &[&str]) -> Run {
    run("meander-check", &[&["-"], flags].concat(), certificate)
}

#[test]
fn a_proof_goes_from_file_to_verdict() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.xml");
    let proved = run(
        "meander",
        &["prove", "paper/p6.ari", "--certificate", text(&path)],
        "",
    );
    assert_eq!((proved.code, proved.first_line()), (0, "not AST"));
    let checked = run(
        "meander-check",
        &[
            text(&path),
            "--problem",
            "paper/p6.ari",
            "--claim",
            "not-ast",
        ],
        "",
    );
    assert_eq!((checked.code, checked.first_line()), (0, "CERTIFIED"));
    assert_contains(
        &checked.out,
        "not AST under full rewriting\ntheorem: pattern terms\nsystem: paper/p6.ari",
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn the_programs_form_a_pipe() {
    let problem = fs::read(crate::support::fixture("paper/p2.ari")).unwrap();
    let proved = run("meander", &["prove", "-", "--certificate", "-"], problem);
    assert_eq!(proved.first_line(), "not PAST");
    assert_contains(
        &check(&proved.out, &[]).out,
        "system: the one inside the certificate",
    );
    let boasted = check(&proved.out.replacen("not PAST", "not AST", 1), &[]);
    assert_eq!(boasted.code, 1);
    assert_contains(&boasted.out, "the answer line claims more");
}

#[test]
fn maybe_leaves_the_certificate_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("proof.xml");
    fs::write(&path, "older").unwrap();
    let proved = run(
        "meander",
        &["prove", "traps/no_step.ari", "--certificate", text(&path)],
        "",
    );
    assert_eq!((proved.code, proved.first_line()), (0, "maybe"));
    assert_eq!(fs::read_to_string(path).unwrap(), "older");
}

#[test]
fn the_problem_is_never_overwritten() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("p.ari");
    fs::copy(crate::support::fixture("paper/p2.ari"), &path).unwrap();
    let proved = run(
        "meander",
        &["prove", text(&path), "--certificate", text(&path)],
        "",
    );
    assert_eq!(proved.code, 2);
    assert_contains(&fs::read_to_string(path).unwrap(), "(format PTRS)");
}

#[test]
fn unusable_input_exits_2_and_says_why() {
    for (program, arguments, cause) in [
        (
            "meander",
            &["prove", "absent.ari"][..],
            "cannot read absent.ari",
        ),
        (
            "meander",
            &["prove", "paper/p2.ari", "--timeout", "0"],
            "a positive number of seconds",
        ),
        (
            "meander",
            &["prove", "paper/p2.ari", "--certificate", "absent/proof.xml"],
            "cannot write absent/proof.xml",
        ),
        ("meander-check", &["absent.xml"], "cannot read absent.xml"),
        (
            "meander-check",
            &["-", "--problem", "absent.ari"],
            "cannot read absent.ari",
        ),
        ("meander-check", &[], "CERTIFICATE"),
    ] {
        let run = run(program, arguments, "");
        assert_eq!((run.code, run.out.as_str()), (2, ""), "{arguments:?}");
        assert_contains(&run.err, cause);
    }
}

#[test]
fn a_time_out_still_gives_the_best_answer() {
    let run = run(
        "meander",
        &["prove", "paper/p2.ari", "--timeout", "0.5"],
        "",
    );
    assert_eq!((run.code, run.first_line()), (0, "not PAST"));
}

#[test]
fn an_answer_as_json() {
    let json = |arguments: &[&str]| {
        let run = run(
            "meander",
            &[&["prove", "--format", "json"], arguments].concat(),
            "",
        );
        assert_eq!(run.code, 0);
        run.out
    };
    insta::assert_snapshot!(json(&["paper/p6.ari"]) + &json(&["programs/generator_fixed.ari"]));
    let whole: serde_json::Value =
        serde_json::from_str(&json(&["paper/p6.ari", "--certificate", "-"])).unwrap();
    assert_eq!(
        check(whole["xml"].as_str().unwrap(), &[]).first_line(),
        "CERTIFIED"
    );
}

#[test]
fn every_help_has_examples() {
    for command in [
        "meander",
        "meander classify",
        "meander prove",
        "meander explain",
        "meander batch",
        "meander-check",
        "solver",
    ] {
        let words: Vec<&str> = command.split(' ').chain(["--help"]).collect();
        assert_contains(
            &run(words[0], &words[1..], "").out,
            &format!("Examples:\n  {command} "),
        );
    }
}
