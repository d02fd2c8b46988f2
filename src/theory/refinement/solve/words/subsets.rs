//! The subset construction of the right automaton, as far as it is asked for.

use rustc_hash::FxHashMap;

use super::automaton::{Automaton, Groups};
use super::bits::{self, Dense, Signature, Word};
use crate::search::graph::NONE;
use crate::search::pool::Pool;
use crate::theory::refinement::net::SILENT;

pub const EMPTY: u32 = 0;

/// What is asked of a set again and again.
#[derive(Clone, Copy)]
pub struct Facts {
    pub signature: Signature,
    pub size: u32,
    /// The fewest actions from one of its states to acceptance, or `NONE`.
    pub distance: u32,
}

/// Sets are closed under silent arcs, but keep only the states that can act or finish at once.
pub struct Subsets {
    pub right: Automaton,
    pub sets: Pool<Word>,
    pub facts: Vec<Facts>,
    posts: FxHashMap<(u32, u32), u32>,
    labels: usize,
    /// For each label and each word of states: those with an arc of that label, and where the
    /// first of them is in `bounds`.
    sources: Vec<(u64, u32)>,
    /// For each label and each such state in turn, where its successors start in `targets`.
    bounds: Vec<u32>,
    targets: Vec<Word>,
    useful: Dense,
    /// The states with a silent arc to one that has arcs.
    slippery: Dense,
    next: Dense,
    scratch: Vec<Word>,
    /// In words handled.
    pub work: usize,
}

impl Subsets {
    pub fn new(right: Automaton, labels: usize) -> Self {
        let useful = right.mask(|state| match right.distance[state as usize] {
            0 => true,
            NONE => false,
            _ => right.leaving.of(state).iter().any(|arc| arc.label != SILENT),
        });
        let mut slippery = Dense::new(right.states());
        let silent = right.leaving.arcs.iter().filter(|arc| arc.label == SILENT);
        let onward = silent.filter(|arc| !right.leaving.of(arc.to).is_empty());
        onward.for_each(|arc| slippery.insert(arc.from));
        Self {
            sets: Pool::with_empty(),
            facts: vec![Facts { signature: Signature::default(), size: 0, distance: NONE }],
            posts: FxHashMap::default(),
            labels,
            sources: Vec::new(),
            bounds: Vec::new(),
            targets: Vec::new(),
            useful,
            slippery,
            next: Dense::new(right.states()),
            scratch: Vec::new(),
            work: 0,
            right,
        }
    }

    /// Fills `sources`, `bounds` and `targets`. A claim that fails at the start does without.
    fn tabulate(&mut self) {
        let Self { right, sources, bounds, targets, .. } = self;
        let width = right.states().div_ceil(64);
        sources.resize(self.labels * width, (0, 0));
        targets.reserve(right.leaving.arcs.len());
        let by_label = Groups::new(&right.leaving.arcs, self.labels, |arc| arc.label);
        for arcs in by_label.arcs.chunk_by(|a, b| (a.label, a.from) == (b.label, b.from)) {
            let (label, from, first) = (arcs[0].label as usize, arcs[0].from, targets.len());
            let (states, position) = &mut sources[label * width + from as usize / 64];
            if *states == 0 {
                *position = bounds.len() as u32;
            }
            *states |= 1 << (from % 64);
            bounds.push(first as u32);
            for arc in arcs {
                let (index, bits) = (arc.to / 64, 1 << (arc.to % 64));
                match targets[first..].iter_mut().rev().take(4).find(|word| word.index == index) {
                    Some(word) => word.bits |= bits,
                    None => targets.push(Word { index, bits }),
                }
            }
        }
        bounds.push(targets.len() as u32);
    }

    pub fn start(&mut self) -> u32 {
        self.next.clear();
        self.next.insert(self.right.start);
        self.close()
    }

    /// The set after an action.
    pub fn post(&mut self, set: u32, label: u32) -> u32 {
        if let Some(&known) = self.posts.get(&(set, label)) {
            return known;
        }
        if self.bounds.is_empty() {
            self.tabulate();
        }
        self.next.clear();
        let sources = &self.sources[label as usize * self.next.words.len()..];
        for word in &self.sets[set] {
            let (states, first) = sources[word.index as usize];
            let mut active = word.bits & states;
            self.work += 1 + active.count_ones() as usize;
            while active != 0 {
                let earlier = states & ((active & active.wrapping_neg()) - 1);
                let position = (first + earlier.count_ones()) as usize;
                let range = self.bounds[position] as usize..self.bounds[position + 1] as usize;
                self.targets[range].iter().for_each(|&word| self.next.add(word));
                active &= active - 1;
            }
        }
        let post = self.close();
        self.posts.insert((set, label), post);
        post
    }

    /// Closes `next` under silent arcs, and numbers it.
    fn close(&mut self) -> u32 {
        let mut pending: Vec<u32> =
            self.next.within(&self.slippery).flat_map(Word::states).collect();
        while let Some(state) = pending.pop() {
            self.work += self.right.leaving.of(state).len();
            for arc in self.right.leaving.of(state) {
                if arc.label == SILENT && !self.next.has(arc.to) {
                    self.next.insert(arc.to);
                    pending.extend(self.slippery.has(arc.to).then_some(arc.to));
                }
            }
        }
        self.scratch.clear();
        self.scratch.extend(self.next.within(&self.useful));
        self.work += 8 + 4 * self.scratch.len();
        let set = self.sets.intern(&self.scratch);
        if set as usize == self.facts.len() {
            let distances = bits::states(&self.scratch).map(|s| self.right.distance[s as usize]);
            self.facts.push(Facts {
                signature: Signature::of(&self.scratch),
                size: self.scratch.iter().map(|word| word.bits.count_ones()).sum(),
                distance: distances.min().unwrap_or(NONE),
            });
        }
        set
    }
}
