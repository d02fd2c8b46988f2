//! A net, indexed for the search.

use std::sync::Arc;

use pomcert_kernel::model::{self, Bag};
use rustc_hash::FxHashMap;

use super::slots::Slots;
use crate::search::graph::{Graph, List};
use crate::search::sets;
use crate::tuning::refinement::MAX_RIVALS;

/// The label of silent transitions.
pub const SILENT: u32 = 0;

/// A transition, or one of its steps. In a step that names tokens, those stand for the places.
#[derive(Clone)]
pub struct Transition {
    pub label: u32,
    pub inputs: List,
    pub outputs: List,
    /// It has a weight above one in a safe net, so it never fires and is in none of the indexes.
    pub dead: bool,
    /// `None` in a safe net.
    pub counted: Option<Arc<Counted>>,
}

pub struct Counted {
    pub slots: Slots,
    pub takes: Bag,
    pub puts: Bag,
}

impl Transition {
    pub fn is_silent(&self) -> bool {
        self.label == SILENT
    }

    #[inline]
    pub fn is_enabled(&self, marking: &[u32]) -> bool {
        self.lacking(marking).is_none()
    }

    /// The first input that has too few tokens.
    #[inline]
    pub fn lacking(&self, marking: &[u32]) -> Option<u32> {
        let Some(counted) = &self.counted else {
            return self.inputs.iter().copied().find(|&place| !sets::has(marking, place));
        };
        let lacks = |&&(place, weight): &&(u32, u32)| counted.slots.count(marking, place) < weight;
        counted.takes.iter().find(lacks).map(|input| input.0)
    }

    #[inline]
    pub fn fire(&self, marking: &mut Vec<u32>) {
        match &self.counted {
            None => sets::replace(marking, &self.inputs, &self.outputs),
            Some(counted) => counted.slots.fire(marking, &counted.takes, &counted.puts),
        }
    }

    /// The input places with their weights. Not for steps.
    #[inline]
    pub fn takes(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        weighted(&self.inputs, self.counted.as_ref().map(|counted| &counted.takes))
    }

    pub fn puts(&self) -> impl Iterator<Item = (u32, u32)> + Clone {
        weighted(&self.outputs, self.counted.as_ref().map(|counted| &counted.puts))
    }
}

#[inline]
fn weighted(places: &[u32], bag: Option<&Bag>) -> impl Iterator<Item = (u32, u32)> + Clone {
    places.iter().enumerate().map(move |(i, &place)| (place, bag.map_or(1, |bag| bag[i].1)))
}

pub struct Net {
    pub slots: Slots,
    /// The initial and the final markings.
    pub start: Vec<u32>,
    pub ends: Vec<Vec<u32>>,
    /// The same with their counts in full, however large.
    pub start_bag: Bag,
    pub end_bags: Vec<Bag>,
    /// Their places. In a safe net that is the same.
    pub initial: Vec<u32>,
    pub finals: Vec<Vec<u32>>,
    pub transitions: Vec<Transition>,
    pub consumers: Vec<List>,
    pub producers: Vec<List>,
    /// The transitions without inputs.
    pub sources: Vec<u32>,
    pub by_label: Vec<Vec<u32>>,
    /// For each place, the known sets with one token at most that it is in. Empty if none is known.
    sets_of: Vec<List>,
}

impl Net {
    /// Both nets, with their labels numbered alike. `safe` tells which are proved safe.
    pub fn pair(left: &model::Net, right: &model::Net, safe: [bool; 2]) -> (Self, Self) {
        let mut labels = FxHashMap::default();
        for label in left.transitions.iter().chain(&right.transitions).flat_map(|t| &t.label) {
            let next = labels.len() as u32 + 1;
            labels.entry(label.as_str()).or_insert(next);
        }
        (Self::new(left, safe[0], &labels), Self::new(right, safe[1], &labels))
    }

