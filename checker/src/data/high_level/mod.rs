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
pub struct Document {}
impl Document {
    pub fn summary(&self) -> String {
        String::new()
    }
    pub fn flatten(&self) -> Result<crate::model::Net, String> {
        Err("not supported".into())
    }
    pub fn skeleton(&self) -> Result<crate::model::Net, String> {
        Err("not supported".into())
    }
}
impl std::fmt::Display for Document {
    fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Ok(())
    }
}
pub fn read(input: &crate::read::Input) -> Result<Document, crate::read::InputError> {
    Err(input.error("this format is not supported"))
}
pub fn read_pnml(
    input: &crate::read::Input,
    _: &mut Vec<String>,
) -> Result<Document, crate::read::InputError> {
    read(input)
}
