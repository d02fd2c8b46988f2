//! Steps: firings that say which tokens they take and put.
//!
//! The tokens of place `p` are named `p * slots`, `p * slots + 1` and so on, oldest first. So in
//! a safe net a token is named by its place. The tokens of a crowded place have no names.

use std::borrow::Cow;

use super::Semantics;
use super::configuration::Game;
use super::net::{MANY, Net, Transition};
use crate::Rejection;
use crate::sets::{self, Set};

pub struct Step<'a> {
    /// The tokens that it takes, by their names before it.
    pub inputs: Cow<'a, [u32]>,
    /// The tokens that it puts, by their names after it.
    pub outputs: Cow<'a, [u32]>,
    /// The marking after it.
    pub next: Set,
    slots: u32,
}

impl Step<'_> {
    /// The new name of a token that stays: it moves down past those taken from its place.
    pub fn rename(&self, token: u32) -> u32 {
        let below = |name: u32| self.inputs.partition_point(|&taken| taken < name) as u32;
        token - (below(token) - below(token - token % self.slots))
    }

    pub fn renames(&self) -> bool {
        self.slots > 1 && !self.inputs.is_empty()
    }

    /// Whether the clause has every token of a safe net, so that every later step meets it.
    pub fn voids(&self, clause: &[u32]) -> bool {
        self.slots == 1 && clause == self.next
    }
}

impl Game {
    /// Whether the evidence must say which tokens the net's steps take.
    pub fn names_tokens(&self, net: &Net) -> bool {
        !net.is_safe() && self.semantics != Semantics::Traces
    }

    /// Fires `t`, which must be enabled. `taken` is read only where tokens are named.
    pub fn step<'a>(
        &self,
        net: &Net,
        t: &'a Transition,
        taken: &'a [u32],
        marking: &[u32],
    ) -> Result<Step<'a>, Rejection> {
        self.work.spend(marking.len() + t.inputs.len() + t.outputs.len() + taken.len())?;
        let (next, slots) = (net.fire(t, marking)?, net.slots);
        if !self.names_tokens(net) {
            let named = |places: &'a [u32]| Cow::from(if net.is_safe() { places } else { &[] });
            return Ok(Step { inputs: named(t.inputs), outputs: named(t.outputs), next, slots });
        }
        let mut rest = taken;
        let mut exact = t.arcs.inputs.iter().filter(|input| net.count(marking, input.0) != MANY);
        let fits = exact.all(|&(place, n)| {
            let names = place * slots..place * slots + net.count(marking, place);
            rest.split_off(..n as usize).is_some_and(|own| own.iter().all(|x| names.contains(x)))
        });
        let fits = fits && rest.is_empty() && sets::is_set(taken);
        require!(fits, "tokens", "the transition cannot take the tokens {taken:?}");
        let (mut outputs, room) = (Set::new(), sets::room());
        for &(place, n) in t.arcs.outputs.iter().filter(|output| net.count(&next, output.0) != MANY)
        {
            room.spend(n as usize)?;
            self.work.spend(n as usize)?;
            let end = place * slots + net.count(&next, place);
            outputs.extend(end.saturating_sub(n)..end);
        }
        Ok(Step { inputs: taken.into(), outputs: outputs.into(), next, slots })
    }

    /// Each set of tokens that `t`, which must be enabled, can take, in rising order. Where
    /// tokens are not named, that is the empty set alone.
    pub fn choices(
        &self,
        net: &Net,
        t: &Transition,
        marking: &[u32],
    ) -> Result<Vec<Set>, Rejection> {
        let (mut choices, room) = (vec![Set::new()], sets::room());
        if !self.names_tokens(net) {
            return Ok(choices);
        }
        for &(place, n) in t.arcs.inputs.iter().filter(|input| net.count(marking, input.0) != MANY)
        {
            let (first, count) = (place * net.slots, net.count(marking, place));
            // Add the place's tokens one by one, each time leaving enough for those still needed.
            for needed in (0..n).rev() {
                for chosen in std::mem::take(&mut choices) {
                    let from = chosen.last().map_or(first, |last| first.max(last + 1));
                    for token in from..first + count - needed {
                        room.spend(16 + chosen.len())?;
                        self.work.spend(16 + chosen.len())?;
                        choices.push([&chosen[..], &[token]].concat());
                    }
                }
            }
        }
        Ok(choices)
    }
}