    fn new(net: &model::Net, safe: bool, labels: &FxHashMap<&str, u32>) -> Self {
        let slots = Slots::of(net, safe);
        let safe = slots == Slots::SAFE;
        let places = |bag: &Bag| bag.iter().map(|&(place, _)| place).collect::<List>();
        let possible = |bag: &&Bag| !safe || bag.iter().all(|&(_, count)| count == 1);
        let ends = net.finals.iter().filter(possible);
        let mut indexed = Self {
            slots,
            start: slots.marking(&net.initial),
            ends: ends.clone().map(|bag| slots.marking(bag)).collect(),
            start_bag: net.initial.clone(),
            end_bags: ends.clone().cloned().collect(),
            initial: places(&net.initial).to_vec(),
            finals: ends.map(|bag| places(bag).to_vec()).collect(),
            transitions: Vec::with_capacity(net.transitions.len()),
            consumers: vec![List::new(); net.places.len()],
            producers: vec![List::new(); net.places.len()],
            sources: Vec::new(),
            by_label: vec![Vec::new(); labels.len() + 1],
            sets_of: Vec::new(),
        };
        for (t, number) in net.transitions.iter().zip(0..) {
            let label = t.label.as_deref().map_or(SILENT, |label| labels[label]);
            let (inputs, outputs) = (places(&t.inputs), places(&t.outputs));
            let dead = !possible(&&t.inputs) || !possible(&&t.outputs);
            if !dead {
                inputs.iter().for_each(|&place| indexed.consumers[place as usize].push(number));
                outputs.iter().for_each(|&place| indexed.producers[place as usize].push(number));
                indexed.sources.extend(inputs.is_empty().then_some(number));
                indexed.by_label[label as usize].push(number);
            }
            let counted = || Counted { slots, takes: t.inputs.clone(), puts: t.outputs.clone() };
            let counted = (!safe).then(counted).map(Arc::new);
            indexed.transitions.push(Transition { label, inputs, outputs, dead, counted });
        }
        indexed
    }

    /// Takes note of sets of places that never hold two tokens.
    pub fn note_cover(&mut self, sets: &[Vec<u32>]) {
        self.sets_of = vec![List::new(); self.places()];
        for (set, number) in sets.iter().zip(0..) {
            set.iter().for_each(|&place| self.sets_of[place as usize].push(number));
        }
    }

    /// Whether no other transition can take an input of this one while it is enabled.
    pub fn is_persistent(&self, t: u32) -> bool {
        let are_exclusive = |p: u32, q: u32| {
            let (first, second) = (&self.sets_of[p as usize], &self.sets_of[q as usize]);
            p != q && first.iter().take(MAX_RIVALS).any(|&set| sets::has(second, set))
        };
        let is_excluded = |&u: &u32| {
            let inputs = |t: u32| self[t].inputs.iter().copied().take(MAX_RIVALS);
            u == t || inputs(t).any(|p| inputs(u).any(|q| are_exclusive(p, q)))
        };
        let most = if self.sets_of.is_empty() { 1 } else { MAX_RIVALS };
        let mut rivals = self[t].inputs.iter().map(|&place| &self.consumers[place as usize]);
        rivals.all(|rivals| rivals.len() <= most && rivals.iter().all(is_excluded))
    }

    #[inline]
    pub fn is_safe(&self) -> bool {
        self.slots == Slots::SAFE
    }

    /// Whether it is not safe, and a chosen transition puts more tokens than it takes.
    pub fn may_grow(&self, chosen: impl Fn(&Transition) -> bool) -> bool {
        let total = |bag: &Bag| bag.iter().map(|entry| u64::from(entry.1)).sum::<u64>();
        let mut counted = self.transitions.iter().filter(|t| chosen(t)).flat_map(|t| &t.counted);
        !self.is_safe() && counted.any(|counted| total(&counted.puts) > total(&counted.takes))
    }

