//! A net with one token as a word automaton. Its states are the places, and one for no token.

use super::bits::Dense;
use crate::search::graph::NONE;
use crate::theory::refinement::net::{Net, SILENT};

#[derive(Clone, Copy, Default)]
pub struct Arc {
    pub transition: u32,
    pub label: u32,
    pub from: u32,
    pub to: u32,
}

/// Arcs grouped by a key, in their given order within a group.
pub struct Groups {
    bounds: Vec<u32>,
    pub arcs: Vec<Arc>,
}

impl Groups {
    pub fn new(arcs: &[Arc], keys: usize, key: impl Fn(&Arc) -> u32) -> Self {
        let mut bounds = vec![0; keys + 2];
        arcs.iter().for_each(|arc| bounds[key(arc) as usize + 2] += 1);
        (2..bounds.len()).for_each(|position| bounds[position] += bounds[position - 1]);
        let mut sorted = vec![Arc::default(); arcs.len()];
        for arc in arcs {
            let next = &mut bounds[key(arc) as usize + 1];
            sorted[*next as usize] = *arc;
            *next += 1;
        }
        Self { bounds, arcs: sorted }
    }

    #[inline]
    pub fn of(&self, key: u32) -> &[Arc] {
        &self.arcs[self.bounds[key as usize] as usize..self.bounds[key as usize + 1] as usize]
    }
}

pub struct Automaton {
    pub start: u32,
    /// The state without a token, which is the last.
    pub empty: u32,
    /// By source and by target, each in the order of the transitions.
    pub leaving: Groups,
    pub entering: Groups,
    /// The fewest actions from each state to acceptance, or `NONE`.
    pub distance: Vec<u32>,
    /// The first arc of such a way; `None` in an accepting state.
    pub way: Vec<Option<Arc>>,
}

impl Automaton {
    pub fn new(net: &Net, prefixes: bool) -> Self {
        let (empty, states) = (net.places() as u32, net.places() + 1);
        let state = |places: &[u32]| places.first().copied().unwrap_or(empty);
        let mut arcs = Vec::with_capacity(net.transitions.len());
        for (t, transition) in net.transitions.iter().zip(0..) {
            if let (&[from], false) = (&t.inputs[..], t.dead) {
                arcs.push(Arc { transition, label: t.label, from, to: state(&t.outputs) });
            }
        }
        let mut automaton = Self {
            start: state(&net.initial),
            empty,
            leaving: Groups::new(&arcs, states, |arc| arc.from),
            entering: Groups::new(&arcs, states, |arc| arc.to),
            distance: vec![if prefixes { 0 } else { NONE }; states],
            way: vec![None; states],
        };
        if !prefixes {
            automaton.measure(net.finals.iter().filter(|end| end.len() < 2).map(|end| state(end)));
        }
        automaton
    }

    pub fn states(&self) -> usize {
        self.distance.len()
    }

    fn measure(&mut self, accepting: impl Iterator<Item = u32>) {
        let mut queue: std::collections::VecDeque<_> = accepting.map(|state| (state, 0)).collect();
        queue.iter().for_each(|&(state, _)| self.distance[state as usize] = 0);
        while let Some((state, reached)) = queue.pop_front() {
            let is_current = reached == self.distance[state as usize];
            for arc in self.entering.of(state).iter().filter(|_| is_current) {
                let (from, distance) =
                    (arc.from as usize, reached + u32::from(arc.label != SILENT));
                if distance < self.distance[from] {
                    (self.distance[from], self.way[from]) = (distance, Some(*arc));
                    if arc.label == SILENT {
                        queue.push_front((arc.from, distance));
                    } else {
                        queue.push_back((arc.from, distance));
                    }
                }
            }
        }
    }

    /// The transitions of a way to acceptance with the fewest actions.
    pub fn way_from(&self, state: u32) -> impl Iterator<Item = u32> {
        let next = |arc: &Arc| self.way[arc.to as usize];
        std::iter::successors(self.way[state as usize], next).map(|arc| arc.transition)
    }

    /// The states for which the test holds.
    pub fn mask(&self, test: impl Fn(u32) -> bool) -> Dense {
        let mut mask = Dense::new(self.states());
        (0..self.states() as u32).filter(|&state| test(state)).for_each(|state| mask.insert(state));
        mask
    }
}
