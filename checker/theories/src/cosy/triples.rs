//! Potentially dangerous triples (a, b, c): b can follow a, b competes with c, and a is
//! independent of c. A program that has none is described completely by its maximal steps.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Paths;
use super::events::{Events, Relation};
use crate::system::System;

pub type Triple = (u32, u32, u32);

/// The four tests, which differ in where they look for the three relations.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pdt {
    /// In some shared path.
    Pdt0,
    /// As `Pdt0`, and a and c are enabled together in a reachable state.
    Pdt1,
    /// In reachable states.
    Pdt2,
    /// In every shared path.
    Pdt3,
}

impl fmt::Display for Pdt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "PDT{}", *self as u8)
    }
}

impl Pdt {
    /// Whether the automata alone decide the test.
    pub fn is_static(self) -> bool {
        matches!(self, Self::Pdt0 | Self::Pdt3)
    }
}

/// The relations of one test, as far as the automata and the states observed so far show them.
pub struct Relations<'a> {
    paths: &'a Paths,
    test: Pdt,
    /// The second event can come right after the first.
    follows: Relation,
    /// Both events are on offer at once.
    offered: Relation,
    /// Both are enabled in an observed state; for a static test, every pair.
    together: Relation,
}

impl<'a> Relations<'a> {
    pub fn new(paths: &'a Paths, test: Pdt) -> Self {
        let events = paths.events.len();
        let (follows, offered) = match test {
            Pdt::Pdt0 | Pdt::Pdt1 => in_paths(paths, |_, local| local.clone()),
            Pdt::Pdt2 => (Events::empty_relation(events), Events::empty_relation(events)),
            Pdt::Pdt3 => {
                let (never_after, never_with) = in_paths(paths, Events::without);
                let unrefuted = |refuted: Relation| -> Relation {
                    paths
                        .dependent
                        .iter()
                        .zip(&refuted)
                        .map(|(all, not)| all.without(not))
                        .collect()
                };
                (unrefuted(never_after), unrefuted(never_with))
            }
        };
        let assumed = if test.is_static() { 0..paths.actions() } else { 0..0 };
        Self { paths, test, follows, offered, together: vec![Events::of(events, assumed); events] }
    }

    /// Takes note of a reachable state.
    pub fn observe(&mut self, state: &[u64]) {
        let paths = self.paths;
        let enabled = paths.enabled(state);
        let set = Events::of(paths.events.len(), enabled.iter().copied());
        for &event in &enabled {
            self.together[event as usize].add(&set);
            if self.test == Pdt::Pdt2 {
                self.offered[event as usize].add(&set);
                let mut after = state.to_vec();
                paths.fire(&mut after, event);
                let (follows, dependent) =
                    (&mut self.follows[event as usize], &paths.dependent[event as usize]);
                let unseen = dependent.without(follows);
                let found = unseen.common(&unseen).filter(|&next| paths.allows(&after, next));
                found.for_each(|next| follows.insert(next));
            }
        }
    }

    /// The triples in rising order.
    pub fn triples(&self) -> impl Iterator<Item = Triple> {
        let dependent = &self.paths.dependent;
        (0..dependent.len()).flat_map(move |a| {
            let beside = self.together[a].without(&dependent[a]);
            // The events are distinct, as b depends on both a and c, which are independent.
            self.follows[a].common(&dependent[a]).flat_map(move |b| {
                let rivals = self.offered[b as usize].common(&beside);
                let rivals = rivals.filter(|&c| dependent[b as usize].contains(c));
                rivals.map(|c| (a as u32, b, c)).collect::<Vec<_>>()
            })
        })
    }

    pub fn contains(&self, (a, b, c): Triple) -> bool {
        let related = |relation: &Relation, from: u32, to| relation[from as usize].contains(to);
        let dependent = &self.paths.dependent;
        a.max(b).max(c) < self.paths.actions()
            && (related(&self.follows, a, b) && related(dependent, a, b))
            && (related(&self.offered, b, c) && related(dependent, b, c))
            && (related(&self.together, a, c) && !related(dependent, a, c))
    }

    pub fn is_clear(&self) -> bool {
        self.triples().next().is_none()
    }
}

/// The relations `follows` and `offered` of each path alone, passed through `view` together with
/// the path's alphabet, and united.
fn in_paths(paths: &Paths, view: impl Fn(&Events, &Events) -> Events) -> (Relation, Relation) {
    let events = paths.events.len();
    let empty = || (Events::empty_relation(events), Events::empty_relation(events));
    let ((mut follows, mut offered), (mut follows_here, mut offered_here)) = (empty(), empty());
    for (automaton, alphabet) in paths.automata.iter().zip(&paths.alphabets) {
        let offers = |edges: &Vec<(u32, u32)>| Events::of(events, edges.iter().map(|edge| edge.0));
        let offers: Vec<_> = automaton.states.iter().map(offers).collect();
        for (edges, here) in automaton.states.iter().zip(&offers) {
            for &(event, target) in edges {
                follows_here[event as usize].add(&offers[target as usize]);
                offered_here[event as usize].add(here);
            }
        }
        for event in alphabet.common(alphabet).map(|event| event as usize) {
            for (all, here) in
                [(&mut follows, &mut follows_here), (&mut offered, &mut offered_here)]
            {
                let local = std::mem::replace(&mut here[event], Events::of(events, []));
                all[event].add(&view(alphabet, &local));
            }
        }
    }
    (follows, offered)
}
