//! Refinement between nets (`spec/refinement.md`).
//!
//! A claim holds by an [`embedding`] or an [`invariant`], and fails by a [`counterexample`].
//! These three visit markings, and need less evidence for a net whose [`safety`] is shown. A
//! [`simulation`] visits none, and a [`reduction`] passes the claim on to other nets.

mod barrier;
mod configuration;
mod counterexample;
mod embedding;
mod evidence;
mod facts;
pub mod failures;
mod focus;
mod invariant;
mod net;
mod reduction;
mod simulation;
mod statement;
mod step;
mod substitution;

use std::borrow::Cow;

pub use evidence::*;
pub use facts::{concurrent, stuck};
pub use simulation::is_simulation;
pub use statement::{Relation, Semantics, Statement};

use crate::model::{Language, Model, Net};
use crate::{Rejection, Verdict, safety, sets};
use reduction::{Obligation, Side};

/// One direction of a statement: every accepted run of `left` is matched by `right`.
#[derive(Clone, Copy)]
struct Goal<'a> {
    left: &'a net::Net<'a>,
    right: &'a net::Net<'a>,
    semantics: Semantics,
    prefixes: bool,
}

pub fn verify(
    statement: &Statement<impl Language>,
    verdict: Verdict,
    evidence: &Evidence,
) -> Result<(), Rejection> {
    let Statement { prefixes, relation, semantics, .. } = *statement;
    let (left, left_safe) =
        admit(&statement.left, &evidence.safety.0, prefixes).map_err(|r| r.within("left"))?;
    let (right, right_safe) =
        admit(&statement.right, &evidence.safety.1, prefixes).map_err(|r| r.within("right"))?;
    let (left, right) =
        (Side { net: &left, safe: left_safe }, Side { net: &right, safe: right_safe });
    let forward = Obligation { left, right, semantics, prefixes, depth: 0 };
    let backward = Obligation { left: right, right: left, ..forward };
    let claims = if relation == Relation::Refines { &[forward][..] } else { &[forward, backward] };

    match (verdict, &evidence.proof) {
        (Verdict::Holds, Proof::Holds(proofs)) => {
            require!(proofs.len() == claims.len(), "directions", "each direction needs one proof");
            let mut pairs = claims.iter().zip(proofs);
            pairs.try_for_each(|(&claim, proof)| reduction::holds(claim, proof, &sets::work()))
        }
        (Verdict::Fails, Proof::Fails(proof)) => {
            let Some(&claim) = claims.get(usize::from(proof.reversed)) else {
                reject!("directions", "the run refutes a direction that is not claimed");
            };
            let used = proof.semantics.unwrap_or(semantics);
            require!(
                used >= semantics,
                "semantics",
                "a run against {used} does not refute {semantics}"
            );
            let claim = Obligation { semantics: used, ..claim };
            let refute = |claim @ Obligation { left, right, .. }: Obligation| {
                // The same rule by sets of states, which suits a large transition system.
                let is_plain = used == Semantics::Traces && prefixes && proof.cap.is_none();
                if is_plain && !right.safe && right.net.has_one_token() {
                    let run =
                        failures::Counterexample { run: proof.run.clone(), ..Default::default() };
                    return failures::verify_run(
                        [left.net, right.net],
                        failures::Observed::Traces,
                        &run,
                    );
                }
                indexed(claim, |goal| counterexample::verify(goal, proof))
            };
            match &proof.abstraction {
                Some(abstraction) => reduction::abstracted(claim, abstraction, refute),
                None => refute(claim),
            }
        }
        _ => reject!("verdict", "the evidence is not for the verdict `{verdict}`"),
    }
}

/// The model's net, and whether it is known to be safe.
fn admit<'a>(
    model: &'a Model<impl Language>,
    evidence: &Option<safety::Evidence>,
    prefixes: bool,
) -> Result<(Cow<'a, Net>, bool), Rejection> {
    let net = model.net_of_runs(prefixes).map_err(|cause| Rejection::new("model", cause))?;
    require!(prefixes || !net.finals.is_empty(), "final-marking", "the net has no final marking");
    evidence.as_ref().map(|evidence| safety::verify(&net, evidence)).transpose()?;
    Ok((net, evidence.is_some() || model.is_safe_by_construction()))
}

/// Applies a rule that visits markings.
fn indexed(
    Obligation { left, right, semantics, prefixes, .. }: Obligation,
    rule: impl FnOnce(Goal) -> Result<(), Rejection>,
) -> Result<(), Rejection> {
    let arcs = [left, right].map(|side| net::places_of_arcs(side.net));
    let left = net::Net::new(left.net, left.safe, &arcs[0]);
    let right = net::Net::new(right.net, right.safe, &arcs[1]);
    rule(Goal { left: &left, right: &right, semantics, prefixes })
}
