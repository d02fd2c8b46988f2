//! Decides claims between nets that are built of blocks, as those of expressions and trees are.
//!
//! [`blocks`] reads each net as an expression. The [`algebra`] looks for a [`derivation`] between
//! the two, and where it finds none, [`contexts`] hands the parts that differ to the scheduler.

mod algebra;
mod blocks;
mod completion;
mod contexts;
mod derivation;
mod outline;
mod pairing;
mod placing;
mod terms;

use pomcert_kernel::model::{Net, net_of};
use pomcert_kernel::refinement::{Inclusion, Semantics, Substitution};

use crate::error::Stop;
use crate::search::portfolio::{Pace, stateless};
use crate::theory::refinement::task::{Answer, Claim, Effort, Job, Origin, Task, hand_back};
use crate::tuning::refinement::{PATIENCE, quick_substitution_quota};
use algebra::Algebra;
use blocks::Reading;
use contexts::{Contexts, Outcome};

/// A first try, with work in proportion to the nets: that is all that the algebra needs.
pub fn start_early<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let claim = (task.origin == Origin::Stated).then_some(task.claim)?;
    let pace = Pace::Once { after: PATIENCE / 2, quota: quick_substitution_quota(claim.size()) };
    stateless(pace, move |effort| decide(claim, effort))
}

pub fn decide(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    let read = |net| effort.attempt(|meter| blocks::read(net, meter));
    let Some(left) = read(claim.left)? else { return Ok(None) };
    let Some(right) = read(claim.right)? else { return Ok(None) };
    let mut algebra = Algebra::new(claim.semantics);
    let [own, other] =
        [&left, &right].map(|side| algebra.steps.terms.read(&side.expression, &side.origins));
    let mut contexts = Contexts::new(algebra, claim, effort);
    let step = match contexts.decide_whole((own.0, &own.1), other.0)? {
        Outcome::Holds(step) => step,
        Outcome::Refuted(found) => return Ok(Some(Answer::FailsShortly(*found))),
        Outcome::Open | Outcome::Stuck => return Ok(None),
    };
    // What is left is true and seldom hard, so it is worth more than a trial.
    let effort = effort.with_quota(effort.quota.max(4 * PATIENCE));
    let Some((laws, steps)) = contexts.algebra.steps.evidence(step, effort)? else {
        return Ok(None);
    };
    let semantics = claim.semantics.min(Semantics::Refinement);
    let [net, spelt] = numbered(claim.left, &left);
    let there =
        Claim { left: &net, right: &spelt, safe: [claim.safe[0], true], semantics, ..claim };
    let Some(first) = whatever_the_labels(there, effort)? else { return Ok(None) };
    let [net, spelt] = numbered(claim.right, &right);
    let back = Claim { left: &spelt, right: &net, safe: [true, claim.safe[1]], semantics, ..claim };
    let Some(second) = whatever_the_labels(back, effort)? else { return Ok(None) };
    let proof =
        Substitution { laws, left: left.expression, first, right: right.expression, steps, second };
    Ok(Some(Answer::Holds(Inclusion::Substitution(proof.into()))))
}

/// The net and that of its expression, with each action labelled by its transition in the first.
/// No search between the two then has to choose.
fn numbered(net: &Net, reading: &Reading) -> [Net; 2] {
    let (mut net, mut spelt) = (net.clone(), net_of(&reading.expression));
    for (t, number) in net.transitions.iter_mut().zip(0u32..) {
        t.label.iter_mut().for_each(|label| *label = number.to_string());
    }
    let labels = spelt.transitions.iter_mut().flat_map(|t| &mut t.label);
    labels.zip(&reading.origins).for_each(|(label, origin)| *label = origin.to_string());
    [net, spelt]
}

/// A proof that stays one if labels are merged.
fn whatever_the_labels(claim: Claim, effort: Effort) -> Result<Option<Inclusion>, Stop> {
    Ok(match hand_back(claim, effort)? {
        Some(Answer::Holds(
            proof @ (Inclusion::Embedding(_) | Inclusion::Simulation(_) | Inclusion::Invariant(_)),
        )) => Some(proof),
        _ => None,
    })
}
