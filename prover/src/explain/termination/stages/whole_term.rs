//! `<interpretation>`: a monotone interpretation of the whole term does not rise on average.

use meander_check::findings::Part;
use meander_schema::certificate::termination as stated;

use super::{Processor, requirements, trend, upshot};
use crate::explain::story::{Block, prose};
use crate::explain::termination::cases::Scene;
use crate::explain::termination::interpretation::Interpretation;

pub fn quantity(stage: &stated::Interpretation) -> &'static str {
    match stage.measure.dimension {
        1 => "size",
        _ => "first number of the size",
    }
}

impl Processor for stated::Interpretation {
    fn name(&self) -> &'static str {
        "size of the term"
    }

    fn method(&self) -> &'static str {
        "A monotone interpretation gives the whole term a size, to which each subterm adds at least its own. If no step raises the size on average, then with probability 1 it settles down, and so it cannot keep falling by a fixed amount."
    }

    fn is_non_probabilistic(&self) -> bool {
        false
    }

    fn subjects(&self, scene: Scene<'_>) -> Vec<usize> {
        scene.live(self.removed.iter().map(|removed| removed.case))
    }

    fn settled(&self, scene: Scene<'_>) -> Vec<usize> {
        self.subjects(scene)
    }

    fn cause(&self, scene: Scene<'_>) -> String {
        let subjects = scene.cases.without_start(&self.subjects(scene));
        let names = scene.cases.symbol_names(&subjects);
        let trend = trend(&self.removed);
        format!("in the steps of {names}, a weighted size of the term {trend}")
    }

    fn details(&self, scene: Scene<'_>) -> Vec<Block> {
        let interpretation = Interpretation::new(&self.measure, scene.cases);
        let required = requirements(&self.removed);
        let live = scene.live(0..scene.cases.list.len()).into_iter();
        let inequalities = live.map(|case| interpretation.sizes(case, required(case)));
        let mut blocks = Vec::from(interpretation.definitions("Take these sizes.", &[Part::Size]));
        blocks.push(prose("No step that is left raises the size on average:"));
        blocks.extend(interpretation.listing(Part::Size, inequalities.collect()));
        blocks.push(upshot(quantity(self), &self.subjects(scene), scene.cases));
        blocks
    }
}
