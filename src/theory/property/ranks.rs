//! Ranks in a graph that keeps its edges.

use pomcert_theories::system::Run;

use super::graph::Graph;
use crate::error::Stop;
use crate::search::predecessors::Predecessors;

pub fn predecessors(graph: &Graph) -> Predecessors {
    Predecessors::of(graph.len(), graph.expanded(), |state| graph.targets(state))
}

/// A run from the state that follows falling ranks to their end.
pub fn descend(graph: &Graph, ranks: &[u32], from: u32) -> Result<Run, Stop> {
    let lower = |&state: &u32| {
        graph.targets(state).iter().copied().find(|&to| ranks[to as usize] < ranks[state as usize])
    };
    let path: Vec<_> = std::iter::successors(Some(from), lower).collect();
    Ok(graph.steps_along(&path)?.concat())
}
