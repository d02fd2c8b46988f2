//! Under `traces`, orders on the left what one thread of the right net does.
//!
//! A token that such actions take and put back changes no trace. With it the claim may hold under
//! `refinement`, whose search needs no interleavings.

use std::collections::BTreeMap;

use pomcert_kernel::model::Net;
use pomcert_kernel::refinement::{Inclusion, Semantics, Simulation};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Stop;
use crate::theory::refinement::solve::simulation;
use crate::theory::refinement::structure::bags::places;
use crate::theory::refinement::structure::threads::{connected, is_sequential};
use crate::theory::refinement::structure::{safety, via};
use crate::theory::refinement::task::{Answer, Claim, Effort, hand_back};

pub fn prove(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    if claim.semantics != Semantics::Traces {
        return Ok(None);
    }
    let (mut net, mut spare) = (claim.left.clone(), Vec::new());
    let names: FxHashSet<&String> = claim.left.places.iter().collect();
    let fresh = (0..).map(|number| format!("turn{number}")).filter(|name| !names.contains(name));
    for (group, name) in groups(claim).into_iter().zip(fresh) {
        let token = (net.places.len() as u32, 1);
        net.places.push(name);
        spare.push(token);
        net.finals.iter_mut().chain([&mut net.initial]).for_each(|marking| marking.push(token));
        for t in group {
            let t = &mut net.transitions[t];
            t.inputs.push(token);
            t.outputs.push(token);
        }
    }
    if spare.is_empty() {
        return Ok(None);
    }
    let safety = safety(&net, effort.budget)?;
    let (safe, semantics) = ([safety.is_some(), claim.safe[1]], Semantics::Refinement);
    let Some(Answer::Holds(second)) =
        hand_back(Claim { left: &net, safe, semantics, ..claim }, effort)?
    else {
        return Ok(None);
    };
    let first = Inclusion::Simulation(Simulation { spare, ..simulation::identity(claim) });
    Ok(Some(Answer::Holds(via(first, net, safety, second))))
}

/// For each thread of the right net, the left transitions with its labels, unless those lie in
/// one thread already. A label counts for the first thread that has it.
fn groups(claim: Claim) -> Vec<Vec<usize>> {
    let mut homes = FxHashMap::default();
    for (u, thread) in claim.right.transitions.iter().zip(threads(claim.right)) {
        if let (Some(label), Some(thread)) = (&u.label, thread) {
            homes.entry(label).or_insert(thread);
        }
    }
    let mut groups = BTreeMap::<u32, Vec<usize>>::new();
    for (number, t) in claim.left.transitions.iter().enumerate() {
        if let Some(&home) = t.label.as_ref().and_then(|label| homes.get(label)) {
            groups.entry(home).or_default().push(number);
        }
    }
    let own = threads(claim.left);
    groups.into_values().filter(|group| group.iter().any(|&t| own[t] != own[group[0]])).collect()
}

/// For each transition, the stretch between forks and joins in which its first place lies.
fn threads(net: &Net) -> Vec<Option<u32>> {
    let steps = net.transitions.iter().filter(|t| is_sequential(t));
    let threads =
        connected(net.places.len(), steps.flat_map(|t| places(&t.inputs).zip(places(&t.outputs))));
    let first = net.transitions.iter().map(|t| places(&t.inputs).chain(places(&t.outputs)).next());
    first.map(|place| Some(threads[place? as usize])).collect()
}
