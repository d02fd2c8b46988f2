//! One time as people and programs write it. A date such as 01/02/03 has up to three readings.

use super::calendar::{Kind, Time, days, month_named};

const WEEKDAYS: &str = "monday tuesday wednesday thursday friday saturday sunday";
/// Zones with one usual meaning, by their hours east of Greenwich.
const ZONES: [(i64, &str); 12] = [
    (-8, "pst"),
    (-7, "pdt mst"),
    (-6, "mdt"),
    (-5, "cdt est"),
    (-4, "edt"),
    (0, "z utc gmt wet"),
    (1, "cet mez west bst"),
    (2, "cest mesz eet"),
    (3, "eest"),
    (9, "jst"),
    (10, "aest"),
    (11, "aedt"),
];

/// A serial date, a count of seconds or a position, with `.` or `,` before its fraction.
pub(super) fn decimal(text: &str) -> Option<Time> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    Some(Time::number(digits(whole, 19)?, nanoseconds(fraction)?))
}

/// A number whose thousands may be set off, as in `1,000`, `1.000,5` or `1 000`.
pub(super) fn grouped(text: &str) -> Option<Time> {
    let Some(mark) = text.chars().find(|c| !c.is_ascii_digit()) else { return decimal(text) };
    let point = |c: char| c != mark && ".,".contains(c);
    let (whole, fraction) = text.split_once(point).unwrap_or((text, "0"));
    let (first, rest) = whole.split_once(mark).filter(|_| ",.' \u{a0}\u{202f}".contains(mark))?;
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && rest.split(mark).all(|group| group.len() == 3);
    let whole = digits(&whole.replace(mark, ""), 19).filter(|_| is_grouped)?;
    Some(Time::number(whole, nanoseconds(fraction)?))
}

pub(super) fn digits(text: &str, most: usize) -> Option<i64> {
    (text.len() <= most && text.bytes().all(|byte| byte.is_ascii_digit()))
        .then(|| text.parse().ok())?
}

pub(super) fn nanoseconds(fraction: &str) -> Option<u32> {
    let first = fraction.bytes().chain([b'0'; 9]).take(9);
    let is_number = fraction.bytes().all(|byte| byte.is_ascii_digit());
    is_number.then(|| first.fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0')))
}

/// A date, and perhaps a time of day with a zone.
pub(super) fn moment(text: &str) -> Option<Time> {
    let text = year_before_clock(text.trim().to_ascii_lowercase());
    let (days, rest) = date(&text)?;
    let rest = rest.trim_start_matches([' ', ',', ':', '-', '_', '.', 't']);
    let (kind, seconds, nanoseconds) = match rest.strip_prefix("at ").unwrap_or(rest) {
        "" => (Kind::Local, 0, 0),
        rest => clock(rest)?,
    };
    Some(Time { kind, days, seconds, nanoseconds })
}

/// Whether the text is a date without a time of day.
pub(super) fn is_day(text: &str) -> bool {
    date(&text.to_ascii_lowercase()).is_some_and(|(_, rest)| rest.is_empty())
}

/// Whether the text is a time of day without a date.
pub(super) fn is_clock(text: &str) -> bool {
    moment(text).is_none() && clock(&text.to_ascii_lowercase()).is_some()
}

/// C and Java write the year last: `Wed Jan 31 09:00:00 CET 2024`.
fn year_before_clock(text: String) -> String {
    if text.starts_with(char::is_alphabetic)
        && let [weekday, month, day, clock @ .., year] = &*Vec::from_iter(text.split_whitespace())
        && is_weekday(weekday)
        && clock.first().is_some_and(|clock| clock.contains(':'))
    {
        return format!("{month} {day} {year} {}", clock.join(" "));
    }
    text
}

fn is_weekday(word: &str) -> bool {
    word.len() >= 3 && WEEKDAYS.split(' ').any(|name| name.starts_with(word))
}

/// Takes the leading digits, or else the leading letters.
pub(super) fn word<'a>(text: &mut &'a str) -> &'a str {
    let is_number = text.starts_with(|c: char| c.is_ascii_digit());
    let ends = |c: char| if is_number { !c.is_ascii_digit() } else { !c.is_ascii_alphabetic() };
    let (word, rest) = text.split_at(text.find(ends).unwrap_or(text.len()));
    *text = rest;
    word
}

