//! PLACEHOLDER
use super::{Input, InputError};
pub fn read(input: &Input, _warnings: &mut Vec<String>) -> Result<crate::model::Net, InputError> {
    Err(input.error("PNML is not supported"))
}
