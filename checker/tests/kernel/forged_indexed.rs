//! Proofs by indexed terms: sound ones, and forgeries that each break one condition.

use meander_tests::forge_indexed::indexed;
use meander_tests::replay_indexed::replay;
use meander_tests::{assert_contains, fixtures, load, programs, read_disproof, rules, verdict_on};

const RACE: &str = "
    gt(s(x),s(y)) -> gt(x,y)   gt(s(x),0) -> true   race(x,y) -> step(gt(x,y),x,y)
    step(true,x,y) -> 1/2 : race(s(x),y) || 1/2 : race(x,s(y))   main -> race(s(0),0)";

const COMPARISON: &str = "
    lemma m + 1 : gt(s^[m](s(x)),s^[m](0)) => true
      gt(s(x),0) | rule 2 @
      true
    induction m
      gt(s^[m + 2](x),s^[m + 1](0)) | rule 1 @
      gt(s^[m + 1](x),s^[m](0)) | lemma 1 @
      true";

const LEAD: &str = "
    kind n : race(s^[n + m](0),s^[m](0))
    split n
    case
    case
      race(s^[n + m + 1](0),s^[m](0)) | rule 3 @
      step(gt(s^[n + m + 1](0),s^[m](0)),s^[n + m + 1](0),s^[m](0)) | lemma 1 @ 1 ; x=s^[n](0)
      step(true,s^[n + m + 1](0),s^[m](0)) | rule 4 @
      race(s^[n + m + 2](0),s^[m](0)) | mark 1 @ ; n=n + 2
      race(s^[n + m + 1](0),s^[m + 1](0)) | mark 1 @ ; m=m + 1";

const ENTRY: &str = "
    entry main
      main | rule 5 @
      race(s(0),0) | mark 1 @ ; n=1 ; m=0";

const GROWING: &str = "
    run(c(x,y)) -> c(run(x),run(y))   run(a) -> a   grow(x) -> 1/2 : run(x) || 1/2 : grow(c(x,x))";

const DOUBLING: &str = "
    lemma 2^n : run({c(_,_)}^[n](a)) => {c(_,_)}^[n](a)
      run(a) | rule 2 @
      a
    induction n
      run({c(_,_)}^[n + 1](a)) | rule 1 @
      c(run({c(_,_)}^[n](a)),run({c(_,_)}^[n](a))) | lemma 1 @ 1
      c({c(_,_)}^[n](a),run({c(_,_)}^[n](a))) | lemma 1 @ 2
      {c(_,_)}^[n + 1](a)
    kind 2^n : grow({c(_,_)}^[n](a))
    case
      grow({c(_,_)}^[n](a)) | rule 3 @
      run({c(_,_)}^[n](a)) | lemma 1 @
      {c(_,_)}^[n](a)
      grow({c(_,_)}^[n + 1](a)) | mark 1 @ ; n=n + 1";

fn race() -> String {
    [COMPARISON, LEAD].concat()
}

#[track_caller]
fn assert_sound(xml: &str) {
    assert_eq!(verdict_on(xml.as_bytes()), "CERTIFIED");
    assert!(programs::is_valid(xml));
    replay(&read_disproof(xml.as_bytes()).unwrap(), 4);
}

#[track_caller]
fn assert_forged(xml: &str, reason: &str) {
    let verdict = verdict_on(xml.as_bytes());
    assert_contains(&verdict, "REJECTED");
    assert_contains(&verdict, reason);
}

#[track_caller]
fn changed(text: &str, old: &str, new: &str) -> String {
    assert_contains(text, old);
    text.replace(old, new)
}

#[test]
fn a_fair_race_is_not_past_and_a_biased_one_not_ast() {
    assert_sound(&indexed(&rules(RACE), "not-past innermost drift", &race()));
    assert_forged(
        &indexed(&rules(RACE), "not-ast innermost drift", &race()),
        "a positive drift",
    );
    let biased =
        |up: &str, down: &str| rules(&changed(&changed(RACE, "-> 1/2", up), "|| 1/2", down));
    assert_sound(&indexed(
        &biased("-> 2/3", "|| 1/3"),
        "not-ast innermost drift",
        &race(),
    ));
    assert_forged(
        &indexed(&biased("-> 1/3", "|| 2/3"), "not-past full drift", &race()),
        "a drift of at least 0",
    );
}

