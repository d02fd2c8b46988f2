//! The steps of a net: its transitions, each with a choice of the tokens that it takes.

use std::ops::Index;

use pomcert_kernel::refinement::Semantics;

use crate::search::graph::List;
use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;
use crate::theory::refinement::net::{Net, Transition};
use crate::theory::refinement::slots::MANY;

/// Numbers the steps as they are met. Where tokens need no names, a step is its transition.
pub struct Firings<'a> {
    net: &'a Net,
    pub named: bool,
    /// For each step its transition, the names of its inputs, and those of its outputs.
    keys: Pool<u32>,
    steps: Vec<Transition>,
    next: Vec<u32>,
}

impl<'a> Firings<'a> {
    pub fn new(net: &'a Net, semantics: Semantics) -> Self {
        let named = !net.is_safe() && semantics != Semantics::Traces;
        Self { net, named, keys: Pool::default(), steps: Vec::new(), next: Vec::new() }
    }

    pub fn transition(&self, step: u32) -> u32 {
        if self.named { self.keys[step][0] } else { step }
    }

    /// Adds the steps of an enabled transition, in dictionary order. A token that is `like_older`,
    /// the one before it, is taken only together with that one.
    #[inline]
    pub fn all(
        &mut self,
        t: u32,
        marking: &[u32],
        like_older: impl Fn(u32) -> bool,
        steps: &mut List,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        if !self.named {
            steps.push(t);
            return Ok(());
        }
        let (slots, mut choices) = (self.net.slots, vec![List::new()]);
        for (place, weight) in self.net[t].takes() {
            let (first, count) = (slots.first(place), slots.count(marking, place));
            for needed in (0..weight).rev().filter(|_| count != MANY) {
                for chosen in std::mem::take(&mut choices) {
                    let from = chosen.last().map_or(first, |last| first.max(last + 1));
                    for token in from..first + count - needed {
                        meter.spend(1)?;
                        if token == from || !like_older(token) {
                            meter.spend(64 + 4 * (chosen.len() + marking.len()))?;
                            choices.push(chosen.iter().copied().chain([token]).collect());
                        }
                    }
                }
            }
        }
        for taken in choices {
            steps.push(self.taking(t, taken, marking, meter)?);
        }
        Ok(())
    }

    /// One step of an enabled transition. From a place for which `taken` has no choice, as after
    /// a search that had crowded it, it takes the oldest tokens.
    pub fn one(
        &mut self,
        t: u32,
        taken: Option<&[u32]>,
        marking: &[u32],
        meter: &mut Meter,
    ) -> Result<u32, Halt> {
        if !self.named {
            return Ok(t);
        }
        let (slots, mut inputs) = (self.net.slots, List::new());
        let mut taken = taken.unwrap_or_default().iter().copied().peekable();
        for (place, weight) in self.net[t].takes() {
            if slots.count(marking, place) != MANY {
                meter.spend(weight as usize)?;
                for oldest in slots.first(place)..slots.first(place) + weight {
                    inputs.push(
                        taken.next_if(|&name| slots.token(name).0 == place).unwrap_or(oldest),
                    );
                }
            }
        }
        self.taking(t, inputs, marking, meter)
    }

    fn taking(
        &mut self,
        t: u32,
        inputs: List,
        marking: &[u32],
        meter: &mut Meter,
    ) -> Result<u32, Halt> {
        let (slots, transition) = (self.net.slots, &self.net[t]);
        marking.clone_into(&mut self.next);
        transition.fire(&mut self.next);
        let mut outputs = List::new();
        for (place, weight) in transition.puts() {
            let count = slots.count(&self.next, place);
            if count != MANY {
                meter.spend(weight as usize)?;
                outputs.extend(slots.first(place) + count - weight..slots.first(place) + count);
            }
        }
        self.next.clear();
        self.next.extend([t, inputs.len() as u32].iter().chain(&inputs).chain(&outputs));
        let step = self.keys.intern(&self.next);
        if step as usize == self.steps.len() {
            self.steps.push(Transition { inputs, outputs, ..transition.clone() });
        }
        Ok(step)
    }

    /// The transitions of these steps and, where tokens are named, those that they take.
    pub fn run(&self, steps: &[u32]) -> (Vec<u32>, Vec<Vec<u32>>) {
        let taken = steps.iter().filter(|_| self.named).map(|&step| self[step].inputs.to_vec());
        (steps.iter().map(|&step| self.transition(step)).collect(), taken.collect())
    }
}

impl Index<u32> for Firings<'_> {
    type Output = Transition;

    #[inline]
    fn index(&self, step: u32) -> &Transition {
        if self.named { &self.steps[step as usize] } else { &self.net[step] }
    }
}
