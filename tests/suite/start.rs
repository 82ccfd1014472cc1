//! `--start` and `STARTTERM` in the programs, and the bounds for a start term.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::programs::{Run, finish, path_of, run};
use crate::support::{assert_contains, fixture};

/// It loops, but not from `main`.
const DEAD_LOOP: &str = "main -> f(s(0), nil)  f(s(x), y) -> f(x, y)  spin -> spin";
/// It loops, but from no basic term.
const NESTED_LOOP: &str = "(RULES f(g(a)) -> f(g(a))  g(b) -> b)";
const BRANCHING: &str = "main -> {1/3: stop, 2/3: c(main, main)}";
const RETRY: &str = "main -> {3/11: stop, 8/11: main}";
const BOUNDS: [&str; 2] = ["termination_probability_at_most", "expected_steps_at_most"];

fn meander(command: &str, problem: &str, flags: &[&str]) -> Run {
    run("meander", &[&[command, "-"], flags].concat(), problem)
}

fn as_json(command: &str, problem: &str, start: &str) -> Value {
    let found = meander(
        command,
        problem,
        &["--start", start, "--strategy=innermost", "--format=json"],
    );
    assert_eq!((found.code, found.err.as_str()), (0, ""), "{problem}");
    serde_json::from_str(&found.out).unwrap()
}

fn fraction(field: &Value) -> f64 {
    let text = field.as_str().expect("a bound");
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap()
}

/// Runs a program in a new folder that holds these files.
fn with_files(program: &str, arguments: &[&str], files: &[(&str, &str)]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        fs::write(folder.path().join(name), content).unwrap();
    }
    let mut command = Command::new(path_of(program));
    finish(command.args(arguments).current_dir(folder.path()), b"")
}

#[test]
fn a_term_may_be_spelt_in_either_notation() {
    for (spelling, start) in [
        ("main", "main"),
        ("main()", "main"),
        ("(main)", "main"),
        ("f(s(0),nil)", "f(s(0),nil)"),
        (" f( s(0), nil ) ", "f(s(0),nil)"),
        ("(f (s 0) nil)", "f(s(0),nil)"),
        ("f(s(n),rest)", "f(s(n),rest)"),
    ] {
        let found = as_json("classify", DEAD_LOOP, spelling);
        assert_eq!([&found["answer"], &found["start"]], ["SAST", start]);
    }
}

#[test]
fn a_constant_may_be_called_basic_or_all() {
    let problem = "basic -> done  all -> done  spin -> spin";
    for (start, answer) in [
        ("basic", "not AST"),
        ("basic()", "SAST"),
        ("all", "not AST"),
        ("all()", "SAST"),
    ] {
        let found = as_json("classify", problem, start);
        assert_eq!([&found["answer"], &found["start"]], [answer, start]);
    }
}

#[test]
fn a_bad_start_is_an_error_that_names_the_symbol() {
    for (start, cause) in [
        (
            "f(succ(0),nil)",
            "column 3: the symbol `succ` does not occur",
        ),
        ("(f 0)", "`f` has arity 2 in the rules, but 1 here"),
        ("f", "`f` has arity 2 in the rules, but 0 here"),
        ("mian", "no constant `mian`"),
        ("x", "just a variable"),
        ("f(0,nil", "expected `,` or `)`"),
        ("", "expected a name"),
    ] {
        for command in ["prove", "classify"] {
            let refused = meander(command, DEAD_LOOP, &["--start", start]);
            assert_eq!((refused.code, refused.out.as_str()), (2, ""), "{start}");
            assert_contains(&refused.err, cause);
        }
    }
}

#[test]
fn the_start_is_the_flag_or_else_the_file_s() {
    let ari = "(format TRS) (fun f 1) (fun g 1) (fun a 0) (fun b 0) (STARTTERM BASIC)
               (rule (f (g a)) (f (g a))) (rule (g b) b)";
    for problem in [ari, &format!("(STARTTERM CONSTRUCTOR-BASED) {NESTED_LOOP}")] {
        let field = |flags: &[&str]| {
            let printed = meander("prove", problem, &[flags, &["--format=json"]].concat()).out;
            let found: Value = serde_json::from_str(&printed).unwrap();
            [found["answer"].clone(), found["start"].clone()]
        };
        assert_eq!(field(&[]), ["maybe", "basic"]);
        assert_eq!(field(&["--start=all"]), ["not AST", "all"]);
        assert_eq!(field(&["--start=f(g(a))"]), ["not AST", "f(g(a))"]);
    }
}

