//! The max-polynomials that are tried for a symbol, simplest first.
//!
//! They follow what programs on numerals compute: constants, successors, sums, differences and
//! maxima.

use itertools::Itertools;

use super::Constraints;
use super::pieces::Piece;
use crate::trs::System;
use crate::trs::term::{Symbol, Term, TermExt};

/// The greatest of 0 and these pieces, whose unknowns are the sizes of a symbol's arguments.
pub type Formula = Vec<Piece>;

fn piece(arity: usize, constant: i64, summands: &[(usize, i64)]) -> Piece {
    let mut piece = Piece::from_elem(0, arity + 1);
    piece[0] = constant;
    for &(argument, coefficient) in summands {
        piece[argument + 1] += coefficient;
    }
    piece
}

fn is_ground(term: &Term) -> bool {
    term.variables().next().is_none()
}

/// The candidates for a size. `slack` is added to differences, so that they still vary that far
/// below 0. A walk that can jump over 0 needs this.
pub fn sizes(system: &System, symbol: Symbol, slack: i64) -> Vec<Formula> {
    let arity = system.arity(symbol);
    let one = |constant: i64, summands: &[(usize, i64)]| vec![piece(arity, constant, summands)];
    let all: Vec<(usize, i64)> = (0..arity).map(|argument| (argument, 1)).collect();
    let mut formulas: Vec<Formula> = Vec::new();
    if arity == 0 {
        formulas.extend([0, 1, slack + 1].map(|constant| one(constant, &[])));
    } else if !system.has_rules(symbol) {
        formulas.extend((0..arity).rev().map(|x| one(1, &[(x, 1)])));
        formulas.extend([one(1, &all), one(0, &[])]);
    } else {
        formulas.extend([0, slack + 1].map(|constant| one(constant, &[])));
        for x in 0..arity {
            formulas.extend([0, -1, 1, slack].map(|constant| one(constant, &[(x, 1)])));
            formulas.extend([one(slack + 1, &[(x, -1)]), one(0, &[(x, 2)])]);
        }
        for (x, y) in (0..arity)
            .cartesian_product(0..arity)
            .filter(|(x, y)| x != y)
        {
            formulas.extend([slack, slack + 1].map(|constant| one(constant, &[(x, 1), (y, -1)])));
        }
        for (x, y) in (0..arity).tuple_combinations() {
            formulas.extend([0, 1].map(|constant| one(constant, &[(x, 1), (y, 1)])));
            formulas.push([one(0, &[(x, 1)]), one(0, &[(y, 1)])].concat());
        }
    }
    formulas.into_iter().unique().collect()
}

/// The candidates for a cost: an argument, or its distance to another one or to a numeral. Each
/// also comes in a maximum with a *guard*: an argument in which a case matches a ground term, such
/// as `true`.
pub fn costs(
    system: &System,
    constraints: &Constraints<'_>,
    symbol: Symbol,
    slack: i64,
) -> Vec<Formula> {
    let arity = system.arity(symbol);
    let cases = constraints.cases;
    let callers = constraints.calls.iter().map(|id| &cases.list[id.0]);
    let own = callers.filter(|case| case.head() == symbol);
    let is_guard = |argument: &usize| {
        let pattern = |lhs: &Term| {
            lhs.arguments(0)
                .nth(*argument)
                .is_some_and(|at| is_ground(lhs.at(at)))
        };
        own.clone().any(|case| pattern(&case.lhs))
    };
    let (guards, counters): (Vec<usize>, Vec<usize>) = (0..arity).partition(is_guard);
    let count = |constant: i64, summands: &[(usize, i64)]| piece(arity, constant + slack, summands);
    let mut bases: Vec<Piece> = Vec::new();
    for &x in &counters {
        let others = counters.iter().filter(|&&y| y != x);
        bases.extend(others.map(|&y| count(0, &[(x, 1), (y, -1)])));
        bases.push(count(0, &[(x, 1)]));
    }
    let terms = constraints.calls.iter().map(|&id| cases.term(id));
    let numerals = terms.filter_map(|term| {
        let parts = (0..term.len()).map(|at| term.at(at));
        parts
            .filter(|part| is_ground(part))
            .map(|part| part.len() as i64 - 1)
            .max()
    });
    for (limit, &x) in numerals.sorted().dedup().cartesian_product(&counters) {
        bases.push(count(limit, &[(x, -1)]));
    }
    bases.push(count(0, &[]));
    let mut formulas: Vec<Formula> = Vec::new();
    for (extra, mut base) in (0..=2).cartesian_product(bases) {
        base[0] += extra;
        for (&guard, constant) in guards.iter().cartesian_product(0..=1) {
            formulas.push(vec![base.clone(), piece(arity, constant, &[(guard, 1)])]);
        }
        formulas.push(vec![base]);
    }
    formulas.sort_by_key(Vec::len);
    formulas
}
