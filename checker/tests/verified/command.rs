//! The command line: flags, several files, exit codes and limits.

use std::path::Path;
use std::process::Command;

use meander_schema::certificate::{Counter, write};
use meander_tests::forge::{carried, forge, leaf, step};
use meander_tests::programs::{Run, capped, finish};
use meander_tests::{assert_contains, fixture, fixtures, frozen, rules};

use crate::program;

fn run_as(program: &Path, arguments: &[&str], input: &str) -> Run {
    let mut command = Command::new(program);
    command.args(arguments).current_dir(fixture(""));
    finish(&mut command, input.as_bytes())
}

fn run(arguments: &[&str], input: &str) -> Run {
    run_as(&program(), arguments, input)
}

#[track_caller]
fn assert_same_verdict(arguments: &[&str], input: &str) -> i32 {
    let everyday = Path::new(env!("CARGO_BIN_EXE_meander-check"));
    let (expected, found) = (run_as(everyday, arguments, input), run(arguments, input));
    assert_eq!(
        (found.code, found.first_line()),
        (expected.code, expected.first_line()),
        "{arguments:?}: {}{}",
        found.out,
        expected.out
    );
    found.code
}

#[test]
#[ignore = "needs meander-verified"]
fn a_verdict_says_what_is_proved() {
    let checked = run(&["-"], &frozen("patterns"));
    let expected =
        "CERTIFIED\n-: not AST under full rewriting\nsystem: the one inside the certificate\n";
    assert_eq!((checked.code, &*checked.out), (0, expected));
}

#[test]
#[ignore = "needs meander-verified"]
fn flags_and_answer_lines_ask_what_they_ask_of_the_checker() {
    let mut codes: Vec<i32> = Vec::new();
    for (_, path) in fixtures("frozen") {
        let text = std::fs::read_to_string(path).unwrap();
        for flags in [
            "--claim not-ast",
            "--claim=not-past",
            "--claim ast",
            "--strategy innermost",
            "--strategy=full --",
            "--claim not-past --claim NO --strategy innermost",
        ] {
            let arguments: Vec<&str> = flags.split(' ').chain(["-"]).collect();
            codes.push(assert_same_verdict(&arguments, &text));
        }
        for line in [
            "not AST\n",
            " not PAST \r\n",
            "WORST_CASE(Non-AST, ?)\r",
            "YES\n",
            "MAYBE\n",
        ] {
            codes.push(assert_same_verdict(&["-"], &format!("{line}{text}")));
        }
    }
    assert!(codes.contains(&0) && codes.contains(&1));
}

#[test]
#[ignore = "needs meander-verified"]
fn the_worst_of_several_files_comes_first() {
    let valid = "frozen/loops.xml";
    assert_eq!(assert_same_verdict(&[valid, valid], ""), 0);
    assert_eq!(assert_same_verdict(&[valid, "-"], "<a/>"), 1);
    assert_eq!(assert_same_verdict(&[valid, "-", "absent"], "<a/>"), 2);
}

#[test]
#[ignore = "needs meander-verified"]
fn a_wrong_command_is_an_error_and_has_no_verdict() {
    for (arguments, cause) in [
        ("", "a certificate is needed"),
        ("absent", "cannot read absent: No such file"),
        ("frozen", "cannot read frozen: Is a directory"),
        (
            "- --problem paper/p2.ari",
            "unexpected argument `--problem`",
        ),
        ("- --start=all", "unexpected argument `--start=all`"),
        ("- --claim", "--claim needs a value"),
        ("- --claim maybe", "invalid value `maybe` for --claim"),
        ("- --strategy outermost", "invalid value `outermost`"),
        ("- --strategy full --strategy full", "comes twice"),
    ] {
        let failed = run(
            &Vec::from_iter(arguments.split_whitespace()),
            &frozen("loops"),
        );
        assert_eq!((failed.code, &*failed.out), (2, ""), "{arguments}");
        assert_contains(&failed.err, cause);
    }
}

#[test]
#[ignore = "needs meander-verified"]
fn it_has_help_and_the_version_of_the_checker() {
    assert_contains(&run(&["--help"], "").out, "Usage: meander-verified");
    let version = format!("meander-verified {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(run(&["--version"], "").out, version);
}

#[test]
#[ignore = "needs meander-verified"]
fn a_rule_that_is_unknown_is_named_and_never_accepted() {
    for (_, path) in fixtures("frozen_indexed") {
        let known = std::fs::read_to_string(path).unwrap();
        assert_eq!(run(&["-"], &known).first_line(), "CERTIFIED");
        let refused = run(&["-"], &known.replace("indexedTerms", "ninthRule"));
        assert_eq!((refused.code, refused.first_line()), (2, "UNSUPPORTED"));
        assert_contains(&refused.out, "unknown proof rule `ninthRule`");
    }
}

#[test]
#[ignore = "needs meander-verified"]
fn a_huge_term_is_unsupported_with_much_memory_or_little() {
    let plan = step(1, "", [leaf([carried("", 0).by("")])]);
    let system = rules("f(x) -> f(x)  c(x,x) -> x");
    let mut certificate = forge(&system).kind("f(x)", plan).pump("x/c(x,x)").done();
    certificate.kinds[0].nodes[1].marks[0].counter = Counter::Carried(1000);
    for (memory, limit) in [(2048, "limit on work"), (32, "limit on memory")] {
        let refused = capped(&program(), memory, &["-"], write(&certificate));
        assert_eq!((refused.code, refused.first_line()), (2, "UNSUPPORTED"));
        assert_contains(&refused.out, limit);
    }
}

#[test]
#[ignore = "needs meander-verified"]
fn an_endless_input_ends() {
    let refused = capped(&program(), 4096, &["/dev/zero"], "");
    assert_eq!((refused.code, refused.first_line()), (2, "UNSUPPORTED"));
    assert_contains(&refused.out, "size limit of 256 MiB");
}
