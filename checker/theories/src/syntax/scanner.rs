//! A cursor over text, with the lexical rules that the text formats share.

use super::{InputError, Text};
use pomcert_kernel::text::{continues_name, starts_name};

#[derive(Clone)]
pub struct Scanner<'a> {
    input: &'a Text,
    offset: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(input: &'a Text) -> Self {
        Self { input, offset: 0 }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn rest(&self) -> &'a str {
        &self.input.text()[self.offset..]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    /// Consumes the text if it comes next.
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        self.offset += if found { text.len() } else { 0 };
        found
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !wanted(c)).unwrap_or(rest.len())];
        self.offset += taken.len();
        taken
    }

    /// Skips white space and a `#` comment, up to the end of the line.
    pub fn skip_blanks(&mut self) {
        self.take_while(|c| c.is_whitespace() && !is_line_end(c));
        if self.eat("#") {
            self.take_while(|c| !is_line_end(c));
        }
    }

    /// Skips white space and `#` comments, across lines.
    pub fn skip_space(&mut self) {
        self.skip_blanks();
        while !self.take_while(is_line_end).is_empty() {
            self.skip_blanks();
        }
    }

    /// Skips the comments of C as well. It stops before a `/*` that is never closed.
    pub fn skip_c_space(&mut self) {
        loop {
            self.skip_space();
            if self.eat("//") {
                self.take_while(|c| !is_line_end(c));
            } else if let Some(end) = self.rest().strip_prefix("/*").and_then(|s| s.find("*/")) {
                self.offset += end + "/**/".len();
            } else {
                return;
            }
        }
    }

    pub fn at_line_end(&self) -> bool {
        self.peek().is_none_or(is_line_end)
    }

    /// A bare or quoted name, if one comes next.
    pub fn name(&mut self) -> Result<Option<String>, InputError> {
        match self.peek() {
            Some('"') => self.quoted().map(Some),
            Some(c) if starts_name(c) => Ok(Some(self.take_while(continues_name).to_owned())),
            _ => Ok(None),
        }
    }

    /// Text in double quotes on one line, with the escapes `\"`, `\\` and `\u{…}`.
    pub fn quoted(&mut self) -> Result<String, InputError> {
        let start = self.offset;
        self.expect("\"")?;
        let mut text = String::new();
        loop {
            text += self.take_while(|c| c != '"' && c != '\\' && !is_line_end(c));
            let escape = self.offset;
            if self.eat("\"") {
                return Ok(text);
            } else if !self.eat("\\") {
                return Err(self.error_at(start, "this quotation mark is never closed"));
            }
            let hint = r#"unknown escape; write \", \\ or \u{…}"#;
            text.push(self.escaped().ok_or_else(|| self.error_at(escape, hint))?);
        }
    }

    fn escaped(&mut self) -> Option<char> {
        if self.eat("u{") {
            let code = u32::from_str_radix(self.take_while(|c| c.is_ascii_hexdigit()), 16).ok()?;
            return char::from_u32(code).filter(|_| self.eat("}"));
        }
        [("\"", '"'), ("\\", '\\')].into_iter().find(|(text, _)| self.eat(text)).map(|(_, c)| c)
    }

    pub fn number(&mut self) -> Result<u32, InputError> {
        let start = self.offset;
        match self.take_while(|c| c.is_ascii_digit()) {
            "" => Err(self.expected("a number")),
            digits => digits.parse().map_err(|_| self.error_at(start, "this number is too large")),
        }
    }

    pub fn expect(&mut self, text: &str) -> Result<(), InputError> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// An error here that names what was wanted and what was found.
    pub fn expected(&self, wanted: &str) -> InputError {
        if self.rest().strip_prefix("/*").is_some_and(|comment| !comment.contains("*/")) {
            return self.error_at(self.offset, "this comment is never closed");
        }
        let found = match self.peek() {
            None => "the end of the input".into(),
            Some(c) if is_line_end(c) => "the end of the line".into(),
            Some(c) => format!("`{c}`"),
        };
        self.error_at(self.offset, format!("expected {wanted}, found {found}"))
    }

    pub fn error_at(&self, offset: usize, message: impl Into<String>) -> InputError {
        self.input.error_at(offset, message)
    }
}

fn is_line_end(c: char) -> bool {
    c == '\n' || c == '\r'
}
