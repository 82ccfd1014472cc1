//! Disproves programs that count, by indexed terms.
//!
//! Short [`runs`] suggest [`roots`]. The [`machine`] runs a root symbolically, with a [`lemma`]
//! wherever the number of steps depends on a parameter, until the root comes back ([`unrolling`]).
//! A linear program then looks for its [`value`].

mod export;
mod guess;
mod lemma;
mod machine;
mod matching;
mod names;
mod roots;
mod runs;
mod tuning;
mod unrolling;
mod value;

use std::sync::Arc;

use itertools::Itertools;
use meander_schema::certificate::Disproof;
use meander_schema::certificate::rules::indexed::{
    Head, Indexed, IndexedTerms, Instance, Kind, Tree,
};
use meander_schema::{Claim, StartTerms, Strategy, Term};
use rustc_hash::FxHashSet;

use crate::engine::{self, Finding, Half, Question, Store, Technique, Turn};
use crate::techniques::rewrite_lemmas::tuning::{
    EFFORT, EFFORT_FOR_STRICTNESS, MOST_CHOICES, MOST_STARTS, OFFSETS, STATES_FROM_A_GUESS,
    STATES_FROM_THE_START,
};
use crate::trs::indexed::algebra::number;
use crate::trs::indexed::tower::{instantiated, parameters, with_args};
use crate::trs::{Namer, Sorts, System};
use crate::work::{Budget, Limits, Stop, Work};
use machine::Machine;
use runs::Runs;

/// A disproof, and whether there is a `main` that was not seen to lead into it.
type Found = (Disproof, bool);

struct Search<'a> {
    machine: Machine<'a>,
    start: &'a StartTerms,
    /// The first are those from the start term or from `main`, if there is one.
    runs: Vec<Runs>,
    has_main: bool,
}

/// `None` if it has a power.
fn plain(term: &Indexed) -> Option<Term> {
    match term.head() {
        Head::Variable(name) => Some(Term::var(name.clone())),
        Head::Symbol(name) => Some(Term::app(
            name.clone(),
            term.args().iter().map(plain).collect::<Option<_>>()?,
        )),
        Head::Hole | Head::Power(_) => None,
    }
}

/// For each rule, whether it is in a recursion that does not plainly descend.
fn looping_rules(system: &System, count: usize, budget: &mut Budget) -> Vec<bool> {
    let mut is_looping = vec![false; count];
    for component in system
        .components()
        .iter()
        .filter(|component| !system.descends(component, budget))
    {
        component
            .rules
            .iter()
            .for_each(|&rule| is_looping[system.rules[rule].source] = true);
    }
    is_looping
}

/// Small calls on data, and for all terms also each with a loop that tosses coins as an argument.
fn guessed_starts(
    system: &System,
    machine: &mut Machine<'_>,
    is_looping: &[bool],
    start: &StartTerms,
) -> Vec<Indexed> {
    let mut namer = Namer::new(system);
    let basic = system
        .basic_terms(Sorts::infer(system, &Limits::new(1)).as_ref())
        .into_iter()
        .map(|term| Indexed::from(&namer.term(&term)));
    let (closed, open): (Vec<Indexed>, Vec<Indexed>) = basic
        .unique()
        .partition(|term| term.parts().all(|part| part.symbol().is_some()));
    let basic: Vec<Indexed> = [closed, open].concat();
    let rules = machine.rules;
    let loops = |term: &Indexed, tosses: bool| {
        let mut own = rules
            .iter()
            .zip(is_looping)
            .filter(|(rule, _)| term.symbol() == Some((rule.lhs.name(), rule.lhs.args().len())));
        own.any(|(rule, &is_looping)| is_looping && (!tosses || rule.outcomes.len() > 1))
    };
    let smallest = basic
        .iter()
        .sorted_by_key(|term| term.size())
        .unique_by(|term| term.symbol());
    let generators: Vec<&Indexed> = smallest
        .filter(|term| *start == StartTerms::All && loops(term, true))
        .collect();
    let consumers = basic
        .iter()
        .filter(|term| !loops(term, false))
        .unique_by(|term| term.symbol());
    let larger = basic
        .iter()
        .rev()
        .filter(|term| !loops(term, false) && term.parts().all(|part| part.symbol().is_some()))
        .unique_by(|term| term.symbol());
    let nested = consumers
        .chain(larger)
        .cartesian_product(generators)
        .flat_map(|(consumer, generator)| {
            (0..consumer.args().len()).map(move |index| {
                let mut args = consumer.args().to_vec();
                args[index] = generator.clone();
                with_args(consumer, args)
            })
        });
    let direct = basic
        .iter()
        .filter(|term| loops(term, false) || term.args().is_empty())
        .cloned();
    direct
        .take(MOST_STARTS)
        .chain(nested.unique().take(MOST_STARTS))
        .collect()
}

