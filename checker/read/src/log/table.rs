//! CSV: one event a row. The events of a case are ordered by time, and by row where times are equal.

use std::borrow::Cow;
use std::io::Read;

use crate::{CaveatKind, Warning};
use csv::StringRecord;
use pomcert_kernel::text::{abridge, quote};

use super::columns::{Columns, records};
use super::dates::{Calendar, Stamp};
use super::tally::Names;
use super::{Fault, LogFlags, Stream, Tally, refuse};

/// A row that is added after the file. A quote that is never closed swallows it.
const LAST_ROW: &str = "\0";

struct Row {
    time: Stamp,
    case: u32,
    /// `None` if the event is not wanted.
    activity: Option<u32>,
}

pub(super) fn read(
    stream: &mut Stream,
    flags: &LogFlags,
    tally: &mut Tally,
    warnings: &mut Vec<Warning>,
) -> Result<(), Fault> {
    let unused = [("--classifier", flags.classifier.is_some())];
    refuse(&unused, "CSV has no classifiers; repeat --activity to join columns")?;
    let columns = Columns::find(stream.head(), flags)?;
    if columns.time.is_empty() {
        let warning = "found no column of times, so events are in the order of the file";
        warnings
            .push(CaveatKind::TimeColumn.warning(format!("{warning}; name one with --timestamp")));
    }
    let end = format!("\n{LAST_ROW}");
    let mut reader = records(columns.separator).from_reader(stream.chain(end.as_bytes()));
    let mut table =
        Table { columns, tally, cases: Names::default(), calendar: Calendar::new(flags.dates) };
    let (mut record, mut rows, mut line) = (StringRecord::new(), Vec::new(), 1);
    for number in 0.. {
        match reader.read_record(&mut record) {
            Ok(true) if record.len() == 1 && &record[0] == LAST_ROW => break,
            Ok(true) => line = first_line(&record, reader.position()),
            Ok(false) => return Err(Fault(Some(line), "a quote is never closed".into())),
            Err(cause) => return Err(Fault(Some(reader.position().line()), cause.to_string())),
        }
        let is_event = record.iter().any(|field| !field.trim().is_empty());
        if number >= table.columns.skipped && is_event && !record.as_slice().ends_with(LAST_ROW) {
            rows.push(table.row(&record, line).map_err(|cause| Fault(Some(line), cause))?);
            reader.get_mut().get_mut().0.note_event();
        }
    }
    let Table { calendar, .. } = table;
    let order = calendar.order()?;
    rows.sort_by_key(|row| (row.case, row.time.instant(order)));
    for case in rows.chunk_by(|a, b| a.case == b.case) {
        let events = case.iter().filter_map(|row| row.activity).collect();
        tally.case(events).map_err(|cause| Fault(None, cause))?;
    }
    Ok(())
}

/// A record's own position lies before the empty lines above it, so this counts back from its end.
fn first_line(record: &StringRecord, end: &csv::Position) -> u64 {
    let start = record.position().map_or(1, csv::Position::line);
    start.max(end.line().saturating_sub(1 + record.as_slice().matches('\n').count() as u64))
}

struct Table<'a> {
    columns: Columns,
    tally: &'a mut Tally,
    cases: Names,
    calendar: Calendar,
}

impl Table<'_> {
    fn row(&mut self, record: &StringRecord, line: u64) -> Result<Row, String> {
        let Columns { header, case, activity, time, lifecycle, .. } = &self.columns;
        if record.iter().skip(header.len()).any(|field| !field.trim().is_empty()) {
            let (fields, columns) = (record.len(), header.len());
            let advice = "a value with a separator in it needs quotes, with no blank before them";
            return Err(format!("the row has {fields} fields and the header {columns}; {advice}"));
        }
        let field = |column: usize| match record.get(column) {
            Some(field) => Ok(unquoted(field)),
            None => {
                let (row, name) = (
                    abridge(&record.iter().collect::<Vec<_>>().join(","), 60),
                    quote(header[column].trim()),
                );
                Err(format!("the row `{row}` ends before the column {name}"))
            }
        };
        let joined = |columns: &[usize], joint: &str| -> Result<Cow<str>, String> {
            if let [column] = columns {
                return field(*column).map(Cow::from);
            }
            let fields: Result<Vec<_>, _> = columns.iter().map(|&column| field(column)).collect();
            Ok(fields?.join(joint).into())
        };
        let case = self.cases.number(field(*case)?, "case id")?;
        if !self.tally.keeps(lifecycle.map_or(Ok(""), field)?)? {
            return Ok(Row { time: Stamp::default(), case, activity: None });
        }
        let activity = Some(self.tally.event(&joined(activity, "+")?)?);
        let time = match time.is_empty() {
            true => Stamp::default(),
            false => self.calendar.read(&joined(time, " ")?, line)?,
        };
        Ok(Row { time, case, activity })
    }
}

/// After a blank, the parser takes quotes for part of the value.
fn unquoted(field: &str) -> &str {
    let value = field.trim();
    let inner = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|inner| field.starts_with(' ') && !inner.contains('"')).unwrap_or(value)
}
