//! PLACEHOLDER
mod statement;
pub use statement::*;
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Evidence {}
pub(crate) fn verify(
    _: &Statement,
    _: crate::Verdict,
    _: &Evidence,
) -> Result<(), crate::Rejection> {
    reject!("kind", "this kind of claim is not supported")
}
