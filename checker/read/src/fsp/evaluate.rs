//! The values of expressions, labels and sets.

use std::collections::{HashMap, HashSet};
use std::fmt;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::fault::{Fault, ITEM, MAX_WORK, Outcome, Work};
use super::lexer::Token;
use super::syntax::{Declaration, Domain, Expression, Piece, Set};

#[derive(Clone, PartialEq)]
pub enum Value {
    Number(i32),
    Label(Rc<str>),
}

impl Value {
    /// The label `3` is the number.
    fn of_label(label: &str) -> Self {
        label.parse().map_or_else(|_| Self::Label(label.into()), Self::Number)
    }

    fn number(&self, user: Token) -> Outcome<i32> {
        match self {
            Self::Number(number) => Ok(*number),
            Self::Label(label) => Err(Fault::at(user.at, format!("`{label}` is not a number"))),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Label(label) => label.fmt(f),
        }
    }
}

/// The parameters and variables that are bound.
pub type Scope<'a> = Rc<Vec<(&'a str, Value)>>;

/// What a file declares.
pub struct Values<'a> {
    pub work: Work,
    constants: HashMap<&'a str, Value>,
    ranges: HashMap<&'a str, RangeInclusive<i32>>,
    sets: HashMap<&'a str, Vec<String>>,
}

impl<'a> Values<'a> {
    pub fn new(declarations: &[(Token<'a>, Declaration<'a>)]) -> Outcome<Self> {
        let (constants, ranges, sets) = Default::default();
        let mut values =
            Self { work: Work::new(MAX_WORK, "expanding this"), constants, ranges, sets };
        for (name, declaration) in declarations {
            values.declare(*name, declaration).map_err(|fault| fault.or_at(name.at))?;
        }
        Ok(values)
    }

    fn declare(&mut self, name: Token<'a>, declaration: &Declaration<'a>) -> Outcome<()> {
        let scope = &Scope::default();
        let is_new = match declaration {
            Declaration::Constant(value) => {
                self.constants.insert(name.text, self.value(value, scope)?).is_none()
            }
            Declaration::Range(low, high) => {
                self.ranges.insert(name.text, self.range(name, low, high, scope)?).is_none()
            }
            Declaration::Set(set) => self.sets.insert(name.text, self.set(set, scope)?).is_none(),
        };
        if is_new { Ok(()) } else { Err(Fault::new(format!("{} is declared twice", name.text))) }
    }

