//! Covers the places with sets that never hold two tokens.
//!
//! A set grows backwards from one place: each transition that feeds it must also take from it,
//! and may feed it only once. Joins offer a choice, so this is a backtracking search with
//! propagation.

use pomcert_kernel::model::{Bag, Net};
use pomcert_kernel::safety::Evidence;

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::tuning::search::COVER_BACKTRACKS;

pub fn find(net: &Net, budget: &Budget) -> Result<Option<Evidence>, Stop> {
    let total = |bag: &Bag| bag.iter().map(|entry| u64::from(entry.1)).sum::<u64>();
    let never_grows = net.transitions.iter().all(|t| total(&t.outputs) <= total(&t.inputs));
    if never_grows && total(&net.initial) == 1 {
        let sets = vec![(0..net.places.len() as u32).collect()];
        return Ok(Some(Evidence::Cover { sets, empty: Vec::new() }));
    }
    let (order, flows) = markable(net);
    let mut search = Search::new(net.places.len(), flows);
    let mut sets = Vec::new();
    // Late places first: their sets reach furthest back.
    for &place in order.iter().rev() {
        if !search.covered[place as usize] {
            let Some(set) = search.grow(place, budget)? else { return Ok(None) };
            sets.push(set);
        }
    }
    let unmarkable = (0..net.places.len() as u32).filter(|&place| !search.covered[place as usize]);
    Ok(Some(Evidence::Cover { sets, empty: unmarkable.collect() }))
}

/// A transition that may fire, or the initial marking as one without inputs.
struct Flow {
    inputs: Vec<u32>,
    /// A place that gets several tokens appears twice.
    outputs: Vec<u32>,
}

/// The places that might get a token, in the order in which they do, and what feeds them.
fn markable(net: &Net) -> (Vec<u32>, Vec<Flow>) {
    let twice = |bag: &[(u32, u32)]| -> Vec<u32> {
        bag.iter().flat_map(|&(place, n)| std::iter::repeat_n(place, n.min(2) as usize)).collect()
    };
    let mut consumers = vec![Vec::new(); net.places.len()];
    let mut missing: Vec<usize> = net.transitions.iter().map(|t| t.inputs.len()).collect();
    let mut flows = vec![Flow { inputs: Vec::new(), outputs: twice(&net.initial) }];
    let flow = |t: usize| {
        let t = &net.transitions[t];
        Flow { inputs: twice(&t.inputs), outputs: twice(&t.outputs) }
    };
    for (number, t) in net.transitions.iter().enumerate() {
        if t.inputs.iter().all(|&(_, weight)| weight == 1) {
            t.inputs.iter().for_each(|&(place, _)| consumers[place as usize].push(number));
            flows.extend(t.inputs.is_empty().then(|| flow(number)));
        }
    }
    let (mut order, mut reached, mut next) = (Vec::new(), vec![false; net.places.len()], 0);
    while next < flows.len() {
        for place in flows[next].outputs.clone() {
            if !std::mem::replace(&mut reached[place as usize], true) {
                order.push(place);
                for &t in &consumers[place as usize] {
                    missing[t] -= 1;
                    flows.extend((missing[t] == 0).then(|| flow(t)));
                }
            }
        }
        next += 1;
    }
    (order, flows)
}

/// The flow that stands for the initial marking: it may feed a set without taking from it.
const START: usize = 0;

struct Search {
    flows: Vec<Flow>,
    consumers: Vec<Vec<usize>>,
    producers: Vec<Vec<usize>>,
    covered: Vec<bool>,
    /// Whether each place is in the current set, once that is decided.
    member: Vec<Option<bool>>,
    trail: Vec<u32>,
    /// For each flow, how many of its inputs are not yet ruled out.
    open: Vec<usize>,
}

