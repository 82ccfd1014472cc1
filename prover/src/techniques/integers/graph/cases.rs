//! Takes a node apart: by the rule that is chosen, and then by where its outcomes land.

use itertools::Itertools;

use super::partition::Partition;
use super::tree::Scope;
use super::{Branch, Case, Tree};
use crate::math::fraction::Fraction;
use crate::math::polynomial::Polynomial;
use crate::math::positivity::Hypotheses;
use crate::techniques::integers::strategy::Choice;
use crate::techniques::integers::system::{Outcome, Quotient, Range, Rule, Substitution};
use crate::work::Budget;

/// The most cases for one rule at one node. Further splits are made within the branches.
const MOST_CASES: usize = 16;
/// A range with up to so many values has a branch for each.
const LONGEST_SHORT_RANGE: i64 = 12;
/// A longer one of constant length has so many, since a likely drop needs values close together.
const SLICES: i64 = 4;
/// How often a range, or its case, is cut in turn where the node of a call changes.
const CUT_DEPTH: usize = 5;

/// A choice where it applies.
#[derive(Clone)]
struct Chosen<'a> {
    choice: &'a Choice,
    /// In a disproof, the rule's quotients come too late to split by. So the tree makes its own.
    quotients: Substitution,
}

/// For each branch, its outcome and its part of the range.
type Pieces = Vec<(usize, Option<Range>)>;

