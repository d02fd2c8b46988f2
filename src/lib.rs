//! A proof-producing verifier for concurrent models.
//!
//! A [`Query`] decides whether one [`Model`] refines another. Either verdict comes with a
//! certificate, which the crate `pomcert-check` verifies on its own.
//!
//! ```
//! use pomcert::{Model, Query, Verdict};
//!
//! let (stages, threads) = (Model::parse("(a || c); (b || d)")?, Model::parse("a; b || c; d")?);
//! let outcome = Query::refines(&stages, &threads).decide()?;
//! assert_eq!(outcome.verdict(), Some(Verdict::Holds));
//! assert!(pomcert_check::check(outcome.certificate().unwrap()).is_ok());
//!
//! let converse = Query::refines(&threads, &stages).decide()?;
//! assert_eq!(converse.verdict(), Some(Verdict::Fails));
//! # Ok::<(), pomcert::Error>(())
//! ```
//!
//! The items documented here are stable.
//!
//! | To do what | use |
//! |---|---|
//! | `refines`, `equivalent`, `contained`, `prove`, `conforms` | the constructors of [`Query`] |
//! | any other claim, with any option | [`Query::parse`], [`Query::from_words`] |
//! | `--hide`, `--rename`, `info`, `convert`, `draw` | [`Model`] |
//! | event logs | [`Log`] |
//! | `show`, `report`, `draw` | [`Certificate`] |
//! | `--report` | [`Outcome::report`] |
//! | `run` | [`Archive`] |
//! | `--strict` | [`Outcome::caveats`], [`Archive::strict`] |
//! | Ctrl-C | [`Cancel`] |
//! | `pomcert-check` | [`pomcert_check`] |
//!
//! The default feature `cli` adds the command; a library user can do without it.

mod api;
mod archive;
mod certify;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod diff;
mod error;
mod files;
mod hints;
mod key_order;
mod render;
mod search;
mod story;
mod theory;
mod tuning;
mod vacuity;

pub use api::*;
