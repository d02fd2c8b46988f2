//! Barriers: sets of markings that a net never leaves, and in which it cannot finish.

use super::Barrier;
use super::net::{MANY, Net};
use crate::meter::Meter;
use crate::model::Bag;
use crate::{Rejection, sets};

impl Barrier {
    pub(super) fn verify(&self, net: &Net, work: &Meter) -> Result<(), Rejection> {
        let sorted = sets::is_set(&self.empty) && self.weights.is_sorted_by(|a, b| a.0 < b.0);
        require!(sorted, "sorted", "its places are not in rising order");
        let (least, positive) = (self.least.into(), self.weights.iter().all(|entry| entry.1 >= 0));
        for (number, t) in net.transitions.iter().enumerate() {
            work.spend(16 * (1 + t.arcs.inputs.len() + t.arcs.outputs.len()))?;
            let put = self.weigh(&t.arcs.outputs);
            let stays = put >= self.weigh(&t.arcs.inputs) || positive && put >= least;
            let stays =
                self.meets_empty(&t.arcs.inputs) || stays && !self.meets_empty(&t.arcs.outputs);
            require!(stays, "barrier-step", "transition {number} leads out of it");
        }
        for end in &net.finals {
            work.spend(16 * (1 + end.len()))?;
            require!(!self.has(end), "barrier-final", "a final marking lies behind it");
        }
        Ok(())
    }

    /// Whether every marking that this one stands for lies behind the barrier.
    pub(super) fn holds_back(&self, net: &Net, marking: &[u32]) -> bool {
        let tokens = marking.iter().map(|&entry| net.read(entry));
        let (crowded, exact): (Bag, Bag) = tokens.partition(|&(_, count)| count == MANY);
        let harmless = crowded.iter().all(|&(place, _)| self.weight(place) >= 0);
        harmless && !self.meets_empty(&crowded) && self.has(&exact)
    }

    fn has(&self, tokens: &Bag) -> bool {
        !self.meets_empty(tokens) && self.weigh(tokens) >= self.least.into()
    }

    fn meets_empty(&self, tokens: &Bag) -> bool {
        tokens.iter().any(|&(place, _)| sets::has(&self.empty, place))
    }

    fn weight(&self, place: u32) -> i128 {
        let position = self.weights.binary_search_by_key(&place, |entry| entry.0);
        position.map_or(0, |position| self.weights[position].1.into())
    }

    fn weigh(&self, tokens: &Bag) -> i128 {
        tokens.iter().map(|&(place, count)| self.weight(place) * i128::from(count)).sum()
    }
}
