//! Indexed terms in a standard form, in which a power has taken in all copies of its context below
//! it, and then given its exponent's constant back on the outside. Equal forms mean equal terms.

use std::collections::{BTreeMap, BTreeSet};

use meander_schema::certificate::rules::indexed::{Expression, Head, Indexed, Instance, Monomial};
use meander_schema::limits::{TERM_DEPTH, TERM_SIZE};
use meander_schema::{Name, Position};
use num_traits::ToPrimitive;

use super::expression::constant;
use crate::kernel::meter::integer;
use crate::kernel::system::{Symbol, System};
use crate::refusal::{Reason, Result, ensure, reject};

pub struct Terms<'a> {
    pub system: &'a System<'a>,
    /// The symbols that a left-hand side starts with.
    pub defined: BTreeSet<Symbol<'a>>,
}

/// Extends `matcher` so that it sends the pattern to the term. It binds the pattern's holes if
/// there are any, under the name `None`, and otherwise its variables.
pub fn matches(
    pattern: &Indexed,
    term: &Indexed,
    holes: bool,
    matcher: &mut BTreeMap<Option<Name>, Indexed>,
) -> bool {
    let name = match pattern.head() {
        _ if holes && pattern.holes() == 0 => return pattern == term,
        Head::Hole => None,
        Head::Variable(name) => Some(name.clone()),
        Head::Symbol(_) | Head::Power(_) => {
            let mut pairs = pattern.args().iter().zip(term.args());
            return pattern.symbol() == term.symbol()
                && pairs.all(|(left, right)| matches(left, right, holes, matcher));
        }
    };
    matcher.entry(name).or_insert_with(|| term.clone()) == term
}

/// `C[t]`.
fn fill(context: &Indexed, term: &Indexed) -> Indexed {
    match context.head() {
        Head::Hole => term.clone(),
        _ if context.holes() == 0 => context.clone(),
        head => Indexed::new(
            head.clone(),
            context.args().iter().map(|arg| fill(arg, term)).collect(),
        ),
    }
}

/// The subterm at a plain position: one that enters only the argument of a power with one hole.
pub fn subterm<'t>(term: &'t Indexed, position: &Position) -> Result<&'t Indexed> {
    let found = position.0.iter().try_fold(term, |term, &index| {
        let is_plain = term.symbol().is_some() || (index == 0 && term.args().get(1)?.holes() == 1);
        term.args().get(index).filter(|_| is_plain)
    });
    Ok(found.ok_or(Reason::NoPlainPosition(term, position))?)
}

/// `t[s]π`, for a position that `t` has.
pub fn replace(term: &Indexed, position: &[usize], replacement: Indexed) -> Indexed {
    let [index, below @ ..] = position else {
        return replacement;
    };
    let mut args = term.args().to_vec();
    args[*index] = replace(&args[*index], below, replacement);
    Indexed::new(term.head().clone(), args)
}

impl Terms<'_> {
    fn within_limits(&self, term: Indexed) -> Result<Indexed> {
        ensure!(term.size() <= TERM_SIZE, Reason::Limit("term size"));
        ensure!(term.depth() <= TERM_DEPTH, Reason::Limit("term depth"));
        Ok(term)
    }

    /// The standard form of an instance of a term. The instance's own terms are in that form.
    pub fn form(&self, term: &Indexed, instance: &Instance) -> Result<Indexed> {
        ensure!(term.holes() == 0, Reason::BadHoles(term));
        let form = self.form_with_holes(&self.within_limits(term.clone())?, instance)?;
        self.system.meter.spend(term.size() + form.size())?;
        Ok(form)
    }

    fn form_with_holes(&self, term: &Indexed, instance: &Instance) -> Result<Indexed> {
        let args = term
            .args()
            .iter()
            .map(|arg| self.form_with_holes(arg, instance));
        let args: Vec<Indexed> = args.collect::<Result<_>>()?;
        let is_known = term
            .symbol()
            .is_none_or(|symbol| self.system.signature.contains(&symbol));
        ensure!(is_known, Reason::ForeignSymbol(term));
        match (term.head(), &args[..]) {
            (Head::Variable(name), _) => Ok(instance.terms.get(name).unwrap_or(term).clone()),
            (Head::Power(exponent), [inner, context]) => {
                let is_proper =
                    inner.holes() == 0 && context.holes() > 0 && context.symbol().is_some();
                ensure!(is_proper, Reason::BadHoles(term));
                self.power(
                    context,
                    self.system.meter.at(exponent, &instance.exponents)?,
                    inner.clone(),
                )
            }
            (head, _) => self.within_limits(Indexed::new(head.clone(), args)),
        }
    }

    fn power(
        &self,
        context: &Indexed,
        mut exponent: Expression,
        mut term: Indexed,
    ) -> Result<Indexed> {
        let meter = self.system.meter;
        loop {
            meter.spend(term.size() + context.size())?;
            let mut matcher = BTreeMap::new();
            let is_wrapped = matches(context, &term, true, &mut matcher);
            let (count, inner) = match (term.head(), matcher.remove(&None)) {
                (Head::Power(count), _) if term.args()[1] == *context => {
                    (count, term.args()[0].clone())
                }
                (_, Some(inner)) if is_wrapped => (&constant(1), inner),
                _ => break,
            };
            (exponent, term) = (meter.plus(exponent, &integer(1), count)?, inner);
        }
        let count = exponent.0.remove(&Monomial::new()).unwrap_or_default();
        if !exponent.0.is_empty() {
            term = Indexed::new(Head::Power(exponent), vec![term, context.clone()]);
        }
        for _ in 0..count.numer().to_usize().unwrap_or(usize::MAX) {
            meter.spend(context.size())?;
            term = self.within_limits(fill(context, &term))?;
        }
        self.within_limits(term)
    }

    /// A term as written is the expected one, which is in standard form.
    pub fn require_equal(&self, written: &Indexed, expected: &Indexed) -> Result {
        let is_equal = self.form(written, &Instance::default())? == *expected;
        ensure!(is_equal, Reason::OtherTerm(written, expected));
        Ok(())
    }

    /// Under innermost rewriting, these are constructor terms: they have no defined symbol.
    pub fn require_data<'t>(&self, terms: impl IntoIterator<Item = &'t Indexed>) -> Result {
        for term in terms.into_iter().filter(|_| self.system.innermost) {
            if term
                .parts()
                .filter_map(Indexed::symbol)
                .any(|symbol| self.defined.contains(&symbol))
            {
                reject!(Reason::NotData(term));
            }
        }
        Ok(())
    }
}
