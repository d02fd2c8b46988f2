//! The firing [`rule`], which every other rule uses, and stubborn sets (`spec/firing.md`).

mod markings;
mod rule;
mod stubborn;

pub use markings::{Marking, Markings, exceeds, includes, tokens};
pub use stubborn::{Role, Stubborn};

use crate::Rejection;
use crate::meter::Meter;
use crate::model::{Bag, Net};
use crate::rejection::at;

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
        let effects = net.transitions.iter().map(|t| t.effect().collect()).collect();
        Self { net, effects, work: Meter::new(MAX_WORK, "following the net") }
    }

    pub fn is_enabled(&self, marking: &[(u32, u32)], transition: u32) -> bool {
        self.net.transitions[transition as usize].is_enabled(marking)
    }

    /// Fires a transition that is enabled.
    pub fn fire(&self, marking: &mut Bag, transition: u32) -> Result<(), Rejection> {
        self.net.transitions[transition as usize].fire(marking, &self.work)
    }

    /// The marking after a run from the given one.
    pub fn replay(&self, mut marking: Bag, run: &[u32]) -> Result<Bag, Rejection> {
        self.work.spend(marking.len())?;
        for (position, &number) in run.iter().enumerate() {
            let t = at(&self.net.transitions, number, "transition")?;
            self.work.spend(1 + 4 * t.inputs.len())?;
            let enabled = t.is_enabled(&marking);
            require!(enabled, "firable", "transition {} of a run is not enabled", position + 1);
            t.fire(&mut marking, &self.work)?;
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
