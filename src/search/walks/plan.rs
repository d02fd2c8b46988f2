//! An estimate of the way to an atom, on a net in which no firing takes tokens away. That is the
//! relaxed plan of automated planning (Bonet and Geffner 2001; Hoffmann and Nebel 2001).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::dice::Dice;
use super::goal::Helpers;
use super::position::Position;
use crate::tuning::search::DETOUR;

const NONE: u32 = u32::MAX;

pub(super) struct Planner {
    helpers: Helpers,
    /// By transition. A price rises with each use, so that no plan is tried for ever.
    prices: Vec<u64>,
}

impl Planner {
    pub fn new(position: &Position) -> Self {
        Self { helpers: Helpers::new(position.goal), prices: Vec::new() }
    }

    /// Draws the prices for a new walk.
    pub fn reset(&mut self, position: &mut Position, dice: &mut Dice) {
        let spread = dice.pick(&[1, 4, 40]);
        self.prices.clear();
        self.prices.extend((0..position.arcs.transitions()).map(|_| 2 + dice.below(spread) as u64));
        position.work += 2 * self.prices.len() as u64;
        for &atom in &position.gauge.aim {
            let [_, away] = self.helpers.of(position.goal, position.arcs, atom);
            away.iter().for_each(|&t| self.prices[t as usize] += DETOUR);
            position.work += 1 + away.len() as u64;
        }
    }

    /// Transitions that end in one which brings the atom nearer; the first is enabled. `None` if
    /// no run has such a transition.
    pub fn plan(&mut self, position: &mut Position, atom: u32) -> Option<Vec<u32>> {
        let Position { arcs, goal, tokens, work, .. } = position;
        let [wanted, _] = self.helpers.of(goal, arcs, atom);
        let (mut costs, mut lacking) = (self.prices.clone(), tokens.lacking.clone());
        // By place, the cheapest transition that raises it.
        let mut suppliers = vec![NONE; arcs.places()];
        let entry = |costs: &[u64], t: u32| Reverse((costs[t as usize], t));
        let mut ready: BinaryHeap<_> = tokens.enabled.iter().map(|&t| entry(&costs, t)).collect();
        *work += (60 + costs.len() / 2 + suppliers.len() / 4 + 2 * ready.len()) as u64;
        let last = loop {
            let Reverse((cost, t)) = ready.pop()?;
            if wanted.binary_search(&t).is_ok() {
                break t;
            }
            *work += 24 + arcs.effects[t as usize].len() as u64;
            for &(place, change) in &arcs.effects[t as usize] {
                if change < 0 || suppliers[place as usize] != NONE {
                    continue;
                }
                suppliers[place as usize] = t;
                let is_short = |arc: &&(u32, i64)| arc.1 > tokens.counts[place as usize];
                for &(needer, _) in arcs.needers[place as usize].iter().take_while(is_short) {
                    *work += 2;
                    costs[needer as usize] = costs[needer as usize].saturating_add(cost);
                    lacking[needer as usize] -= 1;
                    if lacking[needer as usize] == 0 {
                        ready.push(entry(&costs, needer));
                    }
                }
            }
        };
        // Each transition after its suppliers. The flag says that those have been visited.
        let (mut plan, mut pending) = (Vec::new(), vec![(last, false)]);
        while let Some((t, is_supplied)) = pending.pop() {
            if is_supplied {
                self.prices[t as usize] += 1;
                plan.push(t);
            } else if std::mem::replace(&mut lacking[t as usize], NONE) != NONE {
                pending.push((t, true));
                let inputs = arcs.inputs[t as usize].iter();
                let short = inputs.filter(|&&(place, n)| tokens.counts[place as usize] < n);
                pending.extend(short.map(|&(place, _)| (suppliers[place as usize], false)));
            }
        }
        Some(plan)
    }
}
