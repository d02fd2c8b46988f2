//! What library users see. The command line and the Python module use nothing else.

mod archive;
mod bundle;
mod certificate;
mod diff;
mod error;
mod glue;
mod info;
mod limits;
mod log;
mod model;
mod outcome;
mod process;
mod query;
#[cfg(feature = "cli")]
pub(crate) mod words;

pub use archive::{Archive, Summary};
pub use bundle::Bundle;
pub use certificate::{Certificate, Part, show};
pub use diff::{Change, Diff};
pub use error::Error;
pub use info::Info;
pub use limits::Limits;
pub use log::Log;
pub use model::{Model, NetFormat, Picture, PictureFormat};
pub use outcome::Outcome;
pub use pomcert_check::{Caveat, CaveatKind};
pub use pomcert_kernel::Verdict;
pub use pomcert_kernel::refinement::Semantics;
pub use query::Query;

pub use crate::archive::outcome::{Outcome as ClaimOutcome, Status};
pub use crate::search::budget::Cancel;
pub use crate::theory::conformance::{Conformance, Misfit};

// For the command line alone: it watches a search from outside, and writes files.
#[cfg(feature = "cli")]
pub(crate) use crate::{
    archive::{pages::withdraw_page, schedule::Shard},
    files::{make_folder, require_writable, write_output},
    search::budget::{Budget, STACK_BYTES},
    search::memory::{resident_bytes, show_size},
    search::reading::watched,
};
