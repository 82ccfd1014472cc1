//! Matches a term with powers against another, solving for the parameters.

use meander_schema::Name;
use meander_schema::certificate::rules::indexed::{Expression, Factor, Head, Indexed, Instance};
use num_traits::Signed;

use crate::trs::indexed::algebra::{Algebra, Exponents};
use crate::trs::indexed::tower::{Tower, instantiated};

pub enum Mismatch {
    Never,
    /// It depends on whether this parameter of the term is 0.
    Depends(Name),
}

/// A parameter that the expression grows with, if possible one that can make it 0.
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

#[derive(Default)]
struct Matcher {
    instance: Instance,
    /// Each power's height in the pattern, the tower in its place, and its base if that is a
    /// variable, which can take a part of the tower.
    towers: Vec<(Expression, Tower, Option<Name>)>,
    doubt: Option<Name>,
}

impl Matcher {
    fn lay(&mut self, pattern: &Indexed, term: &Indexed) -> bool {
        match (pattern.head(), term.head()) {
            (Head::Variable(name), _) => {
                self.instance
                    .terms
                    .entry(name.clone())
                    .or_insert_with(|| term.clone())
                    == term
            }
            (Head::Power(height), _) => {
                let (base, tower) = (&pattern.args()[0], Tower::of(&pattern.args()[1], term));
                let open = match base.head() {
                    Head::Variable(name) => Some(name.clone()),
                    _ => None,
                };
                let fits = open.is_some() || self.lay(base, &tower.base);
                self.towers.push((height.clone(), tower, open));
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
                self.doubt.get_or_insert(name);
                may_fit
            }
            _ => {
                pattern.symbol() == term.symbol()
                    && pattern
                        .args()
                        .iter()
                        .zip(term.args())
                        .all(|(part, arg)| self.lay(part, arg))
            }
        }
    }

    /// A parameter that is the only unknown one of the height, and the most that it can be.
    fn room(&self, height: &Expression, tower: &Tower) -> Option<(Name, Expression)> {
        let known = &self.instance.exponents;
        let mut unknown = height
            .parameters()
            .filter(|name| !known.contains_key(*name));
        let (Some(name), None) = (unknown.next(), unknown.next()) else {
            return None;
        };
        let monomial = [(name.clone(), Factor::PLAIN)].into();
        let (factor, mut rest) = (height.0.get(&monomial)?, height.clone());
        rest.0.remove(&monomial);
        Some((
            name.clone(),
            tower.height.minus(&rest.at(known)?).scaled(&factor.recip()),
        ))
    }

    fn solve(&mut self) -> Result<(), Mismatch> {
        loop {
            let rooms = self.towers.iter().filter_map(|(height, tower, open)| {
                Some((self.room(height, tower)?, open.is_some()))
            });
            let rooms: Vec<((Name, Expression), bool)> = rooms.collect();
            let Some(((name, room), is_open)) = rooms.iter().min_by_key(|(_, is_open)| is_open)
            else {
                return Ok(());
            };
            let others = rooms
                .iter()
                .filter(|((other, _), _)| *is_open && other == name);
            let value = others.fold(room.clone(), |least, ((_, room), _)| least.common(room));
            if !value.0.values().all(|coefficient| coefficient.is_integer())
                || !value.without_constant().has_no_negative()
            {
                return Err(Mismatch::Never);
            } else if !value.has_no_negative() {
                return Err(deciding(&value));
            }
            self.instance.exponents.insert(name.clone(), value);
        }
    }

    /// Gives the variables under powers what is left of their towers.
    fn close(&mut self) -> Option<()> {
        for (height, tower, open) in &self.towers {
            let height = tower.height.minus(&height.at(&self.instance.exponents)?);
            height.has_no_negative().then_some(())?;
            if let Some(name) = open {
                self.instance.terms.insert(
                    name.clone(),
                    Tower {
                        height,
                        ..tower.clone()
                    }
                    .term()?,
                );
            }
        }
        Some(())
    }
}

/// The instance of the pattern that the term is, with the `given` exponents.
pub fn matcher(pattern: &Indexed, term: &Indexed, given: &Exponents) -> Result<Instance, Mismatch> {
    let mut matcher = Matcher::default();
    if !matcher.lay(pattern, term) {
        return Err(Mismatch::Never);
    } else if let Some(name) = matcher.doubt {
        return Err(Mismatch::Depends(name));
    } else if matcher.towers.is_empty() {
        return Ok(matcher.instance);
    }
    matcher.instance.exponents = given.clone();
    matcher.solve()?;
    let fits = matcher.close().is_some()
        && instantiated(pattern, &matcher.instance).as_ref() == Some(term);
    fits.then_some(matcher.instance).ok_or(Mismatch::Never)
}
