//! What may be chosen at a call: any rule in a proof, and by a fixed preference in a disproof.

use itertools::Itertools;

use super::system::{Rule, Substitution, System};
use crate::math::polynomial::{Polynomial, Variable};

/// The values that are tried for one free variable.
const MOST_VALUES: usize = 3;
/// The same for all of a rule together.
const MOST_INSTANCES: usize = 6;

#[derive(Clone)]
pub struct Choice {
    /// In a disproof, its free variables are replaced.
    pub rule: Rule,
    /// Their values, in the parameters.
    pub free: Vec<Polynomial>,
}

/// For each symbol, its choices.
pub struct Strategy {
    pub choices: Vec<Vec<Choice>>,
    /// Whether it takes the first choice that applies, and not any.
    pub is_fixed: bool,
}

/// An order of the choices.
#[derive(Clone, Copy)]
pub struct Preference {
    /// Whether rules that stay in their loop come first.
    pub stays: bool,
    /// Whether ties go to the later rule.
    pub is_reversed: bool,
    /// How many choices go from the front to the back, so that one in the middle comes first.
    pub rotation: usize,
}

impl Strategy {
    pub fn any(system: &System) -> Strategy {
        let whole = |&rule: &usize| Choice {
            rule: system.rules[rule].clone(),
            free: Vec::new(),
        };
        let symbols = system.symbols.iter();
        Strategy {
            choices: (symbols.map(|it| it.rules.iter().map(whole).collect())).collect(),
            is_fixed: false,
        }
    }

    pub fn fixed(system: &System, preference: Preference) -> Strategy {
        let choices = system.symbols.iter().map(|symbol| {
            let rules = symbol.rules.iter().map(|&rule| &system.rules[rule]);
            let mut choices: Vec<Choice> =
                rules.flat_map(|it| instances(it, symbol.arity())).collect();
            if preference.is_reversed {
                choices.reverse();
            }
            let rotation = preference.rotation.min(choices.len());
            choices.rotate_left(rotation);
            if preference.stays {
                let stays = |rule: &Rule| rule.calls().any(|call| system.may_return(rule, call));
                choices.sort_by_key(|choice| !stays(&choice.rule));
            }
            choices
        });
        Strategy {
            choices: choices.collect(),
            is_fixed: true,
        }
    }

    /// The conditions of the symbol's choices that only mention its parameters.
    pub fn guards<'a>(
        &'a self,
        system: &System,
        symbol: usize,
    ) -> impl Iterator<Item = &'a Polynomial> + use<'a> {
        let arity = system.symbols[symbol].arity();
        let choices = self.choices[symbol].iter();
        let conditions = choices.flat_map(|choice| &choice.rule.conditions);
        (conditions.filter(move |it| it.degree() > 0 && it.is_over(arity))).unique()
    }
}

/// Each free variable becomes a bound that the guard gives it, or a small number.
fn instances(rule: &Rule, arity: Variable) -> Vec<Choice> {
    let mut instances = vec![Choice {
        rule: rule.clone(),
        free: Vec::new(),
    }];
    for &free in &rule.free {
        let most = if rule.live.contains(&free) {
            MOST_VALUES
        } else {
            1
        };
        let extended = instances.iter().flat_map(|choice| {
            let near_bounds = [0, 1].into_iter().flat_map(|slack| {
                let conditions = choice.rule.conditions.iter();
                conditions.filter_map(move |it| Some(it.plus(-slack).solved_for(free)?.0))
            });
            let values = near_bounds.chain([1, 0, -1].map(Polynomial::from));
            let values = values.filter(|it| it.is_over(arity)).unique();
            let instances = values.map(|value| Choice {
                rule: (choice.rule).substituted(Substitution::from([(free, value.clone())])),
                free: choice.free.iter().cloned().chain([value]).collect(),
            });
            let may_apply = |it: &Choice| it.rule.conditions.iter().all(|it| it.degree() > 0);
            instances.filter(may_apply).take(most)
        });
        instances = extended.take(MOST_INSTANCES).collect();
    }
    instances
}
