//! Looks for proof that a net is unbounded. On a bounded net it ends without one.

use std::collections::BinaryHeap;

use pomcert_kernel::model;
use pomcert_kernel::text::{abridge, quote};

use crate::search::graph::{List, NONE};
use crate::search::lineage::Lineage;
use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;
use crate::theory::refinement::net::Net;
use crate::tuning::refinement::SHALLOW_PUMP;

/// After `run`, `cycle` can repeat for ever, and each time adds tokens to `place`.
pub struct Pump {
    run: Vec<u32>,
    cycle: Vec<u32>,
    place: u32,
}

impl Pump {
    pub fn describe(&self, net: &model::Net) -> String {
        let names = |run: &[u32]| {
            let names: Vec<_> =
                run.iter().map(|&t| quote(&net.transitions[t as usize].name)).collect();
            abridge(&names.join(" "), 1000)
        };
        let after = if self.run.is_empty() {
            String::new()
        } else {
            format!("after {}, ", names(&self.run))
        };
        let place = quote(&net.places[self.place as usize]);
        format!("{after}repeating {} puts ever more tokens on {place}", names(&self.cycle))
    }
}

/// It can be paused at any point and run again.
pub struct PumpSearch<'a> {
    net: &'a Net,
    markings: Pool<u32>,
    lineage: Lineage,
    /// The transition into each marking.
    vias: Vec<u32>,
    /// The first markings are visited breadth first, for a short pump; then the fullest first.
    queue: BinaryHeap<(u64, u32)>,
}

impl<'a> PumpSearch<'a> {
    pub fn new(net: &'a Net) -> Self {
        let (mut markings, mut lineage) = (Pool::default(), Lineage::default());
        lineage.push(NONE, net.slots.total(&net.start));
        let queue = net.may_grow(|_| true).then(|| (0, markings.intern(&net.start)));
        Self { net, markings, lineage, vias: vec![NONE], queue: queue.into_iter().collect() }
    }

    pub fn run(&mut self, meter: &mut Meter) -> Result<Option<Pump>, Halt> {
        let (net, slots, mut next) = (self.net, self.net.slots, Vec::new());
        while let Some(&(_, current)) = self.queue.peek() {
            let marking = &self.markings[current];
            let places = slots.counts(marking).map(|entry| entry.0);
            let enabled: List = net.enabled(places, |t| t.is_enabled(marking));
            meter.spend((1 + enabled.len()) * (64 + 8 * marking.len()))?;
            self.queue.pop();
            for t in enabled {
                self.markings[current].clone_into(&mut next);
                net[t].fire(&mut next);
                let (number, tokens) = (self.markings.intern(&next), slots.total(&next));
                if (number as usize) < self.vias.len() {
                    continue;
                }
                let is_below = |&node: &u32| slots.exceeds(&next, &self.markings[node]);
                let below = self.lineage.poorer(current, tokens).find(is_below);
                self.lineage.push(current, tokens);
                self.vias.push(t);
                if let Some(below) = below {
                    return Ok(self.pump(below, number));
                }
                let early = (number < SHALLOW_PUMP).then(|| u64::MAX - u64::from(number));
                self.queue.push((early.unwrap_or(tokens), number));
            }
        }
        Ok(None)
    }

    fn pump(&self, below: u32, above: u32) -> Option<Pump> {
        let run_to = |node| {
            let nodes = self.lineage.branch(node);
            let mut run: Vec<u32> = nodes.map(|node| self.vias[node as usize]).collect();
            run.pop();
            run.reverse();
            run
        };
        let (run, slots) = (run_to(below), self.net.slots);
        let grows =
            |&(place, count): &(u32, u32)| count > slots.count(&self.markings[below], place);
        let (place, _) = slots.counts(&self.markings[above]).find(grows)?;
        Some(Pump { cycle: run_to(above).split_off(run.len()), run, place })
    }
}
