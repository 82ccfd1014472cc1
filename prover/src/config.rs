//! Every tuning number of the prover. None of them bears on whether a proof is valid.
//!
//! *Work* is counted, not timed: one unit is roughly the time to copy and compare one symbol. A
//! number that is called a *cap* is multiplied as a search with a time-out goes on.

use std::time::Duration;

/// A fixed amount, and one more for each item.
#[derive(Clone, Copy)]
pub struct Linear {
    fixed: usize,
    each: usize,
}

const fn linear(fixed: usize, each: usize) -> Linear {
    Linear { fixed, each }
}

impl Linear {
    pub fn of(self, items: usize) -> usize {
        self.each.saturating_mul(items).saturating_add(self.fixed)
    }
}

// Effort

/// The work of a search without a time-out, for one strategy.
pub const DEFAULT_EFFORT: u64 = 100_000_000;
/// The same without probabilities, where finding a loop is all that there is to do.
pub const DEFAULT_EFFORT_FOR_LOOPS: u64 = 200_000_000;
/// The effort once not PAST is proved, by what that took. Strict drift shows early or, as a rule, never.
pub const WORK_FOR_STRICTNESS: Linear = linear(20_000_000, 10);
/// After this much work, a search asks whether a quick proof of termination makes it futile.
pub const WORK_BEFORE_CEILING: u64 = 3_000_000;
/// The work of that proof, for AST and again for SAST.
pub const CEILING_EFFORT: u64 = 10_000_000;
/// The work of looking for a simpler proof of what is proved already.
pub const SIMPLIFYING_EFFORT: u64 = 2_000_000;
/// The work of dropping what a proof does not need.
pub const MINIMISING_EFFORT: u64 = 100_000_000;
/// The work of ruling components out before the search.
pub const DESCENT_EFFORT: u64 = 30_000_000;
/// With a time-out, each new start has this many times the effort, and twice the caps.
pub const EFFORT_GROWTH: u64 = 4;
/// The most that a time-out multiplies the caps by.
pub const WIDEST_BREADTH: usize = 128;
/// The work between two looks at the clock.
pub const WORK_PER_GLANCE: u64 = 20_000;

// Time, threads and memory

/// One part in this many of a time-out is kept for writing and checking the certificate.
pub const RESERVED_PART: u32 = 20;
/// That part is at most this long.
pub const LONGEST_RESERVE: Duration = Duration::from_millis(500);
/// This much more is kept for each symbol of the rules, which a certificate repeats.
pub const RESERVE_PER_SYMBOL: Duration = Duration::from_micros(2);
/// A longer time-out would overflow the clock.
pub const LONGEST_TIMEOUT: Duration = Duration::from_secs(1 << 30);
/// No more threads are started, whatever is asked for.
pub const MOST_JOBS: usize = 256;
/// Deep terms and long fractions recurse, so the search runs on stacks of its own.
pub const STACK_BYTES: usize = 32 << 20;
/// The allocator maps this much at a time.
pub const BLOCK_BYTES: usize = 32 << 20;
/// A thread's stack and first block.
pub const THREAD_BYTES: usize = STACK_BYTES + BLOCK_BYTES;
/// Under a limit on memory, there is one thread for this much room.
pub const ROOM_PER_THREAD: usize = 4 * THREAD_BYTES;
/// The stack of the thread that watches the room. Its block stands in for the caller's, which has one.
pub const WATCHER_BYTES: usize = 4 << 20;
/// How often that thread looks.
pub const BETWEEN_LOOKS: Duration = Duration::from_millis(1);

// Scheduling

/// A shorter turn would be mostly overhead.
pub const SHORTEST_TURN: f64 = 3000.0;
/// No round hands out much more work, so that memory is looked at often enough.
pub const LARGEST_ROUND: f64 = 50_000_000.0;
/// This many tasks take their turn before their findings are read.
pub const TASKS_PER_BATCH: usize = 1024;
/// A reproducible search is laid out for this many threads, however many there are.
pub const THREADS_AT_FIXED_EFFORT: usize = 2;
/// The tasks together keep at most this many bytes between batches.
pub const MOST_BYTES: usize = 768 << 20;
/// A task is halved only after this much work.
pub const LEAST_WORK_TO_SPLIT: u64 = 2_000_000;
/// A larger task is not halved, as that copies it.
pub const MOST_BYTES_TO_SPLIT: usize = 32 << 20;
/// The share of the wilder loop finders, where a loop alone proves nothing.
pub const SHARE_OF_WILD_LOOPS: f64 = 0.2;
/// The share of asking the proof rules for families, which puts it after the first tries.
pub const SHARE_OF_PROPOSING: f64 = 0.6;
/// The share of all left-hand sides together, where loop finders do better.
pub const SHARE_OF_CERTAIN_LEFT_SIDES: f64 = 0.2;
/// Otherwise that family gets one more share for this many kinds.
pub const KINDS_PER_SHARE: f64 = 10.0;
/// The root, or family of a root, at this rank gets half the share of the first.
pub const HALF_SHARE_RANK: f64 = 2.0;
/// The same among the families that a task proposes.
pub const HALF_SHARE_RANK_OF_PROPOSALS: f64 = 3.0;
/// A queue treats everything dearer as this.
pub const DEAREST_PRIORITY: usize = 4096;

