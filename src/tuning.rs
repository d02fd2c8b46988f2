//! The tuned constants of the methods, each with its reason. None can change a verdict.
//!
//! Quotas count units of work. A unit is roughly one token copied or compared.

/// The scheduler, and the searches that all theories share.
pub mod search {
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
    /// A depth-first search starts again, in another order, after so many markings, then twice as many:
    /// a bad first choice then costs little.
    pub const FIRST_DIVE: usize = 1 << 10;
    pub const LONGEST_DIVE: usize = 1 << 22;
    /// Every other dive stops at a depth, which doubles, as a branch may have no end.
    pub const FIRST_DEPTH: usize = 8;
    /// The most transitions that wait on a dive's stack, and the most firings in a run: 64 and 16 MiB.
    pub const MAX_WAITING: usize = 1 << 24;
    pub const MAX_RUN: usize = 1 << 22;
    /// The added price of a transition that leads away from the aim: more than most whole plans.
    pub const DETOUR: u64 = 200;
    /// The scales of random walks. Each allows 8 times the work of the one before.
    pub const WALK_SCALES: u32 = 7;
    /// For shortening a run: a part of a second, as the verdict is known by then.
    pub const CUT_QUOTA: u64 = 30_000_000;
    /// How many later firings are looked at when one is left out: at first, and the factor after that.
    /// Most firings are needed by a near one.
    pub const CUT_WINDOW: usize = 8;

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
}

/// The solver for linear facts.
pub mod facts {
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

    /// Past so many samples only wrong conjectures add more.
    pub const MAX_EXPLORED: u32 = 30_000;
    /// The most words in the table of pairs: 8 MiB.
    pub const MAX_PAIR_WORDS: usize = 1 << 20;
    /// The first entries of a bag among which every pair is tried as a conjecture. Small conjectures say most.
    pub const PAIRED: usize = 12;
    /// Going backwards may take very long, so it is given up past so many cubes or samples, or so much
    /// work after the first candidate: a few seconds.
    pub const MAX_CUBES: usize = 200_000;
    pub const MAX_SAMPLES: u32 = 100_000;
    pub const MAX_CUBE_WORK: u64 = 400_000_000;
    /// The steps of a random run, and the share of all work that goes to such runs. A wrong conjecture is
    /// found out much faster forwards than backwards.
    pub const WALK: u64 = 64;
    pub const WANDER_DIVISOR: u64 = 2;
}

/// Questions about the markings of one net.
pub mod questions {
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
}

/// Refinement.
pub mod refinement {
    // When methods start.

    /// The quota of the third round, by which the searches have decided most claims that they can.
    /// Easy claims never pay for the methods that start later.
    pub const PATIENCE: u64 = 8_000_000;

    /// The round in which reductions start. Threads cost the searches their square, even where those
    /// do well.
    pub fn reductions_after(size: u64) -> u64 {
        size.saturating_pow(2).clamp(PATIENCE, 8 * PATIENCE)
    }

    /// For the first try at a simulation: enough if no step has to be solved again and again.
    pub fn quick_simulation_quota(size: u64) -> u64 {
        500_000 + 200 * size
    }

    /// For an embedding: linear, but for the threads of the widest fork, which are tried in pairs.
    pub fn embedding_quota(size: usize, widest: usize) -> u64 {
        (20_000 + 16 * size + widest * widest / 2) as u64
    }

    // The antichain search.

    /// The sizes to which sets are narrowed, and whether clauses are cut short. Equal threads need
    /// one configuration; a few cover a late choice; with more, the exact search is as good.
    pub const WIDTHS: [(usize, bool); 4] = [(1, true), (1, false), (4, false), (16, false)];
    /// For unbounded nets: the rising counts up to which tokens and pumps are followed exactly. Small
    /// counts are the rule, and each restart costs a whole search.
    pub const PRECISIONS: [u32; 7] = [1, 2, 4, 8, 16, 64, 1024];
    /// With this many nodes at a marking, fingerprints of their debts pay for themselves.
    pub const MANY_RIVALS: usize = 8;
    /// The most tokens of one place that a reply moves on without need, as a pump may refill it.
    pub const MAX_SETTLED: u32 = 16;
    /// The most consumers, inputs and one-token sets that are looked at to tell that a silent move has no
    /// rival. It keeps the test constant.
    pub const MAX_RIVALS: usize = 16;
    /// The transitions of a focus that the cost of a step includes. Where threads share variables, a
    /// focus spreads over the whole net.
    pub const SMALL_FOCUS: usize = 64;
    /// How many enclosing threads retirement looks at. It keeps deep nesting linear.
    pub const MAX_SCOPES: usize = 32;

    // Nets that are not safe.

