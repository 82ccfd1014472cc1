//! Proofs of termination, as data: some unfoldings, and then stages that remove every case.
//!
//! Each kind of stage has a file here and a line in the table below.

mod case;
mod descent;
mod interpretation;
mod measure;
mod rank;

use itertools::Itertools;
use num_traits::One;

pub use case::{Call, Case, Removed, Unfolding};
pub use descent::{Descent, DescentStep, Order, Pair, Projection};
pub use interpretation::Interpretation;
pub use measure::{Factor, Meaning, Measure, Monomial, Polynomial};
pub use rank::Rank;

use crate::certificate::markup::{Markup, tag};
use crate::certificate::parser::Parser;
use crate::certificate::values::truth;
use crate::certificate::xml::Parsed;
use crate::text::quoted;
use crate::{Claim, Name, Outcome, Rule, StartTerms, Strategy, Term};

/// That the rules are AST, or SAST.
#[derive(Clone, Debug, PartialEq)]
pub struct Termination {
    pub claim: Claim,
    pub strategy: Strategy,
    pub rules: Vec<Rule>,
    pub start: StartTerms,
    /// For a start term, the new symbol whose rule leads to it. Otherwise it is ignored.
    pub start_symbol: Name,
    /// Whether the proof is for innermost rewriting, and carries over to the strategy.
    pub through_innermost: bool,
    /// Whether a proof for full rewriting takes the components one by one. Otherwise it is ignored.
    pub layered: bool,
    pub unfoldings: Vec<Unfolding>,
    pub stages: Vec<Stage>,
}

macro_rules! stages {
    ($($element:literal => $stage:ident,)*) => {
        /// Shows that some cases are, almost surely, used only finitely often.
        #[derive(Clone, Debug, PartialEq)]
        pub enum Stage {
            $($stage($stage),)*
        }

        impl Stage {
            fn read(parser: &mut Parser<'_>) -> Parsed<Stage> {
                match parser.xml.peek().unwrap_or("") {
                    $($element => parser.element($element, $stage::read).map(Stage::$stage),)*
                    other => {
                        let cause = format!("unknown proof rule {}", quoted(other));
                        Err(parser.xml.error_ahead(cause).unsupported())
                    }
                }
            }

            fn write(&self, out: &mut Markup) {
                match self {
                    $(Stage::$stage(stage) => stage.write(tag($element), out),)*
                }
            }
        }
    };
}

stages! {
    "interpretation" => Interpretation,
    "rank" => Rank,
    "descent" => Descent,
}

pub fn start_rule(symbol: Name, term: &Term) -> Rule {
    let variables = term.variables().unique().cloned().map(Term::var);
    let outcome = Outcome {
        term: term.clone(),
        probability: One::one(),
    };
    Rule {
        lhs: Term::app(symbol, variables.collect()),
        outcomes: vec![outcome],
    }
}

impl Termination {
    /// For a start term `t` with the variables `x, …`, the rule `start(x, …) -> t`.
    pub fn start_rule(&self) -> Option<Rule> {
        Some(start_rule(self.start_symbol.clone(), self.start.term()?))
    }

    /// The rules, the start rule, and then the cases of each unfolding. A case's index is its place in this list.
    pub fn cases(&self) -> Vec<Case> {
        let rules = self.rules.iter().cloned().chain(self.start_rule());
        let first = rules.map(|rule| Case::from(&rule));
        let later = self
            .unfoldings
            .iter()
            .flat_map(|unfolding| unfolding.cases.iter().cloned());
        first.chain(later).collect()
    }

    /// Whether chance plays no part in it: every stage is a descent, or no rule has two outcomes.
    pub fn leaves_nothing_to_chance(&self) -> bool {
        self.stages
            .iter()
            .all(|stage| matches!(stage, Stage::Descent(_)))
            || self.rules.iter().all(|rule| rule.outcomes.len() == 1)
    }

    /// What follows if the proof is valid. It may be more than is stated.
    pub fn strongest_claim(&self) -> Claim {
        if self.leaves_nothing_to_chance() {
            Claim::Terminating
        } else {
            self.claim
        }
    }

    pub(super) fn read(
        parser: &mut Parser<'_>,
        claim: Claim,
        strategy: Strategy,
        rules: Vec<Rule>,
        start: StartTerms,
    ) -> Parsed<Termination> {
        parser.element("terminationProof", |parser, element| {
            let through_innermost = parser
                .optional(element, "throughInnermost", truth)?
                .unwrap_or(false);
            let layered = parser.optional(element, "layered", truth)?.unwrap_or(false);
            let start_symbol = start
                .term()
                .map(|_| parser.name("startSymbol"))
                .transpose()?;
            let unfoldings = parser.repeated("unfolding", 0, Unfolding::read)?;
            let mut stages: Vec<Stage> = Vec::new();
            parser.element("stages", |parser, _| {
                while parser.xml.peek().is_some() {
                    stages.push(Stage::read(parser)?);
                }
                Ok(())
            })?;
            Ok(Termination {
                claim,
                strategy,
                rules,
                start,
                start_symbol: start_symbol.unwrap_or_default().into(),
                through_innermost,
                layered,
                unfoldings,
                stages,
            })
        })
    }

    pub(super) fn write(&self, out: &mut Markup) {
        let flags = [
            ("throughInnermost", self.through_innermost),
            ("layered", self.layered),
        ];
        let set = flags.into_iter().filter(|(_, is_set)| *is_set);
        let start = set.fold(tag("terminationProof"), |start, (name, _)| {
            start.with(name, true)
        });
        out.block(start, |out| {
            if self.start.term().is_some() {
                out.line().text("startSymbol", &self.start_symbol);
            }
            self.unfoldings
                .iter()
                .for_each(|unfolding| unfolding.write(out));
            out.block(tag("stages"), |out| {
                self.stages.iter().for_each(|stage| stage.write(out))
            });
        });
    }
}
