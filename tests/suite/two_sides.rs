//! Proofs and disproofs together: they never meet, and on two classes one of them always comes.

use fastrand::Rng;
use meander::{Claim, Options, Problem, Strategy, Verdict};
use meander_schema::Rational;
use meander_tests::disguise::disguised;
use meander_tests::generators::*;

use crate::support::forge::number;
use crate::support::{FAMILIES, fixtures, load, problem, rules, truth};

fn classify(problem: &Problem, strategy: Strategy) -> Verdict {
    let mut options = Options::default();
    options.strategy = strategy;
    meander::classify(problem, &options).unwrap().verdict
}

fn exact(truth: Option<Claim>) -> Verdict {
    match truth {
        None => Verdict::Sast,
        Some(Claim::NotPast) => Verdict::AstNotPast,
        Some(_) => Verdict::NotAst,
    }
}

fn sweep(sizes: &[usize], excess: &str, generate: impl Fn(usize, &Rational, u64) -> String) {
    let cases = [
        (-number(excess), Verdict::Sast),
        (number("0"), Verdict::AstNotPast),
        (number(excess), Verdict::NotAst),
    ];
    for (excess, truth) in cases {
        for (seed, &size) in sizes.iter().enumerate() {
            let text = generate(size, &excess, seed as u64);
            assert_eq!(
                classify(&problem(&text), Strategy::Innermost),
                truth,
                "size {size}, excess {excess}:\n{text}"
            );
        }
    }
}

const SIZES: [usize; 5] = [1, 2, 7, 30, 40];
const TINY: &str = "1/1000000000000000000000000000000";

#[test]
fn branching_processes_get_an_exact_verdict() {
    let one = number("1");
    sweep(&SIZES, "1/100", |size, excess, seed| {
        branching(size, &(excess + &one), &number("49/50"), seed)
    });
    sweep(&SIZES, "1/100", |size, excess, seed| {
        branching_by_columns(size, &(excess + &one), seed)
    });
    sweep(&[3, 30], TINY, |size, excess, seed| {
        branching_by_columns(size, &(excess + &one), seed)
    });
}

#[test]
fn one_counter_automata_get_an_exact_verdict() {
    sweep(&SIZES, "1/100", one_counter);
    sweep(&SIZES, "1/100", one_counter_by_columns);
    sweep(&[3, 8], TINY, one_counter_by_columns);
}

#[test]
fn no_verdict_goes_against_a_fixture_and_most_are_exact() {
    let mut exact_verdicts: usize = 0;
    let mut all: usize = 0;
    for folder in FAMILIES
        .into_iter()
        .chain(["traps", "termination_traps", "indexed_traps"])
    {
        for (name, path) in fixtures(folder) {
            for strategy in [Strategy::Full, Strategy::Innermost] {
                let Some(truth) = truth(&path, strategy).map(exact) else {
                    continue;
                };
                let is_true =
                    |claim: &Claim| truth.claims().iter().any(|known| known.implies(*claim));
                let verdict = classify(&load(&path), strategy);
                assert!(
                    verdict.claims().iter().all(is_true),
                    "{name}, {strategy}: {verdict}"
                );
                exact_verdicts += usize::from(verdict == truth);
                all += 1;
            }
        }
    }
    assert!(3 * exact_verdicts > 2 * all, "{exact_verdicts} of {all}");
}

#[test]
fn each_way_of_proving_is_found_under_any_names() {
    let guard = "gt(0,y) -> no  gt(s(x),0) -> yes  gt(s(x),s(y)) -> gt(x,y)  p(s(x)) -> x";
    let cases = [
        (
            "f(s(x),y) -> f(y,x)".to_owned(),
            Strategy::Full,
            Verdict::Sast,
        ),
        (
            "m(x,0) -> x  m(s(x),s(y)) -> m(x,y)  q(s(x),s(y)) -> s(q(m(x,y),s(y)))".to_owned(),
            Strategy::Full,
            Verdict::Sast,
        ),
        (
            "g -> 1 : f(g) || 3 : d  f(x) -> c(x,x)".to_owned(),
            Strategy::Full,
            Verdict::Sast,
        ),
        (
            "g -> 3 : f(g) || 1 : d  f(x) -> c(x,x)".to_owned(),
            Strategy::Innermost,
            Verdict::Sast,
        ),
        (
            "f(s(x)) -> 1 : f(x) || 1 : f(s(s(x)))".to_owned(),
            Strategy::Full,
            Verdict::AstNotPast,
        ),
        (
            format!("l(x) -> if(gt(x,0),x)  if(yes,x) -> 1 : l(p(x)) || 1 : l(s(x))  {guard}"),
            Strategy::Innermost,
            Verdict::AstNotPast,
        ),
    ];
    for (text, strategy, verdict) in cases {
        for seed in 0..3 {
            assert_eq!(
                classify(&problem(&disguised(&rules(&text), seed)), strategy),
                verdict,
                "{text}"
            );
        }
    }
}

