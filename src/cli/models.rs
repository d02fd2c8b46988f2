//! From MODEL arguments and their options to models.

use std::path::Path;

use clap::Args;
use pomcert_check::model::{Model, Options};
use pomcert_check::read::{Input, InputError};
use pomcert_check::text::printable;

use crate::{files, import};

/// The options that apply to every model of a command.
#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Reading models")]
pub struct ModelFlags {
    /// Approximate what has no faithful net, instead of refusing it
    #[arg(long)]
    approximate: bool,
}

/// Reads the models of one claim, and remembers where each came from.
#[derive(Default)]
pub struct Loader {
    origins: Vec<(&'static str, String)>,
    warnings: Vec<String>,
}

impl Loader {
    /// Reads the model in a role: `left`, `right` or `model`.
    pub fn load(
        &mut self,
        role: &'static str,
        argument: &str,
        flags: &ModelFlags,
    ) -> Result<Model, InputError> {
        let input = Input::from_argument(argument)?;
        let mut warnings = Vec::new();
        let source = import::read(&input, flags.approximate, &mut warnings)?;
        self.warnings.extend(warnings.iter().map(|text| format!("{}: {text}", input.name())));
        self.origins.push((role, input.name().to_owned()));
        Ok(Model { source, options: Options::default() })
    }

    pub fn origins(&self) -> &[(&'static str, String)] {
        &self.origins
    }

    pub fn print_warnings(&mut self) {
        for warning in self.warnings.drain(..) {
            files::note(&format!("warning: {}", printable(&warning)));
        }
    }

    /// Refuses an output path that is one of the files read.
    pub fn protect(&self, output: &Path) -> Result<(), InputError> {
        let Ok(target) = output.canonicalize() else { return Ok(()) };
        let is_target =
            |name: &str| Path::new(name).canonicalize().is_ok_and(|path| path == target);
        if self.origins.iter().any(|(_, name)| is_target(name)) {
            let message = "the output would overwrite an input";
            return Err(InputError::new(output.display().to_string(), message));
        }
        Ok(())
    }
}
