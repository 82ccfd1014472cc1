//! `meander-check` as a program.

use std::fs;
use std::process::Command;

use meander_tests::programs::{Run, finish, text};
use meander_tests::{assert_contains, frozen};

fn run(arguments: &[&str], input: &str) -> Run {
    let mut command = Command::new(env!("CARGO_BIN_EXE_meander-check"));
    finish(
        command
            .args(arguments)
            .current_dir(meander_tests::fixture("")),
        input.as_bytes(),
    )
}

pub fn check(certificate: &str, flags: &[&str]) -> Run {
    meander_tests::saved::save(certificate.as_bytes());
    run(&[&["-"], flags].concat(), certificate)
}

#[test]
fn it_says_what_is_certified() {
    let alone = run(&["frozen/patterns.xml"], "");
    assert_eq!(alone.code, 0);
    assert_contains(
        &alone.out,
        "CERTIFIED\nfrozen/patterns.xml: not AST under full rewriting\ntheorem: pattern terms\nsystem: the one inside",
    );
    assert_contains(
        &run(&["frozen/patterns.xml", "--problem", "paper/p6.ari"], "").out,
        "system: paper/p6.ari",
    );
}

#[test]
fn a_file_that_cannot_be_used_exits_2() {
    for (arguments, cause) in [
        (&["absent.xml"][..], "error: cannot read absent.xml"),
        (
            &["frozen/patterns.xml", "--problem", "frozen/linear.xml"],
            "error: frozen/linear.xml:1:1: this is a certificate, not a problem",
        ),
    ] {
        let run = run(arguments, "");
        assert_eq!((run.code, run.out.as_str()), (2, ""));
        assert_contains(&run.err, cause);
    }
}

#[test]
fn the_claim_may_be_stronger_than_asked_but_not_weaker() {
    assert_eq!(check(&frozen("patterns"), &["--claim", "not-past"]).code, 0);
    let weaker = check(&frozen("linear"), &["--claim", "not-ast"]);
    assert_eq!((weaker.code, weaker.first_line()), (1, "REJECTED"));
    assert_contains(&weaker.out, "proves only not PAST");
}

#[test]
fn the_problem_is_compared_up_to_order_and_variable_names() {
    let folder = tempfile::tempdir().unwrap();
    let (path, proof) = (folder.path().join("p.ari"), frozen("linear"));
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
        "the problem lacks the certificate's rule g(x) -> {1/2: x, 1/2: f(x)}",
    );
    assert_contains(
        &against(&format!(
            "{second} (prule (g v) (((f v)) (v))) (prule (f v) ((v)))"
        )),
        "the certificate lacks the problem's rule f(v) -> v",
    );
}

#[test]
fn an_unknown_version_or_rule_is_unsupported() {
    let proof = frozen("linear");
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
    let proof = frozen("linear");
    for broken in ["", "maybe\n", "CERTIFIED", &proof[..proof.len() / 2]] {
        let run = check(broken, &[]);
        assert_eq!((run.code, run.first_line()), (1, "REJECTED"), "{broken}");
    }
}

#[test]
fn the_file_is_the_default_and_no_flag_contradicts_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("misnamed.ari");
    let verdict = |header: &str, strategy: &str, flags: &[&str]| {
        let proof = frozen("orthogonal").replace("full", strategy);
        fs::write(&path, format!("{header} (RULES g -> a || c(g,g))")).unwrap();
        let run = check(&proof, &[&["--problem", text(&path)], flags].concat());
        format!("{} {}{}", run.code, run.out, run.err)
    };
    assert_contains(
        &verdict("(STRATEGY INNERMOST)", "innermost", &[]),
        "0 CERTIFIED",
    );
    assert_contains(
        &verdict(
            "(STRATEGY INNERMOST)",
            "innermost",
            &["--strategy", "innermost"],
        ),
        "0 CERTIFIED",
    );
    assert_contains(
        &verdict("", "innermost", &["--strategy", "full"]),
        "0 CERTIFIED",
    );
    assert_contains(
        &verdict("(GOAL SAST)", "full", &["--claim", "not-past"]),
        "0 CERTIFIED",
    );
    assert_contains(
        &verdict("(STRATEGY INNERMOST)", "full", &[]),
        "the certificate is for full rewriting",
    );
    assert_contains(
        &verdict("", "full", &["--strategy", "innermost"]),
        "1 REJECTED",
    );
    assert_contains(&verdict("(GOAL AST)", "full", &[]), "1 REJECTED");
    assert_contains(
        &verdict("(GOAL AST)", "full", &[]),
        "by the problem's (GOAL AST)",
    );
    for flags in [&[][..], &["--claim", "not-past"]] {
        assert_contains(&verdict("(GOAL TERMINATION)", "full", flags), "0 CERTIFIED");
    }
    assert_contains(
        &verdict("(GOAL TERMINATION)", "full", &["--claim", "not-ast"]),
        "1 REJECTED",
    );
    assert_contains(
        &verdict("(GOAL PAST)", "full", &["--claim", "not-ast"]),
        "1 REJECTED",
    );
    assert_contains(
        &verdict("(STRATEGY INNERMOST)", "full", &["--strategy", "full"]),
        "2 error: --strategy full contradicts",
    );
    assert_contains(
        &verdict("(GOAL AST)", "full", &["--claim", "not-past"]),
        "2 error: --claim not-past contradicts",
    );
}

#[test]
fn of_several_certificates_the_worst_verdict_comes_first() {
    let verdicts = |arguments: &[&str]| {
        let run = run(arguments, &frozen("patterns").replace("4/3", "5/3"));
        let words = run
            .out
            .lines()
            .filter(|line| line.chars().all(char::is_uppercase));
        format!("{} {}", run.code, words.collect::<Vec<_>>().join(" "))
    };
    let (good, other) = ("frozen/patterns.xml", "frozen/loops.xml");
    assert_eq!(verdicts(&[good, other]), "0 CERTIFIED CERTIFIED");
    assert_eq!(
        verdicts(&[good, "-", other]),
        "1 REJECTED CERTIFIED CERTIFIED"
    );
    assert_eq!(
        verdicts(&[good, "-", "absent.xml"]),
        "2 UNSUPPORTED REJECTED CERTIFIED"
    );
    assert_eq!(
        verdicts(&[good, other, "--problem", "paper/p6.ari"]),
        "1 REJECTED CERTIFIED"
    );
}

#[test]
fn a_folder_of_proofs_is_checked_against_a_folder_of_problems() {
    let folder = tempfile::tempdir().unwrap();
    let [proofs, problems] = ["proofs", "problems"].map(|name| folder.path().join(name));
    let judge = || run(&[text(&proofs), "--problems", text(&problems)], "");
    for root in [&proofs, &problems] {
        fs::create_dir_all(root.join("below")).unwrap();
    }
    assert_contains(&judge().err, "holds no .xml file");
    let problem = problems.join("below/p.ari");
    fs::write(proofs.join("results.csv"), "").unwrap();
    fs::write(proofs.join("below/p.ari.xml"), frozen("patterns")).unwrap();
    assert_eq!((judge().code, judge().first_line()), (2, "UNSUPPORTED"));
    fs::copy(meander_tests::fixture("paper/p6.ari"), &problem).unwrap();
    assert_eq!((judge().code, judge().first_line()), (0, "CERTIFIED"));
    fs::write(&problem, "a -> b").unwrap();
    assert_eq!((judge().code, judge().first_line()), (1, "REJECTED"));
}
