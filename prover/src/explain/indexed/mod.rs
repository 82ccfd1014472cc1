//! The story of a disproof by indexed terms: the way in, the lemmas, each case of each kind with its
//! sum, and why these prove the claim.

mod notation;
mod trees;

use std::collections::BTreeMap;

use itertools::Itertools;
use meander_schema::certificate::rules::indexed::{
    Action, Case, Expression, IndexedTerms, Lemma, Tree,
};
use meander_schema::certificate::{Disproof, ProofRule};
use meander_schema::{Claim, Rational, StartTerms, Strategy};
use num_traits::Signed;

use super::ledger::float;
use super::outline::LEGEND;
use super::phrases::signed;
use super::story::{Bar, Block, Figure, Number, Plot, Story, heading, origin, prose, title};
use super::words;
use crate::trs::indexed::algebra::{Algebra, number};
use notation::{expression, term};
use trees::{Sums, Trees, cases};

pub struct Indexed<'a> {
    certificate: &'a Disproof,
    proof: &'a IndexedTerms,
    trees: Trees<'a>,
}

/// The probability of each change of the value.
fn changes(sums: &Sums, value: &Expression) -> BTreeMap<Rational, Rational> {
    let mut changes: BTreeMap<Rational, Rational> = BTreeMap::new();
    for (probability, worth) in &sums.leaves {
        *changes.entry(worth.minus(value).constant()).or_default() += probability;
    }
    changes
}

