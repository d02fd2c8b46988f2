//! `pomcert info`.

use crate::api::words::ModelWords;
use clap::Args;

use super::limits::LimitFlags;
use super::{Exit, load, output, watch};
use crate::api::{Error, Limits};

#[derive(Args)]
#[command(after_help = "Without limits, the search for safety gets 10 s and 2 GiB.")]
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
        let given = Limits::from(self.limits);
        let model = watch::guard(&given, || load(&self.model))?;
        let timeout = given.timeout.unwrap_or(std::time::Duration::from_secs(10));
        let memory = given.max_memory.unwrap_or(2 << 30);
        let info = model.info(&given.timeout(timeout).max_memory(memory))?;
        output::emit(&if self.json { info.json() } else { info.to_string() }, None, &[])
    }
}
