//! A verdict spells its start out, and that text must have one reading.

use std::collections::BTreeSet;

use meander_schema::{Name, Rule, Start, StartTerms, Term};

use crate::refusal::{Reason, Result, ensure};

/// The start as a verdict prints it. A reader takes a name for a symbol if the rules have it, and
/// else for a variable.
pub fn unambiguous(start: &StartTerms, rules: &[Rule]) -> Result<Start> {
    let spelt = start.spelt();
    let Some(term) = start.term() else {
        return Ok(spelt);
    };
    let misleads = spelt.read(rules).is_ok_and(|read| read != *start);
    ensure!(!misleads, Reason::MisleadingStart(start));
    let sides = rules.iter().flat_map(|rule| {
        let results = rule.outcomes.iter().map(|outcome| &outcome.term);
        results.chain([&rule.lhs])
    });
    let parts = sides.flat_map(Term::subterms).filter(|part| !part.is_var());
    let symbols: BTreeSet<(&Name, usize)> = parts.map(|it| (it.name(), it.args().len())).collect();
    let names: BTreeSet<&Name> = symbols.iter().map(|(name, _)| *name).collect();
    for part in term.subterms() {
        let name = part.name();
        let arity = part.args().len();
        match part.is_var() {
            true => ensure!(!names.contains(name), Reason::StartVariable(part)),
            false => ensure!(symbols.contains(&(name, arity)), Reason::StartSymbol(part)),
        }
    }
    Ok(spelt)
}
