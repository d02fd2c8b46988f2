//! The sets of right states that a sequence of events leads to.

use pomcert_kernel::refinement::failures::{Observed, SILENT};
use rustc_hash::FxHashMap;

use super::divergence::Divergence;
use super::system::System;
use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;

pub const EMPTY: u32 = 0;

pub struct Subsets<'a> {
    pub right: System<'a>,
    observed: Observed,
    /// Each is sorted, and closed under silent arcs.
    pub sets: Pool<u32>,
    pub facts: Vec<Facts>,
    posts: FxHashMap<(u32, u32), u32>,
    /// The distinct sets of events that stable states offer.
    offers: Pool<u32>,
    divergence: Divergence,
    stamps: Vec<u64>,
    stamp: u64,
    members: Vec<u32>,
}

#[derive(Default)]
pub struct Facts {
    /// A bit for each member, so that most sets are seen at once not to be subsets.
    pub signature: u128,
    /// Divergences are observed, and a member diverges.
    pub allows_all: bool,
    /// The offers of its stable members, once they are asked for.
    acceptances: Option<Box<[u32]>>,
}

impl<'a> Subsets<'a> {
    pub fn new(right: System<'a>, observed: Observed) -> Self {
        let (posts, offers, divergence, stamps, members) = Default::default();
        let (sets, facts) = (Pool::with_empty(), vec![Facts::default()]);
        Self { right, observed, sets, facts, posts, offers, divergence, stamps, stamp: 0, members }
    }

    pub fn start(&mut self, meter: &mut Meter) -> Result<u32, Halt> {
        self.members = vec![self.right.start];
        self.close(meter)
    }

    pub fn after(&mut self, set: u32, event: u32, meter: &mut Meter) -> Result<u32, Halt> {
        if event == SILENT {
            return Ok(set);
        } else if let Some(&known) = self.posts.get(&(set, event)) {
            return Ok(known);
        }
        self.members.clear();
        for &state in &self.sets[set] {
            self.members.extend(self.right.arcs_with(state, event).map(|arc| arc.to));
        }
        let next = self.close(meter)?;
        self.posts.insert((set, event), next);
        meter.spend(16 + 2 * self.sets[set].len()).map(|()| next)
    }

    /// The number of the closure of `members`.
    fn close(&mut self, meter: &mut Meter) -> Result<u32, Halt> {
        let Self { right, stamps, stamp, members, .. } = self;
        *stamp += 1;
        stamps.resize(right.states(), 0);
        members.retain(|&state| std::mem::replace(&mut stamps[state as usize], *stamp) != *stamp);
        let mut next = 0;
        while let Some(&state) = members.get(next) {
            right.expand(state, meter)?;
            stamps.resize(right.states(), 0);
            let targets = right.arcs_with(state, SILENT).map(|arc| arc.to);
            members.extend(
                targets.filter(|&to| std::mem::replace(&mut stamps[to as usize], *stamp) != *stamp),
            );
            meter.spend(4 + right.arcs(state).len() / 2)?;
            next += 1;
        }
        members.sort_unstable();
        if let Some(known) = self.sets.find(members) {
            return Ok(known);
        }
        let mut facts = Facts::default();
        for &state in members.iter() {
            facts.signature |= 1 << (state.wrapping_mul(0x9e37_79b1) >> 25);
            facts.allows_all = facts.allows_all
                || self.observed == Observed::Divergences
                    && self.divergence.test(right, state, meter)?;
        }
        self.facts.push(facts);
        Ok(self.sets.intern(members))
    }

    pub fn is_subset(&self, small: u32, large: u32) -> bool {
        let [a, b] = [small, large].map(|set| self.facts[set as usize].signature);
        small == large || a & !b == 0 && is_within(&self.sets[small], &self.sets[large])
    }

    /// What each stable member offers.
    pub fn acceptances(&mut self, set: u32) -> impl Iterator<Item = &[u32]> {
        let Self { right, sets, facts, offers, members, .. } = self;
        let numbers = facts[set as usize].acceptances.get_or_insert_with(|| {
            let stable = sets[set].iter().filter(|&&state| right.is_stable(state));
            let mut numbers = Vec::from_iter(stable.map(|&state| {
                members.clear();
                members.extend(right.offers(state));
                offers.intern(members)
            }));
            numbers.sort_unstable();
            numbers.dedup();
            numbers.into()
        });
        numbers.iter().map(|&number| &offers[number])
    }
}

/// Both are sorted.
pub fn is_within(small: &[u32], large: &[u32]) -> bool {
    let mut rest = large.iter();
    small.len() <= large.len() && small.iter().all(|x| rest.find(|&y| y >= x) == Some(x))
}
