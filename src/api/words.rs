//! For the command line: the grammar of claims and models, and how users' text is printed.

pub use pomcert_check::caveats;
pub use pomcert_check::claim::process::{One, Subject};
pub use pomcert_check::claim::{ClaimWords, ModelFlags, ModelWords, PropertyWords, shield};
pub use pomcert_check::cli::{Arguments as CheckerArguments, json_line, usage_text};
pub use pomcert_check::files::starts_certificate;
pub use pomcert_kernel::text::printable;

pub use crate::diff::text::markdown;
use pomcert_kernel::Problem;
use pomcert_theories::syntax::{Scanner, Text};

/// One name, or two around `=`. A name that has `=` in it needs double quotes.
pub fn pair(words: &str) -> Result<(String, String), Problem> {
    let text = Text::new("argument", words);
    let mut scanner = Scanner::new(&text);
    let mut names = Vec::new();
    while names.is_empty() || scanner.eat("=") {
        scanner.skip_blanks();
        names.push(match scanner.peek() {
            Some('"') => scanner.quoted().map_err(|error| error.message)?,
            _ => scanner.take_while(|c| c != '=').trim().to_owned(),
        });
        scanner.skip_blanks();
    }
    match &names[..] {
        [a @ b] | [a, b] if scanner.peek().is_none() => Ok((a.clone(), b.clone())),
        _ => {
            Err("expected two names around `=`; a name that contains `=` needs double quotes"
                .into())
        }
    }
}
