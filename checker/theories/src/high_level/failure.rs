//! Why something is no process: a condition that it violates, or a problem of the model.

use pomcert_kernel::Problem;
use pomcert_kernel::text::quote;

pub enum Failure {
    /// The condition that is violated. It refutes a claim, where a problem leaves it open.
    Defect(String),
    Problem(Problem),
}

impl From<Problem> for Failure {
    fn from(problem: Problem) -> Self {
        Self::Problem(problem)
    }
}

impl Failure {
    pub fn within(self, place: impl std::fmt::Display) -> Self {
        match self {
            Self::Defect(defect) => Self::Defect(format!("{place}: {defect}")),
            Self::Problem(problem) => Self::Problem(problem.within(place)),
        }
    }

    /// For a process that a question needs, a defect is a fault of the model.
    pub(super) fn into_problem(self, process: &str) -> Problem {
        match self {
            Self::Defect(defect) => format!("{} is not a process: {defect}", quote(process)).into(),
            Self::Problem(problem) => problem,
        }
    }
}

/// Returns a [`Failure::Defect`] with this message unless the condition holds.
macro_rules! demand {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(Failure::Defect(format!($($message)+)));
        }
    };
}
pub(super) use demand;