// The system

/// Each round lets a rule's place in the order depend on symbols one rule further away.
pub const COLOURING_ROUNDS: usize = 4;
/// Where comparing all calls with their rules would cost more, only heads are compared.
pub const MOST_COMPARISONS: usize = 3_000_000;
/// A symbol that may turn into more is taken to turn into anything.
pub const MOST_HEAD_CHANGES: usize = 200;
/// A component with more calls is not tried by the subterm criterion.
pub const MOST_SUBTERM_PAIRS: usize = 200;
/// The choices of arguments that the subterm criterion tries.
pub const MOST_PROJECTIONS: usize = 300;
/// Bindings may describe exponentially large terms, so unification gives up after this.
pub const MOST_UNIFICATION_STEPS: usize = 20_000;
/// The symbols of an argument that decide whether it changes, as calls may nest deeply.
pub const GLIMPSE: usize = 32;
/// Cap: in a larger system, no data of a sort is looked for.
pub const MOST_SYMBOLS_FOR_SORTS: usize = 5000;
/// Cap: the constants, and the contexts, that are tried for a sort.
pub const MOST_PER_SORT: usize = 6;
/// Cap: the symbols of such a context.
pub const LARGEST_CONTEXT: usize = 12;
/// The sorts of this many symbols are searched for a constant that may stand anywhere.
pub const MOST_SYMBOLS_FOR_A_FILLER: usize = 50;

// Loops

/// Cap: the symbols of a pair, by those of the component's largest term.
pub const LARGEST_PAIR: Linear = linear(100, 6);
/// Each symbol of a pair beyond this many takes longer to copy.
pub const SHORT_PAIR: usize = 64;
/// How often a pair is instantiated to make it loop.
pub const MOST_REPAIRS: usize = 8;
/// Cap: the rules, smallest first, that are tried at variables.
pub const MOST_RULES_AT_VARIABLES: usize = 100;
/// Going forwards, each symbol of a pair's start counts as this many steps.
pub const PENALTY_FOR_A_LARGE_START: usize = 4;
/// A step that no pattern needs counts as this many.
pub const PENALTY_FOR_A_WILD_STEP: usize = 3;
/// Cap: the loops of one turn that are offered as roots.
pub const MOST_LOOPS_PER_TURN: usize = 500;

// Candidates

/// Cap: the roots of one component.
pub const MOST_ROOTS: usize = 5000;
/// Cap: the symbols of a root. A larger one makes every node of its graph large.
pub const LARGEST_ROOT: usize = 2500;
/// Each variable of a root costs a pass over it, so no time-out lifts this bound on their product.
pub const MOST_PASSES: usize = 4 * LARGEST_ROOT * LARGEST_ROOT;
/// When this many roots are admitted, they are also tried together.
pub const JOINT_TRIES: [usize; 3] = [3, 12, 48];
/// How many of each root's pumps go into such a joint family.
pub const PUMPS_PER_JOINT_ROOT: usize = 3;
/// Cap: the calls with calls in their arguments that go into it.
pub const MOST_NESTED_CALLS: usize = 50;
/// Cap: the left-hand sides of a component that each proof rule is asked about.
pub const MOST_RULES: usize = 8;
/// Cap: the variables of a root, the most changed first, for which pumps are guessed.
pub const MOST_VARIABLES: usize = 8;
/// Cap: variables that never change fill that list up to this length.
pub const FEWEST_VARIABLES: usize = 4;
/// Cap: the pumps of one root.
pub const MOST_PUMPS: usize = 24;
/// Past this many symbols in all guesses, variables are pumped only one at a time.
pub const MOST_JOINT_CELLS: usize = 200_000;
/// Cap: the results of a first step that are searched for pumps.
pub const MOST_RESULTS_FOR_PUMPS: usize = 96;
/// The symbols of such a result, by those of the root.
pub const LARGEST_RESULT_FOR_PUMPS: Linear = linear(100, 20);

// The graph

