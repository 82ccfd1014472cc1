//! `solver`, and the checker as the competition's certifier.

use std::process::Command;

use crate::support::programs::{finish, is_valid, path_of, run};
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
        ("PTRS_Standard", "../Cargo.toml", "Cargo.toml:1:1:"),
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
