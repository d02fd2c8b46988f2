//! Makes a counterexample of a run that a method suspects, if it is one.

use std::collections::BTreeSet;

use pomcert_kernel::model::{Bag, Net, Transition};
use pomcert_kernel::refinement::{Abstraction, Counterexample, Inclusion, Semantics};
use rustc_hash::FxHashSet;

use super::follow::{Fate, Follower};
use super::net::Goal;
use super::right::Policy;
use super::shorten::shorten;
use super::structure::bags::Arcs;
use super::structure::quotient::Quotient;
use super::structure::slice::slice;
use super::structure::{labels, renumber, safety, showing};
use super::task::{Answer, Claim, Effort, Origin, Task};
use super::witness::Witness;
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::meter::Meter;

/// The counterexample, made short. The left net must accept the run.
pub fn run(
    claim: Claim,
    run: &[u32],
    taken: &[Vec<u32>],
    effort: Effort,
) -> Result<Option<Counterexample>, Stop> {
    let task = Task::new(claim, Origin::Derived);
    let found = effort.attempt(|meter| Witness::new(task.goal(), 1).confirm(run, taken, meter))?;
    found.map(|(found, _)| Ok(shorten(task.goal(), found, effort.budget)?.0)).transpose()
}

/// For a run that fails when only these labels are visible.
pub fn of_part(
    claim: Claim,
    Counterexample { run: steps, taken, .. }: &Counterexample,
    shown: &FxHashSet<&str>,
    effort: Effort,
) -> Result<Option<Answer>, Stop> {
    if let Some(found) = run(claim, steps, taken, effort)? {
        return Ok(Some(Answer::FailsShortly(found)));
    }
    let right = showing(claim.right, |label| shown.contains(label));
    let cut =
        |meter: &mut Meter| slice(&right, &Arcs::of(&right), true, claim.prefixes, meter).map(Some);
    let Some(part) = effort.attempt(cut)? else { return Ok(None) };
    Ok(in_quotient(&part, claim, (steps, taken), effort)?.map(Answer::FailsShortly))
}

/// The counterexample, if a net that the right one refines fails the run.
pub fn in_quotient(
    Quotient { net, proof }: &Quotient,
    claim: Claim,
    (steps, taken): (&[u32], &[Vec<u32>]),
    effort: Effort,
) -> Result<Option<Counterexample>, Stop> {
    let net = with_foreign_labels(net.clone(), claim);
    let (shown, safety) = (labels(&net), safety(&net, effort.budget)?);
    let left = showing(claim.left, |label| shown.contains(label));
    // A quotient has less order than its original, so it says nothing under `pomsets`.
    let semantics = claim.semantics.max(Semantics::Refinement);
    let safe = [claim.safe[0], safety.is_some()];
    let small = Claim { left: &left, right: &net, safe, semantics, ..claim };
    let Some(found) = run(small, steps, taken, effort)? else { return Ok(None) };
    let semantics = found.semantics.or((semantics != claim.semantics).then_some(semantics));
    let abstraction = Abstraction { net, proof: Inclusion::Simulation(proof.clone()), safety };
    Ok(Some(Counterexample { semantics, abstraction: Some(Box::new(abstraction)), ..found }))
}

/// How the counterexample's abstraction fails its run. `left` is the net that runs.
pub fn fate_in_abstraction(
    left: &Net,
    safe: bool,
    goal: Goal,
    found: &Counterexample,
) -> Option<Fate> {
    let Abstraction { net, safety, .. } = found.abstraction.as_deref()?;
    let (shown, Goal { semantics, prefixes, .. }) = (labels(net), goal);
    let left = &showing(left, |label| shown.contains(label));
    let claim = Claim { left, right: net, safe: [safe, safety.is_some()], semantics, prefixes };
    let (task, budget) = (Task::new(claim, Origin::Derived), Budget::default());
    let mut follower = Follower::new(task.goal(), Policy::literal(found.cap));
    Some(follower.follow(&found.run, &found.taken, &mut Meter::new(&budget, u64::MAX)).ok()?.0)
}

/// Keeps visible the labels that only the left net has, by transitions that never fire.
fn with_foreign_labels(mut net: Net, claim: Claim) -> Net {
    let known = labels(claim.right);
    let foreign: BTreeSet<&str> =
        labels(claim.left).into_iter().filter(|l| !known.contains(l)).collect();
    if !foreign.is_empty() {
        let never = vec![(net.places.len() as u32, 1)];
        net.places = (0..=net.places.len()).map(|number| format!("p{number}")).collect();
        net.transitions.extend(foreign.into_iter().map(|label| Transition {
            name: String::new(),
            label: Some(label.into()),
            inputs: never.clone(),
            outputs: Bag::new(),
        }));
        renumber(&mut net);
    }
    net
}
