//! `meander prove` and `meander-check` as programs.

use std::fs;

use crate::support::programs::{Run, run, text};
use crate::support::{assert_contains, load, prove};

fn certificate(name: &str) -> String {
    prove(&load(name)).disproof().unwrap().certificate.clone()
}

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
fn the_claim_may_be_stronger_than_asked_but_not_weaker() {
    assert_eq!(
        check(&certificate("paper/p6.ari"), &["--claim", "not-past"]).code,
        0
    );
    let weaker = check(&certificate("paper/p2.ari"), &["--claim", "not-ast"]);
    assert_eq!((weaker.code, weaker.first_line()), (1, "REJECTED"));
    assert_contains(&weaker.out, "proves only not PAST");
}

#[test]
fn the_problem_is_compared_up_to_order_and_variable_names() {
    let folder = tempfile::tempdir().unwrap();
    let (path, proof) = (folder.path().join("p.ari"), certificate("paper/p3.ari"));
    let against = |rules: &str| {
        fs::write(&path, format!("(format PTRS) (fun f 1) (fun g 1) {rules}")).unwrap();
        check(&proof, &["--problem", text(&path)]).out
    };
    let second = "(prule (f u) (((g (g u)))))";
    assert_contains(
        &against(&format!(
            "{second} (prule (g v) (((f v) :prob 5) (v :prob 5)))"
        )),
        "CERTIFIED",
    );
    assert_contains(
        &against(&format!(
            "{second} (prule (g v) (((f v) :prob 4) (v :prob 5)))"
        )),
        "the problem lacks the certificate's rule g(x1) -> {1/2: x1, 1/2: f(x1)}",
    );
    assert_contains(
        &against(&format!(
            "{second} (prule (g v) (((f v)) (v))) (prule (f v) ((v)))"
        )),
        "the certificate lacks the problem's rule f(x1) -> x1",
    );
}

#[test]
fn an_unknown_version_or_rule_is_unsupported() {
    let proof = certificate("paper/p2.ari");
    for (changed, cause) in [
        (
            proof.replace(r#"version="1""#, r#"version="99""#),
            "unknown format version `99`",
        ),
        (
            proof.replace("drift", "magic"),
            "unknown proof rule `magic`",
        ),
    ] {
        let run = check(&changed, &[]);
        assert_eq!((run.code, run.first_line()), (2, "UNSUPPORTED"));
        assert_contains(&run.out, cause);
    }
}

#[test]
fn what_is_no_certificate_is_rejected() {
    let proof = certificate("paper/p2.ari");
    for broken in ["", "maybe\n", "CERTIFIED", &proof[..proof.len() / 2]] {
        let run = check(broken, &[]);
        assert_eq!((run.code, run.first_line()), (1, "REJECTED"), "{broken}");
    }
}
