//! Whether a net may order all its actions, before facts are sought to prove it.

use pomcert_kernel::model::{Net, Transition};

use crate::tuning::refinement::GLANCE_ROUNDS;

/// The pairs of visible transitions, each of which facts must keep apart.
pub fn pairs(net: &Net) -> u64 {
    let actions = net.transitions.iter().filter(|t| t.label.is_some()).count() as u64;
    actions * (actions + 1) / 2
}

/// Whether one short run meets two actions at once. Most nets that have such actions show it soon.
pub fn shows_concurrency(net: &Net) -> bool {
    let mut marking = vec![0; net.places.len()];
    net.initial.iter().for_each(|&(place, count)| marking[place as usize] = u64::from(count));
    let take = |marking: &mut [u64], t: &Transition| {
        let is_enabled = t.inputs.iter().all(|&(p, n)| marking[p as usize] >= n.into());
        let taken = t.inputs.iter().filter(|_| is_enabled);
        taken.for_each(|&(p, n)| marking[p as usize] -= u64::from(n));
        is_enabled
    };
    let put = |marking: &mut [u64], t: &Transition| {
        t.outputs.iter().for_each(|&(p, n)| marking[p as usize] += u64::from(n));
    };
    for round in 0..GLANCE_ROUNDS {
        // Each round begins elsewhere, so choices fall differently.
        let (early, late) = net.transitions.split_at(round * net.transitions.len() / GLANCE_ROUNDS);
        let mut action = None;
        for t in late.iter().chain(early) {
            if !take(&mut marking, t) {
                continue;
            } else if t.label.is_none() {
                put(&mut marking, t);
            } else if action.replace(t).is_some() {
                return true;
            }
        }
        action.into_iter().for_each(|t| put(&mut marking, t));
    }
    false
}
