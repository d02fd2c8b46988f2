//! The tuned constants of these methods, each with its reason. None can change a verdict.

/// The listing works alone for this long, about a tenth of a second. What it finds is worth the
/// wait: a shortest run, or the number of markings.
pub const HEAD_START: u64 = 60_000_000;
/// For `bounded` that number is often what was asked for, so it gets about a second.
pub const HEAD_START_TO_COUNT: u64 = 600_000_000;
/// Later it gets this fraction of a round. By then it seldom wins, and it alone needs much memory.
pub const LISTING_DIVISOR: u64 = 2;
/// Storing a successor costs about this much, besides copying it.
pub const LOOKUP: usize = 24;
/// A search for runs never ends by itself. It gives up after this much work for each node and arc
/// of the net, so that `unknown` on a small unbounded net comes at once,
pub const PATIENCE_PER_ARC: u64 = 1 << 20;
/// and on any net within about a minute.
pub const MAX_PATIENCE: u64 = 1 << 33;
/// More tokens than any net starts with, or any walk collects, and small enough for exact sums.
pub const MANY_TOKENS: i64 = 1 << 44;
/// The work of one turn, where the solver and the walks that it steers alternate. Many fit a round.
pub const TURN: u64 = 100_000;
