//! The words of `conforms`.

use crate::statement::Statement;
use clap::{Args, Parser};
use pomcert_kernel::conformance;

use super::{Loader, ModelFlags};
use pomcert_read::InputError;
use pomcert_read::log::LogFlags;

#[derive(Args)]
pub struct ConformanceWords {
    /// An event log in XES or CSV, gzipped or not, or - for standard input
    log: String,
    /// A model file, an expression, or - for standard input
    model: String,
    /// Accept unfinished cases: each need only be the start of a run
    #[arg(long)]
    prefixes: bool,
    #[command(flatten)]
    logs: LogFlags,
    #[command(flatten)]
    models: ModelFlags,
}

/// One log and its options.
#[derive(Parser)]
pub struct LogWords {
    pub log: String,
    #[command(flatten)]
    pub flags: LogFlags,
}

impl ConformanceWords {
    pub(super) fn pose(&self, loader: &mut Loader) -> Result<Statement, InputError> {
        let log = loader.log(&self.log, &self.logs)?;
        let model = loader.load("model", &self.model, &self.models)?;
        let prefixes = self.prefixes || model.is_about_all_runs();
        let log_options = loader.options_of_log(&model);
        let statement = conformance::Statement { log, model, prefixes, log_options };
        Ok(Statement::Conformance(Box::new(statement)))
    }
}
