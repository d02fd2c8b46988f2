//! The published theorems that a verdict may rest on, since `spec/` has no proof of them.

use crate::statement::Evidence;
use pomcert_theories::property::{self, nets, separation};

/// The theorem that the checker takes on trust for this evidence, and what rests on it.
pub fn trusted_theorem(evidence: &Evidence) -> Option<&'static str> {
    let Evidence::Property(evidence) = evidence else { return None };
    match **evidence {
        property::Evidence::Separation(separation::Evidence::Pbrp(_)) => Some(
            "Theorem 6 of Best and Darondeau, Separability in Persistent Petri Nets: \
             a plain, bounded, reversible and persistent K·N is separable",
        ),
        property::Evidence::Net(nets::Evidence::Basis { .. }) => Some(
            "Theorem 2 of Best and Darondeau, Separability in Persistent Petri Nets, \
             but only for the decomposition of the net into parts",
        ),
        _ => None,
    }
}