impl<'a> Partition<'a> {
    /// The trees of a node. A leaf has no case where the strategy is stuck. Unless it `is_fine`, the
    /// cases are not split, which is enough to see where the calls go.
    pub fn trees(
        &mut self,
        node: usize,
        invariant: &Hypotheses,
        is_fine: bool,
        budget: &mut Budget,
    ) -> Option<Vec<Tree<Option<Case>>>> {
        let symbol = self.regions[node].symbol;
        let choices = &self.strategy.choices[symbol];
        let unused = self.system.symbols[symbol].unused;
        let root = || Scope::new(invariant.fork(), unused);
        let chosen: Vec<Tree<Option<Chosen<'a>>>> = if self.strategy.is_fixed {
            vec![first_that_applies(root(), choices, budget)?]
        } else {
            (choices
                .iter()
                .map(|it| where_it_applies(root(), it, budget)))
            .collect()
        };
        let trees = chosen.into_iter().map(|tree| {
            tree.then(|scope, chosen| {
                let Some(chosen) = chosen else {
                    return Some(Tree::Leaf(scope, None));
                };
                let pieces = self.pieces(scope, &chosen.rule(), is_fine, budget)?;
                pieces.then(|scope, pieces| {
                    let case = self.case(node, &scope, &chosen, pieces, budget)?;
                    Some(Tree::Leaf(scope, Some(case)))
                })
            })
        });
        trees.collect()
    }

    /// Splits by which weights are 0, and by the nodes of the calls.
    fn pieces(
        &mut self,
        scope: Scope,
        rule: &Rule,
        is_fine: bool,
        budget: &mut Budget,
    ) -> Option<Tree<Pieces>> {
        let mut tree: Tree<Pieces> = Tree::Leaf(scope, Vec::new());
        for (index, outcome) in rule.outcomes.iter().enumerate() {
            for range in slices(outcome) {
                let mut finer = None;
                if is_fine {
                    finer = Some(tree.clone().then(|scope, done| {
                        let parts = self.parts(scope, outcome, &range, budget)?;
                        let added = |it: Vec<Option<Range>>| it.into_iter().map(|it| (index, it));
                        Some(parts.map(|it| done.iter().cloned().chain(added(it)).collect()))
                    })?);
                }
                tree = match finer.filter(|it| it.leaves().count() <= MOST_CASES) {
                    Some(finer) => finer,
                    None => tree.map(|mut done| {
                        done.push((index, range.clone()));
                        done
                    }),
                };
            }
        }
        Some(tree)
    }

    /// The same for one slice of an outcome.
    fn parts(
        &mut self,
        scope: Scope,
        outcome: &Outcome,
        range: &Option<Range>,
        budget: &mut Budget,
    ) -> Option<Tree<Vec<Option<Range>>>> {
        let part = narrowed(outcome, range.clone());
        let sides = scope.split(&part.mass().plus(-1), budget);
        sides.then(|scope, is_possible| match &part.range {
            _ if !is_possible || !part.quotients.is_empty() => {
                Some(Tree::Leaf(scope, vec![range.clone()]))
            }
            Some(range) => self.cut(scope, outcome, range.clone(), CUT_DEPTH, budget),
            None => Some((self.land(scope, &part.calls, budget)?).map(|_| vec![range.clone()])),
        })
    }

    /// Cuts a range where the node of a call changes.
    fn cut(
        &mut self,
        scope: Scope,
        outcome: &Outcome,
        range: Range,
        depth: usize,
        budget: &mut Budget,
    ) -> Option<Tree<Vec<Option<Range>>>> {
        let whole = |scope| Some(Tree::Leaf(scope, vec![Some(range.clone())]));
        if depth == 0 {
            return whole(scope);
        }
        let Tree::Split(predicate, _) =
            self.branch_tree(&scope, outcome, &Some(range.clone()), budget)?
        else {
            return whole(scope);
        };
        let mut again =
            |scope, range, budget: &mut Budget| self.cut(scope, outcome, range, depth - 1, budget);
        if !predicate.mentions(range.variable) {
            let sides = scope.split(&predicate, budget);
            return sides.then(|scope, _| again(scope, range.clone(), budget));
        }
        let Some((root, rises)) = predicate.solved_for(range.variable) else {
            return whole(scope);
        };
        let cut = if rises { root } else { root.plus(1) };
        let before = range.between(range.first.clone(), cut.plus(-1));
        let after = range.between(cut, range.last.clone());
        let sides = scope.split(&before.length().plus(-1), budget);
        let sides = sides.then(|scope, has_values| match has_values {
            true => Some(scope.split(&after.length().plus(-1), budget)),
            false => Some(Tree::Leaf(scope, false)),
        })?;
        sides.then(|scope, is_inside| {
            if !is_inside {
                return again(scope, range.clone(), budget);
            }
            again(scope, before.clone(), budget)?.then(|scope, first| {
                let rest = again(scope, after.clone(), budget)?;
                Some(rest.map(|rest| first.iter().cloned().chain(rest).collect()))
            })
        })
    }

    fn case(
        &mut self,
        node: usize,
        scope: &Scope,
        chosen: &Chosen<'_>,
        pieces: Pieces,
        budget: &mut Budget,
    ) -> Option<Case> {
        let rule = &chosen.choice.rule;
        let quotients = rule.quotients.iter().filter_map(|quotient| {
            Some((
                quotient.clone(),
                chosen.quotients.get(&quotient.variable)?.clone(),
            ))
        });
        let quotients: Vec<(Quotient, Polynomial)> = quotients.collect();
        let ranges = pieces.iter().flat_map(|(_, range)| range);
        let mut conditions: Vec<Polynomial> = ranges.map(Range::length).collect();
        let mut divisors: Vec<Polynomial> = Vec::new();
        let before_quotients = scope.hypotheses.clone();
        let mut scope = scope.clone();
        if self.strategy.is_fixed {
            let equations = quotients.iter().flat_map(|(quotient, value)| {
                let difference = &Polynomial::variable(quotient.variable) - value;
                [-&difference, difference]
            });
            scope = scope.with(scope.hypotheses.fork().and(equations));
            conditions.extend_from_slice(&rule.conditions);
            divisors.extend(rule.quotients.iter().map(|it| it.divisor.plus(-1)));
        }
        let mut branches: Vec<Branch> = Vec::new();
        for (index, range) in pieces {
            let outcome = &rule.outcomes[index];
            let tree = self.branch_tree(&scope, outcome, &range, budget)?;
            let marks = tree.leaves().flat_map(|(_, marks)| marks);
            let made = marks
                .flat_map(|mark| &mark.values)
                .flat_map(Polynomial::variables);
            let inner = outcome.quotients.iter().map(|it| it.variable);
            branches.push(Branch {
                outcome: index,
                weight: outcome.weight.clone(),
                mass: narrowed(outcome, range.clone()).mass(),
                range,
                inner: (inner.chain(made.filter(|&it| it >= scope.unused)).unique()).collect(),
                tree,
            });
        }
        Some(Case {
            node,
            rule: rule.index,
            free: chosen.choice.free.clone(),
            hypotheses: scope.hypotheses,
            before_quotients,
            quotients,
            divisors,
            conditions,
            cost: rule.cost.clone(),
            total_weight: rule.total_weight(),
            branches,
        })
    }

    fn branch_tree(
        &mut self,
        scope: &Scope,
        outcome: &Outcome,
        range: &Option<Range>,
        budget: &mut Budget,
    ) -> Option<Tree<Vec<super::Mark>>> {
        let part = narrowed(outcome, range.clone());
        let mut conditions = vec![part.weight.plus(-1)];
        if let Some(range) = &part.range {
            let k = Polynomial::variable(range.variable);
            conditions.extend([&k - &range.first, &range.last - &k]);
        }
        let possible = scope.clone().assume(&conditions, budget);
        possible.then(|scope, ()| {
            let scope = scope.and(part.quotients.iter().flat_map(Quotient::bounds));
            self.land(scope, &part.calls, budget)
        })
    }
}

