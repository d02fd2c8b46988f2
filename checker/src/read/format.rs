//! Which format an input is in.

use super::{Input, InputError};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Expression,
    Pnet,
    Pnml,
    SymmetricPnml,
    Apt,
    Cosy,
    Pres,
    HighLevel,
    Ptml,
    Bpmn,
    Tree,
}

impl Format {
    pub fn of(input: &Input) -> Result<Self, InputError> {
        let extension = input.name().rsplit_once('.').map(|(_, end)| end.to_lowercase());
        Ok(match extension.as_deref() {
            _ if input.is_inline() => Self::Expression,
            Some("pnet") => Self::Pnet,
            Some("pnml") if input.text().contains("symmetricnet") => Self::SymmetricPnml,
            Some("pnml") => Self::Pnml,
            Some("apt") => Self::Apt,
            Some("cosy") => Self::Cosy,
            Some("pres") => Self::Pres,
            Some("hlnet") => Self::HighLevel,
            _ => Self::Expression,
        })
    }
}
