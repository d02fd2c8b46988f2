//! `pomcert._native`: the library's API, as the Python package needs it. Answers cross as JSON.

mod interruptible;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use interruptible::{Fault, InputError, interruptible};
use pomcert::{Archive, Caveat, CaveatKind, Limits, PictureFormat};
use pyo3::prelude::*;

/// The claim's words, with the models that some of them stand for.
#[derive(FromPyObject)]
struct Posed {
    words: Vec<String>,
    models: Vec<InMemory>,
    /// For `conforms`: the cases that the first argument stands for.
    cases: Option<Vec<Vec<String>>>,
    /// Or the CSV that it stands for, and how to read that.
    table: Option<(pyo3::pybacked::PyBackedBytes, Vec<String>)>,
}

/// The word that stands for a model, its name in messages, its text, and how to read it.
#[derive(FromPyObject)]
struct InMemory(String, String, String, Vec<String>);

impl Posed {
    fn query(self) -> Result<pomcert::Query, pomcert::Error> {
        let mut models = Vec::new();
        for InMemory(word, name, text, options) in self.models {
            models.push((word, pomcert::Model::from_bytes_with(&name, text, options)?));
        }
        let named: Vec<_> = models.iter().map(|(word, model)| (word.as_str(), model)).collect();
        let read =
            |(text, options): (_, _)| pomcert::Log::from_bytes_with("data frame", text, options);
        let table = self.table.as_ref().map(|(text, options)| read((&text[..], options)));
        match self.cases.map(pomcert::Log::from_cases).or(table) {
            Some(log) => pomcert::Query::from_words_with_log(self.words, &named, &log?),
            None => pomcert::Query::from_words(self.words, &named),
        }
    }
}

/// A time and a number of bytes.
type Bounds = (Option<Duration>, Option<u64>);

#[pyclass(frozen)]
struct Outcome(Arc<pomcert::Outcome>);

#[pymethods]
impl Outcome {
    fn json(&self) -> String {
        self.0.json()
    }

    fn warnings(&self) -> &[String] {
        self.0.warnings()
    }

    /// Whether the claim's words allow each caveat.
    fn is_allowed(&self) -> bool {
        self.0.caveats().iter().all(Caveat::is_allowed)
    }

    fn certificate(&self) -> Option<&[u8]> {
        self.0.certificate()
    }

    fn report(&self, py: Python) -> PyResult<String> {
        let outcome = self.0.clone();
        interruptible(py, move |_| Ok(outcome.report()?))
    }

    fn save(&self, py: Python, path: PathBuf) -> Result<(), Fault> {
        Ok(py.detach(|| self.0.save(path))?)
    }
}

#[pyfunction]
fn decide(
    py: Python,
    claim: Posed,
    bounds: Bounds,
    explain: bool,
    strict: bool,
) -> PyResult<Outcome> {
    interruptible(py, move |cancel| {
        let mut query = claim.query()?.cancel_by(cancel).explain(explain);
        if let Some(timeout) = bounds.0 {
            query = query.timeout(timeout);
        }
        if let Some(bytes) = bounds.1 {
            query = query.max_memory(bytes);
        }
        let outcome = query.decide()?;
        strict.then(|| outcome.is_vacuous());
        Ok(Outcome(outcome.into()))
    })
}

#[derive(FromPyObject)]
enum Stored {
    Content(pyo3::pybacked::PyBackedBytes),
    File(PathBuf),
}

