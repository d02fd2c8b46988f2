//! Exploration that ends on an unbounded net too, by noticing a marking above an earlier one.

use pomcert_theories::system::{Run, System};

use super::graph::Graph;
use super::text::bracketed;
use crate::error::Stop;

/// How many more markings of an unbounded net are searched for a counterexample.
const PATIENCE: u32 = 100_000;
/// How many ancestors a marking is usually compared with.
const NEARBY: usize = 64;

/// An infinite branch has infinitely many peaks: markings with more tokens than any before them.
/// Among the 1st, 2nd, 4th… peak one lies above another, so only those need to look all the way
/// back. That keeps long branches cheap.
pub struct Search<'a> {
    pub graph: Graph<'a>,
    /// By marking, the tokens of the last peak on its branch and the number of peaks.
    /// `None` if the graph is known to be finite.
    peaks: Option<Vec<(u64, u32)>>,
    /// A marking and a descendant above it.
    pump: Option<(u32, u32)>,
}

impl<'a> Search<'a> {
    /// `may_grow` says whether the graph can be infinite.
    pub fn new(graph: Graph<'a>, may_grow: bool) -> Self {
        Self { graph, peaks: may_grow.then(Vec::new), pump: None }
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
        let (graph, peaks) = (&self.graph, self.peaks.as_mut()?);
        let tokens: u64 = graph.state.iter().sum();
        let (most, count) = graph.parent(number).map_or((0, 0), |parent| peaks[parent as usize]);
        peaks.push((most.max(tokens), count + u32::from(tokens > most)));
        let reach = match tokens > most {
            false => 0,
            true if (count + 1).is_power_of_two() => usize::MAX,
            true => NEARBY,
        };
        let ancestors = std::iter::successors(graph.parent(number), |&n| graph.parent(n));
        let below = |&n: &u32| graph.components(n).zip(&graph.state).all(|(old, &new)| old <= new);
        ancestors.take(reach).find(below)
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
