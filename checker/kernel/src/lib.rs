//! Nets, expressions, and the rules of the pomcert checker that `spec/coq` proves.
//!
//! Programs use `pomcert-check`, whose interface is stable. This crate changes without notice.
//!
//! # Reading order
//!
//! `spec/` has the definition or the soundness argument beside each of these files.
//!
//! | | Files | What they settle |
//! |---|---|---|
//! | 1 | `rejection.rs`, `problem.rs`, `meter.rs` | How a rule refuses, and how work is bounded |
//! | 2 | `digest.rs`, `envelope.rs`, `verdict.rs` | From bytes to a statement and its evidence |
//! | 3 | `model/`, `text.rs` | The net that a model means, and when two labels are equal |
//! | 4 | `firing/`, `sets.rs`, `reachability/`, `safety.rs` | How a net fires, and which markings it never reaches |
//! | 5 | `refinement/`, from `mod.rs` on | The claim, and one file for each kind of evidence |
//! | 6 | `soundness/`, `conformance/` | Process models and event logs |
//!
//! From row 5 on, read only what your certificates use. Nothing here reads a model's file, prints
//! a model or searches for evidence. Other kinds of model and claim are in `pomcert-theories`.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[macro_use]
mod problem;
#[macro_use]
pub mod rejection;

pub mod conformance;
pub mod digest;
pub mod envelope;
pub mod firing;
pub mod meter;
pub mod model;
pub mod reachability;
pub mod refinement;
pub mod safety;
pub mod sets;
pub mod soundness;
pub mod text;
mod verdict;

pub use problem::{Cause, Problem};
pub use rejection::{Rejection, Rule};
pub use verdict::Verdict;
