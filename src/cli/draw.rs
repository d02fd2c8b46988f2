//! `pomcert draw`.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::api::words::starts_certificate;
use crate::api::words::{ModelFlags, ModelWords};
use clap::Args;

use super::{Exit, load, output};
use crate::api::{Certificate, Error, Part, Picture, PictureFormat};

#[derive(Args)]
pub struct Arguments {
    /// A model file, an expression, or a certificate
    #[arg(value_name = "MODEL|CERT")]
    input: String,
    #[command(flatten)]
    target: Target,
    /// What to draw of a certificate [default: its counterexample, or its only model]
    #[arg(long, value_enum)]
    part: Option<Part>,
    #[command(flatten)]
    models: Option<ModelFlags>,
}

/// Where a picture goes.
#[derive(Args)]
pub struct Target {
    /// Write the picture to this file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// The format [default: dot if FILE ends in .dot or .gv, else svg]
    #[arg(long, visible_alias = "to", value_enum)]
    format: Option<PictureFormat>,
}

impl Target {
    pub fn format(&self) -> Result<PictureFormat, Error> {
        let extension = self.output.as_deref().and_then(Path::extension);
        let extension = extension.map(|text| text.to_string_lossy().to_lowercase());
        match (self.format, extension.as_deref()) {
            (Some(format), _) => Ok(format),
            (None, Some("dot" | "gv")) => Ok(PictureFormat::Dot),
            (None, Some("svg") | None) => Ok(PictureFormat::Svg),
            (None, Some(other)) => Err(Error::input(
                "--output",
                format!("cannot write .{other}; name a .svg or .dot file, or give --format"),
            )),
        }
    }

    pub fn emit(&self, picture: &Picture, inputs: &[PathBuf]) -> Result<Exit, Error> {
        picture.note.into_iter().for_each(output::note);
        output::emit(&picture.text, self.output.as_deref(), inputs)
    }
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Error> {
        let (format, input) = (self.target.format()?, Path::new(&self.input));
        if is_certificate(input) {
            if self.models.is_some() {
                return Err(Error::input(self.input, "a certificate's models take no options"));
            }
            let picture = Certificate::open(input)?.draw(self.part, format)?;
            return self.target.emit(&picture, &[input.into()]);
        } else if self.part.is_some() {
            return Err(Error::input(self.input, "--part needs a certificate, and this is none"));
        }
        let model =
            load(&ModelWords { model: self.input, flags: self.models.unwrap_or_default() })?;
        self.target.emit(&model.draw(format)?, &model.sources.files)
    }
}

/// By its name, or else by its first bytes. A pipe is not looked into, as it can be read only once.
pub fn is_certificate(path: &Path) -> bool {
    let mut head = Vec::new();
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("cert"))
        || (path.is_file()
            && File::open(path).and_then(|file| file.take(64).read_to_end(&mut head)).is_ok()
            && starts_certificate(&head))
}
