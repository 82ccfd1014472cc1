//! Tries one root after the other, and reports each disproof that is stronger than the last.

use std::sync::Arc;

use itertools::Itertools;
use meander_schema::certificate::Disproof;
use meander_schema::certificate::rules::indexed::{Indexed, IndexedTerms, Kind, Tree};
use meander_schema::{Claim, StartTerms, Term};

use super::rewriter::{Choices, Rewriter};
use super::runs::Runs;
use super::{export, roots, starts, unrolling, value};
use crate::engine::{Finding, Half, Question, Turn};
use crate::trs::Namer;
use crate::trs::indexed::algebra::number;
use crate::trs::indexed::tower::{parameters, with_exponents};
use crate::work::{Budget, Work};

/// The terms that are rewritten in the runs from the start term or from `main`.
const STATES_FROM_THE_START: usize = 400;
/// The same from a guessed start, and from the end of a long entry.
const STATES_OF_A_SHORT_RUN: usize = 30;
/// Runs from guessed starts may take one part in this many of the effort.
const PART_FOR_RUNS: Work = 2;
/// The combinations of choices between overlapping rules that are tried for one root.
const MOST_CHOICES: usize = 8;

struct Search<'a> {
    question: &'a Question<'a>,
    rewriter: Rewriter<'a>,
    runs: Vec<Runs>,
    /// Whether any term may be the start, and the first runs are those from `main`.
    has_main: bool,
}

/// Looks for a loop in the runs from the start term, or else from `main` and from guessed starts.
pub async fn general(question: &Question<'_>, effort: Work, turn: &Turn) {
    let mut search = Search::new(question, effort, turn);
    let rewriter = &mut search.rewriter;
    let system = question.system(question.strategy());
    let is_looping = starts::looping_rules(question, &mut rewriter.budget);
    if !is_looping.contains(&true) {
        return;
    }
    let main = system.main().filter(|_| *question.start == StartTerms::All);
    let main = main.map(|main| Namer::new(&system).term(&main));
    search.has_main = main.is_some();
    if let Some(start) = question.start.term().or(main.as_ref()) {
        let mut runs = Runs::new(start.into());
        runs.explore(rewriter, &is_looping, STATES_FROM_THE_START);
        search.runs.push(runs);
    }
    for start in starts::guessed(question, &is_looping) {
        if rewriter.budget.spent() > effort / PART_FOR_RUNS {
            break;
        }
        let mut runs = Runs::new(start);
        runs.explore(rewriter, &is_looping, STATES_OF_A_SHORT_RUN);
        search.runs.push(runs);
    }
    search.try_roots(&is_looping, turn).await;
}

/// Looks for a loop only if every run from the start term begins with a long computation.
pub async fn after_long_entry(question: &Question<'_>, effort: Work, turn: &Turn) {
    let Some(start) = question.start.term() else {
        return;
    };
    let mut search = Search::new(question, effort, turn);
    let rewriter = &mut search.rewriter;
    let mut runs = Runs::new(start.into());
    let is_long = runs.pass_long_prefix(rewriter, STATES_FROM_THE_START);
    turn.pause(rewriter.budget.newly_spent()).await;
    if is_long {
        let is_looping = starts::looping_rules(question, &mut rewriter.budget);
        runs.explore(rewriter, &is_looping, STATES_OF_A_SHORT_RUN);
        search.runs.push(runs);
        search.try_roots(&is_looping, turn).await;
    }
}

impl<'a> Search<'a> {
    fn new(question: &'a Question<'a>, effort: Work, turn: &Turn) -> Search<'a> {
        let budget = Budget::new(effort, &turn.deadline);
        Search {
            question,
            rewriter: Rewriter::new(question.problem.rules(), question.strategy(), budget),
            runs: Vec::new(),
            has_main: false,
        }
    }

    /// The roots to try, from the redexes of looping rules in the runs.
    fn roots(&mut self, is_looping: &[bool]) -> impl Iterator<Item = Indexed> + use<> {
        let rewriter = &mut self.rewriter;
        let mut calls: Vec<Indexed> = Vec::new();
        let mut sides: Vec<Indexed> = Vec::new();
        for (term, redex) in self.runs.iter().flat_map(Runs::redexes) {
            let Some(&rule) = redex.rules.iter().find(|&&rule| is_looping[rule]) else {
                continue;
            };
            if rewriter.charge(term) {
                calls.extend(roots::around(rewriter, term, &redex.position));
            }
            // A loop without numbers needs no lemma, but the way from a start term into it may.
            if self.question.start.term().is_some() {
                sides.push(rewriter.lhs(rule).clone());
            }
        }
        let calls = calls.into_iter().unique().collect();
        let sides = sides.into_iter().unique();
        roots::variants(calls).chain(sides).unique()
    }

    async fn try_roots(&mut self, is_looping: &[bool], turn: &Turn) {
        let mut best: Option<Claim> = None;
        let roots = self.roots(is_looping);
        turn.pause(self.rewriter.budget.newly_spent()).await;
        for root in roots {
            self.rewriter.choices = Choices::default();
            for _ in 0..MOST_CHOICES {
                if !self.rewriter.charge(&root) {
                    return;
                }
                if let Some((claim, disproof)) = self.disproof(root.clone(), best) {
                    best = Some(claim);
                    turn.report(Finding::Evidence(Arc::new(disproof)));
                }
                turn.pause(self.rewriter.budget.newly_spent()).await;
                if !self.rewriter.choices.advance() {
                    break;
                }
            }
        }
    }

    /// A start term, and the tree that leads from it to an instance of the kind.
    fn entry(&self, kind: &Kind) -> Option<(Term, Tree)> {
        let rewriter = &self.rewriter;
        if *self.question.start == StartTerms::Basic {
            let ones = parameters(&kind.root)
                .into_iter()
                .map(|name| (name, number(1)));
            let instance = with_exponents(&kind.root, &ones.collect())?;
            if rewriter.has_constructor_arguments(&instance) {
                return Runs::new(instance).entry(rewriter, kind);
            }
        }
        self.runs.iter().find_map(|runs| runs.entry(rewriter, kind))
    }

    /// A disproof with this root whose claim is stronger than the `known` one.
    fn disproof(&mut self, root: Indexed, known: Option<Claim>) -> Option<(Claim, Half)> {
        let question = self.question;
        let unrolling = unrolling::unroll(&mut self.rewriter, &root)?;
        let is_wanted = |claim| Some(claim) > known && claim <= question.goal();
        let budget = &mut self.rewriter.budget;
        let (criterion, value) =
            value::find(&unrolling.rounds, &parameters(&root), is_wanted, budget)?;
        let mut kind = export::kind(root, value, unrolling);
        let mut entry = match question.start {
            StartTerms::All => None,
            StartTerms::Basic | StartTerms::One(_) => Some(self.entry(&kind)?),
        };
        let misses_main = self.has_main && self.runs[0].entry(&self.rewriter, &kind).is_none();
        let entry_tree = entry.as_mut().map(|(_, tree)| tree);
        let proof_rule = IndexedTerms {
            by_cost: criterion == value::Criterion::Cost,
            lemmas: export::needed_lemmas(&self.rewriter.lemmas, &mut kind, entry_tree),
            kinds: vec![kind],
            entry,
        };
        let found = Box::new(Disproof {
            claim: criterion.claim(),
            strategy: question.strategy(),
            rules: question.problem.rules().to_vec(),
            start: question.start.clone(),
            entry: None,
            proof_rule: proof_rule.into(),
            kinds: Vec::new(),
        });
        Some((criterion.claim(), Half::Disproof { found, misses_main }))
    }
}
