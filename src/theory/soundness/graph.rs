//! Breadth-first graphs of markings, numbered as the checker numbers them.

use pomcert_kernel::firing::{Firing, Marking, Markings, exceeds};
use pomcert_kernel::model::Bag;
use pomcert_kernel::soundness::Focus;

use crate::error::Stop;
use crate::search::graph::NONE;
use crate::search::lineage::Lineage;
use crate::search::predecessors::{Predecessors, UNREACHED};

#[derive(Default)]
pub struct Graph {
    markings: Markings,
    lineage: Lineage,
    /// The transition into each marking.
    vias: Vec<u32>,
    /// Of the markings that are expanded.
    pub foci: Vec<Focus>,
    /// By edge. Those of a marking end where `ends` says.
    transitions: Vec<u32>,
    targets: Vec<u32>,
    ends: Vec<usize>,
    pub finals: Vec<u32>,
    /// The first marking above a final one.
    pub leftover: Option<u32>,
    /// A marking, and a descendant above it.
    growth: Option<(u32, u32)>,
    has_deadlock: bool,
}

impl Graph {
    pub fn new(root: Bag, firing: &Firing) -> Result<Self, Stop> {
        let mut graph = Self::default();
        graph.add(root, NONE, 0, firing)?;
        Ok(graph)
    }

    /// The marking to expand next. There is none after a pump.
    pub fn next(&self) -> Option<Marking> {
        self.markings.list.get(self.foci.len()).filter(|_| self.growth.is_none()).cloned()
    }

    /// Adds the edges of the next marking.
    pub fn expand(
        &mut self,
        focus: Focus,
        selected: Vec<u32>,
        firing: &Firing,
    ) -> Result<(), Stop> {
        let number = self.foci.len() as u32;
        self.has_deadlock |= selected.is_empty() && !firing.is_final(self.marking(number))?;
        self.markings.room.spend(2 * selected.len())?;
        for transition in selected {
            let mut next = self.marking(number).to_vec();
            firing.fire(&mut next, transition)?;
            let target = self.add(next, number, transition, firing)?;
            self.transitions.push(transition);
            self.targets.push(target);
        }
        self.foci.push(focus);
        self.ends.push(self.targets.len());
        Ok(())
    }

    pub fn has_fault(&self) -> bool {
        self.has_deadlock || self.leftover.is_some()
    }

    pub fn is_complete(&self) -> bool {
        self.foci.len() == self.vias.len()
    }

    pub fn marking(&self, number: u32) -> &[(u32, u32)] {
        &self.markings.list[number as usize]
    }

    fn edges(&self, number: u32) -> std::ops::Range<usize> {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        start..self.ends[number as usize]
    }

    fn predecessors(&self) -> Predecessors {
        let (all, expanded) = (self.vias.len() as u32, self.foci.len() as u32);
        Predecessors::of(all, expanded, |number| &self.targets[self.edges(number)])
    }

    /// The distances to the final markings, if the graph is complete and without a fault.
    pub fn ranks(&self) -> Option<Vec<u32>> {
        let is_clean = self.is_complete() && self.leftover.is_none();
        let ranks = is_clean.then(|| self.predecessors().distances(self.finals.iter().copied()))?;
        (!ranks.contains(&UNREACHED)).then_some(ranks)
    }

    /// The first marking that is not final, and that leads only to markings which lead back to it.
    pub fn first_trap(&self) -> Option<u32> {
        self.predecessors().traps(self.finals.iter().copied()).first().copied()
    }

    /// By transition, whether it is on an edge.
    pub fn fired(&self, transitions: u32) -> Vec<bool> {
        let mut fired = vec![false; transitions as usize];
        self.transitions.iter().for_each(|&t| fired[t as usize] = true);
        fired
    }

    pub fn run_to(&self, number: u32) -> Vec<u32> {
        let steps = self.lineage.branch(number).take_while(|&n| n > 0);
        let mut run: Vec<_> = steps.map(|n| self.vias[n as usize]).collect();
        run.reverse();
        run
    }

    /// A stem and a pump.
    pub fn pump(&self) -> Option<(Vec<u32>, Vec<u32>)> {
        let (low, high) = self.growth?;
        let stem = self.run_to(low);
        let pump = self.run_to(high).split_off(stem.len());
        Some((stem, pump))
    }

    /// Numbers a marking and, if it is new, looks for its faults.
    fn add(
        &mut self,
        marking: Bag,
        parent: u32,
        transition: u32,
        firing: &Firing,
    ) -> Result<u32, Stop> {
        let number = self.markings.number(marking, &firing.work)?;
        if (number as usize) < self.vias.len() {
            return Ok(number);
        }
        let marking = self.markings.list[number as usize].clone();
        let tokens = marking.iter().map(|&(_, count)| u64::from(count)).sum();
        self.lineage.push(parent, tokens);
        self.vias.push(transition);
        self.finals.extend(firing.is_final(&marking)?.then_some(number));
        if self.leftover.is_none() && firing.any_final(&marking, exceeds)? {
            self.leftover = Some(number);
        }
        let low = self.lineage.poorer(parent, tokens).find(|&n| exceeds(&marking, self.marking(n)));
        self.growth = self.growth.or(low.map(|low| (low, number)));
        Ok(number)
    }
}