/// The verdict, the statement, its SHA-256, the notes from binding, whether it is vacuous, and
/// the kind and text of each caveat.
type Verified = (String, String, String, Vec<String>, Option<bool>, Vec<(&'static str, String)>);

/// What else the checker requires: the statement's SHA-256, that it is shown not to be vacuous,
/// and that it has only these kinds of caveat.
type Demands = (Option<String>, bool, Option<Vec<String>>);

fn kinds(names: &[String]) -> PyResult<Vec<CaveatKind>> {
    let unknown = |cause| InputError::new_err(format!("allow: {cause}"));
    names.iter().map(|name| name.parse().map_err(unknown)).collect()
}

/// The independent checker, with what the certificate must be about.
#[pyfunction]
fn check(
    py: Python,
    stored: Stored,
    claim: Option<Posed>,
    line: Option<String>,
    roles: Vec<(String, String)>,
    demands: Demands,
) -> PyResult<Verified> {
    let (digest, deny_vacuous, allowed) = demands;
    let allowed = allowed.as_deref().map(kinds).transpose()?;
    interruptible(py, move |_| {
        let mut verified = match stored {
            Stored::Content(bytes) => pomcert_check::check(&bytes)?,
            Stored::File(path) => pomcert_check::check_file(path)?,
        };
        if let Some(claim) = claim {
            claim.query()?.bind(&mut verified)?;
        }
        if let Some(line) = line {
            verified.require_claim(&line)?;
        }
        roles.iter().try_for_each(|(role, model)| verified.require_model(role, model))?;
        digest.iter().try_for_each(|digest| verified.require_statement_sha256(digest))?;
        if deny_vacuous {
            verified.require_not_vacuous()?;
        }
        allowed.iter().try_for_each(|kinds| verified.require_no_caveats(kinds))?;
        let pair = |caveat: &Caveat| (caveat.kind().name(), caveat.text().to_owned());
        let (verdict, notes) = (verified.verdict().to_string(), verified.notes().to_vec());
        Ok((
            verdict,
            verified.statement(),
            verified.statement_sha256(),
            notes,
            verified.known_vacuity(),
            verified.caveats().iter().map(pair).collect(),
        ))
    })
}

/// A certificate as `text`, or as the `picture` of its counterexample.
#[pyfunction]
fn render(py: Python, certificate: Vec<u8>, form: String) -> PyResult<String> {
    interruptible(py, move |_| {
        let certificate = pomcert::Certificate::from_bytes(&certificate)?;
        Ok(match form.as_str() {
            "text" => certificate.show(),
            _ => certificate.draw(Some(pomcert::Part::Pomset), PictureFormat::Svg)?.text,
        })
    })
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Run {
    claims: PathBuf,
    certs: Option<PathBuf>,
    check: bool,
    shard: Option<(usize, usize)>,
    jobs: usize,
    junit: Option<PathBuf>,
    report: Option<PathBuf>,
    deny_vacuous: bool,
    strict: bool,
    allow: Vec<String>,
    bounds: Bounds,
}

/// The JSON and the text of `pomcert run`.
#[pyfunction]
fn run(py: Python, run: Run) -> PyResult<(String, String)> {
    let allowed = kinds(&run.allow)?;
    interruptible(py, move |cancel| {
        let limits = Limits::default().cancel_by(cancel);
        let limits = run.bounds.0.into_iter().fold(limits, Limits::timeout);
        let limits = run.bounds.1.into_iter().fold(limits, Limits::max_memory);
        let archive = Archive::new(run.claims).jobs(run.jobs).limits(limits);
        let archive =
            run.certs.into_iter().fold(archive.deny_vacuous(run.deny_vacuous), Archive::certs);
        let archive = allowed.iter().copied().fold(archive.strict(run.strict), Archive::allow);
        let archive = run.report.into_iter().fold(archive, Archive::report);
        let archive = run.shard.into_iter().fold(archive, |archive, (i, n)| archive.shard(i, n));
        let summary = if run.check { archive.check(|_| ()) } else { archive.update(|_| ()) }?;
        run.junit.iter().try_for_each(|path| summary.save_junit(path))?;
        let lines: String = summary.claims().iter().map(ToString::to_string).collect();
        Ok((summary.json(), lines + &summary.to_string()))
    })
}

/// A model's words, or else its name, its text and its options.
#[derive(FromPyObject)]
enum Given {
    Words(Vec<String>),
    Text(String, String, Vec<String>),
}

/// The JSON, the text, the Markdown and the page of a diff.
#[pyfunction]
fn diff(
    py: Python,
    old: Given,
    new: Given,
    bounds: Bounds,
    certs: Option<PathBuf>,
) -> PyResult<[String; 4]> {
    interruptible(py, move |cancel| {
        let read = |given| match given {
            Given::Words(words) => pomcert::Model::from_words(words),
            Given::Text(name, text, options) => {
                pomcert::Model::from_bytes_with(&name, text, options)
            }
        };
        let limits =
            bounds.0.into_iter().fold(Limits::default().cancel_by(cancel), Limits::timeout);
        let limits = bounds.1.into_iter().fold(limits, Limits::max_memory);
        let diff = pomcert::Diff::new(&read(old)?, &read(new)?, &limits)?;
        certs.iter().try_for_each(|folder| diff.save_certificates(folder))?;
        Ok([diff.json(), diff.to_string(), diff.markdown(), diff.report()])
    })
}

#[pyfunction]
fn flags(command: &str) -> Vec<String> {
    pomcert::Query::flags(command)
}

#[pyfunction]
fn engine_command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| pomcert::cli::run(arguments))
}

#[pyfunction]
fn checker_command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| pomcert_check::cli::run(arguments, &mut std::io::stdout(), &mut std::io::stderr()))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        Outcome, check, checker_command, decide, diff, engine_command, flags, render, run,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
