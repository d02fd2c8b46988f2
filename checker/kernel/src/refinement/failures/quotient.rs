//! A graph of classes with the traces, the failures and the divergences of a net.

use super::states::{Edge, SILENT, States, after};
use super::{Checked, Quotient};

/// The edges of each class, sorted. The net starts in `classes[0]`, which exists.
pub fn graph(
    mut states: States,
    Quotient { ranks, classes }: &Quotient,
) -> Checked<Vec<Vec<Edge>>> {
    let mut edges = Vec::new();
    while edges.len() < states.markings.list.len().min(classes.len()) {
        edges.push(states.edges(edges.len() as u32)?);
    }
    let size = states.markings.list.len();
    let listed = [ranks.len(), classes.len()] == [size; 2]
        && classes.iter().all(|&class| (class as usize) < size);
    require!(listed, "classes", "each reachable state needs one rank and one class");

    let class = |state: u32| classes[state as usize];
    let is_inert = |from: u32, (event, to): Edge| event == SILENT && class(from) == class(to);
    let sinks = |from: u32, edge: Edge| {
        is_inert(from, edge) && ranks[edge.1 as usize] < ranks[from as usize]
    };
    let leaving = |from: u32| edges[from as usize].iter().copied();
    let shown = |from: u32| {
        leaving(from).filter(move |&edge| !sinks(from, edge)).map(|(event, to)| (event, class(to)))
    };
    let mut graph = vec![Vec::new(); size];
    (0..size as u32).for_each(|state| graph[class(state) as usize].extend(shown(state)));
    for (edges, class) in graph.iter_mut().zip(0..) {
        edges.sort_unstable();
        edges.dedup();
        let descends = after(edges, SILENT).all(|to| to <= class);
        require!(descends, "class-order", "class {class} has a silent edge to a later class");
    }

    let (mut visitor, mut pending, mut found) = (vec![u32::MAX; size], Vec::new(), Vec::new());
    for bottom in (0..size as u32).filter(|&state| !leaving(state).any(|edge| sinks(state, edge))) {
        pending.push(bottom);
        found.clear();
        while let Some(state) = pending.pop() {
            if std::mem::replace(&mut visitor[state as usize], bottom) != bottom {
                states.work.spend(16 * leaving(state).len())?;
                found.extend(shown(state));
                let inert = leaving(state).filter(|&edge| is_inert(state, edge));
                pending.extend(inert.map(|edge| edge.1));
            }
        }
        found.sort_unstable();
        found.dedup();
        let complete = found == graph[class(bottom) as usize];
        require!(complete, "class-edges", "state {bottom} lacks an edge of its class");
    }
    Ok(graph)
}
