//! CSV: one event a row.

use std::borrow::Cow;
use std::io::Read;

use csv::StringRecord;
use pomcert_kernel::Problem;
use pomcert_kernel::text::{abridge, quote};

use super::columns::{Columns, is_event, records};
use super::order::{self, Row};
use super::tally::Names;
use super::timeline::Timeline;
use super::{Fault, LogFlags, Stream, Tally, Used, refuse};
use crate::Warning;

/// A row that is added after the file. A quote that is never closed swallows it.
const LAST_ROW: &str = "\0";

pub(super) fn read(
    stream: &mut Stream,
    flags: &LogFlags,
    tally: &mut Tally,
    warnings: &mut Vec<Warning>,
) -> Result<Used, Fault> {
    let unused = [("--classifier", flags.classifier.is_some())];
    refuse(&unused, "CSV has no classifiers; repeat --activity to join columns")?;
    let columns = Columns::find(stream.head(), flags)?;
    let unused = [("--time-format", flags.time_format.is_some() && columns.time.is_empty())];
    refuse(&unused, "no column is known to hold the times; name one with --timestamp")?;
    let timeline = |columns: &Vec<usize>| Timeline::new(columns.clone(), flags);
    let mut table = Table {
        timeline: Some(&columns.time).filter(|time| !time.is_empty()).map(timeline).transpose()?,
        rivals: columns.rivals.iter().map(timeline).collect::<Result<_, _>>()?,
        columns: &columns,
        tally,
        cases: Names::default(),
        rows: Vec::new(),
    };
    let end = format!("\n{LAST_ROW}");
    let mut reader = records(columns.separator).from_reader(stream.chain(end.as_bytes()));
    let (mut record, mut line) = (StringRecord::new(), 1);
    for number in 0.. {
        match reader.read_record(&mut record) {
            Ok(true) if record.len() == 1 && &record[0] == LAST_ROW => break,
            Ok(true) => line = first_line(&record, reader.position()),
            Ok(false) => return Err(Fault(Some(line), "a quote is never closed".into())),
            Err(cause) => {
                return Err(Fault(Some(reader.position().line()), cause.to_string().into()));
            }
        }
        if number >= columns.skipped && is_event(&record) && !record.as_slice().ends_with(LAST_ROW)
        {
            table.add(&record, line).map_err(|cause| Fault(Some(line), cause))?;
            reader.get_mut().get_mut().0.note_event();
        }
    }
    let Table { timeline, rivals, cases, rows, .. } = table;
    let order = order::of(&rows, timeline, rivals, &columns, warnings)?;
    let mut rows = order.iter().map(|&row| &rows[row as usize]).peekable();
    for case in 0..cases.count() {
        let events = std::iter::from_fn(|| rows.next_if(|row| row.case == case));
        tally.case(events.map(|row| row.activity).collect()).map_err(|why| Fault(None, why))?;
    }
    Ok(columns.used())
}

/// A record's own position lies before the empty lines above it, so this counts back from its end.
fn first_line(record: &StringRecord, end: &csv::Position) -> u64 {
    let start = record.position().map_or(1, csv::Position::line);
    start.max(end.line().saturating_sub(1 + record.as_slice().matches('\n').count() as u64))
}

struct Table<'a> {
    columns: &'a Columns,
    tally: &'a mut Tally,
    cases: Names,
    rows: Vec<Row>,
    timeline: Option<Timeline>,
    /// Unused columns that have had a time in every row.
    rivals: Vec<Timeline>,
}

impl Table<'_> {
    fn add(&mut self, record: &StringRecord, line: u64) -> Result<(), Problem> {
        let Columns { header, case, activity, sorting, lifecycle, .. } = self.columns;
        self.refuse_swallowed_rows(record)?;
        if record.iter().skip(header.len()).any(|field| !field.trim().is_empty()) {
            let (fields, columns) = (record.len(), header.len());
            let advice = "a value with a separator in it needs quotes, with no blank before them";
            return Err(
                format!("the row has {fields} fields and the header {columns}; {advice}").into()
            );
        }
        let field = |column: usize| match record.get(column) {
            Some(field) => Ok(unquoted(field)),
            None => {
                let (row, name) = (
                    abridge(&record.iter().collect::<Vec<_>>().join(","), 60),
                    quote(header[column].trim()),
                );
                Err(format!("the row `{row}` ends before the column {name}").into())
            }
        };
        let joined = |columns: &[usize], joint: &str| -> Result<Cow<str>, Problem> {
            if let [column] = columns {
                return field(*column).map(Cow::from);
            }
            let fields: Result<Vec<_>, _> = columns.iter().map(|&column| field(column)).collect();
            Ok(fields?.join(joint).into())
        };
        let case = self.cases.number(field(*case)?, "case id")?;
        if !self.tally.keeps(lifecycle.map_or(Ok(""), field)?)? {
            return Ok(());
        }
        let activity = self.tally.event(&joined(activity, "+")?)?;
        let push = |times: &mut Timeline| times.push(&joined(&times.columns, " ")?, line);
        self.timeline.iter_mut().try_for_each(push)?;
        self.rivals.retain_mut(|rival| push(rival).is_ok());
        let position = sorting.map_or(Ok(""), field)?;
        let position = match position.trim_end_matches(".0").parse() {
            Ok(position) => position,
            Err(_) if position.is_empty() => 0,
            Err(_) => {
                return Err(format!(
                    "cannot sort by `{}`: it is no integer",
                    abridge(position, 60)
                )
                .into());
            }
        };
        self.rows.push(Row { case, activity, position });
        Ok(())
    }

    /// Two stray quotes make one value of the rows between them.
    fn refuse_swallowed_rows(&self, record: &StringRecord) -> Result<(), Problem> {
        if !record.as_slice().contains('\n') {
            return Ok(());
        }
        let (Columns { header, time, .. }, separator) =
            (self.columns, char::from(self.columns.separator));
        let text = record.iter().collect::<Vec<_>>().join(&separator.to_string());
        let is_row = |line: &&str| {
            let fields: Vec<_> =
                line.split(separator).map(|field| field.trim().trim_matches('"')).collect();
            let time: Option<Vec<_>> =
                time.iter().map(|&column| fields.get(column).copied()).collect();
            match (&self.timeline, time) {
                (Some(timeline), Some(time)) => {
                    fields.len() >= header.len() && timeline.suits(&time.join(" "))
                }
                _ => fields.len() == header.len(),
            }
        };
        // A line break in the first field leaves a whole row after it, but none before.
        let is_whole = text.lines().next().is_some_and(|line| line.contains(separator));
        match text.lines().skip(1).find(is_row).filter(|_| is_whole) {
            Some(row) => {
                Err(format!("a stray quote makes a value of the row `{}`", abridge(row, 60)).into())
            }
            None => Ok(()),
        }
    }
}

/// After a blank, the parser takes quotes for part of the value.
fn unquoted(field: &str) -> &str {
    let value = field.trim();
    let inner = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|inner| field.starts_with(' ') && !inner.contains('"')).unwrap_or(value)
}
