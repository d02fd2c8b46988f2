//! The token layer of every text format: words and symbols, with gaps between them.

use super::{InputError, Scanner};
use pomcert_kernel::text::continues_name;

/// A parser says where its scanner is and what its gaps are. Every method skips a gap first.
pub trait Tokens<'a>: Sized {
    /// Skips what may stand between two tokens.
    const GAP: fn(&mut Scanner<'a>) = Scanner::skip_space;

    /// The scanner where it stands.
    fn scanner(&mut self) -> &mut Scanner<'a>;

    /// The scanner at the start of the next token.
    fn ahead(&mut self) -> &mut Scanner<'a> {
        let scanner = self.scanner();
        Self::GAP(scanner);
        scanner
    }

    /// The offset of the next token.
    fn offset(&mut self) -> usize {
        self.ahead().offset()
    }

    /// Skips gaps across lines, also where a line end is a token.
    fn skip_lines(&mut self) {
        while !self.ahead().take_while(char::is_whitespace).is_empty() {}
    }

    fn at_end(&mut self) -> bool {
        self.ahead().peek().is_none()
    }

    /// Whether this symbol or whole word comes next.
    fn at(&mut self, token: &str) -> bool {
        let after = self.ahead().rest().strip_prefix(token);
        after.is_some_and(|s| !(token.ends_with(continues_name) && s.starts_with(continues_name)))
    }

    fn eat(&mut self, token: &str) -> bool {
        self.at(token) && self.scanner().eat(token)
    }

    /// Consumes all of the tokens or none.
    fn eat_all(&mut self, tokens: &[&str]) -> bool {
        let before = self.ahead().clone();
        let found = tokens.iter().all(|token| self.eat(token));
        if !found {
            *self.scanner() = before;
        }
        found
    }

    fn expect(&mut self, token: &str) -> Result<(), InputError> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&mut self, wanted: &str) -> InputError {
        self.ahead().expected(wanted)
    }

    /// One or more items between commas. A line may end after a comma.
    fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, InputError>,
    ) -> Result<Vec<T>, InputError> {
        let mut items = vec![item(self)?];
        while self.eat(",") {
            self.skip_lines();
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number of items between commas, then the closing token.
    fn list_until<T>(
        &mut self,
        close: &str,
        item: impl FnMut(&mut Self) -> Result<T, InputError>,
    ) -> Result<Vec<T>, InputError> {
        self.skip_lines();
        let items = if self.at(close) { Vec::new() } else { self.list(item)? };
        self.skip_lines();
        if self.eat(close) { Ok(items) } else { Err(self.expected(&format!("`,` or `{close}`"))) }
    }
}
