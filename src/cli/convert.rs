//! `pomcert convert`.

use std::path::{Path, PathBuf};

use crate::api::words::{ModelFlags, ModelWords};
use clap::Args;

use super::draw::is_certificate;
use super::{Exit, load, output};
use crate::api::{Certificate, Error, Model, NetFormat};

#[derive(Args)]
pub struct Arguments {
    /// A model file, an expression, - for standard input, or a certificate with a counterexample
    #[arg(value_name = "MODEL|CERT")]
    input: String,
    #[command(flatten)]
    target: Target,
    /// Unfold a high-level net: a place for each value, a transition for each binding (the default)
    #[arg(long)]
    flatten: bool,
    /// Drop the data of a high-level net and keep its places, transitions and token counts
    #[arg(long, conflicts_with = "flatten")]
    skeleton: bool,
    #[command(flatten)]
    models: Option<ModelFlags>,
}

/// Where a net goes.
#[derive(Args)]
pub struct Target {
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The format to write [default: by the extension of OUT, or text on standard output]
    #[arg(long, visible_alias = "format", value_enum, value_name = "FORMAT")]
    to: Option<NetFormat>,
}

impl Target {
    pub fn format(&self) -> Result<Option<NetFormat>, Error> {
        let file = output::file(self.output.as_deref());
        self.to.map(Ok).or_else(|| file.map(format_of)).transpose()
    }

    pub fn emit(&self, model: &Model, format: NetFormat) -> Result<Exit, Error> {
        output::warn(&Vec::from_iter(model.conversion_warning(format).map(String::from)));
        output::emit(&model.convert(format)?, self.output.as_deref(), &model.sources.files)
    }
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Error> {
        let format = self.target.format()?.unwrap_or(NetFormat::Pnet);
        if self.flatten && format == NetFormat::Hlnet {
            return Err(Error::input("--flatten", "a flattening is no .hlnet; write it as .pnet"));
        } else if !is_certificate(Path::new(&self.input)) {
            let model =
                load(&ModelWords { model: self.input, flags: self.models.unwrap_or_default() })?;
            return self
                .target
                .emit(&if self.skeleton { model.skeleton()? } else { model }, format);
        } else if self.models.is_some() {
            return Err(Error::input(self.input, "a counterexample takes no options"));
        }
        let mut model = Certificate::open(&self.input)?.counterexample()?;
        output::warn(model.warnings());
        model.sources.files.push(self.input.into());
        self.target.emit(&model, format)
    }
}

fn format_of(path: &Path) -> Result<NetFormat, Error> {
    match path.extension().unwrap_or_default().to_string_lossy().to_lowercase().as_str() {
        "pnet" => Ok(NetFormat::Pnet),
        "pnml" | "xml" => Ok(NetFormat::Pnml),
        "dot" | "gv" => Ok(NetFormat::Dot),
        "hlnet" => Ok(NetFormat::Hlnet),
        "aut" => Ok(NetFormat::Aut),
        _ => {
            let message = "the name must end in .pnet, .pnml, .hlnet, .aut or .dot; or give the format with --to";
            Err(Error::input(path.display().to_string(), message))
        }
    }
}
