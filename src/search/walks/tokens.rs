//! A net indexed for firing, and a marking that keeps track of what it enables.

use pomcert_kernel::model::Net;

use super::dice::scramble;

/// The arcs of a net, from both ends.
#[derive(Clone, Debug)]
pub struct Arcs {
    /// By transition, the places that it needs, and those that it changes.
    pub(super) inputs: Vec<Vec<(u32, i64)>>,
    pub(super) effects: Vec<Vec<(u32, i64)>>,
    /// By place, the transitions that need it, by falling weight.
    pub(super) needers: Vec<Vec<(u32, i64)>>,
    pub(super) raisers: Vec<Vec<u32>>,
    pub(super) lowerers: Vec<Vec<u32>>,
    /// By transition, what it adds to the hash of a marking, which is linear in the counts.
    pub(super) shifts: Vec<u64>,
    pub(super) initial: Vec<i64>,
}

impl Arcs {
    pub fn new(net: &Net) -> Self {
        let places = net.places.len();
        let mut arcs = Self {
            inputs: Vec::new(),
            effects: net.transitions.iter().map(|t| t.effect().collect()).collect(),
            needers: vec![Vec::new(); places],
            raisers: vec![Vec::new(); places],
            lowerers: vec![Vec::new(); places],
            shifts: Vec::new(),
            initial: vec![0; places],
        };
        net.initial.iter().for_each(|&(place, n)| arcs.initial[place as usize] = n.into());
        for (transition, t) in net.transitions.iter().zip(0..) {
            arcs.inputs.push(transition.inputs.iter().map(|&(p, n)| (p, n.into())).collect());
            for &(place, weight) in &transition.inputs {
                arcs.needers[place as usize].push((t, weight.into()));
            }
            let mut shift = 0u64;
            for &(place, change) in &arcs.effects[t as usize] {
                let lists = if change > 0 { &mut arcs.raisers } else { &mut arcs.lowerers };
                lists[place as usize].push(t);
                let key = scramble(u64::from(place) + 1);
                shift = shift.wrapping_add(key.wrapping_mul(change as u64));
            }
            arcs.shifts.push(shift);
        }
        arcs.needers.iter_mut().for_each(|list| list.sort_by_key(|&(_, weight)| -weight));
        arcs
    }

    /// The same net with these counts at the start.
    pub fn starting_at(&self, initial: Vec<i64>) -> Self {
        Self { initial, ..self.clone() }
    }

    pub fn places(&self) -> usize {
        self.initial.len()
    }

    pub fn transitions(&self) -> usize {
        self.inputs.len()
    }

    pub(super) fn allows(&self, marking: &[i64], t: u32) -> bool {
        self.inputs[t as usize].iter().all(|&(place, weight)| marking[place as usize] >= weight)
    }

    /// Adds the transition's effect `times` times.
    pub(super) fn apply(&self, marking: &mut [i64], t: u32, times: i64) {
        for &(place, change) in &self.effects[t as usize] {
            marking[place as usize] += times * change;
        }
    }

    /// From the least marking that a run needs, to the least that it needs with `t` before it.
    pub(super) fn require(&self, needed: &mut [i64], t: u32) {
        for &(place, change) in &self.effects[t as usize] {
            needed[place as usize] = (needed[place as usize] - change).max(0);
        }
        for &(place, weight) in &self.inputs[t as usize] {
            needed[place as usize] = needed[place as usize].max(weight);
        }
    }

    /// The counts after a run from the initial marking.
    pub fn after(&self, run: &[u32]) -> Vec<i64> {
        let mut marking = self.initial.clone();
        run.iter().for_each(|&t| self.apply(&mut marking, t, 1));
        marking
    }

    /// By place, whether it is empty and stays so because all that would fill it needs another
    /// such place: the largest empty siphon.
    pub fn drained(&self, marking: &[i64]) -> Vec<bool> {
        let mut drained: Vec<bool> = marking.iter().map(|&tokens| tokens == 0).collect();
        let empty =
            |inputs: &Vec<(u32, i64)>| inputs.iter().filter(|i| drained[i.0 as usize]).count();
        let mut lacking: Vec<usize> = self.inputs.iter().map(empty).collect();
        let mut ready: Vec<usize> = (0..lacking.len()).filter(|&t| lacking[t] == 0).collect();
        while let Some(t) = ready.pop() {
            for &(place, _) in &self.effects[t] {
                if std::mem::take(&mut drained[place as usize]) {
                    for &(needer, _) in &self.needers[place as usize] {
                        lacking[needer as usize] -= 1;
                        ready.extend((lacking[needer as usize] == 0).then_some(needer as usize));
                    }
                }
            }
        }
        drained
    }
}

/// A marking. A firing costs only the arcs of the places that it changes.
#[derive(Clone, Debug)]
pub(super) struct Tokens {
    pub counts: Vec<i64>,
    /// By transition, how many of its inputs have too few tokens.
    pub lacking: Vec<u32>,
    /// In no fixed order.
    pub enabled: Vec<u32>,
    /// By enabled transition, its position in `enabled`, and the `clock` when it got there.
    slots: Vec<u32>,
    pub since: Vec<u32>,
    clock: u32,
    /// Whether the last firing left a place with more tokens than the checker counts.
    pub overflows: bool,
}

impl Tokens {
    pub fn new(arcs: &Arcs, counts: Vec<i64>) -> Self {
        let short = |inputs: &Vec<(u32, i64)>| {
            inputs.iter().filter(|&&(place, weight)| counts[place as usize] < weight).count() as u32
        };
        let lacking: Vec<u32> = arcs.inputs.iter().map(short).collect();
        let (slots, since) = (vec![0; lacking.len()], vec![0; lacking.len()]);
        let mut tokens =
            Self { counts, lacking, enabled: Vec::new(), slots, since, clock: 0, overflows: false };
        for t in 0..arcs.transitions() as u32 {
            if tokens.allows(t) {
                tokens.enable(t);
            }
        }
        tokens
    }

    pub fn allows(&self, t: u32) -> bool {
        self.lacking[t as usize] == 0
    }

    /// Fires the transition, or with `times` = -1 takes it back. Returns the work.
    pub fn fire(&mut self, arcs: &Arcs, t: u32, times: i64) -> u64 {
        let mut work = 4;
        self.clock = self.clock.wrapping_add(1);
        self.overflows = false;
        for &(place, change) in &arcs.effects[t as usize] {
            let old = self.counts[place as usize];
            let new = old + times * change;
            self.counts[place as usize] = new;
            self.overflows |= new > i64::from(u32::MAX);
            work += 2;
            for &(needer, weight) in &arcs.needers[place as usize] {
                if weight <= old.min(new) {
                    break;
                }
                work += 1;
                if weight <= new {
                    self.lacking[needer as usize] -= 1;
                    if self.allows(needer) {
                        self.enable(needer);
                    }
                } else if weight <= old {
                    if self.allows(needer) {
                        self.disable(needer);
                    }
                    self.lacking[needer as usize] += 1;
                }
            }
        }
        work
    }

    fn enable(&mut self, t: u32) {
        self.slots[t as usize] = self.enabled.len() as u32;
        self.since[t as usize] = self.clock;
        self.enabled.push(t);
    }

    fn disable(&mut self, t: u32) {
        let slot = self.slots[t as usize];
        self.enabled.swap_remove(slot as usize);
        if let Some(&moved) = self.enabled.get(slot as usize) {
            self.slots[moved as usize] = slot;
        }
    }
}
