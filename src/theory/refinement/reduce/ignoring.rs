//! Under `traces`, hides the actions that an automaton on the right does not care about.

use pomcert_kernel::model::Transition;
use pomcert_kernel::refinement::{Ignoring, Inclusion, Semantics};
use rustc_hash::{FxHashMap, FxHashSet};

use super::on_contracted;
use crate::error::Stop;
use crate::theory::refinement::confirm;
use crate::theory::refinement::structure::{bags, renumber, showing, via};
use crate::theory::refinement::task::{Answer, Claim, Effort, Origin, Task, hand_back};
use crate::tuning::refinement::MAX_LOOP_GROWTH;

pub fn decide(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    if claim.semantics != Semantics::Traces {
        return Ok(None);
    }
    // A loop over one action is then one transition.
    on_contracted(claim, effort, |contracted| match in_automaton(contracted, effort)? {
        Some(Answer::Fails(found) | Answer::FailsShortly(found)) => {
            Ok(confirm::run(claim, &found.run, &found.taken, effort)?.map(Answer::FailsShortly))
        }
        other => Ok(other),
    })
}

/// A counterexample is one with some labels hidden.
fn in_automaton(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    let right = claim.right;
    if !right.has_one_token() {
        return Ok(None);
    }
    let mut loops = vec![FxHashSet::<&str>::default(); right.places.len()];
    for u in right.transitions.iter().filter(|u| u.inputs == u.outputs) {
        loops[u.inputs[0].0 as usize].extend(u.label.as_deref());
    }
    let all = looping(&loops);
    // A label that also leads elsewhere may be what the automaton waits for.
    let steps = right.transitions.iter().filter(|u| u.inputs != u.outputs);
    let moving: FxHashSet<&str> = steps.filter_map(|u| u.label.as_deref()).collect();
    let idle: Vec<&str> = all.iter().copied().filter(|label| !moving.contains(label)).collect();
    // The checker hides each label that loops everywhere. One more state keeps the others visible.
    let fewer = [&loops[..], &[FxHashSet::default()][..usize::from(idle != all)]].concat();
    match effort.tentatively(|| ignore(&idle, &fewer, claim, effort))? {
        None if idle != all => ignore(&all, &loops, claim, effort),
        outcome => Ok(outcome),
    }
}

/// `loops` are the labels that loop on each state, and on any that are to be added. `ignored` is in
/// rising order.
fn ignore(
    ignored: &[&str],
    loops: &[FxHashSet<&str>],
    claim: Claim,
    effort: Effort,
) -> Result<Option<Answer>, Stop> {
    let right = claim.right;
    let added = ignored.len() * right.places.len();
    if ignored.is_empty() || added > MAX_LOOP_GROWTH * bags::size(right) {
        return Ok(None);
    }

    // A state without the loops may have them after a silent choice. Then adding them is harmless.
    let mut looped = right.clone();
    if loops.len() > right.places.len() {
        looped.places = (0..loops.len()).map(|number| format!("p{number}")).collect();
    }
    for (own, place) in loops.iter().zip(0..) {
        for &label in ignored.iter().filter(|&label| !own.contains(label)) {
            let (label, token) = (Some(label.to_owned()), vec![(place, 1)]);
            looped.transitions.push(Transition {
                name: String::new(),
                label,
                inputs: token.clone(),
                outputs: token,
            });
        }
    }
    let mut harmless = None;
    if looped.transitions.len() > right.transitions.len() {
        renumber(&mut looped);
        let safe = [true, claim.safe[1]];
        let Some(Answer::Holds(proof)) = hand_back(Claim { left: &looped, safe, ..claim }, effort)?
        else {
            return Ok(None);
        };
        harmless = Some(proof);
    }

    let left = showing(claim.left, |label| ignored.binary_search(&label).is_err());
    let safe = [claim.safe[0], claim.safe[1] || harmless.is_some()];
    let inner = Claim { left: &left, right: &looped, safe, ..claim };
    let proof = match effort.decide(&Task::new(inner, Origin::Hidden))? {
        Some(Answer::Holds(proof)) => proof,
        other => return Ok(other),
    };
    let trap: Vec<u32> = (0..loops.len() as u32).collect();
    let safety =
        pomcert_kernel::safety::Evidence::Cover { sets: vec![trap.clone()], empty: Vec::new() };
    let first = Inclusion::Ignoring(Box::new(Ignoring { trap, proof }));
    Ok(Some(Answer::Holds(match harmless {
        Some(second) => via(first, looped, Some(safety), second),
        None => first,
    })))
}

/// The labels that loop on every state with at least half as many loops as any, in rising order.
fn looping<'a>(loops: &[FxHashSet<&'a str>]) -> Vec<&'a str> {
    let most = loops.iter().map(FxHashSet::len).max().unwrap_or(0);
    let hubs = || loops.iter().filter(|own| 2 * own.len() >= most);
    let mut counts = FxHashMap::<&str, usize>::default();
    hubs().flatten().for_each(|label| *counts.entry(label).or_default() += 1);
    let all = hubs().count();
    let mut labels: Vec<&str> =
        counts.into_iter().filter(|entry| entry.1 == all).map(|entry| entry.0).collect();
    labels.sort_unstable();
    labels
}
