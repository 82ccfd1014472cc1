//! A bound that depends on the variables of the start.
//!
//! The checker prints it, so this folder is trusted. Nothing here may change a value: pieces are
//! merged only where they are equal, and the tests compare what is printed with the tree.

mod expression;
mod notation;
mod region;
#[cfg(test)]
mod tests;

use std::fmt;

use itertools::Itertools;

use super::Polynomial;
use crate::Bound;
use crate::certificate::integers::{Step, Tree};
use expression::Expression;
pub use expression::Quotients;
use notation::Notation;
use region::Region;

/// The most symbols in a formula before its pieces are merged. Quotients are written out, so that a
/// small tree could have a huge one.
const MOST_SYMBOLS: usize = 20_000;

/// An exact upper bound that is a polynomial on each of some pieces. It prints as
/// `x*(n - x) if 0 < x < n, else 0`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula {
    /// Each value with the regions where it holds. No two regions overlap.
    pieces: Vec<(Expression, Vec<Region>)>,
    otherwise: Expression,
}

impl Formula {
    /// The function that has each leaf's value where the tree leads to that leaf. `None` if it is
    /// too long to print.
    #[doc(hidden)]
    pub fn new(tree: &Tree<Polynomial>) -> Option<Formula> {
        let mut leaves = Leaves::default();
        leaves.collect(tree, &Region::default(), &Quotients::default())?;
        let mut pieces: Vec<(Expression, Vec<Region>)> = Vec::new();
        for Piece { region, value } in leaves.pieces {
            match pieces.iter_mut().find(|(known, _)| *known == value) {
                Some((_, regions)) => regions.push(region),
                None => pieces.push((value, vec![region])),
            }
        }
        let last = pieces
            .iter()
            .position_max_by_key(|(value, regions)| (value.is_zero(), regions.len()))?;
        let (otherwise, _) = pieces.remove(last);
        Some(Formula { pieces, otherwise })
    }

    /// Its value, if that is the same number everywhere.
    pub fn constant(&self) -> Option<Bound> {
        let value = self.otherwise.as_constant()?;
        self.pieces.is_empty().then(|| Bound::new(&value))
    }

    /// The highest degree of a piece. A quotient has the degree of its dividend.
    pub fn degree(&self) -> u32 {
        self.values().map(Expression::degree).max().unwrap_or(0)
    }

    /// The formula as an expression of Python, such as `x*(n - x) if 0 < x < n else 0`.
    ///
    /// All its arithmetic is on integers, but for one last `/` where a piece may be a fraction. In a
    /// name that Python does not allow, each such character becomes `_`, and a keyword gets a `_`
    /// at its end.
    pub fn python(&self) -> String {
        let regions = self.pieces.iter().flat_map(|(_, regions)| regions);
        let expressions = self.values().chain(regions.flat_map(Region::forms));
        let notation = Notation::python(expressions.flat_map(Expression::variables).collect());
        let pieces = self.pieces.iter().map(|(value, regions)| {
            let condition = notation.union(regions);
            format!("{} if {condition} else ", notation.factored(value))
        });
        pieces.chain([notation.factored(&self.otherwise)]).collect()
    }

    /// The bound as one on the expected steps, in words.
    #[doc(hidden)]
    pub fn as_steps(&self) -> String {
        match self.constant() {
            Some(bound) => bound.as_steps(),
            None => format!("at most {}", self.in_words(" steps on average")),
        }
    }

    /// The bound as one on the expected cost, in words.
    #[doc(hidden)]
    pub fn as_cost(&self) -> String {
        format!("a cost of at most {}", self.in_words(" on average"))
    }

    fn values(&self) -> impl Iterator<Item = &Expression> {
        let values = self.pieces.iter().map(|(value, _)| value);
        values.chain([&self.otherwise])
    }

    /// The `unit` follows the first value.
    fn in_words(&self, mut unit: &str) -> String {
        let notation = Notation::Plain;
        let mut text = String::new();
        for (value, regions) in &self.pieces {
            let value = notation.factored(value);
            text += &format!("{value}{unit} if {}, ", notation.union(regions));
            unit = "";
        }
        if !self.pieces.is_empty() {
            text += "else ";
        }
        text + &notation.factored(&self.otherwise) + unit
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.in_words(""))
    }
}

struct Piece {
    region: Region,
    value: Expression,
}

impl Piece {
    /// One piece for both, if they are neighbours and this one's value is right for the other too.
    fn extended_to(&self, other: &Piece) -> Option<Piece> {
        let region = self.region.joined(&other.region)?;
        // A piece that is 0 reads better as a part of the final `else 0`.
        let agrees_at_its_point = || {
            !other.value.is_zero()
                && !self.value.has_quotient()
                && other.region.simplify(&self.value) == other.region.simplify(&other.value)
        };
        (self.value == other.value || agrees_at_its_point()).then(|| Piece {
            region,
            value: self.value.clone(),
        })
    }
}

#[derive(Default)]
struct Leaves {
    pieces: Vec<Piece>,
    symbols: usize,
}

impl Leaves {
    fn collect(
        &mut self,
        tree: &Tree<Polynomial>,
        region: &Region,
        quotients: &Quotients,
    ) -> Option<()> {
        match &tree.step {
            Step::Absurd => {}
            Step::Split(_, sides) if sides.iter().any(is_absurd) => {
                for side in sides.iter() {
                    self.collect(side, region, quotients)?;
                }
            }
            Step::Split(polynomial, sides) => {
                self.count(quotients.symbols(polynomial))?;
                let halves = region.split(&quotients.expression(polynomial));
                for (side, half) in sides.iter().zip(halves) {
                    if let Some(half) = half {
                        self.collect(side, &half, quotients)?;
                    }
                }
            }
            Step::Divide(quotient, below) => {
                self.count(quotients.symbols(&quotient.dividend))?;
                self.count(quotients.symbols(&quotient.divisor))?;
                let mut quotients = quotients.clone();
                quotients.define(quotient);
                self.collect(below, region, &quotients)?;
            }
            Step::Leaf(value) => {
                self.count(quotients.symbols(value))?;
                self.count(region.forms().map(Expression::symbols).sum())?;
                self.add(Piece {
                    region: region.clone(),
                    value: quotients.expression(value),
                });
            }
        }
        Some(())
    }

    fn count(&mut self, symbols: usize) -> Option<()> {
        self.symbols = self.symbols.saturating_add(symbols);
        if self.symbols > MOST_SYMBOLS {
            return None;
        }
        Some(())
    }

    fn add(&mut self, mut piece: Piece) {
        while let Some((place, merged)) = self.pieces.iter().enumerate().find_map(|(place, it)| {
            Some((place, it.extended_to(&piece).or(piece.extended_to(it))?))
        }) {
            self.pieces.remove(place);
            piece = merged;
        }
        self.pieces.push(piece);
    }
}

/// Whether no values lead here, so that the split above says nothing.
fn is_absurd(tree: &Tree<Polynomial>) -> bool {
    match &tree.step {
        Step::Absurd => true,
        Step::Split(_, sides) => sides.iter().all(is_absurd),
        Step::Divide(_, below) => is_absurd(below),
        Step::Leaf(_) => false,
    }
}
