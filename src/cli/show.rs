//! `pomcert show` and `pomcert report`.

use std::path::PathBuf;

use clap::Args;

use super::strict::Strictness;
use super::{Exit, output};
use crate::api::{Certificate, Error, withdraw_page};

#[derive(Args)]
pub struct Show {
    /// The certificate file
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// Print one JSON object: the verdict, its explanation and the certificate's content
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    strictness: Strictness,
}

impl Show {
    pub fn run(self) -> Result<Exit, Error> {
        let certificate = Certificate::open(&self.certificate)?;
        self.strictness.asks_vacuity().then(|| certificate.is_vacuous());
        output::emit(&if self.json { certificate.json()? } else { certificate.show() }, None, &[])?;
        Ok(self.strictness.judge(|| certificate.is_vacuous(), &certificate.caveats()))
    }
}

#[derive(Args)]
pub struct Report {
    /// The certificate file
    #[arg(value_name = "CERT")]
    certificate: PathBuf,
    /// Write the page to this file [default: standard output]
    #[arg(short, long, value_name = "HTML")]
    output: Option<PathBuf>,
    /// Require that the left model is this file, and show it by its name and as it was drawn
    #[arg(long, value_name = "MODEL")]
    left: Option<String>,
    /// The same for the right model
    #[arg(long, value_name = "MODEL")]
    right: Option<String>,
    /// The same for the one model of the claim
    #[arg(long, value_name = "MODEL")]
    model: Option<String>,
    #[command(flatten)]
    strictness: Strictness,
}

impl Report {
    pub fn run(self) -> Result<Exit, Error> {
        output::file(self.output.as_deref()).into_iter().try_for_each(withdraw_page)?;
        let mut certificate = Certificate::open(&self.certificate)?;
        for (role, model) in [("left", self.left), ("right", self.right), ("model", self.model)] {
            if let Some(model) = model {
                certificate = certificate.with_model(role, &model)?;
            }
        }
        let inputs = [&certificate.sources.files[..], &[self.certificate]].concat();
        self.strictness.asks_vacuity().then(|| certificate.is_vacuous());
        output::emit(&certificate.report(), self.output.as_deref(), &inputs)?;
        Ok(self.strictness.judge(|| certificate.is_vacuous(), &certificate.caveats()))
    }
}
