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
/// Traps that have a row before the idle ones lose theirs.
pub const ACTIVE_TRAPS: usize = 4096;
/// New bounds for splitting on fractions. On an unbounded net splitting need not end.
pub const MAX_SPLITS: u32 = 1000;

// Cubes.

/// The random runs before the first guess, and their length. A wrong guess costs more than a run.
pub const FIRST_WALKS: u32 = 32;
pub const WALK: usize = 128;
/// The length of the run from a marking that has belied a guess.
pub const SHORT_WALK: usize = 8;
/// Random transitions that are tried for one step, before a run ends.
pub const PROBES: usize = 64;
/// The first entries of a bag among which every pair is tried as a guess. Small guesses say most.
pub const PAIRED: usize = 12;
/// Going backwards may take very long, so it is given up past so many cubes or samples.
pub const MAX_CUBES: usize = 200_000;
pub const MAX_SAMPLES: u32 = 100_000;
