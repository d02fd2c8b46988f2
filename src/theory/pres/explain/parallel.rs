//! Which paths are parallelisable. By Theorem 1 of Bandyopadhyay et al., two paths are if their
//! last transitions are: neither follows the other without a back edge, and they do not descend
//! from rivals for one place.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_theories::pres::Net;

use super::paths::Cover;

/// For each path, the later ones that it is parallelisable with.
pub fn partners(cover: &Cover, net: &Net) -> Vec<Vec<usize>> {
    let mut producers = vec![Vec::new(); net.places.len()];
    for (transition, number) in net.transitions.iter().zip(0..) {
        let forward =
            transition.outputs.iter().filter(|arc| !cover.back_edges.contains(&(number, arc.0)));
        forward.for_each(|arc| producers[arc.0 as usize].push(number));
    }
    let lasts = BTreeSet::from_iter(cover.paths.iter().map(|path| path.last));
    let pasts = BTreeMap::from_iter(lasts.iter().map(|&t| (t, past(net, &producers, t))));
    let contested = Vec::from_iter(
        (0..net.places.len() as u32).map(|place| net.consumers(place)).filter(|all| all.len() > 1),
    );
    let are_parallel = |t: u32, u: u32| {
        let (ours, theirs) = (&pasts[&t], &pasts[&u]);
        // A choice that lies wholly behind both has been merged again, and does not part them.
        let parts = |rivals: &&[u32]| {
            let sides = rivals.iter().map(|&r| (ours[r as usize], theirs[r as usize]));
            let sides = Vec::from_iter(sides.filter(|&side| side != (false, false)));
            let on_both = sides.iter().any(|side| side.0) && sides.iter().any(|side| side.1);
            on_both && sides.iter().any(|side| side.0 != side.1)
        };
        !ours[u as usize] && !theirs[t as usize] && !contested.iter().any(parts)
    };
    let pairs = lasts.iter().flat_map(|&t| lasts.iter().map(move |&u| (t, u)));
    let parallel = BTreeSet::from_iter(pairs.filter(|&(t, u)| are_parallel(t, u)));
    let paths = &cover.paths;
    let later = |own: usize| {
        let is_partner = |other: &usize| parallel.contains(&(paths[own].last, paths[*other].last));
        (own + 1..paths.len()).filter(is_partner).collect()
    };
    (0..paths.len()).map(later).collect()
}

/// For each transition, whether it is this one or leads to it.
fn past(net: &Net, producers: &[Vec<u32>], last: u32) -> Vec<bool> {
    let (mut is_past, mut pending) = (vec![false; net.transitions.len()], vec![last]);
    while let Some(number) = pending.pop() {
        if !std::mem::replace(&mut is_past[number as usize], true) {
            let inputs = net.transition(number).inputs.values();
            pending.extend(inputs.flat_map(|&place| &producers[place as usize]));
        }
    }
    is_past
}
