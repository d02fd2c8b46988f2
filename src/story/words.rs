//! The parts of sentences. Labels stand in backquotes, which a page shows as emphasis.

use pomcert_kernel::text::{abridge, printable};

/// The most items in a list, and in a list within a reason.
const SHOWN: usize = 8;
const SHOWN_IN_REASON: usize = 4;
const MAX_LABEL: usize = 80;

/// A user's text, such that none of it is taken for a backquote or an escape.
pub fn literal(text: &str) -> String {
    let text = printable(text);
    let mut parts: Vec<_> = text.split('`').map(String::from).collect();
    parts.iter_mut().rev().skip(1).for_each(|part| *part = before_backquote(part));
    parts.join("\\`")
}

pub fn action(label: &str) -> String {
    format!("`{}`", before_backquote(&literal(&abridge(label, MAX_LABEL))))
}

/// Backslashes are doubled where a backquote follows, and nowhere else.
fn before_backquote(text: &str) -> String {
    format!("{text}{}", "\\".repeat(last_backslashes(text)))
}

fn last_backslashes(text: &str) -> usize {
    text.len() - text.trim_end_matches('\\').len()
}

/// The pieces of a sentence without its escapes. Every second one is a label.
pub fn pieces(sentence: &str) -> Vec<String> {
    let (mut pieces, mut piece) = (Vec::new(), String::new());
    for part in sentence.split_inclusive('`') {
        let Some(text) = part.strip_suffix('`') else {
            piece += part;
            break;
        };
        let backslashes = last_backslashes(text);
        piece += &text[..text.len() - backslashes.div_ceil(2)];
        match backslashes % 2 {
            0 => pieces.push(std::mem::take(&mut piece)),
            _ => piece.push('`'),
        }
    }
    pieces.push(piece);
    pieces
}

/// `a, b or c`, with the count of those that are left out.
pub fn listed(items: Vec<String>, conjunction: &str) -> String {
    listed_up_to(SHOWN, items, conjunction)
}

/// The same, short enough for a reason.
pub fn few(items: Vec<String>, conjunction: &str) -> String {
    listed_up_to(SHOWN_IN_REASON, items, conjunction)
}

fn listed_up_to(most: usize, mut items: Vec<String>, conjunction: &str) -> String {
    if items.len() > most {
        let left_out = items.split_off(most - 1).len();
        items.push(format!("{left_out} more"));
    }
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
}

/// Those of the options that [`expects`] names.
pub fn named<T>(options: &[T]) -> &[T] {
    if options.len() > SHOWN_IN_REASON { &options[..1] } else { options }
}

/// What a model would do instead, as a predicate.
pub fn expects(labels: &[String], can_finish: bool) -> String {
    let mut options: Vec<_> = named(labels).iter().map(|label| action(label)).collect();
    match labels.len() {
        0 if can_finish => "can only finish".into(),
        0 => "can do nothing".into(),
        total if total > options.len() => {
            let end = if can_finish { "the end or " } else { "" };
            format!("expects {end}one of {total} actions, such as {}", listed(options, "or"))
        }
        _ => {
            options.extend(can_finish.then(|| "the end".into()));
            format!("expects {}", listed(options, "or"))
        }
    }
}

/// A BPMN tag such as `parallelGateway`, as words.
pub fn spaced(tag: &str) -> String {
    let letter =
        |c: char| if c.is_uppercase() { format!(" {}", c.to_lowercase()) } else { c.into() };
    literal(&tag.chars().map(letter).collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_label_comes_back_from_its_sentence() {
        for label in ["a", "it`s", "a\\", "\\`", "a\\b", "`", "\\\\`\\\\"] {
            assert_eq!(pieces(&format!("do {} now", action(label))), ["do ", label, " now"]);
        }
    }
}