/// Cap: the symbols of a node, by those of the largest root and rule.
pub const LARGEST_NODE: Linear = linear(100, 4);
/// Cap: the same for any root. Each subterm is a node too, so memory is quadratic in it.
pub const LARGEST_TERM: usize = 10_000;
/// Exploring on from a term that has a mark at its top waits this many steps.
pub const AFTER_A_MARK: usize = 4;
/// A step that no pattern needs waits this many.
pub const UNNEEDED_STEP: usize = 6;
/// A term waits one step more for growing by this many symbols.
pub const SYMBOLS_PER_PENALTY: usize = 4;
/// Growth beyond this many symbols adds no wait.
pub const MOST_PENALISED_GROWTH: usize = 40;
/// Cap: the calls at which a term is cut. Every subset of them gives a node.
pub const MOST_CUTS: usize = 6;
/// Cap: the arguments that may carry a counter. Each choice lists all the others.
pub const MOST_CARRIERS: usize = 16;
/// From the highest down, this many counters are tried for a mark.
pub const MOST_COUNTERS_TRIED: usize = 3;
/// A term is pumped up to this size to reach a root, by the symbols of both.
pub const LARGEST_SHORTFALL: Linear = linear(0, 8);

// Trees

/// A graph is solved again when it has grown by this factor.
pub const GROWTH_BETWEEN_SOLUTIONS: f64 = 1.5;
/// Solving a graph may take this much work.
pub const SOLVING_BASE: u64 = 1_000_000;
/// It may take this much more for each node and edge.
pub const SOLVING_PER_ITEM: u64 = 1000;
/// And this much for the cube of the number of kinds, which exact weights may need.
pub const SOLVING_PER_CUBE: u64 = 4;
/// More kinds add nothing to that allowance.
pub const MOST_KINDS_SOLVED: usize = 5000;
/// An unfinished family with more kinds is a reason to advise a time-out.
pub const MOST_KINDS_AT_DEFAULT_EFFORT: usize = 100;
/// Cap: the steps on a branch of a single tree.
pub const DEEPEST_TREE: usize = 48;
/// Cap: the nodes of a single tree.
pub const MOST_TREE_NODES: usize = 2000;
/// This many trees are tried, as one may fail on a condition that its value does not show.
pub const MOST_OFFERS: usize = 4;
/// Values of trees that are closer count as equal. Exact arithmetic has the last word.
pub const TREE_TOLERANCE: f64 = 1e-11;
/// A policy has to be better by this share of its value.
pub const RELATIVE_ROUNDING: f64 = 1e-12;
/// Floats take a spectral radius within this of 1 to be 1.
pub const NEARLY_CRITICAL: f64 = 1e-9;
/// Exact arithmetic first looks for a spectral radius of 1 plus 2 to the minus this.
pub const FIRST_SEPARATION_BITS: u64 = 64;
/// Each step multiplies the value of a pumped kind by this, to keep it finite.
pub const COUNTER_DISCOUNT: f64 = 1.0 - 1e-7;
/// A carrier changes its action only for this much, which keeps trees small.
pub const WORTHWHILE_GAIN: f64 = 1e-4;
/// A class that loses more than this in each step is not looked at, whatever its weights.
pub const HOPELESS_GAIN: f64 = -0.05;
/// The classes of pumped kinds that are weighed.
pub const MOST_CLASSES: usize = 3;

// Weights

/// The drift that floats cannot be trusted to tell from 0.
pub const WEIGHT_NOISE: f64 = 1e-9;
/// The drifts that rounded weights aim for. A wider margin allows coarser weights.
pub const MARGINS: [f64; 7] = [0.25, 0.03, 4e-3, 5e-4, 1e-5, 1e-7, WEIGHT_NOISE];
/// Tokens are followed for this many rounds to see which kind gets most.
pub const ROUNDS_FOR_BUSIEST_KIND: usize = 60;
/// A smaller pivot counts as 0.
pub const SMALLEST_PIVOT: f64 = 1e-13;
/// Elimination stays sparse on so few rows.
pub const SMALLEST_DENSE_MATRIX: usize = 16;
/// It turns dense when one pivot would fill in one entry of this many.
pub const DENSE_FILL_IN: usize = 64;

// Readable proofs

/// A tree or proof with at most this many nodes is small enough.
pub const READABLE_NODES: usize = 32;
/// One of the paper's theorems is preferred, unless its proof is this many times as large.
pub const WORTH_OF_A_THEOREM: usize = 3;
/// Larger trees are not searched for steps to skip, which takes quadratic time.
pub const MOST_NODES_TO_SHORTEN: usize = 100;
/// With more kinds, each is not tried for whether other weights would do without it.
pub const MOST_KINDS_TO_THIN: usize = 12;
/// With more kinds, a reader gains nothing from a few less, and inlining is quadratic.
pub const MOST_KINDS_TO_INLINE: usize = 48;
/// Inlining makes no tree larger than this.
pub const LARGEST_INLINED_TREE: usize = 64;
/// Inlining may make a proof larger only up to this size.
pub const MOST_NODES_FROM_INLINING: usize = 24;

// Single proof rules

