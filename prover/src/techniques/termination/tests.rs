//! Each processor and each level proves what it is for, with the others switched off.

use meander_schema::certificate::termination::{Order, Stage};
use meander_schema::certificate::{Termination, read};

use super::*;
use crate::techniques::TABLE;
use crate::{Options, Problem, classify};

/// What the techniques whose names contain `name` prove, under innermost rewriting.
fn proved_by(name: &str, start: &str, rules: &str) -> Option<Termination> {
    let problem = Problem::read(format!("(VAR x y z) {rules}").as_bytes()).unwrap();
    let others = TABLE.iter().filter(|row| !row.name.contains(name));
    let options = Options {
        strategy: Strategy::Innermost,
        start: start.parse().unwrap(),
        without: others.map(|row| row.name.to_owned()).collect(),
        ..Options::default()
    };
    let xml = classify(&problem, &options).unwrap().certificate?;
    read(xml.as_bytes()).unwrap().termination
}

fn orders(proof: &Termination) -> Vec<&Order> {
    let steps = proof.stages.iter().flat_map(|stage| match stage {
        Stage::Descent(descent) => &descent.steps[..],
        Stage::Rank(_) | Stage::Interpretation(_) => &[],
    });
    steps.map(|step| &step.order).collect()
}

const COUNTDOWN: &str = "l(x) -> if(gt(x,0),x)  if(yes,x) -> {1: l(p(x)), 1: l(s(x))}
                         gt(0,y) -> no  gt(s(x),0) -> yes  p(s(x)) -> x  other(x) -> x";

#[test]
fn a_shrinking_argument_needs_no_interpretation() {
    let subterm = proved_by("small", "all", "f(s(x),y) -> f(x,s(y))").unwrap();
    assert!(matches!(orders(&subterm)[..], [Order::Subterm(_)]));
    let swapping = proved_by("small", "all", "f(s(x),y) -> f(y,x)").unwrap();
    assert!(matches!(orders(&swapping)[..], [Order::SizeChange]));
}

#[test]
fn a_walk_is_sast_only_if_it_falls() {
    let claim = |down: u32, up: u32| {
        let rules = format!("f(s(x)) -> {{{down}: f(x), {up}: f(s(s(x)))}}");
        proved_by("small", "all", &rules).map(|proof| proof.claim)
    };
    assert_eq!(
        [claim(2, 1), claim(1, 1), claim(1, 2)],
        [Some(Claim::Sast), Some(Claim::Ast), None]
    );
}

#[test]
fn narrowing_turns_a_guard_into_patterns() {
    let proof = proved_by("small", "all", COUNTDOWN).unwrap();
    assert!(proof.claim == Claim::Ast && !proof.unfoldings.is_empty());
}

#[test]
fn max_polynomials_bound_a_difference() {
    let rules = "r(x,y) -> if(gt(x,y),x,y)  if(yes,x,y) -> r(x,s(y))
                 gt(0,y) -> no  gt(s(x),0) -> yes  gt(s(x),s(y)) -> gt(x,y)";
    assert!(proved_by("small", "all", rules).is_none());
    assert_eq!(
        proved_by("max-poly", "all", rules).unwrap().claim,
        Claim::Sast
    );
}

#[test]
fn a_proof_from_more_terms_is_restated_for_the_start() {
    for start in ["l(s(0))", "l(l(n))"] {
        let proof = proved_by("more start terms", start, COUNTDOWN).unwrap();
        assert_eq!(
            (proof.claim, proof.start.spelt().to_string()),
            (Claim::Ast, start.to_owned())
        );
    }
}
