//! From tokens to a [`File`], by recursive descent.

mod definitions;
mod terms;

use std::collections::HashMap;

use pomcert_kernel::text::abridge;

use super::fault::{Fault, MAX_NESTING, Outcome};
use super::lexer::{Token, tokens};
use super::syntax::{Call, Declaration, File};

/// They change no machine, and end without a dot.
const SKIPPED: [&str; 5] = ["progress", "menu", "fluent", "animation", "assert"];
const REFUSED: [&str; 3] = ["deterministic", "constraint", "ltl_property"];
const MODIFIERS: [&str; 3] = ["property", "minimal", "compose"];
const DECLARATIONS: [&str; 3] = ["const", "range", "set"];

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    /// The offset of the text's end.
    end: usize,
    nesting: usize,
    /// `range` or `set`, for the names declared so far as one of these.
    domains: HashMap<&'a str, &'a str>,
}

pub fn file(text: &str) -> Outcome<File<'_>> {
    let (mut parser, mut file) = (Parser::new(text, usize::MAX)?, File::default());
    while !parser.at("") {
        let keyword = parser.peek(0).text;
        if DECLARATIONS.contains(&keyword) {
            file.declarations.push(parser.declaration()?);
        } else if SKIPPED.contains(&keyword) {
            file.skipped.push((keyword, parser.skip_declaration()?));
        } else {
            file.definitions.push(parser.definition()?);
        }
    }
    Ok(file)
}

/// `NAME` or `NAME(ARGUMENTS)`, and nothing else.
pub fn call(text: &str) -> Outcome<Call<'_>> {
    let mut parser = Parser::new(text, usize::MAX)?;
    let call = parser.call()?;
    if parser.at("") { Ok(call) } else { Err(parser.expected("`(` or nothing more")) }
}

/// Whether the text starts with the head of a declaration or a definition.
pub fn opens_file(text: &str) -> bool {
    Parser::new(text, 6).is_ok_and(|mut parser| {
        while parser.peek(0).is_keyword() || parser.at("||") {
            parser.take();
        }
        parser.at_head(0) || parser.next > 0 && parser.peek(1).text == "["
    })
}

impl<'a> Parser<'a> {
    fn new(text: &'a str, most: usize) -> Outcome<Self> {
        let (tokens, end) = (tokens(text, most)?, text.trim_end().len());
        Ok(Self { tokens, next: 0, end, nesting: 0, domains: HashMap::new() })
    }

    fn declaration(&mut self) -> Outcome<(Token<'a>, Declaration<'a>)> {
        let (keyword, name) = (self.take().text, self.capital()?);
        self.expect("=")?;
        let declaration = match keyword {
            "const" => return Ok((name, Declaration::Constant(self.sum()?))),
            "range" => {
                let low = self.sum()?;
                self.expect("..")?;
                Declaration::Range(low, self.sum()?)
            }
            _ => Declaration::Set(self.sets()?),
        };
        match self.domains.insert(name.text, keyword) {
            Some(kind) => Err(Fault::at(name.at, format!("{} is a {kind} already", name.text))),
            None => Ok((name, declaration)),
        }
    }

    /// Passes over all up to the next item, and returns the name. Every item has a `=` outside
    /// brackets, so none can be passed over with it.
    fn skip_declaration(&mut self) -> Outcome<&'a str> {
        self.take();
        let name = self.capital()?.text;
        let (mut open, mut has_equals) = (Vec::new(), false);
        while !(open.is_empty() && has_equals && self.at_item()) {
            match self.peek(0).text {
                "(" => open.push(")"),
                "[" => open.push("]"),
                "{" => open.push("}"),
                close if open.last() == Some(&close) => drop(open.pop()),
                "=" if !has_equals => has_equals = open.is_empty(),
                "=" | ")" | "]" | "}" | "" => {
                    return Err(self.expected(&match (open.last(), has_equals) {
                        (Some(close), _) => format!("`{close}`"),
                        (None, false) => "`=`".into(),
                        (None, true) => "the next definition".into(),
                    }));
                }
                _ => {}
            }
            self.take();
        }
        Ok(name)
    }

    fn at_item(&self) -> bool {
        let keywords = [&DECLARATIONS[..], &SKIPPED, &MODIFIERS, &REFUSED, &[""]];
        keywords.iter().any(|list| list.contains(&self.peek(0).text))
            || self.at_head(usize::from(self.at("||")))
    }

    /// `NAME =` or `NAME(NAME =` comes after so many tokens.
    fn at_head(&self, ahead: usize) -> bool {
        let is = |more: usize, text: &str| self.peek(ahead + more).text == text;
        self.peek(ahead).is_capital() && (is(1, "=") || is(1, "(") && is(3, "="))
    }

    fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens.get(self.next + ahead).copied().unwrap_or(Token { text: "", at: self.end })
    }

    fn take(&mut self) -> Token<'a> {
        let token = self.peek(0);
        self.next += 1;
        token
    }

    fn at(&self, text: &str) -> bool {
        self.peek(0).text == text
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.at(text);
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, text: &str) -> Outcome<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn expected(&self, wanted: &str) -> Fault {
        let token = self.peek(0);
        let found = match token.text {
            "" => "the end of the text".into(),
            word if token.is_keyword() => format!("the keyword `{word}`"),
            text => format!("`{}`", abridge(text, 40)),
        };
        Fault::at(token.at, format!("expected {wanted}, found {found}"))
    }

    fn capital(&mut self) -> Outcome<Token<'a>> {
        match self.peek(0).is_capital() {
            true => Ok(self.take()),
            false => Err(self.expected("a name that starts with a capital")),
        }
    }

    /// `open item (separator item)* close`.
    fn list<T>(
        &mut self,
        [open, separator, close]: [&str; 3],
        item: fn(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        self.expect(open)?;
        let mut items = vec![self.nested(item)?];
        while self.eat(separator) {
            items.push(self.nested(item)?);
        }
        match self.eat(close) {
            true => Ok(items),
            false => Err(self.expected(&format!("`{separator}` or `{close}`"))),
        }
    }

    /// Every cycle of the grammar passes through here.
    fn nested<T>(&mut self, inner: fn(&mut Self) -> Outcome<T>) -> Outcome<T> {
        if self.nesting == MAX_NESTING {
            let message = format!("the text is nested more than {MAX_NESTING} deep");
            return Err(Fault::at(self.peek(0).at, message));
        }
        self.nesting += 1;
        let result = inner(self);
        self.nesting -= 1;
        result
    }

    /// What follows the token, if that comes next.
    fn after<T>(&mut self, text: &str, then: fn(&mut Self) -> Outcome<T>) -> Outcome<Option<T>> {
        self.eat(text).then(|| self.nested(then)).transpose()
    }
}