/// Cap: the terms that the search for one derivation looks at.
pub const MOST_DERIVED_TERMS: usize = 250;
/// The symbols of such a term, by those of the first.
pub const LARGEST_DERIVED_TERM: Linear = linear(60, 4);
/// The symbols of a derivation's goal, and of a term under two counters.
pub const LARGEST_PUMPED_TERM: usize = 400;
/// The largest factor or count that a derivation is tried for.
pub const MOST_PUMPINGS: i32 = 64;
/// How far each of two counters may fall in one round.
pub const DEEPEST_PAIR_DROP: i32 = 4;
/// Cap: the holes that are tried for a tower.
pub const MOST_HOLES: usize = 8;
/// Cap: the changing arguments of a root that is closed.
pub const MOST_CLOSED_ARGUMENTS: usize = 4;
/// Cap: the closings of one root.
pub const MOST_CLOSINGS: usize = 60;
/// Cap: the left-hand sides that are tried as generators of exponential values.
pub const MOST_GENERATORS: usize = 24;
/// The first base that a paying kind is tried with. No later one has a larger denominator.
pub const LOWEST_BASE: (i32, i32) = (11, 10);
/// The last base that it is tried with.
pub const HIGHEST_BASE: i32 = 12;
/// Bases with a larger denominator stop short of the highest.
pub const FINEST_HIGH_BASE: i32 = 3;
/// What the graph counts for a mark from generating to paying: just enough to want one.
pub const A_TRIFLE: f64 = 1e-9;

// Start terms

/// One part in this many of a search's effort goes into what the start terms rewrite to.
pub const REACHING_PART: u64 = 30;
/// Cap: the symbols of such a term.
pub const LARGEST_REACHED_TERM: usize = 300;
/// Cap: the steps that lead to it.
pub const LONGEST_ENTRY: usize = 600;
/// Cap: the first calls into a component that are tried as roots.
pub const MOST_REACHED_ROOTS: usize = 3;
/// Basic terms are tried with data of these depths.
pub const BASIC_DEPTHS: [i32; 4] = [0, 1, 2, 5];
/// The work of the first look at whether `main`, or a basic term, leads into a disproof.
pub const FIRST_LOOK: u64 = 8_000;
/// The work of the last look, and of searching for another disproof that it does lead into.
pub const PREFERRING_EFFORT: u64 = 3_000_000;
/// The work of each part of bounding the probability that a start term ends.
pub const BOUNDING_EFFORT: u64 = 60_000_000;
/// The work of growing the graph for that.
pub const BOUNDING_GRAPH_EFFORT: u64 = 1_000_000;
/// A kind that ends with at least this probability is of no use for a bound.
pub const HOPELESS_FACTOR: f64 = 1.0 - 1e-6;
/// A step is preferred to a mark only if it gains this share of the chance to go on.
pub const WORTHWHILE_FACTOR: f64 = 1e-8;
/// The margins for the base and for the factors, and the unit that they are rounded to, finest first.
pub const PRECISIONS: [[f64; 3]; 4] = [
    [1e-9, 1e-11, 1e-13],
    [1e-9, 1e-13, 1e-15],
    [1e-6, 1e-9, 1e-12],
    [1e-3, 1e-6, 1e-9],
];
/// The rounds of an iteration towards a fixed point.
pub const MOST_ITERATIONS: usize = 50_000;
/// The steps of Newton's method.
pub const MOST_NEWTON_STEPS: usize = 80;
/// This is added to the diagonal, so that `x = x` stays at 0.
pub const NEWTON_DAMPING: f64 = 1e-12;
/// An iteration has converged if it changes no value by more than this.
pub const CONVERGED: f64 = 1e-15;
/// It has diverged once a value is this large.
pub const DIVERGED: f64 = 1e9;
/// The least base is found by halving an interval this often.
pub const BISECTIONS: usize = 40;
/// No smaller base is tried.
pub const LEAST_BASE: f64 = 1e-6;

// Proving termination

