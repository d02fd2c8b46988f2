//! The reader of `--formula`: a condition on the markings of a net (`spec/questions.md`).

use std::collections::{BTreeMap, HashMap};

use pomcert_kernel::reachability::Condition;
use pomcert_kernel::text::{abridge, continues_name, normalise, quote};
use pomcert_theories::property::wording::{KEYWORDS, RELATIONS};
use pomcert_theories::syntax::{Scanner, Text};

use crate::{InputError, pnet, quotes};

const MAX_BYTES: usize = 1 << 20;
/// Of parentheses, `not` and signs.
const MAX_NESTING: usize = 100;
/// The most places and transitions that the names stand for, with repeats.
const MAX_NAMED: usize = 1 << 20;
const MAX_NUMBER: i64 = 1_000_000_000_000_000_000;

/// What the names mean: each is a sum of places, or a choice of transitions.
#[derive(Default)]
pub struct Names {
    pub places: HashMap<String, Vec<u32>>,
    pub transitions: HashMap<String, Vec<u32>>,
}

pub fn read(text: &str, names: &Names) -> Result<Condition, InputError> {
    if text.len() > MAX_BYTES {
        return Err(InputError::new("--formula", "the formula is longer than the limit of 1 MiB"));
    }
    let text = Text::new("--formula", text);
    let mut parser = Parser { scanner: Scanner::new(&text), names, nesting: 0, named: 0 };
    let value = parser.junction("or")?;
    let condition = parser.truth(value)?;
    match parser.scanner.peek() {
        None => Ok(condition),
        Some(_) => Err(parser.scanner.expected("`and`, `or` or the end of the formula")),
    }
}

/// A parenthesis may open either.
enum Value {
    Sum(Sum),
    Truth(Condition),
}

#[derive(Default)]
struct Sum {
    factors: BTreeMap<u32, i64>,
    number: i64,
    /// Whether a place was named, though it may have cancelled out.
    has_place: bool,
    /// Where a number stands that is also the name of a place.
    namesake: Option<usize>,
}

impl Sum {
    /// Adds `times` the other. `None` if a number gets too large.
    fn add(&mut self, other: Self, times: i64) -> Option<()> {
        let add = |total: &mut i64, term: i64| {
            *total = total.checked_add(term.checked_mul(times)?)?;
            (-MAX_NUMBER..=MAX_NUMBER).contains(total).then_some(())
        };
        self.has_place |= other.has_place;
        self.namesake = self.namesake.or(other.namesake);
        add(&mut self.number, other.number)?;
        other.factors.into_iter().try_for_each(|(p, n)| add(self.factors.entry(p).or_default(), n))
    }
}

struct Parser<'a> {
    scanner: Scanner<'a>,
    names: &'a Names,
    nesting: usize,
    named: usize,
}

type Parsed<T> = Result<T, InputError>;

