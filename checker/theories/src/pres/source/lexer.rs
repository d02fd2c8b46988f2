//! What programs and nets share: comments, names, function symbols and sorted terms.

use std::collections::BTreeMap;

use crate::syntax::{InputError, Scanner, Text, Tokens};
use crate::term::{self, Signature, Sort, Term};
use pomcert_kernel::Problem;
use pomcert_kernel::text::{continues_name, count, starts_name};

/// Besides those of terms.
const KEYWORDS: [&str; 12] = [
    "input", "output", "function", "initial", "int", "while", "do", "for", "par", "break",
    "continue", "return",
];

pub struct Lexer<'a> {
    scanner: Scanner<'a>,
    /// The function symbols declared so far, with their arities.
    pub functions: BTreeMap<String, usize>,
}

impl<'a> Tokens<'a> for Lexer<'a> {
    const GAP: fn(&mut Scanner<'a>) = Scanner::skip_c_space;

    fn scanner(&mut self) -> &mut Scanner<'a> {
        &mut self.scanner
    }
}

/// The lines of a well-formed file, with each run of space and comments as one blank or line end.
pub fn plain_lines(input: &Text) -> Vec<String> {
    let (mut scanner, mut text) = (Scanner::new(input), String::new());
    loop {
        let start = scanner.offset();
        scanner.skip_c_space();
        let (gap, Some(next)) = (&input.text()[start..scanner.offset()], scanner.peek()) else {
            return text.lines().map(String::from).collect();
        };
        if !gap.is_empty() && !text.is_empty() {
            text.push(if gap.contains(['\n', '\r']) { '\n' } else { ' ' });
        }
        text.push(next);
        scanner.eat(next.encode_utf8(&mut [0; 4]));
    }
}

impl<'a> Lexer<'a> {
    pub fn new(input: &'a Text) -> Self {
        Self { scanner: Scanner::new(input), functions: BTreeMap::new() }
    }

    pub fn error_at(&self, offset: usize, message: impl Into<String>) -> InputError {
        self.scanner.error_at(offset, message)
    }

    /// A name and its offset.
    pub fn name(&mut self, wanted: &str) -> Result<(String, usize), InputError> {
        let start = self.offset();
        if !self.scanner.peek().is_some_and(starts_name) {
            return Err(self.expected(wanted));
        }
        let name = self.scanner.take_while(continues_name);
        if term::is_keyword(name) || KEYWORDS.contains(&name) {
            return Err(self.error_at(start, format!("expected {wanted}, found `{name}`")));
        }
        term::require_short_name(name).map_err(|message| self.error_at(start, message))?;
        Ok((name.to_owned(), start))
    }

    /// One item of a `function` declaration, such as `f(x, y)`.
    pub fn function(&mut self) -> Result<(), InputError> {
        let (name, start) = self.name("a function symbol")?;
        self.expect("(")?;
        let arity = if self.at(")") { 0 } else { self.list(|l| l.name("a parameter"))?.len() };
        if self.functions.insert(name.clone(), arity).is_some() {
            return Err(self.error_at(start, format!("`{name}` is declared twice")));
        }
        self.expect(")")
    }

    /// Whether `[]` comes next.
    pub fn brackets(&mut self) -> Result<bool, InputError> {
        let found = self.eat("[");
        if found && !self.eat("]") {
            return Err(self.expected("`]`, as an array has no size"));
        }
        Ok(found)
    }

    /// A term and its offset.
    pub fn term(&mut self) -> Result<(Term, usize), InputError> {
        let start = self.offset();
        let term = term::parse_indexed(&mut self.scanner)?;
        let plain = |name: &str| name.starts_with(starts_name) && name.chars().all(continues_name);
        let foreign = |part: &&Term| match part {
            Term::Var(name) => !plain(name),
            _ => matches!(part, Term::Name(_) | Term::Tuple(_) | Term::Project(..)),
        };
        if let Some(part) = term.subterms().find(foreign) {
            let message =
                format!("`{part}`: PRES+ has only integers, arrays, conditions and plain names");
            return Err(self.error_at(start, message));
        }
        Ok((term, start))
    }

    /// Requires the term at this offset to have the sort. Its names are arrays or integers.
    pub fn check(
        &self,
        term: &Term,
        offset: usize,
        sort: &Sort,
        is_array: &dyn Fn(&str) -> bool,
    ) -> Result<(), InputError> {
        let sorts = Sorts { functions: &self.functions, is_array };
        term.check(sort, &sorts).map_err(|cause| self.error_at(offset, cause))
    }
}

struct Sorts<'s> {
    functions: &'s BTreeMap<String, usize>,
    is_array: &'s dyn Fn(&str) -> bool,
}

impl Signature for Sorts<'_> {
    fn variable(&self, name: &str) -> Option<Sort> {
        Some(if (self.is_array)(name) { Sort::Array } else { Sort::Int })
    }

    fn function(&self, name: &str, arguments: &[Sort]) -> Result<Sort, Problem> {
        match self.functions.get(name) {
            None => Err(format!("`{name}` is not declared; write `function {name}(…);`").into()),
            Some(&arity) if Sort::all_agree(arguments, &vec![Sort::Int; arity]) => Ok(Sort::Int),
            Some(&arity) => {
                Err(format!("`{name}` takes {}", count(arity, "integer argument")).into())
            }
        }
    }
}
