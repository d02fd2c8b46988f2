//! Weak separability: K runs of N fire each transition as often as a run of K·N does.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use super::Question;
use crate::system::{Run, State, System, tally};
use pomcert_kernel::Rejection;
use pomcert_kernel::meter::Meter;
use pomcert_kernel::rejection::at;

/// The most work on the counts of one certificate.
const MAX_WORK: u64 = 1 << 28;

/// Counts that K runs of N achieve. A ledger of entries keeps up with every run of K·N.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    /// For each transition enabled after the shares, in order: the entry that follows, and a
    /// cycle of N at its initial marking that makes up the difference.
    pub next: Vec<(u32, Run)>,
    pub shares: Vec<Run>,
}

impl Entry {
    pub(super) fn runs(&self) -> impl Iterator<Item = &Run> {
        self.shares.iter().chain(self.next.iter().map(|(_, cycle)| cycle))
    }
}

/// The counts of the shares together, and the marking of K·N after them.
pub(super) fn total(question: &Question, shares: &[Run]) -> Result<(Vec<u32>, State), Rejection> {
    require!(shares.len() <= question.copies, "shares", "there are more shares than copies");
    let mut marking = question.multiple.initial();
    for share in shares.iter().filter(|share| !share.is_empty()) {
        question.single.reach(share)?;
        marking = question.multiple.replay(marking, share)?;
    }
    Ok((tally(&question.single, shares.iter().flatten()), marking))
}

pub(super) fn verify_ledger(question: &Question, ledger: &[Entry]) -> Result<(), Rejection> {
    let Question { single, multiple, .. } = question;
    let started = ledger.first().is_some_and(|first| first.shares.iter().all(Run::is_empty));
    require!(started, "ledger-start", "the first entry is not the empty run");
    let meter = Meter::new(16 * MAX_WORK, "checking the ledger");
    let size = single.net.places.len() + single.net.transitions.len();
    for (number, entry) in ledger.iter().enumerate() {
        meter.spend(size.saturating_mul(1 + entry.shares.len() + entry.next.len()))?;
        let (mut counts, marking) = total(question, &entry.shares)?;
        let enabled = multiple.enabled(&marking);
        let covered = enabled.len() == entry.next.len();
        require!(covered, "ledger-edges", "entry {number} needs one edge per enabled transition");
        for (&transition, (target, cycle)) in enabled.iter().zip(&entry.next) {
            let closes = single.reach(cycle)? == single.initial();
            require!(closes, "ledger-cycle", "a run of entry {number} is no cycle of N");
            let shares = &at(ledger, *target, "entry")?.shares;
            meter.spend(shares.iter().map(|share| 1 + share.len()).sum())?;
            let actions = || shares.iter().flatten().chain(cycle);
            counts[transition as usize] += 1;
            let balanced =
                actions().all(|&t| t < single.actions()) && counts == tally(single, actions());
            require!(balanced, "ledger-step", "entry {target} does not follow from entry {number}");
            counts[transition as usize] -= 1;
        }
    }
    Ok(())
}

/// Lets one copy after another fire whatever it can of the run's transitions.
pub(super) fn separable(question: &Question, run: &[u32]) -> Result<bool, Rejection> {
    let game = &question.single;
    let meter = Meter::new(MAX_WORK, "trying every way to share the run");
    let wanted = tally(game, run);
    let mut seen: HashSet<(Vec<u32>, State)> = HashSet::new();
    // What can be left to fire after the copies so far, and could not after fewer.
    let mut remainders = vec![wanted];
    for _ in 0..question.copies {
        let mut pending: Vec<_> = remainders.drain(..).map(|left| (left, game.initial())).collect();
        while let Some((left, marking)) = pending.pop() {
            if left.iter().all(|&count| count == 0) {
                return Ok(true);
            }
            if !seen.insert((left.clone(), marking.clone())) {
                continue;
            }
            for transition in game.enabled(&marking).into_iter().filter(|&t| left[t as usize] > 0) {
                meter.spend(left.len() + 2 * marking.len() + 16)?;
                let (mut left, mut marking) = (left.clone(), marking.clone());
                left[transition as usize] -= 1;
                game.fire(&mut marking, transition);
                pending.push((left, marking));
            }
            remainders.push(left);
        }
    }
    Ok(false)
}
