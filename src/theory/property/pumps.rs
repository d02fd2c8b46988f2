//! Exploration that ends on an unbounded net too, by noticing a marking above an earlier one.

use pomcert_theories::system::{Run, Space, System};

use super::graph::{Graph, Ground};
use super::text::bracketed;
use crate::error::Stop;
use crate::search::graph::NONE;
use crate::search::lineage::Lineage;

/// How many more markings of an unbounded net are searched for a counterexample.
const PATIENCE: u32 = 100_000;

pub struct Search<'a, G = &'a dyn Space> {
    pub graph: Graph<'a, G>,
    /// `None` if the graph is known to be finite.
    lineage: Option<Lineage>,
    /// A marking and a descendant above it.
    pump: Option<(u32, u32)>,
}

impl<'a, G: Ground<'a>> Search<'a, G> {
    /// `may_grow` says whether the graph can be infinite.
    pub fn new(graph: Graph<'a, G>, may_grow: bool) -> Self {
        Self { graph, lineage: may_grow.then(Lineage::default), pump: None }
    }

    pub fn erased(self) -> Search<'a> {
        Search { graph: self.graph.erased(), lineage: self.lineage, pump: self.pump }
    }

    /// As [`Graph::expand`], but gives up some time after the net has proved unbounded.
    pub fn expand(&mut self) -> Result<Option<u32>, Stop> {
        if self.pump.is_some_and(|(_, found)| self.graph.expanded() > found + PATIENCE) {
            return Ok(None);
        }
        let number = match self.graph.expand() {
            // Running out of room is one more way to lose patience.
            Err(Stop::Unknown(_)) if self.pump.is_some() => None,
            other => other?,
        };
        if let Some(number) = number.filter(|_| self.pump.is_none()) {
            self.pump = self.covered(number).map(|ancestor| (ancestor, number));
        }
        Ok(number)
    }

    /// An ancestor below the marking just expanded.
    fn covered(&mut self, number: u32) -> Option<u32> {
        let (graph, lineage) = (&self.graph, self.lineage.as_mut()?);
        let (parent, tokens) = (graph.parent(number).unwrap_or(NONE), graph.state.iter().sum());
        let is_peak = lineage.is_peak(parent, tokens);
        lineage.push(parent, tokens);
        let below = |&n: &u32| graph.components(n).zip(&graph.state).all(|(old, &new)| old <= new);
        is_peak.then(|| lineage.poorer(parent, tokens).find(below))?
    }

    /// A stem and a pump, once the net has proved unbounded.
    pub fn pump(&self) -> Result<Option<(Run, Run)>, Stop> {
        let Some((low, high)) = self.pump else { return Ok(None) };
        let stem = self.graph.run_to(low)?;
        let pump = self.graph.run_to(high)?.split_off(stem.len());
        Ok(Some((stem, pump)))
    }

    /// Answers `unknown` if the search gave up.
    pub fn require_bounded(&self, system: &dyn System) -> Result<(), Stop> {
        let Some((stem, pump)) = self.pump()? else { return Ok(()) };
        Err(Stop::Unknown(format!(
            "the net is unbounded: after {}, each round of {} adds tokens\n\
             its first {} markings hold no counterexample",
            bracketed(system, &stem),
            bracketed(system, &pump),
            self.graph.expanded(),
        )))
    }
}
