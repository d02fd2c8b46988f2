//! `pomcert prove basis --parts`.

use std::path::Path;

use super::output;
use crate::api::{Error, NetFormat, Outcome, make_folder};

pub fn save(outcome: &Outcome, folder: &Path) -> Result<(), Error> {
    let (parts, path) =
        (outcome.parts(), |number: usize| folder.join(format!("part-{number}.pnet")));
    for (part, number) in parts.iter().zip(1..) {
        make_folder(folder)?;
        output::emit(&part.convert(NetFormat::Pnet)?, Some(&path(number)), &part.sources.files)?;
    }
    let stale = path(parts.len() + 1);
    if stale.exists() {
        output::warn(&[format!(
            "{} is left from before, and is no part of this net",
            stale.display()
        )]);
    }
    Ok(())
}