#[test]
fn each_condition_on_lemmas_and_trees_is_checked() {
    for (old, new, reason) in [
        (
            "lemma m + 1",
            "lemma m + 2",
            "the steps, 1, may be less than 2",
        ),
        ("lemma m + 1", "lemma 2*m + 1", "the steps"),
        ("=> true", "=> 0", "true stands where 0 must"),
        (
            "gt(s(x),0) | rule 2 @",
            "gt(s(x),0) | lemma 1 @ ; m=0",
            "not proved yet",
        ),
        (
            "s^[m + 1](0)) | rule 1 @\n      gt(s^[m + 1](x),s^[m](0)) | lemma 1 @",
            "s^[m + 1](0)) | lemma 1 @ ; m=m + 1",
            "not proved yet",
        ),
        ("| rule 3 @", "| rule 4 @", "step(true,x,y)"),
        ("| rule 3 @", "| rule 9 @", "node 1"),
        ("| rule 3 @", "| rule 3 @ 3", "no plain position 3"),
        ("; x=s^[n](0)", "; x=0", "stands where"),
        ("n=n + 2", "n=n + 3", "stands where"),
        ("mark 1 @ ; n=n + 2", "mark 2 @ ; n=n + 2", "kind"),
        (
            "mark 1 @ ; n=n + 2",
            "mark 1 @ ; n=n + 2 | mark 1 @ ; n=n + 2",
            "not side by side",
        ),
        (" | mark 1 @ ; m=m + 1", "", "by more than a constant"),
        (
            "\n      race(s^[n + m + 1](0),s^[m + 1](0)) | mark 1 @ ; m=m + 1",
            "",
            "too few",
        ),
        ("; m=m + 1", "; m=m + 1\n true", "too many"),
        ("; m=m + 1", "; m=m + 1\n case", "too many"),
        ("split n", "split n\n split n", "case 4"),
        ("kind n :", "kind n + 1 :", "too few"),
        ("kind n :", "kind 0 :", "no kind has a value"),
        (
            "kind n : race(s^[n + m](0)",
            "kind n : race({_}^[n + m](0)",
            "a context without",
        ),
        (
            "kind n : race(s^[n + m](0)",
            "kind n : race({s(0)}^[n + m](0)",
            "a context without",
        ),
        (
            "kind n : race(s^[n + m](0)",
            "kind n : race({s(s^[n](_))}^[m](0)",
            "a hole outside",
        ),
        (
            "kind n : race(s^[n + m](0)",
            "kind n : race(_",
            "a hole outside",
        ),
        (
            "kind n : race(s^[n + m](0)",
            "kind n : race(t^[n + m](0)",
            "signature",
        ),
        (
            "kind n : race(s^[n + m](0)",
            "kind n : race(s^[1/2*n](0)",
            "without fractions",
        ),
    ] {
        let xml = indexed(
            &rules(RACE),
            "not-past innermost drift",
            &changed(&race(), old, new),
        );
        let verdict = verdict_on(xml.as_bytes());
        assert!(
            verdict.starts_with("REJECTED") && verdict.contains(reason),
            "{new}: {verdict}"
        );
    }
}

#[test]
fn a_round_has_a_step_even_where_a_lemma_has_none() {
    let script = "
        lemma n : f(s^[n](x)) => f(x)
          f(x)
        induction n
          f(s^[n + 1](x)) | rule 1 @
          f(s^[n](x)) | lemma 1 @
          f(x)
        kind 1 : f(s^[n](x))
        case
          f(s^[n](x)) | lemma 1 @
          f(x) | mark 1 @ ; n=0";
    assert_forged(
        &indexed(&rules("f(s(x)) -> f(x)"), "not-ast full drift", script),
        "no step",
    );
}

#[test]
fn innermost_steps_and_instances_are_on_data() {
    let system = rules("f(x) -> f(g(x))   g(x) -> stop   h -> f(h)");
    let by_mark = "kind 1 : f(x)\n case\n f(x) | rule 1 @\n f(g(x)) | mark 1 @ ; x=g(x)";
    assert_sound(&indexed(&system, "not-ast full drift", by_mark));
    assert_forged(
        &indexed(&system, "not-ast innermost drift", by_mark),
        "defined symbol",
    );
    let by_step = "kind 1 : f(g^[n](x))\n case\n f(g^[n](x)) | rule 1 @\n f(g^[n + 1](x)) | mark 1 @ ; n=n + 1";
    assert_sound(&indexed(&system, "not-ast full drift", by_step));
    assert_forged(
        &indexed(&system, "not-ast innermost drift", by_step),
        "defined symbol",
    );
}

