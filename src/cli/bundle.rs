//! `pomcert bundle`.

use std::path::PathBuf;

use clap::Args;

use super::{Exit, output};
use crate::api::{Archive, Error};

#[derive(Args)]
pub struct Arguments {
    /// The claims file
    #[arg(value_name = "CLAIMS")]
    claims: PathBuf,
    /// The folder of certificates [default: the folder of CLAIMS]
    #[arg(long, value_name = "DIR")]
    certs: Option<PathBuf>,
    /// The zip file to write
    #[arg(short, long, value_name = "ZIP")]
    output: PathBuf,
    /// Leave out the event logs, which may hold personal data; their claims get a caveat
    #[arg(long)]
    without_logs: bool,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Error> {
        let archive = self.certs.into_iter().fold(Archive::new(self.claims), Archive::certs);
        let bundle = archive.bundle(!self.without_logs)?;
        output::warn(bundle.warnings());
        output::writing(|| bundle.save(&self.output))?;
        output::emit(&format!("manifest SHA-256: {}\n", bundle.manifest_sha256()), None, &[])
    }
}