#[test]
fn a_guard_bounds_a_difference_under_any_names() {
    let library = "gt(0,y) -> no  gt(s(x),0) -> yes  gt(s(x),s(y)) -> gt(x,y)";
    for (guard, branch, is_ast) in [
        ("gt(x,y)", "if(yes,x,y) -> r(s(x),y) || r(x,s(y))", true),
        ("gt(y,x)", "if(no,x,y) -> r(s(x),y) || r(x,s(y))", true),
        (
            "gt(x,y)",
            "if(yes,x,y) -> 3 : r(s(x),y) || 1 : r(x,s(s(s(y))))",
            true,
        ),
        ("gt(x,y)", "if(yes,x,y) -> s(r(x,s(y)))", true),
        (
            "gt(x,y)",
            "if(yes,x,y) -> 4 : r(s(x),y) || 1 : r(x,s(s(s(y))))",
            false,
        ),
    ] {
        let text = format!("r(x,y) -> if({guard},x,y)  {branch}  {library}");
        let verdict = classify(&problem(&disguised(&rules(&text), 1)), Strategy::Innermost);
        let is_proved = verdict.claims().iter().any(|it| it.implies(Claim::Ast));
        assert_eq!(is_proved, is_ast, "{verdict}: {text}");
    }
}

fn random_term(random: &mut Rng, depth: usize, leaves: &[&str]) -> String {
    let below = |random: &mut Rng| random_term(random, depth - 1, leaves);
    match if depth == 0 { 0 } else { random.usize(..7) } {
        0 | 1 => leaves[random.usize(..leaves.len())].to_owned(),
        2 | 3 => format!("s({})", below(random)),
        4 | 5 => format!("g({})", below(random)),
        _ => format!("f({},{})", below(random), below(random)),
    }
}

fn random_system(random: &mut Rng) -> String {
    let sides = [
        "a",
        "g(x)",
        "g(s(x))",
        "g(0)",
        "g(g(x))",
        "g(a)",
        "f(x,y)",
        "f(x,x)",
        "f(s(x),y)",
        "f(0,s(y))",
    ];
    let rule = |random: &mut Rng| {
        let lhs = sides[random.usize(..sides.len())];
        let mut leaves = vec!["x", "x", "y", "0", "a"];
        leaves.retain(|leaf| !"xy".contains(leaf) || lhs.contains(leaf));
        let outcomes = (0..random.usize(1..=2)).map(|_| {
            format!(
                "{} : {}",
                random.usize(1..=2),
                random_term(random, 3, &leaves)
            )
        });
        format!(
            "{lhs} -> {}\n",
            outcomes.collect::<Vec<String>>().join(" || ")
        )
    };
    (0..random.usize(1..=3)).map(|_| rule(random)).collect()
}

/// Either answer retires the other search, so each runs on its own here.
/// `MEANDER_SEEDS` sets the number of systems.
#[test]
fn no_proof_ever_meets_a_disproof() {
    let seeds: u64 = std::env::var("MEANDER_SEEDS").map_or(150, |seeds| seeds.parse().unwrap());
    let (mut proved, mut disproved) = (0, 0);
    for seed in 0..seeds {
        let text = random_system(&mut Rng::with_seed(seed));
        let mut options = Options::default();
        options.strategy = [Strategy::Full, Strategy::Innermost][seed as usize % 2];
        let without = |names: &[&str]| {
            let mut options = options.clone();
            options.without = names.iter().map(ToString::to_string).collect();
            options
        };
        let disproving = without(&[
            "quick proof",
            "quick proof, innermost",
            "random walks, innermost",
        ]);
        let proving = without(&[
            "random walks",
            "random walks, innermost",
            "rewrite lemmas",
            "AST, matrices and products",
            "SAST, matrices and products",
        ]);
        let verdict = meander::classify(&rules(&text), &proving).unwrap().verdict;
        let claim = meander::prove(&rules(&text), &disproving).unwrap().claim();
        let meet = match claim {
            Some(Claim::NotAst) => verdict
                .claims()
                .iter()
                .any(|claim| claim.implies(Claim::Ast)),
            Some(_) => verdict == Verdict::Sast,
            None => false,
        };
        assert!(!meet, "{verdict} and {claim:?}:\n{text}");
        proved += u64::from(verdict == Verdict::Sast);
        disproved += u64::from(claim.is_some());
    }
    assert!(
        proved > seeds / 10 && disproved > seeds / 10,
        "{proved} and {disproved}"
    );
}