#[test]
fn an_entry_leads_from_the_start_to_a_positive_value() {
    let from = |start: &str, entry: &str| {
        indexed(
            &rules(RACE),
            &format!("not-past innermost drift {start}"),
            &(race() + entry),
        )
    };
    assert_sound(&from("main", ENTRY));
    assert_forged(&from("main", ""), "entry");
    assert_forged(&from("race(0,0)", ENTRY), "none of the start terms");
    assert_forged(
        &from(
            "race(0,0)",
            "\n entry race(0,0)\n race(0,0) | mark 1 @ ; n=0 ; m=0",
        ),
        "no mark from which",
    );
}

#[test]
fn a_cost_keeps_its_value_and_pays_for_it() {
    assert_sound(&indexed(
        &rules(GROWING),
        "not-past innermost cost",
        DOUBLING,
    ));
    assert_forged(
        &indexed(&rules(GROWING), "not-ast innermost cost", DOUBLING),
        "not PAST",
    );
    let rarer = rules(&changed(
        &changed(GROWING, "-> 1/2", "-> 2/3"),
        "|| 1/2",
        "|| 1/3",
    ));
    assert_forged(
        &indexed(&rarer, "not-past full cost", DOUBLING),
        "the mean value",
    );
    for (old, new, reason) in [
        ("kind 2^n", "kind 3^n", "does not grow like"),
        ("lemma 2^n", "lemma 3^n", "the steps"),
        ("| lemma 1 @\n", "| lemma 1 @ 1 1\n", "no plain position"),
        ("n=n + 1", "n=2^n", "stands where"),
    ] {
        assert_forged(
            &indexed(
                &rules(GROWING),
                "not-past full cost",
                &changed(DOUBLING, old, new),
            ),
            reason,
        );
    }
}

#[test]
fn a_kind_pays_by_an_earlier_one_only() {
    let system =
        rules("wait(s(x)) -> wait(x)   wait(0) -> 0   a(x) -> b(x)   b(x) -> c(wait(x),a(x))");
    let lemma = "
        lemma n : wait(s^[n](0)) => wait(0)
          wait(0)
        induction n
          wait(s^[n + 1](0)) | rule 1 @
          wait(s^[n](0)) | lemma 1 @
          wait(0)";
    let idle = |to: usize| {
        format!(
            "\n kind n : a(s^[n](0))\n case\n a(s^[n](0)) | rule 3 @\n b(s^[n](0)) | mark {to} @"
        )
    };
    let paying = |to: usize| {
        format!(
            "\n kind n : b(s^[n](0))\n case\n b(s^[n](0)) | rule 4 @\n c(wait(s^[n](0)),a(s^[n](0))) | lemma 1 @ 1\n c(wait(0),a(s^[n](0))) | mark {to} @ 2"
        )
    };
    assert_sound(&indexed(
        &system,
        "not-past full cost",
        &format!("{lemma}{}{}", paying(2), idle(1)),
    ));
    assert_forged(
        &indexed(
            &system,
            "not-past full cost",
            &format!("{lemma}{}{}", idle(2), paying(1)),
        ),
        "does not grow like",
    );
}

#[test]
fn a_power_of_a_power_is_refused_and_a_huge_one_is_not_judged() {
    let system = rules("f(x) -> f(x)   g(s(0)) -> 0");
    let script = |exponent: &str| {
        format!("kind 2^n : f(x)\n case\n f(x) | rule 1 @\n f(x) | mark 1 @ ; n={exponent}")
    };
    assert_forged(
        &indexed(&system, "not-ast full drift", &script("n*m")),
        "not linear",
    );
    assert_forged(
        &indexed(&system, "not-ast full drift", &script("2^n")),
        "not linear",
    );
    for script in [
        script("n + 999999999999"),
        script("99*n"),
        "kind 1 : f(s^[99999999999999999999999](0))\n case".to_owned(),
    ] {
        assert_contains(
            &verdict_on(indexed(&system, "not-ast full drift", &script).as_bytes()),
            "UNSUPPORTED",
        );
    }
}

#[test]
fn a_split_needs_both_of_its_cases() {
    let only_zero = "kind n : race(s^[n + m](0),s^[m](0))\n split n\n case";
    assert_forged(
        &indexed(&rules(RACE), "not-past full drift", only_zero),
        "too few",
    );
}

#[test]
fn a_shallow_power_may_still_be_too_large() {
    let full_tree = "kind 1 : grow({c(_,_)}^[30](a))\n case";
    let verdict = verdict_on(indexed(&rules(GROWING), "not-past full cost", full_tree).as_bytes());
    assert_contains(&verdict, "UNSUPPORTED");
    assert_contains(&verdict, "term size");
}

#[test]
fn format_1_has_no_indexed_terms() {
    let xml = indexed(&rules(RACE), "not-past full drift", &race());
    assert_forged(
        &changed(&xml, "version=\"2\"", "version=\"1\""),
        "needs format 2",
    );
}

