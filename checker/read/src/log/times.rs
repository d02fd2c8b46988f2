//! Finds the columns of a CSV log that hold its times.

use csv::StringRecord;

use super::columns::key;
use super::spelling::{decimal, is_clock, is_day, moment};

/// The usual names, as `key` gives them. The first wins, and then any of a stage and a unit.
const USUAL: &str = "timetimestamp completetimestamp completetime timestamp endtimestamp endtime \
    eventtime eventtimestamp datetime time";
/// What stands before or after a unit in the name of a column of times. Earlier ones win.
const STAGES: [&str; 5] = [
    "complete completion completed",
    "end ended finish finished stop",
    "event activity",
    "",
    STARTS,
];
const STARTS: &str = "start started begin";
const UNITS: [&str; 6] = ["timestamp", "datetime", "time", "date", "at", "ts"];
/// The most other columns whose order is compared with the chosen one.
const MAX_RIVALS: usize = 3;

/// A column with the name of a time. Less is likelier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Named {
    usual: usize,
    stage: usize,
    unit: usize,
    column: usize,
}

impl Named {
    fn of((column, name): (usize, &str)) -> Option<Self> {
        let name = key(name);
        let usual = USUAL.split(' ').position(|usual| usual == name).unwrap_or(usize::MAX);
        UNITS.iter().enumerate().find_map(|(unit, text)| {
            let stage = name.strip_suffix(text).or(name.strip_prefix(text))?;
            let stage = STAGES.iter().position(|stages| stages.split(' ').any(|s| s == stage));
            Some(Self { usual, stage: stage.or((usual == 0).then_some(0))?, unit, column })
        })
    }
}

/// The chosen columns, which may be none; then other columns of times, which might be meant.
/// `sample` is the first event.
pub(super) fn find(header: &StringRecord, sample: &StringRecord) -> (Vec<usize>, Vec<Vec<usize>>) {
    let value = |column: usize| sample.get(column).unwrap_or_default().trim();
    let mut named: Vec<_> = header.iter().enumerate().filter_map(Named::of).collect();
    named.sort_unstable();
    // A date and a time of day belong together, and best those of one stage.
    let is_date = |column| {
        is_day(value(column)) && (value(column).len() > 6 || is_named_date(&header[column]))
    };
    let is_time = |column| {
        !is_named_date(&header[column])
            && (is_clock(value(column)) || is_short_number(value(column)))
    };
    let completed = |&Named { stage, column, .. }: &Named| {
        let partner = |fits: &dyn Fn(usize) -> bool| {
            let fitting = named.iter().filter(|other| other.column != column && fits(other.column));
            fitting.min_by_key(|other| other.stage != stage).map(|other| other.column)
        };
        let pair = match () {
            () if is_date(column) => partner(&is_time).map(|time| vec![column, time]),
            () if is_time(column) => partner(&is_date).map(|date| vec![date, column]),
            () => None,
        };
        pair.unwrap_or(vec![column])
    };
    let chosen = named.first().map(completed).unwrap_or_default();
    // Ordering by completion is the rule, so the start of an event is no rival of its end.
    let mut rivals: Vec<_> =
        named.iter().filter(|named| STAGES[named.stage] != STARTS).map(completed).collect();
    let is_unnamed = |column: &usize| named.iter().all(|named| named.column != *column);
    let holds_time = |&column: &usize| {
        let name = key(&header[column]);
        let is_named = UNITS[..4].iter().any(|unit| name.ends_with(unit));
        let is_number = decimal(value(column)).is_some();
        (is_named || !is_number)
            && (is_number || moment(value(column)).is_some() || is_clock(value(column)))
    };
    rivals.extend((0..header.len()).filter(is_unnamed).filter(holds_time).map(|c| vec![c]));
    rivals.retain(|columns| *columns != chosen);
    rivals.dedup();
    rivals.truncate(MAX_RIVALS);
    (chosen, rivals)
}

fn is_named_date(name: &str) -> bool {
    let name = key(name);
    name.contains("date") && !name.contains("time")
}

fn is_short_number(text: &str) -> bool {
    (1..=6).contains(&text.len()) && text.bytes().all(|byte| byte.is_ascii_digit())
}
