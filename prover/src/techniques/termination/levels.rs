//! The templates that are tried, in levels of rising effort.

use crate::trs::System;

/// A coefficient is `least` plus an unknown of so many bits. For a linear program, any bits
/// stand for any fraction.
#[derive(Clone, Copy)]
pub struct Range {
    pub least: u32,
    pub bits: u32,
}

/// The ranges of a polynomial's constant, of each argument, and of each product of two.
pub struct Form {
    pub constant: Range,
    pub slope: Range,
    pub product: Range,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Solver {
    Linear,
    /// A linear program over a table of ground calls, which takes the place of the forms.
    Table,
    Sat {
        conflicts: u64,
    },
}

pub struct Template {
    pub solver: Solver,
    /// The components of a size.
    pub dimension: usize,
    /// The sizes of symbols without rules, of those with rules, and the costs of the latter.
    pub data: Form,
    pub functions: Form,
    pub cost: Form,
    /// Whether it is tried for rule removal too, where each slope starts from 1.
    pub serves_rule_removal: bool,
    /// It is tried only on a component of at least so many cases.
    pub fewest_cases: usize,
}

#[derive(Clone, Copy)]
pub struct Level {
    pub templates: &'static [Template],
    /// Whether interpretations with max-polynomials are tried after them.
    pub tries_max_polynomials: bool,
    pub effort_for_ast: u64,
    pub effort_for_sast: u64,
    /// What the conflicts are multiplied by. Above 1, linear programs are solved thoroughly.
    pub conflict_factor: u64,
    /// The rounds of narrowing.
    pub rounds: usize,
}

const fn unknown(bits: u32) -> Range {
    Range { least: 0, bits }
}

const fn bits([constant, slope, product]: [u32; 3]) -> Form {
    Form {
        constant: unknown(constant),
        slope: unknown(slope),
        product: unknown(product),
    }
}

const fn linear(data: Form, functions: Form, cost: Form, serves_rule_removal: bool) -> Template {
    Template {
        solver: Solver::Linear,
        dimension: 1,
        data,
        functions,
        cost,
        serves_rule_removal,
        fewest_cases: 0,
    }
}

const fn sat(dimension: usize, [data, functions, cost]: [[u32; 3]; 3], conflicts: u64) -> Template {
    Template {
        solver: Solver::Sat { conflicts },
        dimension,
        data: bits(data),
        functions: bits(functions),
        cost: bits(cost),
        serves_rule_removal: true,
        fewest_cases: 0,
    }
}

pub const ONE: Range = Range { least: 1, bits: 0 };
pub const UNKNOWN: Range = unknown(1);
const NOTHING: Form = bits([0, 0, 0]);
const AFFINE: Form = bits([1, 1, 0]);
const SYMBOLS: Form = Form {
    constant: ONE,
    slope: ONE,
    ..NOTHING
};
const WEIGHTED: Form = Form {
    slope: ONE,
    ..AFFINE
};

/// Each function has a constant cost, which decides branching processes.
const COSTS: Template = linear(NOTHING, NOTHING, bits([1, 0, 0]), false);
/// Data is measured by its symbols, which decides one-counter automata.
const COUNTED: Template = linear(SYMBOLS, AFFINE, AFFINE, true);
/// The same with a fixed slope, which is steep enough for any but a tiny trend. The program is then
/// monotone, and so is solved at any size.
const STEEPLY_COUNTED: Template = Template {
    fewest_cases: 150,
    ..linear(
        SYMBOLS,
        NOTHING,
        Form {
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
    ..COSTS
};
/// Every symbol has a weight, which decides Markov chains in an argument.
const WEIGHTS: Template = linear(WEIGHTED, WEIGHTED, WEIGHTED, true);
/// An argument counts or does not.
const SMALL: Template = sat(1, [[2, 1, 0], [2, 1, 0], [4, 2, 0]], 400);
/// Arguments count up to three times, and constants are finer.
const MEDIUM: Template = sat(1, [[3, 1, 0], [4, 2, 0], [7, 4, 0]], 1500);
/// Two arguments may be multiplied.
const PRODUCTS: Template = sat(1, [[2, 1, 0], [2, 2, 1], [5, 3, 2]], 1500);
/// A size is a pair.
const PAIRS: Template = sat(2, [[1, 1, 0], [2, 1, 0], [4, 2, 0]], 1500);

/// The same, with larger coefficients.
const FINE_PAIRS: Template = sat(2, [[2, 1, 0], [5, 2, 0], [6, 3, 0]], 3000);

/// Linear polynomials, by linear programming or with very small coefficients.
pub const LINEAR: Level = Level {
    templates: &[
        COSTS,
        STEEPLY_COUNTED,
        COUNTED,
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
    templates: &[COSTS, COUNTED, WEIGHTS, MEDIUM],
    tries_max_polynomials: false,
    effort_for_ast: 50_000_000,
    effort_for_sast: 120_000_000,
    conflict_factor: 2,
    rounds: 14,
};

/// Maxima of linear polynomials, which can say what a guard means.
pub const MAX_POLYNOMIALS: Level = Level {
    templates: &[COSTS, COUNTED, SMALL],
    tries_max_polynomials: true,
    effort_for_ast: 30_000_000,
    effort_for_sast: 30_000_000,
    conflict_factor: 1,
    rounds: 4,
};

/// Matrices of dimension 2, and products of two arguments.
pub const MATRICES: Level = Level {
    templates: &[COSTS, SMALL, PAIRS, PRODUCTS, FINE_PAIRS],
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
