//! Traps: sets of places that keep a token once they have one.
//!
//! A trap is grown from one place, so the cost is that of its surroundings and not of the net.

use pomcert_kernel::model::Net;

use super::arcs::Arcs;

#[derive(Clone, Copy, Default, PartialEq)]
enum Status {
    #[default]
    Unseen,
    Inside,
    /// Inside, and the trap cannot do without it.
    Needed,
    Outside,
}

pub struct Traps {
    status: Vec<Status>,
    /// The places whose status is set.
    touched: Vec<u32>,
    /// By place, the transitions that count on it to refill the trap.
    reliant: Vec<Vec<u32>>,
    pub work: u64,
}

impl Traps {
    pub fn new(net: &Net) -> Self {
        let places = net.places.len();
        let (status, reliant) = (vec![Status::Unseen; places], vec![Vec::new(); places]);
        Self { status, touched: Vec::new(), reliant, work: 0 }
    }

    /// A minimal trap of empty places that has a token at the start.
    pub fn find(&mut self, arcs: &Arcs, is_empty: impl Fn(u32) -> bool) -> Option<Vec<u32>> {
        self.work += 2 * arcs.net.initial.len() as u64;
        let mut seeds = arcs.net.initial.iter().map(|entry| entry.0).filter(|&p| is_empty(p));
        let found = seeds.any(|seed| self.grow(arcs, seed, &is_empty));
        let trap = found.then(|| self.shrink(arcs));
        for place in self.touched.drain(..) {
            self.status[place as usize] = Status::Unseen;
            self.reliant[place as usize].clear();
        }
        trap
    }

    fn has(&self, place: u32) -> bool {
        matches!(self.status[place as usize], Status::Inside | Status::Needed)
    }

    /// Adds an output of each transition that takes from the set. Where none is left to add, the
    /// transition's inputs must go. What stays is a trap; returns whether the seed is in it.
    fn grow(&mut self, arcs: &Arcs, seed: u32, is_empty: &impl Fn(u32) -> bool) -> bool {
        let mut pending = std::collections::VecDeque::new();
        if self.status[seed as usize] == Status::Unseen {
            self.admit(seed);
            pending.extend(arcs.consumers(seed));
        }
        while let Some(number) = pending.pop_front() {
            let t = &arcs.net.transitions[number as usize];
            self.work += 2 * (2 + t.inputs.len() + t.outputs.len()) as u64;
            if !t.inputs.iter().any(|arc| self.has(arc.0)) {
                continue;
            }
            let outputs = || t.outputs.iter().map(|arc| arc.0);
            let is_open = |&p: &u32| self.status[p as usize] == Status::Unseen && is_empty(p);
            let refill = outputs().find(|&place| self.has(place));
            let cost = |&p: &u32| (arcs.initial[p as usize] == 0, arcs.consumers[p as usize].len());
            if let Some(place) = refill.or_else(|| outputs().filter(is_open).min_by_key(cost)) {
                if refill.is_none() {
                    self.admit(place);
                    pending.extend(arcs.consumers(place));
                }
                self.reliant[place as usize].push(number);
                continue;
            }
            for &(place, _) in &t.inputs {
                if self.has(place) {
                    self.status[place as usize] = Status::Outside;
                    self.reliant[place as usize].drain(..).for_each(|u| pending.push_front(u));
                }
            }
        }
        self.has(seed)
    }

    fn admit(&mut self, place: u32) {
        self.status[place as usize] = Status::Inside;
        self.touched.push(place);
    }

    /// Tries to do without each place in turn.
    fn shrink(&mut self, arcs: &Arcs) -> Vec<u32> {
        let mut members: Vec<u32> = self.touched.iter().copied().filter(|&p| self.has(p)).collect();
        let mut marked = members.iter().filter(|&&place| arcs.initial[place as usize] > 0).count();
        for &place in &members {
            if self.has(place) {
                match self.remove(arcs, place, marked) {
                    Some(left) => marked = left,
                    None => self.status[place as usize] = Status::Needed,
                }
            }
        }
        members.retain(|&place| self.has(place));
        members.sort_unstable();
        members
    }

    /// Removes the place and all that depend on it, unless none of the `marked` would be left.
    fn remove(&mut self, arcs: &Arcs, place: u32, mut marked: usize) -> Option<usize> {
        let (mut removed, mut next) = (vec![place], 0);
        self.status[place as usize] = Status::Outside;
        'removal: while let Some(&place) = removed.get(next) {
            next += 1;
            marked -= usize::from(arcs.initial[place as usize] > 0);
            if marked == 0 {
                break;
            }
            for number in arcs.producers(place) {
                let t = &arcs.net.transitions[number as usize];
                self.work += 2 * (2 + t.inputs.len() + t.outputs.len()) as u64;
                if t.outputs.iter().any(|arc| self.has(arc.0)) {
                    continue;
                }
                for &(input, _) in &t.inputs {
                    if self.status[input as usize] == Status::Needed {
                        marked = 0;
                        break 'removal;
                    }
                    if self.has(input) {
                        self.status[input as usize] = Status::Outside;
                        removed.push(input);
                    }
                }
            }
        }
        if marked == 0 {
            removed.into_iter().for_each(|place| self.status[place as usize] = Status::Inside);
        }
        (marked > 0).then_some(marked)
    }
}
