//! String rewriting files.

use meander::{Problem, ReadError, Strategy};

use crate::support::programs::{run, text};
use crate::support::{assert_contains, shown};

fn named(content: &str) -> Result<Problem, ReadError> {
    Problem::read_named("folder/a.SRS", content.as_bytes())
}

fn shown_as_named(content: &str) -> String {
    let problem = named(content).unwrap();
    let rules: Vec<String> = problem.rules().iter().map(ToString::to_string).collect();
    rules.join("; ")
}

#[test]
fn letters_are_unary_symbols() {
    for (content, rules) in [
        (
            "(RULES a a b -> b a, c -> )",
            "a(a(b(x))) -> b(a(x)); c(x) -> x",
        ),
        ("(RULES a->,b->a a,)", "a(x) -> x; b(x) -> a(a(x))"),
        ("(RULES x y -> 0)", "x(y(z)) -> 0(z)"),
        (
            "(from a book) (RULES a b → c) (RULES c → )",
            "a(b(x)) -> c(x); c(x) -> x",
        ),
    ] {
        assert_eq!(shown(content), rules);
        assert_eq!(shown_as_named(content), rules);
    }
    let innermost = named("(RULES a b -> b) (STRATEGY INNERMOST)").unwrap();
    assert_eq!(innermost.strategy(), Some(Strategy::Innermost));
}

#[test]
fn the_name_decides_only_what_the_content_leaves_open() {
    assert_eq!(shown("(RULES a -> b)"), "a -> b");
    for (content, rules) in [
        ("(RULES a -> b)", "a(x) -> b(x)"),
        ("a | -> b", "a(|(x)) -> b(x)"),
        ("(VAR x) (RULES a -> b)", "a -> b"),
        ("(RULES f(a) -> b)", "f(a) -> b"),
        ("(RULES a -> 1 : b || 1 : c)", "a -> {1/2: b, 1/2: c}"),
        ("(format TRS) (fun a 0) (rule a a)", "a -> a"),
    ] {
        assert_eq!(shown_as_named(content), rules);
    }
}

#[test]
fn a_fault_has_its_place_and_cause() {
    let long = format!("(RULES {}-> b)", "a ".repeat(1000));
    for (content, is_unsupported, message) in [
        ("(RULES a b ->= b)", true, "1:12: relative rewriting"),
        ("(RULES a b -> b) (STRATEGY LEFTMOST)", true, "`LEFTMOST`"),
        (&long, true, "1:2006: this term exceeds the depth limit"),
        ("(RULES a b -> b\nb a -> a)", false, "2:5: a second arrow"),
        ("(RULES a b -> b, -> a)", false, "1:18: expected a letter"),
        ("(RULES a b -> b, a)", false, "1:19: expected `->`"),
    ] {
        for read in [named(content), Problem::read(content.as_bytes())] {
            let error = read.unwrap_err();
            assert_contains(&error.to_string(), message);
            assert_eq!(error.is_unsupported(), is_unsupported, "{error}");
        }
    }
}

#[test]
fn all_three_programs_heed_the_name() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.srs");
    std::fs::write(&path, "(RULES a -> a)").unwrap();
    let path = text(&path);
    for (program, arguments) in [
        ("meander", &["prove", path, "--certificate", "-"][..]),
        ("solver", &["--category=SRS_Standard", "--cert", path]),
    ] {
        let proof = run(program, arguments, "").out;
        assert_contains(&proof, "<name>a</name><var>x</var>");
        let checked = run("meander-check", &["-", "--problem", path], proof);
        assert_eq!(checked.first_line(), "CERTIFIED");
    }
}
