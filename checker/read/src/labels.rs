//! Labels to hide and to rename, as options and label files write them.

use pomcert_kernel::Problem;

use crate::{Input, InputError};
use pomcert_kernel::text::normalise;
use pomcert_theories::syntax::Scanner;

/// A label as it stands, or in double quotes with the escapes of expressions.
pub fn label(text: &str) -> Result<String, Problem> {
    let label = match quoted(text.trim()) {
        Some((label, "")) => normalise(&label),
        _ => normalise(text),
    };
    if label.is_empty() { Err("a label cannot be empty".into()) } else { Ok(label) }
}

/// `OLD=NEW`, or the two with a tab between them.
pub fn renaming(text: &str) -> Result<(String, String), Problem> {
    let text = text.trim();
    let rest = quoted(text).map_or(text, |(_, rest)| rest);
    let separator = if rest.contains('=') { '=' } else { '\t' };
    let Some((_, new)) = rest.split_once(separator) else { return Err("expected OLD=NEW".into()) };
    let is_quoted = quoted(new.trim()).is_some_and(|(_, rest)| rest.is_empty());
    if !is_quoted && (new.trim().contains(separator) || new.starts_with('>')) {
        return Err("expected OLD=NEW; a label that contains `=` needs double quotes".into());
    }
    Ok((label(&text[..text.len() - new.len() - 1])?, label(new)?))
}

/// The quoted name that starts the text, and what follows it.
fn quoted(text: &str) -> Option<(String, &str)> {
    let input = Input::inline(text);
    let mut scanner = Scanner::new(&input);
    Some((scanner.quoted().ok()?, &text[scanner.offset()..]))
}

/// One item from each line that is neither blank nor a `#` comment.
pub fn lines<T>(input: &Input, item: fn(&str) -> Result<T, Problem>) -> Result<Vec<T>, InputError> {
    let (mut items, mut offset) = (Vec::new(), 0);
    for line in input.text().split_inclusive('\n') {
        if !line.trim().is_empty() && !line.trim_start().starts_with('#') {
            items.push(item(line).map_err(|cause| input.error_at(offset, cause))?);
        }
        offset += line.len();
    }
    Ok(items)
}
