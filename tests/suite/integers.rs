//! Systems with integers, as a user meets them: answers, bounds, explanations and refusals.

use std::fs;

use meander::Medium;
use serde_json::{Value, json};

use crate::support::programs::{Run, run, text};
use crate::support::{assert_contains, fixture};

const RUIN: &str = "integer_programs/ruin.its";
const WALK: &str = "integer_programs/fair_walk.its";
const QUEUE: &str = "integer_programs/overloaded_queue.its";
const QUICKSORT: &str = "integer_programs/quicksort.its";
const COUPONS: &str = "integer_programs/coupon_collector.its";

fn meander(arguments: &[&str]) -> Run {
    run("meander", arguments, "")
}

fn classified(arguments: &[&str]) -> Value {
    let arguments = [&["classify", "--format", "json"], arguments].concat();
    serde_json::from_str(&meander(&arguments).out).unwrap()
}

fn certificate(problem: &str) -> String {
    let found = classified(&[problem, "--certificate", "-"]);
    found["xml"].as_str().unwrap().to_owned()
}

fn bounds(found: &Value) -> Value {
    let fields = [
        "expected_cost_at_most",
        "cost_degree",
        "expected_steps_at_most",
    ];
    fields.iter().map(|field| found[field].clone()).collect()
}

#[test]
fn a_bound_is_a_formula_in_the_variables_of_the_start() {
    let opening =
        "SAST\nstart: ruin(x, n)\nbound: at most x*(n - x) steps on average if 0 < x < n, else 0\n";
    for strategy in ["full", "innermost"] {
        let out = meander(&["classify", RUIN, "--strategy", strategy]).out;
        assert!(out.starts_with(opening), "{out}");
        assert!(!out.contains("try:"), "{out}");
    }
    assert_eq!(
        bounds(&classified(&[RUIN])),
        json!(["x*(n - x) if 0 < x < n else 0", 2, null])
    );
    let checked = run(
        "meander-check",
        &["-", "--problem", RUIN],
        certificate(RUIN),
    );
    assert_contains(
        &checked.out,
        "at most x*(n - x) steps on average if 0 < x < n, else 0",
    );
    assert_contains(
        &meander(&["classify", RUIN, "--start", "all"]).out,
        "bound: from ruin(x, n), at most x*(n - x)",
    );
}

#[test]
fn a_number_counts_steps_only_where_every_cost_is_one() {
    assert_eq!(
        bounds(&classified(&[COUPONS])),
        json!(["147/10", 0, "147/10"])
    );
    let sorting = [QUICKSORT, "--start", "sort( 3 )"];
    assert_eq!(bounds(&classified(&sorting)), json!(["8/3", 0, null]));
    assert_contains(
        &meander(&[&["classify"], &sorting[..]].concat()).out,
        "start: sort(3)\nbound: a cost of at most 8/3 on average\n",
    );
}

#[test]
fn a_disproof_names_its_witness() {
    let found = classified(&[QUEUE]);
    let witness = found["witness"].as_str().unwrap();
    assert!(found["termination_probability_at_most"].is_string());
    let out = meander(&["prove", QUEUE]).out;
    assert!(
        out.starts_with("not AST\nstart: serve(jobs)\nbound: ends with probability at most 0.")
    );
    assert_contains(&out, &format!(" from {witness}\n"));
    assert_contains(&out, &format!("\nwitness: {witness}\n"));
    assert_eq!(
        classified(&[QUEUE, "--start", witness])["answer"],
        "not AST"
    );
    assert_eq!(
        classified(&[QUEUE, "--start", "serve(0)"])["answer"],
        "SAST"
    );
}

#[test]
fn both_halves_are_one_certificate() {
    let asked = ["-", "--problem", WALK, "--claim", "AST, not PAST"];
    assert_eq!(
        run("meander-check", &asked, certificate(WALK)).first_line(),
        "CERTIFIED"
    );
    assert_eq!(meander(&["prove", WALK]).first_line(), "not PAST");
    assert_eq!(meander(&["prove", RUIN]).first_line(), "maybe");
    assert_contains(&meander(&["classify", WALK, "--trace"]).err, "finds AST");
}

#[test]
fn an_explanation_has_the_names_of_the_rules_and_a_plot() {
    let cases = [
        (
            RUIN,
            "before: x*(n - x)\n      after:  at most x*(n - x) - 1 on average",
        ),
        (WALK, "== Why it is not PAST =="),
        (QUEUE, "at serve(jobs)"),
        (QUICKSORT, "with the cost n - 1 included"),
    ];
    for (problem, line) in cases {
        let xml = certificate(problem);
        assert_contains(&run("meander", &["explain", "-"], &xml).out, line);
        let page = || run("meander", &["explain", "-", "--format", "html"], &xml).out;
        let first = page();
        assert_contains(&first, "<polyline");
        assert!(problem != QUEUE || first == page());
    }
}

