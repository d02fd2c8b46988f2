//! The tuned constants of the shared searches, each with its reason. None can change a verdict.
//!
//! A unit of work is roughly one token copied or compared.

// The scheduler.

/// The quota of the first round; each further one doubles it. Everyday claims end within it, and
/// so never pay for a second method or a thread.
pub const FIRST_QUOTA: u64 = 2_000_000;
/// The quota of the last round where no method is sure to end, as on unbounded nets: some seconds.
pub const LAST_QUOTA: u64 = FIRST_QUOTA << 8;
/// The last quota for a claim that only adds to what is known, as in a diff: a part of a second.
pub const BRIEF_QUOTA: u64 = FIRST_QUOTA << 2;
/// A method that does not lead gets this fraction. It mostly loses, and its memory is then wasted.
pub const ASIDE_DIVISOR: u64 = 4;
/// How much the rounds grow before a method starts anew. Its earlier turns then hardly count.
pub const AFRESH_GROWTH: u64 = 16;
/// On a task that was handed back, such a method gets this fraction. So chains of reductions end,
/// and all of them together cost about as much as the searches.
pub const NESTED_DIVISOR: u64 = 4;
/// For a method that a test runs alone: what a reduction has in its first turn on a small claim.
pub const SOLO_QUOTA: u64 = 16_000_000;
/// How much work passes between two looks at the limits: well under a millisecond.
pub const POLL: u64 = 1 << 15;

// Pumps.

/// How many of its nearest ancestors every marking is compared with. Short pumps are then found
/// at once, and a long branch stays linear.
pub const NEAR_ANCESTORS: usize = 64;

// Walks.

/// How often a tour plans anew for one action. A plan fails where one step takes what another
/// needs, and after a few tries another action is the better bet.
pub const TOUR_PLANS: i64 = 4;

// Safety.

/// For each set of a cover. A net that has a cover seldom needs more than a few.
pub const COVER_BACKTRACKS: usize = 20_000;
/// Past this many markings a second token may lie deep, so random runs are tried once.
pub const SHALLOW_MARKINGS: u32 = 5_000;
/// The most such runs, and the most steps in all: about what the markings before them cost.
pub const SAFETY_WALKS: u64 = 2_000;
pub const SAFETY_STEPS: u64 = 200_000;
/// From then on linear facts get this many times the work of the listing, which seldom ends soon.
pub const SAFETY_FACTS_SHARE: usize = 4;
