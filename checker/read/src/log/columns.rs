//! Finds the header of a CSV log, its separator, and the columns that matter.

use csv::{ReaderBuilder, StringRecord};
use pomcert_kernel::Problem;
use pomcert_kernel::text::{abridge, normalise, quote};

use super::{Fault, LogFlags, times};

const SEPARATORS: [u8; 4] = *b",;\t|";
/// The most rows above the header.
const MAX_TITLE_ROWS: usize = 50;

// The names of pm4py, Disco and ProM, and other usual ones, as `key` gives them. The first wins.
const CASE: &str = "caseconceptname caseid case casekey casenumber caseidentifier traceid trace";
const ACTIVITY: &str = "conceptname activity activityname event eventname activityid task";
const LIFECYCLE: &str = "lifecycletransition lifecycle lifecycleid lifecyclestate";
const SORTING: &str = "sorting sortingcolumn sortkey sortorder";

pub(super) struct Columns {
    pub separator: u8,
    /// How many records come before the first event.
    pub skipped: usize,
    pub header: StringRecord,
    pub case: usize,
    pub activity: Vec<usize>,
    pub time: Vec<usize>,
    /// Other columns of times, unless the user has chosen.
    pub rivals: Vec<Vec<usize>>,
    /// Orders events of equal time.
    pub sorting: Option<usize>,
    pub lifecycle: Option<usize>,
}

pub(super) fn records(separator: u8) -> ReaderBuilder {
    let mut builder = ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    builder
}

pub(super) fn is_event(record: &StringRecord) -> bool {
    record.iter().any(|field| !field.trim().is_empty())
}

impl Columns {
    /// The header is the first row that names a case and an activity, under any separator.
    pub fn find(head: &str, flags: &LogFlags) -> Result<Self, Fault> {
        let mut rows = Vec::new();
        for separator in SEPARATORS {
            let records = records(separator).from_reader(head.as_bytes()).into_records();
            let records = records.map_while(Result::ok).take(MAX_TITLE_ROWS + 1);
            rows.extend(records.zip(1..).map(|(row, number)| (number, separator, row)));
        }
        rows.sort_by_key(|row| row.0);
        let score = |row: &StringRecord| {
            let case = pick(row, flags.case.as_slice(), CASE, "--case");
            let activity = pick(row, &flags.activity, ACTIVITY, "--activity");
            match [case, activity]
                .iter()
                .filter(|found| found.as_ref().is_ok_and(|c| !c.is_empty()))
                .count()
            {
                2 => (2, 0),
                found => (found, row.iter().filter(|name| !name.trim().is_empty()).count()),
            }
        };
        // Without such a row, the likeliest one gives the message.
        let Some((skipped, separator, header)) = rows.into_iter().rev().max_by_key(|r| score(&r.2))
        else {
            return Err(Fault(None, "the file holds no log".into()));
        };
        let line = header.position().map(csv::Position::line);
        let mut below =
            records(separator).from_reader(head.as_bytes()).into_records().skip(skipped);
        let sample = below.by_ref().map_while(Result::ok).find(is_event).unwrap_or_default();
        let limit = match score(&header).0 < 2 && head.lines().nth(MAX_TITLE_ROWS + 1).is_some() {
            true => format!(". The limit for rows above the header is {MAX_TITLE_ROWS}"),
            false => String::new(),
        };
        Self::of(header, &sample, separator, skipped, flags)
            .map_err(|why| Fault(line, Problem { message: why.message + &limit, ..why }))
    }

    /// The names of these columns, in backquotes.
    pub fn names(&self, columns: &[usize]) -> String {
        let name = |&column: &usize| format!("`{}`", abridge(self.header[column].trim(), 60));
        columns.iter().map(name).collect::<Vec<_>>().join(" with ")
    }