/// The work of the first, brief search for a disproof, when both ways are searched.
pub const GLANCING_EFFORT: u64 = 150_000;
/// The work of the second, before the dearer templates.
pub const BRIEF_EFFORT: u64 = 4_000_000;
/// With a time-out, the levels of templates start again this often, each time with more effort.
pub const MOST_DEEPENINGS: u32 = 4;
/// The work of finding the calls of the rules. It keeps a proof within the checker's limit on work.
pub const ANALYSING_EFFORT: u64 = 40_000_000;
/// Unfolding makes no term larger than this, and no larger one is searched for redexes.
pub const LARGEST_CASE_TERM: usize = 400;
/// Unfolding gives a case at most this many outcomes.
pub const MOST_CASE_OUTCOMES: usize = 40;
/// Unfolding makes at most this many more cases than there are rules.
pub const MOST_NEW_CASES: usize = 150;
/// The unfoldings of one proof.
pub const MOST_UNFOLDINGS: usize = 1000;
/// After each round, a case takes at most this many steps of helpers that split nothing.
pub const MOST_EVALUATIONS: usize = 40;
/// Helpers are unfolded for this many rounds, and then the component's own functions for one.
pub const HELPER_ROUNDS: usize = 2;
/// The further rounds of unfolding that are tried for SAST, once AST is proved.
pub const ROUNDS_FOR_SAST: usize = 3;
/// The latest measures that are tried again before a new one is looked for.
pub const REMEMBERED_MEASURES: usize = 8;
/// The most steps in all the ways from a stage's calls to its usable cases.
pub const MOST_SLOTS: usize = 1_000_000;
/// The work for one measure with maxima.
pub const MAXIMA_EFFORT: u64 = 25_000_000;
/// The most pieces of a maximum that is worked out.
pub const MOST_PIECES: usize = 32;
/// The most arguments of a symbol that gets a maximum.
pub const WIDEST_MAXIMUM: usize = 8;
/// The relations between arguments that size-change termination composes.
pub const MOST_SIZE_CHANGES: usize = 600;
/// The monomials of a term's size or cost.
pub const MOST_MONOMIALS: usize = 300;
/// Only a symbol with at most this many arguments gets products of two.
pub const WIDEST_PRODUCT: usize = 4;
/// The outcomes for which a linear program each is solved: at first, and in a thorough search.
pub const MOST_OUTCOMES_TRIED: [usize; 2] = [4, 60];
/// The bits of a number in a circuit.
pub const WIDEST_NUMBER: u32 = 20;
/// The gates of a circuit.
pub const MOST_GATES: usize = 150_000;
/// The SAT solver first stops for a look at the budget after this many conflicts, then ever later.
pub const CONFLICTS_PER_GLANCE: u64 = 100;
/// The rows times the unknowns of a linear program.
pub const LARGEST_PROGRAM: usize = 300_000;
/// The same for one that is solved in integers.
pub const LARGEST_EXACT_PROGRAM: usize = 40_000;
/// The same for one whose exact optimum is preferred to a rounded point near it.
pub const LARGEST_OPTIMAL_PROGRAM: usize = 2_000;
/// A float is taken for the simplest fraction within this share of it.
pub const ROUNDING_TOLERANCE: f64 = 1e-9;
/// Floats are not believed about a linear program with longer numbers.
pub const TRUSTED_BITS: usize = 16;

pub mod counting;

/// The forms of measure that are tried, in levels of rising effort.
pub mod templates {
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
        Sat { conflicts: u64 },
    }

    pub struct Template {
        pub solver: Solver,
        /// The components of a size.
        pub dimension: usize,
        /// The sizes of symbols without rules, of those with rules, and the costs of the latter.
        pub data: Form,
        pub functions: Form,
        pub cost: Form,
        /// Whether it is tried for an interpretation too, where each slope starts from 1.
        pub interprets: bool,
    }

    pub struct Level {
        pub templates: &'static [Template],
        /// Whether measures with maxima are tried after them.
        pub tries_maxima: bool,
        /// The work for AST, and again for SAST.
        pub effort: u64,
        /// What the conflicts are multiplied by. Above 1, linear programs are solved thoroughly.
        pub persistence: u64,
        /// The rounds of unfolding.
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

    const fn linear(data: Form, functions: Form, cost: Form, interprets: bool) -> Template {
        Template {
            solver: Solver::Linear,
            dimension: 1,
            data,
            functions,
            cost,
            interprets,
        }
    }

    const fn sat(
        dimension: usize,
        [data, functions, cost]: [[u32; 3]; 3],
        conflicts: u64,
    ) -> Template {
        Template {
            solver: Solver::Sat { conflicts },
            dimension,
            data: bits(data),
            functions: bits(functions),
            cost: bits(cost),
            interprets: true,
        }
    }

    const ONE: Range = Range { least: 1, bits: 0 };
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
    /// Every symbol has a weight, which decides Markov chains in an argument.
    const WEIGHTS: Template = linear(WEIGHTED, WEIGHTED, WEIGHTED, true);
    /// An argument counts or does not.
    const SMALL: Template = sat(1, [[2, 1, 0], [2, 1, 0], [4, 2, 0]], 400);
    /// Arguments count up to three times, and constants are finer.
    const MEDIUM: Template = sat(1, [[3, 1, 0], [4, 2, 0], [7, 4, 0]], 1500);
    /// The same for data.
    const STEEP: Template = sat(1, [[2, 2, 0], [3, 2, 0], [5, 3, 0]], 1500);
    /// Two arguments may be multiplied.
    const PRODUCTS: Template = sat(1, [[2, 1, 0], [2, 2, 1], [5, 3, 2]], 1500);
    /// A size is a pair.
    const PAIRS: Template = sat(2, [[1, 1, 0], [2, 1, 0], [4, 2, 0]], 1500);

    /// The same, with larger coefficients.
    const FINE_PAIRS: Template = sat(2, [[2, 1, 0], [5, 2, 0], [6, 3, 0]], 3000);

    pub const LEVELS: [Level; 4] = [
        Level {
            templates: &[COSTS, COUNTED, WEIGHTS, SMALL],
            tries_maxima: false,
            effort: 80_000_000,
            persistence: 1,
            rounds: 14,
        },
        Level {
            templates: &[COSTS, COUNTED, WEIGHTS, MEDIUM, STEEP],
            tries_maxima: false,
            effort: 120_000_000,
            persistence: 2,
            rounds: 14,
        },
        Level {
            templates: &[COSTS, COUNTED, SMALL],
            tries_maxima: true,
            effort: 80_000_000,
            persistence: 1,
            rounds: 4,
        },
        Level {
            templates: &[COSTS, SMALL, PAIRS, PRODUCTS, FINE_PAIRS],
            tries_maxima: false,
            effort: 200_000_000,
            persistence: 3,
            rounds: 14,
        },
    ];
}

