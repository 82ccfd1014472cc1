//! The templates for interpretations, grouped into levels of rising effort.
//!
//! A *template* fixes the monomials of each symbol and the range of each coefficient, and leaves
//! the values to a solver. A *level* is a list of templates with a budget. The scheduler runs each
//! level as a technique of its own, so a costly template never holds up a cheap one.

use crate::trs::System;

/// A coefficient is `least` plus an unknown of `bits` bits. In a linear program, the unknown is any
/// non-negative rational if `bits` is positive.
#[derive(Clone, Copy)]
pub struct Range {
    pub least: u32,
    pub bits: u32,
}

/// The ranges of a polynomial's coefficients: of its constant, of each argument, and of each
/// product of two arguments.
pub struct Coefficients {
    pub constant: Range,
    pub slope: Range,
    pub product: Range,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Solver {
    Linear,
    /// A linear program with one unknown for each ground call. It ignores the template's ranges.
    Table,
    Sat {
        conflicts: u64,
    },
}

pub struct Template {
    pub solver: Solver,
    /// The number of components of a size.
    pub dimension: usize,
    /// The sizes of constructors.
    pub constructors: Coefficients,
    /// The sizes of defined symbols.
    pub defined: Coefficients,
    /// The costs of defined symbols.
    pub cost: Coefficients,
    /// Whether it is also tried for rule removal, where each slope is at least 1.
    pub serves_rule_removal: bool,
    /// It is tried only on a component with at least this many cases.
    pub fewest_cases: usize,
}

#[derive(Clone, Copy)]
pub struct Level {
    pub templates: &'static [Template],
    /// Whether max-polynomial interpretations are tried after the templates.
    pub tries_max_polynomials: bool,
    pub effort_for_ast: u64,
    pub effort_for_sast: u64,
    /// Multiplies the SAT solver's limit on conflicts, and the work for max-polynomials. Above 1,
    /// the search by linear programs is also more thorough.
    pub conflict_factor: u64,
    /// The most rounds of narrowing.
    pub rounds: usize,
}

const fn unknown(bits: u32) -> Range {
    Range { least: 0, bits }
}

const fn bits([constant, slope, product]: [u32; 3]) -> Coefficients {
    Coefficients {
        constant: unknown(constant),
        slope: unknown(slope),
        product: unknown(product),
    }
}

const fn linear(
    constructors: Coefficients,
    defined: Coefficients,
    cost: Coefficients,
    serves_rule_removal: bool,
) -> Template {
    Template {
        solver: Solver::Linear,
        dimension: 1,
        constructors,
        defined,
        cost,
        serves_rule_removal,
        fewest_cases: 0,
    }
}

const fn sat(
    dimension: usize,
    [constructors, defined, cost]: [[u32; 3]; 3],
    conflicts: u64,
) -> Template {
    Template {
        solver: Solver::Sat { conflicts },
        dimension,
        constructors: bits(constructors),
        defined: bits(defined),
        cost: bits(cost),
        serves_rule_removal: true,
        fewest_cases: 0,
    }
}

pub const ONE: Range = Range { least: 1, bits: 0 };
pub const UNKNOWN: Range = unknown(1);
const ZERO: Coefficients = bits([0, 0, 0]);
const AFFINE: Coefficients = bits([1, 1, 0]);
const SYMBOL_COUNT: Coefficients = Coefficients {
    constant: ONE,
    slope: ONE,
    ..ZERO
};
const WEIGHTED: Coefficients = Coefficients {
    slope: ONE,
    ..AFFINE
};

/// Each defined symbol has a constant cost, which suits branching processes.
const CONSTANT_COSTS: Template = linear(ZERO, ZERO, bits([1, 0, 0]), false);
/// The size of a constructor term is its number of symbols, which suits one-counter automata.
const TERM_SIZE: Template = linear(SYMBOL_COUNT, AFFINE, AFFINE, true);
/// The same with a fixed slope, which is steep enough unless the drift is tiny. The linear program
/// is then monotone, and so can be solved for large systems.
const STEEP_TERM_SIZE: Template = Template {
    fewest_cases: 150,
    ..linear(
        SYMBOL_COUNT,
        ZERO,
        Coefficients {
            slope: Range {
                least: 1000,
                bits: 0,
            },
            ..AFFINE
        },
        false,
    )
};
/// Each ground call has a cost of its own.
const GROUND_CALLS: Template = Template {
    solver: Solver::Table,
    fewest_cases: 2,
    ..CONSTANT_COSTS
};
/// Every symbol adds a weight to the sum of its arguments, which suits Markov chains in an
/// argument.
const WEIGHTS: Template = linear(WEIGHTED, WEIGHTED, WEIGHTED, true);
/// In a size, each argument has the coefficient 0 or 1.
const SMALL: Template = sat(1, [[2, 1, 0], [2, 1, 0], [4, 2, 0]], 400);
/// In a defined symbol's size, an argument has a coefficient of up to 3. Constants are larger too.
const MEDIUM: Template = sat(1, [[3, 1, 0], [4, 2, 0], [7, 4, 0]], 1500);
/// The same in the size of a constructor. It finds no further verdict, but lower bounds.
const STEEP: Template = sat(1, [[2, 2, 0], [3, 2, 0], [5, 3, 0]], 1500);
/// Two arguments may be multiplied.
const PRODUCTS: Template = sat(1, [[2, 1, 0], [2, 2, 1], [5, 3, 2]], 1500);
/// A matrix interpretation of dimension 2.
const SMALL_MATRICES: Template = sat(2, [[1, 1, 0], [2, 1, 0], [4, 2, 0]], 1500);

/// The same, with larger coefficients.
const LARGER_MATRICES: Template = sat(2, [[2, 1, 0], [5, 2, 0], [6, 3, 0]], 3000);

/// Linear polynomials, by linear programming or with very small coefficients.
pub const LINEAR: Level = Level {
    templates: &[
        CONSTANT_COSTS,
        STEEP_TERM_SIZE,
        TERM_SIZE,
        WEIGHTS,
        GROUND_CALLS,
        SMALL,
    ],
    tries_max_polynomials: false,
    effort_for_ast: 80_000_000,
    effort_for_sast: 80_000_000,
    conflict_factor: 1,
    rounds: 14,
};

/// Linear polynomials with larger coefficients.
pub const WIDE: Level = Level {
    templates: &[CONSTANT_COSTS, TERM_SIZE, WEIGHTS, MEDIUM, STEEP],
    tries_max_polynomials: false,
    effort_for_ast: 50_000_000,
    effort_for_sast: 120_000_000,
    conflict_factor: 2,
    rounds: 14,
};

/// Max-polynomials, which can express what a guard tests.
pub const MAX_POLYNOMIALS: Level = Level {
    templates: &[CONSTANT_COSTS, TERM_SIZE, SMALL],
    tries_max_polynomials: true,
    effort_for_ast: 30_000_000,
    effort_for_sast: 30_000_000,
    conflict_factor: 1,
    rounds: 4,
};

/// Matrices of dimension 2, and products of two arguments.
pub const MATRICES: Level = Level {
    templates: &[
        CONSTANT_COSTS,
        SMALL,
        SMALL_MATRICES,
        PRODUCTS,
        LARGER_MATRICES,
    ],
    tries_max_polynomials: false,
    effort_for_ast: 170_000_000,
    effort_for_sast: 100_000_000,
    conflict_factor: 3,
    rounds: 14,
};

pub const ALL_LEVELS: [Level; 4] = [LINEAR, WIDE, MAX_POLYNOMIALS, MATRICES];

impl Level {
    /// Max-polynomials need innermost rewriting.
    pub fn applies_to(&self, system: &System) -> bool {
        !self.tries_max_polynomials || system.is_innermost()
    }

    pub fn multiplied(self, factor: u64) -> Level {
        Level {
            effort_for_ast: self.effort_for_ast * factor,
            effort_for_sast: self.effort_for_sast * factor,
            conflict_factor: self.conflict_factor * factor,
            ..self
        }
    }
}
