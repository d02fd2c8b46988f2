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
//! A valid certificate proves its own statement. [`Verified::require_claim`] and [`check_claims`]
//! require that this is the statement you care about, and read its models afresh.
//!
//! The items documented here are stable. The rules are in the crates `pomcert-kernel` and
//! `pomcert-theories`, and the readers in `pomcert-read`; those change without notice.

#![forbid(unsafe_code)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

mod archive;
mod binding;
#[doc(hidden)]
pub mod bundle;
#[doc(hidden)]
pub mod caveats;
#[doc(hidden)]
pub mod certificate;
#[doc(hidden)]
pub mod claim;
#[doc(hidden)]
pub mod cli;
mod complete_run;
#[doc(hidden)]
pub mod describe;
#[doc(hidden)]
pub mod files;
#[doc(hidden)]
pub mod statement;
#[doc(hidden)]
pub mod trust;
#[doc(hidden)]
pub mod vacuity;
mod verified;

pub use archive::{Audit, check_claims};
pub use binding::{Unbound, check_file};
pub use caveats::Caveat;
pub use pomcert_kernel::{Rejection, Verdict};
pub use pomcert_read::CaveatKind;
pub use verified::{Verified, check};
