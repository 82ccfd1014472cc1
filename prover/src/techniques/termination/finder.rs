//! Tries a level's templates for some constraints, cheapest first.

use super::interpretation::{
    self, Constraints, Found, Interpretation, Method, Solver, Template, assess,
};
use super::levels::Level;
use crate::trs::System;
use crate::work::Budget;

/// The latest interpretations that are tried again before a new one is looked for.
const REMEMBERED_INTERPRETATIONS: usize = 8;

pub struct Finder<'a> {
    pub system: &'a System,
    level: &'a Level,
    pub templates: &'a [Template],
    /// What the SAT solver has found before. After a narrowing, most of it fits again.
    pub earlier: Vec<Interpretation>,
    pub budget: Budget,
}

impl<'a> Finder<'a> {
    pub fn new(system: &'a System, level: &'a Level, budget: Budget) -> Finder<'a> {
        Finder {
            system,
            level,
            templates: level.templates,
            earlier: Vec::new(),
            budget,
        }
    }

    pub fn find(&mut self, constraints: &Constraints<'_>) -> Option<Found> {
        let by_lp = self.by_templates(constraints, |solver| !matches!(solver, Solver::Sat { .. }));
        if let Some(found) = by_lp.or_else(|| self.again(constraints)) {
            return Some(found);
        }
        if let Some(found) =
            self.by_templates(constraints, |solver| matches!(solver, Solver::Sat { .. }))
        {
            self.earlier.push(found.interpretation.clone());
            return Some(found);
        }
        if !self.level.tries_max_polynomials {
            return None;
        }
        let factor = self.level.conflict_factor;
        interpretation::max_polynomial::find(self.system, constraints, factor, &mut self.budget)
    }

    fn by_templates(
        &mut self,
        constraints: &Constraints<'_>,
        is_due: fn(Solver) -> bool,
    ) -> Option<Found> {
        let fits = |template: &&Template| {
            template.serves_rule_removal || constraints.method != Method::RuleRemoval
        };
        let mut due = self
            .templates
            .iter()
            .filter(fits)
            .filter(|it| is_due(it.solver));
        let factor = self.level.conflict_factor;
        due.find_map(|template| {
            interpretation::find(self.system, constraints, template, factor, &mut self.budget)
        })
    }

    /// Rule removal needs every argument to count, which an earlier interpretation need not ensure.
    fn again(&mut self, constraints: &Constraints<'_>) -> Option<Found> {
        if constraints.method == Method::RuleRemoval {
            return None;
        }
        let mut latest = self.earlier.iter().rev().take(REMEMBERED_INTERPRETATIONS);
        latest.find_map(|earlier| assess(earlier, constraints, &mut self.budget))
    }
}
