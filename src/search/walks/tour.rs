//! A run that its caller steers from one action to the next. Silent transitions fill the gaps.

use std::collections::VecDeque;

use super::dice::Dice;
use super::tokens::{Arcs, Tokens};
use crate::search::graph::NONE;
use crate::search::meter::{Halt, Meter};
use crate::tuning::search::TOUR_PLANS;

pub struct Tour<'a> {
    arcs: &'a Arcs,
    /// By transition.
    is_silent: &'a [bool],
    tokens: Tokens,
    pub run: Vec<u32>,
    /// By place, the silent transition that first raised it in the last look ahead.
    suppliers: Vec<u32>,
}

impl<'a> Tour<'a> {
    pub fn new(arcs: &'a Arcs, is_silent: &'a [bool], meter: &mut Meter) -> Result<Self, Halt> {
        meter.spend(200 + arcs.places() + 4 * arcs.transitions())?;
        let tokens = Tokens::new(arcs, arcs.initial.clone());
        Ok(Self { arcs, is_silent, tokens, run: Vec::new(), suppliers: Vec::new() })
    }

    /// Fires the transition if it is enabled.
    pub fn try_to_fire(&mut self, t: u32, meter: &mut Meter) -> Result<bool, Halt> {
        if !self.tokens.allows(t) {
            return Ok(false);
        }
        meter.spend(self.tokens.fire(self.arcs, t, 1) as usize)?;
        if self.tokens.overflows {
            self.tokens.fire(self.arcs, t, -1);
            return Ok(false);
        }
        self.run.push(t);
        Ok(true)
    }

    /// Draws so many enabled transitions, and fires the silent ones.
    pub fn wander(&mut self, draws: usize, dice: &mut Dice, meter: &mut Meter) -> Result<(), Halt> {
        for _ in 0..draws {
            if self.tokens.enabled.is_empty() {
                break;
            }
            let t = dice.pick(&self.tokens.enabled);
            meter.spend(4)?;
            if self.is_silent[t as usize] {
                self.try_to_fire(t, meter)?;
            }
        }
        Ok(())
    }

    /// The visible transitions that silent ones could enable if firing took no tokens away.
    pub fn look_ahead(&mut self, dice: &mut Dice, meter: &mut Meter) -> Result<Vec<u32>, Halt> {
        let Self { arcs, tokens, suppliers, .. } = self;
        let (mut lacking, mut actions) = (tokens.lacking.clone(), Vec::new());
        let mut ready = VecDeque::from(tokens.enabled.clone());
        (1..ready.len()).for_each(|last| ready.swap(last, dice.below(last + 1)));
        *suppliers = vec![NONE; arcs.places()];
        let mut work = 60 + (lacking.len() + suppliers.len()) / 4;
        while let Some(t) = ready.pop_front() {
            work += 8;
            if !self.is_silent[t as usize] {
                actions.push(t);
                continue;
            }
            for &(place, change) in &arcs.effects[t as usize] {
                if change > 0 && suppliers[place as usize] == NONE {
                    suppliers[place as usize] = t;
                    let is_short = |arc: &&(u32, i64)| arc.1 > tokens.counts[place as usize];
                    for &(needer, _) in arcs.needers[place as usize].iter().take_while(is_short) {
                        work += 2;
                        lacking[needer as usize] -= 1;
                        ready.extend((lacking[needer as usize] == 0).then_some(needer));
                    }
                }
            }
        }
        meter.spend(work)?;
        Ok(actions)
    }

    /// Heads for an action that the last look ahead gave, and tells whether it has fired.
    pub fn head_for(&mut self, t: u32, dice: &mut Dice, meter: &mut Meter) -> Result<bool, Halt> {
        // A plan brings one token to each place, so a heavy arc needs many.
        let heaviest = self.arcs.inputs[t as usize].iter().map(|arc| arc.1).max().unwrap_or(0);
        for _ in 0..TOUR_PLANS.saturating_add(heaviest) {
            for step in self.plan(t, meter)? {
                if self.try_to_fire(step, meter)? && step == t {
                    return Ok(true);
                }
            }
            if !self.look_ahead(dice, meter)?.contains(&t) {
                break;
            }
        }
        Ok(false)
    }

    /// The transition, after its suppliers and theirs.
    fn plan(&mut self, last: u32, meter: &mut Meter) -> Result<Vec<u32>, Halt> {
        let mut is_planned = vec![false; self.arcs.transitions()];
        let (mut plan, mut pending) = (Vec::new(), vec![(last, false)]);
        while let Some((t, is_supplied)) = pending.pop() {
            meter.spend(8)?;
            if is_supplied {
                plan.push(t);
            } else if !std::mem::replace(&mut is_planned[t as usize], true) {
                pending.push((t, true));
                let inputs = self.arcs.inputs[t as usize].iter();
                let short = inputs.filter(|&&(place, n)| self.tokens.counts[place as usize] < n);
                pending.extend(short.map(|&(place, _)| (self.suppliers[place as usize], false)));
            }
        }
        Ok(plan)
    }

    /// The run without the silent firings that no action needs.
    pub fn essentials(&self) -> Vec<u32> {
        let (arcs, mut marking) = (self.arcs, self.tokens.counts.clone());
        let (mut needed, mut kept) = (vec![0; arcs.places()], Vec::new());
        for &t in self.run.iter().rev() {
            arcs.apply(&mut marking, t, -1);
            let mut changed = arcs.effects[t as usize].iter().map(|effect| effect.0 as usize);
            if !self.is_silent[t as usize] || changed.any(|place| marking[place] < needed[place]) {
                arcs.require(&mut needed, t);
                kept.push(t);
            }
        }
        kept.reverse();
        kept
    }
}