impl Search {
    fn new(places: usize, flows: Vec<Flow>) -> Self {
        let (mut consumers, mut producers) = (vec![Vec::new(); places], vec![Vec::new(); places]);
        for (number, flow) in flows.iter().enumerate() {
            flow.inputs.iter().for_each(|&place| consumers[place as usize].push(number));
            flow.outputs.iter().for_each(|&place| producers[place as usize].push(number));
        }
        let open = flows.iter().map(|flow| flow.inputs.len()).collect();
        let (covered, member) = (vec![false; places], vec![None; places]);
        Self { flows, consumers, producers, covered, member, trail: Vec::new(), open }
    }

    fn grow(&mut self, seed: u32, budget: &Budget) -> Result<Option<Vec<u32>>, Stop> {
        // Each choice: the length of the trail before it, the scan position, and the place.
        let mut choices: Vec<(usize, usize, u32)> = Vec::new();
        let (mut consistent, mut scanned, mut backtracks) = (self.decide(seed, true), 0, 0);
        loop {
            budget.tick()?;
            if !consistent {
                backtracks += 1;
                let choice = choices.pop().filter(|_| backtracks < COVER_BACKTRACKS);
                let Some((length, position, place)) = choice else { return Ok(None) };
                self.undo(length);
                (scanned, consistent) = (position, self.decide(place, false));
            } else if let Some(place) = self.next_choice(&mut scanned) {
                choices.push((self.trail.len(), scanned, place));
                consistent = self.decide(place, true);
            } else {
                let mut set = self.trail.clone();
                set.retain(|&place| self.is(place, true));
                set.sort_unstable();
                set.iter().for_each(|&place| self.covered[place as usize] = true);
                self.undo(0);
                return Ok(Some(set));
            }
        }
    }

    fn is(&self, place: u32, member: bool) -> bool {
        self.member[place as usize] == Some(member)
    }

    /// An input for the first flow that feeds the set without taking from it.
    fn next_choice(&self, scanned: &mut usize) -> Option<u32> {
        while let Some(&place) = self.trail.get(*scanned) {
            let feeders = self.producers[place as usize].iter().filter(|_| self.is(place, true));
            for inputs in feeders.map(|&flow| &self.flows[flow].inputs) {
                if !inputs.is_empty() && !inputs.iter().any(|&input| self.is(input, true)) {
                    let open = inputs.iter().copied().filter(|&input| !self.is(input, false));
                    return open.min_by_key(|&input| self.covered[input as usize]);
                }
            }
            *scanned += 1;
        }
        None
    }

    /// Decides one place and all that follows from it. Returns false on a contradiction.
    fn decide(&mut self, place: u32, member: bool) -> bool {
        let mut pending = vec![(place, member)];
        while let Some((place, member)) = pending.pop() {
            if self.is(place, !member) {
                return false;
            }
            if self.member[place as usize].replace(member).is_some() {
                continue;
            }
            self.trail.push(place);
            if !member {
                for &flow in &self.consumers[place as usize] {
                    self.open[flow] -= 1;
                    if self.open[flow] == 0 {
                        pending.extend(self.flows[flow].outputs.iter().map(|&p| (p, false)));
                    }
                }
                continue;
            }
            for &number in &self.producers[place as usize] {
                let Flow { inputs, outputs } = &self.flows[number];
                let others: Vec<_> = outputs.iter().filter(|&&other| other != place).collect();
                if others.len() + 1 < outputs.len() || (inputs.is_empty() && number != START) {
                    return false;
                }
                pending.extend(others.into_iter().map(|&other| (other, false)));
                if self.open[number] == 1 {
                    pending
                        .extend(inputs.iter().find(|&&p| !self.is(p, false)).map(|&p| (p, true)));
                }
            }
        }
        true
    }

    fn undo(&mut self, length: usize) {
        for place in self.trail.split_off(length) {
            if self.member[place as usize].take() == Some(false) {
                self.consumers[place as usize].iter().for_each(|&flow| self.open[flow] += 1);
            }
        }
    }
}
