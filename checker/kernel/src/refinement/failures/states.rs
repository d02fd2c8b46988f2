//! The states of a net, numbered as they first appear, and the edges between them.

use std::collections::HashSet;
use std::rc::Rc;

use super::{Checked, Observed};
use crate::firing::Markings;
use crate::meter::Meter;
use crate::model::{Bag, Net};

/// The first two events. The labels follow, in the order of their bytes.
pub const SILENT: u32 = 0;
pub const FINISH: u32 = 1;
/// Stands for the state after finishing, as no net has this place.
const FINISHED: [(u32, u32); 1] = [(u32::MAX, 1)];

/// An event and a target. A list of edges rises by event.
pub type Edge = (u32, u32);

pub struct States<'a> {
    net: &'a Net,
    finals: HashSet<&'a [(u32, u32)]>,
    /// By transition, and then `FINISH`.
    pub events: Vec<u32>,
    /// The transitions without inputs, and then those whose first input is each place.
    takers: Vec<Vec<u32>>,
    pub markings: Markings,
    edges: Vec<Option<Rc<[Edge]>>>,
    pub work: &'a Meter,
}

impl<'a> States<'a> {
    /// State 0 of each net is its initial marking.
    pub fn of(nets: [&'a Net; 2], observed: Observed, work: &'a Meter) -> Checked<[Self; 2]> {
        let transitions = nets.iter().flat_map(|net| &net.transitions);
        let labels: HashSet<&String> = transitions.flat_map(|t| &t.label).collect();
        let mut labels = Vec::from_iter(labels);
        labels.sort();
        let event = |label: &String| 2 + labels.partition_point(|other| *other < label) as u32;
        let [left, right] = nets.map(|net| {
            let events = net.transitions.iter().map(|t| t.label.as_ref().map_or(SILENT, event));
            let mut takers = vec![Vec::new(); 1 + net.places.len()];
            for (t, number) in net.transitions.iter().zip(0..) {
                takers[t.inputs.first().map_or(0, |input| 1 + input.0 as usize)].push(number);
            }
            let finals = net.finals.iter().filter(|_| observed != Observed::Traces);
            let (finals, events) =
                (finals.map(Bag::as_slice).collect(), events.chain([FINISH]).collect());
            let mut markings = Markings::default();
            markings.number(net.initial.clone(), work)?;
            Checked::Ok(Self { net, finals, events, takers, markings, edges: vec![], work })
        });
        Ok([left?, right?])
    }

    /// The transitions that a state enables, by event and then by number.
    pub fn enabled(&self, state: u32) -> Checked<Vec<u32>> {
        let (marking, mut enabled) = (&self.markings.list[state as usize][..], Vec::new());
        if marking != FINISHED {
            let own = marking.iter().flat_map(|&(place, _)| &self.takers[1 + place as usize]);
            for &number in self.takers[0].iter().chain(own) {
                let t = &self.net.transitions[number as usize];
                self.work.spend(4 + 4 * t.inputs.len())?;
                enabled.extend(t.is_enabled(marking).then_some(number));
            }
            self.work.spend(8 * marking.len())?;
            enabled.extend(self.finals.contains(marking).then_some(self.events.len() as u32 - 1));
        }
        enabled.sort_unstable_by_key(|&number| (self.events[number as usize], number));
        Ok(enabled)
    }

    /// The edge of a transition that the state enables.
    pub fn fire(&mut self, state: u32, number: u32) -> Checked<Edge> {
        let mut next = self.markings.list[state as usize].to_vec();
        self.work.spend(4 * next.len())?;
        match self.net.transitions.get(number as usize) {
            Some(t) => t.fire(&mut next, self.work)?,
            None => next = FINISHED.into(),
        }
        self.markings.room.spend(2)?;
        Ok((self.events[number as usize], self.markings.number(next, self.work)?))
    }

    pub fn edges(&mut self, state: u32) -> Checked<Rc<[Edge]>> {
        self.edges.resize(self.markings.list.len(), None);
        if let Some(edges) = &self.edges[state as usize] {
            return self.work.spend(64 + edges.len()).map(|()| edges.clone());
        }
        let edges = self.enabled(state)?.into_iter().map(|number| self.fire(state, number));
        let edges: Rc<[Edge]> = edges.collect::<Result<Vec<_>, _>>()?.into();
        Ok(self.edges[state as usize].insert(edges).clone())
    }
}

/// The targets of the edges with this event.
pub fn after(edges: &[Edge], event: u32) -> impl Iterator<Item = u32> + Clone {
    let rest = &edges[edges.partition_point(|edge| edge.0 < event)..];
    rest.iter().take_while(move |edge| edge.0 == event).map(|edge| edge.1)
}

pub fn has_event(edges: &[Edge], event: u32) -> bool {
    after(edges, event).next().is_some()
}

/// Whether a state is stable too, and refuses all that a stable state with the edges `stable` does.
pub fn refuses_as_much(edges: &[Edge], stable: &[Edge]) -> bool {
    edges.iter().all(|&(event, _)| has_event(stable, event))
}
