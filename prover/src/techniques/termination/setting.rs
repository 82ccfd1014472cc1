//! The input that all searches for termination share, for one strategy and one set of start terms.
//!
//! A start term `t` becomes the extra rule `start(x₁, …, xₙ) -> t`, so that processors treat it
//! like any other case.

use std::sync::Arc;

use meander_schema::certificate::termination::start_rule;
use meander_schema::{Name, Rule, StartTerms, Strategy};

use super::cases::Cases;
use super::transfer;
use crate::engine::Question;
use crate::trs::System;
use crate::work::{Budget, Work};

/// The budget for the dependency graph. It keeps a proof within the checker's limit on work.
const ANALYSING_EFFORT: Work = 40_000_000;

pub struct Setting {
    /// The rules, with the start rule if there is one. Its strategy is innermost if an innermost
    /// proof carries over.
    pub system: System,
    /// The strategy that is asked about.
    pub strategy: Strategy,
    pub start: StartTerms,
    /// `None` if the budget ran out, or if a rule has a variable only on its right and so is not
    /// AST.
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
    /// The setting for the question's own start terms. It is computed once for each strategy.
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
