//! A template under which each ground call has a cost of its own, as in a table-driven grammar.
//!
//! No linear polynomial tells `g(p(a,b))` from `g(p(b,a))`, `g(p(a,a))` and `g(p(b,b))` at will. So
//! each ground term gets a component of the size, which is 1 for that term and 0 for every other.
//! A product of such components picks one entry of the table, and its coefficient is the unknown.

use meander_schema::certificate::termination::Factor;
use meander_schema::limits::DIMENSION;
use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::Constraints;
use super::evaluate::Meaning;
use super::{ONE, Range, UNKNOWN};
use crate::trs::System;
use crate::trs::term::{Symbol, Term, TermExt};

#[derive(Default)]
pub struct Table<'a> {
    pub meanings: FxHashMap<Symbol, Meaning<Range>>,
    pub dimension: usize,
    /// The component that is 1 for just this term.
    indicators: FxHashMap<&'a Term, usize>,
}

impl<'a> Table<'a> {
    /// `None` if no argument is always ground, or a size would have too many components.
    pub fn new(system: &System, constraints: &Constraints<'a>) -> Option<Table<'a>> {
        let cases = constraints.cases;
        let sides = constraints
            .members
            .iter()
            .map(|&case| &cases.list[case].lhs[..]);
        let calls: Vec<&Term> = sides
            .chain(constraints.calls.iter().map(|&id| cases.term(id)))
            .collect();
        let mut open: FxHashSet<(Option<Symbol>, usize)> = FxHashSet::default();
        for call in &calls {
            let is_open = |&(_, at): &(usize, usize)| {
                call.at(at)
                    .iter()
                    .any(|&cell| cell.is_var() || system.is_defined(cell))
            };
            let arguments = call.arguments(0).enumerate().filter(is_open);
            open.extend(arguments.map(|(index, _)| (call[0].symbol(), index)));
        }
        let mut entries: Vec<(Symbol, Vec<(usize, &Term)>)> = Vec::new();
        let mut seen = FxHashSet::default();
        for call in calls {
            let arguments = call.arguments(0).map(|at| call.at(at)).enumerate();
            let ground = arguments.filter(|&(index, _)| !open.contains(&(call[0].symbol(), index)));
            let entry = (call[0].symbol()?, ground.collect());
            entries.extend(seen.insert(entry.clone()).then_some(entry));
        }
        if entries.iter().all(|(_, ground)| ground.is_empty()) {
            return None;
        }
        Table::of(&entries, false).or_else(|| Table::of(&entries, true))
    }

    /// With `saves_components`, a call with a single ground argument keeps the unknown in that
    /// argument's size. Then only the argument's own arguments need indicators.
    fn of(
        entries: &[(Symbol, Vec<(usize, &'a Term)>)],
        saves_components: bool,
    ) -> Option<Table<'a>> {
        let mut table = Table::default();
        let mut holders: FxHashMap<Symbol, usize> = FxHashMap::default();
        for (symbol, ground) in entries {
            if let ([(argument, term)], true) = (&ground[..], saves_components) {
                if !holders.contains_key(symbol) {
                    let component = table.new_component()?;
                    holders.insert(*symbol, component);
                    let argument = *argument;
                    table.meaning(*symbol).cost.push((
                        ONE,
                        vec![Factor {
                            argument,
                            component,
                        }],
                    ));
                }
                table.define(term, holders[symbol], UNKNOWN)?;
            } else {
                let factors = table.product(ground.iter().copied())?;
                table.meaning(*symbol).cost.push((UNKNOWN, factors));
            }
        }
        table
            .meanings
            .values_mut()
            .for_each(|meaning| meaning.size.truncate(table.dimension));
        Some(table)
    }

    fn meaning(&mut self, symbol: Symbol) -> &mut Meaning<Range> {
        self.meanings
            .entry(symbol)
            .or_insert_with(|| Meaning::zero(DIMENSION))
    }

    fn new_component(&mut self) -> Option<usize> {
        self.dimension += 1;
        (self.dimension <= DIMENSION).then_some(self.dimension - 1)
    }

    /// Gives this component the `value` for the term, and changes it for no other term.
    fn define(&mut self, term: &'a Term, component: usize, value: Range) -> Option<()> {
        let factors = self.product(term.arguments(0).map(|at| term.at(at)).enumerate())?;
        self.meaning(term[0].symbol()?).size[component].push((value, factors));
        Some(())
    }

    /// The product that is 1 if these arguments are these terms, and else 0.
    fn product(
        &mut self,
        arguments: impl Iterator<Item = (usize, &'a Term)>,
    ) -> Option<Vec<Factor>> {
        let mut factors: Vec<Factor> = Vec::new();
        for (argument, term) in arguments {
            if !self.indicators.contains_key(term) {
                let component = self.new_component()?;
                self.indicators.insert(term, component);
                self.define(term, component, ONE)?;
            }
            let component = self.indicators[term];
            factors.push(Factor {
                argument,
                component,
            });
        }
        Some(factors)
    }
}
