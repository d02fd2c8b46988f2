//! Finds moves of the right net from one bag of tokens to another.
//!
//! It plans as if firing took no token away, and then tries the plan. That takes linear time,
//! and may miss moves that exist.

use pomcert_kernel::model::{Bag, Net};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::search::graph::{List, NONE};
use crate::search::meter::{Halt, Meter};
use crate::search::sets::Marks;
use crate::theory::refinement::structure::bags::{Arcs, Tally, places, weight};
use crate::tuning::refinement::{MAX_CANDIDATES, MAX_MARKINGS, MAX_PLANS};

#[derive(Clone, Copy)]
pub struct Errand<'a> {
    pub have: &'a Bag,
    pub label: Option<&'a str>,
    pub want: &'a Bag,
    /// Nothing may be left over.
    pub exact: bool,
    /// Further tokens that may be borrowed, by their owners.
    pub reserve: &'a [(u32, &'a Bag)],
}

#[derive(Default)]
pub struct Plan {
    pub moves: Vec<u32>,
    pub rest: Bag,
    /// A place, a count and the owner. An owner may have to fire forks to have these tokens.
    pub borrowed: Vec<(u32, u32, u32)>,
}

pub struct Planner<'a> {
    net: &'a Net,
    pub arcs: Arcs,
    by_label: FxHashMap<&'a str, Vec<u32>>,
    silent_consumers: Vec<List>,
    /// The transitions without inputs.
    sources: Vec<u32>,
    /// For each place, a silent transition that is the only way on for all its inputs.
    unavoidable: Vec<u32>,
    own: Tally,
    reserve: Tally,
    owners: Vec<u32>,
    plan: Plan,
    flood: Flood,
}

/// What silent moves reach if they take nothing away.
struct Flood {
    queue: Vec<u32>,
    done: usize,
    reached: Marks,
    /// By place: its position in `queue`, and the first move that adds to it.
    times: Vec<u32>,
    supports: Vec<u32>,
    supported: Marks,
    /// By transition, how many inputs are not yet reached.
    missing: Vec<u32>,
    counted: Marks,
    fired: Vec<u32>,
    needed: Marks,
}

impl<'a> Planner<'a> {
    pub fn new(net: &'a Net, prefixes: bool) -> Self {
        let (arcs, size) = (Arcs::of(net), net.places.len());
        let (mut by_label, mut sources) = (FxHashMap::<_, Vec<_>>::default(), Vec::new());
        let (mut silent_consumers, mut unavoidable) = (vec![List::new(); size], vec![NONE; size]);
        let ends: FxHashSet<u32> =
            net.finals.iter().filter(|_| !prefixes).flat_map(places).collect();
        for (u, number) in net.transitions.iter().zip(0..) {
            sources.extend(u.inputs.is_empty().then_some(number));
            if let Some(label) = &u.label {
                by_label.entry(label.as_str()).or_default().push(number);
                continue;
            }
            let alone = places(&u.inputs).all(|p| arcs.consumers[p as usize].len() == 1);
            let forced = alone && places(&u.inputs).any(|place| !ends.contains(&place));
            for place in places(&u.inputs) {
                silent_consumers[place as usize].push(number);
                unavoidable[place as usize] = if forced { number } else { NONE };
            }
        }
        let flood = Flood {
            queue: Vec::new(),
            done: 0,
            reached: Marks::new(size),
            times: vec![0; size],
            supports: vec![0; size],
            supported: Marks::new(size),
            missing: vec![0; net.transitions.len()],
            counted: Marks::new(net.transitions.len()),
            fired: Vec::new(),
            needed: Marks::new(size),
        };
        let (own, reserve, owners) = (Tally::new(size), Tally::new(size), vec![0; size]);
        let plan = Plan::default();
        Self {
            net,
            arcs,
            by_label,
            silent_consumers,
            sources,
            unavoidable,
            own,
            reserve,
            owners,
            plan,
            flood,
        }
    }

    pub fn plan(&mut self, errand: Errand, meter: &mut Meter) -> Result<Option<Plan>, Halt> {
        for action in self.candidates(errand, meter)? {
            self.load(errand, meter)?;
            if let Some(u) = action {
                if !self.obtain(&self.net.transitions[u as usize].inputs, meter)? {
                    continue;
                }
                self.fire(u);
            }
            if self.obtain(errand.want, meter)? {
                self.own.take(errand.want);
                self.settle(meter)?;
                self.plan.rest = self.own.to_bag()?;
                if self.plan.rest.is_empty() || !errand.exact {
                    return Ok(Some(std::mem::take(&mut self.plan)));
                }
            }
        }
        Ok(None)
    }

