//! `pomcert glue`.

use clap::Args;
use pomcert_check::claim::{ModelFlags, ModelWords};
use pomcert_theories::syntax::{Scanner, Text};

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

/// One name, or two around `=`. A name that has `=` in it needs double quotes.
fn pair(words: &str) -> Result<(String, String), String> {
    let text = Text::new("argument", words);
    let mut scanner = Scanner::new(&text);
    let mut names = Vec::new();
    while names.is_empty() || scanner.eat("=") {
        scanner.skip_blanks();
        names.push(match scanner.peek() {
            Some('"') => scanner.quoted().map_err(|error| error.message)?,
            _ => scanner.take_while(|c| c != '=').trim().to_owned(),
        });
        scanner.skip_blanks();
    }
    match &names[..] {
        [a @ b] | [a, b] if scanner.peek().is_none() => Ok((a.clone(), b.clone())),
        _ => {
            Err("expected two names around `=`; a name that contains `=` needs double quotes"
                .into())
        }
    }
}
