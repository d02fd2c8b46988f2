//! The term language of nets with data (`spec/terms.md`).
//!
//! A [`Term`] is syntax only. What its names and function symbols mean is up to the theory that
//! uses it: a [`Signature`] gives their sorts and an [`Environment`] their values.

mod array;
mod evaluate;
mod parse;
mod print;
mod sort;
mod system;
mod value;

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use pomcert_kernel::Problem;

pub use array::Array;
pub use evaluate::{Environment, Fault, Table, divide, remainder};
pub use parse::{is_keyword, parse, parse_indexed, parse_line};
pub use print::identifier;
pub use sort::{MAX_SORT_SIZE, Signature, Sort};
pub use system::{Counts, Morphism, Rule, System, fresh_names};
pub use value::{Element, Enumeration, Value};

/// The deepest nesting of a term. The parser and [`Term::sort`] refuse more.
pub const MAX_DEPTH: usize = 200;
/// Names are copied freely, so their length is bounded.
const MAX_NAME_BYTES: usize = 256;

pub(super) fn require_short_name(name: &str) -> Result<(), Problem> {
    if name.len() > MAX_NAME_BYTES {
        return Err(format!("a name is longer than {MAX_NAME_BYTES} bytes").into());
    }
    Ok(())
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Term {
    Bool(bool),
    Int(i64),
    /// `@t`: a literal of sort `Name`.
    Name(String),
    /// A variable or a declared constant.
    Var(String),
    /// Two or more components.
    Tuple(Vec<Term>),
    /// `t.1` is the first component.
    Project(Box<Term>, u32),
    If(Box<Term>, Box<Term>, Box<Term>),
    Not(Box<Term>),
    Neg(Box<Term>),
    Binary(Operator, Box<Term>, Box<Term>),
    Call(String, Vec<Term>),
    /// `a[i]`. Arrays occur only in PRES+, whose terms are stored as text.
    #[serde(skip)]
    Element(Box<Term>, Box<Term>),
    /// `a[i := v]`: the array that differs from `a` at most at `i`.
    #[serde(skip)]
    Update(Box<Term>, Box<Term>, Box<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Operator {
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
}

/// How tightly a construct binds, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    If,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Atom,
}

impl Operator {
    fn level(self) -> Level {
        match self {
            Self::Or => Level::Or,
            Self::And => Level::And,
            Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge => Level::Comparison,
            Self::Add | Self::Sub => Level::Sum,
            Self::Mul | Self::Div | Self::Rem => Level::Product,
        }
    }

    /// The level of the right operand: operators associate to the left.
    fn operand_level(self) -> Level {
        match self.level() {
            Level::Or => Level::And,
            Level::And => Level::Not,
            Level::Comparison => Level::Sum,
            Level::Sum => Level::Product,
            _ => Level::Sign,
        }
    }

    pub fn is_comparison(self) -> bool {
        self.level() == Level::Comparison
    }
}

impl Term {
    pub fn var(name: impl Into<String>) -> Self {
        Self::Var(name.into())
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new(left), Box::new(right))
    }

    pub fn conditional(condition: Self, then: Self, otherwise: Self) -> Self {
        Self::If(Box::new(condition), Box::new(then), Box::new(otherwise))
    }

    /// The immediate subterms, left to right.
    pub fn children(&self) -> Vec<&Self> {
        match self {
            Self::Bool(_) | Self::Int(_) | Self::Name(_) | Self::Var(_) => Vec::new(),
            Self::Tuple(terms) | Self::Call(_, terms) => terms.iter().collect(),
            Self::Project(term, _) | Self::Not(term) | Self::Neg(term) => vec![term],
            Self::Binary(_, left, right) | Self::Element(left, right) => vec![left, right],
            Self::If(a, b, c) | Self::Update(a, b, c) => vec![a, b, c],
        }
    }

    /// The term and all its subterms, parents first.
    pub fn subterms(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.children().into_iter().rev());
            Some(term)
        })
    }

    /// The names of the variables and constants in it.
    pub fn variables(&self) -> BTreeSet<&str> {
        let names = self.subterms().filter_map(|term| match term {
            Self::Var(name) => Some(name.as_str()),
            _ => None,
        });
        names.collect()
    }

    /// 1 for a term without subterms.
    pub fn depth(&self) -> usize {
        1 + self.children().into_iter().map(Self::depth).max().unwrap_or(0)
    }

    /// Replaces, all at once, each variable for which `image` gives a term.
    pub fn substitute(&self, image: &impl Fn(&str) -> Option<Self>) -> Self {
        let one = |term: &Self| Box::new(term.substitute(image));
        let all = |terms: &[Self]| terms.iter().map(|term| term.substitute(image)).collect();
        match self {
            Self::Bool(_) | Self::Int(_) | Self::Name(_) => self.clone(),
            Self::Var(name) => image(name).unwrap_or_else(|| self.clone()),
            Self::Tuple(terms) => Self::Tuple(all(terms)),
            Self::Project(term, index) => Self::Project(one(term), *index),
            Self::If(condition, then, other) => Self::If(one(condition), one(then), one(other)),
            Self::Not(term) => Self::Not(one(term)),
            Self::Neg(term) => Self::Neg(one(term)),
            Self::Binary(operator, left, right) => Self::Binary(*operator, one(left), one(right)),
            Self::Call(function, terms) => Self::Call(function.clone(), all(terms)),
            Self::Element(array, index) => Self::Element(one(array), one(index)),
            Self::Update(array, index, value) => Self::Update(one(array), one(index), one(value)),
        }
    }
}
