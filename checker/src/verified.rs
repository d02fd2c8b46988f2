//! The library's entry point and its result.

use std::sync::OnceLock;

use crate::caveats::{self, Caveat};
use crate::certificate::Certificate;
use crate::describe::{Describe, Detail};
use crate::statement::Statement;
use crate::vacuity::Vacuity;
use pomcert_kernel::Rejection;
use pomcert_kernel::Verdict;
use pomcert_read::{CaveatKind, Warning, stack};
use pomcert_theories::model::Source;

/// Verifies a certificate, given the bytes of its file.
pub fn check(bytes: &[u8]) -> Result<Verified, Rejection> {
    stack::with_room(|| {
        let certificate = Certificate::decode(bytes)?;
        certificate.verify()?;
        let (bound, notes, asked, vacuity) = Default::default();
        Ok(Verified { certificate, bound, notes, asked, vacuity })
    })
}

/// A statement whose verdict has been verified.
#[derive(Debug)]
pub struct Verified {
    certificate: Certificate,
    /// The roles whose models were compared with their files.
    pub(crate) bound: Vec<&'static str>,
    pub(crate) notes: Vec<String>,
    pub(crate) asked: Asked,
    vacuity: Vacuity,
}

/// What binding has learnt of the question.
#[derive(Debug, Default)]
pub(crate) struct Asked {
    /// The whole statement was compared.
    pub is_fixed: bool,
    /// With the words of a claim, whose options were judged as they are written.
    pub has_words: bool,
    /// From the files and words.
    pub caveats: Vec<Warning>,
    /// Those of the log, once it has been compared.
    pub of_log: OnceLock<Vec<Warning>>,
    pub allowed: Vec<CaveatKind>,
}

impl Verified {
    /// Whether the statement holds or fails.
    pub fn verdict(&self) -> Verdict {
        self.certificate.verdict
    }

    /// Whether the claim holds only because it is about nothing, as when the left model cannot
    /// finish. The checker works this out itself; `None` means that it is too costly to tell.
    pub fn is_vacuous(&self) -> Option<bool> {
        self.vacuity.ask(&self.certificate)
    }

    /// The same, with only a short search unless that has been asked.
    #[doc(hidden)]
    pub fn known_vacuity(&self) -> Option<bool> {
        self.vacuity.known(&self.certificate)
    }

    /// What makes the verdict say less than it seems to, from the statement and from the files that
    /// have been bound to it. Vacuity gets only a short search before [`Self::is_vacuous`] is called.
    pub fn caveats(&self) -> Vec<Caveat> {
        let (statement, asked) = (&self.certificate.statement, &self.asked);
        let mut found = [&asked.caveats[..], asked.of_log.get().map_or(&[], |all| all)].concat();
        found.extend(caveats::of_vacuity(statement, self.known_vacuity()));
        found.extend(self.unbound_question());
        let models = statement.models();
        if !asked.has_words && models.iter().any(|(_, model)| !model.options.is_empty()) {
            found.extend(stack::with_room(|| caveats::of_options(statement)));
        }
        for (role, model) in models.into_iter().filter(|(role, _)| !self.bound.contains(role)) {
            found.extend(caveats::of_unread(role, &model.source));
        }
        caveats::among(found, &asked.allowed)
    }

    fn unbound_question(&self) -> Option<Warning> {
        let (statement, has_log) = (&self.certificate.statement, self.asked.of_log.get().is_some());
        // A log and a model leave no other question open.
        let is_plain = matches!(statement, Statement::Conformance(s)
            if !s.prefixes && s.model.options.is_empty() && s.log_options.is_none()
                && s.model.import().is_none_or(|i| i.process.is_none() && i.observe.is_empty() && !i.keep_i));
        let has_model = !self.bound.is_empty();
        let is_open = (has_log || has_model) && !(is_plain && has_log && has_model);
        let has_options = statement.models().iter().any(|(_, model)| !model.options.is_empty());
        (is_open && !self.asked.is_fixed).then(|| {
            let options = if has_options { ", with the options below" } else { "" };
            CaveatKind::UnboundQuestion.warning(format!(
                "the question was not bound, so the certificate chose it: {}{options}; give --claim",
                statement.headline()
            ))
        })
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
