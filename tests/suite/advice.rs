//! What an answer says beside its verdict: what to try, what is missing, and why it stopped.

use meander::{Answer, Claim, Options, Stop, Strategy};

use crate::support::programs::run;
use crate::support::{assert_contains, load, problem, prove, rules};

fn classified(flags: &[&str], rules: &str) -> String {
    run("meander", &[&["classify", "-"], flags].concat(), rules).out
}

#[test]
fn innermost_rewriting_is_offered_where_it_gives_another_verdict() {
    let copying = "g -> {3/4: d(g), 1/4: 0}  d(x) -> c(x,x)";
    let full = classified(&[], copying);
    assert!(full.starts_with("not AST\n"), "{full}");
    assert_contains(
        &full,
        "try: --strategy innermost, which evaluates arguments first",
    );
    assert_contains(&full, "then it is SAST\n");
    assert_contains(
        &classified(&["--format=json"], copying),
        r#""under_innermost": "SAST""#,
    );
    for (flags, text) in [
        (&["--strategy=innermost"][..], copying),
        (&[], "a -> a"),
        (&[], "g(x) -> {1/2: x, 1/2: g(g(x))}"),
    ] {
        assert!(
            !classified(flags, text).contains("innermost, which"),
            "{text}"
        );
    }
}

#[test]
fn a_rule_at_which_the_proof_is_stuck_comes_with_what_is_missing() {
    let open = |file: &str| run("meander", &["classify", file], "").out;
    assert_contains(&open("open/collatz.ari"), "measure was found that falls");
}

#[test]
fn a_search_that_a_proof_made_futile_says_so() {
    let answer = prove(&load("paper/p1.ari"));
    assert!(matches!(answer, Answer::Maybe(Stop::Futile)), "{answer:?}");
}

#[test]
fn a_search_whose_certificate_would_be_too_large_says_so() {
    // The expected number of steps has 15,000 digits.
    let big = format!("1{}", "0".repeat(3000));
    let text: String = (0..5)
        .map(|at| format!("a{at} -> 1 : a{} || {big} : a0\n", at + 1))
        .collect();
    let found = meander::classify(&rules(&text), &Options::default()).unwrap();
    assert_eq!(found.stop, Some(Stop::TooLarge));
}

#[test]
fn reading_counts_towards_the_time_out() {
    let printed = classified(&["--timeout=0.000001"], "a -> a");
    assert_contains(&printed, "stopped: the time is up");
}

#[test]
fn a_smaller_start_loses_no_proof_of_termination() {
    let nested =
        "outer(s(x),y) -> 1 : inner(x,y,y) || 1 : outer(s(x),y)  inner(x,y,s(u)) -> inner(x,y,u)
                  inner(x,y,0) -> outer(x,y)";
    let doubling =
        "f(s(x)) -> 1 : f(d(x)) || 7 : f(x)  d(x) -> x  g(s(x)) -> s(s(g(x)))  g(0) -> 0";
    for (text, starts) in [
        (
            nested,
            [
                "basic",
                "outer(s^40(0),s^40(0))",
                "outer(s^9(n),outer(s(0),0))",
            ],
        ),
        (doubling, ["basic", "f(s^200(0))", "f(g(g(s^30(0))))"]),
    ] {
        let problem = problem(&format!("(VAR x y u) {text}"));
        let mut options = Options::default();
        options.strategy = Strategy::Innermost;
        let proved = |options: &Options| {
            let found = meander::classify(&problem, options).unwrap();
            found.proof.map(|proof| proof.claim)
        };
        assert_eq!(proved(&options), Some(Claim::Sast), "{text}");
        for start in starts {
            options.start = start.parse().unwrap();
            assert_eq!(proved(&options), Some(Claim::Sast), "{start}");
        }
    }
}

#[test]
fn one_step_and_none_are_counted_as_in_speech() {
    let from = |start: &str| classified(&["--start", start], "main -> stop");
    assert_contains(&from("main"), "bound: at most 1 step on average\n");
    assert_contains(&from("stop"), "bound: 0 steps, as no rule applies\n");
}