impl Search<'_> {
    /// The start term and the way from it, among these runs.
    fn way(&self, runs: &[Runs], kind: &Kind) -> Option<(Term, Tree)> {
        runs.iter().find_map(|runs| {
            Some((
                plain(&runs.0[0].term)?,
                runs.entry(&self.machine, &kind.root, &kind.value)?,
            ))
        })
    }

    /// For basic terms, an instance of the root may be the start itself.
    fn entry(&mut self, kind: &Kind) -> Option<(Term, Tree)> {
        let exponents = parameters(&kind.root)
            .into_iter()
            .map(|name| (name, number(1)))
            .collect();
        let own = instantiated(
            &kind.root,
            &Instance {
                exponents,
                ..Instance::default()
            },
        )?;
        if *self.start == StartTerms::Basic
            && own.args().iter().all(|arg| self.machine.is_data(arg))
        {
            let runs = [Runs::explore(&mut self.machine, own, 0)];
            return self.way(&runs, kind);
        }
        self.way(&self.runs, kind)
    }

    fn attempt(&mut self, root: &Indexed, goal: Claim, known: Option<Claim>) -> Option<Found> {
        let names = parameters(root);
        let unrolling = self.machine.unroll(root, &names)?;
        let (argument, value) = value::find(
            &unrolling.unrolled,
            &names,
            goal,
            known,
            &mut self.machine.budget,
        )?;
        let mut kind = export::kind(root.clone(), value, unrolling);
        let entry = match self.start {
            StartTerms::All => None,
            StartTerms::Basic | StartTerms::One(_) => Some(self.entry(&kind)?),
        };
        let misses_main = self.has_main && self.way(&self.runs[..1], &kind).is_none();
        let lemmas = export::needed_lemmas(&self.machine.lemmas, &mut kind);
        let disproof = Disproof {
            claim: argument.claim,
            strategy: if self.machine.is_innermost {
                Strategy::Innermost
            } else {
                Strategy::Full
            },
            rules: self.machine.rules.to_vec(),
            start: self.start.clone(),
            entry: None,
            proof_rule: IndexedTerms {
                by_cost: argument.by_cost,
                lemmas,
                kinds: vec![kind],
                entry,
            }
            .into(),
            kinds: Vec::new(),
        };
        Some((disproof, misses_main))
    }
}

pub struct RewriteLemmas;

impl Technique for RewriteLemmas {
    fn is_wanted(&self, question: &Question<'_>, known: &Store, spent: Work) -> bool {
        let strategy = question.strategy();
        // Only a random walk bounds the probability of ending, so from a start term it goes first.
        let has_to_wait =
            question.start.term().is_some() && !question.is_open_ended() && known.stop.is_none();
        let effort = match known.shows(Claim::NotPast, strategy) {
            true => EFFORT_FOR_STRICTNESS,
            false => EFFORT,
        };
        question.options.only.is_none()
            && !has_to_wait
            && spent < effort
            && known.stop != Some(Stop::NoLoop)
            && known.wants_disproof(question, strategy)
    }

    fn search<'a>(
        &'a self,
        question: &'a Question<'a>,
        _: &Store,
        turn: Turn,
    ) -> engine::Search<'a> {
        Box::pin(async move { disprove(question, &turn).await })
    }
}

/// Reports ever stronger disproofs, up to the question's goal.
async fn disprove(question: &Question<'_>, turn: &Turn) {
    let system = &question.system(question.strategy());
    let rules = question.problem.rules();
    let start = question.start;
    let mut machine = Machine::new(
        rules,
        system.is_innermost(),
        Budget::new(EFFORT, &turn.deadline),
    );
    let is_looping = looping_rules(system, rules.len(), &mut machine.budget);
    if !is_looping.contains(&true) {
        return;
    }
    let main = system
        .main()
        .filter(|_| *start == StartTerms::All)
        .map(|main| Namer::new(system).term(&main));
    let given = start
        .term()
        .or(main.as_ref())
        .map(|term| (Indexed::from(term), STATES_FROM_THE_START));
    let guessed = start
        .term()
        .is_none()
        .then(|| guessed_starts(system, &mut machine, &is_looping, start));
    let starts = given.into_iter().chain(
        guessed
            .into_iter()
            .flatten()
            .map(|term| (term, STATES_FROM_A_GUESS)),
    );
    let (mut runs, mut seeds): (Vec<Runs>, Vec<Indexed>) = (Vec::new(), Vec::new());
    for (term, most) in starts {
        if machine.budget.spent() > EFFORT / 3 {
            break;
        }
        let found = Runs::explore(&mut machine, term, most);
        for state in &found.0 {
            if let Some((position, _)) = state
                .next
                .as_ref()
                .filter(|(_, rules)| rules.iter().any(|&rule| is_looping[rule]))
                && machine.affords(&state.term)
            {
                seeds.extend(roots::around(&machine, &state.term, position));
            }
        }
        runs.push(found);
    }
    let seeds: Vec<Indexed> = seeds.into_iter().unique().collect();
    let has_main = main.is_some() && !runs.is_empty();
    let mut search = Search {
        machine,
        start,
        runs,
        has_main,
    };
    let mut best: Option<Claim> = None;
    let mut tried: FxHashSet<Indexed> = FxHashSet::default();
    for (&offset, seed) in itertools::iproduct!(&OFFSETS, &seeds) {
        let roots: Vec<Indexed> = roots::variants(seed, offset).into_iter().collect();
        for root in roots {
            if !tried.insert(root.clone()) {
                continue;
            }
            search.machine.choices.clear();
            for _ in 0..MOST_CHOICES {
                if !search.machine.affords(&root) {
                    return;
                }
                if let Some((found, misses_main)) = search.attempt(&root, question.goal(), best) {
                    best = Some(found.claim);
                    let found = Box::new(found);
                    turn.report(Finding::Evidence(Arc::new(Half::Disproof {
                        found,
                        misses_main,
                    })));
                }
                turn.pause(search.machine.budget.newly_spent()).await;
                if !search.machine.choose_otherwise() {
                    break;
                }
            }
        }
    }
}
