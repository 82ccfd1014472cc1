//! Matching of indexed terms.
//!
//! Symbols and variables match as usual. A power in the pattern gives an equation between heights,
//! which is solved for the pattern's parameters: `sⁿ(0)` matches `s²ᵐ⁺¹(0)` with 2m + 1 for n. Above
//! a variable it only gives an upper bound, and the largest solution is taken: `gt(sⁿ(x),sⁿ(y))`
//! matches `gt(s³(0),s²(0))` with 2 for n. A power in the term may leave the answer open, as `s(x)`
//! matches `sⁿ(0)` unless n is 0.

use itertools::Itertools;
use meander_schema::Name;
use meander_schema::certificate::rules::indexed::{Expression, Factor, Head, Indexed, Instance};
use num_traits::Signed;

use crate::trs::indexed::algebra::{Algebra, Exponents};
use crate::trs::indexed::tower::{Tower, instantiated};

#[derive(Debug, PartialEq)]
pub enum Mismatch {
    Never,
    /// It depends on whether this parameter of the term is 0.
    Depends(Name),
}

/// Names a parameter that the expression grows with, if possible one that can make it 0.
fn deciding(expression: &Expression) -> Mismatch {
    let positive = expression
        .0
        .iter()
        .filter(|(_, coefficient)| coefficient.is_positive());
    let factors = positive.flat_map(|(monomial, _)| monomial);
    factors
        .min_by_key(|(_, factor)| factor.degree == 0)
        .map_or(Mismatch::Never, |(name, _)| Mismatch::Depends(name.clone()))
}

/// A power in the pattern, and what stands in its place in the term.
struct Constraint {
    exponent: Expression,
    tower: Tower,
    /// The power's base, if it is a variable. That takes the levels that the power leaves.
    variable: Option<Name>,
}

#[derive(Default)]
struct Matcher {
    instance: Instance,
    constraints: Vec<Constraint>,
    /// A parameter of the term that decides whether a symbol of the pattern is there.
    undecided: Option<Name>,
}

impl Matcher {
    /// Binds variables and collects constraints. Returns false on a clash.
    fn decompose(&mut self, pattern: &Indexed, term: &Indexed) -> bool {
        match (pattern.head(), term.head()) {
            (Head::Variable(name), _) => {
                self.instance
                    .terms
                    .entry(name.clone())
                    .or_insert_with(|| term.clone())
                    == term
            }
            (Head::Power(exponent), _) => {
                let base = &pattern.args()[0];
                let tower = Tower::of(&pattern.args()[1], term);
                let variable = match base.head() {
                    Head::Variable(name) => Some(name.clone()),
                    _ => None,
                };
                let fits = variable.is_some() || self.decompose(base, &tower.base);
                self.constraints.push(Constraint {
                    exponent: exponent.clone(),
                    tower,
                    variable,
                });
                fits
            }
            (_, Head::Power(height)) => {
                let may_fit = term
                    .args()
                    .iter()
                    .any(|part| part.symbol().is_none() || part.symbol() == pattern.symbol());
                let Mismatch::Depends(name) = deciding(height) else {
                    return false;
                };
                self.undecided.get_or_insert(name);
                may_fit
            }
            _ => {
                pattern.symbol() == term.symbol()
                    && pattern
                        .args()
                        .iter()
                        .zip(term.args())
                        .all(|(part, arg)| self.decompose(part, arg))
            }
        }
    }

    /// If the exponent is linear in its only unsolved parameter: that one, and its largest value.
    fn upper_bound(&self, constraint: &Constraint) -> Option<(Name, Expression)> {
        let solved = &self.instance.exponents;
        let parameters = constraint.exponent.parameters();
        let name = parameters
            .filter(|name| !solved.contains_key(*name))
            .exactly_one()
            .ok()?;
        let mut rest = constraint.exponent.clone();
        let factor = rest.0.remove(&[(name.clone(), Factor::PLAIN)].into())?;
        let difference = constraint.tower.height.minus(&rest.at(solved)?);
        Some((name.clone(), difference.scaled(&factor.recip())))
    }

    /// Solves for one parameter after the other: by an equation if there is one, and else by the
    /// least of its upper bounds.
    fn solve(&mut self) -> Result<(), Mismatch> {
        loop {
            let bounds = self.constraints.iter().filter_map(|constraint| {
                let (name, bound) = self.upper_bound(constraint)?;
                Some((name, bound, constraint.variable.is_none()))
            });
            let bounds: Vec<(Name, Expression, bool)> = bounds.collect();
            let first = bounds.iter().find_or_first(|(_, _, is_exact)| *is_exact);
            let Some((name, bound, is_exact)) = first else {
                return Ok(());
            };
            let others = bounds
                .iter()
                .filter(|(other, ..)| !is_exact && other == name);
            let value = others.fold(bound.clone(), |least, (_, bound, _)| least.common(bound));
            let is_whole = value.0.values().all(|coefficient| coefficient.is_integer());
            if !is_whole || !value.without_constant().has_no_negative() {
                return Err(Mismatch::Never);
            } else if !value.has_no_negative() {
                return Err(deciding(&value));
            }
            self.instance.exponents.insert(name.clone(), value);
        }
    }

    /// Binds each variable under a power to what is left of its tower.
    fn bind_bases(&mut self) -> Option<()> {
        for Constraint {
            exponent,
            tower,
            variable,
        } in &self.constraints
        {
            let height = tower.height.minus(&exponent.at(&self.instance.exponents)?);
            if !height.has_no_negative() {
                return None;
            }
            if let Some(name) = variable {
                let rest = Tower {
                    height,
                    ..tower.clone()
                };
                self.instance.terms.insert(name.clone(), rest.term()?);
            }
        }
        Some(())
    }
}

/// Matches `pattern` against `term`, and returns the substitution.
pub fn matcher(pattern: &Indexed, term: &Indexed) -> Result<Instance, Mismatch> {
    matcher_with(pattern, term, Exponents::new())
}

/// The same, where some parameters of the pattern have `given` values.
pub fn matcher_with(
    pattern: &Indexed,
    term: &Indexed,
    given: Exponents,
) -> Result<Instance, Mismatch> {
    let mut matcher = Matcher::default();
    if !matcher.decompose(pattern, term) {
        return Err(Mismatch::Never);
    } else if let Some(name) = matcher.undecided {
        return Err(Mismatch::Depends(name));
    } else if matcher.constraints.is_empty() {
        return Ok(matcher.instance);
    }
    matcher.instance.exponents = given;
    matcher.solve()?;
    let fits = matcher.bind_bases().is_some()
        && instantiated(pattern, &matcher.instance).as_ref() == Some(term);
    fits.then_some(matcher.instance).ok_or(Mismatch::Never)
}
