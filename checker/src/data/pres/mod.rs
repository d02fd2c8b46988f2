//! PLACEHOLDER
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
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Program {}
impl Program {
    pub fn summary(&self) -> String {
        String::new()
    }
}
impl std::fmt::Display for Program {
    fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Ok(())
    }
}
pub fn read(input: &crate::read::Input) -> Result<Program, crate::read::InputError> {
    Err(input.error("this format is not supported"))
}
