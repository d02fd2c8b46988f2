//! Reads a model of any format: through the checker's readers where it has one.

mod bpmn;
mod draft;
pub mod labels;
mod tree;

use pomcert_check::certificate::Digest;
use pomcert_check::model::{Import, Source};
use pomcert_check::read::{self, Format, Input, InputError};

/// With `approximate`, what has no faithful net is approximated and recorded, not refused.
pub fn read(
    input: &Input,
    approximate: bool,
    warnings: &mut Vec<String>,
) -> Result<Source, InputError> {
    if let Some(source) = read::source(input, warnings)? {
        return Ok(source);
    }
    let (format, (net, approximations)) = match Format::of(input)? {
        Format::Ptml => ("PTML", (tree::read_ptml(input, warnings)?, vec![])),
        Format::Tree => ("tree text", (tree::read_text(input)?, vec![])),
        Format::Bpmn => ("BPMN", bpmn::read(input, approximate, warnings)?),
        _ => return Err(input.error("this format is not supported")),
    };
    net.validate().map_err(|cause| input.error(cause))?;
    let sha256 = Digest::of(input.bytes());
    Ok(Source::Import(Import { net, format: format.into(), sha256, approximations }))
}
