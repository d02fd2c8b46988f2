//! Processes and systems.

use super::super::fault::{Fault, Outcome};
use super::super::lexer::Token;
use super::super::syntax::*;
use super::{MODIFIERS, Parser, REFUSED};

/// `if`, its condition and its two arms.
type Conditional<'a, T> = (Token<'a>, Expression<'a>, Box<T>, Option<Box<T>>);

impl<'a> Parser<'a> {
    pub(super) fn definition(&mut self) -> Outcome<Definition<'a>> {
        let (mut is_property, mut is_minimal) = (false, false);
        while MODIFIERS.contains(&self.peek(0).text) {
            is_property |= self.at("property");
            is_minimal |= self.take().text == "minimal";
        }
        let Token { text, at } = self.peek(0);
        if REFUSED.contains(&text) {
            return Err(Fault::at(at, format!("`{text}` is not supported")));
        }
        let is_system = self.eat("||");
        let name = self.capital()?;
        let parameters = self.in_parentheses(|parser| {
            let name = parser.capital()?;
            parser.expect("=")?;
            Ok((name, parser.expression()?))
        })?;
        self.expect("=")?;
        let content = if is_system {
            let part = self.part()?;
            let is_high = self.at("<<");
            let labels = self.after(if is_high { "<<" } else { ">>" }, Self::set)?;
            Content::System(part, labels.map(|labels| Priority { is_high, labels }))
        } else {
            Content::Process(self.process(name)?)
        };
        let is_interface = self.at("@");
        let labels = self.after(if is_interface { "@" } else { "\\" }, Self::set)?;
        let hiding = labels.map(|labels| Hiding { is_interface, labels });
        if !self.eat(".") {
            return Err(self.expected(&format!("`.` at the end of {}", name.text)));
        }
        Ok(Definition { name, is_property, is_minimal, parameters, content, hiding })
    }

    /// Nothing, or a list in parentheses.
    fn in_parentheses<T>(&mut self, item: fn(&mut Self) -> Outcome<T>) -> Outcome<Vec<T>> {
        if self.at("(") { self.list(["(", ",", ")"], item) } else { Ok(Vec::new()) }
    }

    pub(super) fn call(&mut self) -> Outcome<Call<'a>> {
        Ok(Call { name: self.capital()?, arguments: self.in_parentheses(Self::expression)? })
    }

    fn conditional<T>(&mut self, arm: fn(&mut Self) -> Outcome<T>) -> Outcome<Conditional<'a, T>> {
        let (keyword, condition) = (self.take(), self.closed_by("then")?);
        Ok((keyword, condition, self.nested(arm)?.into(), self.after("else", arm)?.map(Box::new)))
    }

    fn process(&mut self, name: Token<'a>) -> Outcome<Process<'a>> {
        let mut locals = vec![Local { name, indices: Vec::new(), body: self.body()? }];
        while self.eat(",") {
            let name = self.capital()?;
            let indices = if self.at("[") { self.indices()? } else { Vec::new() };
            self.expect("=")?;
            locals.push(Local { name, indices, body: self.body()? });
        }
        let extension = self.after("+", Self::set)?;
        let renaming = self.after("/", Self::pairs)?.unwrap_or_default();
        Ok(Process { locals, extension, renaming })
    }

    fn body(&mut self) -> Outcome<Body<'a>> {
        let mut calls = Vec::new();
        while self.peek(0).is_capital() && ["(", ";"].contains(&self.peek(1).text) {
            calls.push(self.call()?);
            if !self.eat(";") {
                return Err(self.expected("`;` (a local process takes its indices in `[]`)"));
            }
        }
        let last = if self.at("if") {
            let (keyword, condition, then, otherwise) = self.conditional(Self::body)?;
            Body::If(keyword, condition, then, otherwise)
        } else if self.at("(") {
            Body::Choice(self.list(["(", "|", ")"], Self::branch)?)
        } else if self.peek(0).is_capital() {
            let (name, mut indices) = (self.take(), Vec::new());
            while self.eat("[") {
                indices.push(self.closed_by("]")?);
            }
            Body::Local(name, indices)
        } else {
            return Err(self.expected("a process: `(`, `if` or a name that starts with a capital"));
        };
        Ok(if calls.is_empty() { last } else { Body::Sequence(calls, last.into()) })
    }

    fn branch(&mut self) -> Outcome<Branch<'a>> {
        let keyword = self.peek(0);
        let guard = self.after("when", Self::expression)?.map(|guard| (keyword, guard));
        let mut actions = Vec::new();
        // Before `)` or `|`, the name of a set is that of a local process.
        let is_last = |parser: &Self| [")", "|"].contains(&parser.peek(1).text);
        while actions.is_empty() || self.at_label() && !(self.peek(0).is_capital() && is_last(self))
        {
            actions.push(self.label()?);
            self.expect("->")?;
        }
        Ok(Branch { guard, actions, then: self.body()? })
    }

    fn part(&mut self) -> Outcome<Part<'a>> {
        if self.eat("forall") {
            return Ok(Part::ForAll(self.indices()?, self.nested(Self::part)?.into()));
        } else if self.at("if") {
            let (keyword, condition, then, otherwise) = self.conditional(Self::part)?;
            return Ok(Part::If(keyword, condition, then, otherwise));
        }
        let (mut shared, mut label) = (None, self.at_label().then(|| self.label()).transpose()?);
        if label.is_some() && self.eat("::") {
            (shared, label) = (label, self.at_label().then(|| self.label()).transpose()?);
        }
        if label.is_some() {
            self.expect(":")?;
        }
        let mut part = match self.at("(") {
            true => Part::Parallel(self.list(["(", "||", ")"], Self::part)?),
            false => Part::Call(self.call()?),
        };
        if let Some(label) = label {
            part = Part::Labelled(label, part.into());
        }
        if let Some(label) = shared {
            part = Part::Shared(label, part.into());
        }
        Ok(match self.after("/", Self::pairs)? {
            Some(pairs) => Part::Renamed(part.into(), pairs),
            None => part,
        })
    }

    fn pairs(&mut self) -> Outcome<Vec<Pair<'a>>> {
        self.list(["{", ",", "}"], |parser| {
            if parser.eat("forall") {
                return Ok(Pair::ForAll(parser.indices()?, parser.pairs()?));
            }
            let new = parser.label()?;
            parser.expect("/")?;
            Ok(Pair::One { new, old: parser.label()? })
        })
    }
}
