//! PLACEHOLDER
pub fn read(input: &crate::read::Input) -> Result<crate::model::Net, crate::read::InputError> {
    Err(input.error("this format is not supported"))
}
