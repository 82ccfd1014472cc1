//! What all searches for termination under one strategy and start begin with.

use std::sync::Arc;

use meander_schema::certificate::termination::start_rule;
use meander_schema::{Name, Rule, StartTerms, Strategy};

use super::cases::Cases;
use super::transfer;
use crate::engine::Question;
use crate::trs::System;
use crate::work::{Budget, Work};

/// The work of finding the calls of the rules. It keeps a proof within the checker's limit on work.
const ANALYSING_EFFORT: Work = 40_000_000;

pub struct Setting {
    /// The rules and, for a start term, the rule that leads to it. Its strategy is innermost if a
    /// proof for that carries over.
    pub system: System,
    /// The strategy that is asked about.
    pub strategy: Strategy,
    pub start: StartTerms,
    /// `None` if they are too many to analyse, or not AST by their form.
    pub cases: Option<Arc<Cases>>,
}

/// A name for the start rule's symbol that the rules do not have.
pub fn start_symbol(question: &Question<'_>) -> Name {
    let system = question.system(question.strategy());
    let mut name = "start".to_owned();
    while system.symbol_names.iter().any(|taken| **taken == name) {
        name.push('\'');
    }
    name.into()
}

impl Setting {
    /// For the question's own start.
    pub fn shared(question: &Question<'_>, strategy: Strategy) -> Arc<Setting> {
        question.analysis(strategy, || {
            Setting::new(question, strategy, question.start)
        })
    }

    pub fn new(question: &Question<'_>, strategy: Strategy, start: &StartTerms) -> Setting {
        let rules = question.problem.rules();
        let mut system = match start.term() {
            None if start == question.start => question.system(strategy),
            None => System::starting(rules, strategy, start),
            Some(term) => {
                let own = start_rule(start_symbol(question), term);
                let all: Vec<Rule> = rules.iter().cloned().chain([own]).collect();
                System::starting(&all, strategy, start)
            }
        };
        let budget = &mut Budget::new(ANALYSING_EFFORT, question.deadline);
        if !system.is_innermost() && transfer::carries_over(&system, rules.len(), budget) {
            system.strategy = Strategy::Innermost;
        }
        let start_rule = system.rules.iter().find(|rule| rule.source == rules.len());
        let cases = match system.extras.exist() {
            true => None,
            false => Cases::of_rules(&system, start_rule.map(|rule| rule.head()), budget),
        };
        Setting {
            system,
            strategy,
            start: start.clone(),
            cases: cases.map(Arc::new),
        }
    }
}
