//! The safe net of a path program. Evidence refers to its places and transitions by number, so
//! the order of creation is part of the format.

use super::Paths;
use pomcert_kernel::Problem;
use pomcert_kernel::model::{Bag, MAX_ARCS, MAX_LABEL_BYTES, MAX_NODES, Net, Transition};

/// A place for each state of each path, and a transition for each way to choose one edge with
/// the same event from every path that names it.
pub(super) fn of(paths: &Paths) -> Result<Net, Problem> {
    let mut net = Net::default();
    // By event and by path that names it, the edges as pairs of places.
    let mut edges: Vec<Vec<Vec<(u32, u32)>>> =
        paths.owners.iter().map(|owners| vec![Vec::new(); owners.len()]).collect();
    for (path, automaton) in paths.automata.iter().enumerate() {
        let first = net.places.len() as u32;
        net.initial.push((first, 1));
        for (leaving, state) in automaton.states.iter().zip(0..) {
            net.places.push(format!("p{}_{state}", path + 1));
            for &(event, target) in leaving {
                let owner = paths.owners[event as usize].partition_point(|&other| other < path);
                edges[event as usize][owner].push((first + state, first + target));
            }
        }
    }
    let ways = |edges: &[Vec<_>]| edges.iter().map(Vec::len).fold(1, usize::saturating_mul);
    let transitions = edges.iter().map(|edges| ways(edges)).fold(0, usize::saturating_add);
    let arcs = || edges.iter().map(|edges| 2 * edges.len() * ways(edges)).sum::<usize>();
    if transitions > MAX_NODES || arcs() > MAX_ARCS {
        return Err(format!(
            "the program's net would have more than {MAX_NODES} transitions or {MAX_ARCS} arcs"
        )
        .into());
    }
    let bytes =
        paths.events.iter().zip(&edges).map(|(e, edges)| e.len().saturating_mul(ways(edges)));
    if bytes.fold(0, usize::saturating_add) as u64 > MAX_LABEL_BYTES {
        let power = MAX_LABEL_BYTES.ilog2();
        return Err(format!(
            "the labels of the program's net would have more than 2^{power} bytes"
        )
        .into());
    }
    for (event, edges) in paths.events.iter().zip(&edges) {
        let ways = ways(edges);
        for way in 0..ways {
            let name = if ways == 1 { event.clone() } else { format!("{event}.{}", way + 1) };
            let (inputs, outputs) = choose(edges, way);
            net.transitions.push(Transition { name, label: Some(event.clone()), inputs, outputs });
        }
    }
    Ok(net)
}

/// The arcs of the choice with this number, where the first path's edge varies fastest.
fn choose(edges: &[Vec<(u32, u32)>], mut way: usize) -> (Bag, Bag) {
    let arcs = edges.iter().map(|options| {
        let (from, to) = options[way % options.len()];
        way /= options.len();
        ((from, 1), (to, 1))
    });
    arcs.unzip()
}
