//! Disproves programs that count, by indexed terms.
//!
//! Short [`runs`] suggest [`roots`]. The [`machine`] runs a root symbolically, with a [`lemma`]
//! wherever the number of steps depends on a parameter, until the root comes back ([`unrolling`]).
//! A linear program then looks for its [`value`].

pub mod algebra;
mod export;
mod guess;
mod lemma;
mod machine;
mod matching;
mod names;
mod roots;
mod runs;
pub mod tower;
mod unrolling;
mod value;

use itertools::Itertools;
use meander_schema::certificate::Disproof;
use meander_schema::certificate::rules::indexed::{
    Head, Indexed, IndexedTerms, Instance, Kind, Tree,
};
use meander_schema::{Claim, Rule, StartTerms, Strategy, Term};

use crate::config::counting::{
    EFFORT, EFFORT_FOR_STRICTNESS, MOST_CHOICES, MOST_STARTS, OFFSETS, STATES_FROM_A_GUESS,
    STATES_FROM_THE_START,
};
use crate::disprove::sorts_of;
use crate::support::budget::{Budget, Deadline};
use crate::system::{Namer, System};
use algebra::number;
use machine::Machine;
use runs::Runs;
use tower::{instantiated, parameters, with_args};

/// A disproof, and whether there is a `main` that was not seen to lead into it.
pub type Found = (Disproof, bool);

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
        .basic_terms(sorts_of(system).as_ref())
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

/// The strongest disproof up to the `goal` that it finds, if that is stronger than what is `known`.
pub fn disprove(
    system: &System,
    rules: &[Rule],
    start: &StartTerms,
    goal: Claim,
    known: Option<Claim>,
    deadline: &Deadline,
) -> Option<Found> {
    (known < Some(goal)).then_some(())?;
    let effort = if known.is_some() {
        EFFORT_FOR_STRICTNESS
    } else {
        EFFORT
    };
    let mut machine = Machine::new(rules, system.is_innermost(), Budget::new(effort, deadline));
    let is_looping = looping_rules(system, rules.len(), &mut machine.budget);
    is_looping.contains(&true).then_some(())?;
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
        if machine.budget.spent() > effort / 3 {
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
    let roots = OFFSETS.iter().flat_map(|&offset| {
        seeds
            .iter()
            .flat_map(move |seed| roots::variants(seed, offset))
    });
    let has_main = main.is_some() && !runs.is_empty();
    let (mut search, mut best): (Search<'_>, Option<Found>) = (
        Search {
            machine,
            start,
            runs,
            has_main,
        },
        None,
    );
    for root in roots.unique() {
        search.machine.choices.clear();
        for _ in 0..MOST_CHOICES {
            let known = best.as_ref().map(|(found, _)| found.claim).or(known);
            if known >= Some(goal) || !search.machine.affords(&root) {
                return best;
            }
            best = search.attempt(&root, goal, known).or(best);
            if !search.machine.choose_otherwise() {
                break;
            }
        }
    }
    best
}