#[test]
fn each_proof_rule_is_explained_by_its_inequality() {
    let cases = [
        (
            "all_calls",
            "from f(x), at most 3 steps on average; from g(y), at most 2",
        ),
        ("composed", "with probability 1/2, U falls from i to i - 1"),
        ("descent", "V falls from x to x//2"),
        (
            "division",
            "V = j   at count(2*j - r) where j >= 0 and 0 <= r <= 1",
        ),
        ("logarithm", "is (2 - 3*x)/(2*x + 1), which is at most 0"),
        ("quotient", "after:  at least x/(x + 1) on average"),
        (
            "range_with_cost",
            "after:  at most 2*n - 1 on average, with the cost n included",
        ),
        (
            "remaining_steps",
            "M = x + 1, D = 1, R = x   at f(x) where x >= 0",
        ),
        (
            "repulsing",
            "d is -1 with probability 1/3 and +1 with probability 2/3",
        ),
    ];
    for (name, line) in cases {
        let xml = fs::read(fixture(&format!("frozen_integers/{name}.xml"))).unwrap();
        assert_contains(&meander::explain(&xml, Medium::Text).unwrap(), line);
        let page = meander::explain(&xml, Medium::Html).unwrap();
        assert_contains(&page, "<polyline");
        // Its true expected cost is 20 less the 10th harmonic number, or 17.07.
        assert!(name != "range_with_cost" || page.contains("It comes to 17.0"));
    }
}

#[test]
fn a_finite_chain_is_summarised() {
    let out = meander(&["classify", QUICKSORT, "--start", "sort(20)", "--explain"]).out;
    assert_contains(&out, "bound: a cost of at most 26274175/369512 on average");
    assert_contains(&out, "one of 21 calls on numbers");
    assert_contains(&out, "… and more cases");
    assert!(!out.contains("sort(10)"), "{out}");
}

#[test]
fn what_is_about_terms_refuses_integers() {
    let only = meander(&["prove", WALK, "--only", "loops"]);
    assert_eq!(only.code, 2);
    assert_contains(&only.err, "this problem has integers");

    let exported = run("meander", &["export", "-"], certificate(QUEUE));
    assert_eq!(exported.code, 2);
    assert_contains(&exported.err, "a system with integers");

    for category in ["PTRS_Standard", "TRS_Innermost"] {
        let reply = run("solver", &["--category", category, QUEUE], "");
        assert_eq!(reply.first_line(), "MAYBE");
        assert_contains(&reply.out, "has integers");
    }

    let start = meander(&["classify", RUIN, "--start", "ruin(1)"]);
    assert_eq!(start.code, 2);
    assert_contains(&start.err, "the start term, column");
}

#[test]
fn a_batch_compares_numbers_or_else_degrees() {
    let folder = tempfile::tempdir().unwrap();
    let problem = folder.path().join("down.its");
    fs::write(&problem, "(THEORY Ints)\nf(x) -> f(x - 1) if x > 0").unwrap();
    let expected = folder.path().join("expected.csv");
    let batch = |start: &str, more: &[&str]| {
        let line = ["batch", text(folder.path()), "--classify", "--start", start];
        meander(&[&line, more].concat())
    };
    let compared = |start: &str| {
        batch(
            start,
            &[
                "--strict-bounds",
                "--expect",
                text(&expected),
                "--strategy",
                "innermost",
            ],
        )
    };

    let csv = batch("f(x)", &["--format", "csv"]).out;
    assert_contains(&csv, ",expected_cost_at_most,cost_degree,witness\n");
    assert_contains(&csv, ",f(x),,,x if x > 0 else 0,1,\n");
    fs::write(&expected, csv).unwrap();
    assert_contains(&compared("f(x)").err, "no answer has changed");

    let cases = [
        ("f(x)", "2*x,1", 0, "no answer has changed"),
        ("f(x)", "x**2,2.0", 0, "tighter: "),
        ("f(x)", "7,", 1, "looser: "),
        ("f(x)", "x,one", 2, "no whole number"),
        ("f(5)", "5,0", 0, "no answer has changed"),
        (
            "f(5)",
            "9/2,0",
            1,
            "had the bound 9/2 on the expected cost, has 5",
        ),
        ("f(5)", "6,0", 0, "tighter: "),
    ];
    for (start, cells, code, line) in cases {
        let header = "problem,answer,start,expected_cost_at_most,cost_degree";
        fs::write(
            &expected,
            format!("{header}\n{},SAST,{start},{cells}", text(&problem)),
        )
        .unwrap();
        let run = compared(start);
        assert_eq!(run.code, code, "{cells}: {}", run.err);
        assert_contains(&run.err, line);
    }
}

#[test]
fn a_batch_finds_files_of_koat() {
    let folder = tempfile::tempdir().unwrap();
    let koat = "(GOAL COMPLEXITY) (STARTTERM (FUNCTIONSYMBOLS f)) (VAR x)\n(RULES\nf(x) -> f(x - 1) :|: x > 0\n)";
    fs::write(folder.path().join("down.koat"), koat).unwrap();
    let table = meander(&["batch", text(folder.path()), "--classify"]).out;
    assert_contains(&table, "at most x steps on average if x > 0, else 0");
}

#[test]
fn a_disproof_finds_its_choice_in_any_order_of_the_rules() {
    let rules = [
        "f(x) -> f(x - 1) if x > 0",
        "f(x) -> f(x - 2) if x > 0",
        "f(x) -> f(x - y) if x > 0 and y >= 0",
    ];
    for order in [[0, 1, 2], [0, 2, 1], [2, 0, 1]] {
        let problem = format!("(THEORY Ints)\n{}\n", order.map(|at| rules[at]).join("\n"));
        let found = run("meander", &["classify", "-"], problem.as_str());
        assert_eq!(found.first_line(), "not AST", "{problem}");
    }
}