    pub fn bind(&self, scope: &Scope<'a>, name: Token<'a>, value: Value) -> Outcome<Scope<'a>> {
        self.work.spend(ITEM + 8 * scope.len())?;
        if scope.iter().any(|(bound, _)| *bound == name.text) {
            return Err(Fault::at(name.at, format!("{} is bound already", name.text)));
        }
        Ok(Rc::new(scope.iter().cloned().chain([(name.text, value)]).collect()))
    }

    pub fn holds(&self, user: Token, test: &Expression<'a>, scope: &Scope<'a>) -> Outcome<bool> {
        Ok(self.value(test, scope)?.number(user)? != 0)
    }

    pub fn value(&self, expression: &Expression<'a>, scope: &Scope<'a>) -> Outcome<Value> {
        self.work.spend(2 + scope.len())?;
        Ok(match expression {
            Expression::Number(number) => Value::Number(*number),
            Expression::Name(name) => {
                let bound = scope.iter().find(|(bound, _)| *bound == name.text);
                let value = bound.map(|(_, value)| value).or_else(|| self.constants.get(name.text));
                value.cloned().ok_or_else(|| undefined(*name))?
            }
            Expression::Label(quote, label) => match &self.labels(label, scope)?[..] {
                [(label, _)] => Value::of_label(label),
                _ => return Err(Fault::at(quote.at, "a value is one label, and not several")),
            },
            Expression::Size(set) => Value::Number(self.set(set, scope)?.len() as i32),
            Expression::Member(sign, set, index) => {
                let (set, index) =
                    (self.set(set, scope)?, self.value(index, scope)?.number(*sign)?);
                let member = usize::try_from(index).ok().and_then(|index| set.get(index));
                let missing = || Fault::at(sign.at, format!("the set has no member {index}"));
                Value::of_label(member.ok_or_else(missing)?)
            }
            Expression::Unary(sign, operand) => {
                let number = self.value(operand, scope)?.number(*sign)?;
                Value::Number(match sign.text {
                    "-" => number.wrapping_neg(),
                    "!" => (number <= 0).into(),
                    _ => number,
                })
            }
            Expression::Chain(first, rest) => {
                rest.iter().try_fold(self.value(first, scope)?, |left, (sign, right)| {
                    self.apply(*sign, &left, &self.value(right, scope)?).map(Value::Number)
                })?
            }
        })
    }

    fn apply(&self, sign: Token, left: &Value, right: &Value) -> Outcome<i32> {
        if let "==" | "!=" = sign.text {
            self.work.spend(if let Value::Label(label) = left { label.len() } else { 0 })?;
            return Ok(((left == right) == (sign.text == "==")).into());
        }
        let (a, b) = (left.number(sign)?, right.number(sign)?);
        Ok(match sign.text {
            "/" | "%" if b == 0 => return Err(Fault::at(sign.at, "this divides by zero")),
            "/" => a.wrapping_div(b),
            "%" => a.wrapping_rem(b),
            "*" => a.wrapping_mul(b),
            "+" => a.wrapping_add(b),
            "-" => a.wrapping_sub(b),
            "<<" => a.wrapping_shl(b as u32),
            ">>" => a.wrapping_shr(b as u32),
            "<" => (a < b).into(),
            "<=" => (a <= b).into(),
            ">" => (a > b).into(),
            ">=" => (a >= b).into(),
            "&" => a & b,
            "^" => a ^ b,
            "|" => a | b,
            "&&" => (a != 0 && b != 0).into(),
            _ => (a != 0 || b != 0).into(),
        })
    }

    fn range(
        &self,
        start: Token,
        low: &Expression<'a>,
        high: &Expression<'a>,
        scope: &Scope<'a>,
    ) -> Outcome<RangeInclusive<i32>> {
        match (self.value(low, scope)?.number(start)?, self.value(high, scope)?.number(start)?) {
            (low, high) if low <= high => Ok(low..=high),
            (low, high) => Err(Fault::at(start.at, format!("the range {low}..{high} is empty"))),
        }
    }

    /// Each member once, in the order written.
    pub fn set(&self, set: &Set<'a>, scope: &Scope<'a>) -> Outcome<Vec<String>> {
        let (mut members, mut excluded) = (Vec::new(), HashSet::new());
        match set {
            Set::Named(name) => {
                let members = self.sets.get(name.text).ok_or_else(|| undefined(*name))?;
                return members.iter().map(|member| self.work.text(member.clone())).collect();
            }
            Set::Listed(labels) => {
                for label in labels {
                    members.extend(self.labels(label, scope)?.into_iter().map(|(text, _)| text));
                }
            }
            Set::Difference(sets) => {
                members = self.set(&sets[0], scope)?;
                excluded.extend(self.set(&sets[1], scope)?);
            }
        }
        members.retain(|member| excluded.insert(member.clone()));
        Ok(members)
    }

    /// Each label that the pieces stand for, with the variables that it binds.
    pub fn labels(
        &self,
        pieces: &[Piece<'a>],
        scope: &Scope<'a>,
    ) -> Outcome<Vec<(String, Scope<'a>)>> {
        let mut spelt = vec![(String::new(), scope.clone())];
        for (number, piece) in pieces.iter().enumerate() {
            self.work.spend(1)?;
            let dot = if number == 0 { "" } else { "." };
            for (start, scope) in std::mem::take(&mut spelt) {
                for value in self.choices(piece, &scope)? {
                    let text = self.work.text(format!("{start}{dot}{value}"))?;
                    spelt.push(match piece {
                        Piece::Each(Some(name), _) => (text, self.bind(&scope, *name, value)?),
                        _ => (text, scope.clone()),
                    });
                }
            }
        }
        Ok(spelt)
    }

    fn choices(&self, piece: &Piece<'a>, scope: &Scope<'a>) -> Outcome<Vec<Value>> {
        let (start, range) = match piece {
            Piece::Word(word) => return Ok(vec![Value::Label((*word).into())]),
            Piece::Value(value) => return Ok(vec![self.value(value, scope)?]),
            Piece::Each(_, Domain::Set(set)) => {
                return Ok(self
                    .set(set, scope)?
                    .iter()
                    .map(|text| Value::of_label(text))
                    .collect());
            }
            Piece::Each(_, Domain::NamedRange(name)) => {
                (name, self.ranges.get(name.text).cloned().ok_or_else(|| undefined(*name))?)
            }
            Piece::Each(_, Domain::Range(start, low, high)) => {
                (start, self.range(*start, low, high, scope)?)
            }
        };
        let size = range.end().abs_diff(*range.start()) as usize;
        self.work.afford(size.saturating_mul(4 * ITEM)).map_err(|fault| fault.or_at(start.at))?;
        Ok(range.map(Value::Number).collect())
    }
}

fn undefined(name: Token) -> Fault {
    let message = match name.is_capital() {
        true => "is no constant or parameter; a range or a set must be declared before its use",
        false => "is no variable here; as a value, a label starts with `'`",
    };
    Fault::at(name.at, format!("{} {message}", name.text))
}