/// The work that each operation is charged.
pub mod cost {
    use super::{Linear, linear};

    /// Keeping a term that a start term rewrites to, by its symbols.
    pub const REACHED_TERM: Linear = linear(50, 4);
    /// One round towards a fixed point, by the size of the equations.
    pub const FLOAT_ITERATION: Linear = linear(2, 1);
    /// Instantiating a term and searching it for redexes, by its symbols.
    pub const INSTANCE: Linear = linear(15, 3);
    /// Building an outcome of an unfolded case, by its symbols.
    pub const UNFOLDED_OUTCOME: Linear = linear(150, 8);
    /// Adding a multiple of a polynomial, by its monomials.
    pub const MONOMIALS: Linear = linear(15, 50);
    /// Composing two relations between arguments, by their entries.
    pub const SIZE_CHANGE: Linear = linear(30, 10);
    /// Comparing two maxima, by the symbols that are measured.
    pub const MAXIMA: Linear = linear(60, 30);
    /// One gate of a circuit, with its clauses.
    pub const GATE: usize = 90;
    /// One propagation in the SAT solver.
    pub const PROPAGATION: usize = 18;
    /// Setting up a linear program, by its entries.
    pub const PROGRAM: Linear = linear(1000, 100);
    /// Solving it in floats, for each row and unknown.
    pub const FLOAT_PIVOTS: usize = 15;
    /// One entry in a pivot in integers, by the square of its words.
    pub const EXACT_PIVOT: Linear = linear(20, 1);

