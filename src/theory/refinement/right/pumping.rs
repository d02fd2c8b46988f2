//! Keeps a search over silent moves finite when the right net can pump tokens silently.

use super::Policy;
use crate::search::graph::NONE;
use crate::search::lineage::Lineage;
use crate::theory::refinement::net::{Net, Transition};
use crate::theory::refinement::slots::Slots;

/// Either a cap crowds the places, which adds runs, or pumps are rationed, which loses some.
pub struct Pumping {
    slots: Slots,
    cap: Option<u32>,
    /// How often a path may rise above an earlier marking; `None` if there is no need to look.
    ration: Option<u32>,
    lineage: Lineage,
    rises: Vec<u32>,
    /// Some marking was turned away, so what was not found may still exist.
    pub has_clipped: bool,
}

impl Pumping {
    pub fn new(net: &Net, Policy { cap, pumps, .. }: Policy) -> Self {
        let ration = (cap.is_none() && net.may_grow(Transition::is_silent)).then_some(pumps);
        let (lineage, rises) = (Lineage::default(), Vec::new());
        Self { slots: net.slots, cap, ration, lineage, rises, has_clipped: false }
    }

    pub fn is_rationed(&self) -> bool {
        self.ration.is_some()
    }

    pub fn cap(&self, marking: &mut [u32]) {
        if let Some(cap) = self.cap {
            self.slots.crowd(marking, |_, count| count > cap);
        }
    }

    /// Begins a search whose state 0 has this marking.
    #[inline]
    pub fn start(&mut self, marking: &[u32]) {
        if self.is_rationed() {
            self.lineage.clear();
            self.lineage.push(NONE, self.slots.total(marking));
            self.rises = vec![0];
        }
    }

    /// Whether the search may add a state with this marking. If so, it gets the next number.
    #[inline]
    pub fn admits<'a>(
        &mut self,
        parent: u32,
        marking: &[u32],
        marking_of: impl Fn(u32) -> &'a [u32],
    ) -> bool {
        let Some(ration) = self.ration else { return true };
        let tokens = self.slots.total(marking);
        let is_below = |state| self.slots.exceeds(marking, marking_of(state));
        let rise = self.lineage.poorer(parent, tokens).any(is_below);
        let rises = self.rises[parent as usize] + u32::from(rise);
        if rises > ration {
            self.has_clipped = true;
            return false;
        }
        self.lineage.push(parent, tokens);
        self.rises.push(rises);
        true
    }
}
