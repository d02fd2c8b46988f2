//! The parser of terms. It stops before the first token that cannot continue the term, so that
//! other grammars can embed it.

use super::{Level, MAX_DEPTH, Operator, Term};
use crate::syntax::InputError;
use crate::syntax::Scanner;
use pomcert_kernel::text::continues_name;

/// Longer spellings come before their prefixes.
const OPERATORS: [(&str, Operator); 16] = [
    ("or", Operator::Or),
    ("||", Operator::Or),
    ("and", Operator::And),
    ("&&", Operator::And),
    ("==", Operator::Eq),
    ("=", Operator::Eq),
    ("!=", Operator::Ne),
    ("<=", Operator::Le),
    ("<", Operator::Lt),
    (">=", Operator::Ge),
    (">", Operator::Gt),
    ("+", Operator::Add),
    ("-", Operator::Sub),
    ("*", Operator::Mul),
    ("/", Operator::Div),
    ("%", Operator::Rem),
];

/// Tokens of the embedding grammars that start like an operator.
const FOREIGN: [&str; 11] = ["->", "=>", "++", "--", "+=", "-=", "*=", "/=", "%=", "//", "/*"];

pub fn is_keyword(word: &str) -> bool {
    matches!(word, "true" | "false" | "if" | "then" | "else" | "not" | "and" | "or")
}

/// A term that may run over several lines. Space before and after it is skipped.
pub fn parse(scanner: &mut Scanner) -> Result<Term, InputError> {
    Parser::run(scanner, [|scanner| scanner.skip_space(); 2], false)
}

/// A term that ends with its line, unless a parenthesis is open.
pub fn parse_line(scanner: &mut Scanner) -> Result<Term, InputError> {
    Parser::run(scanner, [|scanner| scanner.skip_blanks(), |scanner| scanner.skip_space()], false)
}

/// A term that may index arrays, and have the comments of C.
pub fn parse_indexed(scanner: &mut Scanner) -> Result<Term, InputError> {
    Parser::run(scanner, [|scanner| scanner.skip_c_space(); 2], true)
}

struct Parser<'s, 'a> {
    scanner: &'s mut Scanner<'a>,
    /// How to skip space outside and inside parentheses.
    skip: [fn(&mut Scanner); 2],
    indexed: bool,
    parentheses: usize,
    recursion: usize,
}

/// A term and its depth.
type Parsed = Result<(Term, usize), InputError>;

impl<'s, 'a> Parser<'s, 'a> {
    fn run(
        scanner: &'s mut Scanner<'a>,
        skip: [fn(&mut Scanner); 2],
        indexed: bool,
    ) -> Result<Term, InputError> {
        let (term, _) =
            Self { scanner, skip, indexed, parentheses: 0, recursion: 0 }.term(Level::If)?;
        Ok(term)
    }

    fn skip(&mut self) {
        self.skip[usize::from(self.parentheses > 0)](self.scanner);
    }

    /// Consumes a symbol, or a word that is not the start of a longer one.
    fn eat(&mut self, token: &str) -> bool {
        self.skip();
        let after = self.scanner.rest().strip_prefix(token).unwrap_or_default();
        !(is_keyword(token) && after.starts_with(continues_name)) && self.scanner.eat(token)
    }

    fn expect(&mut self, token: &str) -> Result<(), InputError> {
        if self.eat(token) { Ok(()) } else { Err(self.scanner.expected(&format!("`{token}`"))) }
    }

    fn too_deep(&self) -> InputError {
        let message = format!("the term nests more than {MAX_DEPTH} deep");
        self.scanner.error_at(self.scanner.offset(), message)
    }

    /// A new term over subterms of the given depth.
    fn node(&self, term: Term, below: usize) -> Parsed {
        if below < MAX_DEPTH { Ok((term, below + 1)) } else { Err(self.too_deep()) }
    }

    /// A term whose operators bind at least as tightly as `level`.
    fn term(&mut self, level: Level) -> Parsed {
        // A printed term has at most one pair of parentheses for each level of depth.
        if self.parentheses > MAX_DEPTH || self.recursion > 2 * MAX_DEPTH {
            return Err(self.too_deep());
        }
        self.recursion += 1;
        let (mut term, mut depth) = self.prefixed()?;
        let mut compared = false;
        while let Some(operator) = self.operator(level) {
            if compared && operator.is_comparison() {
                let message = "comparisons do not chain; use `and` or parentheses";
                return Err(self.scanner.error_at(self.scanner.offset() - 1, message));
            }
            compared = operator.is_comparison();
            let (right, below) = self.term(operator.operand_level())?;
            (term, depth) = self.node(Term::binary(operator, term, right), depth.max(below))?;
        }
        if level == Level::If && self.eat("?") {
            (term, depth) = self.branches((term, depth), ":")?;
        }
        self.recursion -= 1;
        Ok((term, depth))
    }