impl Parser<'_> {
    /// `or` joins what `and` has joined.
    fn junction(&mut self, word: &str) -> Parsed<Value> {
        let part = |p: &mut Self| if word == "or" { p.junction("and") } else { p.negation() };
        let first = part(self)?;
        if !self.sees(word) {
            return Ok(first);
        }
        let mut parts = vec![self.truth(first)?];
        while self.sees(word) {
            self.scanner.eat(word);
            let next = part(self)?;
            parts.push(self.truth(next)?);
        }
        Ok(Value::Truth(if word == "or" { Condition::Any(parts) } else { Condition::All(parts) }))
    }

    fn negation(&mut self) -> Parsed<Value> {
        if !self.sees("not") {
            return self.comparison();
        }
        self.scanner.eat("not");
        let part = self.nested(Self::negation)?;
        Ok(Value::Truth(Condition::Not(Box::new(self.truth(part)?))))
    }

    fn comparison(&mut self) -> Parsed<Value> {
        let (start, left) = (self.scanner.offset(), self.sum()?);
        let Some((sign, relation)) = RELATIONS.into_iter().find(|(sign, _)| self.eat(sign)) else {
            return Ok(left);
        };
        let _ = sign == "=" && self.scanner.eat("=");
        let mut difference = self.number(left, start)?;
        self.add(&mut difference, Self::sum, -1)?;
        let Sum { factors, number, has_place, namesake } = difference;
        if let (false, Some(start)) = (has_place, namesake) {
            return Err(self.error(start, "this is a number; write the place in double quotes"));
        }
        let terms = factors.into_iter().filter(|&(_, factor)| factor != 0).collect();
        Ok(Value::Truth(Condition::Compare(terms, relation, -number)))
    }

    fn sum(&mut self) -> Parsed<Value> {
        let (start, first) = (self.scanner.offset(), self.product()?);
        if !matches!(self.scanner.peek(), Some('+' | '-')) {
            return Ok(first);
        }
        let mut sum = self.number(first, start)?;
        while let Some((_, times)) = [("+", 1), ("-", -1)].into_iter().find(|s| self.eat(s.0)) {
            self.add(&mut sum, Self::product, times)?;
        }
        Ok(Value::Sum(sum))
    }

    fn product(&mut self) -> Parsed<Value> {
        let (start, mut value) = (self.scanner.offset(), self.factor()?);
        while self.eat("*") {
            let next = self.factor()?;
            let (left, right) = (self.number(value, start)?, self.number(next, start)?);
            let (sum, times) = match (left.has_place, right.has_place) {
                (true, true) => return Err(self.error(start, "places cannot be multiplied")),
                (true, false) => (left, right.number),
                (false, _) => (right, left.number),
            };
            self.count(sum.factors.len(), start)?;
            let mut product = Sum::default();
            product.add(sum, times).ok_or_else(|| self.too_large(start))?;
            value = Value::Sum(product);
        }
        Ok(value)
    }

    fn factor(&mut self) -> Parsed<Value> {
        let mut sum = Sum::default();
        if self.eat("(") {
            let value = self.nested(|parser| parser.junction("or"))?;
            return self.scanner.expect(")").map(|()| value);
        } else if self.eat("-") {
            self.nested(|parser| parser.add(&mut sum, Self::factor, -1))?;
            return Ok(Value::Sum(sum));
        } else if KEYWORDS.iter().any(|word| self.sees(word)) {
            let message = "expected a place or a number; a place of this name needs double quotes";
            return Err(self.error(self.scanner.offset(), message));
        }
        let (start, is_bare) =
            (self.scanner.offset(), self.scanner.peek().is_some_and(continues_name));
        let word = self.word("a place, a number or `(`")?;
        if is_bare && word == "enabled" && self.eat("(") {
            self.scanner.skip_space();
            let (start, name) = (self.scanner.offset(), self.word("a transition")?);
            let transitions = self.resolve(&self.names.transitions, "transition", &name, start)?;
            return self
                .scanner
                .expect(")")
                .map(|()| Value::Truth(Condition::Enabled(transitions)));
        } else if is_bare && word.bytes().all(|byte| byte.is_ascii_digit()) {
            let number = word.parse().ok().filter(|&number| number <= MAX_NUMBER);
            sum.number = number.ok_or_else(|| self.too_large(start))?;
            sum.namesake = self.names.places.contains_key(&word).then_some(start);
        } else {
            let places = self.resolve(&self.names.places, "place", &word, start)?;
            (sum.factors, sum.has_place) = (places.into_iter().map(|p| (p, 1)).collect(), true);
        }
        Ok(Value::Sum(sum))
    }

    /// As in a marking. Line ends count as blanks here.
    fn word(&mut self, wanted: &str) -> Parsed<String> {
        if !self.scanner.peek().is_some_and(|c| c == '"' || quotes::opens(c) || continues_name(c)) {
            return Err(self.scanner.expected(wanted));
        }
        pnet::word(&mut self.scanner, wanted).inspect(|_| self.scanner.skip_space())
    }

    fn resolve(
        &mut self,
        known: &HashMap<String, Vec<u32>>,
        noun: &str,
        name: &str,
        start: usize,
    ) -> Parsed<Vec<u32>> {
        if let Some(found) = known.get(name).or_else(|| known.get(&normalise(name))) {
            return self.count(found.len(), start).map(|()| found.clone());
        }
        let folded = |name: &str| abridge(name, 100).to_lowercase();
        let slips = |other| (strsim::osa_distance(&folded(name), &folded(other)), other);
        let hint = match known.keys().map(String::as_str).map(slips).min() {
            _ if name.split_once('-').is_some_and(|(first, _)| known.contains_key(first)) => {
                "; a minus sign needs a blank before it".into()
            }
            Some((slips, other)) if 2 * slips <= name.len() + 1 => {
                format!("; did you mean {}?", quote(other))
            }
            Some((_, other)) => format!("; the nearest name is {}", quote(other)),
            None => String::new(),
        };
        Err(self.error(start, format!("the model has no {noun} named {}{hint}", quote(name))))
    }

    /// Reads a value, and adds `times` that to the sum.
    fn add(
        &mut self,
        sum: &mut Sum,
        read: fn(&mut Self) -> Parsed<Value>,
        times: i64,
    ) -> Parsed<()> {
        self.scanner.skip_space();
        let (start, value) = (self.scanner.offset(), read(self)?);
        sum.add(self.number(value, start)?, times).ok_or_else(|| self.too_large(start))
    }

    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            let message = format!("the formula nests deeper than the limit of {MAX_NESTING}");
            return Err(self.error(self.scanner.offset(), message));
        }
        read(self).inspect(|_| self.nesting -= 1)
    }

    fn count(&mut self, named: usize, start: usize) -> Parsed<()> {
        self.named += named;
        let message = || format!("written out, the formula passes the limit of {MAX_NAMED} names");
        if self.named <= MAX_NAMED { Ok(()) } else { Err(self.error(start, message())) }
    }

    /// The value must be a condition, and has just been read.
    fn truth(&self, value: Value) -> Parsed<Condition> {
        match value {
            Value::Truth(condition) => Ok(condition),
            Value::Sum(_) => Err(self.scanner.expected("a comparison such as `>= 1`")),
        }
    }

    fn number(&self, value: Value, start: usize) -> Parsed<Sum> {
        match value {
            Value::Sum(sum) => Ok(sum),
            Value::Truth(_) => {
                Err(self.error(start, "this is a condition, where a number is needed"))
            }
        }
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.scanner.skip_space();
        self.scanner.eat(sign)
    }

    /// Whether the keyword comes next, as a word of its own.
    fn sees(&mut self, word: &str) -> bool {
        self.scanner.skip_space();
        let goes_on = |c: char| continues_name(c) || ".'-".contains(c);
        self.scanner.rest().strip_prefix(word).is_some_and(|rest| !rest.starts_with(goes_on))
    }

    fn too_large(&self, start: usize) -> InputError {
        self.error(start, "a number here passes the limit of 10^18")
    }

    fn error(&self, start: usize, message: impl Into<String>) -> InputError {
        self.scanner.error_at(start, message)
    }
}
