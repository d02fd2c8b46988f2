//! FSP's words and signs.

use super::fault::{Fault, MAX_NAME_BYTES, Outcome};

/// The words that are no names.
const KEYWORDS: &str = "actions animation assert compose const constraint controls deterministic \
    else fluent forall if initially ltl_property menu minimal progress property range set target \
    tau then when";
const PAIRS: [&str; 11] = ["->", "..", "::", "||", "&&", "==", "!=", "<=", ">=", "<<", ">>"];
const SIGNS: &str = "()[]{}<>=.,:;|&^+-*/%!\\@#'";

/// A word, a number, a string or a sign. The empty token ends the text.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl Token<'_> {
    /// The name of a process, a constant, a range or a set.
    pub fn is_capital(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }

    /// The name of an action or a variable.
    pub fn is_small(&self) -> bool {
        self.text.starts_with(starts_name) && !self.is_capital() && !self.is_keyword()
    }

    pub fn is_keyword(&self) -> bool {
        KEYWORDS.split(' ').any(|keyword| keyword == self.text)
    }
}

fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// The first `most` tokens of the text, or all of them.
pub fn tokens(text: &str, most: usize) -> Outcome<Vec<Token<'_>>> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next().filter(|_| tokens.len() < most) {
        let at = text.len() - rest.len();
        let until = |open: &str, close: &str, what: &str| match rest[open.len()..].find(close) {
            Some(inside) => Ok(open.len() + inside + close.len()),
            None => Err(Fault::at(at, format!("this {what} is never closed"))),
        };
        let length = if rest.starts_with("//") {
            rest.find(['\n', '\r']).unwrap_or(rest.len())
        } else if rest.starts_with("/*") {
            until("/*", "*/", "comment")?
        } else if first == '"' {
            until("\"", "\"", "quotation mark")?
        } else if starts_name(first) || first.is_ascii_digit() {
            match rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()) {
                length @ ..=MAX_NAME_BYTES => length,
                _ => {
                    return Err(Fault::at(
                        at,
                        format!("a word has at most {MAX_NAME_BYTES} bytes"),
                    ));
                }
            }
        } else if PAIRS.iter().any(|pair| rest.starts_with(pair)) {
            2
        } else if SIGNS.contains(first) {
            1
        } else {
            return Err(Fault::at(at, format!("`{first}` has no meaning in FSP")));
        };
        if !rest.starts_with("//") && !rest.starts_with("/*") {
            tokens.push(Token { text: &rest[..length], at });
        }
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}
