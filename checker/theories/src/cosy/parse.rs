//! The reader of `.cosy` text. It builds a nondeterministic automaton for each path as it goes.

use std::collections::{HashMap, HashSet};

use super::automaton::{Fragment, Sketch};
use crate::syntax::{InputError, Scanner, Text, Tokens};
use pomcert_kernel::text::{continues_name, normalise, starts_name};

const MAX_PATHS: usize = 2048;
const MAX_EVENTS: usize = 4096;
/// The most times that events are named, in all paths together.
const MAX_MENTIONS: usize = 1_000_000;
const MAX_NESTING: usize = 200;
const KEYWORDS: [&str; 4] = ["program", "endprogram", "path", "end"];

#[derive(Default)]
pub(super) struct Syntax {
    /// In order of first mention.
    pub events: Vec<String>,
    pub paths: Vec<Path>,
}

#[derive(Default)]
pub(super) struct Path {
    /// The normal form.
    pub text: String,
    pub sketch: Sketch,
    /// Where the repeated body starts and ends.
    pub start: u32,
}

pub(super) fn program(input: &Text) -> Result<Syntax, InputError> {
    let mut parser = Parser {
        scanner: Scanner::new(input),
        syntax: Syntax::default(),
        path: Path::default(),
        numbers: HashMap::new(),
        path_names: HashSet::new(),
        mentions: 0,
    };
    parser.keyword("program", "`program`")?;
    parser.path("`path`")?;
    while !parser.eat("endprogram") {
        parser.path("`path` or `endprogram`")?;
    }
    match parser.ahead().peek() {
        None => Ok(parser.syntax),
        Some(_) => Err(parser.scanner.expected("nothing after `endprogram`")),
    }
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    syntax: Syntax,
    /// The path being read.
    path: Path,
    numbers: HashMap<String, u32>,
    path_names: HashSet<String>,
    mentions: usize,
}

impl<'a> Tokens<'a> for Parser<'a> {
    fn scanner(&mut self) -> &mut Scanner<'a> {
        &mut self.scanner
    }
}

impl<'a> Parser<'a> {
    fn path(&mut self, wanted: &str) -> Result<(), InputError> {
        self.within(self.syntax.paths.len(), MAX_PATHS, "paths")?;
        let start = self.ahead().clone();
        if let Some(name) = self.name() {
            if !self.symbol(":") {
                self.scanner = start;
                return Err(self.unexpected(wanted));
            }
            self.path.text = format!("{name}: ");
            if !self.path_names.insert(name) {
                return Err(start.error_at(start.offset(), "there is already a path of this name"));
            }
        }
        self.keyword("path", wanted)?;
        self.path.text += "path ";
        let body = self.sequence(0)?;
        self.keyword("end", "`;`, `,` or `end`")?;
        self.path.text += " end";
        self.path.start = self.path.sketch.star(body).entry;
        self.syntax.paths.push(std::mem::take(&mut self.path));
        Ok(())
    }

    fn sequence(&mut self, depth: usize) -> Result<Fragment, InputError> {
        let mut whole = self.choice(depth)?;
        while self.symbol(";") {
            let next = self.choice(depth)?;
            whole = self.path.sketch.sequence(whole, next);
        }
        Ok(whole)
    }

    fn choice(&mut self, depth: usize) -> Result<Fragment, InputError> {
        let mut options = vec![self.atom(depth)?];
        while self.symbol(",") {
            options.push(self.atom(depth)?);
        }
        Ok(self.path.sketch.choice(&options))
    }

    fn atom(&mut self, depth: usize) -> Result<Fragment, InputError> {
        let atom = if self.symbol("(") {
            self.within(depth, MAX_NESTING, "nested parentheses")?;
            let inner = self.sequence(depth + 1)?;
            if !self.symbol(")") {
                return Err(self.unexpected("`;`, `,` or `)`"));
            }
            inner
        } else {
            self.event()?
        };
        Ok(if self.symbol("*") { self.path.sketch.star(atom) } else { atom })
    }

    fn event(&mut self) -> Result<Fragment, InputError> {
        self.within(self.mentions, MAX_MENTIONS, "mentions of events")?;
        self.mentions += 1;
        let name = self.name().ok_or_else(|| self.unexpected("an event or `(`"))?;
        self.path.text += &name;
        if !self.numbers.contains_key(&name) {
            self.within(self.numbers.len(), MAX_EVENTS, "events")?;
            self.numbers.insert(name.clone(), self.numbers.len() as u32);
            self.syntax.events.push(name.clone());
        }
        Ok(self.path.sketch.event(self.numbers[&name]))
    }

    /// Refuses one more of something that has reached its limit.
    fn within(&mut self, so_far: usize, limit: usize, what: &str) -> Result<(), InputError> {
        if so_far < limit {
            return Ok(());
        }
        let message = format!("a program may have at most {limit} {what}");
        let offset = self.offset();
        Err(self.scanner.error_at(offset, message))
    }

    /// The word that comes next, which may be empty.
    fn word(&mut self) -> &'a str {
        self.ahead().clone().take_while(continues_name)
    }

    fn name(&mut self) -> Option<String> {
        let word = self.word();
        let is_name = word.starts_with(starts_name) && !KEYWORDS.contains(&word);
        (is_name && self.eat(word)).then(|| normalise(word))
    }

    /// Consumes the symbol if it comes next, and copies it to the normal form.
    fn symbol(&mut self, symbol: &str) -> bool {
        let found = self.eat(symbol);
        self.path.text += if found { symbol } else { "" };
        found
    }

    fn keyword(&mut self, keyword: &str, wanted: &str) -> Result<(), InputError> {
        if self.eat(keyword) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn unexpected(&mut self, wanted: &str) -> InputError {
        let found = match self.word() {
            "" => return self.scanner.expected(wanted),
            word => pomcert_kernel::text::abridge(word, 40),
        };
        self.scanner.error_at(self.scanner.offset(), format!("expected {wanted}, found `{found}`"))
    }
}
