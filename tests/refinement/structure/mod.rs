//! Refinement by the structure of the nets (`spec/structure.md`).

mod agreement;
mod families;
mod forgeries;
mod rewrites;
mod scale;
mod substitution;

use pomcert::{Query, Semantics};
use pomcert_check::certificate::Certificate;

use crate::refines;
use families::Family;

/// What the one method finds, without the search. The engine has passed it through the checker.
pub fn by(method: &str, query: Query) -> Option<Certificate> {
    let outcome = query.by_method(method).decide().unwrap();
    crate::support::vectors::record("valid", outcome.certificate()?);
    Some(Certificate::decode(outcome.certificate()?).unwrap())
}

fn query(family: &Family) -> Query {
    let semantics = if family.traces { Semantics::Traces } else { Semantics::Refinement };
    refines(&family.left, &family.right).semantics(semantics).prefixes(family.prefixes)
}
