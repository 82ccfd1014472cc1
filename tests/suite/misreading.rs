//! Text that may be meant otherwise than it is read is refused, or gets a note.

use meander::{Options, Problem};
use serde_json::Value;

use crate::support::programs::{Run, run, text};
use crate::support::{assert_contains, fixtures, problem, shown};

const WALK: &str = "walk(s(x)) -> {2/3: walk(x), 1/3: walk(s(s(x)))}  walk(0) -> done";

fn refusal(name: &str, text: &str) -> String {
    let read = Problem::read_named(name, text.as_bytes());
    read.expect_err(text).to_string()
}

fn notes(text: &str) -> String {
    let problem = problem(text);
    meander::notes(&problem, &Options::for_problem(&problem)).join("\n")
}

fn classify(flags: &[&str], rules: &str) -> Run {
    run("meander", &[&["classify", "-"], flags].concat(), rules)
}

#[test]
fn words_without_blanks_are_not_taken_for_letters() {
    assert_contains(&refusal("a.srs", "ab -> bbaa"), "write `a b`");
    let read = |text: &str| Problem::read_named("a.srs", text.as_bytes()).unwrap();
    assert_contains(&read("(RULES ab -> bbaa)").notes()[0], "`ab` is one letter");
    assert_contains(&read("a b -> ε").notes()[0], "not the empty word");
    assert!(read("ab c -> c ab").notes().is_empty());
    assert!(read("a -> b").notes().is_empty());
}

#[test]
fn arithmetic_is_refused_in_bare_rules() {
    for sum in ["x+2", "x-1", "2*x", "x/2", "x:xs"] {
        let rules = format!("walk(s(x)) -> {{1/2: walk(x), 1/2: walk({sum})}}");
        assert!(Problem::read(rules.as_bytes()).is_err(), "{sum}");
    }
    let refused = refusal("", "walk(s(x)) -> {1/2: walk(x), 1/2: walk(x+2)}");
    assert_contains(&refused, "1:40: `x+2` is one name");
    assert_contains(&notes("(VAR x) (RULES f(x) -> f(x+2))"), "no arithmetic");
    assert_eq!(notes("+(x,s(y)) -> s(+(x,y))  move-x(x) -> x"), "");
}

#[test]
fn a_doubtful_name_gets_a_note() {
    for (rules, note) in [
        (
            "main -> walk(10)  walk(s(x)) -> walk(x)",
            "column 14: `10` is a constant, not a number of `s`",
        ),
        ("loop(count) -> loop(s(count))", "`(VAR count)`"),
        ("g(x) -> {1/3: x, 2/3: g(g)}", "`g` has two arities"),
        ("f(_) -> g(_)", "`_` is a constant"),
        ("# -> #", "not a comment"),
        (
            "retry(x) -> {1/2: x, 1/2: rerty(x)}",
            "did you mean `retry`?",
        ),
    ] {
        assert_contains(&notes(rules), note);
    }
    for plain in [
        WALK,
        "loop(count()) -> loop(s(count()))",
        "not(true) -> false",
        "die -> {1: 1, 1: 2}",
    ] {
        assert_eq!(notes(plain), "", "{plain}");
    }
}

#[test]
fn no_fixture_gets_a_note() {
    for folder in [
        "paper",
        "programs",
        "traps",
        "termination_traps",
        "start_traps",
    ] {
        for (name, path) in fixtures(folder) {
            assert_eq!(notes(&std::fs::read_to_string(path).unwrap()), "", "{name}");
        }
    }
}

#[test]
fn each_underscore_on_the_left_is_a_variable_of_its_own() {
    assert_eq!(classify(&[], "f(_) -> f(a)").first_line(), "not AST");
    assert_eq!(classify(&[], "f(_,_) -> f(a,b)").first_line(), "not AST");
}

#[test]
fn a_number_in_a_start_is_refused_and_a_power_is_read() {
    let refused = classify(&["--start", "walk(16)"], WALK);
    assert_eq!(refused.code, 2);
    assert_contains(&refused.err, "write `s^16(0)`");
    let power = classify(&["--start", "walk(s^3(0))"], WALK).out;
    assert_contains(&power, "SAST\nstart: walk(s(s(s(0))))\nbound: at most");
    assert!(!power.contains("note:"), "{power}");
}

#[test]
fn an_unknown_name_in_a_start_gets_a_note() {
    let variable = classify(&["--start", "walk(s(n))"], WALK).out;
    assert_contains(&variable, "note: the rules have no `n`");
    assert_contains(&variable, "`--start basic`");
    assert_contains(
        &classify(&["--start", "walk(dnoe)"], WALK).out,
        "did you mean `done`?",
    );
}

