//! A forged proof for each system in `fixtures/termination_traps`. Its claim is false, and it
//! breaks the condition that the system's header names.

use crate::forge_termination::{Proof, by_cost, proof, size_change};

pub struct Forgery {
    pub trap: &'static str,
    pub proof: Proof,
    pub reason: &'static str,
}

pub fn trap(name: &str) -> Proof {
    proof(&crate::load(format!("termination_traps/{name}.ari")))
}

pub fn forgeries() -> Vec<Forgery> {
    let mut all: Vec<Forgery> = Vec::new();
    let mut add = |name: &'static str, reason: &'static str, forge: fn(Proof) -> Proof| {
        all.push(Forgery {
            trap: name,
            proof: forge(trap(name)),
            reason,
        })
    };
    add(
        "biased_choice_after_coin",
        "unfolding 1: rules 2 and 3 can both rewrite guess, with different outcomes",
        |proof| {
            proof.unfold(
                "1/1/1",
                &[
                    "a -> 9 : f(h,coin) || 1 : f(t,coin)",
                    "a -> 1 : f(h,coin) || 9 : f(t,coin)",
                ],
            )
        },
    );
    add(
        "call_stays_normal",
        "no listed case covers f(x1) -> h(g(x1)), g(x1) normal",
        |proof| {
            proof
                .unfold("1/1/1", &["f(a) -> h(a)"])
                .descent("2 3 4", [])
        },
    );
    add(
        "called_from_outside",
        "stage 1: case 2 is live and outside the stage, but calls case 1",
        |proof| proof.descent("1", []).descent("2", []),
    );
    add(
        "choice_after_coin",
        "rules 2 and 3 can both rewrite choose",
        |proof| proof.unfold("1/1/1", &["a -> f(heads,coin)", "a -> f(tails,coin)"]),
    );
    add(
        "convex_size",
        "symbol 3: a monomial has two factors from argument 1",
        |proof| {
            let sizes = "a = 1; s(x) = x + 1; f(x) = x*x*x + x; c(x,y,u) = x + y + u";
            proof.interpretation(sizes, "1/1 2")
        },
    );
    add(
        "copied_redex",
        "rule 2: from innermost to full: c(x,x) is not linear",
        |proof| {
            proof
                .through_innermost()
                .rank("1", "", "g = 0 cost 1", "1/1/1", "1")
                .descent("2", [])
        },
    );
    add(
        "drop_in_one_component",
        "case 1: component 2: the size rises: the constant grows by 1",
        |proof| {
            let sizes = "a = 1, 1; b = 0, 2; c = 2, 0; f(x) = x + x.2, 0";
            proof
                .interpretation(sizes, "1/1")
                .interpretation("b = 1; c = 1; f(x) = x", "2 3")
        },
    );
    add(
        "ignored_argument",
        "the size of f(a) must count argument 1",
        |proof| proof.interpretation("a = 1", "1"),
    );
    add(
        "nested_calls",
        "the call f(x) at position 1 in outcome 2 of case 1 is not listed",
        |proof| proof.rank("1", "", "f(x) = 0 cost 1", "1/2/", "1"),
    );
    add(
        "nested_calls",
        "case 1: the mean cost rises: the constant grows by 1/3",
        |proof| proof.rank("1", "", "f(x) = 0 cost 1", "1/2/ 1/2/1", "1/1"),
    );
    add(
        "overlaps_itself",
        "rule 1: from innermost to full: f(x) overlaps rule 1",
        |proof| {
            proof
                .through_innermost()
                .unfold("2/1/1.1", &["h(g(f(a))) -> h(f(g(a)))"])
                .descent("1 3", [])
        },
    );
    add(
        "sizes_trade_places",
        "can come back for ever while no argument keeps shrinking",
        |proof| proof.descent("1 2", [size_change("1/1/! 2/1/!")]),
    );
    add(
        "slow_on_random_value",
        "claim: these stages show only AST",
        |proof| {
            proof
                .sast()
                .rank("1", "", "geo = 0 cost 1", "1/2/1", "1")
                .descent("2 3", [size_change("3/1/1!")])
                .descent("4 5", [size_change("5/1/1.1!")])
        },
    );
    add(
        "two_equal_coins",
        "no step removes the call f(coin,coin)",
        |proof| proof.descent("1 3 4", []).descent("2", []),
    );
    add(
        "two_equal_coins",
        "no listed case covers a -> {1/2: f(h,coin), 1/2: f(t,coin)}",
        |proof| {
            proof
                .unfold("1/1/1", &["a -> f(h,h) || f(t,t)"])
                .descent("2 3 4 5", [])
        },
    );
    add(
        "unequal_coins",
        "rule 1: from innermost to full: f(x,x) is not linear",
        |proof| {
            proof
                .through_innermost()
                .unfold("1/1/1", &["f(x,x) -> f(b,a) || f(c,a)"])
                .unfold(
                    "3/2/2",
                    &["f(x,x) -> 2 : f(b,a) || 1 : f(c,b) || 1 : f(c,c)"],
                )
                .rank("4", "", "f(x,y) = 0 cost 1", "4/1/ 4/3/", "4")
                .descent("2", [])
        },
    );
    add(
        "usable_below_constructor",
        "case 2 is not listed as usable, but g(x) may fire it",
        |proof| {
            proof
                .descent("1", [by_cost("", "s(x) = x + 1; f(x) = 0 cost x", "1/1/!")])
                .descent("2", [])
        },
    );
    add(
        "usable_rule",
        "case 2: the size rises: the constant grows by 1",
        |proof| {
            let measure = "s(x) = x + 1; g(x) = x; f(x) = 0 cost x";
            proof
                .descent("1", [by_cost("2", measure, "1/1/!")])
                .descent("2", [])
        },
    );
    add(
        "subtracted_call",
        "the call g is subtracted in the measure of f(g)",
        |proof| {
            let measure = "max: g = 1; f(x) = 0 cost 1 + -1*x";
            proof
                .descent("1", [by_cost("2", measure, "1/1/!")])
                .descent("2", [])
        },
    );
    add(
        "mean_below_maximum",
        "case 2: the size is not shown to stay or fall",
        |proof| {
            let measure = "max: coin = 1; high = 2; f(x) = 0 cost x + -1";
            proof
                .rank("1", "2", measure, "1/1/1 1/1/2 1/1/3", "1")
                .descent("2", [])
        },
    );
    all
}