#[test]
fn each_trap_stops_the_forgery_that_it_is_set_for() {
    let comparison = |base: &str| {
        format!(
            "lemma 0 : gt(s^[m](s(x)),s^[m](0)) => true\n {base}\n induction m
             gt(s^[m + 2](x),s^[m + 1](0)) | rule 3 @\n gt(s^[m + 1](x),s^[m](0)) | lemma 1 @\n true
             kind 1 : race(s^[n + m + 1](0),s^[m](0))\n case
             race(s^[n + m + 1](0),s^[m](0)) | rule 1 @
             step(gt(s^[n + m + 1](0),s^[m](0)),s^[n + m + 1](0),s^[m](0)) | lemma 1 @ 1 ; x=s^[n](0)
             step(true,s^[n + m + 1](0),s^[m](0)) | rule 2 @
             race(s^[n + m + 2](0),s^[m](0)) | mark 1 @ ; n=n + 1"
        )
    };
    for (name, path) in fixtures("indexed_traps") {
        let (argument, script, reason) = match &name[..] {
            "guard_by_chance" => ("drift", comparison("gt(s(x),0) | rule 4 @\n true\n false"), "several outcomes"),
            "guard_without_base" => ("drift", comparison("gt(s(x),0)").replace("0)", "true)"), "stands where true must"),
            "mark_inside_power" => (
                "drift",
                "lemma 0 : g(s^[n](0)) => {c(f(0),_)}^[n](nil)\n g(0) | rule 3 @\n nil\n induction n
                 g(s^[n + 1](0)) | rule 2 @\n c(f(0),g(s^[n](0))) | lemma 1 @ 2\n {c(f(0),_)}^[n + 1](nil)
                 kind 1 : f(s^[n](0))\n case\n f(s^[n](0)) | rule 1 @\n g(s^[n](0)) | lemma 1 @
                 {c(f(0),_)}^[n](nil) | mark 1 @ 2 1 ; n=0"
                    .to_owned(),
                "no plain position 2.1",
            ),
            _ => (
                "cost",
                "kind 1 : pay\n case\n pay | rule 2 @\n geo(0) | mark 2 @ ; n=0
                 kind 2^n : geo(s^[n](0))\n case\n geo(s^[n](0)) | rule 1 @
                 geo(s^[n + 1](0)) | mark 2 @ ; n=n + 1\n pay | mark 1 @\n stop"
                    .to_owned(),
                "does not grow like",
            ),
        };
        assert_forged(
            &indexed(&load(path), &format!("not-past full {argument}"), &script),
            reason,
        );
    }
}

/// The text with one attribute's value changed, or one line left out, in every way.
fn mutants(xml: &str) -> Vec<String> {
    const VALUES: [&str; 14] = [
        "", "0", "1", "2", "1 1", "n", "m", "n + 1", "m + 1", "n + m", "2*n", "2^n", "n^2", "cost",
    ];
    let proof = xml.find("<indexedTerms").unwrap();
    let starts = xml
        .match_indices("=\"")
        .map(|(at, _)| at + 2)
        .filter(|&at| at > proof);
    let values = starts.flat_map(|at| {
        VALUES.map(|value| {
            format!(
                "{}{value}{}",
                &xml[..at],
                &xml[at + xml[at..].find('"').unwrap()..]
            )
        })
    });
    let lines: Vec<&str> = xml.lines().collect();
    let shorter =
        (0..lines.len()).map(|index| [&lines[..index], &lines[index + 1..]].concat().join("\n"));
    values
        .chain(shorter)
        .chain([xml.replace("not-past", "not-ast")])
        .collect()
}

#[test]
fn a_mutant_that_is_accepted_holds_for_small_numbers() {
    let written = [
        indexed(
            &rules(RACE),
            "not-past innermost drift main",
            &(race() + ENTRY),
        ),
        indexed(&rules(GROWING), "not-past innermost cost", DOUBLING),
    ];
    let stored = fixtures("frozen_indexed")
        .into_iter()
        .map(|(_, path)| std::fs::read_to_string(path).unwrap());
    let (mut accepted, mut rejected) = (0, 0);
    for xml in written.into_iter().chain(stored) {
        assert_sound(&xml);
        for mutant in mutants(&xml) {
            if verdict_on(mutant.as_bytes()) == "CERTIFIED" {
                replay(&read_disproof(mutant.as_bytes()).unwrap(), 3);
                accepted += 1;
            } else {
                rejected += 1;
            }
        }
    }
    assert!(
        accepted > 50 && rejected > 5 * accepted,
        "{accepted} accepted, {rejected} rejected"
    );
}