    fn operator(&mut self, level: Level) -> Option<Operator> {
        self.skip();
        if FOREIGN.iter().any(|token| self.scanner.rest().starts_with(token)) {
            return None;
        }
        let mut tight_enough = OPERATORS.iter().filter(|(_, operator)| operator.level() >= level);
        tight_enough.find(|(token, _)| self.eat(token)).map(|&(_, operator)| operator)
    }

    fn branches(&mut self, (condition, depth): (Term, usize), separator: &str) -> Parsed {
        let (then, first) = self.term(Level::If)?;
        self.expect(separator)?;
        let (otherwise, second) = self.term(Level::If)?;
        self.node(Term::conditional(condition, then, otherwise), depth.max(first).max(second))
    }

    fn prefixed(&mut self) -> Parsed {
        if self.eat("if") {
            let condition = self.term(Level::If)?;
            self.expect("then")?;
            self.branches(condition, "else")
        } else if self.eat("not") {
            self.unary(Term::Not, Level::Not)
        } else if self.eat("!") {
            self.unary(Term::Not, Level::Sign)
        } else if self.scanner.rest().starts_with("--") {
            Err(self.scanner.expected("a term"))
        } else if !self.at_number() && self.eat("-") {
            self.unary(Term::Neg, Level::Sign)
        } else {
            self.projected()
        }
    }

    fn unary(&mut self, build: fn(Box<Term>) -> Term, level: Level) -> Parsed {
        let (term, depth) = self.term(level)?;
        self.node(build(Box::new(term)), depth)
    }

    fn projected(&mut self) -> Parsed {
        let (mut term, mut depth) = self.atom()?;
        while self.scanner.rest().strip_prefix('.').is_some_and(starts_with_digit) {
            self.scanner.eat(".");
            let index = self.scanner.number()?;
            (term, depth) = self.node(Term::Project(Box::new(term), index), depth)?;
        }
        while self.indexed && self.eat("[") {
            let (index, below) = self.term(Level::If)?;
            (term, depth) = if self.eat(":=") {
                let (value, last) = self.term(Level::If)?;
                let update = Term::Update(term.into(), index.into(), value.into());
                self.node(update, depth.max(below).max(last))?
            } else {
                self.node(Term::Element(term.into(), index.into()), depth.max(below))?
            };
            self.expect("]")?;
        }
        Ok((term, depth))
    }

    fn at_number(&self) -> bool {
        let rest = self.scanner.rest();
        starts_with_digit(rest.strip_prefix('-').unwrap_or(rest))
    }

    fn number(&mut self) -> Parsed {
        let start = self.scanner.offset();
        let sign = if self.scanner.eat("-") { "-" } else { "" };
        let digits = self.scanner.take_while(continues_name);
        let fault = match format!("{sign}{digits}").parse() {
            _ if !digits.bytes().all(|byte| byte.is_ascii_digit()) => "this is no decimal number",
            _ if digits.len() > 1 && digits.starts_with('0') => "a number cannot start with 0",
            Ok(number) => return Ok((Term::Int(number), 1)),
            Err(_) => "this number does not fit in 64 bits",
        };
        Err(self.scanner.error_at(start, fault))
    }

    fn atom(&mut self) -> Parsed {
        if self.at_number() {
            return self.number();
        }
        if self.eat("(") {
            return match self.list()? {
                (terms, depth) if terms.len() > 1 => self.node(Term::Tuple(terms), depth),
                (mut terms, depth) => terms.pop().map(|term| (term, depth)).ok_or_else(|| {
                    self.scanner.error_at(self.scanner.offset() - 1, "expected a term, found `)`")
                }),
            };
        }
        let (start, literal) = (self.scanner.offset(), self.eat("@"));
        let bare = self.scanner.peek() != Some('"');
        let name = self.scanner.name()?.ok_or_else(|| self.scanner.expected("a term"))?;
        match name.as_str() {
            _ if literal => Ok((Term::Name(name), 1)),
            "true" | "false" if bare => Ok((Term::Bool(name == "true"), 1)),
            word if bare && is_keyword(word) => {
                Err(self.scanner.error_at(start, format!("expected a term, found `{word}`")))
            }
            _ if self.eat("(") => {
                let (arguments, depth) = self.list()?;
                self.node(Term::Call(name, arguments), depth)
            }
            _ => Ok((Term::Var(name), 1)),
        }
    }

    /// Terms between commas, up to and including the closing parenthesis.
    fn list(&mut self) -> Result<(Vec<Term>, usize), InputError> {
        self.parentheses += 1;
        let (mut terms, mut deepest) = (Vec::new(), 0);
        while !self.eat(")") {
            if !terms.is_empty() && !self.eat(",") {
                return Err(self.scanner.expected("`,` or `)`"));
            }
            let (term, depth) = self.term(Level::If)?;
            terms.push(term);
            deepest = deepest.max(depth);
        }
        self.parentheses -= 1;
        Ok((terms, deepest))
    }
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}