    /// After each failure to learn a barrier twice as many markings pass untried, up to this many, so
    /// a net without barriers pays little.
    pub const BARRIER_GAP: u32 = 256;
    /// The largest table for the state equation, and the most work on one. The table is dense.
    pub const BARRIER_CELLS: usize = 1 << 21;
    pub const BARRIER_QUOTA: u64 = 20_000_000;
    /// So many markings are visited breadth first, so that the pump of a small net is a short one.
    pub const SHALLOW_PUMP: u32 = 2_000;
    /// For the pump that an `unknown` names, before the search: a timeout leaves no time afterwards.
    pub const REMARK_QUOTA: u64 = 1 << 18;

    // Word automata.

    /// The most words in the table of sources by label: 32 MiB.
    pub const WORDS_TABLE: usize = 1 << 22;
    /// In units of work for each arc of the two nets: how long short runs go first, and when an
    /// embedding is looked for. That costs more than most searches between large automata.
    pub const SHORT_FIRST: u64 = 1;
    pub const EMBED_AFTER: u64 = 64;
    /// Below this many arcs the embedding is tried first, as its certificate is smaller.
    pub const FEW_ARCS: u64 = 1_000;

    // Simulation. Each bound keeps one step's cost constant, so that the whole stays linear.

    /// How many silent steps ahead a place's next labels are looked for.
    pub const MAX_LOOKAHEAD: usize = 4;
    /// A fork with this many outputs is solved again once for all its threads, not once for each.
    pub const WIDE_FORK: usize = 8;
    /// Plans for one goal: each makes up for tokens that the one before used twice.
    pub const MAX_PLANS: usize = 6;
    /// Transitions tried for one label. The nearest come first, and a far one seldom fits.
    pub const MAX_CANDIDATES: usize = 16;
    /// Markings visited where planning fails. That serves a few tokens, and more would be a search.
    pub const MAX_MARKINGS: usize = 256;

    // Linear facts.

    /// Until a marking slips through, which is soon where facts cannot help, they take this many
    /// shares of a method aside.
    pub const FACTS_SHARES: u64 = 4;
    /// A solver that closes cases is likely to end, so it gets up to so many such quotas in one turn.
    pub const FACTS_SLICES: usize = 4;
    /// What setting up costs, for each node and arc of a net and for each pair of actions.
    pub const FACTS_SETUP: u64 = 100;
    /// The most pairs of actions, and the most arcs that a product may add. Memory bounds both.
    pub const MAX_PAIRS: u64 = 500_000;
    pub const MAX_PRODUCT_ARCS: usize = 2_000_000;
    /// Passes over the transitions in search of two concurrent actions. Less than setting up costs.
    pub const GLANCE_ROUNDS: usize = 32;
    /// For making the right net deterministic. Facts about a larger automaton are seldom linear.
    pub const AUTOMATON_QUOTA: u64 = 16_000_000;
    /// The sequences of the right net that may answer one label, or finish in one final marking.
    pub const MAX_ANSWERS: usize = 16;

    // Reductions.

    /// Loops are added to an automaton only while it grows at most this many times.
    pub const MAX_LOOP_GROWTH: usize = 64;

    // Substitution.

    /// For the first try, which comes after one round of the searches.
    pub fn quick_substitution_quota(size: u64) -> u64 {
        1_000_000 + 200 * size
    }

    /// For the algebra on two terms with so many actions. Most true claims need a tenth of it.
    pub fn algebra_quota(actions: usize) -> u64 {
        400_000 + 1_500 * actions as u64
    }

    /// The most transitions of a net that is read as an expression, and how deep its blocks may nest.
    /// The methods recurse on them.
    pub const MAX_BLOCKS: usize = 100_000;
    pub const MAX_BLOCK_DEPTH: usize = 2_000;
    /// How deep the algebra's goals may nest: rewriting adds a few to each block.
    pub const MAX_TERM_DEPTH: usize = 4_000;
    /// What making a term costs, with its outline.
    pub const TERM_COST: usize = 128;
    /// The partners that are tried for a term with so many actions, the most alike first. Small terms
    /// are alike by chance; a large one has one likely partner, and each wrong one costs much.
    pub fn max_candidates(actions: usize) -> usize {
        (256 / actions.max(1)).clamp(3, 12)
    }

    /// The ways to split a choice or a loop that are tried, likewise.
    pub const MAX_SPLITS: usize = 3;
    /// A choice with at most so many summands is split in every way, and a larger one by single ones.
    pub const MAX_SPLIT_SUMMANDS: usize = 7;
    /// The most items of a sequence that are tried as one round of a loop.
    pub const MAX_ROUND: usize = 8;
    /// The groups of atoms that are weighed for one atom. Their number is exponential.
    pub const MAX_GROUPS: usize = 512;
    /// Placing backtracks this much, so that a false claim with repeated labels stays cheap.
    pub const PLACEMENTS_PER_ATOM: usize = 16;
    /// The most actions of a pair that the algebra misses and the scheduler is asked about, as the
    /// searches decide most claims of that size at once; and how many such pairs are asked about.
    pub const MAX_NEAR_MISS: usize = 48;
    pub const NEAR_MISSES: usize = 16;
    /// A long sequence is cut at one of so many places around its middle.
    pub const MAX_CUTS: usize = 32;
    /// The work on all parts inside a context, in quotas. Most parts need next to none.
    pub const CONTEXT_QUOTAS: u64 = 4;
    /// The failures of parts that are followed through the context. Each may cost several quotas.
    pub const MAX_SUSPECTS: usize = 3;

