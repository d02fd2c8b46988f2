//! The library's entry point and its result.

use std::sync::OnceLock;

use crate::certificate::Certificate;
use crate::describe::{Describe, Detail};
use pomcert_kernel::Rejection;
use pomcert_kernel::Verdict;
use pomcert_read::stack;
use pomcert_theories::model::Source;

/// Verifies a certificate, given the bytes of its file.
pub fn check(bytes: &[u8]) -> Result<Verified, Rejection> {
    stack::with_room(|| {
        let certificate = Certificate::decode(bytes)?;
        certificate.verify()?;
        Ok(Verified { certificate, bound: Vec::new(), notes: Vec::new(), vacuous: OnceLock::new() })
    })
}

/// A statement whose verdict has been verified.
#[derive(Debug)]
pub struct Verified {
    certificate: Certificate,
    /// The roles whose models were compared with their files.
    pub(crate) bound: Vec<&'static str>,
    pub(crate) notes: Vec<String>,
    vacuous: OnceLock<Option<bool>>,
}

impl Verified {
    /// Whether the statement holds or fails.
    pub fn verdict(&self) -> Verdict {
        self.certificate.verdict
    }

    /// Whether the claim holds only because it is about nothing, as when the left model cannot
    /// finish. The checker works this out itself; `None` means that it is too costly to tell.
    pub fn is_vacuous(&self) -> Option<bool> {
        *self.vacuous.get_or_init(|| stack::with_room(|| self.certificate.is_vacuous()))
    }

    /// The statement in full, as text.
    pub fn statement(&self) -> String {
        self.describe(Detail::Full)
    }

    /// The published theorem that the verdict rests on, if the checker takes one on trust.
    pub fn trusts(&self) -> Option<&'static str> {
        crate::trust::trusted_theorem(&self.certificate.evidence)
    }

    /// What binding found worth knowing, such as a file that changed while its net did not.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    #[doc(hidden)]
    pub fn describe(&self, detail: Detail) -> String {
        let statement = &self.certificate.statement;
        let mut text = statement.describe(detail);
        for (role, model) in statement.models() {
            if let (Source::Import(import), true) = (&model.source, self.bound.contains(&role)) {
                // The line follows the role's own, and no line of a model starts with a role.
                let start = text.find(&format!("\n{role}: ")).unwrap_or_default();
                let [old, new] = ["was not checked", "was checked against the file"]
                    .map(|words| format!("{}; the import {words}", import.sha256));
                text = text[..start].to_owned() + &text[start..].replacen(&old, &new, 1);
            }
        }
        text
    }

    /// The SHA-256 of the statement alone, in hexadecimal. It does not depend on the evidence.
    pub fn statement_sha256(&self) -> String {
        self.certificate.statement.digest().to_string()
    }

    #[doc(hidden)]
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }
}
