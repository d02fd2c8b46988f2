//! Readers of the formats that the checker understands by itself (`spec/syntax.md`).

mod decode;
mod error;
pub mod expression;
mod format;
mod input;
pub mod pnet;
pub mod pnml;
pub mod scanner;
pub mod xml;

pub use error::{InputError, Position};
pub use format::Format;
pub use input::Input;

use crate::certificate::Digest;
#[cfg(feature = "data")]
use crate::data::{high_level, pres};
use crate::model::Source;
use crate::{cosy, property};

/// Reads the input, or returns `None` for a format that only the engine imports.
/// What the user should know about the reading is added to `warnings`.
pub fn source(input: &Input, warnings: &mut Vec<String>) -> Result<Option<Source>, InputError> {
    warnings.extend(input.warning().map(String::from));
    Ok(Some(match Format::of(input)? {
        Format::Expression => Source::Expression(expression::read(input, warnings)?),
        Format::Pnet => Source::Net(pnet::read(input)?),
        Format::Pnml => Source::Net(pnml::read(input, warnings)?),
        Format::Apt => Source::Net(property::apt::read(input)?),
        Format::Cosy => Source::Cosy(cosy::read(input)?),
        #[cfg(feature = "data")]
        Format::Pres => Source::Pres(pres::read(input)?),
        #[cfg(feature = "data")]
        Format::HighLevel => Source::HighLevel(high_level::read(input)?),
        #[cfg(feature = "data")]
        Format::SymmetricPnml => Source::HighLevel(high_level::read_pnml(input, warnings)?),
        _ => return Ok(None),
    }))
}

/// Whether a statement's model is this input. An import is known by its digest alone, and only
/// a file that the checker cannot read may be one.
pub fn is_source_of(input: &Input, stored: &Source) -> Result<bool, InputError> {
    Ok(match (source(input, &mut Vec::new())?, stored) {
        (Some(read), _) => read == *stored,
        (None, Source::Import(import)) => import.sha256 == Digest::of(input.bytes()),
        (None, _) => false,
    })
}
