//! The tokens that an inclusive join outside a block waits for.
//!
//! A token is *upstream* of one of the join's flows if the drawn flows lead it there, whether or
//! not it will ever arrive: it may be stuck, or inside an activity that is bound to fail.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::ops::Range;

use super::Translator;
use super::concurrency::{Concurrency, pairs};
use super::diagram::{Kind, NodeId};
use super::report::Refused;
use super::scope::Frame;

/// What leads to each place of an instance.
pub(super) type Sources = HashMap<u32, Vec<Source>>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Step(usize),
    /// These places, on which a token is still in the node that the flow leaves.
    Inside(Range<u32>),
}

/// A flow into a join, and the places from which a token can reach it without passing the join.
pub(super) type Upstream = (u32, BTreeSet<u32>);

impl Translator<'_, '_, '_> {
    pub(super) fn sources(&self, frame: &Frame) -> Sources {
        let mut sources = Sources::new();
        if frame.merges.is_empty() {
            return sources;
        }
        for step in frame.own().1 {
            for &place in &self.draft.steps[step].outputs {
                sources.entry(place).or_default().push(Source::Step(step));
            }
        }
        let stops = frame.stops.iter().map(|&(place, node, _)| (node, place..place + 1));
        for (id, places) in stops.chain(frame.inside.clone()) {
            let nodes = &self.diagram.nodes;
            let interrupts = |&&e: &&NodeId| nodes[e].kind == Kind::Boundary { interrupting: true };
            let exits = nodes[id].boundaries.iter().filter(interrupts).chain([&id]);
            for flow in exits.flat_map(|&exit| &nodes[exit].outgoing) {
                sources.entry(frame.flows[flow]).or_default().push(Source::Inside(places.clone()));
            }
        }
        sources
    }

    /// What is upstream of each flow of a join with these steps. `None` if a token on one flow
    /// never meets one that it has to wait for, so that the join is an exclusive merge.
    pub(super) fn upstreams(
        &mut self,
        (join, steps): (NodeId, &Range<usize>),
        sources: &Sources,
        (concurrency, numbers): (&Concurrency, &HashMap<u32, usize>),
    ) -> Result<Option<Vec<Upstream>>, Refused> {
        let inlets = Vec::from_iter(steps.clone().map(|step| self.draft.steps[step].inputs[0]));
        if inlets.iter().all(|inlet| concurrency.beside(numbers[inlet]).next().is_none()) {
            return Ok(None);
        }
        let mut all = Vec::new();
        for &inlet in &inlets {
            let (mut found, mut pending) = (BTreeSet::from([inlet]), vec![inlet]);
            let mut seen = HashSet::new();
            while let Some(place) = pending.pop() {
                for source in sources.get(&place).into_iter().flatten().filter(|&s| seen.insert(s))
                {
                    let places = match source {
                        Source::Step(step) if steps.contains(step) => Vec::new(),
                        Source::Step(step) => self.draft.steps[*step].inputs.clone(),
                        Source::Inside(places) => places.clone().collect(),
                    };
                    let own = places.into_iter().filter(|place| numbers.contains_key(place));
                    pending.extend(own.filter(|&place| found.insert(place)));
                }
            }
            self.spend(self.diagram.nodes[join].element, found.len())?;
            all.push((inlet, found));
        }
        let meets = |p: u32, q: u32| concurrency.holds(numbers[&p], numbers[&q]);
        let any = BTreeSet::from_iter(all.iter().flat_map(|(_, places)| places.iter().copied()));
        let waits = |(inlet, own): &Upstream| any.difference(own).any(|&p| meets(*inlet, p));
        let is_join = pairs(&inlets).any(|(p, q)| meets(p, q)) || all.iter().any(waits);
        Ok(is_join.then_some(all))
    }
}
