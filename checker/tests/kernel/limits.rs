//! Past a limit the refusal is quick and names it, under a cap on memory and time.

use std::path::Path;

use meander_schema::Rational;
use meander_schema::certificate::{Counter, Disproof, ProofRule, rules, write};
use meander_tests::forge::*;
use meander_tests::programs::capped;
use meander_tests::saved::save;
use meander_tests::{assert_contains, frozen, rules};

pub fn checked(document: impl AsRef<[u8]>, memory: usize) -> String {
    save(document.as_ref());
    let run = capped(
        Path::new(env!("CARGO_BIN_EXE_meander-check")),
        memory,
        &["-"],
        document,
    );
    format!("{} {}", run.code, run.out)
}

#[track_caller]
pub fn exceeds(document: impl AsRef<[u8]>, limit: &str) {
    let output = checked(document, 256);
    assert!(output.starts_with("2 UNSUPPORTED\n"), "{output}");
    assert_contains(&output, limit);
}

#[test]
fn the_limits_of_the_reader() {
    let text = frozen("patterns");
    let tower = |height: usize| {
        format!(
            "{}<var>x</var>{}",
            "<funapp><name>g</name>".repeat(height),
            "</funapp>".repeat(height)
        )
    };
    exceeds(
        text.replacen("<var>x</var>", &tower(998), 1),
        "depth limit of 1000",
    );
    exceeds(
        text.replacen("<var>x</var>", &tower(200_000), 1),
        "depth limit of 1000",
    );
    exceeds(
        text.replacen("<var>x</var>", &"<var/>".repeat(250_000), 1),
        "size limit of 250000",
    );
    for element in ["var", "name", "variable"] {
        exceeds(
            text.replacen(
                &format!("<{element}>"),
                &format!("<{element}>{}", "x".repeat(1000)),
                1,
            ),
            "limit of 1000 bytes",
        );
    }
    exceeds(
        text.replace("4/3", &"4".repeat(10_001)),
        "limit of 10000 digits",
    );
    exceeds(
        text.replace(r#"shift="1""#, r#"shift="1001""#),
        "limit of 1000 on counters and shifts",
    );
    exceeds(
        text.replace(r#"shift="1""#, r#"shift="-99999999999999999999""#),
        "limit of 1000 on counters and shifts",
    );
    assert_contains(
        &checked(vec![b' '; (256 << 20) + 1], 1024),
        "size limit of 256 MiB",
    );
}

/// A loop of `f(x)` whose mark has this shift, under this pump.
fn pumping(pump: &str, counter: i32) -> Disproof {
    let plan = step(1, "", [leaf([carried("", 0).by("")])]);
    let mut certificate = forge(&rules("f(x) -> f(x)  c(s(x),x) -> x"))
        .kind("f(x)", plan)
        .pump(pump)
        .done();
    certificate.kinds[0].nodes[1].marks[0].counter = Counter::Carried(counter);
    certificate
}

#[test]
fn no_small_certificate_builds_a_large_term() {
    for counter in [1000, -1000] {
        exceeds(write(&pumping("x/c(x,x)", counter)), "limit on term size");
        exceeds(write(&pumping("x/s(s(x))", counter)), "limit on term depth");
    }
    assert_contains(&checked(write(&pumping("x/s(x)", 998)), 256), "1 REJECTED");
    exceeds(write(&pumping("x/s(x)", 999)), "limit on term depth");
}

/// A valid growth proof whose derivation first blows a term up to 2¹² symbols, takes `idle` steps
/// on it, and then erases it. Each of those steps is much work and few bytes.
fn laborious(idle: usize) -> String {
    let system = rules(
        "l(x) -> l(d(x)) || stop  d(s(x)) -> k(x,a)  k(x,y) -> k(x,c(y,y))  k(x,y) -> k(x,y)  k(x,y) -> s(s(d(x)))",
    );
    let steps = [
        vec![(2, "")],
        vec![(3, ""); 11],
        vec![(4, ""); idle],
        vec![(5, "")],
    ]
    .concat();
    let plan = step(
        1,
        "",
        [
            leaf([counted("", Counter::Scaled(2)).pumping("x", &steps)]),
            leaf([]),
        ],
    );
    write(
        &forge(&system)
            .proof_rule(ProofRule::Growth(rules::Growth))
            .kind("l(x)", plan)
            .pump("x/s(x)")
            .done(),
    )
}

#[test]
fn work_is_bounded_by_the_size_of_the_file() {
    assert_contains(&checked(laborious(700), 256), "0 CERTIFIED");
    exceeds(laborious(1200), "limit on work");
    assert_contains(
        &checked(laborious(1200) + &" ".repeat(100_000), 256),
        "0 CERTIFIED",
    );
}

#[test]
fn computed_numbers_are_bounded_too() {
    // The sum of these probabilities has the product of their denominators below it.
    let summing = |outcomes: usize, digits: usize| {
        let outcome = |index: usize| {
            format!(r#"<outcome probability="1/1{index:0digits$}"><var>x</var></outcome>"#)
        };
        frozen("patterns").replacen(
            "</rule>",
            &((1..=outcomes).map(outcome).collect::<String>() + "</rule>"),
            1,
        )
    };
    assert_contains(&checked(summing(12, 999), 256), "1 REJECTED");
    exceeds(summing(13, 999), "limit on digits");
}

#[test]
fn arithmetic_is_work() {
    // With nothing to pump, any shift is valid, and each step of it multiplies by the base.
    let rising = |shift: i32| {
        let proof_rule = ProofRule::Exponential(rules::Exponential {
            base: number("1000000001/1000000000"),
            pays: vec![false],
        });
        let plan = step(1, "", [leaf([carried("", shift)]), leaf([])]);
        let mut certificate = forge(&rules("a -> a || b")).kind("a", plan).pump("").done();
        certificate.proof_rule = proof_rule;
        write(&certificate)
    };
    assert_contains(&checked(rising(300), 256), "1 REJECTED");
    exceeds(rising(700), "limit on work");
}

#[test]
fn close_fractions_do_not_exhaust_the_stack() {
    let (mut small, mut large) = (
        Rational::from_integer(1.into()).to_integer(),
        Rational::from_integer(2.into()).to_integer(),
    );
    for _ in 0..40_000 {
        (small, large) = (large.clone(), small + large);
    }
    let ratio = format!("{small}/{large}");
    let neighbour = format!("{}/{small}", &large - &small);
    let text = frozen("patterns").replacen("1/3", &ratio, 1).replacen(
        "2/3",
        &format!("{}/{large}", &large - &small),
        1,
    );
    let output = checked(text.replacen("1/3", &neighbour, 1), 256);
    assert!(output.starts_with("1 REJECTED"), "{output}");
    assert_contains(&output, "has probability");

    let rule = |fraction: &str| {
        let (part, whole) = fraction.split_once('/').unwrap();
        let rest = whole.parse::<Rational>().unwrap() - part.parse::<Rational>().unwrap();
        format!("a -> {part} : a || {rest} : a ")
    };
    let (close, mut question) = (
        rules(&(rule(&ratio) + &rule(&neighbour))),
        meander_check::Question::default(),
    );
    question.problem = Some(&close);
    let refusal = meander_check::check(frozen("loops").as_bytes(), question).unwrap_err();
    assert_contains(&refusal.to_string(), "the problem lacks");
}
