//! The story of a disproof by indexed terms: the way in, the lemmas, each case of each type with
//! its sum, and why these prove the claim.

mod notation;
mod trees;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use itertools::Itertools;
use meander_check::findings::{Findings, Leaf, Round};
use meander_schema::certificate::rules::indexed::{Action, Expression, IndexedTerms, Lemma, Tree};
use meander_schema::certificate::{Disproof, ProofRule};
use meander_schema::{Claim, Rational, StartTerms};
use num_traits::Signed;

use super::disproof::Summary;
use super::disproof::frame::{self, BASIC, LEGEND};
use super::numbers::signed;
use super::story::{Bar, Block, Figure, Plot, Story, heading, prose};
use super::words;
use crate::trs::indexed::algebra::Algebra;
use notation::{expression, term};
use trees::{Purpose, cases};

pub struct Indexed<'a> {
    certificate: &'a Disproof,
    proof: &'a IndexedTerms,
    /// By [`Round::case`].
    rounds: HashMap<Option<(usize, usize)>, &'a Round>,
}

/// The step distribution of the random walk: the probability of each least change of the value.
fn changes(round: &Round) -> BTreeMap<Rational, Rational> {
    let mut changes: BTreeMap<Rational, Rational> = BTreeMap::new();
    for leaf in &round.leaves {
        let change = leaf.worth.constant() - round.value.constant();
        *changes.entry(change).or_default() += leaf.probability.reduced();
    }
    changes
}

fn mean(round: &Round, of: fn(&Leaf) -> &Expression) -> Expression {
    let summands = round
        .leaves
        .iter()
        .map(|leaf| of(leaf).scaled(&leaf.probability.reduced()));
    summands.fold(Expression::default(), |sum, summand| sum.plus(&summand))
}

fn distribution(round: &Round) -> Block {
    let bar = |(step, chance): (Rational, Rational)| Bar::new(step.to_string(), &step, &chance);
    Block::Figures(vec![Figure {
        plot: Plot::Bars(changes(round).into_iter().map(bar).collect()),
        axis: "step",
        caption: "The probability of each step of the walk, in this case.".to_owned(),
    }])
}

/// `at least 1 step`, or `at least n + 1 steps`. Nothing for 0, which says nothing.
fn at_least(steps: &Expression) -> Option<String> {
    (!steps.is_zero()).then(|| format!("at least {}", words::counted(expression(steps), "step")))
}

fn is_constant(value: &Expression) -> bool {
    value.parameters().next().is_none()
}

fn statement(lemma: &Lemma) -> String {
    let steps = at_least(&lemma.steps).map(|steps| format!("   in {steps}"));
    let lhs = term(&lemma.lhs);
    let rhs = term(&lemma.rhs);
    format!("{lhs} →* {rhs}{}", steps.unwrap_or_default())
}

