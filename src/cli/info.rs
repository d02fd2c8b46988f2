//! `pomcert info`.

use clap::Args;
use pomcert_check::claim::ModelWords;

use super::limits::LimitFlags;
use super::{Exit, load, output};
use crate::api::Error;

#[derive(Args)]
#[command(mut_arg("timeout", |timeout| timeout.default_value("10")))]
#[command(mut_arg("max_memory", |memory| memory.default_value("2GiB")))]
pub struct Arguments {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitFlags,
    #[command(flatten)]
    model: ModelWords,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Error> {
        let info = load(&self.model)?.info(&self.limits.into())?;
        output::emit(&if self.json { info.json() } else { info.to_string() }, None, &[])
    }
}
