//! The two classes on which the search is complete.

use meander::Claim;
use meander_schema::Rational;
use meander_tests::generators::*;

use crate::support::forge::number;
use crate::support::{problem, prove};

const SIZES: [usize; 6] = [1, 2, 3, 7, 30, 100];

/// Runs the generator at an excess over the critical value of -0.01, 0 and 0.01.
fn sweep(sizes: &[usize], excess: &str, generate: impl Fn(usize, &Rational, u64) -> String) {
    let cases = [
        (-number(excess), None),
        (number("0"), Some(Claim::NotPast)),
        (number(excess), Some(Claim::NotAst)),
    ];
    for (excess, truth) in cases {
        for (seed, &size) in sizes.iter().enumerate() {
            let text = generate(size, &excess, seed as u64);
            assert_eq!(
                prove(&problem(&text)).claim(),
                truth,
                "size {size}, excess {excess}:\n{text}"
            );
        }
    }
}

#[test]
fn branching_decision_processes() {
    sweep(&SIZES, "1/100", |size, excess, seed| {
        branching(size, &(excess + number("1")), &number("49/50"), seed)
    });
}

#[test]
fn branching_processes_with_long_weights() {
    sweep(&SIZES, "1/100", |size, excess, seed| {
        branching_by_columns(size, &(excess + number("1")), seed)
    });
}

#[test]
fn one_counter_automata() {
    sweep(&SIZES, "1/100", one_counter);
}

#[test]
fn one_counter_automata_with_long_weights() {
    sweep(&SIZES, "1/100", one_counter_by_columns);
}

#[test]
fn a_counter_that_stays_in_a_band_never_ends() {
    for (seed, size) in SIZES.into_iter().enumerate() {
        assert_eq!(
            prove(&problem(&one_counter_in_a_band(size, seed as u64))).claim(),
            Some(Claim::NotAst),
            "{size}"
        );
    }
}

const TINY: &str = "1/1000000000000000000000000000000";

#[test]
fn margins_that_floats_cannot_see() {
    sweep(&[1, 3, 20], TINY, |size, excess, seed| {
        branching_by_columns(size, &(excess + number("1")), seed)
    });
    sweep(&[1, 3, 20], TINY, one_counter_by_columns);
}

#[test]
fn rules_that_floats_cannot_tell_apart() {
    let decoy = number("1") - number(TINY) * number("2");
    sweep(&[1, 2, 3, 5], TINY, |size, excess, seed| {
        branching(size, &(excess + number("1")), &decoy, seed)
    });
}

#[test]
fn a_choice_of_rules_that_never_stops_is_not_ast_at_radius_one() {
    let text = "(format PTRS) (fun a 0) (fun b 0) (fun c 2) (fun stop 0)
        (prule a (((c a a)) (stop))) (prule a ((a) (b))) (prule b (((c a b)) (stop))) (prule b ((a) ((c b stop))))";
    assert_eq!(prove(&problem(text)).claim(), Some(Claim::NotAst));
}
