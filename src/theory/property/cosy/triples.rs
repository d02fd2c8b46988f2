//! The four tests for potentially dangerous triples.

use pomcert_kernel::Verdict::{self, Fails, Holds};
use pomcert_theories::cosy::triples::{Relations, Triple};
use pomcert_theories::cosy::{Paths, Pdt};
use pomcert_theories::property::programs::Evidence;
use pomcert_theories::system::{Run, System};

use super::is_clear;
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::theory::property::Decision;
use crate::theory::property::graph::Graph;

/// A graph up to this size is explored whole, so that the evidence shows every triple.
const SMALL: u32 = 1 << 14;

pub fn decide(paths: &Paths, test: Pdt, budget: &Budget) -> Decision<Evidence> {
    let verdict = |clear| if clear { Verdict::Holds } else { Fails };
    let wider = match test {
        Pdt::Pdt0 | Pdt::Pdt3 => return Ok((verdict(is_clear(paths, test)), Evidence::Automata)),
        Pdt::Pdt1 => Pdt::Pdt0,
        Pdt::Pdt2 => Pdt::Pdt3,
    };
    if is_clear(paths, wider) {
        return Ok((Holds, Evidence::Automata));
    }
    let mut relations = Relations::new(paths, test);
    let mut graph = Graph::new(paths, paths.initial(), budget)?;
    while let Some(number) = graph.expand()? {
        relations.observe(&graph.state);
        if number > 0
            && number.is_multiple_of(SMALL)
            && let Some(triple) = relations.triples().next()
        {
            let runs = witnesses(paths, test, &graph, triple)?;
            return Ok((Fails, Evidence::Triple { runs, triple }));
        }
    }
    Ok((verdict(relations.is_clear()), Evidence::Reachable(graph.complete()?)))
}

/// A run for each relation of the triple that depends on a reachable state.
fn witnesses(paths: &Paths, test: Pdt, graph: &Graph, triple: Triple) -> Result<Vec<Run>, Stop> {
    let (a, b, c) = triple;
    let run_to = |continuations: &[&[u32]]| {
        let allows = |number, run: &[u32]| paths.replay(graph.state(number), run).is_ok();
        let found = (0..graph.len()).find(|&n| continuations.iter().all(|run| allows(n, run)));
        graph.run_to(found.ok_or_else(|| Stop::Internal("a triple has no witness".into()))?)
    };
    let mut runs = vec![run_to(&[&[a], &[c]])?];
    if test == Pdt::Pdt2 {
        runs.extend([run_to(&[&[a, b]])?, run_to(&[&[b], &[c]])?]);
    }
    Ok(runs)
}
