//! The folder of certificates. A stored certificate counts if it verifies and is about the
//! claimed statement; its evidence is never compared with what the engine would write today.

use std::path::PathBuf;

use pomcert_check::certificate::Certificate;
use pomcert_check::claim::file::folder_of;
use pomcert_check::files::read_certificate;
use pomcert_check::statement::Statement;
use pomcert_kernel::Verdict;
use pomcert_kernel::digest::Digest;

use super::changes;
use super::outcome::{Filed, Finding, Status};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::story::Names;
use crate::{certify, files};

/// The place of one claim's certificate.
pub struct Slot {
    pub path: PathBuf,
    pub expected: Verdict,
    pub deny_vacuous: bool,
    pub names: Names,
}

impl Slot {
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
        let mut finding = self.judge(stored.certificate(), &bytes, true);
        finding.details.extend(stored.notes().iter().map(|note| format!("note: {note}")));
        Ok(finding)
    }

    /// Keeps the stored certificate if it counts, and else decides the statement and files the
    /// result, expected or not.
    pub fn update(
        &self,
        statement: Statement,
        budget: impl FnOnce() -> Budget,
    ) -> Result<Finding, Stop> {
        let before = self.audit(&statement)?;
        if before.filed.is_some() {
            return Ok(before);
        }
        let certified = certify::certify(statement, &budget(), true)?;
        files::make_folder(folder_of(&self.path))?;
        files::write_atomically(&self.path, &certified.bytes)?;
        let mut finding = self.judge(&certified.certificate, &certified.bytes, false);
        if before.status != Status::Missing {
            finding.details.push(format!("replaced, as {}", before.message));
            finding.details.extend(before.details);
        }
        Ok(finding)
    }

    fn judge(&self, certificate: &Certificate, bytes: &[u8], reused: bool) -> Finding {
        let (verdict, statement_sha256) = (certificate.verdict, certificate.statement.digest());
        let vacuous = certificate.is_vacuous();
        let filed =
            Some(Filed { verdict, sha256: Digest::of(bytes), statement_sha256, reused, vacuous });
        if verdict == self.expected {
            let message = format!("{verdict} ({})", if reused { "reused" } else { "decided" });
            let caveat = match vacuous {
                Some(false) => {
                    return Finding { status: Status::Ok, message, details: vec![], filed };
                }
                Some(true) => "is vacuous",
                None => "may be vacuous",
            };
            let status = if self.deny_vacuous { Status::Vacuous } else { Status::Ok };
            let details = certify::explain(certificate, &self.names).lines;
            return Finding { status, message: format!("{message}, but {caveat}"), details, filed };
        }
        let message = format!("expected {}, but it {verdict}", self.expected);
        let details = certify::explain(certificate, &self.names).lines;
        Finding { status: Status::Unexpected, message, details, filed }
    }
}