    // Minimising.

    /// The shares of a method aside that listing takes. With fewer, the searches list the same
    /// markings first, at several times the cost.
    pub const LISTING_SHARES: u64 = 4;
    /// The work before which nothing is listed, in quotas of a method aside. Most claims end sooner.
    pub const LISTING_AFTER: u64 = 8_000_000;
    /// All the work on the list: about a million markings, which the checker lists again in seconds.
    pub const LISTING_QUOTA: u64 = 400_000_000;
    /// The automaton must have this many times fewer states to be worth its place in the certificate.
    pub const LEAST_SHRINKING: usize = 2;

    // Counterexamples.

    /// All the work on walks. A walk costs about the size, and a fault may need one pair of
    /// transitions among all. Past some seconds they only slow the methods that can prove the claim.
    pub fn walks_quota(size: usize) -> u64 {
        (size as u64).saturating_pow(2).saturating_mul(64).min(512_000_000)
    }
    /// How often the length of a walk may double. Deeper faults need counting, which is for the searches.
    pub const LONGEST_WALK: u32 = 12;
    /// Where a walk must reach a final marking it costs more and finds less, so walks get this fraction.
    pub const WALK_DIVISOR: u64 = 4;
    /// For the first dive towards one fault: a straight way of some dozen steps.
    pub const FIRST_DIVE_QUOTA: u64 = 200_000;
    /// For the way on to a final marking, for each node and arc of the net: some tries, not a search.
    pub const FINISH_QUOTA: u64 = 200;
    /// Of the walks whose labels are matched one in so many is finished, as that costs many walks.
    pub const FINISH_ODDS: usize = 8;
    /// For cutting a walk, which is quadratic in its length: enough for some hundred steps.
    pub const WALK_CUT_QUOTA: u64 = 30_000_000;
    /// The actions that a sample grows from: two threads that clash, and one that lets them.
    pub const SAMPLE_SEEDS: usize = 3;
    /// What setting up a sample costs, for each node and arc of the nets.
    pub const SAMPLE_COST: u64 = 64;
    /// The orders of a suspect run, and the sets of labels to fold by. Each pair costs a whole quota.
    pub const MAX_ORDERS: usize = 4;
    pub const MAX_FOLDS: usize = 4;
    /// For following a run where that may well be in vain: under a weaker semantics, with a cap, or
    /// in a net for which an abstraction had to stand.
    pub const FOLLOW_QUOTA: u64 = 4_000_000;
    /// For finding a shortest run, and four times that for cutting one. The verdict is known by then,
    /// so this stays below the first round.
    pub const SHORTEN_QUOTA: u64 = 250_000;
    /// Larger nets are not indexed only to tell whether a run is a shortest one.
    pub const SHORTEST_SIZE: u64 = 10_000;

    // Explanations, which no limit on time interrupts.

    /// For the right net's run with the same actions, and the most actions whose causes are compared.
    pub const RIVAL_QUOTA: u64 = 3_000_000;
    pub const MAX_CAUSES: usize = 2_000;
    /// The most edges of one pomset that are looked for in another, as each takes a search.
    pub const MAX_EDGES: usize = 200;

    // Transition systems.

    /// Below this many transitions the search on words is as fast, and its evidence easier to read.
    pub const SYSTEMS_FROM: usize = 256;
    /// The work of the search for a near fault, before any quotient is made: at least this, and this
    /// much for each state and arc. That is a fraction of what the quotients of listed systems cost.
    /// Markings are found on the way and would be listed anyway, so there it may go further.
    pub const GLANCE_AT_LEAST: u64 = 20_000;
    pub const GLANCE_AT_LISTED: u64 = 4;
    pub const GLANCE_AT_MARKINGS: u64 = 256;

    /// A search between quotients that needs more meets much nondeterminism, which suits `words`.
    pub fn systems_quota(size: u64) -> u64 {
        100_000_000 + 1_000 * size
    }

    /// The most states and arcs of a right net that watches the left one. Facts seldom serve a larger.
    pub const MONITOR_SIZE: u64 = 100_000;
    /// Sweeps for weights that silent steps lower. Each settles at least one more step of every chain.
    pub const WEIGHT_ROUNDS: usize = 200;
    /// The round in which walks first look for a fault. Before it, listing gives a shortest run.
    pub const MONITOR_AFTER: u64 = 8_000_000;
}
