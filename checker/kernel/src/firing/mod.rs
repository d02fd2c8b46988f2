//! The firing rule on sparse markings, and stubborn sets (`spec/firing.md`). Soundness,
//! conformance and vacuity rest on it, so they suit unsafe and unbounded nets too.

mod markings;
mod stubborn;

use std::collections::BTreeMap;

pub use markings::{Marking, Markings, exceeds, includes, tokens};
pub use stubborn::{Role, Stubborn};

use crate::meter::Meter;
use crate::model::{Bag, Net, Transition};
use crate::rejection::at;
use crate::{Rejection, Rule};

/// The most work on one certificate.
pub const MAX_WORK: u64 = 1 << 35;
/// The most numbers in the markings and moves that are stored for one certificate.
pub const MAX_ROOM: u64 = 1 << 28;

/// A well-formed net, ready to fire.
#[derive(Debug)]
pub struct Firing {
    pub net: Net,
    /// By transition, the places whose count it changes and by how much.
    pub effects: Vec<Vec<(u32, i64)>>,
    pub work: Meter,
}

impl Firing {
    pub fn new(net: Net) -> Self {
        let effects = net.transitions.iter().map(effect).collect();
        Self { net, effects, work: Meter::new(MAX_WORK, "following the net") }
    }

    pub fn is_enabled(&self, marking: &[(u32, u32)], transition: u32) -> bool {
        includes(marking, &self.net.transitions[transition as usize].inputs)
    }

    /// Fires a transition that is enabled.
    pub fn fire(&self, marking: &mut Bag, transition: u32) -> Result<(), Rejection> {
        for &(place, change) in &self.effects[transition as usize] {
            self.work.spend(8 + marking.len() / 16)?;
            let Ok(count) = u32::try_from(i64::from(tokens(marking, place)) + change) else {
                reject!(Rule::LIMIT, "a place gets more than {} tokens", u32::MAX);
            };
            match marking.binary_search_by_key(&place, |entry| entry.0) {
                Ok(position) if count == 0 => drop(marking.remove(position)),
                Ok(position) => marking[position].1 = count,
                Err(position) => marking.insert(position, (place, count)),
            }
        }
        Ok(())
    }

    /// The marking after a run from the given one.
    pub fn replay(&self, mut marking: Bag, run: &[u32]) -> Result<Bag, Rejection> {
        self.work.spend(marking.len())?;
        for (position, &number) in run.iter().enumerate() {
            let inputs = &at(&self.net.transitions, number, "transition")?.inputs;
            self.work.spend(1 + 4 * inputs.len())?;
            let enabled = includes(&marking, inputs);
            require!(enabled, "firable", "transition {} of a run is not enabled", position + 1);
            self.fire(&mut marking, number)?;
        }
        Ok(marking)
    }

    /// The marking after a run from the initial one.
    pub fn reach(&self, run: &[u32]) -> Result<Bag, Rejection> {
        self.replay(self.net.initial.clone(), run)
    }

    /// Whether the marking stands in the relation to some final marking.
    pub fn any_final(
        &self,
        marking: &[(u32, u32)],
        relation: impl Fn(&[(u32, u32)], &[(u32, u32)]) -> bool,
    ) -> Result<bool, Rejection> {
        self.work.spend(self.net.finals.len().saturating_mul(1 + marking.len()))?;
        Ok(self.net.finals.iter().any(|end| relation(marking, end)))
    }

    pub fn is_final(&self, marking: &[(u32, u32)]) -> Result<bool, Rejection> {
        self.any_final(marking, |marking, end| marking == end)
    }
}

/// The places whose count the transition changes, and by how much.
pub fn effect(transition: &Transition) -> Vec<(u32, i64)> {
    let mut changes = BTreeMap::new();
    for (arcs, sign) in [(&transition.inputs, -1), (&transition.outputs, 1)] {
        for &(place, weight) in arcs {
            *changes.entry(place).or_insert(0) += sign * i64::from(weight);
        }
    }
    changes.into_iter().filter(|&(_, change)| change != 0).collect()
}
