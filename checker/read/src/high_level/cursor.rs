//! The pieces that `.hlnet` declarations are made of: words, lists, sorts and multisets.

use crate::InputError;
use pomcert_kernel::model::NamedMarking;
use pomcert_theories::high_level::multiset::MAX_NESTING;
use pomcert_theories::high_level::{Multiset, Sign};
use pomcert_theories::syntax::{Scanner, Tokens};
use pomcert_theories::term::{self, Sort, Term};

pub type Read<T> = Result<T, InputError>;

pub struct Cursor<'a> {
    pub scanner: Scanner<'a>,
    /// Where each clause of the current declaration is blamed.
    pub clauses: Vec<usize>,
}

impl<'a> Tokens<'a> for Cursor<'a> {
    const GAP: fn(&mut Scanner<'a>) = Scanner::skip_blanks;

    fn scanner(&mut self) -> &mut Scanner<'a> {
        &mut self.scanner
    }
}

impl Cursor<'_> {
    pub fn at_line_end(&mut self) -> bool {
        self.at("}") || self.scanner.at_line_end()
    }

    pub fn name(&mut self) -> Read<String> {
        self.scanner.skip_blanks();
        self.scanner.name()?.ok_or_else(|| self.scanner.expected("a name"))
    }

    pub fn name_before(&mut self, token: &str) -> Read<String> {
        let name = self.name()?;
        self.expect(token).map(|()| name)
    }

    pub fn term(&mut self) -> Read<Term> {
        term::parse_line(&mut self.scanner)
    }

    pub fn term_before(&mut self, token: &str) -> Read<Term> {
        let term = self.term()?;
        self.expect(token).map(|()| term)
    }

    /// Clauses in braces, each on its line or ended by `;`.
    pub fn block<T>(&mut self, mut clause: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        let (open, mut clauses) = (self.offset(), Vec::new());
        self.expect("{")?;
        loop {
            self.scanner.skip_space();
            if self.eat("}") {
                return Ok(clauses);
            } else if self.scanner.peek().is_none() {
                return Err(self.scanner.error_at(open, "this brace is never closed"));
            }
            self.clauses.push(self.scanner.offset());
            clauses.push(clause(self)?);
            if !self.eat(";") && !self.at_line_end() {
                return Err(self.scanner.expected("the end of the line"));
            }
        }
    }

    /// Has errors in the current clause point at the next token.
    pub fn blame_next(&mut self) {
        self.clauses.pop();
        let here = self.offset();
        self.clauses.push(here);
    }

    pub fn arrow(&mut self) -> Read<(String, String)> {
        Ok((self.name_before("->")?, self.name()?))
    }

    /// Places between blanks, each with an optional count as in `2*p`.
    pub fn counts(&mut self) -> Read<NamedMarking> {
        let mut counts = Vec::new();
        while !(self.at_line_end() || self.at("->") || self.at(";")) {
            let count = self.count_before("*")?.unwrap_or(1);
            counts.push((self.name()?, count));
        }
        Ok(counts)
    }

    fn count_before(&mut self, mark: &str) -> Read<Option<u32>> {
        self.scanner.skip_blanks();
        let after = self.scanner.rest().trim_start_matches(|c: char| c.is_ascii_digit());
        if !after.trim_start_matches([' ', '\t']).starts_with(mark) {
            return Ok(None);
        }
        let count = self.scanner.number()?;
        self.expect(mark).map(|()| Some(count))
    }

    fn deeper(&mut self, depth: usize) -> Read<usize> {
        let (here, message) = (self.offset(), format!("this nests more than {MAX_NESTING} deep"));
        if depth < MAX_NESTING { Ok(depth + 1) } else { Err(self.scanner.error_at(here, message)) }
    }

    pub fn sort(&mut self) -> Read<Sort> {
        self.sort_at(0)
    }

    fn sort_at(&mut self, depth: usize) -> Read<Sort> {
        let depth = self.deeper(depth)?;
        if self.eat("(") {
            return self.list_until(")", |cursor| cursor.sort_at(depth)).map(Sort::Tuple);
        }
        let first = self.scanner.peek();
        if first.is_some_and(|c| c == '-' || c.is_ascii_digit()) {
            let low = self.bound()?;
            self.expect("..")?;
            return Ok(Sort::Range(low, self.bound()?));
        }
        let name = self.scanner.name()?.ok_or_else(|| self.scanner.expected("a sort"))?;
        Ok(Sort::built_in(&name).filter(|_| first != Some('"')).unwrap_or(Sort::Declared(name)))
    }

    fn bound(&mut self) -> Read<i64> {
        let start = self.offset();
        let text = self.scanner.take_while(|c| c == '-' || c.is_ascii_digit());
        text.parse().map_err(|_| self.scanner.error_at(start, "expected a 64-bit integer"))
    }

    pub fn multiset(&mut self) -> Read<Multiset> {
        self.sum(0)
    }

    fn sum(&mut self, depth: usize) -> Read<Multiset> {
        let mut summands = vec![(Sign::Plus, self.summand(depth)?)];
        let signs = [("++", Sign::Plus), ("--", Sign::Minus)];
        while let Some((_, sign)) = signs.into_iter().find(|(token, _)| self.eat(token)) {
            self.scanner.skip_space();
            summands.push((sign, self.summand(depth)?));
        }
        Ok(Multiset::sum(summands))
    }

    fn summand(&mut self, depth: usize) -> Read<Multiset> {
        let depth = self.deeper(depth)?;
        if let Some(count) = self.count_before("'")? {
            Ok(Multiset::Times(count, Box::new(self.summand(depth)?)))
        } else if self.eat("all") {
            self.sort().map(Multiset::All)
        } else if self.eat("empty") {
            Ok(Multiset::EMPTY)
        } else if self.eat("[") {
            let mut factors = self.list_until("]", |cursor| cursor.sum(depth))?;
            Ok(if factors.len() == 1 { factors.remove(0) } else { Multiset::Product(factors) })
        } else {
            self.term().map(Multiset::One)
        }
    }
}
