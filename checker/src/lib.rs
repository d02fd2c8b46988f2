//! The independent checker of pomcert certificates.
//!
//! [`check`] replays a certificate's evidence against the models stored in it. It shares no
//! search code with the engine and takes nothing on trust; `spec/` states every rule it applies.
//!
//! ```
//! let rejection = pomcert_check::check(b"not a certificate").unwrap_err();
//! assert_eq!(rejection.rule(), "magic");
//! ```
//!
//! The items documented here are stable. The hidden modules hold the definitions that the engine
//! builds on, and change without notice.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[macro_use]
mod rejection;
mod verified;

#[doc(hidden)]
pub mod certificate;
#[doc(hidden)]
pub mod claim;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod cosy;
#[cfg(feature = "data")]
#[doc(hidden)]
pub mod data;
#[doc(hidden)]
pub mod meter;
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod property;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod refinement;
#[doc(hidden)]
pub mod stack;
#[doc(hidden)]
pub mod text;

pub use claim::Verdict;
pub use rejection::Rejection;
pub use verified::{Verified, check};