    /// The names of the columns that are read, under their roles.
    pub fn used(&self) -> Vec<(&'static str, Vec<String>)> {
        let roles = [
            ("case", std::slice::from_ref(&self.case)),
            ("activity", &self.activity),
            ("time", &self.time),
            ("sorting", self.sorting.as_slice()),
            ("lifecycle", self.lifecycle.as_slice()),
        ];
        let names =
            |columns: &[usize]| columns.iter().map(|&c| self.header[c].trim().into()).collect();
        let used = roles.into_iter().filter(|(_, columns)| !columns.is_empty());
        used.map(|(role, columns)| (role, names(columns))).collect()
    }

    fn of(
        header: StringRecord,
        sample: &StringRecord,
        separator: u8,
        skipped: usize,
        flags: &LogFlags,
    ) -> Result<Self, Problem> {
        let required =
            |given: &[String], usual, flag: &str| match pick(&header, given, usual, flag)? {
                found if found.is_empty() => Err(Problem::from(format!(
                    "found no column for the {}; name it with {flag}. The columns are {}",
                    flag.trim_start_matches('-'),
                    listed(&header)
                ))),
                found => Ok(found),
            };
        let case = required(flags.case.as_slice(), CASE, "--case")?[0];
        let activity = required(&flags.activity, ACTIVITY, "--activity")?;
        let (time, rivals) = match flags.timestamp.is_empty() {
            true => times::find(&header, sample),
            false => (pick(&header, &flags.timestamp, "", "--timestamp")?, Vec::new()),
        };
        for &column in time.iter().filter(|_| flags.timestamp.is_empty()) {
            pick(&header, &[], &key(&header[column]), "--timestamp")?;
        }
        let optional = |given: &Option<String>, usual, flag| {
            pick(&header, given.as_slice(), usual, flag).map(|found| found.first().copied())
        };
        let sorting = optional(&flags.sorting, SORTING, "--sorting")?;
        let lifecycle = optional(&flags.lifecycle_column, LIFECYCLE, "--lifecycle-column")?;
        if flags.lifecycle.is_some() && lifecycle.is_none() {
            let advice = "or another that --lifecycle-column names";
            return Err(
                format!("--lifecycle needs a column `lifecycle:transition`, {advice}").into()
            );
        }
        Ok(Self { separator, skipped, header, case, activity, time, rivals, sorting, lifecycle })
    }
}

/// The given columns or, with none given, the first usual one that the header has, if any.
fn pick(
    header: &StringRecord,
    given: &[String],
    usual: &str,
    flag: &str,
) -> Result<Vec<usize>, Problem> {
    let named = |name: &str, form: fn(&str) -> String| -> Vec<usize> {
        let name = form(name);
        (0..header.len()).filter(|&c| !name.is_empty() && form(&header[c]) == name).collect()
    };
    let one = |found: Vec<usize>| match found[..] {
        [column] => Ok(column),
        _ => {
            let names: StringRecord = found.iter().map(|&column| &header[column]).collect();
            Err(format!("the columns {} have the same name; choose with {flag}", listed(&names))
                .into())
        }
    };
    if given.is_empty() {
        let mut found = usual.split(' ').map(|name| named(name, key));
        return found.find(|columns| !columns.is_empty()).into_iter().map(one).collect();
    }
    let column = |name: &String| {
        let mut found = [normalise, key].into_iter().map(|form| named(name, form));
        one(found.find(|columns| !columns.is_empty()).ok_or_else(|| {
            format!(
                "{flag}: no column is named {}. The columns are {}",
                quote(name),
                listed(header)
            )
        })?)
    };
    given.iter().map(column).collect()
}

/// A name without its case, blanks and punctuation.
pub(super) fn key(name: &str) -> String {
    normalise(name).to_lowercase().chars().filter(|c| c.is_alphanumeric()).collect()
}

fn listed(header: &StringRecord) -> String {
    let names: Vec<_> = header.iter().map(|name| quote(name.trim())).collect();
    abridge(&names.join(", "), 500)
}
