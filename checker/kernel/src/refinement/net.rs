//! A net, indexed, and its markings as sets of numbers.
//!
//! Place `p` owns the numbers from `p * slots` on, and a marking has one of them for each place
//! that is not empty. A safe net has one slot, so its markings are sets of places.

use crate::firing::tokens;
use crate::meter::Meter;
use crate::model::{self, Bag};
use crate::rejection::at;
use crate::sets::{self, Set};
use crate::{Rejection, Rule};

/// The count of a *crowded* place, which stands for any number of tokens.
pub const MANY: u32 = u32::MAX;

pub struct Net<'a> {
    pub initial: &'a Bag,
    /// Sorted.
    pub finals: Vec<&'a Bag>,
    pub transitions: Vec<Transition<'a>>,
    /// For each place, the transitions that take from it and those that put onto it.
    pub consumers: Vec<Set>,
    pub producers: Vec<Set>,
    /// The transitions without inputs.
    pub sources: Set,
    pub slots: u32,
}

pub struct Transition<'a> {
    pub label: Option<&'a str>,
    pub arcs: &'a model::Transition,
    /// The places of its arcs.
    pub inputs: &'a [u32],
    pub outputs: &'a [u32],
    /// It has a weight above one in a safe net, so it never fires. It is in no index.
    pub dead: bool,
}

/// The inputs and the outputs of each transition in turn.
pub fn places_of_arcs(net: &model::Net) -> Vec<u32> {
    let arcs = net.transitions.iter().flat_map(|t| t.inputs.iter().chain(&t.outputs));
    arcs.map(|&(place, _)| place).collect()
}

impl<'a> Net<'a> {
    /// The net must be valid, `safe` must be proved, and `arcs` are its [`places_of_arcs`].
    pub fn new(net: &'a model::Net, safe: bool, mut arcs: &'a [u32]) -> Self {
        let safe = safe && net.transitions.iter().all(|t| !t.inputs.is_empty());
        let mut places = |bag: &Bag| arcs.split_off(..bag.len()).unwrap_or_default();
        let possible = |bag: &Bag| !safe || bag.iter().all(|&(_, count)| count == 1);
        let mut consumers = vec![Set::new(); net.places.len()];
        let mut producers = consumers.clone();
        let (mut transitions, mut sources) =
            (Vec::with_capacity(net.transitions.len()), Set::new());
        for (t, number) in net.transitions.iter().zip(0..) {
            let (inputs, outputs) = (places(&t.inputs), places(&t.outputs));
            let dead = !possible(&t.inputs) || !possible(&t.outputs);
            if !dead {
                inputs.iter().for_each(|&place| consumers[place as usize].push(number));
                outputs.iter().for_each(|&place| producers[place as usize].push(number));
                sources.extend(inputs.is_empty().then_some(number));
            }
            let label = t.label.as_deref();
            transitions.push(Transition { label, arcs: t, inputs, outputs, dead });
        }
        let mut finals: Vec<&Bag> = net.finals.iter().filter(|end| possible(end)).collect();
        finals.sort();
        let slots = if safe { 1 } else { u32::MAX / net.places.len().max(1) as u32 };
        Self { initial: &net.initial, finals, transitions, consumers, producers, sources, slots }
    }

    pub fn is_safe(&self) -> bool {
        self.slots == 1
    }

    pub fn transition(&self, number: u32) -> Result<&Transition<'a>, Rejection> {
        at(&self.transitions, number, "transition")
    }

    /// The member of a marking that gives the place, which must exist, a count above zero.
    fn entry(&self, place: u32, count: u64) -> Result<u32, Rejection> {
        let fits = count == 1 || count < u64::from(self.slots);
        require!(fits, Rule::LIMIT, "place {place} gets {} tokens or more", self.slots);
        Ok(place * self.slots + count as u32 - 1)
    }

    /// The place of a member of a marking, and its count.
    pub fn read(&self, entry: u32) -> (u32, u32) {
        if self.is_safe() {
            return (entry, 1);
        }
        let count = entry % self.slots + 1;
        (entry / self.slots, if count == self.slots { MANY } else { count })
    }

    pub fn count(&self, marking: &[u32], place: u32) -> u32 {
        if self.is_safe() {
            return sets::has(marking, place).into();
        }
        let first = marking.partition_point(|&entry| entry < place.saturating_mul(self.slots));
        let found = marking.get(first).map(|&entry| self.read(entry));
        found.filter(|found| found.0 == place).map_or(0, |found| found.1)
    }

    pub fn start(&self) -> Result<Set, Rejection> {
        self.initial.iter().map(|&(place, count)| self.entry(place, count.into())).collect()
    }

    pub fn lacking(&self, t: &Transition, marking: &[u32]) -> Option<u32> {
        t.arcs.lacking(|place| self.count(marking, place))
    }

    pub fn is_enabled(&self, t: &Transition, marking: &[u32]) -> bool {
        !t.dead && self.lacking(t, marking).is_none()
    }

    /// Adds the effect to a marking that enables the transition. A crowded place stays so.
    pub fn fire(&self, t: &Transition, mut marking: &[u32]) -> Result<Set, Rejection> {
        let mut next = Set::with_capacity(marking.len() + t.outputs.len());
        for (place, change) in t.arcs.effect() {
            let position = marking.partition_point(|&entry| entry < place * self.slots);
            next.extend(marking.split_off(..position).unwrap_or_default());
            let old = self.count(marking.get(..1).unwrap_or_default(), place);
            if old != MANY {
                marking = &marking[usize::from(old > 0)..];
                let new = u64::from(old).saturating_add_signed(change);
                // No reachable marking of a safe net tells the two apart.
                let new = if self.is_safe() { new.min(1) } else { new };
                next.extend((new > 0).then(|| self.entry(place, new)).transpose()?);
            }
        }
        next.extend(marking);
        Ok(next)
    }

    /// Makes the places with more than `cap` tokens crowded.
    pub fn crowd(&self, marking: &mut [u32], cap: Option<u32>) {
        let Some(cap) = cap else { return };
        for entry in marking.iter_mut().filter(|entry| self.read(**entry).1 > cap) {
            *entry = (*entry - *entry % self.slots).saturating_add(self.slots - 1);
        }
    }

    /// The entries of the crowded places.
    pub fn crowded(&self, marking: &[u32]) -> Set {
        marking.iter().copied().filter(|&entry| self.read(entry).1 == MANY).collect()
    }

    /// Whether the place has another count than in `end`, for sure.
    pub fn differs(&self, marking: &[u32], end: &Bag, place: u32) -> bool {
        let count = self.count(marking, place);
        count != MANY && count != tokens(end, place)
    }

    /// A place that tells the marking from `end`.
    pub fn difference(&self, marking: &[u32], end: &Bag) -> Option<u32> {
        let marked = marking.iter().map(|&entry| self.read(entry).0);
        end.iter().map(|entry| entry.0).chain(marked).find(|&p| self.differs(marking, end, p))
    }

    /// Whether a marking that this one stands for is final.
    pub fn is_final(&self, marking: &[u32], work: &Meter) -> Result<bool, Rejection> {
        if self.crowded(marking).is_empty() {
            let bag = || marking.iter().map(|&entry| self.read(entry));
            return Ok(self.finals.binary_search_by(|end| end.iter().copied().cmp(bag())).is_ok());
        }
        work.spend(16 * self.finals.len() * marking.len())?;
        Ok(self.finals.iter().any(|end| self.difference(marking, end).is_none()))
    }
}
