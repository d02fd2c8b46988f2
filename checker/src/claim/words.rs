//! Splits a line of a claims file into words, as a POSIX shell would, with no expansion.

use std::ffi::OsString;

use pomcert_theories::syntax::Scanner;

use pomcert_read::InputError;

/// Keeps a process tree such as `->(a, b)` from being taken for an option. Readers trim the blank.
pub fn shield(word: impl Into<OsString>) -> OsString {
    let word = word.into();
    let tree = word.to_str().filter(|text| text.starts_with("->"));
    tree.map(|text| format!(" {text}").into()).unwrap_or(word)
}

/// The words up to the end of the line or a comment.
pub fn rest_of_line(scanner: &mut Scanner) -> Result<Vec<String>, InputError> {
    let mut words = Vec::new();
    loop {
        skip_gap(scanner);
        if scanner.at_line_end() {
            return Ok(words);
        }
        words.push(word(scanner)?);
    }
}

/// Skips blanks, a comment, and line ends that follow a backslash.
pub fn skip_gap(scanner: &mut Scanner) {
    scanner.skip_blanks();
    while continues(scanner) {
        scanner.skip_blanks();
    }
}

fn continues(scanner: &mut Scanner) -> bool {
    ["\\\r\n", "\\\n", "\\\r"].into_iter().any(|ending| scanner.eat(ending))
}

fn word(scanner: &mut Scanner) -> Result<String, InputError> {
    let mut word = String::new();
    loop {
        word += scanner.take_while(|c| !c.is_whitespace() && !"'\"\\".contains(c));
        if continues(scanner) {
            continue;
        }
        match scanner.peek() {
            Some(mark @ ('\'' | '"')) => word += &quoted(scanner, mark)?,
            Some('\\') => {
                let start = scanner.offset();
                scanner.eat("\\");
                let escaped = scanner.peek().ok_or_else(|| scanner.expected("a character"))?;
                if escaped.is_alphanumeric() && is_path(&word, scanner.rest()) {
                    let message = "a backslash here only escapes the next character; \
                                   write paths with `/`";
                    return Err(scanner.error_at(start, message));
                }
                scanner.eat(&escaped.to_string());
                word.push(escaped);
            }
            _ => return Ok(word),
        }
    }
}

/// Whether the word, of which the start is read and the rest is not, ends in a file extension.
fn is_path(start: &str, rest: &str) -> bool {
    let word = start.to_owned() + rest.split(char::is_whitespace).next().unwrap_or_default();
    let extension = word.rsplit_once('.').map_or("", |(_, extension)| extension);
    extension.len() >= 3 && extension.chars().all(|c| c.is_ascii_alphabetic())
}

/// Text between quotation marks. In double ones, `\"` and `\\` stand for their second character.
fn quoted(scanner: &mut Scanner, mark: char) -> Result<String, InputError> {
    let (start, closing, mut text) = (scanner.offset(), mark.to_string(), String::new());
    scanner.eat(&closing);
    loop {
        text += scanner.take_while(|c| c != mark && !"\\\r\n".contains(c));
        if scanner.eat(&closing) {
            return Ok(text);
        } else if scanner.at_line_end() {
            return Err(scanner.error_at(start, "this quotation mark is never closed"));
        } else if mark == '"' && scanner.eat("\\\"") {
            text.push('"');
        } else if (mark == '"' && scanner.eat("\\\\")) || scanner.eat("\\") {
            text.push('\\');
        }
    }
}

#[cfg(test)]
mod tests {
    use pomcert_read::Input;

    use super::*;

    fn split(line: &str) -> Vec<String> {
        rest_of_line(&mut Scanner::new(&Input::inline(line))).unwrap()
    }

    #[test]
    fn words_are_split_as_a_shell_splits_them() {
        assert_eq!(split("a  'b || c'\td # e"), ["a", "b || c", "d"]);
        assert_eq!(split(r#"'"x y"' "\"z\" \\ \n" ''"#), [r#""x y""#, r#""z" \ \n"#, ""]);
        assert_eq!(split(r"--hide='a b'c\ d a#b '\\'"), ["--hide=a bc d", "a#b", r"\\"]);
        assert_eq!(split("a \\\r\n  b\\\nc\nd"), ["a", "bc"]);
        assert_eq!(split("a;b||c* $HOME"), ["a;b||c*", "$HOME"]);
    }
}
