//! The ways in which work ends without a verdict.

use std::fmt;

use pomcert_check::claim::Sources;
use pomcert_kernel::Rule;
use pomcert_kernel::text::printable;
use pomcert_kernel::{Cause, Problem, Rejection};
use pomcert_read::InputError;

#[derive(Clone, Debug)]
pub enum Stop {
    /// Bad input or usage.
    Input(InputError),
    /// A model of the statement is unfit for the claim. The caller knows its file by the role:
    /// `left`, `right` or `model`.
    Unfit { role: &'static str, message: String },
    /// A limit was reached, or the method cannot tell. Holds the reason.
    Unknown(String),
    /// A fault of ours, such as a certificate that the checker rejects.
    Internal(String),
}

impl From<InputError> for Stop {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}

/// The definitions that the engine shares with the checker refuse work past its limits.
impl From<Rejection> for Stop {
    fn from(rejection: Rejection) -> Self {
        if rejection.breaks(Rule::LIMIT) || rejection.breaks(Rule::CAP) {
            Self::Unknown(rejection.to_string())
        } else {
            Self::Internal(rejection.to_string())
        }
    }
}

impl Stop {
    /// A model that overflows has a meaning; it is we who cannot compute it.
    pub fn of_model(role: &'static str, problem: Problem) -> Self {
        match problem.cause {
            Cause::Overflow => Self::Unknown(printable(&problem.message).into()),
            Cause::Unfit | Cause::Limit => Self::Unfit { role, message: problem.message },
        }
    }

    /// Names an unfit model by where it came from.
    pub fn located(self, sources: &Sources) -> Self {
        let Self::Unfit { role, message } = self else { return self };
        Self::Input(sources.error(role, message))
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(error) => error.fmt(f),
            Self::Unfit { role, message } => write!(f, "{role}: {}", printable(message)),
            Self::Unknown(reason) => write!(f, "unknown: {}", printable(reason)),
            Self::Internal(fault) => write!(f, "internal fault: {}", printable(fault)),
        }
    }
}