#[test]
fn the_solver_answers_for_the_file_s_start() {
    let problem = "(STARTTERM CONSTRUCTOR-BASED) (RULES a -> a)";
    let solve = |more: &[&str]| {
        let arguments = [&["--category=TRS_Standard", "p.trs"], more].concat();
        with_files("solver", &arguments, &[("p.trs", problem)]).out
    };
    assert!(solve(&[]).starts_with("NO\nstart: basic terms\nwhy: "));
    let files = [("p.trs", problem), ("output", &solve(&["--cert"]))];
    let checked = with_files(
        "meander-check",
        &["output", "--problem=p.trs", "--claim=NO"],
        &files,
    );
    assert_contains(
        &checked.out,
        "CERTIFIED\noutput: not AST under full rewriting from basic terms",
    );
}

/// The first line of the checker on the certificate for one start.
fn checked(start: &str, question: &[&str]) -> String {
    let output = meander(
        "classify",
        DEAD_LOOP,
        &["--start", start, "--certificate=-"],
    )
    .out;
    let files = [("p.trs", DEAD_LOOP), ("output", &output)];
    let checked = with_files("meander-check", &[&["output"], question].concat(), &files);
    checked.first_line().to_owned()
}

#[test]
fn a_proof_from_main_answers_only_for_main() {
    for question in ["--problem=p.trs", "--claim=sast", "--claim=ast"] {
        assert_eq!(checked("main", &[question, "--start=main"]), "CERTIFIED");
        assert_eq!(checked("main", &[question]), "REJECTED");
        for other in ["all", "basic", "spin"] {
            assert_eq!(checked("main", &[question, "--start", other]), "REJECTED");
        }
    }
}

#[test]
fn a_disproof_from_elsewhere_does_not_answer_for_main() {
    for question in ["--problem=p.trs", "--claim=not-ast"] {
        for start in ["all", "basic", "spin"] {
            assert_eq!(checked(start, &[question]), "CERTIFIED");
            assert_eq!(checked(start, &[question, "--start=main"]), "REJECTED");
        }
    }
}

#[test]
fn the_start_and_the_bound_follow_the_answer() {
    let ending = "not AST\nstart: main\nbound: ends with probability at most 0.5\n";
    for (command, problem, start, opening) in [
        ("prove", BRANCHING, "main", ending),
        ("classify", BRANCHING, "main", ending),
        (
            "classify",
            RETRY,
            "main",
            "SAST\nstart: main\nbound: at most 11/3 steps on average\n",
        ),
        (
            "classify",
            BRANCHING,
            "basic",
            "not AST\nstart: basic terms\n",
        ),
        ("classify", BRANCHING, "all", "not AST\n"),
    ] {
        for (flags, next) in [(&[][..], "why: "), (&["--explain"], "\n")] {
            let printed = meander(command, problem, &[&["--start", start], flags].concat()).out;
            assert!(
                printed.starts_with(&format!("{opening}{next}")),
                "{printed}"
            );
        }
    }
}

#[test]
fn a_field_is_the_exact_fraction_or_null() {
    for (command, problem, start, bounds) in [
        ("prove", BRANCHING, "main", json!(["1/2", null])),
        ("classify", BRANCHING, "main", json!(["1/2", null])),
        ("classify", RETRY, "main", json!([null, "11/3"])),
        ("prove", RETRY, "main", json!([null, null])),
        ("classify", RETRY, "all", json!([null, null])),
        ("classify", BRANCHING, "basic", json!([null, null])),
    ] {
        let found = as_json(command, problem, start);
        assert_eq!(json!(BOUNDS.map(|field| found.get(field).unwrap())), bounds);
    }
}

#[test]
fn a_disproof_that_main_does_not_reach_says_so() {
    for command in ["prove", "classify"] {
        for flags in [&[][..], &["--explain"]] {
            let printed = meander(command, DEAD_LOOP, flags).out;
            assert_contains(&printed, "was not reached from main\ntry: --start main");
        }
        assert_eq!(as_json(command, DEAD_LOOP, "all")["misses_main"], true);
        for (problem, start) in [
            (BRANCHING, "all"),
            (NESTED_LOOP, "all"),
            (DEAD_LOOP, "spin"),
        ] {
            let printed = meander(command, problem, &["--start", start]).out;
            assert!(
                printed.starts_with("not AST\n") && !printed.contains("--start"),
                "{printed}"
            );
        }
    }
}

