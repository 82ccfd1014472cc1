//! Flat terms: the symbols in preorder, each with the size of its subterm.
//!
//! A subterm is a slice, a position is an offset, and equality and hashing are those of slices.

mod substitution;
mod unify;

use std::hash::{Hash, Hasher};

use smallvec::{SmallVec, smallvec};

pub use substitution::{Matcher, Substitution};
pub use unify::Unifier;

/// One call of [`TermExt::overlays`].
pub const OVERLAY_COST: usize = 3;

/// An index into the system's symbols. It determines the arity.
pub type Symbol = usize;
pub type Variable = usize;
pub type Term = [Cell];
pub type TermBuf = Vec<Cell>;
/// A position as argument indices, which, unlike an offset, survives instantiation.
pub type Position = Vec<usize>;

/// A symbol or a variable, with the size of the subterm that it is the root of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    size: u32,
    head: u32,
}

/// The bit of a cell's `head` that marks a variable.
const VARIABLE: u32 = 1 << 31;

impl Hash for Cell {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.head);
    }
}

impl Cell {
    pub fn var(variable: Variable) -> Cell {
        Cell {
            size: 1,
            head: variable as u32 | VARIABLE,
        }
    }

    pub fn variable(self) -> Option<Variable> {
        self.is_var().then_some((self.head & !VARIABLE) as usize)
    }

    pub fn symbol(self) -> Option<Symbol> {
        (!self.is_var()).then_some(self.head as usize)
    }

    pub fn is_var(self) -> bool {
        self.head & VARIABLE != 0
    }

    pub fn size(self) -> usize {
        self.size as usize
    }

    /// The same symbol, or the variable that is `shift` higher.
    pub fn raised(self, shift: Variable) -> Cell {
        self.variable()
            .map_or(self, |variable| Cell::var(variable + shift))
    }

    pub fn same_head(self, other: Cell) -> bool {
        self.head == other.head
    }
}

/// Appends `symbol` applied to whatever `arguments` appends.
pub fn push_application<T>(
    out: &mut TermBuf,
    symbol: Symbol,
    arguments: impl FnOnce(&mut TermBuf) -> T,
) -> T {
    let start = out.len();
    out.push(Cell {
        size: 0,
        head: symbol as u32,
    });
    let result = arguments(out);
    out[start].size = (out.len() - start) as u32;
    result
}

pub trait TermExt {
    /// The subterm at an offset.
    fn at(&self, offset: usize) -> &Term;
    /// The offsets of the arguments of the subterm at an offset.
    fn arguments(&self, offset: usize) -> impl Iterator<Item = usize>;
    /// The variables from left to right, each as often as it occurs.
    fn variables(&self) -> impl Iterator<Item = Variable>;
    /// A variable above all of this term's.
    fn fresh_variable(&self) -> Variable;
    /// `|t|ₓ`.
    fn occurrences(&self, variable: Variable) -> usize;
    fn is_linear(&self) -> bool;
    /// The length of the longest branch.
    fn depth(&self) -> usize;
    fn position_of(&self, offset: usize) -> Position;
    fn offset_of(&self, position: &[usize]) -> Option<usize>;
    /// The term with the subterm at an offset replaced by what `replacement` appends.
    fn replaced(&self, offset: usize, replacement: impl FnOnce(&mut TermBuf)) -> TermBuf;
    /// The variant whose variables are numbered by first occurrence.
    fn canonical(&self) -> TermBuf;
    /// Whether the terms agree wherever both have a symbol.
    fn overlays(&self, other: &Term) -> bool;
    /// Whether each variable occurs at least as often in `other`.
    fn variables_survive_in(&self, other: &Term) -> bool;
}

impl TermExt for Term {
    fn at(&self, offset: usize) -> &Term {
        &self[offset..offset + self[offset].size()]
    }

    fn arguments(&self, offset: usize) -> impl Iterator<Item = usize> {
        let mut next = offset + 1;
        let end = offset + self[offset].size();
        std::iter::from_fn(move || {
            let argument = (next < end).then_some(next)?;
            next += self[argument].size();
            Some(argument)
        })
    }

    fn variables(&self) -> impl Iterator<Item = Variable> {
        self.iter().filter_map(|cell| cell.variable())
    }

    fn fresh_variable(&self) -> Variable {
        self.variables().max().map_or(0, |largest| largest + 1)
    }

    fn occurrences(&self, variable: Variable) -> usize {
        self.iter()
            .filter(|&&cell| cell == Cell::var(variable))
            .count()
    }

    fn is_linear(&self) -> bool {
        let mut seen: Vec<bool> = vec![false; self.fresh_variable()];
        self.variables()
            .all(|variable| !std::mem::replace(&mut seen[variable], true))
    }

    fn depth(&self) -> usize {
        let mut ends: Vec<usize> = Vec::new();
        let depth_at = |(offset, cell): (usize, &Cell)| {
            ends.truncate(ends.partition_point(|&end| end > offset));
            ends.push(offset + cell.size());
            ends.len()
        };
        self.iter().enumerate().map(depth_at).max().unwrap_or(0)
    }

    fn position_of(&self, offset: usize) -> Position {
        let mut position = Position::new();
        let mut current = 0;
        while current < offset {
            let before = self
                .arguments(current)
                .enumerate()
                .take_while(|&(_, at)| at <= offset);
            let (index, argument) = before.last().expect("the offset lies in the term");
            position.push(index);
            current = argument;
        }
        position
    }

    fn offset_of(&self, position: &[usize]) -> Option<usize> {
        position
            .iter()
            .try_fold(0, |offset, &index| self.arguments(offset).nth(index))
    }

    fn replaced(&self, offset: usize, replacement: impl FnOnce(&mut TermBuf)) -> TermBuf {
        let mut out = TermBuf::with_capacity(self.len() + 8);
        out.extend_from_slice(&self[..offset]);
        replacement(&mut out);
        let old = self[offset].size;
        let new = (out.len() - offset) as u32;
        for (start, cell) in out[..offset].iter_mut().enumerate() {
            if start + cell.size() > offset {
                cell.size = cell.size - old + new;
            }
        }
        out.extend_from_slice(&self[offset + old as usize..]);
        out
    }

    fn canonical(&self) -> TermBuf {
        let mut renamed = self.to_vec();
        canonicalise(&mut renamed);
        renamed
    }

    fn overlays(&self, other: &Term) -> bool {
        let mut left = 0;
        let mut right = 0;
        while left < self.len() {
            if self[left].is_var() || other[right].is_var() {
                (left, right) = (left + self[left].size(), right + other[right].size());
            } else if self[left].same_head(other[right]) {
                (left, right) = (left + 1, right + 1);
            } else {
                return false;
            }
        }
        true
    }

    fn variables_survive_in(&self, other: &Term) -> bool {
        let mut surplus: Vec<isize> = vec![0; self.fresh_variable().max(other.fresh_variable())];
        other
            .variables()
            .for_each(|variable| surplus[variable] += 1);
        self.variables().for_each(|variable| surplus[variable] -= 1);
        surplus.iter().all(|&count| count >= 0)
    }
}

/// Numbers the variables of one term, or of several in a row, by first occurrence.
pub fn canonicalise(cells: &mut [Cell]) {
    let mut numbers: SmallVec<[u32; 32]> = smallvec![0; cells.fresh_variable()];
    let mut seen: u32 = 0;
    for cell in cells {
        if let Some(variable) = cell.variable() {
            if numbers[variable] == 0 {
                seen += 1;
                numbers[variable] = seen;
            }
            *cell = Cell::var(numbers[variable] as usize - 1);
        }
    }
}
