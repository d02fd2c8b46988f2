//! Users' text: how labels are compared, and how names are shown so that they stay text.

use std::borrow::Cow;
use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// How much of a model to print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Brief,
    Full,
}

/// A label in normal form: NFC, trimmed, with each run of white space as one blank.
pub fn normalise(label: &str) -> String {
    if label.bytes().all(|byte| byte.is_ascii_graphic()) {
        return label.to_owned();
    }
    label.split_whitespace().collect::<Vec<_>>().join(" ").nfc().collect()
}

pub fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub fn continues_name(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || (!c.is_ascii() && is_combining_mark(c))
}

/// A name as expressions and nets write it: bare if it can be, else in quotes.
pub fn quote(name: &str) -> Cow<'_, str> {
    let plain = name.starts_with(starts_name) && name.chars().all(continues_name);
    if plain && name != "tau" {
        return name.into();
    }
    format!("\"{}\"", printable(&name.replace('\\', "\\\\").replace('"', "\\\""))).into()
}

/// Escapes what a terminal would obey or hide: control and direction characters.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_hidden) {
        return text.into();
    }
    let mut shown = String::new();
    for c in text.chars() {
        if is_hidden(c) {
            let _ = write!(shown, "{}", c.escape_unicode());
        } else {
            shown.push(c);
        }
    }
    shown.into()
}

fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// `1 place`, `2 places`.
pub fn count(n: usize, noun: &str) -> String {
    format!("{n} {noun}{}", if n == 1 { "" } else { "s" })
}

/// At most `width` characters of the text, with `…` for the rest.
pub fn abridge(text: &str, width: usize) -> String {
    match text.char_indices().nth(width) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
