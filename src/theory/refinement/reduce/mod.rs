//! Methods that turn a claim into smaller ones, and hand those back (`spec/structure.md`).

pub mod coarsening;
pub mod folding;
pub mod ignoring;
pub mod minimising;
pub mod parts;
pub mod slicing;
pub mod substitution;

use pomcert_kernel::refinement::{Inclusion, Semantics};

use super::solve::simulation;
use super::structure::quotient::{Quotient, contracted};
use super::structure::{safety, via};
use super::task::{Answer, Claim, Decide, Effort, Job, Origin, Task, hand_back, late};
use crate::error::Stop;
use crate::search::portfolio::{Pace, stateless};

/// For a method that drops what hidden labels leave idle: any other would pay for all of that.
pub fn first_if_hidden<'a>(task: &'a Task<'a>, decide: Decide) -> Option<Job<'a>> {
    match task.origin {
        Origin::Hidden => stateless(Pace::Opening, move |effort| decide(task.claim, effort)),
        _ => late(task, decide),
    }
}

/// Hands back the claim for a quotient of the left net. A failure is only the quotient's.
fn decide_on(
    Quotient { net, proof }: Quotient,
    claim: Claim,
    effort: Effort,
) -> Result<Option<Answer>, Stop> {
    let safety = safety(&net, effort.budget)?;
    let small = Claim { left: &net, safe: [safety.is_some(), claim.safe[1]], ..claim };
    Ok(match hand_back(small, effort)? {
        Some(Answer::Holds(second)) => {
            Some(Answer::Holds(via(Inclusion::Simulation(proof), net, safety, second)))
        }
        other => other,
    })
}

/// Proves the claim for the right net without its silent steps, and simulates that net in the right
/// one. A counterexample of `decide` must be one to the claim itself.
fn on_contracted(
    claim: Claim,
    effort: Effort,
    decide: impl FnOnce(Claim) -> Result<Option<Answer>, Stop>,
) -> Result<Option<Answer>, Stop> {
    if claim.semantics == Semantics::Pomsets {
        return Ok(None);
    }
    let net = effort.attempt(|meter| contracted(claim.right, claim.prefixes, meter).map(Some))?;
    let Some(net) = net else { return Ok(None) };
    // Only an automaton is searched whole, and its safety is plain.
    let safety = if net.has_one_token() { safety(&net, effort.budget)? } else { None };
    if net == *claim.right && (claim.safe[1] || safety.is_none()) {
        return decide(claim);
    }
    let safe = [claim.safe[0], safety.is_some()];
    let first = match decide(Claim { right: &net, safe, ..claim })? {
        Some(Answer::Holds(first)) => first,
        other => return Ok(other),
    };
    let back = Claim { left: &net, safe: [safe[1], claim.safe[1]], ..claim };
    let second = simulation::find(back, effort)?.map(Inclusion::Simulation);
    Ok(second.map(|second| Answer::Holds(via(first, net, safety, second))))
}
