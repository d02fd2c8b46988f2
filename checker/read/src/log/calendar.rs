//! The times of one column. Of the readings of a date, the one that suits the whole column is
//! taken, and a choice is never guessed.

use clap::ValueEnum;
use pomcert_kernel::Problem;
use pomcert_kernel::text::abridge;

use super::Fault;

const MONTHS: &str =
    "january february march april may june july august september october november december";

/// Which part of a date comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum DateOrder {
    /// 31/01/2024
    DayFirst,
    /// 01/31/2024
    MonthFirst,
    /// 24/01/31
    YearFirst,
}

/// One time, as it was written.
pub(super) struct Time {
    pub kind: Kind,
    /// The days since the year 0 in each [`DateOrder`] that gives a date.
    pub days: [Option<i32>; 3],
    pub seconds: i64,
    pub nanoseconds: u32,
}

impl Time {
    pub fn number(seconds: i64, nanoseconds: u32) -> Self {
        Self { kind: Kind::Number, days: [Some(0); 3], seconds, nanoseconds }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Stamp {
    days: [i32; 3],
    nanoseconds: u32,
    seconds: i64,
}

impl Stamp {
    pub fn instant(&self, order: usize) -> (i64, u32) {
        (i64::from(self.days[order]) * 86_400 + self.seconds, self.nanoseconds)
    }
}

/// Times of different kinds cannot be compared.
#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    Number,
    Local,
    Zoned,
    /// In a zone whose offset is not known.
    Named(String),
}

/// What the times of one column have shown so far.
pub(super) struct Calendar {
    possible: [bool; 3],
    /// For each order, the first date that the next one, in a circle, reads differently.
    disputed: [Option<(u64, String)>; 3],
    first: Option<(Kind, u64, String)>,
}

impl Calendar {
    pub fn new(order: Option<DateOrder>) -> Self {
        let possible = [0, 1, 2].map(|n| order.is_none_or(|order| order as usize == n));
        Self { possible, disputed: Default::default(), first: None }
    }

    /// Takes the time that was read from the text, if one was.
    pub fn add(&mut self, time: Option<Time>, text: &str, line: u64) -> Result<Stamp, Problem> {
        let shown = || abridge(text, 60);
        let Some(Time { kind, days, seconds, nanoseconds }) = time else {
            let advice = "give its spelling with --time-format, or another column with --timestamp";
            return Err(match text.trim() {
                "" => "the event has no time".into(),
                _ => format!("cannot read the time `{}`; {advice}", shown()).into(),
            });
        };
        let (usual, first_line, first) =
            self.first.get_or_insert_with(|| (kind.clone(), line, shown()));
        if kind != *usual {
            let has = if [&kind, usual].contains(&&Kind::Number) { "date" } else { "known zone" };
            let both = format!("`{}` and `{first}` in line {first_line}", shown());
            return Err(format!("cannot order the times {both}: not both have a {has}").into());
        }
        for order in 0..3 {
            self.possible[order] &= days[order].is_some();
            if days[order] != days[(order + 1) % 3] {
                self.disputed[order].get_or_insert_with(|| (line, shown()));
            }
        }
        if !self.possible.contains(&true) {
            let others = "in the order of day and month that --dates or the earlier rows give";
            return Err(format!("`{}` is not a date {others}", shown()).into());
        }
        Ok(Stamp { days: days.map(Option::unwrap_or_default), nanoseconds, seconds })
    }

    /// The order that all dates allow, unless two orders remain and disagree.
    pub fn order(&self) -> Result<usize, Fault> {
        const FLAGS: [&str; 3] = ["day-first", "month-first", "year-first"];
        for (order, other) in [(0, 1), (1, 2), (2, 0)] {
            if let Some((line, date)) = &self.disputed[order]
                && self.possible[order]
                && self.possible[other]
            {
                let flags = (0..3).filter(|&n| self.possible[n]).map(|n| FLAGS[n]);
                let flags = flags.collect::<Vec<_>>().join(" or --dates ");
                let cause = format!("the date `{date}` is ambiguous; choose with --dates {flags}");
                return Err(Fault(Some(*line), cause.into()));
            }
        }
        Ok(self.possible.iter().position(|&possible| possible).unwrap_or(0))
    }
}

/// From 1, for an English name or its first three or more letters, in lower case.
pub(super) fn month_named(word: &str) -> Option<i64> {
    let is_word = word.len() >= 3 && word.starts_with(char::is_alphabetic);
    let found = is_word.then(|| MONTHS.split(' ').position(|name| name.starts_with(word)))?;
    found.map(|position| position as i64 + 1)
}

pub(super) fn days(year: i64, month: i64, day: i64) -> Option<i32> {
    let is_leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [31, 28 + i64::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (length, earlier) = lengths.get(..month as usize)?.split_last()?;
    let leap_days = (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
    let total = 365 * year + leap_days + earlier.iter().sum::<i64>() + day;
    (1..=*length).contains(&day).then_some(total as i32)
}
