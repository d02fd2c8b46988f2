//! The list of theories. Each owns its statement, its evidence and its rules; a new one adds a
//! variant here, which leaves existing files as they are.

use pomcert_kernel::digest::{Digest, to_cbor};
use pomcert_kernel::{Rejection, Verdict, conformance, refinement, reject, soundness};
#[cfg(feature = "high-level")]
use pomcert_theories::high_level;
use pomcert_theories::model::{Model, Source};
#[cfg(feature = "pres")]
use pomcert_theories::pres;
use pomcert_theories::{failures, property};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Statement {
    Refinement(Box<refinement::Statement<Source>>),
    Property(Box<property::Statement>),
    #[cfg(feature = "pres")]
    Containment(Box<pres::Statement>),
    #[cfg(feature = "high-level")]
    Process(Box<high_level::Statement>),
    Soundness(Box<soundness::Statement<Source>>),
    Conformance(Box<conformance::Statement<Source>>),
    Failures(Box<failures::Statement>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Evidence {
    Refinement(Box<refinement::Evidence>),
    Property(Box<property::Evidence>),
    #[cfg(feature = "pres")]
    Containment(Box<pres::Evidence>),
    #[cfg(feature = "high-level")]
    Process(Box<high_level::Evidence>),
    Soundness(Box<soundness::Evidence>),
    Conformance(Box<conformance::Evidence>),
    Failures(Box<refinement::failures::Evidence>),
}

impl Statement {
    pub(crate) fn verify(&self, verdict: Verdict, evidence: &Evidence) -> Result<(), Rejection> {
        match (self, evidence) {
            (Self::Refinement(s), Evidence::Refinement(e)) => refinement::verify(s, verdict, e),
            (Self::Property(s), Evidence::Property(e)) => property::verify(s, verdict, e),
            #[cfg(feature = "pres")]
            (Self::Containment(s), Evidence::Containment(e)) => pres::verify(s, verdict, e),
            #[cfg(feature = "high-level")]
            (Self::Process(s), Evidence::Process(e)) => high_level::verify(s, verdict, e),
            (Self::Soundness(s), Evidence::Soundness(e)) => soundness::verify(s, verdict, e),
            (Self::Conformance(s), Evidence::Conformance(e)) => conformance::verify(s, verdict, e),
            (Self::Failures(s), Evidence::Failures(e)) => s.verify(verdict, e),
            _ => reject!("kind", "the evidence is for another kind of statement"),
        }
    }

    /// What is claimed, in one line.
    pub fn headline(&self) -> String {
        match self {
            Self::Refinement(statement) => statement.headline(),
            Self::Property(statement) => statement.headline(),
            #[cfg(feature = "pres")]
            Self::Containment(statement) => statement.headline(),
            #[cfg(feature = "high-level")]
            Self::Process(statement) => statement.headline(),
            Self::Soundness(_) => "the model is sound".into(),
            Self::Conformance(statement) => statement.headline(),
            Self::Failures(statement) => statement.headline(),
        }
    }

    /// The models that the claim is about, each under its role: `left`, `right` or `model`.
    pub fn models(&self) -> Vec<(&'static str, &Model)> {
        match self {
            Self::Refinement(both) => vec![("left", &both.left), ("right", &both.right)],
            Self::Failures(both) => vec![("left", &both.left), ("right", &both.right)],
            Self::Property(statement) => statement.models(),
            #[cfg(feature = "pres")]
            Self::Containment(statement) => statement.models(),
            #[cfg(feature = "high-level")]
            Self::Process(statement) => statement.models(),
            Self::Soundness(statement) => vec![("model", &statement.model)],
            Self::Conformance(statement) => vec![("model", &statement.model)],
        }
    }

    pub fn digest(&self) -> Digest {
        Digest::of(&to_cbor(self))
    }
}
