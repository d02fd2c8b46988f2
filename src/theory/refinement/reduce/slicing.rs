//! Proves a claim about a few actions from the few places of the left net that govern them.

use pomcert_kernel::refinement::Semantics;

use super::decide_on;
use crate::error::Stop;
use crate::search::meter::Meter;
use crate::theory::refinement::structure::{bags::Arcs, slice::slice};
use crate::theory::refinement::task::{Answer, Claim, Effort};

/// Tries a thin slice and a thick one. Their failures prove nothing.
pub fn prove(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    if claim.semantics == Semantics::Pomsets {
        return Ok(None);
    }
    let arcs = Arcs::of(claim.left);
    for thick in [false, true] {
        let cut =
            |meter: &mut Meter| slice(claim.left, &arcs, thick, claim.prefixes, meter).map(Some);
        let Some(part) = effort.attempt(cut)? else { break };
        if part.net.places.len() == claim.left.places.len() {
            break;
        }
        match decide_on(part, claim, effort)? {
            holds @ Some(Answer::Holds(_)) => return Ok(holds),
            Some(_) => {}
            None => break,
        }
    }
    Ok(None)
}
