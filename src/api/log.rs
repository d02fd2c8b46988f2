//! Event logs.

use std::path::Path;
use std::sync::Arc;

use pomcert_check::claim::{self, Loader, LogWords, Origin, Sources};
use pomcert_kernel::conformance;
use pomcert_read::log::{self, LogFlags, Used};
use pomcert_read::store::Disk;

use super::Error;

/// The variants of an event log and their counts. Case ids and attributes are not kept.
///
/// ```
/// use pomcert::{Log, Model, Query};
///
/// let log = Log::from_cases([vec!["order", "pay"], vec!["order", "pay"], vec!["pay"]])?;
/// let outcome = Query::conforms(&log, &Model::parse("order; pay")?).decide()?;
/// let conformance = outcome.conformance().unwrap();
/// assert_eq!((conformance.fitting_cases, conformance.cases), (2, 3));
/// assert_eq!(conformance.misfits[0].expected, ["order"]);
/// # Ok::<(), pomcert::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Log {
    pub(super) log: Arc<conformance::Log>,
    pub(super) sources: Sources,
}

impl Log {
    /// The log of these cases, each given by the labels of its events.
    pub fn from_cases<Label: AsRef<str>>(
        cases: impl IntoIterator<Item = impl IntoIterator<Item = Label>>,
    ) -> Result<Self, Error> {
        Ok(Self { log: log::of_cases(cases)?.into(), sources: Sources::default() })
    }

    /// Reads XES or CSV, gzipped or not.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, mut sources) = (path.as_ref(), Sources::default());
        sources.files.push(path.into());
        let read =
            sources.heed(|warnings| log::open(&Disk, path, &LogFlags::default(), warnings))?;
        Ok(Self::named(path.display().to_string(), read, sources))
    }

    /// Reads what a file of this name would hold.
    pub fn from_bytes(name: &str, content: &[u8]) -> Result<Self, Error> {
        Self::from_bytes_with(name, content, [""; 0])
    }

    /// The same, with the options of a command: `["--case", "Order"]`.
    pub fn from_bytes_with(
        name: &str,
        content: &[u8],
        options: impl IntoIterator<Item = impl Into<String>>,
    ) -> Result<Self, Error> {
        let words: Vec<_> =
            ["log".into()].into_iter().chain(options.into_iter().map(Into::into)).collect();
        let LogWords { flags, .. } = claim::parse(&words).map_err(|why| Error::input(name, why))?;
        let mut sources = Sources::default();
        let read = sources.heed(|warnings| log::read(name, content, &flags, warnings))?;
        Ok(Self::named(name.into(), read, sources))
    }

    fn named(name: String, (log, columns): (conformance::Log, Used), mut sources: Sources) -> Self {
        sources.origins.push(("log", Origin { name, import: None, columns }));
        Self { log: log.into(), sources }
    }

    /// Reads a log and its options as a command would: `["orders.csv", "--case", "Order"]`.
    pub fn from_words(words: impl IntoIterator<Item = impl Into<String>>) -> Result<Self, Error> {
        let words: Vec<String> = words.into_iter().map(Into::into).collect();
        let LogWords { log, flags } =
            claim::parse(&words).map_err(|cause| Error::input("log", cause))?;
        let mut loader = Loader::default();
        Ok(Self { log: loader.log(&log, &flags)?.into(), sources: loader.finish() })
    }

    /// What was assumed while reading, such as the order of events that have no time.
    pub fn warnings(&self) -> &[String] {
        &self.sources.warnings
    }
}
