//! Takes a net apart into threads.

use pomcert_kernel::model::{Bag, Net, Transition};

use super::bags::Arcs;
use crate::search::graph::{Graph, List};

pub fn is_sequential(t: &Transition) -> bool {
    t.inputs.len() <= 1 && t.outputs.len() <= 1
}

/// For each of so many things, a number that it shares with those that the links join it to.
pub fn connected(count: usize, links: impl IntoIterator<Item = (u32, u32)>) -> Vec<u32> {
    let mut graph = Graph(vec![List::new(); count]);
    for (a, b) in links {
        graph.0[a as usize].push(b);
        graph.0[b as usize].push(a);
    }
    graph.components()
}

/// The net of a part, as the checker numbers it.
pub fn restricted(net: &Net, arcs: &Arcs, part: &[u32]) -> Net {
    let restrict = |bag: &Bag| -> Bag {
        bag.iter()
            .filter_map(|(place, n)| Some((part.binary_search(place).ok()? as u32, *n)))
            .collect()
    };
    let mut touching: Vec<u32> = part.iter().flat_map(|&place| arcs.around(place)).collect();
    touching.sort_unstable();
    touching.dedup();
    let transition = |number: u32| {
        let Transition { name, label, inputs, outputs } = &net.transitions[number as usize];
        Transition {
            name: name.clone(),
            label: label.clone(),
            inputs: restrict(inputs),
            outputs: restrict(outputs),
        }
    };
    Net {
        finals: net.finals.iter().take(1).map(restrict).collect(),
        places: part.iter().map(|&place| net.places[place as usize].clone()).collect(),
        initial: restrict(&net.initial),
        transitions: touching.into_iter().map(transition).collect(),
    }
}
