//! Which questions a certificate with a start answers, and how the verdict names the start.

use meander_check::{Question, Start, check};
use meander_schema::certificate::write;
use meander_schema::{StartTerms, Term};
use meander_tests::forge_termination::proof_for;
use meander_tests::programs::is_valid;
use meander_tests::{assert_contains, frozen, frozen_2, frozen_start, problem, verdict_on};

use crate::command;

fn said(certificate: &str, flags: &str) -> String {
    let run = command::check(certificate, &Vec::from_iter(flags.split_whitespace()));
    format!("{} {}{}", run.code, run.out, run.err)
}

#[track_caller]
fn assert_answers(certificate: &str, answered: &[&str], open: &[&str]) {
    for flags in answered {
        assert_contains(&said(certificate, flags), "0 CERTIFIED");
    }
    for flags in open {
        let expected = "1 REJECTED\n-: start: the certificate shows";
        assert_contains(&said(certificate, flags), expected);
    }
}

#[test]
fn a_disproof_answers_for_more_terms() {
    assert_answers(
        &frozen_start("product_branching"),
        &["--start main", "--start basic", "--start all", "--claim NO"],
        &["--start a", "--start stop"],
    );
    assert_answers(
        &frozen_start("product_walk"),
        &["--start f(s(s(s(other))))", "--start basic"],
        &["--start f(s(s(other)))", "--start f(s(s(s(s(y)))))"],
    );
    assert_answers(
        &frozen_start("entry_basic"),
        &["--start basic", "--start all"],
        &["--start main"],
    );
    assert_answers(&frozen("loops"), &["--start all"], &["--start basic"]);
}

#[test]
fn a_proof_answers_for_fewer_terms() {
    assert_answers(
        &frozen_start("steps_interpretation"),
        &["--start a", "--start a --claim sast", "--strategy full"],
        &["--start all", "--start basic", "--start b", "--claim sast"],
    );
    assert_answers(
        &frozen_start("rank_basic"),
        &["--start basic", "--start w(d(x,y))"],
        &["--start all", "--start w(e(x))", "--start d(e(x),y)"],
    );
    assert_answers(&frozen_2("interpretation"), &["--start basic"], &[]);
}

#[test]
fn each_half_answers_in_its_own_direction() {
    assert_answers(
        &frozen_start("both_halves"),
        &[
            "--start main",
            "--claim not-past",
            "--claim ast --start main",
        ],
        &[
            "--start all",
            "--start a",
            "--claim ast",
            "--claim ast --claim not-past",
        ],
    );
}

#[test]
fn a_problem_asks_about_all_terms_unless_it_or_the_question_says_otherwise() {
    let certificate = frozen_start("rank_basic");
    let answers = |setting: &str, start: Option<&Start>| {
        let rules = "(VAR x y) (RULES e(x) -> e(d(x,x)) || x  w(d(x,y)) -> c(w(x),w(y)))";
        let problem = problem(&format!("(STRATEGY INNERMOST) {setting} {rules}"));
        let mut question = Question::default();
        (question.problem, question.start) = (Some(&problem), start);
        check(certificate.as_bytes(), question).is_ok()
    };
    assert!(!answers("", None));
    assert!(answers("", Some(&Start::Basic)));
    assert!(answers("(STARTTERM CONSTRUCTOR-BASED)", None));
    assert!(!answers("(STARTTERM BASIC)", Some(&Start::All)));
}

#[test]
fn the_verdict_names_the_start_and_the_bound() {
    for (name, expected) in [
        (
            "product_branching",
            "not AST under innermost rewriting from main\ntheorem: product rule\n\
             bound: ends with probability at most 0.625\n",
        ),
        (
            "steps_rank",
            "SAST under innermost rewriting from f(s(s(0)))\ntheorem: rank\n\
             bound: at most 6 steps on average\n",
        ),
        ("rank_basic", "from basic terms\ntheorem: rank\nsystem:"),
    ] {
        assert_contains(&said(&frozen_start(name), ""), expected);
    }
}

#[test]
fn a_start_that_is_no_term_of_the_system_is_named() {
    for (start, cause) in [
        ("g(0)", "the symbol `g` does not occur in the rules"),
        ("f(0,0)", "`f` has arity 1 in the rules, but 2 here"),
        ("mian", "the rules have no constant `mian`"),
    ] {
        let output = said(&frozen_start("steps_rank"), &format!("--start {start}"));
        assert!(!output.starts_with('0'), "{output}");
        assert_contains(&output, cause);
    }
}

/// Each of these starts is a normal form, and would print as a term that loops.
#[test]
fn no_start_passes_for_another_in_the_verdict() {
    let forged = |start: Term, cases| {
        let mut proof = proof_for("main -> main  f(a,a) -> c(main,a)")
            .full()
            .from("main");
        proof.0.start = StartTerms::One(start);
        verdict_on(write(&proof.descent(cases, []).0).as_bytes())
    };
    let constant = |name: &str| Term::app(name.into(), Vec::new());
    let misread = "would be taken for another term";
    let variable = |name: &str| Term::var(name.into());
    let pair = |one: Term| Term::app("c".into(), vec![one, constant("a")]);
    for (start, cause) in [
        (variable("main"), misread),
        (pair(variable("main")), misread),
        (pair(variable("f")), "named like a symbol"),
        (variable("|main|"), misread),
        (constant("|main|"), misread),
        (
            Term::app("d".into(), vec![variable("main")]),
            "the rules lack",
        ),
        (Term::app("f".into(), vec![constant("a| ,|a")]), misread),
        (constant("basic\u{a0}terms"), "the rules lack"),
        (constant("ma\u{200b}in"), "the rules lack"),
    ] {
        assert_contains(&forged(start, "3"), cause);
    }
    assert_eq!(forged(constant("a"), "3"), "CERTIFIED");
}

/// An XSD cannot tie these elements to the version or to each other.
#[test]
fn an_entry_and_a_start_symbol_come_with_a_start() {
    let without = |name: &str, element: &str| {
        let text = frozen_start(name);
        let (before, rest) = text.split_once(&format!("<{element}>")).unwrap();
        let (_, after) = rest.split_once(&format!("</{element}>")).unwrap();
        format!("{before}{after}")
    };
    let older = frozen_start("entry").replace(r#"version="2""#, r#"version="1""#);
    for (document, cause) in [
        (without("entry", "entry"), "expected <entry>"),
        (without("entry", "start"), "expected </certificate>"),
        (
            without("steps_rank", "startSymbol"),
            "expected <startSymbol>",
        ),
        (without("steps_rank", "start"), "expected <stages>"),
        (older, "expected <proof>"),
    ] {
        assert!(is_valid(&document), "{document}");
        assert_contains(&verdict_on(document.as_bytes()), cause);
    }
}

#[test]
fn a_verdict_shows_what_cannot_be_seen() {
    for (name, shown) in [
        ("ma\u{200b}in", r"from |ma\u{200b}in|"),
        ("\u{202e}niam", r"from |\u{202e}niam|"),
        ("basic\u{a0}terms", r"from |basic\u{a0}terms|"),
    ] {
        let mut proof = proof_for("main -> main").full().from("main");
        proof.0.start = StartTerms::One(Term::var(name.into()));
        assert_contains(&said(&write(&proof.descent("2", []).0), ""), shown);
    }
}

#[test]
fn a_start_may_be_asked_with_a_power() {
    let certificate = frozen_start("steps_rank");
    assert_answers(&certificate, &["--start f(s^2(0))"], &["--start f(s^3(0))"]);
}