    /// Looking a term up in the graph, by its symbols.
    pub const NODE_LOOKUP: Linear = linear(20, 2);
    /// Adding a node to the graph.
    pub const NEW_NODE: usize = 60;
    /// Trying a pumped kind's mark, by the term's symbols.
    pub const PUMPED_MARK: Linear = linear(150, 12);
    /// Trying any other mark, by the root's symbols.
    pub const PLAIN_MARK: Linear = linear(10, 1);
    /// Testing calls for whether they may be redexes.
    pub const PENDING_CALLS: Linear = linear(0, 60);
    /// Finding the steps that are needed, by the patterns compared.
    pub const DEMAND: Linear = linear(40, 8);
    /// Trying a rule or one of its calls at a position.
    pub const RULE_TRIED: usize = 6;
    /// Building the result of a step, by its symbols.
    pub const RESULT: Linear = linear(20, 1);
    /// Building and replaying a tree, by its nodes.
    pub const TREE: Linear = linear(0, 400);
    /// Going over a graph in both directions, by its nodes and edges.
    pub const SWEEP: Linear = linear(0, 2);
    /// Evaluating a node under a policy, by the cost of its numbers.
    pub const EVALUATED_NODE: Linear = linear(20, 1);
    /// Comparing the symbols of two terms up to their variables.
    pub const OVERLAY: usize = 3;
    /// One repair in the test for a loop, by the pair's symbols.
    pub const REPAIR: Linear = linear(0, 2);
    /// Queueing a pair, by its symbols.
    pub const QUEUED_PAIR: Linear = linear(20, 1);
    /// Narrowing a pair, by the symbols that are read and written.
    pub const BUILT_PAIR: Linear = linear(20, 1);
    /// What each symbol of a long pair costs on top, as the recursion gets deep.
    pub const LONG_PAIR: Linear = linear(0, 3);
    /// Testing whether the end of a pair may call a rule.
    pub const CALL_TRIED: usize = 4;
    /// Recovering one step of a loop.
    pub const LOOP_STEP: usize = 40;
    /// Trying a rule in a derivation.
    pub const DERIVATION_RULE: usize = 10;
    /// Keeping a term of a derivation, by its symbols.
    pub const DERIVED_TERM: Linear = linear(120, 6);
    /// Setting up the derivation for one variable.
    pub const DERIVATION: usize = 200;
    /// Trying a mark with two shifts, by the term's symbols.
    pub const PAIR_MARK: Linear = linear(600, 40);
    /// Setting up a graph, by its kinds.
    pub const NEW_GRAPH: Linear = linear(500, 300);
    /// Asking the proof rules for families, by how many they propose.
    pub const PROPOSALS: Linear = linear(5000, 1000);
    /// Making a family for a loop, by the symbols of its roots.
    pub const ADMITTED_FAMILY: Linear = linear(2000, 100);
    /// Comparing a call with a left-hand side, by its symbols.
    pub const CALL_COMPARED: Linear = linear(8, 1);
    /// This many flags are cleared for one unit of work.
    pub const FLAGS_CLEARED_PER_UNIT: usize = 4;
    /// Sixteen operations on floats or residues.
    pub const SIXTEEN_FLOAT_OPERATIONS: usize = 4;
    /// The same on fractions, for each word, by their number of words.
    pub const SIXTEEN_EXACT_OPERATIONS: Linear = linear(1000, 100);
    /// One entry of a matrix, in one round of lifting.
    pub const LIFTED_ENTRY: usize = 30;
    /// Updating a sparse row, by its entries, without the arithmetic.
    pub const SPARSE_ROW: Linear = linear(10, 1);
    /// Loading a row of a matrix, by its entries.
    pub const NEW_ROW: Linear = linear(60, 10);
    /// Updating a dense row, by the cost of its arithmetic.
    pub const DENSE_ROW: Linear = linear(4, 1);
    /// Visiting a symbol of the symbol transition graph.
    pub const SYMBOL_VISITED: usize = 2;
    /// Pumping a term once, by its symbols.
    pub const PUMPING: Linear = linear(40, 8);
    /// Judging a smaller draft anew, by its nodes.
    pub const TRIAL: Linear = linear(0, 2000);
    /// Copying a draft, by its kinds.
    pub const COPIED_DRAFT: Linear = linear(0, 100);
    /// Setting up the exact inequalities, by the marks.
    pub const WEIGHING: Linear = linear(0, 1000);
}

/// How much an explanation shows, and at what size.
pub mod explain {
    /// Prose is wrapped at this many columns.
    pub const TEXT_WIDTH: usize = 92;
    /// A tree is cut into parts of about this many rows.
    pub const ROWS_PER_PART: usize = 20;
    /// A subtree with fewer nodes is shown in place, even if its part is full.
    pub const SMALLEST_PART: usize = 4;
    /// On a page, the sections of all later trees are folded.
    pub const OPEN_TREES: usize = 3;
    /// With more leaves, those of equal worth are written as one summand.
    pub const MOST_SUMMANDS: usize = 12;
    /// A start term with more symbols is described, not spelt out.
    pub const LARGEST_START: usize = 500;
    /// No more argument places of the rules are searched for a constant that fits the start term.
    pub const MOST_SLOTS: usize = 10_000;
    /// This many runs are sampled, since those that end at once show little.
    pub const RUNS_SAMPLED: usize = 24;
    /// This many of the longest are drawn. `page.css` has a colour for each.
    pub const RUNS_DRAWN: usize = 5;
    /// The samples' seed, which makes a certificate's page the same every time.
    pub const SAMPLE_SEED: u64 = 1;
    /// A sample run stops after this many rounds.
    pub const ROUNDS_PER_RUN: usize = 60;
    /// A sample run stops once it has more tokens.
    pub const MOST_TOKENS: usize = 10_000;
    /// A sample run on two counters starts with both at this value.
    pub const SAMPLE_COUNTER: f64 = 2.0;
    /// A fraction with more characters is given as a decimal in running text.
    pub const LONGEST_FRACTION: usize = 9;
    /// This many runs are simulated beside a bound.
    pub const RUNS_SIMULATED: usize = 20_000;
    /// A simulated run of terms stops after this many steps.
    pub const STEPS_PER_RUN: usize = 1000;
    /// It stops once its term has more symbols.
    pub const LARGEST_SIMULATED: usize = 1000;
    /// The symbols that all simulated runs of terms may look at together.
    pub const SIMULATING_EFFORT: usize = 10_000_000;

