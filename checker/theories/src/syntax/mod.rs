//! Text with positions, for the languages that a statement stores as text and for the readers.

mod error;
mod scanner;
mod tokens;

pub use error::{InputError, Position};
pub use scanner::Scanner;
pub use tokens::Tokens;

/// Text under the name by which errors refer to it.
#[derive(Clone, Debug)]
pub struct Text {
    name: String,
    text: String,
}

impl Text {
    pub fn new(name: &str, text: impl Into<String>) -> Self {
        Self { name: name.to_owned(), text: text.into() }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// An error about the text as a whole.
    pub fn error(&self, message: impl Into<String>) -> InputError {
        InputError::new(&self.name, message)
    }

    /// An error at a byte offset.
    pub fn error_at(&self, offset: usize, message: impl Into<String>) -> InputError {
        let position = Some(Box::new(Position::of(&self.text, offset)));
        InputError { position, ..self.error(message) }
    }
}