/// The readings of the date that the text starts with, and the rest of the text.
fn date(whole: &str) -> Option<([Option<i32>; 3], &str)> {
    let mut text = whole;
    let mut part = || loop {
        text = text.trim_start_matches([' ', '-', '/', '.', ',']);
        let word = word(&mut text);
        if !word.starts_with(char::is_alphabetic) || !is_weekday(word) {
            return word;
        }
    };
    let a = part();
    if a.len() >= 6 && a.bytes().all(|byte| byte.is_ascii_digit()) {
        // A spreadsheet drops the zero of 01022024.
        let (date, rest) = whole.split_at_checked(a.len().min(8))?;
        return Some((
            compact(&format!("{date:0>width$}", width = date.len() + date.len() % 2))?,
            rest,
        ));
    }
    let (b, c) = (part(), part());
    let [day_first, month_first, year_first] = [day(c, b, a), day(c, a, b), day(a, b, c)];
    let certain = if month_named(a).is_some() {
        month_first
    } else if a.len() == 4 {
        year_first
    } else if month_named(b).is_some() {
        day_first
    } else {
        let any = day_first.or(month_first).or(year_first);
        return any.map(|_| ([day_first, month_first, year_first], text));
    };
    certain.map(|days| ([Some(days); 3], text))
}

/// Six or eight digits, with a year from 1900 to 2099.
fn compact(text: &str) -> Option<[Option<i32>; 3]> {
    let read = |year: &str, month, date| {
        let is_recent = year.len() == 2 || year.starts_with("19") || year.starts_with("20");
        day(year, month, date).filter(|_| is_recent)
    };
    let (a, b, late) = (text.get(..2)?, text.get(2..4)?, text.get(4..)?);
    let (early, rest) = text.split_at_checked(late.len())?;
    let readings =
        [read(late, b, a), read(late, a, b), read(early, rest.get(..2)?, rest.get(2..)?)];
    readings.iter().any(Option::is_some).then_some(readings)
}

pub(super) fn day(year: &str, month: &str, day: &str) -> Option<i32> {
    let month = month_named(month).or_else(|| digits(month, 2))?;
    let year = match (year.len(), digits(year, 4)?) {
        (4, year) => year,
        (2, year) => year + if year < 69 { 2000 } else { 1900 },
        _ => return None,
    };
    days(year, month, digits(day, 2)?)
}

/// The kind, seconds and nanoseconds of `9:05`, `09.05.00.5 pm`, `090500z` and the like.
fn clock(mut text: &str) -> Option<(Kind, i64, u32)> {
    let first = word(&mut text);
    let [mut hour, minute, second] = match text.chars().next() {
        Some(mark @ (':' | '.' | 'h')) if first.len() <= 2 => {
            let mut part = |mark: char| {
                text = text.strip_prefix(mark)?;
                Some(word(&mut text))
            };
            let minute = part(mark)?;
            [digits(first, 2)?, digits(minute, 2)?, digits(part(mark).unwrap_or("0"), 2)?]
        }
        // Four digits are hours and minutes, or else a clock that lost its leading zeros.
        _ => digits(first, 6).map(|n| [n / 10_000, n / 100 % 100, n % 100])?,
    };
    let fraction = text.strip_prefix(['.', ',']).map_or("", |rest| {
        text = rest;
        word(&mut text)
    });
    text = text.trim_start();
    for (half, start) in [("am", 0), ("pm", 12), ("a.m.", 0), ("p.m.", 12)] {
        let is_word = |rest: &&str| hour <= 12 && !rest.starts_with(char::is_alphabetic);
        if let Some(rest) = text.strip_prefix(half).filter(is_word) {
            (hour, text) = (hour % 12 + start, rest.trim_start());
        }
    }
    let (kind, offset) = zone(text)?;
    let is_time = hour <= 24 && minute < 60 && second <= 60;
    is_time.then_some((kind, (hour * 60 + minute - offset) * 60 + second, nanoseconds(fraction)?))
}

/// The kind of time that a zone makes, and its offset in minutes. An offset overrules a name.
pub(super) fn zone(text: &str) -> Option<(Kind, i64)> {
    if text.is_empty() {
        return Some((Kind::Local, 0));
    } else if let Some((hours, _)) = ZONES.iter().find(|zone| zone.1.split(' ').any(|z| z == text))
    {
        return Some((Kind::Zoned, 60 * hours));
    }
    let signed = text.trim_start_matches("utc").trim_start_matches("gmt").trim_start();
    let Some(amount) = signed.strip_prefix(['+', '-']) else {
        let is_name = text.chars().all(|c| c.is_ascii_alphabetic() || "/_-".contains(c));
        return (is_name && text.len() >= 3).then(|| (Kind::Named(text.into()), 0));
    };
    let amount = amount.split([' ', '[', '(']).next()?;
    let compact = || amount.split_at_checked(2).filter(|_| amount.len() == 4);
    let (hours, minutes) = amount.split_once(':').or_else(compact).unwrap_or((amount, "0"));
    let offset = 60 * digits(hours, 2)? + digits(minutes, 2)?;
    Some((Kind::Zoned, if signed.starts_with('-') { -offset } else { offset }))
}
