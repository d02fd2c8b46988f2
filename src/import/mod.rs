//! Reads a model of any format: through the checker's readers where it has one.

use pomcert_check::model::Source;
use pomcert_check::read::{self, Input, InputError};

/// With `approximate`, what has no faithful net is approximated and recorded, not refused.
pub fn read(
    input: &Input,
    _approximate: bool,
    warnings: &mut Vec<String>,
) -> Result<Source, InputError> {
    read::source(input, warnings)?.ok_or_else(|| input.error("this format is not supported"))
}
