//! Holds the answers on random systems with integers against a naive interpreter.

use std::collections::BTreeMap;
use std::ops::Range;

use meander::{Claim, Classification, Options, Problem, Verdict, classify};
use meander_schema::Rational;
use meander_tests::disguise_integers::disguised;
use meander_tests::integer_programs::{ONE, Program, Unfolding, python, random_program};

/// The calls that the interpreter looks into.
const UNFOLDED: usize = 80;
const SEEDS: Range<u64> = 0..150;

/// `MEANDER_SEEDS=1000..5000` runs other systems than the usual ones.
fn seeds() -> Range<u64> {
    let Ok(text) = std::env::var("MEANDER_SEEDS") else {
        return SEEDS;
    };
    let (first, end) = text.split_once("..").expect("a range");
    first.parse().unwrap()..end.parse().unwrap()
}

fn fraction(value: i128) -> Rational {
    Rational::new(value.into(), ONE.into())
}

fn shows(found: &Classification, wanted: Claim) -> bool {
    found
        .verdict
        .claims()
        .iter()
        .any(|claim| claim.implies(wanted))
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

/// A proof is about each instance of the start.
fn check_proof(
    found: &Classification,
    values: &[(&str, i64)],
    unfolding: &Unfolding,
) -> Result<(), String> {
    let is_wrong = shows(found, Claim::Ast) && unfolding.is_surely_not_ast();
    require(!is_wrong, || format!("it is not AST at {values:?}"))?;
    if let Some(bound) = found.expected_steps_at_most() {
        let least = fraction(unfolding.expectation_at_least(true).0);
        require(least <= *bound.value(), || {
            format!("it takes {least} steps, not {bound}")
        })?;
    }
    if let Some(formula) = found.expected_cost_at_most() {
        require(!unfolding.has_negative_cost(), || {
            "a cost is negative".to_owned()
        })?;
        let least = fraction(unfolding.expectation_at_least(false).0);
        let bound = python::evaluate(&formula.python(), values);
        require(least <= bound, || {
            format!("it costs {least} at {values:?}, not {formula}")
        })?;
    }
    Ok(())
}

/// A disproof is about the instance that it names.
fn check_disproof(found: &Classification, program: &Program) -> Result<(), String> {
    let Some(disproof) = &found.disproof else {
        return Ok(());
    };
    let named = found.witness().ok_or("it names no start")?;
    let witness = program.instance(named);
    let witness = witness.ok_or_else(|| format!("{named} is not a start"))?;
    let unfolding = program.unfold(&witness, UNFOLDED);
    require(!unfolding.is_surely_sast(), || format!("{named} is SAST"))?;
    if disproof.claim == Claim::NotAst {
        let bound = found
            .termination_probability_at_most()
            .ok_or("it has no bound")?;
        let least = fraction(unfolding.ending_at_least().0);
        require(least <= *bound.value(), || {
            format!("it ends with {least}, not {bound}")
        })?;
    }
    Ok(())
}

/// A small finite chain gets its exact verdict, and its exact expectation.
fn check_exactness(found: &Classification, unfolding: &Unfolding) -> Result<(), String> {
    // A barely supercritical chain needs longer powers than the checker multiplies out.
    let is_borderline = found.verdict == Verdict::NotPast && !unfolding.is_surely_not_ast();
    require(found.verdict.is_exact() || is_borderline, || {
        "the chain is finite".to_owned()
    })?;
    if let (least, true) = unfolding.expectation_at_least(false)
        && found.verdict == Verdict::Sast
        && !unfolding.has_negative_cost()
    {
        let bound = found.expected_cost_at_most().and_then(|it| it.constant());
        let bound = bound.ok_or("it has no bound")?;
        let is_tight = *bound.value() <= fraction(least + (ONE >> 20));
        require(is_tight, || {
            format!("it costs {}, not {bound}", fraction(least))
        })?;
    }
    Ok(())
}

fn check(program: &Program) -> Result<Verdict, String> {
    let problem = Problem::read(program.to_string().as_bytes()).map_err(|it| it.to_string())?;
    let starts = program.starts();
    let mut options = Options::for_problem(&problem);
    if !program.unfold(&starts[0].1, UNFOLDED).is_complete() {
        // It is the same code as for small ones, and would take most of the time.
        options.without.push("large finite chain".to_owned());
    }
    let found = classify(&problem, &options).map_err(|it| it.to_string())?;
    let checked = starts.iter().try_for_each(|(values, start)| {
        let unfolding = program.unfold(start, UNFOLDED);
        if starts.len() == 1 && unfolding.is_complete() {
            check_exactness(&found, &unfolding)?;
        }
        check_proof(&found, values, &unfolding)
    });
    match checked.and_then(|()| check_disproof(&found, program)) {
        Ok(()) => Ok(found.verdict),
        Err(fault) => Err(format!("{}, but {fault}", found.verdict)),
    }
}

#[test]
fn value_iteration_contradicts_no_verdict_and_exceeds_no_bound() {
    let mut faults: Vec<String> = Vec::new();
    // By whether the start has variables, and the verdict.
    let mut counts: BTreeMap<(bool, String), usize> = BTreeMap::new();
    for seed in seeds() {
        let program = random_program(seed);
        match check(&program) {
            Ok(verdict) => {
                *counts
                    .entry((program.starts().len() > 1, verdict.to_string()))
                    .or_default() += 1
            }
            Err(fault) => faults.push(format!("seed {seed}: {fault}\n{program}")),
        }
    }
    println!("{counts:?}");
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    for has_variables in [false, true] {
        for verdict in [Verdict::Sast, Verdict::NotAst] {
            let count = counts
                .get(&(has_variables, verdict.to_string()))
                .unwrap_or(&0);
            assert!(
                25 * count >= seeds().count(),
                "too few are {verdict}: {counts:?}"
            );
        }
    }
}

#[test]
fn a_finite_chain_keeps_its_answer_under_other_names_and_in_another_order() {
    let answer = |text: &str| {
        let problem = meander_tests::problem(text);
        let found = classify(&problem, &Options::for_problem(&problem)).unwrap();
        (found.verdict, found.expected_cost_at_most().cloned())
    };
    for seed in 0..60 {
        let program = random_program(seed);
        if let [(_, start)] = &program.starts()[..]
            && program.unfold(start, UNFOLDED).is_complete()
        {
            let text = program.to_string();
            let other = disguised(&meander_tests::problem(&text), seed);
            assert_eq!(answer(&text), answer(&other), "{text}{other}");
        }
    }
}

#[test]
fn a_bound_is_evaluated_as_python_does() {
    let text = "-x**2 + (x - 9)//2 % 3 if 0 < x < 4 or x == 7 and 1//(x - 5) >= 0 else 3*x/2";
    let at = |x: i64| python::evaluate(text, &[("x", x)]).to_string();
    assert_eq!([2, 5, 7].map(at), ["-2", "15/2", "-47"]);
}
