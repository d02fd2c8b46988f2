//! `.pres` files: a net in text form, or a C-like program that is translated to one.

mod flow;
mod lexer;
mod net_text;
mod part;
mod paths;
mod program_text;
mod scope;
mod translate;
mod variable;

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Net;
use crate::syntax::{InputError, Text, Tokens};
use lexer::Lexer;
use pomcert_kernel::text::{count, printable};

const MAX_BYTES: usize = 1 << 20;

/// A file as a statement stores it: its lines, without comments, indentation or empty lines.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Program(pub Vec<String>);

pub fn read(input: &Text) -> Result<Program, InputError> {
    parse(input)?;
    Ok(Program(lexer::plain_lines(input)))
}

fn parse(input: &Text) -> Result<Net, InputError> {
    if input.text().len() > MAX_BYTES {
        return Err(input.error("the file is larger than the limit of 1 MiB"));
    }
    let mut lexer = Lexer::new(input);
    let mut net = if lexer.eat_all(&["net", ";"]) {
        net_text::read(&mut lexer)?
    } else {
        translate::net_of(&program_text::read(&mut lexer)?).map_err(|cause| input.error(cause))?
    };
    if net.outputs.is_empty() {
        return Err(input.error("no output is declared; write `output NAME;`"));
    }
    net.functions = lexer.functions;
    Ok(net.indexed())
}

impl Program {
    pub fn net(&self) -> Result<Net, InputError> {
        let input = Text::new("expression", self.0.join("\n"));
        let net = parse(&input)?;
        if lexer::plain_lines(&input) != self.0 {
            return Err(input.error("the stored text has comments or needless space"));
        }
        Ok(net)
    }

    pub fn summary(&self) -> String {
        let Ok(net) = self.net() else { return "a malformed PRES+ text".into() };
        let kind =
            if net.safe_by_construction { "a program, as a PRES+ net" } else { "a PRES+ net" };
        let places = count(net.places.len(), "place");
        format!("{kind} of {places} and {}", count(net.transitions.len(), "transition"))
    }
}

/// The lines, indented by their braces.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut depth = 0_usize;
        for line in &self.0 {
            let indent = depth.saturating_sub(usize::from(line.starts_with('}'))).min(32);
            writeln!(f, "{}{}", "  ".repeat(indent), printable(line))?;
            depth = (depth + line.matches('{').count()).saturating_sub(line.matches('}').count());
        }
        Ok(())
    }
}
