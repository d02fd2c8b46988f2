//! The firing rule. However a marking is stored, these say when a transition fires and what it does.

use super::tokens;
use crate::meter::Meter;
use crate::model::{Bag, Transition};
use crate::{Rejection, Rule};

impl Transition {
    /// The first input that has too few tokens. If there is none, the transition is enabled.
    pub fn lacking<N: From<u32> + Ord>(&self, tokens: impl Fn(u32) -> N) -> Option<u32> {
        self.inputs.iter().find(|&&(place, n)| tokens(place) < n.into()).map(|input| input.0)
    }

    /// The places whose count firing changes, rising, and by how much. The net must be valid.
    pub fn effect(&self) -> impl Iterator<Item = (u32, i64)> {
        let mut arcs = [&self.inputs, &self.outputs].map(|bag| bag.iter().peekable());
        let changes = std::iter::from_fn(move || {
            let place = arcs.iter_mut().filter_map(|bag| Some(bag.peek()?.0)).min()?;
            let [taken, put] = arcs.each_mut().map(|bag| bag.next_if(|arc| arc.0 == place));
            let weight = |arc: Option<&(u32, u32)>| arc.map_or(0, |arc| i64::from(arc.1));
            Some((place, weight(put) - weight(taken)))
        });
        changes.filter(|&(_, change)| change != 0)
    }

    pub fn is_enabled(&self, marking: &[(u32, u32)]) -> bool {
        self.lacking(|place| tokens(marking, place)).is_none()
    }

    /// Adds the effect to a marking that enables the transition.
    pub fn fire(&self, marking: &mut Bag, work: &Meter) -> Result<(), Rejection> {
        for (place, change) in self.effect() {
            let found = marking.binary_search_by_key(&place, |entry| entry.0);
            work.spend(8 + (marking.len() - found.unwrap_or_else(|position| position)) / 16)?;
            let Ok(count) = u32::try_from(i64::from(tokens(marking, place)) + change) else {
                reject!(Rule::LIMIT, "a place gets more than {} tokens", u32::MAX);
            };
            match found {
                Ok(position) if count == 0 => drop(marking.remove(position)),
                Ok(position) => marking[position].1 = count,
                Err(position) => marking.insert(position, (place, count)),
            }
        }
        Ok(())
    }
}
