//! `holds` by a map that sends every run of the left net to one with the same pomset.

use super::{Embedding, Goal};
use crate::Rejection;
use crate::model::{Bag, bag};

pub(super) fn verify(
    Goal { left, right, prefixes, .. }: Goal,
    map: &Embedding,
) -> Result<(), Rejection> {
    require!(
        map.places.len() == left.consumers.len() && map.transitions.len() == left.transitions.len(),
        "embedding-total",
        "the map must have one image for each place and transition"
    );
    let image = |tokens: &Bag| bag(tokens.iter().map(|&(p, n)| (map.places[p as usize], n)));
    let maps_onto = |tokens: &Bag, others: &Bag| image(tokens).as_ref() == Some(others);
    let is_final = |end: Bag| right.finals.binary_search(&&end).is_ok();
    for (number, (t, &u)) in left.transitions.iter().zip(&map.transitions).enumerate() {
        let u = right.transition(u)?;
        require!(t.label == u.label, "embedding-label", "transition {number} changes its label");
        require!(
            t.dead
                || maps_onto(&t.arcs.inputs, &u.arcs.inputs)
                    && maps_onto(&t.arcs.outputs, &u.arcs.outputs),
            "embedding-arcs",
            "the arcs of transition {number} do not map onto those of its image"
        );
    }
    require!(
        maps_onto(left.initial, right.initial),
        "embedding-start",
        "the initial markings differ"
    );
    require!(
        prefixes || left.finals.iter().all(|end| image(end).is_some_and(is_final)),
        "embedding-finish",
        "a final marking does not map onto a final marking"
    );
    Ok(())
}
