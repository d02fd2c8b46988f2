//! The library's one error.

use std::fmt;

use pomcert_read::InputError;

use crate::error::Stop;
use crate::render::diagnostic;

/// Bad input, with its file, place and cause; or an internal fault.
#[derive(Clone, Debug)]
pub struct Error(Stop);

impl Error {
    pub(crate) fn input(origin: impl Into<String>, message: impl Into<String>) -> Self {
        InputError::new(origin, message).into()
    }

    #[cfg(feature = "cli")]
    pub(crate) fn internal(fault: impl ToString) -> Self {
        Self(Stop::Internal(fault.to_string()))
    }

    /// The limit in place of this error, if the work had met one.
    #[cfg(feature = "cli")]
    pub(crate) fn or_limit(self, budget: &crate::search::budget::Budget) -> Self {
        Self(budget.blame(self.0))
    }

    /// Whether the fault is pomcert's own.
    pub fn is_internal(&self) -> bool {
        matches!(self.0, Stop::Internal(_))
    }

    /// Whether the input may be fine, but the work met a limit.
    pub fn is_limit(&self) -> bool {
        matches!(self.0, Stop::Unknown(_))
    }

    /// The message as the command prints it, with an excerpt of the source.
    pub fn diagnostic(&self) -> String {
        diagnostic::render(&self.0)
    }
}

#[doc(hidden)]
impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        Self(stop)
    }
}

#[doc(hidden)]
impl From<InputError> for Error {
    fn from(error: InputError) -> Self {
        Self(error.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}
