//! A proof of termination from more start terms is one from fewer.

use meander_schema::certificate::termination::{Descent, Order, Stage, Termination};
use meander_schema::{Claim, Name, Rule, StartTerms, Strategy, Term};
use rustc_hash::FxHashSet;

/// The starts that include this one, the narrowest first.
pub fn wider_starts(start: &StartTerms, rules: &[Rule]) -> Vec<StartTerms> {
    let symbol = |term: &Term| (term.name().clone(), term.args().len(), term.is_var());
    let is_basic = |term: &Term| {
        let defined: FxHashSet<_> = rules.iter().map(|rule| symbol(&rule.lhs)).collect();
        let mut are_calls = term.subterms().map(|part| defined.contains(&symbol(part)));
        are_calls.next() == Some(true) && !are_calls.any(|is_call| is_call)
    };
    match start {
        StartTerms::All => Vec::new(),
        StartTerms::One(term) if is_basic(term) => vec![StartTerms::Basic, StartTerms::All],
        StartTerms::Basic | StartTerms::One(_) => vec![StartTerms::All],
    }
}

/// The proof, which is from all or from basic terms, restated for `start`. It stays as it is if it
/// has to treat all cases in one stage, as the rule for a start term would not fit in.
pub fn restricted(mut proof: Termination, start: &StartTerms, symbol: &Name) -> Termination {
    if start.term().is_some() {
        let is_innermost = proof.strategy == Strategy::Innermost || proof.through_innermost;
        let may_grow = proof.claim == Claim::Ast || proof.leaves_nothing_to_chance();
        if !(may_grow && (is_innermost || proof.layered)) {
            return proof;
        }
        // The rule for the start term comes right after the others, and nothing calls it.
        let own = proof.rules.len();
        for case in case_numbers(&mut proof) {
            *case += usize::from(*case >= own);
        }
        let first = Descent {
            cases: vec![own],
            steps: Vec::new(),
        };
        proof.stages.insert(0, Stage::Descent(first));
    }
    Termination {
        start: start.clone(),
        start_symbol: symbol.clone(),
        ..proof
    }
}

/// Every place at which the proof names a case.
fn case_numbers(proof: &mut Termination) -> Vec<&mut usize> {
    let unfolded = proof.unfoldings.iter_mut();
    let mut numbers: Vec<&mut usize> = unfolded.map(|step| &mut step.call.case).collect();
    for stage in &mut proof.stages {
        match stage {
            Stage::Interpretation(stage) => {
                numbers.extend(stage.removed.iter_mut().map(|removed| &mut removed.case));
            }
            Stage::Rank(stage) => {
                numbers.extend(stage.cases.iter_mut().chain(&mut stage.usable));
                numbers.extend(stage.calls.iter_mut().map(|call| &mut call.case));
                numbers.extend(stage.removed.iter_mut().map(|removed| &mut removed.case));
            }
            Stage::Descent(stage) => {
                numbers.extend(&mut stage.cases);
                for step in &mut stage.steps {
                    numbers.extend(step.pairs.iter_mut().map(|pair| &mut pair.call.case));
                    if let Order::Cost { usable, .. } = &mut step.order {
                        numbers.extend(usable);
                    }
                }
            }
        }
    }
    numbers
}

#[cfg(test)]
mod tests {
    use meander_check::{Problem, Question, Start, check};
    use meander_schema::certificate::write;

    use super::*;
    use crate::config::templates::LEVELS;
    use crate::support::budget::Deadline;
    use crate::terminate::Prover;

    #[test]
    fn a_proof_with_unfoldings_is_restated_for_one_term() {
        let text = "l(x) -> if(gt(x,0),x)  if(yes,x) -> {1: l(p(x)), 1: l(s(x))}
                    gt(0,y) -> no  gt(s(x),0) -> yes  p(s(x)) -> x  other(x) -> x";
        let problem = Problem::read(format!("(VAR x y) {text}").as_bytes()).unwrap();
        let (rules, deadline) = (problem.rules(), &Deadline::default());
        let mut prover = Prover::new(rules, Strategy::Innermost, &StartTerms::All, deadline);
        prover.prove_ast(&LEVELS[0], 1, deadline);
        let proof = prover.certificate(rules).unwrap();
        assert!(!proof.unfoldings.is_empty());
        for start in ["basic", "l(s(0))", "l(l(n))"] {
            let start: Start = start.parse().unwrap();
            let own = restricted(proof.clone(), &start.read(rules).unwrap(), &"start".into());
            let certified = check(write(&own).as_bytes(), Question::default()).unwrap();
            assert_eq!((certified.claim, certified.start), (Claim::Ast, start));
        }
    }
}
