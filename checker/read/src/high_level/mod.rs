//! The readers of high-level nets: `.hlnet` text and PNML symmetric nets.

mod cursor;
mod hlnet;
mod symmetric;

pub use hlnet::{read, read_processes};
pub use symmetric::read_pnml;

use crate::{Input, InputError};
use pomcert_kernel::Problem;
use pomcert_theories::high_level::HighLevelNet;
use pomcert_theories::high_level::document::{Declaration, Document};

/// A document under construction. Each declaration is checked as it is added, while its position
/// is known.
struct Draft<'a> {
    input: &'a Input,
    document: Document,
    net: HighLevelNet,
}

impl<'a> Draft<'a> {
    fn new(input: &'a Input) -> Result<Self, InputError> {
        let net = HighLevelNet::new().map_err(|problem| input.error(problem.message))?;
        Ok(Self { input, document: Document::default(), net })
    }

    /// Adds a declaration, given its offset and those of the clauses in its body.
    fn add(&mut self, new: Declaration, start: usize, clauses: &[usize]) -> Result<(), InputError> {
        self.net.declare(&new).map_err(|Problem { message, clause, .. }| {
            let offset = clause.and_then(|clause| clauses.get(clause)).unwrap_or(&start);
            self.input.error_at(*offset, message)
        })?;
        self.document.0.push(new);
        Ok(())
    }
}