    /// Solves a small exact errand by trying every move.
    pub fn explore(&mut self, errand: Errand, meter: &mut Meter) -> Result<Option<Plan>, Halt> {
        let mut queue = vec![(errand.have.clone(), errand.label, Vec::new())];
        let mut seen = FxHashSet::default();
        for position in 0..MAX_MARKINGS {
            let Some((marking, due, moves)) = queue.get(position).cloned() else { break };
            let consumers = places(&marking).flat_map(|p| self.arcs.consumers[p as usize].iter());
            for &number in consumers.chain(&self.sources) {
                let u = &self.net.transitions[number as usize];
                meter.spend(8 + u.inputs.len())?;
                let enabled = u.inputs.iter().all(|&(place, n)| weight(&marking, place) >= n);
                if !enabled || u.label.is_some() && u.label.as_deref() != due {
                    continue;
                }
                meter.spend(64 + 8 * marking.len())?;
                self.own.clear();
                self.own.put(&marking);
                self.own.take(&u.inputs);
                self.own.put(&u.outputs);
                let (next, due) = (self.own.to_bag()?, due.filter(|_| u.label.is_none()));
                let moves = [&moves[..], &[number]].concat();
                if due.is_none() && next == *errand.want {
                    return Ok(Some(Plan { moves, ..Plan::default() }));
                }
                if queue.len() < MAX_MARKINGS && seen.insert((next.clone(), due)) {
                    queue.push((next, due, moves));
                }
            }
        }
        Ok(None)
    }

    fn load(&mut self, errand: Errand, meter: &mut Meter) -> Result<(), Halt> {
        meter.spend(32 + 4 * (errand.have.len() + errand.want.len()))?;
        self.own.clear();
        self.own.put(errand.have);
        self.reserve.clear();
        for &(owner, bag) in errand.reserve {
            meter.spend(2 * bag.len())?;
            self.reserve.put(bag);
            places(bag).for_each(|place| self.owners[place as usize] = owner);
        }
        self.plan = Plan::default();
        Ok(())
    }

    /// The transitions that may show the label, the nearest first.
    fn candidates(&mut self, errand: Errand, meter: &mut Meter) -> Result<Vec<Option<u32>>, Halt> {
        let Some(label) = errand.label else { return Ok(vec![None]) };
        let mut all = self.by_label.get(label).cloned().unwrap_or_default();
        if all.len() > 1 {
            meter.spend(8 * all.len())?;
            self.load(errand, meter)?;
            self.spread(&mut vec![NONE], meter)?;
            let inputs = |u: u32| places(&self.net.transitions[u as usize].inputs);
            all.retain(|&u| inputs(u).all(|place| self.flood.reached.has(place)));
            all.sort_by_key(|&u| inputs(u).map(|place| self.flood.times[place as usize]).max());
        }
        Ok(all.into_iter().take(MAX_CANDIDATES).map(Some).collect())
    }

    /// Makes silent moves until the tokens at hand include the goal.
    fn obtain(&mut self, goal: &Bag, meter: &mut Meter) -> Result<bool, Halt> {
        let net = self.net;
        for _ in 0..MAX_PLANS {
            meter.spend(goal.len())?;
            let lacking = goal.iter().filter(|&&entry| !self.own.has(&[entry]));
            let mut lacking: Vec<u32> = lacking.map(|entry| entry.0).collect();
            if lacking.is_empty() || !self.spread(&mut lacking, meter)? {
                break;
            }
            let moves = self.supports(&lacking);
            let last_fork =
                moves.iter().rposition(|&u| net.transitions[u as usize].outputs.len() > 1);
            for (position, &number) in moves.iter().enumerate() {
                let u = &net.transitions[number as usize];
                meter.spend(4 * (1 + u.inputs.len() + u.outputs.len()))?;
                let foreign = places(&u.inputs).all(|place| self.own.count(place) == 0);
                if let Some(&(first, _)) = u.inputs.first()
                    && Some(position) <= last_fork
                    && foreign
                    && self.reserve.has(&u.inputs)
                {
                    // Its other outputs are for other threads, so the owner must fire it.
                    self.reserve.take(&u.inputs);
                    self.reserve.put(&u.outputs);
                    let owner = self.owners[first as usize];
                    places(&u.outputs).for_each(|place| self.owners[place as usize] = owner);
                } else if self.borrow(&u.inputs) {
                    self.fire(number);
                }
            }
            self.borrow(goal);
        }
        Ok(self.own.has(goal))
    }

