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

impl Verdict {
    #[doc(hidden)]
    pub fn opposite(self) -> Self {
        if self == Self::Holds { Self::Fails } else { Self::Holds }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Holds { "holds" } else { "fails" })
    }
}
