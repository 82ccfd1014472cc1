//! Tries templates for a demand, cheapest first.

use super::measure::{self, Demand, Found, Measure, Method, Solver, Template, assess};
use crate::config::REMEMBERED_MEASURES;
use crate::support::budget::Budget;
use crate::system::System;

pub struct Finder<'a> {
    pub system: &'a System,
    pub templates: &'a [Template],
    /// Whether maxima are tried where the templates fail.
    pub tries_maxima: bool,
    /// What the solvers' patience is multiplied by.
    pub persistence: u64,
    /// The measures of earlier stages. After an unfolding most stages come again.
    pub earlier: &'a mut Vec<Measure>,
    pub budget: &'a mut Budget,
}

impl Finder<'_> {
    pub fn find(&mut self, demand: &Demand<'_>) -> Option<Found> {
        let is_interpretation = demand.method == Method::Interpretation;
        let mut earlier = self.earlier.iter().rev().take(if is_interpretation {
            0
        } else {
            REMEMBERED_MEASURES
        });
        let Finder {
            system,
            persistence,
            ..
        } = *self;
        let templates = self
            .templates
            .iter()
            .filter(|template| template.interprets || !is_interpretation);
        let by = |is_linear: bool, budget: &mut Budget| {
            let mut fitting = templates
                .clone()
                .filter(|template| (template.solver == Solver::Linear) == is_linear);
            fitting
                .find_map(|template| measure::find(system, demand, template, persistence, budget))
        };
        if let Some(found) = by(true, self.budget)
            .or_else(|| earlier.find_map(|measure| assess(measure, demand, self.budget)))
        {
            return Some(found);
        }
        let Some(found) = by(false, self.budget) else {
            self.tries_maxima.then_some(())?;
            return measure::maxima::find(system, demand, persistence, self.budget);
        };
        self.earlier.push(found.measure.clone());
        Some(found)
    }
}
