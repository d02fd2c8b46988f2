//! All runs of two large transition systems: nets of one token, where the semantics agree.

use pomcert_kernel::model::Net;
use pomcert_kernel::refinement::failures::Observed;
use pomcert_kernel::refinement::{Counterexample, Embedding, Inclusion, Semantics};

use crate::search::portfolio::{Pace, stateless};
use crate::theory::refinement::systems::{Decider, Decision, System};
use crate::theory::refinement::task::{Answer, Claim, Job, Origin, Task};
use crate::tuning::refinement::{SYSTEMS_FROM, systems_quota};

/// Such a claim needs neither evidence of safety nor indexed nets, so it is tried before both.
pub fn takes(Claim { left, right, prefixes, .. }: Claim) -> bool {
    let is_large = left.transitions.len() + right.transitions.len() >= SYSTEMS_FROM;
    prefixes && is_large && left.has_one_token() && right.has_one_token()
}

pub fn start<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let claim @ Claim { left, right, semantics, .. } = task.claim;
    if task.origin != Origin::Unlisted || !takes(claim) {
        return None;
    }
    stateless(Pace::Opening, move |effort| {
        let systems = System::pair([left, right], Observed::Traces);
        if let Some(map) = part_of(left, &systems) {
            return Ok(Some(Answer::Holds(Inclusion::Embedding(map))));
        }
        let effort = effort.with_quota(systems_quota(systems[0].size() + systems[1].size()));
        let mut decider = Decider::between(systems, Observed::Traces);
        Ok(match effort.attempt(|meter| decider.run(meter))? {
            Some(Decision::Fails(found)) => {
                let semantics = (semantics != Semantics::Traces).then_some(Semantics::Traces);
                Some(Answer::FailsShortly(Counterexample {
                    run: found.run,
                    semantics,
                    ..Counterexample::default()
                }))
            }
            Some(Decision::Holds(proof)) if semantics != Semantics::Pomsets => {
                Some(Answer::Holds(Inclusion::Pairs(proof.into())))
            }
            _ => None,
        })
    })
}

/// The embedding of a system in a version of it that has more arcs between the same states.
fn part_of(net: &Net, [left, right]: &[System; 2]) -> Option<Embedding> {
    if left.start != right.start || left.states() > right.states() {
        return None;
    }
    let (mut transitions, mut images) = (vec![0; net.transitions.len()], Vec::new());
    for state in 0..net.places.len() as u32 {
        images.clear();
        images.extend(right.arcs(state).iter().map(|arc| ((arc.event, arc.to), arc.transition)));
        images.sort_unstable();
        for arc in left.arcs(state) {
            let image = images.binary_search_by_key(&(arc.event, arc.to), |image| image.0).ok()?;
            transitions[arc.transition as usize] = images[image].1;
        }
    }
    Some(Embedding { places: (0..net.places.len() as u32).collect(), transitions })
}
