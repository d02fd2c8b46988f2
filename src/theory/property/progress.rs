//! Deadlock freedom and adequacy, for nets and path programs alike.

use pomcert_kernel::Verdict::{Fails, Holds};
use pomcert_theories::property::Property;
use pomcert_theories::property::progress::Evidence;
use pomcert_theories::system::states::Ranked;
use pomcert_theories::system::{Run, Space, System};

use super::Decision;
use super::graph::Graph;
use super::pumps::Search;
use super::ranks::{descend, predecessors};
use crate::error::Stop;
use crate::search::budget::Budget;

pub struct Problem<'a> {
    pub system: &'a dyn System,
    /// The system itself, or a graph with fewer states that has the same verdicts.
    pub space: &'a dyn Space,
    pub may_grow: bool,
    pub budget: &'a Budget,
}

impl Problem<'_> {
    pub fn decide(&self, property: &Property) -> Decision<Evidence> {
        let graph = Graph::new(self.space, self.system.initial(), self.budget)?;
        match property {
            Property::Adequate | Property::MAdequate => {
                let mut search = Search::new(graph.with_edges(), self.may_grow);
                while search.expand()?.is_some() && !search.graph.moves.is_empty() {}
                let actions: Vec<_> =
                    (0..self.system.actions()).map(|action| vec![action]).collect();
                self.live(search, &actions)
            }
            _ => self.deadlock_free(Search::new(graph, self.may_grow)),
        }
    }

    fn deadlock_free(&self, mut search: Search) -> Decision<Evidence> {
        while let Some(number) = search.expand()? {
            if search.graph.moves.is_empty() {
                return Ok((Fails, Evidence::Deadlock(search.graph.run_to(number)?)));
            }
        }
        search.require_bounded(self.system)?;
        Ok((Holds, Evidence::Moving(search.graph.complete()?)))
    }

    /// Every state reaches a bottom component, so it is enough that each holds every action.
    /// The search has ended, or has come to a dead state. Each action is a set of the system's.
    pub fn live(&self, search: Search, actions: &[Vec<u32>]) -> Decision<Evidence> {
        let mut owners = vec![0; self.system.actions() as usize];
        for (owner, members) in actions.iter().enumerate() {
            members.iter().for_each(|&member| owners[member as usize] = owner);
        }
        let graph = &search.graph;
        let predecessors = predecessors(graph);
        let traps = predecessors.traps(None);
        let ranks = predecessors.distances(traps.iter().copied());
        let mut tours = Vec::new();
        for trap in traps {
            let mut inside = Graph::new(self.space, graph.state(trap), self.budget)?;
            let ways = self.ways_to_actions(&mut inside, &owners, actions.len())?;
            if let Some(action) = ways.iter().position(Option::is_none) {
                let (run, states) = (graph.run_to(trap)?, inside.complete()?);
                return Ok((Fails, Evidence::Starved { run, action: action as u32, states }));
            }
            tours.push((
                trap,
                self.tour(graph, &ranks, trap, &owners, ways.into_iter().flatten().collect())?,
            ));
        }
        search.require_bounded(self.system)?;
        let ranked = Ranked { ranks, states: search.graph.complete()? };
        Ok((Holds, Evidence::Touring { tours, ranked }))
    }

    /// By action, a run from the root along edges of the graph that contains it.
    fn ways_to_actions(
        &self,
        graph: &mut Graph,
        owners: &[usize],
        mut missing: usize,
    ) -> Result<Vec<Option<Run>>, Stop> {
        let mut ways = vec![None; missing];
        while missing > 0
            && let Some(number) = graph.expand()?
        {
            for edge in graph.moves.iter() {
                for action in edge.step.iter().map(|&member| owners[member as usize]) {
                    if ways[action].is_none() {
                        ways[action] = Some([&graph.run_to(number)?, edge.step].concat());
                        missing -= 1;
                    }
                }
            }
        }
        Ok(ways)
    }

    /// Walks the ways that are needed, and returns to the trap after each.
    fn tour(
        &self,
        graph: &Graph,
        ranks: &[u32],
        trap: u32,
        owners: &[usize],
        ways: Vec<Run>,
    ) -> Result<Run, Stop> {
        let (mut tour, mut seen) = (Run::new(), vec![false; ways.len()]);
        for (action, mut round) in ways.into_iter().enumerate() {
            if !seen[action] {
                let mut state = graph.state(trap);
                self.system.follow(&mut state, &round);
                let lost = || Stop::Internal("a tour leaves its component".into());
                round.extend(descend(graph, ranks, graph.find(&state).ok_or_else(lost)?)?);
                round.iter().for_each(|&member| seen[owners[member as usize]] = true);
                tour.extend(round);
            }
        }
        Ok(tour)
    }
}
