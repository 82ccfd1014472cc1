//! `solver`, and the checker as the competition's certifier.

use std::process::Command;

use crate::support::programs::{Run, finish, is_valid, path_of, run};
use crate::support::{assert_contains, fixture};

fn solve(category: &str, file: &str, more: &[&str]) -> String {
    let run = run(
        "solver",
        &[
            &["--timeout=1", &format!("--category={category}"), file],
            more,
        ]
        .concat(),
        "",
    );
    assert_eq!(run.code, 0, "{}", run.err);
    run.out
}

#[test]
fn it_has_a_name() {
    assert_eq!(run("solver", &["--name"], "").out, "Meander\n");
}

#[test]
fn each_category_has_its_answer_lines() {
    for (category, file, answer) in [
        ("PTRS_Standard", "paper/p6.ari", "WORST_CASE(Non-AST,?)"),
        ("PTRS_Standard", "paper/p8.ari", "WORST_CASE(Non-SAST,AST)"),
        ("PTRS_Standard", "paper/p1.ari", "WORST_CASE(?,SAST)"),
        ("PTRS_Standard", "paper/p5.ari", "WORST_CASE(?,AST)"),
        (
            "PTRS_Standard",
            "open/retry_and_collatz.ari",
            "WORST_CASE(Non-SAST,?)",
        ),
        ("PTRS_Standard", "open/collatz.ari", "MAYBE"),
        ("PTRS_Innermost", "paper/p6.ari", "WORST_CASE(Non-AST,?)"),
        (
            "PTRS_Innermost",
            "traps/argument_not_normal.ari",
            "WORST_CASE(?,SAST)",
        ),
        ("TRS_Standard", "traps/argument_not_normal.ari", "NO"),
        ("TRS_Standard", "traps/countdown.ari", "YES"),
        ("TRS_Standard", "open/collatz.ari", "MAYBE"),
        ("TRS_Innermost", "traps/argument_not_normal.ari", "YES"),
        ("SRS_Standard", "traps/argument_not_normal.ari", "NO"),
        ("TRS_Innermost", "closing/no_loop.ari", "NO"),
    ] {
        let output = solve(category, file, &["--cert"]);
        let (first, certificate) = output.split_once('\n').unwrap();
        assert_eq!(first, answer, "{category} {file}");
        if answer != "MAYBE" {
            assert!(is_valid(certificate));
            let strategy = if category.ends_with("Innermost") {
                "innermost"
            } else {
                "full"
            };
            let checked = run(
                "meander-check",
                &[
                    "-",
                    "--problem",
                    file,
                    "--claim",
                    answer,
                    "--strategy",
                    strategy,
                ],
                &output,
            );
            assert_eq!((checked.code, checked.first_line()), (0, "CERTIFIED"));
        }
    }
}

#[test]
fn an_exact_answer_ends_the_search_and_says_why() {
    // The test would not end if the solver used its time.
    let arguments = ["--timeout=1e9", "--category=PTRS_Standard", "paper/p2.ari"];
    let solved = run("solver", &arguments, "");
    assert_eq!(solved.first_line(), "WORST_CASE(Non-SAST,AST)");
    assert_eq!(solved.out.matches("\nwhy: ").count(), 2);
}

#[test]
fn a_weaker_proof_does_not_back_a_stronger_answer() {
    let output = solve("PTRS_Standard", "paper/p8.ari", &["--cert"]);
    assert_eq!(
        run(
            "meander-check",
            &["-", "--claim", "WORST_CASE(Non-AST,?)"],
            &output
        )
        .code,
        1
    );
    assert_eq!(
        run(
            "meander-check",
            &["-", "--claim", "WORST_CASE(?,SAST)"],
            &output
        )
        .code,
        1
    );
    assert_eq!(
        run("meander-check", &["-", "--claim", "MAYBE"], &output).code,
        2
    );
}

#[test]
fn what_is_unsupported_gets_maybe_and_a_reason() {
    for (category, file, reason) in [
        (
            "SRS_Relative",
            "paper/p6.ari",
            "the category SRS_Relative is not supported",
        ),
        ("TRS_Standard", "paper/p6.ari", "is probabilistic"),
        ("PTRS_Standard", "absent.ari", "cannot read absent.ari"),
        ("PTRS_Standard", "../Cargo.toml", "Cargo.toml:2:1:"),
    ] {
        let output = solve(category, file, &[]);
        assert!(output.starts_with("MAYBE\n"));
        assert_contains(&output, reason);
    }
}

