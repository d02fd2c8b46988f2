//! The answer to a query.

use std::path::Path;

use pomcert_check::caveats;
use pomcert_check::claim::Sources;
use pomcert_check::cli::json_line;
use pomcert_check::statement::{Evidence, Statement};
use pomcert_kernel::Verdict;
use pomcert_read::stack::with_room;
use pomcert_theories::model::Source;
use serde_json::{Map, Value, json};

use super::{Caveat, Certificate, Conformance, Error, Model};
use crate::certify::Certified;
use crate::files;
use crate::search::budget::Budget;
use crate::search::memory::peak_bytes;
use crate::theory::{Explanation, Theory, property};

/// The answer to a [`Query`](super::Query).
#[derive(Clone, Debug)]
pub struct Outcome {
    certified: Option<Certified>,
    explanation: Explanation,
    text: String,
    sources: Sources,
    counts: Map<String, Value>,
}

impl Outcome {
    /// `None` is `unknown`: a limit was reached.
    pub fn verdict(&self) -> Option<Verdict> {
        self.certified.as_ref().map(|certified| certified.certificate.verdict)
    }

    /// The content of the certificate file, for either verdict.
    pub fn certificate(&self) -> Option<&[u8]> {
        self.certified.as_ref().map(|certified| certified.bytes.as_slice())
    }

    /// For people: why the claim fails, or why it is unknown. The wording may change.
    pub fn explanation(&self) -> &str {
        &self.text
    }

    /// Whether the claim holds only because it is about nothing, as when the left model cannot
    /// finish. `None` if that is too costly to tell.
    pub fn is_vacuous(&self) -> Option<bool> {
        self.certified.as_ref().map_or(Some(false), |found| found.vacuity.ask(&found.certificate))
    }

    /// What makes the verdict say less than it seems to. A plain model has none. Vacuity gets only
    /// a short search before [`Self::is_vacuous`] is called.
    ///
    /// ```
    /// use pomcert::{CaveatKind, Query};
    ///
    /// let outcome = Query::parse("refines 'order; pay' 1 --only Pay", &[])?.decide()?;
    /// assert_eq!(outcome.caveats()[0].kind(), CaveatKind::UnmatchedOption);
    /// # Ok::<(), pomcert::Error>(())
    /// ```
    pub fn caveats(&self) -> Vec<Caveat> {
        let vacuity =
            self.certified.as_ref().and_then(|Certified { certificate, vacuity, .. }| {
                caveats::of_vacuity(&certificate.statement, vacuity.known(certificate))
            });
        caveats::among(self.sources.caveats.iter().cloned().chain(vacuity), &self.sources.allowed)
    }

    /// For `conforms`: the counts and the misfits.
    pub fn conformance(&self) -> Option<Conformance> {
        let certificate = &self.certified.as_ref()?.certificate;
        match (&certificate.statement, &certificate.evidence) {
            (Statement::Conformance(statement), Evidence::Conformance(evidence)) => {
                Some(Conformance::of(&statement.question().ok()?, evidence))
            }
            _ => None,
        }
    }

    /// What was assumed or ignored while reading the models.
    pub fn warnings(&self) -> &[String] {
        &self.sources.warnings
    }

    /// The object that `--json --stats` prints, on one line.
    pub fn json(&self) -> String {
        let mut object = self.object(None);
        object["stats"] = self.stats().into();
        json_line(&object)
    }

    /// Writes the certificate, atomically, and never over a file that the claim has read.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        let none = || Error::input(path.display().to_string(), "`unknown` has no certificate");
        Ok(files::write_output(path, self.certificate().ok_or_else(none)?, &self.sources.files)?)
    }

    /// The page of `--report`: the reason, and the run on the models as they were drawn. The
    /// certificate is verified for it.
    pub fn report(&self) -> Result<String, Error> {
        let Some(Certified { bytes, certificate, .. }) = &self.certified else {
            return Err(Error::input("report", "`unknown` has no certificate"));
        };
        Ok(Certificate::of_claim(bytes, &certificate.statement, &self.sources)?.report())
    }

    /// Where `prove basis` holds, the nets of the decomposition. Otherwise there are none.
    pub fn parts(&self) -> Vec<Model> {
        let claim = self
            .certified
            .as_ref()
            .map(|found| (&found.certificate.statement, &found.certificate.evidence));
        let Some((Statement::Property(statement), Evidence::Property(evidence))) = claim else {
            return Vec::new();
        };
        let parts = with_room(|| property::parts(statement, evidence)).unwrap_or_default();
        let files = &self.sources.files;
        let model =
            |(net, number)| Model::made(format!("part-{number}"), Source::Net(net), files.clone());
        parts.into_iter().zip(1..).map(model).collect()
    }

    pub(super) fn new(
        certified: Option<Certified>,
        explanation: Explanation,
        sources: Sources,
        budget: &Budget,
    ) -> Self {
        let counts = budget.counts().into_iter().chain([("nodes", budget.nodes())]);
        let counts = counts.map(|(name, count)| (name.into(), json!(count)));
        let methods = certified.as_ref().map(|_| budget.methods()).filter(|m| !m.is_empty());
        let counts = counts.chain(methods.map(|names| ("methods".into(), json!(names)))).collect();
        Self { certified, text: explanation.lines.join("\n"), explanation, sources, counts }
    }

    pub(crate) fn unknown(reason: &str, sources: Sources, budget: &Budget) -> Self {
        let reason = [vec![reason.to_owned()], budget.remarks()].concat().join("\n");
        let mut explanation = Explanation::default();
        explanation.lines.extend(reason.lines().map(String::from));
        explanation.fields.insert("reason".into(), json!(reason));
        Self::new(None, explanation, sources, budget)
    }

    /// The files that the claim has read.
    #[cfg(feature = "cli")]
    pub(crate) fn inputs(&self) -> &[std::path::PathBuf] {
        &self.sources.files
    }

    pub(crate) fn word(&self) -> String {
        self.verdict().map_or("unknown".into(), |verdict| verdict.to_string())
    }

    /// The object of `--json`, given where the certificate was written.
    pub(crate) fn object(&self, saved: Option<&Path>) -> Value {
        let mut object = Value::from(self.explanation.fields.clone());
        object["verdict"] = self.word().into();
        object["explanation"] = json!(self.explanation.lines);
        object["caveats"] = caveats::json(&self.caveats());
        if let Some(Certified { certificate, vacuity, checker_time, .. }) = &self.certified {
            if let Some(field) = object.get_mut("vacuous") {
                *field = vacuity.known(certificate).into();
            }
            let details = certificate.statement.details(&certificate.evidence);
            details.into_iter().for_each(|(name, value)| object[name] = value);
            object["claim"] = certificate.statement.headline().into();
            object["statement_sha256"] = certificate.statement.digest().to_string().into();
            object["checked"] = checker_time.is_some().into();
            object["certificate"] = saved.map(|path| path.display().to_string()).into();
        }
        object
    }

    pub(crate) fn stats(&self) -> Map<String, Value> {
        let mut stats = self.counts.clone();
        stats.insert("peak_memory_bytes".into(), peak_bytes().into());
        if let Some(Certified { bytes, engine_time, checker_time, .. }) = &self.certified {
            stats.insert("engine_seconds".into(), engine_time.as_secs_f64().into());
            stats.insert("checker_seconds".into(), checker_time.map(|t| t.as_secs_f64()).into());
            stats.insert("certificate_bytes".into(), bytes.len().into());
        }
        stats
    }
}
