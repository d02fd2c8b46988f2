//! What a refinement certificate claims.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::model::Model;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Statement<S> {
    pub left: Model<S>,
    pub right: Model<S>,
    /// Every run is accepted, not only those that end in a final marking.
    pub prefixes: bool,
    pub relation: Relation,
    pub semantics: Semantics,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Relation {
    Refines,
    Equivalent,
}

/// How a run of the right model must match a run of the left one. Each implies the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Semantics {
    /// The same actions in exactly the same order.
    Pomsets,
    /// The same actions, with no order that the left run lacks.
    #[default]
    Refinement,
    /// The same sequence of actions.
    Traces,
}

impl fmt::Display for Semantics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Pomsets => "pomsets",
            Self::Refinement => "refinement",
            Self::Traces => "traces",
        })
    }
}

impl<S> Statement<S> {
    pub fn headline(&self) -> String {
        let relation = match self.relation {
            Relation::Refines => "refines",
            Relation::Equivalent => "is equivalent to",
        };
        let runs = if self.prefixes { "all prefixes" } else { "complete runs" };
        format!("left {relation} right (semantics: {}, {runs})", self.semantics)
    }
}