    /// On a page, all later stages of a proof of termination are folded.
    pub const OPEN_STAGES: usize = 4;
    /// On a page, a listing with more lines is folded.
    pub const OPEN_LINES: usize = 20;
    /// A sentence names no more rules or functions.
    pub const MOST_LISTED: usize = 8;
    /// The one sentence on why a system terminates speaks of no more stages.
    pub const MOST_CAUSES: usize = 2;
    /// No later arguments of a call are compared with those before it.
    pub const MOST_ARGUMENTS: usize = 32;
    /// A call graph with more functions is not drawn.
    pub const MOST_FUNCTIONS: usize = 200;
    /// A polynomial with more summands, or of a higher degree, is not written out.
    pub const MOST_MONOMIALS: usize = 64;
    /// Nor is one with a coefficient of more bits.
    pub const LONGEST_COEFFICIENT: usize = 1024;
    /// The products of monomials that the sums of one stage may take.
    pub const MEASURING_EFFORT: usize = 1_000_000;

    /// The measures of a call graph, in pixels. Its boxes are those of a tree.
    pub mod graph {
        /// The width of the whole figure.
        pub const WIDTH: f64 = 360.0;
        /// A name with more letters is cut short.
        pub const LONGEST_NAME: usize = 22;
        /// No box is narrower, so that arrows pass by the names of the groups.
        pub const NARROWEST_BOX: f64 = 150.0;
        /// From the top of a box to that of the next.
        pub const ROW: f64 = 34.0;
        /// The space for the name of a group.
        pub const HEADER: f64 = 26.0;
        /// The space between groups.
        pub const GAP: f64 = 4.0;
        /// From the middle of a box's side to where an arrow meets it.
        pub const PORT: f64 = 6.0;
        /// How far out the shortest arrow is pulled.
        pub const LEAST_BOW: f64 = 30.0;
        /// An arrow of this length is pulled half of the remaining way to the edge.
        pub const BOW: f64 = 120.0;
        /// `page.css` has so many colours for groups.
        pub const COLOURS: usize = 4;
    }

    /// The measures of a tree on a page, in pixels.
    pub mod tree {
        /// The width of a letter.
        pub const LETTER: f64 = 8.4;
        /// From the top of a row to that of the next.
        pub const ROW: f64 = 36.0;
        /// The height of a node's box.
        pub const BOX: f64 = 26.0;
        /// From the top of a box to the baseline of its text.
        pub const BASELINE: f64 = 18.0;
        /// The radius of a box's corners.
        pub const CORNER: f64 = 4.0;
        /// The space on either side of the text in a box.
        pub const PADDING: f64 = 8.0;
        /// The space above and below a highlight in a box.
        pub const INSET: f64 = 3.0;
        /// How far a branch stands to the right of its parent.
        pub const INDENT: f64 = 34.0;
        /// From the left of a box to the edge that leaves it.
        pub const EDGE_OFFSET: f64 = 12.0;
        /// The space between a box and its note.
        pub const BEFORE_NOTE: f64 = 12.0;
        /// The space that keeps the outlines of boxes from being clipped.
        pub const MARGIN: f64 = 1.0;
        /// The height that is added to that of the rows, for the margins above and below.
        pub const UNDER_LAST_ROW: f64 = 4.0;
    }

    /// The labels of a figure, and its measures in pixels.
    pub mod plot {
        /// With more bars, only some are labelled.
        pub const MOST_LABELS: usize = 9;
        /// A number with more characters is rounded.
        pub const LONGEST_LABEL: usize = 6;
        /// A bound with a longer label is just called the bound.
        pub const LONGEST_BOUND: usize = 40;
        /// A rounded number is a multiple of one over this.
        pub const ROUNDING: f64 = 100.0;
        /// From here on, a rounded number has an exponent.
        pub const PLAIN_BELOW: f64 = 10_000.0;
        /// The width of the whole figure.
        pub const WIDTH: f64 = 360.0;
        /// The height of the whole figure.
        pub const HEIGHT: f64 = 214.0;
        /// Where the vertical axis stands.
        pub const LEFT: f64 = 46.0;
        /// Where the horizontal axis ends.
        pub const RIGHT: f64 = 350.0;
        /// Where the highest value is drawn.
        pub const TOP: f64 = 22.0;
        /// Where the horizontal axis lies.
        pub const BOTTOM: f64 = 170.0;
        /// The share of its room that a bar fills.
        pub const BAR_SHARE: f64 = 0.7;
        /// No bar is wider.
        pub const WIDEST_BAR: f64 = 48.0;
        /// The space between a bar and the number above it.
        pub const ABOVE_BAR: f64 = 5.0;
        /// The space between the vertical axis and its labels.
        pub const BESIDE_AXIS: f64 = 6.0;
        /// Lowering a label by this centres it on its height.
        pub const HALF_LETTER: f64 = 4.0;
        /// From the horizontal axis down to the baseline of its labels.
        pub const LABEL_DROP: f64 = 16.0;
        /// From the horizontal axis down to the baseline of its name.
        pub const AXIS_NAME_DROP: f64 = 36.0;
    }
}
