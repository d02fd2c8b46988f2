//! The folder of certificates. A stored certificate counts if it verifies and is about the
//! claimed statement; its evidence is never compared with what the engine would write today.

use std::path::PathBuf;

use pomcert_check::certificate::Certificate;
use pomcert_check::claim::Sources;
use pomcert_check::claim::file::folder_of;
use pomcert_check::files::read_certificate;
use pomcert_check::statement::Statement;
use pomcert_check::vacuity::Vacuity;
use pomcert_check::{CaveatKind, caveats};
use pomcert_kernel::Verdict;
use pomcert_kernel::digest::Digest;
use pomcert_read::InputError;

use super::changes;
use super::outcome::{Filed, Finding, Status};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::story::Names;
use crate::{certify, files};

/// Which of the expected verdicts are refused.
#[derive(Clone, Debug, Default)]
pub struct Strictness {
    pub deny_vacuous: bool,
    pub strict: bool,
    pub allowed: Vec<CaveatKind>,
}

/// The place of one claim's certificate.
pub struct Slot<'a> {
    pub path: PathBuf,
    pub expected: Verdict,
    pub strictness: &'a Strictness,
    /// What was read for the claim.
    pub sources: &'a Sources,
    /// Why the place may hold the certificate of another claims file.
    pub owner: Option<&'a str>,
}

impl Slot<'_> {
    /// Judges what is stored. Neither searches nor writes.
    pub fn audit(&self, statement: &Statement) -> Result<Finding, Stop> {
        if matches!(self.path.try_exists(), Ok(false)) {
            let message = format!("there is no certificate {}", self.path.display());
            return Ok(Finding::problem(Status::Missing, message));
        }
        let bytes = read_certificate(&self.path)?;
        let mut stored = match pomcert_check::check(&bytes) {
            Ok(stored) => stored,
            Err(rejection) => {
                let message = format!("the checker rejects the stored certificate: {rejection}");
                return Ok(Finding::problem(Status::Invalid, message));
            }
        };
        if stored.require_statement(statement).is_err() {
            let message = "the stored certificate is about another statement";
            let details = changes::describe(&stored.certificate().statement, statement);
            return Ok(Finding { details, ..Finding::problem(Status::Stale, message) });
        }
        let mut finding = self.judge(stored.certificate(), &Vacuity::default(), &bytes, true);
        finding.details.extend(stored.notes().iter().map(|note| format!("note: {note}")));
        Ok(finding)
    }

    /// Keeps the stored certificate if it counts, and else decides the statement and files the
    /// result, expected or not.
    pub fn update(&self, statement: Statement, budget: &Budget) -> Result<Finding, Stop> {
        let before = self.audit(&statement)?;
        if before.filed.is_some() {
            return Ok(before);
        } else if let (Status::Stale, Some(owner)) = (before.status, self.owner) {
            return Err(InputError::new(self.path.display().to_string(), owner).into());
        }
        budget.afford(statement.models().into_iter().map(|(_, model)| model))?;
        let certified = certify::certify(statement, budget, true)?;
        files::make_folder(folder_of(&self.path))?;
        files::write_atomically(&self.path, &certified.bytes)?;
        let mut finding =
            self.judge(&certified.certificate, &certified.vacuity, &certified.bytes, false);
        if before.status != Status::Missing {
            finding.details.push(format!("replaced, as {}", before.message));
            finding.details.extend(before.details);
        }
        Ok(finding)
    }

    fn judge(
        &self,
        certificate: &Certificate,
        vacuity: &Vacuity,
        bytes: &[u8],
        reused: bool,
    ) -> Finding {
        let Strictness { deny_vacuous, strict, ref allowed } = *self.strictness;
        let (verdict, statement) = (certificate.verdict, &certificate.statement);
        let vacuous = match deny_vacuous || strict {
            true => vacuity.ask(certificate),
            false => vacuity.known(certificate),
        };
        let found =
            self.sources.caveats.iter().cloned().chain(caveats::of_vacuity(statement, vacuous));
        let caveats = caveats::among(found, &self.sources.allowed);
        let how = format!("{verdict} ({})", if reused { "reused" } else { "decided" });
        let doubt = match vacuous {
            Some(false) => "",
            Some(true) => ", but is vacuous",
            None => ", but may be vacuous",
        };
        let (status, message) = match caveats::refused(&caveats, allowed).filter(|_| strict) {
            _ if verdict != self.expected => {
                (Status::Unexpected, format!("expected {}, but it {verdict}", self.expected))
            }
            _ if deny_vacuous && vacuous != Some(false) => (Status::Vacuous, how + doubt),
            Some(kinds) => (Status::Caveat, format!("{how}, but --strict needs --allow {kinds}")),
            None => (Status::Ok, how + doubt),
        };
        let details = match status == Status::Unexpected || vacuous != Some(false) {
            true => certify::explain(certificate, vacuous, &Names::of(self.sources)).lines,
            false => Vec::new(),
        };
        let (sha256, statement_sha256) = (Digest::of(bytes), statement.digest());
        let filed = Some(Filed { verdict, sha256, statement_sha256, reused, vacuous });
        Finding { status, message, details, filed, caveats }
    }
}