fn distribution(changes: BTreeMap<Rational, Rational>) -> Block {
    let shown = |number: &Rational| Number {
        exact: number.to_string(),
        value: float(number),
    };
    Block::Figures(vec![Figure {
        plot: Plot::Bars(
            changes
                .iter()
                .map(|(change, chance)| Bar {
                    label: shown(change),
                    height: shown(chance),
                })
                .collect(),
        ),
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
    let (lhs, rhs) = (term(&lemma.lhs), term(&lemma.rhs));
    format!("{lhs} →* {rhs}{}", steps.unwrap_or_default())
}

impl<'a> Indexed<'a> {
    /// `None` for every other proof rule.
    pub fn of(certificate: &'a Disproof) -> Option<Indexed<'a>> {
        let ProofRule::IndexedTerms(proof) = &certificate.proof_rule else {
            return None;
        };
        Some(Indexed {
            certificate,
            proof,
            trees: Trees {
                rules: &certificate.rules,
                proof,
            },
        })
    }

    /// The first kind's root and value.
    pub fn root(&self) -> String {
        let kind = &self.proof.kinds[0];
        format!(
            "{}, with the value {}",
            term(&kind.root),
            expression(&kind.value)
        )
    }

    fn inequality(&self, sums: &Sums, value: &Expression) -> String {
        if self.proof.by_cost {
            let mean = sums.leaves.iter().fold(number(0), |mean, (chance, worth)| {
                mean.plus(&worth.scaled(chance))
            });
            let valued = sums.leaves.iter().filter(|(_, worth)| !worth.is_zero());
            let summands = valued
                .map(|(chance, worth)| format!("{chance}·({})", expression(worth)))
                .join(" + ");
            return format!("{summands} = {} ≥ {}", expression(&mean), expression(value));
        }
        let changes = changes(sums, value);
        let drift: Rational = changes.iter().map(|(change, chance)| change * chance).sum();
        let summands = changes
            .iter()
            .rev()
            .map(|(change, chance)| format!("{chance}·({})", signed(change.clone())))
            .join(" + ");
        format!(
            "{summands} = {drift} {} 0",
            if drift > Rational::default() {
                ">"
            } else {
                "≥"
            }
        )
    }

    /// The inequality of the first kind's most general case.
    pub fn sum(&self) -> String {
        let last = cases(&self.proof.kinds[0])
            .into_iter()
            .rfind(|case| !case.tree.is_empty());
        last.and_then(|case| Some(self.inequality(&self.trees.sums(case.tree)?, &case.value?)))
            .unwrap_or_default()
    }

    /// Whether the argument is by drift, and no leaf loses value.
    pub fn always_returns(&self) -> bool {
        let mut all = self.proof.kinds.iter().flat_map(cases);
        !self.proof.by_cost
            && all.all(|case| {
                let sums = self.trees.sums(case.tree).zip(case.value);
                sums.is_some_and(|(sums, value)| {
                    changes(&sums, &value)
                        .keys()
                        .all(|change| *change >= Rational::default())
                })
            })
    }

    /// Why the claim holds, in one sentence.
    pub fn why(&self) -> String {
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
        let Disproof {
            claim,
            strategy,
            start,
            ..
        } = self.certificate;
        let choices = if *strategy == Strategy::Innermost {
            "innermost redexes and rules"
        } else {
            "redexes and rules"
        };
        let fate = if *claim == Claim::NotAst {
            "runs for ever with positive probability"
        } else {
            "takes infinitely many steps in expectation"
        };
        let mut blocks: Vec<Block> = vec![
            heading("The claim"),
            prose(format!(
                "Some way of choosing {choices} {fate}. It starts from"
            )),
        ];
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
        blocks.extend(
            (*start == StartTerms::Basic).then(|| prose("This is a basic term: a call on data.")),
        );
        blocks.extend([
            heading("The way into the loop"),
            prose(format!("It leads, with positive probability, to a marked term with a positive value. {LEGEND}")),
            Block::Tree(vec![self.trees.rows(tree, None)]),
        ]);
        blocks
    }

    fn rules_used(&self) -> Vec<String> {
        let IndexedTerms {
            lemmas,
            kinds,
            entry,
            ..
        } = self.proof;
        let derivations = lemmas.iter().flat_map(|lemma| {
            lemma
                .induction
                .iter()
                .map(|(_, tree)| tree)
                .chain([&lemma.base])
        });
        let trees = kinds
            .iter()
            .flat_map(|kind| &kind.cases)
            .filter_map(|case| match case {
                Case::Tree(tree) => Some(tree),
                Case::Split(_) => None,
            });
        let nodes = derivations
            .chain(trees)
            .chain(entry.iter().map(|(_, tree)| tree))
            .flatten();
        let used = nodes.filter_map(|node| match node.action {
            Action::Step(rule, _) => Some(rule),
            Action::Lemma(_) | Action::Leaf(_) => None,
        });
        used.sorted()
            .dedup()
            .map(|rule| format!("({}) {:#}", rule + 1, self.certificate.rules[rule]))
            .collect()
    }

    fn lemmas(&self) -> Vec<Block> {
        let numbered = || self.proof.lemmas.iter().enumerate();
        let mut blocks: Vec<Block> = vec![
            heading("The lemmas"),
            prose(
                "Each holds for all natural numbers in its exponents, and leaves nothing to chance.",
            ),
            Block::Formulas(
                numbered()
                    .map(|(index, lemma)| format!("Lemma {}: {}", index + 1, statement(lemma)))
                    .collect(),
            ),
        ];
        for (index, lemma) in numbered() {
            let rows = |tree: &Tree| Block::Tree(vec![self.trees.rows(tree, Some(index))]);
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
                format!("Kind {}", index + 1)
            }),
            prose(format!(
                "A token is any instance of {}, where an exponent says how often a symbol, or a context with the hole □, is repeated. Its value is {}.",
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
            if case.tree.is_empty() {
                blocks.push(prose(format!(
                    "{subject}, the value is 0, and there is nothing to show."
                )));
                continue;
            }
            let value = case
                .value
                .as_ref()
                .map_or("too long to write out".to_owned(), expression);
            blocks.extend([
                prose(format!("{subject}, the value is {value}.")),
                Block::Tree(vec![self.trees.rows(case.tree, None)]),
            ]);
            let Some((sums, value)) = self.trees.sums(case.tree).zip(case.value.as_ref()) else {
                continue;
            };
            let subject = match (self.proof.by_cost, at_least(&sums.steps)) {
                (true, Some(steps)) => {
                    format!("The round takes {steps} on average. The mean value after it:")
                }
                (true, None) => "The mean value after the round:".to_owned(),
                (false, _) => "On average, the value changes by at least:".to_owned(),
            };
            blocks.extend([
                prose(subject),
                Block::Formulas(vec![self.inequality(&sums, value)]),
            ]);
            blocks.extend(
                (has_figures && !self.proof.by_cost && place + 1 == all.len())
                    .then(|| distribution(changes(&sums, value))),
            );
        }
        blocks
    }

    fn conclusion(&self) -> &'static str {
        match self.certificate.claim {
            _ if self.proof.by_cost => {
                "Play one round on every token, and again on every token that comes of it. The expected total value never falls, and the rounds take steps in proportion to it. So every few generations cost at least a fixed amount on average, and there are infinitely many."
            }
            _ if self.always_returns() => {
                "No round lowers the total value, so there is always a token left to go on with."
            }
            Claim::NotAst => {
                "The total value stays above a walk with bounded steps that rises on average. With positive probability such a walk never gets down to 0, and then there is always a token left to go on with."
            }
            _ => {
                "The total value stays above a walk with bounded steps that does not sink on average. Such a walk takes infinitely many rounds in expectation to get down to 0, and until then there is a token left to go on with."
            }
        }
    }

    pub fn tell(&self, theorem: &str, has_figures: bool) -> Story {
        let Disproof {
            claim,
            strategy,
            start,
            ..
        } = self.certificate;
        let mut blocks: Vec<Block> = self.opening();
        blocks.extend([
            heading("The rules used"),
            Block::Formulas(self.rules_used()),
        ]);
        blocks.extend(
            (!self.proof.lemmas.is_empty())
                .then(|| self.lemmas())
                .into_iter()
                .flatten(),
        );
        blocks.extend((0..self.proof.kinds.len()).flat_map(|index| self.kind(index, has_figures)));
        blocks.extend([heading("The conclusion"), prose(self.conclusion())]);
        if *strategy == Strategy::Innermost {
            blocks.push(prose(
                "The arguments of each redex are data, so all of this is innermost.",
            ));
        }
        blocks.push(prose(format!("By the theorem “{theorem}”, the system is {claim}{}. The checker has accepted this proof.", origin(start))));
        Story {
            title: title(claim, *strategy, start),
            blocks,
        }
    }
}
