//! Why a model, a log or an option has no meaning, or none that can be computed within the limits.

use std::fmt;

use crate::{Rejection, Rule};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub cause: Cause,
    pub message: String,
    /// Which line of a declaration's body is at fault, counted from 0.
    pub clause: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The model is ill-formed, or unfit for what is asked of it.
    Unfit,
    /// The model may be fine, but a limit is met or a function has no table.
    Limit,
    /// The model has a meaning, but one of its integers does not fit in 64 bits.
    Overflow,
}

impl Problem {
    pub fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self { cause, message: message.into(), clause: None }
    }

    pub fn limit(message: impl Into<String>) -> Self {
        Self::new(Cause::Limit, message)
    }

    /// Whether the model may be fine.
    pub fn is_limit(&self) -> bool {
        self.cause != Cause::Unfit
    }

    pub fn in_clause(self, clause: usize) -> Self {
        Self { clause: Some(clause), ..self }
    }

    pub fn within(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }
}

impl From<String> for Problem {
    fn from(message: String) -> Self {
        Self::new(Cause::Unfit, message)
    }
}

impl From<&str> for Problem {
    fn from(message: &str) -> Self {
        Self::new(Cause::Unfit, message)
    }
}

impl From<Rejection> for Problem {
    fn from(Rejection { rule, detail }: Rejection) -> Self {
        Self::new(if rule == Rule::LIMIT { Cause::Limit } else { Cause::Unfit }, detail)
    }
}

/// The message, for an error that says where the input came from.
impl From<Problem> for String {
    fn from(problem: Problem) -> Self {
        problem.message
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Problem {}

/// Returns a [`Problem`] with this message unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err($crate::Problem::from(format!($($message)+)).into());
        }
    };
}
