//! Under `traces`, counts the equal threads of the left net instead of telling them apart.

use pomcert_kernel::refinement::Semantics;

use super::decide_on;
use crate::error::Stop;
use crate::theory::refinement::structure::quotient::Quotient;
use crate::theory::refinement::task::{Answer, Claim, Effort};

pub fn prove(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    if claim.semantics == Semantics::Traces
        && let Some(fold) = effort.attempt(|m| Quotient::folded(claim.left, claim.prefixes, m))?
        && let holds @ Some(Answer::Holds(_)) = decide_on(fold, claim, effort)?
    {
        return Ok(holds);
    }
    Ok(None)
}
