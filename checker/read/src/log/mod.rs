//! Event logs: XES and CSV, plain or gzipped, read as a stream (`spec/logs.md`).

mod calendar;
mod columns;
mod order;
mod pattern;
mod spelling;
mod stream;
mod table;
mod tally;
mod timeline;
mod times;
mod xes;

use std::io::Read;
use std::path::Path;

use crate::Warning;
use clap::Args;
use pomcert_kernel::Problem;
use pomcert_kernel::conformance::Log;

pub use calendar::DateOrder;

use crate::InputError;
use crate::store::Store;
use stream::Stream;
use tally::Tally;

/// Where a log has its cases, activities and times. By default the usual names are looked for.
#[derive(Args, Clone, Debug, Default, PartialEq)]
#[command(next_help_heading = "Reading logs")]
pub struct LogFlags {
    /// CSV: the column of the case id
    #[arg(long, value_name = "COLUMN")]
    pub case: Option<String>,
    /// The CSV column or XES attribute of the activity; several are joined by +
    #[arg(long, value_name = "COLUMN")]
    pub activity: Vec<String>,
    /// CSV: the column that orders the events of a case; give two for a date and a time
    #[arg(long, value_name = "COLUMN")]
    pub timestamp: Vec<String>,
    /// CSV: how to read a date such as 01/02/2024
    #[arg(long, value_enum, value_name = "ORDER")]
    pub dates: Option<DateOrder>,
    /// CSV: how times are spelled: a pattern such as '%d.%m.%Y %H:%M', `decimal` or `thousands`
    #[arg(long, value_name = "FORMAT")]
    pub time_format: Option<String>,
    /// CSV: the column of integers that orders events of equal time
    #[arg(long, value_name = "COLUMN")]
    pub sorting: Option<String>,
    /// XES: label the events by this classifier of the log
    #[arg(long, value_name = "NAME", conflicts_with = "activity")]
    pub classifier: Option<String>,
    /// Keep only the events with this lifecycle transition, such as `complete`
    #[arg(long, value_name = "TRANSITION")]
    pub lifecycle: Option<String>,
    /// The CSV column or XES attribute of the lifecycle transition
    #[arg(long, value_name = "COLUMN")]
    pub lifecycle_column: Option<String>,
}

/// The columns of a table that were read, under their roles, such as `case` and `time`.
pub type Used = Vec<(&'static str, Vec<String>)>;

/// Reads a file. What the user should know about the reading is added to `warnings`.
pub fn open(
    files: &dyn Store,
    path: &Path,
    flags: &LogFlags,
    warnings: &mut Vec<Warning>,
) -> Result<(Log, Used), InputError> {
    let name = path.display().to_string();
    let file = files
        .open(path)
        .map_err(|cause| InputError::new(&name, format!("cannot open the file: {cause}")))?;
    read(&name, file, flags, warnings)
}

/// The same for the content of a file with this name.
pub fn read(
    name: &str,
    bytes: impl Read,
    flags: &LogFlags,
    warnings: &mut Vec<Warning>,
) -> Result<(Log, Used), InputError> {
    let mut notes = Vec::new();
    let mut stream =
        Stream::open(bytes).map_err(|cause| InputError::new(name, cause.to_string()))?;
    let mut tally = Tally::new(flags.lifecycle.as_deref());
    let read = if stream.head().trim_start().starts_with('<') { xes::read } else { table::read };
    let used = read(&mut stream, flags, &mut tally, &mut notes).map_err(|fault| fault.of(name))?;
    notes.extend(stream.warning.map(Warning::from));
    tally.check_lifecycle(flags, &mut notes).map_err(|cause| InputError::new(name, cause))?;
    warnings.extend(notes.into_iter().map(|note| note.of(name)));
    let log = tally.finish();
    if log.variants.is_empty() {
        return Err(InputError::new(name, "the log has no case"));
    }
    Ok((log, used))
}

/// The log of these cases, each given by the labels of its events.
pub fn of_cases<Label: AsRef<str>>(
    cases: impl IntoIterator<Item = impl IntoIterator<Item = Label>>,
) -> Result<Log, InputError> {
    let mut tally = Tally::new(None);
    for (case, number) in cases.into_iter().zip(1u64..) {
        let events: Result<_, _> = case.into_iter().map(|l| tally.event(l.as_ref())).collect();
        let added = events.and_then(|events| tally.case(events));
        added.map_err(|cause| InputError::new("log", format!("case {number}: {cause}")))?;
    }
    Ok(tally.finish())
}

/// What is wrong with a log, and in which line.
struct Fault(Option<u64>, Problem);

impl Fault {
    fn of(self, name: &str) -> InputError {
        match self {
            Self(Some(line), cause) => InputError::new(format!("{name}:{line}"), cause),
            Self(None, cause) => InputError::new(name, cause),
        }
    }
}

/// Refuses the first of the flags that is given, since the format has no use for it.
fn refuse(flags: &[(&str, bool)], why: &str) -> Result<(), Fault> {
    match flags.iter().find(|(_, given)| *given) {
        Some((flag, _)) => Err(Fault(None, format!("{flag} does not apply: {why}").into())),
        None => Ok(()),
    }
}
