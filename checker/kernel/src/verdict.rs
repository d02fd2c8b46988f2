//! The two verdicts.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What a certificate says of its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// The statement is true.
    Holds,
    /// The statement is false.
    Fails,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Holds { "holds" } else { "fails" })
    }
}
