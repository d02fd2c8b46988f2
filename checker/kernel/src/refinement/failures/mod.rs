//! Stable failures and failures-divergences (`spec/failures.md`).
//!
//! A claim is about the [`states`] of two nets. It holds by [`pairs`] or a [`monitor`], which
//! both work on a [`quotient`], and fails by a [`counterexample`].

mod counterexample;
mod evidence;
mod monitor;
mod pairs;
mod quotient;
mod states;

pub(super) use counterexample::verify as verify_run;
pub use evidence::*;
pub use monitor::product;
pub(super) use pairs::verify as verify_pairs;
pub use states::{Edge, FINISH, SILENT};

use super::statement::Relation;
use crate::model::Net;
use crate::{Rejection, Verdict, sets};
use states::States;

type Checked<T = ()> = Result<T, Rejection>;

/// What is observed of a net. Finishing is an event, except under `Traces`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Observed {
    Traces,
    Failures,
    Divergences,
}

/// The nets must be valid.
pub fn verify(
    [left, right]: [&Net; 2],
    (relation, observed): (Relation, Observed),
    verdict: Verdict,
    evidence: &Evidence,
) -> Checked {
    let directions = [[left, right], [right, left]];
    let directions = &directions[..if relation == Relation::Refines { 1 } else { 2 }];
    match (verdict, evidence) {
        (Verdict::Holds, Evidence::Holds(proofs)) => {
            require!(proofs.len() == directions.len(), "directions", "each needs one proof");
            directions.iter().zip(proofs).try_for_each(|(&nets, proof)| match proof {
                Inclusion::Pairs(proof) => pairs::verify(nets, observed, proof, &sets::work()),
                Inclusion::Monitor(proof) => monitor::verify(nets, observed, proof),
            })
        }
        (Verdict::Fails, Evidence::Fails(proof)) => {
            match directions.get(usize::from(proof.reversed)) {
                Some(&nets) => counterexample::verify(nets, observed, proof),
                None => reject!("directions", "the run refutes a direction that is not claimed"),
            }
        }
        _ => reject!("verdict", "the evidence is not for the verdict `{verdict}`"),
    }
}
