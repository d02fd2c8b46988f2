//! The theories of the pomcert checker that stand on its kernel. `spec/` argues their rules on paper.
//!
//! Programs use `pomcert-check`, whose interface is stable. This crate changes without notice.
//!
//! | Theory | Claims | Also reads |
//! |---|---|---|
//! | `property/` | Properties of one net or path program | `system/`, `cosy/`, `syntax/` |
//! | `failures/` | Failures and divergences: the statement, for the kernel's rules | |
//! | `pres/` | Containment of PRES+ programs | `term/`, `syntax/` |
//! | `high_level/` | Processes of high-level nets | `term/` |
//!
//! The last two are cargo features. `model.rs` lists the languages of models: one in COSY or a
//! high-level net adds `cosy/` or `high_level/` to any claim about it.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[macro_use]
extern crate pomcert_kernel;

pub mod coloured;
pub mod cosy;
pub mod failures;
#[cfg(feature = "high-level")]
pub mod high_level;
pub mod model;
#[cfg(feature = "pres")]
pub mod pres;
pub mod property;
pub mod syntax;
pub mod system;
#[cfg(any(feature = "pres", feature = "high-level"))]
pub mod term;
