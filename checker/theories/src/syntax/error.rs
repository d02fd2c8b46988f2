//! Bad input: which file, where, and why.

use std::fmt;

use pomcert_kernel::text::printable;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    /// The file's name, or what stands for it.
    pub origin: String,
    pub position: Option<Box<Position>>,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    /// Both count from 1; columns count characters.
    pub line: usize,
    pub column: usize,
    /// The text of the line before and from the position, cut to a readable length.
    pub before: String,
    pub after: String,
}

impl InputError {
    /// An error about the input as a whole.
    pub fn new(origin: impl Into<String>, message: impl Into<String>) -> Self {
        Self { origin: origin.into(), position: None, message: message.into() }
    }
}

impl Position {
    /// The position of a byte offset.
    pub fn of(text: &str, offset: usize) -> Self {
        const CONTEXT: usize = 60;
        let (head, tail) = text.split_at_checked(offset).unwrap_or((text, ""));
        let line_head = head.rsplit('\n').next().unwrap_or_default();
        let width = line_head.chars().count();
        Self {
            line: head.matches('\n').count() + 1,
            column: width + 1,
            before: line_head.chars().skip(width.saturating_sub(CONTEXT)).collect(),
            after: tail.lines().next().unwrap_or_default().chars().take(CONTEXT).collect(),
        }
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", printable(&self.origin))?;
        if let Some(position) = &self.position {
            write!(f, ":{}:{}", position.line, position.column)?;
        }
        write!(f, ": {}", printable(&self.message))
    }
}

impl std::error::Error for InputError {}
