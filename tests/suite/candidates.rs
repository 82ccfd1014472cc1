//! An answer depends on what the rules do, not on where an argument stands or how large a term is.

use std::time::Duration;

use meander::{Claim, Options, Problem, Stop, Strategy};

use crate::support::{certificate_of, load, problem, prove, prove_with};

/// The rules, with `count` further arguments at each `#`, before or after the others.
fn with_bystanders(rules: &str, count: usize, first: bool) -> Problem {
    let names: Vec<String> = (0..count).map(|index| format!("y{index}")).collect();
    let all = names.join(",");
    let (before, after) = match first {
        true => (format!("{all},"), String::new()),
        false => (String::new(), format!(",{all}")),
    };
    let rules = rules.replace('<', &before).replace('#', &after);
    problem(&format!("(VAR x u {}) (RULES {rules})", names.join(" ")))
}

#[test]
fn the_place_of_the_argument_that_changes_does_not_matter() {
    let cases = [
        (
            "l(<x#) -> 1 : l(<d(x)#) || 1 : stop  d(s(x)) -> s(s(d(x)))  d(0) -> 0",
            Strategy::Innermost,
        ),
        (
            "l(<x#) -> 1 : m(<x#) || 1 : stop  m(<x#) -> l(<d(x)#)  d(s(x)) -> s(s(d(x)))",
            Strategy::Innermost,
        ),
        ("f(<x#) -> 1 : f(<c(x,x)#) || 1 : x", Strategy::Full),
        (
            "f(<s(x)#) -> 1 : f(<x#) || 1 : f(<s(s(x))#)",
            Strategy::Innermost,
        ),
        (
            "f(<s(x),s(u)#) -> 1 : f(<x,s(u)#) || 1 : f(<s(s(x)),s(u)#) || 1 : f(<s(x),u#) || 1 : f(<s(x),s(s(u))#)",
            Strategy::Innermost,
        ),
    ];
    for (rules, strategy) in cases {
        for (count, first) in [(4, false), (4, true), (20, true)] {
            let answer = prove_with(
                &with_bystanders(rules, count, first),
                strategy,
                Claim::NotPast,
            );
            assert_eq!(
                answer.claim(),
                Some(Claim::NotPast),
                "{rules}, {count} {first}"
            );
        }
    }
}

#[test]
fn counters_that_move_in_step_are_pumped_together() {
    let call = |shape: &str| {
        let arguments: Vec<String> = (0..10)
            .map(|index| shape.replace('x', &format!("x{index}")))
            .collect();
        format!("f({})", arguments.join(","))
    };
    let names: Vec<String> = (0..10).map(|index| format!("x{index}")).collect();
    let walk = format!(
        "(VAR {}) (RULES {} -> 1 : {} || 1 : {})",
        names.join(" "),
        call("s(x)"),
        call("x"),
        call("s(s(x))")
    );
    assert_eq!(
        prove_with(&problem(&walk), Strategy::Full, Claim::NotPast).claim(),
        Some(Claim::NotPast)
    );
}

#[test]
fn a_root_past_the_cap_is_owned_up_to_and_a_time_out_lifts_the_cap() {
    let root = format!("f({})", ["a"; 3000].join(","));
    let large = problem(&format!(
        "(RULES {root} -> 1 : stop || 2 : c({root},{root}))"
    ));
    assert_eq!(prove(&large).stop(), Some(Stop::Untried));
    let mut options = Options::default();
    options.timeout = Some(Duration::from_secs(600));
    assert_eq!(
        meander::prove(&large, &options).unwrap().claim(),
        Some(Claim::NotAst)
    );
}

#[test]
fn variables_only_on_the_right_do_not_square_the_size() {
    let wide = |right: Vec<String>| {
        let left = ["a"; 16_000].join(",");
        problem(&format!(
            "(VAR {}) (RULES f({left}) -> g({}))",
            right.join(" "),
            right.join(",")
        ))
    };
    assert_eq!(
        prove(&wide(vec!["y".into(); 16_000])).stop(),
        Some(Stop::Bounded)
    );
    let distinct = wide((0..16_000).map(|index| format!("y{index}")).collect());
    assert_eq!(prove(&distinct).claim(), Some(Claim::NotAst));
}

#[test]
fn full_rewriting_finds_what_innermost_finds() {
    let answer = prove_with(
        &load("searches/herman_even_ring.ari"),
        Strategy::Full,
        Claim::NotAst,
    );
    assert_eq!(answer.claim(), Some(Claim::NotAst));
    assert_eq!(certificate_of(&answer).strategy, Strategy::Full);
}

#[test]
fn a_few_small_kinds_are_preferred_to_one_large_tree() {
    for strategy in [Strategy::Full, Strategy::Innermost] {
        let answer = prove_with(
            &load("searches/json_generator.ari"),
            strategy,
            Claim::NotAst,
        );
        let kinds = certificate_of(&answer).kinds;
        let nodes: usize = kinds.iter().map(|kind| kind.nodes.len()).sum();
        assert!(
            answer.claim() == Some(Claim::NotAst) && nodes <= 40,
            "{nodes} nodes"
        );
    }
}
