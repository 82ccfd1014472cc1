//! Extra variables, which occur only on the right of a rule.
//!
//! A step may instantiate them with any term, so the search fixes a choice. One becomes the redex
//! itself, which gives a loop. The others become the leftmost leaf of the redex.

use meander_schema::limits::TERM_SIZE;
use meander_schema::{Name, Rule, Substitution, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The variables that occur only on the right, each as often as it does.
fn occurrences(rule: &Rule) -> impl Iterator<Item = &Name> {
    let bound: FxHashSet<&Name> = rule.lhs.variables().collect();
    let right = rule
        .outcomes
        .iter()
        .flat_map(|outcome| outcome.term.variables());
    right.filter(move |name| !bound.contains(name))
}

/// The variable that becomes the redex, with the index of its rule.
#[derive(Clone, Default)]
pub struct Extras {
    looping: Option<(usize, Name)>,
    /// Whether there is such a variable, but its loop would exceed the limit on terms.
    pub is_too_large: bool,
}

impl Extras {
    /// Picks the variable whose loop is smallest.
    pub fn new(rules: &[Rule]) -> Extras {
        let smallest_loop = |(index, rule): (usize, &Rule)| {
            let mut counts: FxHashMap<&Name, usize> = FxHashMap::default();
            occurrences(rule).for_each(|name| *counts.entry(name).or_default() += 1);
            let (name, copies) = counts
                .into_iter()
                .min_by_key(|&(name, count)| (count, name))?;
            let size = rule.outcomes[0].term.size() + copies * (rule.lhs.size() - 1);
            Some((size, index, name.clone()))
        };
        let smallest = rules.iter().enumerate().filter_map(smallest_loop).min();
        let is_too_large = smallest
            .as_ref()
            .is_some_and(|(size, ..)| *size > TERM_SIZE);
        Extras {
            looping: smallest
                .filter(|_| !is_too_large)
                .map(|(_, index, name)| (index, name)),
            is_too_large,
        }
    }

    pub fn exist(&self) -> bool {
        self.looping.is_some() || self.is_too_large
    }

    /// What the variables of the rule with this index become in a step on `redex`.
    pub fn at(&self, index: usize, rule: &Rule, redex: &Term) -> Substitution {
        let mut pattern = &rule.lhs;
        let mut leaf = redex;
        while let Some(first) = pattern.args().first() {
            (pattern, leaf) = (first, &leaf.args()[0]);
        }
        let image = |name: &Name| match self.looping == Some((index, name.clone())) {
            true => (name.clone(), redex.clone()),
            false => (name.clone(), leaf.clone()),
        };
        occurrences(rule).map(image).collect()
    }
}