#[test]
fn the_probability_of_ending_is_close_and_never_too_low() {
    let walk =
        |down: u32, up: u32| format!("f(s(x)) -> {{{down}: f(x), {up}: f(s(s(x)))}}  f(0) -> 0");
    for (problem, start, truth) in [
        (BRANCHING.to_owned(), "c(main,main)", 0.25),
        (
            "a -> {1: b, 1: c(a,a,a)}".to_owned(),
            "a",
            (5f64.sqrt() - 1.0) / 2.0,
        ),
        (
            "a -> {1: b, 1: g(a), 1: c(a,a), 1: d(a,a,a)}".to_owned(),
            "a",
            2f64.sqrt() - 1.0,
        ),
        ("a -> {49: b, 51: c(a,a)}".to_owned(), "a", 49.0 / 51.0),
        (
            "a -> {1: e, 3: c(b,b)}  b -> {1: e, 3: a}".to_owned(),
            "a",
            19.0 / 27.0,
        ),
        (walk(1, 2), "f(s(0))", 0.5),
        (walk(2, 3), "f(s(s(s(0))))", 8.0 / 27.0),
        (walk(49, 51), "f(s(s(0)))", (49f64 / 51.0).powi(2)),
    ] {
        let excess = fraction(&as_json("prove", &problem, start)[BOUNDS[0]]) - truth;
        assert!((-1e-12..1e-4).contains(&excess), "{problem}: {excess}");
    }
}

#[test]
fn the_pushdown_automaton_ends_with_the_golden_ratio() {
    let problem = fs::read_to_string(fixture("bounds/golden_ratio_pda.ari")).unwrap();
    let line = "\nbound: ends with probability at most 0.618034\n";
    let flags = ["--start=main", "--strategy=innermost"];
    assert_contains(&meander("classify", &problem, &flags).out, line);
    let output = meander(
        "prove",
        &problem,
        &[&flags[..], &["--certificate=-"]].concat(),
    )
    .out;
    assert_contains(&run("meander-check", &["-"], output).out, line);
}

#[test]
fn the_expected_steps_are_within_a_factor_of_two_and_never_too_few() {
    let walk = |down: u32, up: u32| format!("f(s(x)) -> {{{down}: f(x), {up}: f(s(s(x)))}}");
    for (problem, start, truth) in [
        ("a -> {2: b, 1: c(a,a)}".to_owned(), "a", 3.0),
        ("a -> {51: b, 49: c(a,a)}".to_owned(), "c(a,a)", 100.0),
        ("a -> {3: b, 1: c(a,a,a)}".to_owned(), "a", 4.0),
        (
            "a -> {1: e, 1: c(b,b)}  b -> {1: e, 1: a}".to_owned(),
            "a",
            4.0,
        ),
        (walk(2, 1), "f(s(0))", 3.0),
        (walk(3, 2), "f(s(s(s(0))))", 15.0),
        (walk(51, 49), "f(s(s(0)))", 100.0),
    ] {
        let factor = fraction(&as_json("classify", &problem, start)[BOUNDS[1]]) / truth;
        assert!((1.0..=2.0).contains(&factor), "{problem}: {factor}");
    }
}

#[test]
fn each_row_of_a_batch_has_its_start_and_bounds() {
    let files = [
        ("a.trs", BRANCHING),
        ("b.trs", RETRY),
        ("c.trs", NESTED_LOOP),
    ];
    let batch = |flags: &[&str]| {
        with_files(
            "meander",
            &[&["batch", ".", "--classify"], flags].concat(),
            &files,
        )
    };
    let printed = batch(&["--start=(main)", "--format=json"]);
    let rows: Vec<Value> = serde_json::from_str(&printed.out).unwrap();
    let fields =
        |row: &Value| json!(["answer", "start", BOUNDS[0], BOUNDS[1]].map(|field| &row[field]));
    assert_eq!(
        rows.iter().map(fields).collect::<Vec<Value>>(),
        [
            json!(["not AST", "main", "1/2", null]),
            json!(["SAST", "main", null, "11/3"]),
            json!(["error", null, null, null]),
        ]
    );
    assert_eq!(printed.code, 2);
    assert_contains(rows[2]["reason"].as_str().unwrap(), "`main`");
    let csv = batch(&["--start=main", "--format=csv"]).out;
    let header = format!(
        "problem,answer,strategy,rule,seconds,certificate,reason,start,{},expected_cost_at_most,cost_degree,witness\n",
        BOUNDS.join(",")
    );
    assert!(csv.starts_with(&header), "{csv}");
    assert_contains(&csv, ",main,1/2,,,,\n");
    assert_contains(&csv, ",main,,11/3,,,\n");
    let table = batch(&["--start=main"]).out;
    assert_contains(&table, "main   ends with probability at most 0.5");
    assert_contains(&table, "main   at most 11/3 steps on average");
    assert_contains(&batch(&[]).out, "seconds  certificate\n");
}

