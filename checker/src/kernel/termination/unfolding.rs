//! `<unfolding>`: narrowing. A call whose arguments are normal takes its step as part of its case.

use meander_schema::certificate::termination::{Call, Case, Unfolding};
use meander_schema::{Outcome, Substitution, Term, number};

use super::calls::Capping;
use super::cases::Cases;
use crate::kernel::meter::integer;
use crate::kernel::system::sides;
use crate::kernel::terms::{matches, replace, subterm};
use crate::refusal::{Reason, Result, ensure, reject};

pub fn check(cases: &mut Cases<'_>, stated: &Unfolding) -> Result {
    ensure!(cases.innermost, Reason::OnlyInnermost);
    let mut steps = integer(1);
    if cases.counts(stated.call.case)? {
        for successor in successors(cases, &stated.call)? {
            require_covered(cases, &successor, &stated.cases)?;
        }
        let Call { case, outcome, .. } = stated.call;
        let chance = &cases.all[case].rule.outcomes[outcome].probability;
        steps = cases.steps[case].clone();
        cases.meter.add(&mut steps, chance, &integer(1))?;
    }
    cases.live.remove(&stated.call.case);
    cases.add("case", stated.cases.clone(), steps)
}

/// The possible cases that the call's case splits into.
fn successors(cases: &Cases<'_>, call: &Call) -> Result<Vec<Case>> {
    let case = &cases.all[call.case];
    let term = cases.called(call)?;
    for (position, _) in Capping::firing(cases, case, term)? {
        let inner = subterm(term, &position)?;
        ensure!(position.0.is_empty(), Reason::InnerCall(term, inner));
    }
    let mut successors: Vec<Case> = Vec::new();
    let mut earlier: Vec<(usize, Case)> = Vec::new();
    for index in cases.rules_like(term) {
        let rule = &cases.apart[index];
        let Some(unifier) = cases.unifier(&[[term, &rule.rule.lhs]], &[case, rule])? else {
            continue;
        };
        for (other, rival) in &earlier {
            let agree = agree(cases, case, term, [rule, rival])?;
            ensure!(agree, Reason::RulesDisagree(other + 1, index + 1, term));
        }
        earlier.push((index, cases.renamed(rule, "\0rival")?));
        successors.push(cases.instance(&stepped(cases, call, &rule.rule.outcomes)?, &unifier)?);
    }
    let mut stuck = cases.instance(case, &Substitution::new())?;
    stuck.normal.push(term.clone());
    if cases.is_possible(&stuck, &Substitution::new())? {
        successors.push(stuck);
    }
    Ok(successors)
}

/// Whether the rules have the same outcomes wherever both can rewrite the term of this case.
fn agree(cases: &Cases<'_>, case: &Case, term: &Term, [one, other]: [&Case; 2]) -> Result<bool> {
    let equations = [[term, &one.rule.lhs], [term, &other.rule.lhs]];
    let Some(unifier) = cases.unifier(&equations, &[case, one, other])? else {
        return Ok(true);
    };
    let sorted = |rule: &Case| -> Result<Vec<Outcome>> {
        let mut outcomes = cases.instance(rule, &unifier)?.rule.outcomes;
        outcomes.sort();
        Ok(outcomes)
    };
    Ok(sorted(one)? == sorted(other)?)
}

/// The call's case, with these results in place of the call.
fn stepped(cases: &Cases<'_>, call: &Call, results: &[Outcome]) -> Result<Case> {
    let mut case = cases.all[call.case].clone();
    let Outcome { term, probability } = &case.rule.outcomes[call.outcome];
    let mut steps: Vec<Outcome> = Vec::new();
    for result in results {
        let product = cases.meter.product(probability, &result.probability)?;
        let probability = number::reduced(product.numer(), product.denom());
        let term = replace(term, &call.position.0, result.term.clone());
        let term = cases.meter.term(term)?;
        steps.push(Outcome { term, probability });
    }
    let place = call.outcome..=call.outcome;
    case.rule.outcomes.splice(place, steps);
    Ok(case)
}

fn require_covered(cases: &Cases<'_>, successor: &Case, stated: &[Case]) -> Result {
    for general in stated {
        if covers(cases, general, successor)? {
            return Ok(());
        }
    }
    reject!(Reason::NotCovered(&cases.renamed(successor, "x")?))
}

/// Whether every step of `special` is a step of `general`.
fn covers(cases: &Cases<'_>, general: &Case, special: &Case) -> Result<bool> {
    let wide = &general.rule;
    let narrow = &special.rule;
    let meter = cases.meter;
    let mut matcher = Substitution::new();
    for (pattern, term) in sides(wide).zip(sides(narrow)) {
        meter.spend(pattern.size() + term.size())?;
        if wide.outcomes.len() != narrow.outcomes.len() || !matches(pattern, term, &mut matcher) {
            return Ok(false);
        }
    }
    for (stated, computed) in wide.outcomes.iter().zip(&narrow.outcomes) {
        // Both are in lowest terms.
        let stated = &stated.probability;
        let computed = &computed.probability;
        if (stated.numer(), stated.denom()) != (computed.numer(), computed.denom()) {
            return Ok(false);
        }
    }
    for term in &general.normal {
        if !cases.is_known_normal(special, &meter.apply(term, &matcher)?)? {
            return Ok(false);
        }
    }
    Ok(true)
}
