//! Algebraic high-level nets and their processes (`spec/high-level.md`).
//!
//! A [`Document`] is the syntax that a file or a statement holds. [`HighLevelNet`] is its meaning,
//! over an [`Algebra`]. It gives place/transition nets by flattening, and [`process`] states and
//! checks claims about its processes.

mod algebra;
mod bindings;
pub mod document;
mod failure;
mod flatten;
pub mod multiset;
mod net;
mod occurrence;
mod operations;
mod outline;
pub mod process;
mod seam;
mod transition;

pub use algebra::Algebra;
pub use document::Document;
pub use multiset::{Multiset, Sign};
pub use net::{HighLevelNet, Inscription, Place};
pub use process::verify;
pub use process::{Evidence, Statement};
pub use transition::{Effect, Transition};

use pomcert_kernel::{Problem, Rejection, Rule};

/// The rejection of a claim whose document has this problem.
pub fn unfit(problem: Problem) -> Rejection {
    Rejection::new(if problem.is_limit() { Rule::LIMIT } else { Rule("process-model") }, problem)
}
