//! Unification. It is the meter's, since a unifier can be far larger than its equations.

use meander_schema::{Name, Substitution, Term};

use super::meter::Meter;
use super::terms::has_same_symbol;
use crate::refusal::Result;

impl Meter {
    pub fn unifiable(&self, left: &Term, right: &Term) -> Result<bool> {
        Ok(self.solve(&[[left, right]])?.is_some())
    }

    /// The most general unifier of the equations, if they have one.
    pub fn unifier(&self, equations: &[[&Term; 2]]) -> Result<Option<Substitution>> {
        let Some(bindings) = self.solve(equations)? else {
            return Ok(None);
        };
        let mut unifier = Substitution::new();
        for (variable, term) in bindings.into_iter().flatten().rev() {
            unifier.insert(variable, self.apply(&term, &unifier)?);
        }
        Ok(Some(unifier))
    }

    /// Robinson's algorithm: solve one equation and substitute in the others. No binding holds a
    /// variable of an earlier one.
    fn solve(&self, equations: &[[&Term; 2]]) -> Result<Option<Vec<Substitution>>> {
        let owned = equations.iter().map(|sides| sides.map(Term::clone));
        let mut equations: Vec<[Term; 2]> = owned.collect();
        let mut bindings: Vec<Substitution> = Vec::new();
        while let Some([mut left, mut right]) = equations.pop() {
            self.spend(1 + left.args().len())?;
            if right.is_var() {
                std::mem::swap(&mut left, &mut right);
            }
            if has_same_symbol(&left, &right) {
                let pairs = left.args().iter().zip(right.args());
                equations.extend(pairs.map(|(left, right)| [left.clone(), right.clone()]));
            } else if left != right {
                self.spend(right.size())?;
                let variable: &Name = left.name();
                if !left.is_var() || right.variables().any(|name| name == variable) {
                    return Ok(None);
                }
                let binding = Substitution::from([(variable.clone(), right)]);
                for side in equations.iter_mut().flatten() {
                    *side = self.apply(side, &binding)?;
                }
                bindings.push(binding);
            }
        }
        Ok(Some(bindings))
    }
}
