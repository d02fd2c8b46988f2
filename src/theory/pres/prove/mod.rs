//! The search for a product invariant.
//!
//! Both nets run symbolically from cut-point to cut-point ([`cuts`], [`run`]). Where one lags, its
//! path is extended ([`align`]). Where they meet a pair of markings again, the states seen there
//! are generalised ([`invariant`], [`relations`]), until every path ends in a known node
//! ([`search`]). [`linear`] reasons about path conditions ([`branch`]).
//!
//! The cases of a branch can be joined again ([`merge`]), and compared later by [`cases`]. Loops
//! over arrays are replaced by closed forms where they have them ([`summary`]).

mod align;
mod atoms;
mod branch;
mod cases;
mod cuts;
mod export;
mod finish;
mod inputs;
mod invariant;
mod linear;
mod merge;
mod relations;
mod run;
mod safe;
mod search;
mod summary;

use pomcert_kernel::Rejection;
use pomcert_theories::pres::algebra::Algebra;
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::symbolic::State;
use pomcert_theories::pres::{Direction, Net, Proof};

pub use inputs::path_inputs;
pub use safe::{overfilling_inputs, prove_safe};

use super::{Inputs, explain};
use crate::error::Stop;
use crate::search::budget::Budget;
use cuts::Cuts;
use search::Search;

/// The contained net, and the containing one.
const LEFT: usize = 0;
const RIGHT: usize = 1;

/// The work of one search, in tokens handled and rows combined.
const FUEL: usize = 12_000_000;
/// With so many branches in one net, their cases are joined from the first attempt on.
const MANY_BRANCHES: usize = 9;

/// Why an attempt did not give a proof.
enum Miss {
    Stop(Stop),
    /// A limit of the checker, such as overflow.
    Limit(Rejection),
    Exhausted,
    /// No path of the right net was found to match the path that led to this state.
    Unmatched(Box<State>, &'static str),
    /// The node, which is still being proved, must also cover this state.
    Widen(usize, Box<State>),
}

impl From<Stop> for Miss {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

impl From<Rejection> for Miss {
    fn from(rejection: Rejection) -> Self {
        Self::Limit(rejection)
    }
}

impl Miss {
    /// Whether another choice might succeed.
    fn is_local(&self) -> bool {
        matches!(self, Self::Unmatched(..) | Self::Limit(_))
    }
}

type Attempt<T> = Result<T, Miss>;

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Each case of a branch is followed to the next cut-points.
    Plain,
    /// The cases of a branch go on as one where they meet.
    Joining,
    /// As `Joining`, with closed forms for loops.
    Summarising,
    /// Every order of firings is followed, since the net may not be safe.
    Interleaving,
}

/// Runs two nets symbolically.
struct Explorer<'a> {
    nets: [&'a Net; 2],
    cuts: [Cuts; 2],
    algebra: Algebra,
    budget: &'a Budget,
    fuel: usize,
    /// Whether a parameter is replaced as soon as its value is known.
    rewrites: bool,
    mode: Mode,
    /// How many parameters have been made up.
    invented: u32,
    /// While a round is only tried out: each array that it writes to, with the index.
    writes: Option<Vec<(Polynomial, Polynomial)>>,
    /// The facts of the last case that could not be ruled out.
    doubt: Option<Vec<Polynomial>>,
}

impl<'a> Explorer<'a> {
    fn new(nets: [&'a Net; 2], mode: Mode, budget: &'a Budget, fuel: usize) -> Self {
        let cuts = |net| match mode {
            Mode::Joining => Cuts::of(net).pausing_at_branches(net),
            _ => Cuts::of(net),
        };
        let (cuts, algebra) = (nets.map(cuts), Algebra::default());
        let (invented, writes, doubt) = (0, None, None);
        Self { nets, cuts, algebra, budget, fuel, rewrites: true, mode, invented, writes, doubt }
    }

    fn has_arrays(&self) -> bool {
        self.nets.iter().any(|net| !net.arrays.is_empty())
    }

    fn joins(&self) -> bool {
        matches!(self.mode, Mode::Joining | Mode::Summarising)
    }

    fn spend(&mut self, work: usize) -> Attempt<()> {
        self.fuel = self.fuel.checked_sub(work).ok_or(Miss::Exhausted)?;
        Ok(self.budget.tick()?)
    }

    /// The parameter that stands for the token of a place, after those of the inputs.
    fn parameter_of(&self, side: usize, place: u32) -> u32 {
        let before = self.nets[LEFT].inputs.len() + side * self.nets[LEFT].places.len();
        before as u32 + place
    }

    /// The parameter for an index at which arrays might differ, after those of the places.
    fn index_parameter(&self) -> u32 {
        self.parameter_of(RIGHT, self.nets[RIGHT].places.len() as u32)
    }

    fn fresh_parameter(&mut self) -> u32 {
        self.invented += 1;
        self.index_parameter() + self.invented
    }

    fn any_value(&mut self, parameter: u32, is_array: bool) -> Polynomial {
        if is_array { self.algebra.array(parameter) } else { self.algebra.parameter(parameter) }
    }

    fn token_parameter(&mut self, side: usize, place: u32) -> Polynomial {
        self.any_value(self.parameter_of(side, place), self.nets[side].arrays.contains(&place))
    }
}

/// The modes to search in, the most promising first.
pub fn modes(nets: [&Net; 2]) -> Vec<Mode> {
    let cuts = nets.map(Cuts::of);
    let mut modes = match cuts.iter().map(Cuts::branches).max().unwrap_or(0) {
        0 => vec![Mode::Plain],
        1..MANY_BRANCHES => vec![Mode::Plain, Mode::Joining],
        _ => vec![Mode::Joining, Mode::Plain],
    };
    if cuts.iter().any(Cuts::has_loops) {
        let has_arrays = nets.iter().any(|net| !net.arrays.is_empty());
        modes.insert(if has_arrays { 0 } else { modes.len() }, Mode::Summarising);
    }
    modes
}

/// Why there is no proof, and an input on which the nets may differ.
pub struct Failure {
    pub reason: String,
    pub suspect: Option<Inputs>,
}

/// A proof that the first net is contained in the second, without its evidence of safety.
pub fn prove(
    nets: [&Net; 2],
    direction: Direction,
    mode: Mode,
    budget: &Budget,
) -> Result<Result<Proof, Failure>, Stop> {
    // With joins, a proof has few steps for each transition, and each step looks at all tokens.
    let size: usize = nets.iter().map(|net| net.transitions.len()).sum();
    let fuel = FUEL + if mode == Mode::Plain { 0 } else { 24 * size * size };
    let mut explorer = Explorer::new(nets, mode, budget, fuel);
    let found = match mode {
        Mode::Summarising => summary::prove(&mut explorer),
        _ => Search::new(&mut explorer).run(),
    };
    let [inner, outer] = direction.roles();
    let reason = match found {
        Ok(proof) => {
            budget.record("invariant_nodes", proof.nodes.len() as u64);
            return Ok(Ok(proof));
        }
        Err(Miss::Stop(stop)) => return Err(stop),
        Err(Miss::Unmatched(state, cause)) => {
            let lines = explain::unmatched(nets, direction, &state, &explorer.algebra);
            format!("a path of {inner} found no match in {outer}: {cause}\n{lines}")
        }
        Err(Miss::Limit(rejection)) => format!("while matching {inner} with {outer}: {rejection}"),
        Err(_) => format!("{inner} has too many paths to match with those of {outer}"),
    };
    explorer.fuel = FUEL;
    Ok(Err(Failure { reason, suspect: explorer.doubtful_input().unwrap_or_default() }))
}
