//! The tuned constants of the solver.

/// Pivots in one check before the entering variable is chosen by Bland's rule, which ends but
/// fills the rows.
pub const PIVOTS_BEFORE_BLAND: u32 = 5000;
/// How much more a conflict weighs than the one before it.
pub const ACTIVITY_GROWTH: f64 = 1.05;
/// Conflicts between two restarts, times the Luby sequence.
pub const RESTART_UNIT: u64 = 128;
/// A disjunction with more parts is a list of cases. They are taken in turn, not weighed.
pub const WIDE: usize = 64;
/// Conflicts in a row that did not need the deep tableau, before the shallow one is used again.
pub const DEEP_PATIENCE: u32 = 32;
/// From so many rows of traps on, the tableaux are reset between two cases. Finding a trap again
/// costs less than carrying its row through every pivot.
pub const ACTIVE_TRAPS: usize = 32;
/// New bounds for splitting on fractions. On an unbounded net splitting need not end.
pub const MAX_SPLITS: u32 = 1000;

// Cubes.

/// Past so many samples only wrong guesses add more.
pub const MAX_EXPLORED: u32 = 30_000;
/// The most words in the table of pairs: 8 MiB.
pub const MAX_PAIR_WORDS: usize = 1 << 20;
/// The first entries of a bag among which every pair is tried as a guess. Small guesses say most.
pub const PAIRED: usize = 12;
/// Going backwards may take very long, so it is given up past so many cubes or samples, or so much
/// work after the first candidate: a few seconds.
pub const MAX_CUBES: usize = 200_000;
pub const MAX_SAMPLES: u32 = 100_000;
pub const MAX_CUBE_WORK: u64 = 400_000_000;
/// The steps of a random run, and the share of all work that goes to such runs. A wrong guess is
/// found out much faster forwards than backwards.
pub const WALK: u64 = 64;
pub const WANDER_DIVISOR: u64 = 2;
