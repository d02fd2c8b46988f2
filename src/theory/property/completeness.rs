//! Whether every history is a prefix of one made of maximal steps.
//!
//! The exact search takes every step of every state, so cheaper attempts come first: a search
//! over a few likely steps, and a test for dangerous triples on the reachable states.

use pomcert_kernel::Rejection;
use pomcert_kernel::Verdict::{Fails, Holds};
use pomcert_theories::property::programs::Evidence;
use pomcert_theories::system::steps::{Layers, Steps};
use pomcert_theories::system::{Moves, Run, Space};

use super::graph::Graph;
use super::{Decision, attempt};
use crate::error::Stop;
use crate::search::budget::Budget;

/// How many edges the search over likely steps may follow.
const LIKELY_EDGES: usize = 1 << 20;

/// `without_triples` gives the evidence that the reachable states have none, if that is so.
pub fn decide(
    steps: &Steps,
    without_triples: impl FnOnce() -> Result<Option<Evidence>, Stop>,
    budget: &Budget,
) -> Decision<Evidence> {
    let layers = Layers(steps);
    let likely = Delaying(&layers);
    let quick = offending(&layers, &mut Graph::new(&likely, layers.root(), budget)?, LIKELY_EDGES);
    if let Some(found) = attempt(quick)?.flatten() {
        return Ok((Fails, Evidence::Offending(found)));
    }
    if let Some(clear) = without_triples()? {
        return Ok((Holds, clear));
    }
    let mut graph = Graph::new(&layers, layers.root(), budget)?;
    Ok(match offending(&layers, &mut graph, usize::MAX)? {
        Some(found) => (Fails, Evidence::Offending(found)),
        None => (Holds, Evidence::Decompositions(graph.complete()?)),
    })
}

/// Searches about so many edges for layers that end in a maximal one after one that is not.
fn offending(
    layers: &Layers,
    graph: &mut Graph,
    mut edges: usize,
) -> Result<Option<Vec<Run>>, Stop> {
    while edges > 0
        && let Some(node) = graph.expand()?
    {
        if let Some(last) = layers.offending(&graph.state, &graph.moves) {
            return Ok(Some([graph.steps_to(node)?, vec![last.step.to_vec()]].concat()));
        }
        edges = edges.saturating_sub(graph.moves.len());
    }
    Ok(None)
}

/// Only the layers that take all they may, or all that still lets them skip one chosen event.
struct Delaying<'a>(&'a Layers<'a>);

impl Space for Delaying<'_> {
    fn add_moves(&self, node: &[u64], moves: &mut Moves) -> Result<(), Rejection> {
        let Self(layers @ Layers(steps)) = self;
        let (enabled, fresh) = layers.candidates(node);
        let delaying = enabled.iter().map(|&delayed| steps.skipped(&fresh, &[delayed]));
        let mut add =
            |step: &[u32], moves: &mut Moves| layers.add_layer(node, &enabled, step, moves);
        [fresh.clone()]
            .into_iter()
            .chain(delaying)
            .try_for_each(|candidates| steps.maximal(candidates, moves, &mut add))
    }
}
