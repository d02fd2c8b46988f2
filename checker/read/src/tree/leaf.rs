//! The leaves of pm4py's strings. It escapes nothing, and in a partial order it quotes nothing.

use pomcert_theories::syntax::{InputError, Scanner};

use super::Frequency;
use crate::quotes;

/// What the text around a leaf allows.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// Whether `#` starts a comment.
    pub comments: bool,
    /// Whether the leaf is a node of a partial order, or an end of one of its edges.
    pub in_order: bool,
}

/// What pm4py adds, on a line of its own, to the label of a frequent transition. It prints `[1,1]`
/// only for one that may be skipped.
const FREQUENCIES: [(&str, Frequency); 4] = [
    ("[0,1]", Frequency { skippable: true, repeatable: false }),
    ("[1,1]", Frequency { skippable: true, repeatable: false }),
    ("[0,-]", Frequency { skippable: true, repeatable: true }),
    ("[1,-]", Frequency { skippable: false, repeatable: true }),
];

/// The label without its frequency, and the frequency with its text.
pub(super) fn split_frequency(label: &str) -> Option<(&str, &'static str, Frequency)> {
    let (label, last) = label.rsplit_once(['\n', '\r'])?;
    let (text, frequency) = FREQUENCIES.into_iter().find(|(text, _)| *text == last.trim())?;
    Some((label, text, frequency))
}

pub(super) fn quoted(
    scanner: &mut Scanner,
    context: Context,
) -> Result<Option<String>, InputError> {
    if scanner.peek() == Some('"') {
        return scanner.quoted().map(Some);
    }
    quotes::label(scanner, |rest| {
        let is_comment = context.comments && rest.starts_with('#');
        rest.is_empty()
            || rest.starts_with([',', ')', '}'])
            || rest.starts_with("-->")
            || is_comment
    })
}

pub(super) fn bare<'a>(scanner: &mut Scanner<'a>, context: Context) -> Result<&'a str, InputError> {
    let rest = scanner.rest();
    let Some(mut end) = bare_length(rest, context) else {
        let cause = "expected one of the operators ->, X, +, *, O, <> and PO=, or a quoted label";
        return Err(scanner.error_at(scanner.offset(), cause));
    };
    if end == 0 {
        return Err(scanner.expected("a label, `tau` or an operator"));
    }
    let below = rest[end..].strip_prefix('\n').unwrap_or_default().trim_start();
    if let Some(after) = FREQUENCIES.iter().find_map(|(text, _)| below.strip_prefix(text)) {
        end = rest.len() - after.len();
    }
    scanner.eat(&rest[..end]);
    Ok(rest[..end].trim())
}

/// `None` if the text looks like an unknown operator, or has a bracket that stays open.
fn bare_length(text: &str, Context { comments, in_order }: Context) -> Option<usize> {
    // For each open bracket, whether it follows a word without a blank, as an operator's does.
    let mut open: Vec<bool> = Vec::new();
    for (at, c) in text.char_indices() {
        let (before, after) = (&text[..at], &text[at + c.len_utf8()..]);
        let ends = match c {
            '(' if !in_order || after.trim_start().starts_with(quotes::opens) => return None,
            '\'' if !in_order && before.ends_with(' ') => return None,
            ',' if open.contains(&true) => return None,
            '(' | '{' if in_order => {
                open.push(!before.ends_with(' '));
                false
            }
            ')' | '}' => open.pop().is_none(),
            ',' => open.is_empty(),
            '{' | '"' => !in_order,
            '#' => comments,
            '-' => after.starts_with("->"),
            _ => c == '\n',
        };
        if ends || open.len() > MAX_BRACKETS {
            return open.is_empty().then_some(at);
        }
    }
    open.is_empty().then_some(text.len())
}

const MAX_BRACKETS: usize = 8;
