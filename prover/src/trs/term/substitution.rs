//! Substitutions and matching.
//!
//! A [`Substitution`] owns its images. A [`Matcher`] borrows them from the matched term, so
//! matching copies no term.

use smallvec::SmallVec;

use super::{Cell, Term, TermBuf, TermExt, Variable, push_application};

/// Appends `term` with each variable replaced by its image, if it has one.
fn push_instance<'a>(
    term: &Term,
    image: &impl Fn(Variable) -> Option<&'a Term>,
    out: &mut TermBuf,
) {
    match (term[0].symbol(), term[0].variable().and_then(image)) {
        (Some(symbol), _) => push_application(out, symbol, |out| {
            term.arguments(0)
                .for_each(|argument| push_instance(term.at(argument), image, out));
        }),
        (None, Some(replacement)) => out.extend_from_slice(replacement),
        (None, None) => out.push(term[0]),
    }
}

fn instance_size<'a>(term: &Term, image: impl Fn(Variable) -> Option<&'a Term>) -> usize {
    term.iter()
        .map(|cell| cell.variable().and_then(&image).map_or(1, <[Cell]>::len))
        .sum()
}

/// The identity on every variable that is not set.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Substitution(Vec<Option<TermBuf>>);

impl Substitution {
    /// Matches `pattern` against `term`, and returns the substitution.
    pub fn matching(pattern: &Term, term: &Term) -> Option<Substitution> {
        Some(Matcher::find(pattern, term)?.bindings().collect())
    }

    pub fn get(&self, variable: Variable) -> Option<&Term> {
        self.0.get(variable)?.as_deref()
    }

    pub fn set(&mut self, variable: Variable, image: &Term) {
        if self.0.len() <= variable {
            self.0.resize(variable + 1, None);
        }
        self.0[variable] = Some(image.to_vec());
    }

    /// The variables that are set, with their images.
    pub fn entries(&self) -> impl Iterator<Item = (Variable, &Term)> {
        (0..self.0.len()).filter_map(|variable| Some((variable, self.get(variable)?)))
    }

    /// The variables that it changes, with their images.
    pub fn changes(&self) -> impl Iterator<Item = (Variable, &Term)> {
        self.entries()
            .filter(|&(variable, image)| image != [Cell::var(variable)])
    }

    /// Whether the variable is in its domain, or occurs in the image of a variable that is.
    pub fn ties(&self, variable: Variable) -> bool {
        self.changes()
            .any(|(changed, image)| changed == variable || image.contains(&Cell::var(variable)))
    }

    /// Whether the order of the two does not matter for these variables.
    pub fn commutes_with(&self, other: &Substitution, variables: &[Variable]) -> bool {
        variables.iter().all(|&x| {
            other.apply(&self.image(x), usize::MAX) == self.apply(&other.image(x), usize::MAX)
        })
    }

    pub fn image(&self, variable: Variable) -> TermBuf {
        self.get(variable)
            .map_or_else(|| vec![Cell::var(variable)], <[Cell]>::to_vec)
    }

    /// `tσ`, unless it has more than `most` symbols.
    pub fn apply(&self, term: &Term, most: usize) -> Option<TermBuf> {
        let size = instance_size(term, |variable| self.get(variable));
        (size <= most).then(|| {
            let mut out = TermBuf::with_capacity(size);
            push_instance(term, &|variable| self.get(variable), &mut out);
            out
        })
    }

    /// `tσⁿ`, which is `t` for `n ≤ 0`, unless it has more than `most` symbols.
    pub fn power(&self, term: &Term, times: i32, most: usize) -> Option<TermBuf> {
        (0..times).try_fold(term.to_vec(), |term, _| self.apply(&term, most))
    }

    /// Sets further variables so that `pattern` is sent to `term`, if that is possible.
    pub fn extend_to_match(&mut self, pattern: &Term, term: &Term) -> bool {
        Matcher::find(pattern, term).is_some_and(|matcher| {
            matcher
                .bindings()
                .all(|(variable, image)| match self.get(variable) {
                    Some(known) => known == image,
                    None => {
                        self.set(variable, image);
                        true
                    }
                })
        })
    }
}

impl<'a> FromIterator<(Variable, &'a Term)> for Substitution {
    fn from_iter<I: IntoIterator<Item = (Variable, &'a Term)>>(entries: I) -> Substitution {
        let mut substitution = Substitution::default();
        entries
            .into_iter()
            .for_each(|(variable, image)| substitution.set(variable, image));
        substitution
    }
}

/// A substitution whose images are subterms of the term that was matched.
pub struct Matcher<'a>(SmallVec<[Option<&'a Term>; 6]>);

impl<'a> Matcher<'a> {
    pub fn find(pattern: &Term, term: &'a Term) -> Option<Matcher<'a>> {
        let mut matcher = Matcher(SmallVec::new());
        (pattern.len() <= term.len() && pattern.overlays(term) && matcher.extend(pattern, term))
            .then_some(matcher)
    }

    fn extend(&mut self, pattern: &Term, term: &'a Term) -> bool {
        self.0
            .resize(self.0.len().max(pattern.fresh_variable()), None);
        let mut offset: usize = 0;
        for cell in pattern {
            match cell.variable() {
                Some(variable)
                    if *self.0[variable].get_or_insert(term.at(offset)) == term.at(offset) =>
                {
                    offset += term[offset].size();
                }
                None if cell.same_head(term[offset]) => offset += 1,
                _ => return false,
            }
        }
        true
    }

    /// Given that this matches a pattern `t` against a term, matches `tσ` against it, where `σ` is
    /// `pump`.
    pub fn peeled(&self, pump: &Substitution) -> Option<Matcher<'a>> {
        let mut inner = Matcher(SmallVec::new());
        let mut peel = |(variable, image): (Variable, &'a Term)| {
            inner.extend(pump.get(variable).unwrap_or(&[Cell::var(variable)]), image)
        };
        self.bindings().all(&mut peel).then_some(inner)
    }

    pub fn get(&self, variable: Variable) -> Option<&'a Term> {
        *self.0.get(variable)?
    }

    pub fn bindings(&self) -> impl Iterator<Item = (Variable, &'a Term)> {
        (0..self.0.len()).filter_map(|variable| Some((variable, self.get(variable)?)))
    }

    /// `context` with the instance of `term` at `offset`, unless that exceeds `most` symbols.
    pub fn plug(&self, context: &Term, offset: usize, term: &Term, most: usize) -> Option<TermBuf> {
        let image = |variable: Variable| self.get(variable);
        let size = context.len() - context[offset].size() + instance_size(term, image);
        (size <= most).then(|| context.replaced(offset, |out| push_instance(term, &image, out)))
    }
}