    /// Floods from the tokens at hand, and then from the reserve, until each lacking place gets a
    /// token. Places that the reserve has leave the list.
    fn spread(&mut self, lacking: &mut Vec<u32>, meter: &mut Meter) -> Result<bool, Halt> {
        let Self { net, flood, own, reserve, silent_consumers, sources, .. } = self;
        flood.restart();
        own.marked().for_each(|place| flood.reach(place));
        meter.spend(8 + flood.queue.len() + sources.len())?;
        let silent = sources.iter().filter(|&&u| net.transitions[u as usize].label.is_none());
        silent.for_each(|&u| flood.fire(net, u, |_| true));
        for borrowing in [false, true] {
            if borrowing {
                lacking.retain(|&p| p == NONE || flood.supported.has(p) || reserve.count(p) == 0);
                reserve.marked().for_each(|place| flood.reach(place));
            }
            let mut open = lacking.iter().peekable();
            loop {
                while open.next_if(|&&place| place != NONE && flood.supported.has(place)).is_some()
                {
                }
                if open.peek().is_none() {
                    return Ok(true);
                }
                let Some(&place) = flood.queue.get(flood.done) else { break };
                flood.done += 1;
                meter.spend(2 + 4 * silent_consumers[place as usize].len())?;
                for &u in &silent_consumers[place as usize] {
                    if flood.counted.insert(u) {
                        flood.missing[u as usize] = net.transitions[u as usize].inputs.len() as u32;
                    }
                    flood.missing[u as usize] -= 1;
                    if flood.missing[u as usize] == 0 {
                        flood.fire(net, u, |place| !borrowing || reserve.count(place) == 0);
                    }
                }
            }
        }
        Ok(false)
    }

    /// The moves of the last flood that lead to these places.
    fn supports(&mut self, lacking: &[u32]) -> Vec<u32> {
        let Flood { needed, supported, supports, fired, .. } = &mut self.flood;
        needed.reset_to(lacking);
        let mut moves = Vec::new();
        for &number in fired.iter().rev() {
            let u = &self.net.transitions[number as usize];
            let serves = |p| needed.has(p) && supported.has(p) && supports[p as usize] == number;
            if places(&u.outputs).any(serves) {
                moves.push(number);
                let absent = u.inputs.iter().filter(|&&input| !self.own.has(&[input]));
                absent.for_each(|input| _ = needed.insert(input.0));
            }
        }
        moves.reverse();
        moves
    }

    /// Makes up the bag from the reserve, if that has enough.
    fn borrow(&mut self, bag: &Bag) -> bool {
        let short =
            |own: &Tally, (place, n): (u32, u32)| u64::from(n).saturating_sub(own.count(place));
        let enough =
            bag.iter().all(|&entry| short(&self.own, entry) <= self.reserve.count(entry.0));
        for &(place, n) in bag.iter().filter(|_| enough) {
            let count = short(&self.own, (place, n)) as u32;
            if count > 0 {
                self.reserve.take(&[(place, count)]);
                self.own.put(&[(place, count)]);
                self.plan.borrowed.push((place, count, self.owners[place as usize]));
            }
        }
        enough
    }

    /// Fires the unavoidable moves, each once at most.
    fn settle(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        let mut pending: Vec<u32> = self.own.marked().collect();
        self.flood.counted.clear();
        while let Some(place) = pending.pop() {
            let number = self.unavoidable[place as usize];
            let Some(u) = self.net.transitions.get(number as usize) else { continue };
            meter.spend(4)?;
            if self.own.has(&u.inputs) && self.flood.counted.insert(number) {
                self.fire(number);
                pending.extend(places(&u.outputs));
            }
        }
        Ok(())
    }

    fn fire(&mut self, number: u32) {
        let u = &self.net.transitions[number as usize];
        self.own.take(&u.inputs);
        self.own.put(&u.outputs);
        self.plan.moves.push(number);
    }
}

impl Flood {
    fn restart(&mut self) {
        self.queue.clear();
        self.fired.clear();
        self.done = 0;
        [&mut self.reached, &mut self.supported, &mut self.counted]
            .into_iter()
            .for_each(Marks::clear);
    }

    fn reach(&mut self, place: u32) {
        if self.reached.insert(place) {
            self.times[place as usize] = self.queue.len() as u32;
            self.queue.push(place);
        }
    }

    fn fire(&mut self, net: &Net, number: u32, may_support: impl Fn(u32) -> bool) {
        let u = &net.transitions[number as usize];
        self.fired.push(number);
        for &(place, count) in &u.outputs {
            self.reach(place);
            if count > weight(&u.inputs, place)
                && may_support(place)
                && self.supported.insert(place)
            {
                self.supports[place as usize] = number;
            }
        }
    }
}
