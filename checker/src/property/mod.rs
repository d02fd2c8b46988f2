//! PLACEHOLDER
pub mod apt;
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Statement {}
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Evidence {}
impl crate::claim::Claim for Statement {
    fn headline(&self) -> String {
        String::new()
    }
    fn models(&self) -> Vec<(&'static str, &crate::model::Model)> {
        vec![]
    }
}
pub(crate) fn verify(
    _: &Statement,
    _: crate::Verdict,
    _: &Evidence,
) -> Result<(), crate::Rejection> {
    reject!("kind", "this kind of claim is not supported")
}
