//! Finds an interpretation for a processor's constraints, by the cheapest method that works.
//!
//! The order is: linear programs, interpretations that were found earlier, the SAT solver, and
//! max-polynomials.

use super::interpretation::{self, Constraints, Interpretation, Method, Orientation, assess};
use super::levels::{Level, Solver, Template};
use crate::trs::System;
use crate::work::Budget;

/// How many of the latest interpretations are tried again before the SAT solver runs.
const REMEMBERED_INTERPRETATIONS: usize = 8;

pub struct Finder<'a> {
    pub system: &'a System,
    level: &'a Level,
    pub templates: &'a [Template],
    /// The interpretations that the SAT solver has found. After narrowing, most of them still fit.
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

    pub fn find(&mut self, constraints: &Constraints<'_>) -> Option<Orientation> {
        let by_lp = self.by_templates(constraints, |solver| !matches!(solver, Solver::Sat { .. }));
        if let Some(found) = by_lp.or_else(|| self.by_earlier(constraints)) {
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
        uses: fn(Solver) -> bool,
    ) -> Option<Orientation> {
        let fits = |template: &&Template| {
            template.serves_rule_removal || constraints.method != Method::RuleRemoval
        };
        let mut templates = self
            .templates
            .iter()
            .filter(fits)
            .filter(|it| uses(it.solver));
        let factor = self.level.conflict_factor;
        templates.find_map(|template| {
            interpretation::find(self.system, constraints, template, factor, &mut self.budget)
        })
    }

    /// Tries the latest interpretations again. Rule removal is left out, as it needs a monotone
    /// one.
    fn by_earlier(&mut self, constraints: &Constraints<'_>) -> Option<Orientation> {
        if constraints.method == Method::RuleRemoval {
            return None;
        }
        let mut latest = self.earlier.iter().rev().take(REMEMBERED_INTERPRETATIONS);
        latest.find_map(|earlier| assess(earlier, constraints, &mut self.budget))
    }
}
