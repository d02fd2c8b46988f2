//! `pomcert glue`.

use crate::api::words::pair;
use crate::api::words::{ModelFlags, ModelWords};
use clap::Args;

use super::convert::Target;
use super::{Exit, load, output};
use crate::api::{Error, NetFormat};

#[derive(Args)]
pub struct Arguments {
    /// A net of any format
    #[arg(value_name = "A")]
    first: String,
    /// Another; both are high-level nets, or neither is
    #[arg(value_name = "B")]
    second: String,
    /// Make the place P of A and the place Q of B one; P alone means P=P (repeatable)
    #[arg(long, value_name = "P=Q", value_parser = pair)]
    place: Vec<(String, String)>,
    /// The same for transitions, whose places must all be glued too (repeatable)
    #[arg(long, value_name = "T=U", value_parser = pair)]
    transition: Vec<(String, String)>,
    #[command(flatten)]
    target: Target,
}

impl Arguments {
    pub fn run(self) -> Result<Exit, Error> {
        let format = self.target.format()?;
        let load = |model| load(&ModelWords { model, flags: ModelFlags::default() });
        let (first, second) = (load(self.first)?, load(self.second)?);
        let [places, transitions] = [&self.place, &self.transition]
            .map(|pairs| pairs.iter().map(|(a, b)| (a.as_str(), b.as_str())).collect::<Vec<_>>());
        let glued = first.glue(&second, &places, &transitions)?;
        output::warn(glued.warnings());
        let own = if glued.document()?.is_some() { NetFormat::Hlnet } else { NetFormat::Pnet };
        self.target.emit(&glued, format.unwrap_or(own))
    }
}
