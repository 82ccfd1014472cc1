//! The limits of the search for disproofs by indexed terms.

/// All its work: a few tenths of a second at most.
pub const EFFORT: u64 = 30_000_000;
/// The same where not PAST is known already.
pub const EFFORT_FOR_STRICTNESS: u64 = 20_000_000;
pub const WORK_PER_SYMBOL: usize = 12;
/// For one monomial of a value in one leaf.
pub const WORK_PER_LEAF: usize = 300;

/// The bases of the powers that are guessed for exponents, steps and values.
pub const BASES: [u32; 3] = [2, 3, 4];

/// Guessed start terms, both of calls on data and of nested calls.
pub const MOST_STARTS: usize = 60;
pub const STATES_FROM_THE_START: usize = 400;
pub const STATES_FROM_A_GUESS: usize = 30;
/// How far above 0 the numbers of a root start. A loop may need large numbers to get away.
pub const OFFSETS: [usize; 4] = [0, 1, 3, 6];
/// Combinations of choices between rules that apply to the same call.
pub const MOST_CHOICES: usize = 8;

/// Splits on the way to one case, and cases of one kind.
pub const MOST_SPLITS: usize = 10;
pub const MOST_CASES: usize = 40;
pub const LARGEST_TREE: usize = 400;
pub const LONGEST_PATH: usize = 60;
/// Steps with several outcomes on one path.
pub const MOST_TOSSES: usize = 4;

/// Lemmas that wait for each other's proofs.
pub const DEEPEST_LEMMA: usize = 4;
pub const LONGEST_DERIVATION: usize = 40;
/// Arguments with powers that a lemma may generalise.
pub const MOST_ARGUMENTS: usize = 3;
/// The small numbers that are tried for each parameter, if there are one, two or three.
pub const SAMPLES_PER_PARAMETER: [usize; 3] = [5, 4, 3];
pub const LONGEST_SAMPLE_RUN: usize = 1_000;
