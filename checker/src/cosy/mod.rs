//! PLACEHOLDER
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Program {}
impl Program {
    pub fn summary(&self) -> String {
        String::new()
    }
    pub fn net(&self) -> Result<crate::model::Net, String> {
        Err("not supported".into())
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