#[test]
fn it_needs_no_environment_and_writes_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let mut solver = Command::new(path_of("solver"));
    solver.env_clear().current_dir(folder.path()).args([
        "--timeout=10",
        "--category=PTRS_Standard",
        "--cert",
    ]);
    assert_eq!(
        finish(solver.arg(fixture("paper/p7.ari")), b"").first_line(),
        "WORST_CASE(Non-AST,?)"
    );
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}

/// Runs the solver on a file with this name and content, and with this `MEANDER_CERT_FORMAT`.
fn solve_text(file: &str, text: &str, flags: &str, format: &str) -> Run {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(file), text).unwrap();
    let mut solver = Command::new(path_of("solver"));
    solver.env("MEANDER_CERT_FORMAT", format);
    solver.args(flags.split(' ')).arg(file);
    let solved = finish(solver.current_dir(folder.path()), b"");
    assert_eq!(solved.code, 0, "{}", solved.err);
    solved
}

#[test]
fn the_container_may_switch_cert_to_cpf_where_there_are_no_probabilities() {
    let (looping, ending) = ("(RULES a -> a)", "(RULES a -> b)");
    let (cpf, own, plain) = ("<cpfVersion>", "<certificate ", "TRS_Standard --cert");
    for (format, flags, text, answer, then) in [
        ("cpf", plain, looping, "NO", cpf),
        ("CPF", "TRS_Innermost --cert", looping, "NO", cpf),
        ("cpf", "SRS_Standard --cert", looping, "NO", cpf),
        ("cpf", plain, ending, "MAYBE", "only loops are exported"),
        ("cpf", "TRS_Standard", ending, "YES", "why: "),
        (
            "cpf",
            "PTRS_Standard --cert",
            ending,
            "WORST_CASE(?,SAST)",
            own,
        ),
        ("", plain, looping, "NO", own),
        ("meander", plain, ending, "YES", own),
        ("meander", "TRS_Standard --cpf", looping, "NO", cpf),
        (
            "cfp",
            plain,
            looping,
            "MAYBE",
            "MEANDER_CERT_FORMAT is `cfp`",
        ),
    ] {
        let solved = solve_text("p.trs", text, &format!("--category={flags}"), format);
        assert_eq!(solved.first_line(), answer, "{format} {flags}");
        assert_contains(&solved.out, then);
    }
}

#[test]
fn a_rule_that_no_certificate_can_hold_gets_maybe_with_its_place_and_cause() {
    let (left, right) = ("(VAR x)\n(RULES x -> f(x))", "(VAR x)\n(RULES a -> x)");
    let is_variable = "MAYBE\np.trs:2:8: the left-hand side `x` is a variable";
    let is_extra = "MAYBE\np.trs:2:13: the variable `x` occurs only on the right";
    for (text, category, start) in [
        (left, "TRS_Standard", is_variable),
        (left, "TRS_Innermost", is_variable),
        (right, "TRS_Innermost", is_extra),
        (right, "TRS_Standard", "NO\n"),
    ] {
        for flag in ["", " --cert", " --cpf"] {
            let out = solve_text("p.trs", text, &format!("--category={category}{flag}"), "").out;
            assert!(out.starts_with(start), "{text} {category}{flag}: {out}");
        }
    }
}

#[test]
fn a_summary_shows_no_hidden_character_of_a_name() {
    for (text, answer) in [
        ("(RULES a\u{202e} -> a\u{202e})", "NO"),
        ("(VAR x) (RULES f\u{202e}(s(x)) -> f\u{202e}(x))", "YES"),
        ("(", "MAYBE"),
    ] {
        let solved = solve_text("p\u{202e}\nYES", text, "--category=TRS_Standard", "");
        assert_eq!(solved.first_line(), answer);
        assert_contains(&solved.out, r"\u{202e}");
        assert!(!solved.out.contains('\u{202e}') && !solved.out.contains("\nYES"));
    }
}