#[test]
fn a_start_stays_text_in_a_spreadsheet_and_is_found_again() {
    let (problem, line) = (
        ("p.trs", "(RULES -(a) -> -(a))"),
        ["batch", "p.trs", "--start=-(a)"],
    );
    let csv = with_files(
        "meander",
        &[&line[..], &["--format=csv"]].concat(),
        &[problem],
    )
    .out;
    assert_contains(&csv, ", -(a),");
    let again = with_files(
        "meander",
        &[&line[..], &["--expect=old"]].concat(),
        &[problem, ("old", &csv)],
    );
    assert_eq!(again.err, "no answer has changed\n");
}

#[test]
fn an_expected_proof_passes_to_fewer_terms_and_a_disproof_to_more() {
    let (ends, loops) = (
        "main -> f(a, a)  f(x, y) -> b",
        "main -> f(a, a)  f(x, y) -> f(x, y)",
    );
    let same = "no answer has changed";
    for (problem, start, expected, change) in [
        (ends, "all", "SAST;main", same),
        (ends, "all", "SAST;basic", same),
        (ends, "basic", "SAST;f(a,x)", same),
        (ends, "basic", "SAST;f(a,main)", "weaker"),
        (ends, "basic", "SAST;all", "weaker"),
        (ends, "main", "SAST;", "weaker"),
        (ends, "main", "SAST;basic", "weaker"),
        (ends, "main", "SAST;f(a,a)", "weaker"),
        (ends, "main", "SAST;gone", "weaker"),
        (ends, "f(x,y)", "SAST;(f y x)", same),
        (ends, "f(x,x)", "SAST;f(x,y)", "weaker"),
        (ends, "f(x,y)", "SAST;f(x,x)", "weaker"),
        (ends, "basic", "not AST;main", "contradiction"),
        (ends, "main", "not AST;all", "weaker"),
        (ends, "main", "AST;main", "stronger"),
        (loops, "main", "not AST;", same),
        (loops, "main", "not AST;basic", same),
        (loops, "f(a,main)", "not AST;basic", "weaker"),
        (loops, "all", "not AST;main", "weaker"),
        (loops, "main", "SAST;", "contradiction"),
        (loops, "all", "SAST;main", "weaker"),
    ] {
        let table = format!("problem;answer;start\np.trs;{expected}");
        let arguments = [
            "batch",
            "p.trs",
            "--classify",
            "--start",
            start,
            "--expect=old",
        ];
        let compared = with_files(
            "meander",
            &arguments,
            &[("p.trs", problem), ("old", &table)],
        );
        let kind = compared.err.trim_end().split(':').next().unwrap();
        let code = i32::from(["weaker", "contradiction"].contains(&change));
        assert_eq!(
            (compared.code, kind),
            (code, change),
            "{problem} from {start}, {expected}"
        );
    }
}

#[test]
fn a_baseline_without_starts_is_about_all_terms() {
    for old in [
        "problem,answer\np.trs,SAST",
        r#"[{"problem": "p.trs", "answer": "SAST"}]"#,
    ] {
        let arguments = [
            "batch",
            "p.trs",
            "--classify",
            "--start=main",
            "--expect=old",
        ];
        let compared = with_files("meander", &arguments, &[("p.trs", RETRY), ("old", old)]);
        assert_eq!(
            (compared.code, compared.err.as_str()),
            (
                1,
                "weaker: p.trs was proved for full rewriting, is now for full rewriting from main\n"
            )
        );
    }
}

#[test]
fn a_search_ends_where_no_candidate_is_reached_from_the_start() {
    let problem = meander_tests::load("bounds/reservoir_next_replacement.ari");
    let mut options = meander::Options::default();
    (options.strategy, options.start) = (meander::Strategy::Innermost, meander::Start::Basic);
    let claim = meander::prove(&problem, &options).unwrap().claim();
    assert_ne!(claim, Some(meander::Claim::NotAst));
}

#[test]
fn a_case_that_an_unfolding_reaches_again_is_part_of_the_proof() {
    let problem = meander_tests::load("bounds/biased_walk_guard.ari");
    let mut options = meander::Options::default();
    (options.strategy, options.start) = (meander::Strategy::Innermost, "main".parse().unwrap());
    let found = meander::classify(&problem, &options).unwrap();
    assert_eq!(found.verdict, meander::Verdict::NotAst);
}
