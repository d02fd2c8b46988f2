//! Why a model is refused, and the limits that it may break.

use std::cell::Cell;

pub const MAX_BYTES: usize = 16 << 20;
pub const MAX_NAME_BYTES: usize = 256;
/// Of brackets, conditions and unary operators in the text.
pub const MAX_NESTING: usize = 200;
/// Of the same and of the definitions that they name, while a model is expanded.
pub const MAX_DEPTH: usize = 1_000;
/// A unit is about a byte written or a number compared.
pub const MAX_WORK: usize = 1 << 28;
/// For listing the states of a system that has no net otherwise.
pub const MAX_LISTING: usize = 3 * MAX_WORK;
/// What making one label, state or step costs, beside its bytes.
pub const ITEM: usize = 32;

pub struct Fault {
    /// A byte offset.
    pub at: Option<usize>,
    pub message: String,
}

pub type Outcome<T> = Result<T, Fault>;

impl Fault {
    pub fn at(at: usize, message: impl Into<String>) -> Self {
        Self { at: Some(at), message: message.into() }
    }

    /// The definition that is being expanded gives the place.
    pub fn new(message: impl Into<String>) -> Self {
        Self { at: None, message: message.into() }
    }

    pub fn or_at(self, at: usize) -> Self {
        Self { at: self.at.or(Some(at)), ..self }
    }
}

/// Bounds the time and the memory of one task.
pub struct Work {
    left: Cell<usize>,
    limit: usize,
    task: &'static str,
}

impl Work {
    pub fn new(limit: usize, task: &'static str) -> Self {
        Self { left: Cell::new(limit), limit, task }
    }

    pub fn spend(&self, units: usize) -> Outcome<()> {
        self.afford(units)?;
        self.left.set(self.left.get() - units);
        Ok(())
    }

    /// Refuses at once what would run out of work later.
    pub fn afford(&self, units: usize) -> Outcome<()> {
        if units <= self.left.get() {
            return Ok(());
        }
        let Self { limit, task, .. } = self;
        Err(Fault::new(format!("{task} costs more than the limit of {limit} steps")))
    }

    /// Pays for a new text.
    pub fn text(&self, text: String) -> Outcome<String> {
        self.spend(ITEM + text.len()).map(|()| text)
    }
}
