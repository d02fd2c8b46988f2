//! `pomcert prove`.

use std::path::{Path, PathBuf};

use clap::Args;
use pomcert_check::claim::{ClaimWords, PropertyWords};

use super::decide::Deciding;
use super::{Exit, output};
use crate::api::{Error, NetFormat, Outcome, make_folder};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    deciding: Deciding<PropertyWords>,
    /// For `basis`: write the parts of the decomposition there, as part-1.pnet and so on
    #[arg(long, value_name = "DIR")]
    parts: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Error> {
        let Self { deciding: Deciding { claim, flags }, parts } = self;
        if parts.is_some() && !claim.is_basis() {
            return Err(Error::input("--parts", "this option applies only to `basis`"));
        }
        let write =
            |outcome: &Outcome| parts.iter().try_for_each(|folder| save_parts(outcome, folder));
        flags.decide_then(&ClaimWords::Prove(claim), false, write)
    }
}

fn save_parts(outcome: &Outcome, folder: &Path) -> Result<(), Error> {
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
