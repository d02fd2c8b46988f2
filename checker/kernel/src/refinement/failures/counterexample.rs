//! `fails` by a run of the left net, after which it has done, refuses or repeats too much.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::states::{Edge, SILENT, after, has_event, refuses_as_much};
use super::{Checked, Counterexample, Observed, States};
use crate::model::Net;

pub fn verify(nets: [&Net; 2], observed: Observed, proof: &Counterexample) -> Checked {
    let work = &crate::sets::work();
    let [mut left, mut right] = States::of(nets, observed, work)?;
    let mut step = |state: u32, number: u32| {
        require!(left.enabled(state)?.contains(&number), "run-enabled", "{number} is not enabled");
        left.fire(state, number)
    };
    let (mut state, mut options) = (0, settle(&mut right, vec![0], observed)?);
    for &number in &proof.run {
        let event;
        (event, state) = step(state, number)?;
        if event != SILENT {
            let moved = options.iter().flat_map(|edges| after(edges, event)).collect();
            options = settle(&mut right, moved, observed)?;
        }
    }
    if !proof.cycle.is_empty() {
        require!(observed == Observed::Divergences, "run-cycle", "divergences are not observed");
        let mut end = state;
        for &number in &proof.cycle {
            let event;
            (event, end) = step(end, number)?;
            require!(event == SILENT, "run-cycle", "step {number} of the cycle is not silent");
        }
        require!(end == state, "run-cycle", "the cycle does not return to its marking");
    } else if !options.is_empty() {
        require!(observed != Observed::Traces, "run-unmatched", "the right net matches the run");
        let edges = left.edges(state)?;
        require!(!has_event(&edges, SILENT), "run-stable", "the last state is not stable");
        let matched = options.iter().any(|option| refuses_as_much(option, &edges));
        require!(!matched, "run-refusal", "the right net can refuse as much");
    }
    Ok(())
}

/// The edges of each state to which silent ones lead from `from`. The search is depth first.
fn settle(states: &mut States, from: Vec<u32>, observed: Observed) -> Checked<Vec<Rc<[Edge]>>> {
    let (mut found, mut seen, mut path) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    let mut pending = Vec::from_iter(from.into_iter().map(|state| (state, false)));
    while let Some((state, is_done)) = pending.pop() {
        if is_done {
            path.remove(&state);
        } else if seen.insert(state) {
            let edges = states.edges(state)?;
            path.insert(state);
            pending.push((state, true));
            pending.extend(after(&edges, SILENT).map(|to| (to, false)));
            found.push(edges);
        } else if observed == Observed::Divergences {
            require!(!path.contains(&state), "run-chaos", "the right net diverges on the way");
        }
    }
    Ok(found)
}
