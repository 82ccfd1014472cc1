//! A proof's cases, with the numbers that a reader knows them by and the stages at which they are live.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use meander_schema::certificate::Termination;
use meander_schema::certificate::termination::{Call, Case};
use meander_schema::{Name, Term};

use super::{impossible, reached, stages};
use crate::explain::words;

/// A name and an arity.
pub type Symbol = (Name, usize);

pub fn head(term: &Term) -> Symbol {
    (term.name().clone(), term.args().len())
}

/// A name as terms show it.
pub fn spelt(name: &Name) -> String {
    Term::var(name.clone()).to_string()
}

#[derive(Clone, Copy, PartialEq)]
enum End {
    Unfolded,
    RemovedBy(usize),
    /// An accepted proof leaves only what no step can use, and what the start does not reach.
    Impossible,
    Unreached,
}

pub struct Cases<'a> {
    pub proof: &'a Termination,
    pub list: Vec<Case>,
    /// The rule that each comes from. The start rule follows those of the system.
    pub origins: Vec<usize>,
    ends: Vec<End>,
    labels: Vec<String>,
    /// The first variable that the rules have in an argument of a symbol.
    variables: HashMap<(Symbol, usize), Name>,
}

fn first_variables(proof: &Termination) -> HashMap<(Symbol, usize), Name> {
    let lefts = proof.rules.iter().map(|rule| &rule.lhs);
    let outcomes = proof.rules.iter().flat_map(|rule| &rule.outcomes);
    let rights = outcomes.map(|outcome| &outcome.term);
    let mut variables: HashMap<(Symbol, usize), Name> = HashMap::new();
    // A variable that is the whole argument goes before one like the `x` of `f(s(x))`.
    let (lefts, rights): (Vec<&Term>, Vec<&Term>) = (lefts.collect(), rights.collect());
    for (sides, depth) in [(&lefts, 1), (&lefts, 2), (&rights, 1)] {
        for parent in sides.iter().flat_map(|side| side.subterms()) {
            let args = parent.args().iter().enumerate();
            for (index, arg) in args.filter(|(_, arg)| arg.depth() == depth) {
                if let Some(name) = arg.variables().last() {
                    variables
                        .entry((head(parent), index))
                        .or_insert_with(|| name.clone());
                }
            }
        }
    }
    variables
}

/// The number of cases before any unfolding: the rules, and the start rule if there is one.
pub fn given_count(proof: &Termination) -> usize {
    proof.rules.len() + usize::from(proof.start.term().is_some())
}

impl<'a> Cases<'a> {
    pub fn of(proof: &'a Termination) -> Cases<'a> {
        let list: Vec<Case> = proof.cases();
        let given = given_count(proof);
        let mut origins: Vec<usize> = (0..given).collect();
        let mut ends: Vec<End> = vec![End::Impossible; list.len()];
        for unfolding in &proof.unfoldings {
            ends[unfolding.call.case] = End::Unfolded;
            let origin = origins[unfolding.call.case];
            origins.extend(unfolding.cases.iter().map(|_| origin));
        }
        let is_impossible: Vec<bool> = impossible::among(&list, proof);
        let is_open = |case: usize| ends[case] != End::Unfolded && !is_impossible[case];
        let is_open: Vec<bool> = (0..list.len()).map(is_open).collect();
        let is_reached: Vec<bool> = reached::among(&list, &is_open, proof);
        for case in (0..list.len()).filter(|&case| is_open[case] && !is_reached[case]) {
            ends[case] = End::Unreached;
        }
        for (index, stage) in proof.stages.iter().enumerate() {
            for case in stages::of(stage).removed() {
                if ends.get(case) == Some(&End::Impossible) && !is_impossible[case] {
                    ends[case] = End::RemovedBy(index);
                }
            }
        }
        let mut counts: Vec<usize> = vec![0; given];
        let label = |(case, &origin): (usize, &usize)| {
            let name = match origin < proof.rules.len() {
                true => (origin + 1).to_string(),
                false => "start".to_owned(),
            };
            if case == origin || ends[case] == End::Unfolded {
                return format!("({name})");
            }
            counts[origin] += 1;
            format!("({name}.{})", counts[origin])
        };
        Cases {
            labels: origins.iter().enumerate().map(label).collect(),
            variables: first_variables(proof),
            proof,
            list,
            origins,
            ends,
        }
    }

    /// In the order of their labels.
    fn ending(&self, is_wanted: impl Fn(End) -> bool) -> impl Iterator<Item = usize> {
        let wanted = (0..self.list.len()).filter(move |&case| is_wanted(self.ends[case]));
        wanted.sorted_by_key(|&case| self.origins[case])
    }

    /// Those that are left after all unfoldings.
    pub fn last(&self) -> impl Iterator<Item = usize> {
        self.ending(|end| end != End::Unfolded)
    }

    /// Those that some stage removes.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        self.ending(|end| matches!(end, End::RemovedBy(_)))
    }

