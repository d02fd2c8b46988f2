//! A certificate: a statement, a verdict, and the evidence for it (`spec/certificate.md`).

use pomcert_kernel::digest::to_cbor;
use pomcert_kernel::{Rejection, Verdict, envelope};
use serde::{Deserialize, Serialize};

use crate::complete_run::CompleteRun;
use crate::statement::{Evidence, Statement};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Certificate {
    /// Shows that the claim is not vacuous. The verdict does not rest on it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub run: Option<CompleteRun>,
    pub verdict: Verdict,
    pub evidence: Evidence,
    pub statement: Statement,
}

impl Certificate {
    /// The bytes of the file.
    pub fn encode(&self) -> Vec<u8> {
        envelope::seal(&to_cbor(self))
    }

    /// Opens the envelope. The evidence is not looked at.
    pub fn decode(bytes: &[u8]) -> Result<Self, Rejection> {
        envelope::open(bytes)
    }

    /// Checks that the evidence proves the verdict, and replays the run.
    pub fn verify(&self) -> Result<(), Rejection> {
        self.statement.verify(self.verdict, &self.evidence)?;
        self.run.iter().try_for_each(|run| run.verify(self.verdict, &self.statement))
    }
}