impl<'a> Indexed<'a> {
    /// `None` for every other proof rule.
    pub fn of(certificate: &'a Disproof, findings: &'a Findings) -> Option<Indexed<'a>> {
        let ProofRule::IndexedTerms(proof) = &certificate.proof_rule else {
            return None;
        };
        let rounds = findings.rounds.iter().map(|it| (it.case, it)).collect();
        Some(Indexed {
            certificate,
            proof,
            rounds,
        })
    }

    /// Its sum is that of the first type's most general case.
    pub fn summary(&self) -> Summary {
        let kind = &self.proof.kinds[0];
        let mut cases = (0..kind.cases.len()).rev();
        let last = cases.find_map(|case| self.rounds.get(&Some((0, case))));
        Summary {
            why: self.why(),
            always_returns: self.always_returns(),
            root: format!(
                "{}, with the value {}",
                term(&kind.root),
                expression(&kind.value)
            ),
            sum: last.map(|round| self.inequality(round)).unwrap_or_default(),
        }
    }

    fn tree(&self, tree: &Tree, purpose: Purpose<'_>) -> Block {
        Block::Tree(vec![trees::rows(tree, purpose, &self.certificate.rules)])
    }

    fn inequality(&self, round: &Round) -> String {
        if self.proof.by_cost {
            let valued = round.leaves.iter().filter(|leaf| !leaf.worth.is_zero());
            let summands = valued
                .map(|leaf| {
                    format!(
                        "{}·({})",
                        leaf.probability.reduced(),
                        expression(&leaf.worth)
                    )
                })
                .join(" + ");
            let mean = expression(&mean(round, |leaf| &leaf.worth));
            return format!("{summands} = {mean} ≥ {}", expression(&round.value));
        }
        let changes = changes(round);
        let drift: Rational = changes.iter().map(|(change, chance)| change * chance).sum();
        let summand =
            |(change, chance): (Rational, Rational)| format!("{chance}·({})", signed(change));
        let summands = changes.into_iter().rev().map(summand).join(" + ");
        let relation = if drift.is_positive() { ">" } else { "≥" };
        format!("{summands} = {drift} {relation} 0")
    }

    /// Whether the argument is by drift, and no leaf loses value.
    fn always_returns(&self) -> bool {
        let mut rounds = self.rounds.values();
        !self.proof.by_cost && rounds.all(|round| !changes(round).keys().any(Signed::is_negative))
    }

    /// Why the claim holds, in one sentence.
    fn why(&self) -> String {
        let kinds = &self.proof.kinds;
        let valued = kinds.iter().find(|kind| !kind.value.is_zero());
        let kind = valued.unwrap_or(&kinds[0]);
        let root = term(&kind.root);
        let value = match (is_constant(&kind.value), kinds.len()) {
            (false, _) => expression(&kind.value),
            (true, 1) => "the number of such calls".to_owned(),
            (true, _) => "the total value of the calls that it leads to".to_owned(),
        };
        match self.certificate.claim {
            _ if self.proof.by_cost => format!(
                "{root} takes steps in proportion to {value}, which does not shrink on average from round to round, so the expected number of steps is infinite"
            ),
            _ if self.always_returns() => format!(
                "{root} always leads to such a call again, so a run that gets there never ends"
            ),
            Claim::NotAst => format!(
                "{root} comes back and {value} grows on average, so with positive probability the run never ends"
            ),
            _ => format!(
                "{root} comes back and {value} does not shrink on average, so the expected number of steps is infinite"
            ),
        }
    }

    fn opening(&self) -> Vec<Block> {
        let mut blocks: Vec<Block> = frame::claim(self.certificate);
        let Some((root, tree)) = &self.proof.entry else {
            let kind = self.proof.kinds.iter().find(|kind| !kind.value.is_zero());
            blocks.extend(kind.into_iter().flat_map(|kind| {
                let condition = match kind.value.constant().is_positive() {
                    true => String::new(),
                    false => format!(" that make {} positive", expression(&kind.value)),
                };
                let remark =
                    format!("with any natural numbers in its exponents{condition}. {LEGEND}");
                [Block::Formulas(vec![term(&kind.root)]), prose(remark)]
            }));
            return blocks;
        };
        blocks.push(Block::Formulas(vec![format!("{root:#}")]));
        if self.certificate.start == StartTerms::Basic {
            blocks.push(prose(BASIC));
        }
        blocks.extend([
            heading("The way into the loop"),
            prose(format!("It leads, with positive probability, to a marked term with a positive value. {LEGEND}")),
            self.tree(tree, Purpose::Round(&self.rounds[&None].leaves)),
        ]);
        blocks
    }

    fn rules_used(&self) -> BTreeSet<usize> {
        let mut trees: Vec<&Tree> = self.proof.entry.iter().map(|(_, tree)| tree).collect();
        for lemma in &self.proof.lemmas {
            trees.push(&lemma.base);
            trees.extend(lemma.induction.iter().map(|(_, tree)| tree));
        }
        trees.extend(
            self.proof
                .kinds
                .iter()
                .flat_map(cases)
                .map(|case| case.tree),
        );
        let used = trees
            .into_iter()
            .flatten()
            .filter_map(|node| match node.action {
                Action::Step(rule, _) => Some(rule),
                Action::Lemma(_) | Action::Leaf(_) => None,
            });
        used.collect()
    }

    fn lemmas(&self) -> Vec<Block> {
        let numbered = || self.proof.lemmas.iter().enumerate();
        let mut blocks: Vec<Block> = vec![
            heading("The lemmas"),
            prose(
                "Each rewrite lemma holds for all natural numbers in its exponents, and is non-probabilistic.",
            ),
            Block::Formulas(
                numbered()
                    .map(|(index, lemma)| format!("Lemma {}: {}", index + 1, statement(lemma)))
                    .collect(),
            ),
        ];
        for (index, lemma) in numbered() {
            let rows = |tree: &Tree| self.tree(tree, Purpose::Lemma(index));
            blocks.push(Block::FoldedHeading(format!(
                "The proof of lemma {}",
                index + 1
            )));
            match &lemma.induction {
                None => blocks.push(rows(&lemma.base)),
                Some((name, step)) => blocks.extend([
                    prose(format!("By induction on {name}. For 0:")),
                    rows(&lemma.base),
                    prose(format!("For {name} + 1:")),
                    rows(step),
                ]),
            }
        }
        blocks
    }

    fn kind(&self, index: usize, has_figures: bool) -> Vec<Block> {
        let kind = &self.proof.kinds[index];
        let mut blocks: Vec<Block> = vec![
            heading(if self.proof.kinds.len() == 1 {
                "The loop".to_owned()
            } else {
                format!("Type {}", index + 1)
            }),
            prose(format!(
                "An individual is any instance of {}, where an exponent says how often a symbol, or a context with the hole □, is repeated. Its value is {}.",
                term(&kind.root),
                expression(&kind.value)
            )),
        ];
        let all = cases(kind);
        for (place, case) in all.iter().enumerate() {
            let subject = if case.name.is_empty() {
                "Before a round".to_owned()
            } else {
                format!("With {}", case.name)
            };
            let Some(round) = self.rounds.get(&Some((index, case.index))) else {
                blocks.push(prose(format!(
                    "{subject}, the value is 0, and there is nothing to show."
                )));
                continue;
            };
            blocks.extend([
                prose(format!(
                    "{subject}, the value is {}.",
                    expression(&round.value)
                )),
                self.tree(case.tree, Purpose::Round(&round.leaves)),
            ]);
            let subject = match (
                self.proof.by_cost,
                at_least(&mean(round, |leaf| &leaf.steps)),
            ) {
                (true, Some(steps)) => {
                    format!("The round takes {steps} on average. The mean value after it:")
                }
                (true, None) => "The mean value after the round:".to_owned(),
                (false, _) => "On average, the value changes by at least:".to_owned(),
            };
            blocks.extend([
                prose(subject),
                Block::Formulas(vec![self.inequality(round)]),
            ]);
            if has_figures && !self.proof.by_cost && place + 1 == all.len() {
                blocks.push(distribution(round));
            }
        }
        blocks
    }

    fn conclusion(&self) -> &'static str {
        match self.certificate.claim {
            _ if self.proof.by_cost => {
                "Play one round on every individual, and again on every individual that comes of it. The expected total value never falls, and the rounds take steps in proportion to it. So every few generations cost at least a fixed amount on average, and there are infinitely many."
            }
            _ if self.always_returns() => {
                "No round lowers the total value, so there is always an individual left to go on with."
            }
            Claim::NotAst => {
                "The total value stays above a walk with bounded steps that rises on average. With positive probability such a walk never gets down to 0, and then there is always an individual left to go on with."
            }
            _ => {
                "The total value stays above a walk with bounded steps that does not sink on average. Such a walk takes infinitely many rounds in expectation to get down to 0, and until then there is an individual left to go on with."
            }
        }
    }

    pub fn tell(&self, theorem: &str, has_figures: bool) -> Story {
        let mut blocks: Vec<Block> = self.opening();
        blocks.extend(frame::rules_used(self.certificate, self.rules_used()));
        if !self.proof.lemmas.is_empty() {
            blocks.extend(self.lemmas());
        }
        blocks.extend((0..self.proof.kinds.len()).flat_map(|index| self.kind(index, has_figures)));
        blocks.extend([heading("The conclusion"), prose(self.conclusion())]);
        frame::finished(self.certificate, blocks, "constructor terms", theorem)
    }
}
