//! Labels in the quotation marks that pm4py and word processors write. They have no escapes.

use pomcert_theories::syntax::{InputError, Scanner};

/// The marks that may close a label which this one opens.
fn closers(open: char) -> Option<&'static [char]> {
    match open {
        '\'' => Some(&['\'']),
        '‘' | '’' | '‚' => Some(&['’', '‘', '\'']),
        '“' | '”' | '„' => Some(&['”', '“', '"']),
        _ => None,
    }
}

pub fn opens(c: char) -> bool {
    closers(c).is_some()
}

/// The label, if one comes next. A mark within a word is an apostrophe. So is one before text
/// that cannot follow a label, unless that would swallow the start of another label.
pub fn label(
    scanner: &mut Scanner,
    may_follow: impl Fn(&str) -> bool,
) -> Result<Option<String>, InputError> {
    let rest = scanner.rest();
    let Some((open, closers)) = scanner.peek().and_then(|c| Some((c, closers(c)?))) else {
        return Ok(None);
    };
    let inside = &rest[open.len_utf8()..];
    let split = |(at, mark): (usize, &str)| (&inside[..at], &inside[at + mark.len()..]);
    let mut ends = inside.match_indices(closers).map(split).filter(|(label, after)| {
        !(label.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric))
    });
    let Some(first) = ends.next() else {
        return Err(scanner.error_at(scanner.offset(), "this quotation mark is never closed"));
    };
    let fitting = [first].into_iter().chain(ends).find(|(_, after)| may_follow(after.trim_start()));
    let (label, after) =
        fitting.filter(|(label, _)| !starts_label(&label[first.0.len()..])).unwrap_or(first);
    scanner.eat(&rest[..rest.len() - after.len()]);
    Ok(Some(label.to_owned()))
}

/// Whether a quotation mark stands where a label would start: after punctuation or another label.
fn starts_label(text: &str) -> bool {
    text.match_indices(opens).any(|(at, _)| {
        let before = text[..at].trim_end();
        before.ends_with([',', '(', '{', '>', ';', '+', '|'])
            || before.len() < at && before.ends_with(opens)
    })
}
