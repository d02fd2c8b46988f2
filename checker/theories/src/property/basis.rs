//! The basis of minimal realizable T-invariants of a bounded, reversible, persistent net.

use super::nets::{persistent_at, returning};
use super::token_game::TokenGame;
use crate::system::states::{Ranked, Visit};
use crate::system::{Run, System, tally};
use pomcert_kernel::meter::Meter;
use pomcert_kernel::{Rejection, Rule};

/// The most markings times transitions.
const MAX_COUNTS: usize = 1 << 28;
/// The most edges times transitions.
const MAX_WORK: u64 = 1 << 37;

pub(super) fn verify(game: &TokenGame, cycles: &[Run], ranked: &Ranked) -> Result<(), Rejection> {
    let (markings, transitions) = (ranked.states.count as usize, game.actions() as usize);
    let small = markings.saturating_mul(transitions) <= MAX_COUNTS;
    require!(
        small,
        Rule::LIMIT,
        "a basis is checked up to {MAX_COUNTS} markings times transitions"
    );
    let basis = Basis::new(game, cycles)?;
    // By marking, the counts of the run by which the scan first reaches it.
    let mut counts: Vec<Vec<u32>> = vec![Vec::new(); markings.min(ranked.ranks.len()).max(1)];
    counts[0] = vec![0; transitions];
    let meter = Meter::new(MAX_WORK, "checking the basis");
    returning(game, ranked, |visit| {
        meter.spend(visit.targets.len().saturating_mul(transitions))?;
        persistent_at(game, visit)?;
        basis.spans_edges(visit, &mut counts)
    })
}

/// Vectors with disjoint supports, stored side by side.
struct Basis {
    /// By transition, the number of the vector that contains it.
    part: Vec<Option<usize>>,
    /// By transition, its entry in that vector.
    entry: Vec<u32>,
}

impl Basis {
    fn new(game: &TokenGame, cycles: &[Run]) -> Result<Self, Rejection> {
        let mut part = vec![None; game.actions() as usize];
        for (number, cycle) in cycles.iter().enumerate() {
            let closes = !cycle.is_empty() && game.reach(cycle)? == game.initial();
            require!(closes, "basis-cycle", "run {number} is no cycle at the initial marking");
            for &transition in cycle {
                let owner = *part[transition as usize].get_or_insert(number);
                require!(owner == number, "basis-disjoint", "cycles {owner} and {number} overlap");
            }
        }
        Ok(Self { part, entry: tally(game, cycles.iter().flatten()) })
    }

    /// Each edge closes nothing, or one round of the vector that contains its transition.
    fn spans_edges(&self, visit: &Visit, counts: &mut [Vec<u32>]) -> Result<(), Rejection> {
        let mut along = counts[visit.number].clone();
        for (&transition, &target) in visit.moves.actions().iter().zip(visit.targets) {
            let (transition, known) = (transition as usize, &mut counts[target as usize]);
            along[transition] += 1;
            if known.is_empty() {
                known.clone_from(&along);
            }
            let round = |t: usize| self.entry[t] * u32::from(self.part[t] == self.part[transition]);
            let spanned =
                along == *known || (0..along.len()).all(|t| along[t] == known[t] + round(t));
            let number = visit.number;
            require!(spanned, "basis-spans", "an edge of marking {number} closes another cycle");
            along[transition] -= 1;
        }
        Ok(())
    }
}