impl Chosen<'_> {
    /// In the variables of the tree.
    fn rule(&self) -> Rule {
        self.choice.rule.substituted(self.quotients.clone())
    }
}

fn where_it_applies<'a>(
    scope: Scope,
    choice: &'a Choice,
    budget: &mut Budget,
) -> Tree<Option<Chosen<'a>>> {
    let scope = scope.and(choice.rule.live_quotients().flat_map(Quotient::bounds));
    scope.assume(&choice.rule.conditions, budget).map(|()| {
        Some(Chosen {
            choice,
            quotients: Substitution::new(),
        })
    })
}

/// A choice is passed over if a quotient that matters has a divisor that is not constant.
fn first_that_applies<'a>(
    scope: Scope,
    choices: &'a [Choice],
    budget: &mut Budget,
) -> Option<Tree<Option<Chosen<'a>>>> {
    let Some((choice, others)) = choices.split_first() else {
        return Some(Tree::Leaf(scope, None));
    };
    if budget.is_exhausted() {
        return None;
    }
    let is_usable = |it: &Quotient| it.divisor.as_constant().is_some_and(|it| it.is_positive());
    if !choice.rule.live_quotients().all(is_usable) {
        return first_that_applies(scope, others, budget);
    }
    let mut tree = Tree::Leaf(scope, Substitution::new());
    for quotient in choice.rule.live_quotients() {
        tree = tree.then(|scope, values| {
            let dividend = quotient.dividend.substituted(|it| values.get(&it));
            let value = scope.divide(&dividend, &quotient.divisor, budget);
            let entry = |value| (quotient.variable, value);
            Some(value.map(|it| values.clone().into_iter().chain([entry(it)]).collect()))
        })?;
    }
    tree.then(|scope, quotients| {
        let chosen = Chosen { choice, quotients };
        let conditions = chosen.rule().conditions;
        if let Tree::Absurd(..) = scope.clone().assume(&conditions, budget) {
            return first_that_applies(scope, others, budget);
        }
        let mut tree = Tree::Leaf(scope, true);
        for condition in &conditions {
            tree = tree.then(|scope, holds| match holds {
                true => Some(scope.split(condition, budget)),
                false => Some(Tree::Leaf(scope, false)),
            })?;
        }
        tree.then(|scope, applies| match applies {
            true => Some(Tree::Leaf(scope, Some(chosen.clone()))),
            false => first_that_applies(scope, others, budget),
        })
    })
}

/// The parts that an outcome is cut into in any case.
fn slices(outcome: &Outcome) -> Vec<Option<Range>> {
    let Some(range) = &outcome.range else {
        return vec![None];
    };
    let Some(length) = range.length().as_constant().filter(Fraction::is_positive) else {
        return vec![Some(range.clone())];
    };
    let short = length.to_i64().filter(|&it| it <= LONGEST_SHORT_RANGE);
    let count = short.unwrap_or(SLICES);
    let offset = |slice: i64| (&(&length * &slice.into()) / &count.into()).floor();
    let firsts = (0..=count).map(|slice| range.first.plus(offset(slice)));
    let slices = firsts.tuple_windows();
    (slices.map(|(first, next)| Some(range.between(first, next.plus(-1))))).collect()
}

/// The outcome on a part of its range. A single value takes the place of the variable.
fn narrowed(outcome: &Outcome, range: Option<Range>) -> Outcome {
    match range {
        Some(range) if range.first == range.last => Outcome {
            range: None,
            ..outcome.substituted(Substitution::from([(range.variable, range.first)]))
        },
        range => Outcome {
            range,
            ..outcome.clone()
        },
    }
}
