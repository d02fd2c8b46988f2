//! The order of a table's events. Each way to read the times is followed through the whole table,
//! so that a choice between two of them is noticed wherever it matters.

use pomcert_kernel::Problem;

use super::calendar::{Calendar, Stamp, Time};
use super::spelling::{decimal, grouped, moment};
use super::{Fault, LogFlags, pattern};

#[derive(Clone, PartialEq)]
enum Spelling {
    Moment,
    Decimal,
    Thousands,
    Pattern(String),
}

impl Spelling {
    fn read(&self, text: &str) -> Option<Time> {
        match self {
            Self::Moment => moment(text),
            Self::Decimal => decimal(text),
            Self::Thousands => grouped(text),
            Self::Pattern(pattern) => pattern::read(pattern, text),
        }
    }
}

/// The times of all rows so far, under one spelling.
struct Reading {
    spelling: Spelling,
    calendar: Calendar,
    stamps: Vec<Stamp>,
}

/// The times in one column, or in a date and a time of day.
pub(super) struct Timeline {
    pub columns: Vec<usize>,
    /// Those that have suited every row, the likeliest first.
    readings: Vec<Reading>,
    /// Whether six digits can be a date.
    has_short_dates: bool,
}

/// The seconds and nanoseconds of each row.
pub(super) type Instants = Vec<(i64, u32)>;

impl Timeline {
    pub fn new(columns: Vec<usize>, flags: &LogFlags) -> Result<Self, Fault> {
        let spellings = match flags.time_format.as_deref() {
            None => vec![Spelling::Moment, Spelling::Decimal, Spelling::Thousands],
            Some("decimal") => vec![Spelling::Decimal],
            Some("thousands") => vec![Spelling::Thousands],
            Some(pattern) => match pattern::expanded(pattern) {
                Ok(pattern) => vec![Spelling::Pattern(pattern)],
                Err(cause) => return Err(Fault(None, format!("--time-format: {cause}").into())),
            },
        };
        let reading =
            |spelling| Reading { spelling, calendar: Calendar::new(flags.dates), stamps: vec![] };
        let readings = spellings.into_iter().map(reading).collect();
        Ok(Self { columns, readings, has_short_dates: flags.dates.is_some() })
    }

    /// Whether the text could be the time of another row.
    pub fn suits(&self, text: &str) -> bool {
        self.readings.iter().any(|reading| reading.spelling.read(text).is_some())
    }

    /// Adds the time of the next row. If no reading is left, the likeliest says why.
    pub fn push(&mut self, text: &str, line: u64) -> Result<(), Problem> {
        let is_number = !self.has_short_dates && text.len() <= 6 && decimal(text).is_some();
        let mut fault = None;
        self.readings.retain_mut(|Reading { spelling, calendar, stamps }| {
            let time = spelling.read(text).filter(|_| !is_number || *spelling != Spelling::Moment);
            let added = calendar.add(time, text, line).map(|stamp| stamps.push(stamp));
            added.map_err(|cause| _ = fault.get_or_insert(cause)).is_ok()
        });
        fault.filter(|_| self.readings.is_empty()).map_or(Ok(()), Err)
    }

    /// The instants under the likeliest reading and, if that takes a mark in a number for a decimal
    /// one, those under which it sets off thousands.
    pub fn finish(self) -> Result<(Instants, Option<Instants>), Fault> {
        let instants = |reading: Reading| {
            let order = reading.calendar.order()?;
            Ok(reading.stamps.iter().map(|stamp| stamp.instant(order)).collect())
        };
        let mut readings = self.readings.into_iter();
        let Some(first) = readings.next() else { return Err(Fault(None, "no time".into())) };
        let rival = readings.next().filter(|_| first.spelling == Spelling::Decimal);
        Ok((instants(first)?, rival.map(instants).transpose()?))
    }
}
