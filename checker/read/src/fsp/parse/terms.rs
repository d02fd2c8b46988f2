//! Expressions, labels and sets.

use super::super::fault::{Fault, Outcome};
use super::super::syntax::{Domain, Expression, Label, Piece, Set};
use super::Parser;

/// C's binary operators, the loosest first.
const LEVELS: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];
const SUM: usize = 8;

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Outcome<Expression<'a>> {
        self.chain(0)
    }

    pub(super) fn sum(&mut self) -> Outcome<Expression<'a>> {
        self.chain(SUM)
    }

    /// An expression whose operators outside brackets are of this level or tighter.
    fn chain(&mut self, loosest: usize) -> Outcome<Expression<'a>> {
        let (first, mut rest) = (self.operand()?, Vec::new());
        while let Some(level) =
            (loosest..LEVELS.len()).find(|&level| LEVELS[level].contains(&self.peek(0).text))
        {
            rest.push((self.take(), self.chain(level + 1)?));
        }
        Ok(if rest.is_empty() { first } else { Expression::Chain(first.into(), rest) })
    }

    fn operand(&mut self) -> Outcome<Expression<'a>> {
        let token = self.peek(0);
        if token.is_capital() || token.is_small() {
            return Ok(Expression::Name(self.take()));
        } else if token.text.starts_with(|c: char| c.is_ascii_digit()) {
            let wrong = || Fault::at(token.at, "this is not a number of 32 bits");
            return number(self.take().text).map(Expression::Number).ok_or_else(wrong);
        } else if !["+", "-", "!", "'", "#", "@", "("].contains(&token.text) {
            return Err(self.expected("an expression"));
        }
        Ok(match self.take().text {
            "'" => Expression::Label(token, self.nested(Self::label)?),
            "#" => Expression::Size(self.set()?),
            "@" => {
                self.expect("(")?;
                let set = self.set()?;
                self.expect(",")?;
                Expression::Member(token, set, self.closed_by(")")?.into())
            }
            "(" => self.closed_by(")")?,
            _ => Expression::Unary(token, self.nested(Self::operand)?.into()),
        })
    }

    pub(super) fn closed_by(&mut self, close: &str) -> Outcome<Expression<'a>> {
        let expression = self.nested(Self::expression)?;
        self.expect(close).map(|()| expression)
    }

    pub(super) fn at_label(&self) -> bool {
        self.peek(0).is_small() || self.at("[") || self.at_set()
    }

    fn at_set(&self) -> bool {
        self.at("{") || self.domains.get(self.peek(0).text) == Some(&"set")
    }

    pub(super) fn label(&mut self) -> Outcome<Label<'a>> {
        let mut pieces = vec![self.piece()?];
        while self.at("[") || self.eat(".") {
            pieces.push(self.piece()?);
        }
        Ok(pieces)
    }

    fn piece(&mut self) -> Outcome<Piece<'a>> {
        let token = self.peek(0);
        if token.is_small() {
            Ok(Piece::Word(self.take().text))
        } else if self.at_set() {
            Ok(Piece::Each(None, Domain::Set(self.sets()?)))
        } else if self.at("[") {
            self.nested(Self::index)
        } else if token.text.starts_with(|c: char| c.is_ascii_digit()) {
            Err(Fault::at(token.at, "a number in a label stands in brackets, as in `a[1]`"))
        } else if token.is_capital() {
            Err(self.expected("an action, which starts with a small letter, or an earlier set"))
        } else {
            Err(self.expected("an action"))
        }
    }

    /// One or more.
    pub(super) fn indices(&mut self) -> Outcome<Label<'a>> {
        let mut indices = vec![self.index()?];
        while self.at("[") {
            indices.push(self.index()?);
        }
        Ok(indices)
    }

    fn index(&mut self) -> Outcome<Piece<'a>> {
        self.expect("[")?;
        let variable = (self.peek(0).is_small() && self.peek(1).text == ":").then(|| self.take());
        if variable.is_some() {
            self.take();
        }
        let token = self.peek(0);
        let piece = if self.at_set() {
            Piece::Each(variable, Domain::Set(self.sets()?))
        } else if self.domains.contains_key(token.text) && self.peek(1).text == "]" {
            Piece::Each(variable, Domain::NamedRange(self.take()))
        } else {
            let low = self.expression()?;
            match self.after("..", Self::expression)? {
                Some(high) => Piece::Each(variable, Domain::Range(token, low, high)),
                None if variable.is_none() => Piece::Value(low),
                None => {
                    let message =
                        "expected `LOW..HIGH`, or a range or set that is declared earlier";
                    return Err(Fault::at(token.at, message));
                }
            }
        };
        self.expect("]").map(|()| piece)
    }

    /// A set, or the difference of two.
    pub(super) fn sets(&mut self) -> Outcome<Set<'a>> {
        let set = self.set()?;
        Ok(match self.after("\\", Self::set)? {
            Some(removed) => Set::Difference([set, removed].into()),
            None => set,
        })
    }

    pub(super) fn set(&mut self) -> Outcome<Set<'a>> {
        if self.at("{") {
            self.list(["{", ",", "}"], Self::label).map(Set::Listed)
        } else if self.at_set() {
            Ok(Set::Named(self.take()))
        } else {
            Err(self.expected("`{` or a set that is declared earlier"))
        }
    }
}

/// Decimal, octal or hexadecimal, as in C.
fn number(text: &str) -> Option<i32> {
    match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
        Some(digits) => i32::from_str_radix(digits, 16).ok(),
        None => i32::from_str_radix(text, if text.starts_with('0') { 8 } else { 10 }).ok(),
    }
}
