//! Silent moves of the right net towards a goal, pruned by focus.

use std::collections::VecDeque;

use super::Policy;
use super::pumping::Pumping;
use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;
use crate::search::sets::Marks;
use crate::theory::refinement::net::{Net, Transition};

pub struct Silent<'a> {
    net: &'a Net,
    /// Silent moves never take a token to a place with a lower tide. Empty if unused.
    tide: Vec<u32>,
    focus: Marks,
    members: Marks,
    seeds: Vec<u32>,
    pub pumping: Pumping,
}

impl<'a> Silent<'a> {
    pub fn new(net: &'a Net, policy: Policy) -> Self {
        let literal = policy.literal && !net.is_safe();
        let moves = || net.graph(Transition::is_silent).components();
        let tide = if literal { Vec::new() } else { moves() };
        let (focus, members) = (Marks::new(net.places()), Marks::new(net.transitions.len()));
        Self { net, tide, focus, members, seeds: Vec::new(), pumping: Pumping::new(net, policy) }
    }

    /// The enabled silent transitions worth firing before `u`.
    pub fn before(
        &mut self,
        u: &Transition,
        marking: &[u32],
        moves: &mut Vec<u32>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.seeds.clear();
        self.guard(u, marking);
        self.grow(marking, moves, meter)?;
        if self.tide.is_empty() {
            return Ok(());
        }
        let goal = u.inputs.iter().map(|&place| self.tide[place as usize]).max();
        moves.retain(|&s| self.net[s].outputs.iter().any(|&p| Some(self.tide[p as usize]) <= goal));
        Ok(())
    }

    /// Silent moves from one marking to another, if there are any.
    pub fn path(
        &mut self,
        from: &[u32],
        to: &[u32],
        meter: &mut Meter,
    ) -> Result<Option<Vec<u32>>, Halt> {
        let (mut markings, mut parents) = (Pool::default(), vec![(0, 0)]);
        let (mut pending, mut moves, mut next) =
            (VecDeque::from([markings.intern(from)]), Vec::new(), Vec::new());
        self.pumping.start(from);
        // Where pumps are rationed, depth first would spend the ration on detours.
        while let Some(current) =
            if self.pumping.is_rationed() { pending.pop_front() } else { pending.pop_back() }
        {
            let marking = &markings[current];
            let Some(seed) = self.net.slots.difference(marking, to) else {
                return Ok(Some(trace_back(current, |state| parents[state as usize])));
            };
            self.seeds.clear();
            self.seeds.push(seed);
            self.grow(marking, &mut moves, meter)?;
            for &s in &moves {
                markings[current].clone_into(&mut next);
                self.net[s].fire(&mut next);
                self.pumping.cap(&mut next);
                meter.spend(24 + next.len())?;
                if markings.find(&next).is_none()
                    && self.pumping.admits(current, &next, |state| &markings[state])
                {
                    pending.push_back(markings.intern(&next));
                    parents.push((current, s));
                }
            }
        }
        Ok(None)
    }

    /// Seeds the first input that lacks tokens, or else all. Returns whether `t` is enabled.
    fn guard(&mut self, t: &Transition, marking: &[u32]) -> bool {
        let lacking = t.lacking(marking);
        self.seeds.extend_from_slice(lacking.as_ref().map_or(&t.inputs, std::slice::from_ref));
        lacking.is_none()
    }

    /// Closes the seeds to a focus over silent transitions, and lists its enabled members.
    fn grow(
        &mut self,
        marking: &[u32],
        enabled: &mut Vec<u32>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let net = self.net;
        self.focus.clear();
        self.members.clear();
        enabled.clear();
        while let Some(place) = self.seeds.pop() {
            if self.focus.insert(place) {
                let [first, second] = net.changers(place, net.slots.count(marking, place) > 0);
                meter.spend(8 + first.len() + second.len())?;
                for &s in first.iter().chain(second) {
                    if net[s].is_silent() && self.members.insert(s) && self.guard(&net[s], marking)
                    {
                        enabled.push(s);
                    }
                }
            }
        }
        Ok(())
    }
}

/// The transitions from state 0 to this one, given each state's parent and last transition.
pub fn trace_back(state: u32, parent: impl Fn(u32) -> (u32, u32)) -> Vec<u32> {
    let mut path = Vec::new();
    trace_back_into(&mut path, state, parent);
    path
}

/// The path must be empty.
pub fn trace_back_into(path: &mut Vec<u32>, mut state: u32, parent: impl Fn(u32) -> (u32, u32)) {
    while state != 0 {
        let (before, transition) = parent(state);
        path.push(transition);
        state = before;
    }
    path.reverse();
}