    /// The enabled transitions in rising order, given the marked places and a test.
    #[inline]
    pub fn enabled(
        &self,
        marked: impl Iterator<Item = u32>,
        is_enabled: impl Fn(&Transition) -> bool,
    ) -> List {
        // Each transition is tried under its first input only.
        let consumers = marked.flat_map(|place| {
            self.consumers[place as usize].iter().filter(move |&&t| self[t].inputs[0] == place)
        });
        let candidates = consumers.chain(&self.sources).copied();
        let mut enabled: List = candidates.filter(|&t| is_enabled(&self[t])).collect();
        enabled.sort_unstable();
        enabled
    }

    /// The transitions that can be the first to change the tokens of a place. Some may repeat.
    #[inline]
    pub fn changers(&self, place: u32, marked: bool) -> [&[u32]; 2] {
        let (takers, givers) = (&self.consumers[place as usize], &self.producers[place as usize]);
        match marked {
            false => [givers, &[]],
            true if self.is_safe() => [takers, &[]],
            true => [takers, givers],
        }
    }

    pub fn places(&self) -> usize {
        self.consumers.len()
    }

    pub fn size(&self) -> usize {
        self.places()
            + self.transitions.iter().map(|t| t.inputs.len() + t.outputs.len()).sum::<usize>()
    }

    /// Whether a marking that this one stands for is final.
    pub fn is_final(&self, marking: &[u32]) -> bool {
        if self.is_safe() {
            return self.ends.iter().any(|end| end == marking);
        }
        self.ends.iter().any(|end| self.slots.difference(marking, end).is_none())
    }

    /// Whether it never has more than one token.
    pub fn is_sequential(&self) -> bool {
        self.is_safe()
            && self.initial.len() <= 1
            && self.transitions.iter().all(|t| t.outputs.len() <= 1)
    }

    /// Whether some silent transition competes with another and leads on to more.
    pub fn has_optional_parts(&self) -> bool {
        let consumers = |place: &u32| self.consumers[*place as usize].len();
        let silent = self.by_label[SILENT as usize].iter().map(|&t| &self[t]);
        let inner = |t: &&Transition| !sets::subset(&t.inputs, &self.initial);
        silent.filter(inner).any(|t| {
            t.inputs.iter().any(|p| consumers(p) > 1) && t.outputs.iter().any(|p| consumers(p) > 0)
        })
    }

    /// The arcs of the chosen transitions. Places keep their numbers and transitions follow them.
    pub fn graph(&self, chosen: impl Fn(&Transition) -> bool) -> Graph {
        let vertices = |consumers: &List| {
            consumers.iter().filter(|&&t| chosen(&self[t])).map(|&t| self.vertex(t)).collect()
        };
        let outputs =
            |t: &Transition| if chosen(t) && !t.dead { t.outputs.clone() } else { List::new() };
        Graph(
            self.consumers
                .iter()
                .map(vertices)
                .chain(self.transitions.iter().map(outputs))
                .collect(),
        )
    }

    pub fn vertex(&self, transition: u32) -> u32 {
        self.places() as u32 + transition
    }
}

impl std::ops::Index<u32> for Net {
    type Output = Transition;

    fn index(&self, transition: u32) -> &Transition {
        &self.transitions[transition as usize]
    }
}

/// One direction of a claim: every accepted run of `left` is matched by `right`.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub left: &'a Net,
    pub right: &'a Net,
    pub semantics: pomcert_kernel::refinement::Semantics,
    pub prefixes: bool,
}

impl Goal<'_> {
    pub fn is_safe(self) -> bool {
        self.left.is_safe() && self.right.is_safe()
    }

    /// Whether the transitions are an accepted run of the left net.
    pub fn accepts(self, run: &[u32]) -> bool {
        let mut marking = self.left.start.clone();
        for t in run.iter().map(|&t| &self.left[t]) {
            if !t.is_enabled(&marking) {
                return false;
            }
            t.fire(&mut marking);
        }
        self.prefixes || self.left.is_final(&marking)
    }

    pub fn reversed(self) -> Self {
        Self { left: self.right, right: self.left, ..self }
    }
}
