//! Interpretation: the size of the whole term does not rise on average.

use meander_schema::certificate::termination::Interpretation;
use meander_schema::{Rational, Term};

use super::{Parts, Telling, falling_outcomes, trend, upshot};
use crate::explain::story::{Block, prose};
use crate::explain::termination::cases::Scene;
use crate::explain::termination::change::{Change, Demand, Sums};
use crate::explain::termination::measure::Gauge;

/// What has to fall.
fn quantity(stage: &Interpretation) -> &'static str {
    match stage.measure.dimension {
        1 => "size",
        _ => "first number of the size",
    }
}

impl Parts for Interpretation {
    fn removed(&self) -> Vec<usize> {
        self.removed.iter().map(|removed| removed.case).collect()
    }

    fn worth(&self, start: &Term) -> Option<(&'static str, Rational)> {
        let size = Gauge::new(&self.measure).size(start)?;
        Some((quantity(self), size.0.first()?.constant()))
    }

    fn tellings(&self) -> Vec<&dyn Telling> {
        vec![self]
    }
}

impl Telling for Interpretation {
    fn name(&self) -> &'static str {
        "size of the term"
    }

    fn method(&self) -> &'static str {
        "Give the whole term a size, to which each subterm adds at least its own. If no step raises the size on average, then with probability 1 it settles down, and so it cannot keep falling by a fixed amount."
    }

    fn is_sure(&self) -> bool {
        false
    }

    fn subjects(&self, scene: Scene<'_>) -> Vec<usize> {
        scene.live(self.removed())
    }

    fn settled(&self, scene: Scene<'_>) -> Vec<usize> {
        self.subjects(scene)
    }

    fn cause(&self, scene: Scene<'_>) -> String {
        format!(
            "in the steps of {}, a weighted size of the term {}",
            scene
                .cases
                .function_names(scene.cases.without_start(self.subjects(scene))),
            trend(&self.removed)
        )
    }

    fn working(&self, scene: Scene<'_>) -> Vec<Block> {
        let (cases, outcomes) = (scene.cases, falling_outcomes(&self.removed));
        let (mut gauge, mut sums) = (Gauge::new(&self.measure), Sums::of("size"));
        for case in scene.live(0..cases.list.len()) {
            let change = Change::of_size(&cases.list[case].rule, &mut gauge);
            let demand = Demand::OnAverage(outcomes.get(&case).copied());
            sums.add(cases.line(case), change, demand);
        }
        let mut blocks: Vec<Block> = vec![
            prose(format!("Take these sizes.{}", gauge.legend())),
            gauge.definitions(cases),
            prose("No step that is left raises the size on average:"),
        ];
        blocks.extend(sums.block());
        blocks.push(upshot(quantity(self), &self.subjects(scene), scene));
        blocks
    }
}
