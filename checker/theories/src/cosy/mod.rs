//! COSY path programs (`spec/cosy.md`): their text, their automata and their net.

mod automaton;
mod events;
mod net;
mod parse;
mod paths;
pub mod triples;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use paths::Paths;
pub use triples::Pdt;

use crate::syntax::{InputError, Text};
use pomcert_kernel::Problem;
use pomcert_kernel::model::Net;
use pomcert_kernel::text::printable;

/// Each path as one line of text without comments or optional blanks: `name: path a;b end`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Program(pub Vec<String>);

pub fn read(input: &Text) -> Result<Program, InputError> {
    Ok(Program(parse::program(input)?.paths.into_iter().map(|path| path.text).collect()))
}

impl Program {
    /// The automata of the paths.
    pub fn paths(&self) -> Result<Paths, Problem> {
        let syntax =
            parse::program(&Text::new("expression", self.to_string())).map_err(|e| e.message)?;
        if !syntax.paths.iter().map(|path| &path.text).eq(&self.0) {
            return Err("the paths are not in normal form".into());
        }
        Paths::new(syntax).map_err(|_| "the automata of the paths are too large".into())
    }

    /// The safe net with the same histories.
    pub fn net(&self) -> Result<Net, Problem> {
        net::of(&self.paths()?)
    }
}

/// The `.cosy` text.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "program")?;
        self.0.iter().try_for_each(|path| writeln!(f, "  {}", printable(path)))?;
        writeln!(f, "endprogram")
    }
}
