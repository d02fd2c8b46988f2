//! The tokens that an inclusive join outside a block waits for.
//!
//! A token is *upstream* of one of the join's flows if the drawn flows lead it there, whether or
//! not it will ever arrive: it may be stuck, or inside an activity that is bound to fail.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::Translator;
use super::concurrency::{Concurrency, pairs};
use super::diagram::{Kind, NodeId};
use super::report::Refused;
use super::scope::Frame;

/// For each place of an instance, those that lead to it: each with the step that does, if any.
pub(super) struct Sources(HashMap<u32, Vec<(u32, Option<usize>)>>);

/// A flow into a join, and the places from which a token can reach it without passing the join.
pub(super) type Upstream = (u32, BTreeSet<u32>);

impl Translator<'_, '_, '_> {
    pub(super) fn sources(&self, frame: &Frame, numbers: &HashMap<u32, usize>) -> Sources {
        let mut sources = HashMap::<_, Vec<_>>::new();
        for number in frame.own().1.into_iter().filter(|_| !frame.merges.is_empty()) {
            let step = &self.draft.steps[number];
            let own = |places: &[u32]| {
                BTreeSet::from_iter(places.iter().copied().filter(|p| numbers.contains_key(p)))
            };
            for place in own(&step.outputs) {
                let inputs = own(&step.inputs).into_iter().map(|input| (input, Some(number)));
                sources.entry(place).or_default().extend(inputs);
            }
        }
        // A token that is still in a node leads to each way out of it.
        let stops = frame.stops.iter().map(|&(place, node, _)| (node, place..place + 1));
        for (id, places) in stops.chain(frame.inside.clone()).filter(|_| !frame.merges.is_empty()) {
            let nodes = &self.diagram.nodes;
            let interrupts = |&&e: &&NodeId| nodes[e].kind == Kind::Boundary { interrupting: true };
            let exits = nodes[id].boundaries.iter().filter(interrupts).chain([&id]);
            for flow in exits.flat_map(|&exit| &nodes[exit].outgoing) {
                let inside = places.clone().filter(|place| numbers.contains_key(place));
                sources.entry(frame.flows[flow]).or_default().extend(inside.map(|p| (p, None)));
            }
        }
        Sources(sources)
    }

    /// What is upstream of each flow of a join with these steps. `None` if a token on one flow
    /// never meets one that it has to wait for, so that the join is an exclusive merge.
    pub(super) fn upstreams(
        &mut self,
        (join, steps): (NodeId, &Range<usize>),
        Sources(sources): &Sources,
        (concurrency, numbers): (&Concurrency, &HashMap<u32, usize>),
    ) -> Result<Option<Vec<Upstream>>, Refused> {
        let inlets = Vec::from_iter(steps.clone().map(|step| self.draft.steps[step].inputs[0]));
        if inlets.iter().all(|inlet| concurrency.beside(numbers[inlet]).next().is_none()) {
            return Ok(None);
        }
        let mut all = Vec::new();
        for &inlet in &inlets {
            let (mut found, mut pending) = (BTreeSet::from([inlet]), vec![inlet]);
            while let Some(place) = pending.pop() {
                let ways = sources.get(&place).into_iter().flatten();
                let ways = ways.filter(|way| !way.1.is_some_and(|step| steps.contains(&step)));
                pending.extend(ways.map(|way| way.0).filter(|&source| found.insert(source)));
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