#[test]
fn notes_come_with_every_kind_of_output() {
    let (rules, note) = ("loop(count) -> loop(s(count))", "(VAR count)");
    assert_contains(&classify(&[], rules).out, "SAST\nnote: line 1, column 6:");
    assert_contains(&classify(&["--explain"], rules).out, note);
    assert_contains(&classify(&["--certificate=-"], rules).err, note);
    assert_contains(&run("meander", &["prove", "-"], rules).out, note);
    let json: Value = serde_json::from_str(&classify(&["--format=json"], rules).out).unwrap();
    assert_contains(json["notes"][0].as_str().unwrap(), note);

    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("loop.trs");
    std::fs::write(&file, rules).unwrap();
    let batch = |format: &str| run("meander", &["batch", text(&file), "--format", format], "");
    assert_contains(&batch("table").out, "loop.trs: line 1, column 6:");
    assert_contains(&batch("csv").err, note);
    let rows: Value = serde_json::from_str(&batch("json").out).unwrap();
    assert_contains(rows[0]["notes"][0].as_str().unwrap(), note);
    let solver = |flags: &[&str]| {
        run(
            "solver",
            &[flags, &["--category=TRS_Standard", text(&file)]].concat(),
            "",
        )
    };
    assert_contains(&solver(&[]).out, "YES\nnote: ");
    assert_contains(&solver(&["--cert"]).err, note);
}

#[test]
fn comments_and_sections_that_people_write_are_read() {
    for text in [
        "# a walk\nf(x) -> x # stops\n",
        "// a walk -> a term\nf(x) -> x // stops",
        "(VAR x,y) f(x) -> x",
        "(GOAL COMPLEXITY) (VAR x) (RULES f(x) -> x)",
    ] {
        assert_eq!(shown(text), "f(x) -> x", "{text}");
        assert_eq!(notes(text), "", "{text}");
    }
    assert_eq!(shown("# -> #"), "# -> #");
    for text in [
        "(STARTTERM f(s(0))) f(s(x)) -> 0",
        "(format TRS) (fun f 1) (fun s 1) (fun 0 0) (rule (f (s x)) 0) (STARTTERM (f (s 0)))",
    ] {
        assert_contains(&classify(&[], text).out, "SAST\nstart: f(s(0))\n");
    }
    assert_contains(
        &refusal("", "(STARTTERM mian) main -> a"),
        "1:12: the rules have no constant `mian`",
    );
}

#[test]
fn a_slip_is_named_as_what_it_is() {
    for (text, cause) in [
        (
            "(FUN f : o -> o) (VAR x) (RULES f(x) -> x)",
            "typed rewriting",
        ),
        (
            "(SIGNATURES (f o -> o)) (RULES a -> b)",
            "many-sorted rewriting",
        ),
        ("g(x) => {1/3: x, 2/3: g(g(x))}", "1:6: expected `->`"),
        ("g(x)", "1:5: expected `->`"),
        ("(format TRS) (fun a 0)\na -> a", "2:1: formats do not mix"),
        ("", "the file is empty"),
    ] {
        assert_contains(&refusal("", text), cause);
    }
}

#[test]
fn a_number_within_the_limit_on_digits_is_read() {
    let weight = |digits: usize| format!("a -> {{1{}: b, 1: a}}", "0".repeat(digits - 1));
    assert_eq!(problem(&weight(10_000)).rules().len(), 1);
    assert_contains(
        &refusal("", &weight(10_001)),
        "this number exceeds the limit of 10000 digits",
    );
    let sum = format!("a -> {{{}: b, 1: a}}", "9".repeat(10_000));
    assert_contains(&refusal("", &sum), "the sum of this rule's weights exceeds");
    let decimal = format!(
        "a -> {{0.{}1: b, 0.{}: a}}",
        "0".repeat(9998),
        "9".repeat(9999)
    );
    assert_eq!(problem(&decimal).rules().len(), 1);
}

#[test]
fn text_for_people_escapes_what_cannot_be_seen() {
    let rules = "a\u{200b}b -> a\u{200b}b";
    let missing = run("meander", &["classify", "no\u{202e}file"], "").err;
    let broken = classify(&[], "f(\u{202e}a) ->").err;
    for printed in [
        classify(&[], rules).out,
        classify(&["--explain"], rules).out,
        missing,
        broken,
    ] {
        assert!(!printed.contains(['\u{200b}', '\u{202e}']), "{printed}");
        assert_contains(&printed, "\\u{20");
    }
    assert_contains(&classify(&["--certificate=-"], rules).out, "a\u{200b}b");
}