    pub fn impossible(&self) -> impl Iterator<Item = usize> {
        self.ending(|end| end == End::Impossible)
    }

    pub fn unreached(&self) -> impl Iterator<Item = usize> {
        self.ending(|end| end == End::Unreached)
    }

    /// Whether it comes from a rule of the system, and not from the start rule.
    pub fn is_own(&self, case: usize) -> bool {
        self.origins[case] < self.proof.rules.len()
    }

    /// A summary does not show the start rule, so it speaks of that only if there is nothing else.
    pub fn without_start(&self, mut cases: Vec<usize>) -> Vec<usize> {
        if cases.iter().any(|&case| self.is_own(case)) {
            cases.retain(|&case| self.is_own(case));
        }
        cases
    }

    /// `(3)` or `(start)`, or `(3.1)` for a case that unfolding makes of that rule.
    pub fn label(&self, case: usize) -> &str {
        &self.labels[case]
    }

    /// `rule (1)`, or `rules (1), (2) and (4) to (9)`.
    pub fn named(&self, cases: &[usize]) -> String {
        let is_rule = |case: usize| case < self.proof.rules.len();
        let runs = cases.chunk_by(|&one, &next| one + 1 == next && is_rule(next));
        let labels = runs.flat_map(|run| match run {
            [first, _, .., last] => {
                vec![format!("{} to {}", self.label(*first), self.label(*last))]
            }
            _ => run.iter().map(|&case| self.labels[case].clone()).collect(),
        });
        let labels = words::listed(labels);
        format!("rule{} {labels}", if cases.len() == 1 { "" } else { "s" })
    }

    pub fn lhs(&self, case: usize) -> &Term {
        &self.list[case].rule.lhs
    }

    /// The case with its label.
    pub fn line(&self, case: usize) -> String {
        let Case { rule, normal } = &self.list[case];
        let condition = match normal.is_empty() {
            true => String::new(),
            false => format!("   with {} in normal form", normal.iter().join(" and ")),
        };
        format!("{} {rule:#}{condition}", self.labels[case])
    }

    pub fn called(&self, call: &Call) -> Option<&Term> {
        let outcome = self.list.get(call.case)?.rule.outcomes.get(call.outcome)?;
        let mut steps = call.position.0.iter();
        steps.try_fold(&outcome.term, |term, &step| term.args().get(step))
    }

    pub fn functions(&self, cases: impl IntoIterator<Item = usize>) -> Vec<Symbol> {
        let heads = cases.into_iter().map(|case| head(self.lhs(case)));
        heads.unique().collect()
    }

    pub fn function_names(&self, cases: impl IntoIterator<Item = usize>) -> String {
        words::listed(self.functions(cases).iter().map(|(name, _)| spelt(name)))
    }

    /// `play(purse,bank)`: the symbol on distinct variables, which are the problem's own if they can be.
    pub fn pattern(&self, symbol: &Symbol) -> Term {
        let own = |index: usize| self.variables.get(&(symbol.clone(), index));
        let wanted: HashSet<&Name> = (0..symbol.1).filter_map(own).collect();
        let letters = ["x", "y", "z"].into_iter().map(Name::from);
        let mut spare = letters
            .chain((1..).map(|number: usize| format!("x{number}").into()))
            .filter(|name| !wanted.contains(name));
        let mut taken: HashSet<&Name> = HashSet::new();
        let names = (0..symbol.1).filter_map(|index| {
            let name = own(index).filter(|name| taken.insert(name));
            name.cloned().or_else(|| spare.next())
        });
        Term::app(symbol.0.clone(), names.map(Term::var).collect())
    }
}

/// The cases as one stage finds them.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub cases: &'a Cases<'a>,
    pub stage: usize,
}

impl Scene<'_> {
    /// A stage may list cases that are not live, or none at all.
    pub fn is_live(self, case: usize) -> bool {
        matches!(self.cases.ends.get(case), Some(End::RemovedBy(stage)) if *stage >= self.stage)
    }

    /// Each once, in the order of their labels.
    pub fn live(self, listed: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let live = listed.into_iter().filter(|&case| self.is_live(case));
        live.sorted_by_key(|&case| (self.cases.origins[case], case))
            .dedup()
            .collect()
    }
}
