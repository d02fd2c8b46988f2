//! `--time-format`: a time that is spelled as a pattern of `strftime` says.

use pomcert_kernel::Problem;

use super::calendar::{Kind, Time};
use super::spelling::{day, digits, nanoseconds, word, zone};

const FIELDS: &str = "YymdebBaAHIMSfpzZ%";

/// The pattern with `%F` and `%T` written out.
pub(super) fn expanded(pattern: &str) -> Result<String, Problem> {
    let (mut chars, mut out) = (pattern.trim().chars(), String::new());
    while let Some(c) = chars.next() {
        match (c == '%').then(|| chars.next().unwrap_or(' ')) {
            None => out.extend(c.to_lowercase()),
            Some('F') => out += "%Y-%m-%d",
            Some('T') => out += "%H:%M:%S",
            Some(field) if FIELDS.contains(field) => out.extend(['%', field]),
            Some(field) => {
                return Err(format!("`%{field}` is none of the fields {FIELDS}FT").into());
            }
        }
    }
    match out.contains('%') {
        true => Ok(out),
        false => {
            Err("expected `decimal`, `thousands` or a pattern such as '%d.%m.%Y %H:%M'".into())
        }
    }
}

/// The pattern must be expanded. What it lacks is the same in all times.
pub(super) fn read(pattern: &str, text: &str) -> Option<Time> {
    let lower = text.trim().to_lowercase();
    let (mut text, mut pattern) = (lower.as_str(), pattern.chars());
    let [mut year, mut month, mut date, mut hour, mut minute, mut second, mut fraction] =
        ["2000", "1", "1", "0", "0", "0", ""];
    let (mut half, mut zoned) = (None, (Kind::Local, 0));
    while let Some(c) = pattern.next() {
        let mut take = |most: usize| {
            let size = text.bytes().take(most).take_while(u8::is_ascii_digit).count();
            let (taken, rest) = text.split_at(size);
            text = rest;
            taken
        };
        match (c == '%').then(|| pattern.next()).flatten() {
            Some('Y') => year = take(4),
            Some('y') => year = take(2),
            Some('m') => month = take(2),
            Some('d' | 'e') => date = take(2),
            Some('H' | 'I') => hour = take(2),
            Some('M') => minute = take(2),
            Some('S') => second = take(2),
            Some('f') => fraction = take(usize::MAX),
            Some('b' | 'B') => month = word(&mut text),
            Some('a' | 'A') => text = text.trim_start_matches(char::is_alphabetic),
            Some('p') => {
                half = Some(["am", "pm"].iter().position({
                    let found = word(&mut text);
                    move |half| *half == found
                })?)
            }
            Some('z' | 'Z') => {
                let next = pattern.clone().next();
                let end = next.and_then(|next| text.find(next)).unwrap_or(text.len());
                (zoned, text) = (zone(&text[..end])?, &text[end..]);
            }
            _ if c == ' ' => text = text.trim_start(),
            _ => text = text.strip_prefix(c)?,
        }
    }
    let (hour, minute, second) = (digits(hour, 2)?, digits(minute, 2)?, digits(second, 2)?);
    let is_time = hour <= if half.is_some() { 12 } else { 24 } && minute < 60 && second <= 60;
    let hour = half.map_or(hour, |half| hour % 12 + 12 * half as i64);
    (is_time && text.is_empty()).then_some(Time {
        days: [Some(day(year, month, date)?); 3],
        seconds: (hour * 60 + minute - zoned.1) * 60 + second,
        kind: zoned.0,
        nanoseconds: nanoseconds(fraction)?,
    })
}
