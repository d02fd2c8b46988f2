//! What became of one claim.

use std::path::PathBuf;
use std::time::Duration;

use pomcert_check::{Caveat, caveats};
use pomcert_kernel::Verdict;
use pomcert_kernel::digest::Digest;

use crate::error::Stop;
use crate::render::diagnostic;

/// The state of a claim, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// A verified certificate of this statement gives the expected verdict.
    Ok,
    /// The engine reached a limit.
    Unknown,
    /// There is no certificate.
    Missing,
    /// The certificate is about another statement.
    Stale,
    /// The checker rejects the certificate.
    Invalid,
    /// The claim holds as expected, but vacuously or perhaps so, and that is denied.
    Vacuous,
    /// The verdict is as expected, but has a caveat that is not allowed.
    Caveat,
    /// A verified certificate of this statement gives the other verdict.
    Unexpected,
    /// A model or a file cannot be used.
    Error,
    /// A fault of ours.
    Fault,
}

impl Status {
    /// As in the output of `pomcert run`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Unknown => "unknown",
            Self::Missing => "missing",
            Self::Stale => "stale",
            Self::Invalid => "invalid",
            Self::Vacuous => "vacuous",
            Self::Caveat => "caveat",
            Self::Unexpected => "unexpected",
            Self::Error => "error",
            Self::Fault => "fault",
        }
    }
}

/// A verified certificate in the archive, about the statement that is claimed.
#[derive(Clone, Copy, Debug)]
pub struct Filed {
    pub verdict: Verdict,
    pub sha256: Digest,
    pub statement_sha256: Digest,
    /// It was there already.
    pub reused: bool,
    /// `None` if that is too costly to tell.
    pub vacuous: Option<bool>,
}

#[derive(Debug)]
pub struct Finding {
    pub status: Status,
    /// One line.
    pub message: String,
    pub details: Vec<String>,
    pub filed: Option<Filed>,
    pub caveats: Vec<Caveat>,
}

impl Finding {
    /// What stands under the message.
    pub fn lines(&self) -> Vec<String> {
        [caveats::lines(&self.caveats), self.details.clone()].concat()
    }

    /// A finding without a usable certificate.
    pub fn problem(status: Status, message: impl Into<String>) -> Self {
        Self {
            status,
            message: message.into(),
            details: Vec::new(),
            filed: None,
            caveats: Vec::new(),
        }
    }
}

impl From<Stop> for Finding {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Input(_) | Stop::Unfit { .. } => Finding {
                // The source excerpt, without the title that repeats the message.
                details: diagnostic::render(&stop).lines().skip(1).map(String::from).collect(),
                ..Finding::problem(Status::Error, stop.to_string())
            },
            Stop::Unknown(reason) => {
                let mut lines = reason.lines().map(String::from);
                let finding = Finding::problem(Status::Unknown, lines.next().unwrap_or_default());
                Finding { details: lines.collect(), ..finding }
            }
            Stop::Internal(fault) => Finding::problem(Status::Fault, fault),
        }
    }
}

/// What became of one claim. It displays as `pomcert run` prints it.
#[derive(Debug)]
pub struct Outcome {
    pub(crate) name: String,
    pub(crate) expected: Verdict,
    /// Where the certificate is, or belongs.
    pub(crate) path: PathBuf,
    pub(crate) finding: Finding,
    pub(crate) warnings: Vec<String>,
    pub(crate) time: Duration,
}

impl Outcome {
    /// With the folders of the includes that led to it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the claim is as expected, and if not, why.
    pub fn status(&self) -> Status {
        self.finding.status
    }

    /// That of the verified certificate of this statement, if there is one.
    pub fn verdict(&self) -> Option<Verdict> {
        self.finding.filed.map(|filed| filed.verdict)
    }

    /// As [`Outcome::is_vacuous`](crate::Outcome::is_vacuous).
    pub fn is_vacuous(&self) -> Option<bool> {
        self.finding.filed.map_or(Some(false), |filed| filed.vacuous)
    }

    /// What makes the verdict say less than it seems to, allowed or not.
    pub fn caveats(&self) -> &[Caveat] {
        &self.finding.caveats
    }

    /// What was assumed or ignored while reading the models.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
