//! Occurrence nets, with their map into the high-level net.

use std::collections::{BTreeMap, VecDeque};

use super::HighLevelNet;
use super::failure::{Failure, demand};
use super::net::Inscription;
use pomcert_kernel::Problem;
use pomcert_kernel::text::{count, quote};

/// As it was written: [`OccurrenceNet::causal_order`] tells whether it deserves the name.
#[derive(Clone, Default)]
pub struct OccurrenceNet {
    pub places: Vec<Node>,
    pub events: Vec<Event>,
}

#[derive(Clone)]
pub struct Node {
    pub name: String,
    /// Its image: a place of the net for a place, a transition for an event.
    pub over: usize,
}

#[derive(Clone)]
pub struct Event {
    pub node: Node,
    pub inputs: Vec<usize>,
    pub outputs: Vec<usize>,
}

impl OccurrenceNet {
    /// A measure of the work to copy it.
    pub(super) fn weight(&self) -> usize {
        let nodes = self.places.iter().chain(self.events.iter().map(|event| &event.node));
        let arcs = self.events.iter().map(|event| event.inputs.len() + event.outputs.len());
        nodes.map(|node| 8 + node.name.len() / 4).chain(arcs).sum()
    }

    /// The numbers of the named places.
    pub fn find<'a>(
        &self,
        process: &str,
        names: impl IntoIterator<Item = &'a String>,
    ) -> Result<Vec<usize>, Problem> {
        let numbers: BTreeMap<_, _> =
            self.places.iter().map(|place| &place.name).zip(0..).collect();
        let missing = |name| format!("the process {} has no place {}", quote(process), quote(name));
        names.into_iter().map(|name| Ok(*numbers.get(name).ok_or_else(|| missing(name))?)).collect()
    }

    /// For each place, whether it is an input (no event fills it) and whether it is an output (no
    /// event empties it).
    pub fn roles(&self) -> Vec<[bool; 2]> {
        let mut roles = vec![[true; 2]; self.places.len()];
        for event in &self.events {
            event.outputs.iter().for_each(|&place| roles[place][0] = false);
            event.inputs.iter().for_each(|&place| roles[place][1] = false);
        }
        roles
    }

    /// The input places and the output places.
    pub fn boundary(&self) -> [Vec<usize>; 2] {
        let roles = self.roles();
        [0, 1].map(|role| (0..roles.len()).filter(|&place| roles[place][role]).collect())
    }

    /// The events with causes before effects, if there is no conflict and no cycle.
    pub(super) fn causal_order(&self) -> Result<Vec<usize>, Failure> {
        let producers = self.sole_events(|event| &event.outputs, "filled")?;
        let consumers = self.sole_events(|event| &event.inputs, "emptied")?;
        let causes = |e: &Event| e.inputs.iter().filter(|&&p| producers[p].is_some()).count();
        let mut waiting: Vec<_> = self.events.iter().map(causes).collect();
        let mut ready: VecDeque<_> = (0..waiting.len()).filter(|&e| waiting[e] == 0).collect();
        let mut order = Vec::new();
        while let Some(event) = ready.pop_front() {
            order.push(event);
            for next in self.events[event].outputs.iter().filter_map(|&place| consumers[place]) {
                waiting[next] -= 1;
                ready.extend((waiting[next] == 0).then_some(next));
            }
        }
        for (event, waiting) in self.events.iter().zip(waiting) {
            demand!(waiting == 0, "the event {} lies on or after a cycle", quote(&event.node.name));
        }
        Ok(order)
    }

    /// For each place, the one event that has it on the given side.
    fn sole_events(
        &self,
        side: fn(&Event) -> &Vec<usize>,
        verb: &str,
    ) -> Result<Vec<Option<usize>>, Failure> {
        let mut events = vec![None; self.places.len()];
        for (index, event) in self.events.iter().enumerate() {
            for &place in side(event) {
                let (name, earlier) = (&self.places[place].name, events[place].replace(index));
                demand!(earlier.is_none(), "the place {} is {verb} twice", quote(name));
            }
        }
        Ok(events)
    }

    /// For each input arc and each output arc of the event's transition, the places of its tokens.
    pub(super) fn wiring(
        &self,
        event: &Event,
        net: &HighLevelNet,
    ) -> Result<[Vec<Vec<usize>>; 2], Failure> {
        let transition = &net.transitions[event.node.over];
        net.algebra
            .work
            .spend(transition.inputs.len() + transition.outputs.len())
            .map_err(Problem::from)?;
        let side = |places: &[usize], arcs: &[Inscription], noun: &str| {
            let mut groups = BTreeMap::<usize, (VecDeque<usize>, u64)>::new();
            for &place in places {
                groups.entry(self.places[place].over).or_default().0.push_back(place);
            }
            arcs.iter()
                .for_each(|arc| groups.entry(arc.place).or_default().1 += u64::from(arc.size));
            for (&over, (found, needed)) in &groups {
                demand!(
                    found.len() as u64 == *needed,
                    "the event {} has {} over {}, but {} has {needed}",
                    quote(&event.node.name),
                    count(found.len(), noun),
                    quote(&net.places[over].name),
                    quote(&transition.name)
                );
            }
            let deal = |arc: &Inscription| {
                groups.entry(arc.place).or_default().0.drain(..arc.size as usize).collect()
            };
            Ok(arcs.iter().map(deal).collect())
        };
        let inputs = side(&event.inputs, &transition.inputs, "input")?;
        Ok([inputs, side(&event.outputs, &transition.outputs, "output")?])
    }
}
