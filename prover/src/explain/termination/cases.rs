//! A proof's cases, with the numbers that a reader knows them by and the stages at which they are
//! live.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use meander_check::findings::{Findings, Status};
use meander_schema::certificate::Termination;
use meander_schema::certificate::termination::{Call, Case};
use meander_schema::{Name, Term};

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

pub struct Cases<'a> {
    pub proof: &'a Termination,
    pub findings: &'a Findings,
    pub list: &'a [Case],
    /// The rule that each comes from. The start rule follows those of the system.
    pub origins: Vec<usize>,
    pub signature: HashSet<Symbol>,
    statuses: &'a [Status],
    labels: Vec<String>,
    /// For each argument of a symbol, the first variable that the rules have there.
    variables: HashMap<(Symbol, usize), Name>,
}

fn first_variables(proof: &Termination) -> HashMap<(Symbol, usize), Name> {
    let lefts: Vec<&Term> = proof.rules.iter().map(|rule| &rule.lhs).collect();
    let outcomes = proof.rules.iter().flat_map(|rule| &rule.outcomes);
    let rights: Vec<&Term> = outcomes.map(|outcome| &outcome.term).collect();
    let mut variables: HashMap<(Symbol, usize), Name> = HashMap::new();
    // A variable that is the whole argument goes before one like the `x` of `f(s(x))`.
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

/// The number of cases before narrowing: the rules, and the start rule if there is one.
pub fn given_count(proof: &Termination) -> usize {
    proof.rules.len() + usize::from(proof.start.term().is_some())
}

impl<'a> Cases<'a> {
    pub fn of(proof: &'a Termination, findings: &'a Findings) -> Cases<'a> {
        let list: &[Case] = &findings.termination.cases;
        let statuses: &[Status] = &findings.termination.statuses;
        let given = given_count(proof);
        let mut origins: Vec<usize> = (0..given).collect();
        for narrowing in &proof.unfoldings {
            let origin = origins[narrowing.call.case];
            origins.extend(narrowing.cases.iter().map(|_| origin));
        }
        let mut counts: Vec<usize> = vec![0; given];
        let label = |(case, &origin): (usize, &usize)| {
            let name = match origin < proof.rules.len() {
                true => (origin + 1).to_string(),
                false => "start".to_owned(),
            };
            if case == origin || statuses[case] == Status::Narrowed {
                return format!("({name})");
            }
            counts[origin] += 1;
            format!("({name}.{})", counts[origin])
        };
        let sides = list.iter().flat_map(|Case { rule, .. }| {
            rule.outcomes.iter().map(|it| &it.term).chain([&rule.lhs])
        });
        let parts = sides.flat_map(Term::subterms).filter(|it| !it.is_var());
        Cases {
            labels: origins.iter().enumerate().map(label).collect(),
            variables: first_variables(proof),
            signature: parts.map(head).collect(),
            proof,
            findings,
            list,
            origins,
            statuses,
        }
    }

    /// The cases with such a status, in the order of their labels.
    pub fn with_status(&self, is_wanted: impl Fn(Status) -> bool) -> Vec<usize> {
        let wanted = (0..self.list.len()).filter(|&case| is_wanted(self.statuses[case]));
        wanted.sorted_by_key(|&case| self.origins[case]).collect()
    }

    /// Those that some stage removes.
    pub fn used(&self) -> Vec<usize> {
        self.with_status(|status| matches!(status, Status::RemovedBy(_)))
    }

    pub fn are_non_probabilistic(&self, cases: &[usize]) -> bool {
        cases
            .iter()
            .all(|&case| self.list[case].rule.outcomes.len() == 1)
    }

    /// Whether it comes from a rule of the system, and not from the start rule.
    pub fn is_own(&self, case: usize) -> bool {
        self.origins[case] < self.proof.rules.len()
    }

    /// Drops the cases of the start rule, which a summary does not show, unless there are no
    /// others.
    pub fn without_start(&self, cases: &[usize]) -> Vec<usize> {
        let mut cases = cases.to_vec();
        if cases.iter().any(|&case| self.is_own(case)) {
            cases.retain(|&case| self.is_own(case));
        }
        cases
    }

    /// `(3)` or `(start)`, or `(3.1)` for a case that narrowing makes of that rule.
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

    /// The root symbols of the cases' left-hand sides, each once.
    pub fn defined_symbols(&self, cases: &[usize]) -> Vec<Symbol> {
        let heads = cases.iter().map(|&case| head(self.lhs(case)));
        heads.unique().collect()
    }

    pub fn symbol_names(&self, cases: &[usize]) -> String {
        words::listed(
            self.defined_symbols(cases)
                .iter()
                .map(|(name, _)| spelt(name)),
        )
    }

    /// `play(purse,bank)`: the symbol on distinct variables, which are the problem's own if they
    /// can be.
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

/// The cases before the stage with this index.
#[derive(Clone, Copy)]
pub struct Scene<'a> {
    pub cases: &'a Cases<'a>,
    pub stage: usize,
}

impl Scene<'_> {
    /// A stage may also list impossible and unreached cases.
    pub fn is_live(self, case: usize) -> bool {
        matches!(self.cases.statuses.get(case), Some(Status::RemovedBy(stage)) if *stage >= self.stage)
    }

    /// The live ones among `listed`, each once and in the order of their labels.
    pub fn live(self, listed: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let live = listed.into_iter().filter(|&case| self.is_live(case));
        live.sorted_by_key(|&case| (self.cases.origins[case], case))
            .dedup()
            .collect()
    }
}
