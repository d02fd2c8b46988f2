//! Values. Each has one form, so equality and order are structural.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use super::{Array, Morphism, Rule, System, identifier, print};
use pomcert_kernel::text::quote;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Element(Element),
    Tuple(Arc<[Value]>),
    Name(Arc<str>),
    /// `None` is `undef`.
    System(Option<Arc<System>>),
    Mor(Arc<Morphism>),
    Rule(Arc<Rule>),
    Array(Array),
}

impl Value {
    /// A measure of the work to copy or compare it.
    pub fn weight(&self) -> usize {
        1 + match self {
            Self::Tuple(values) => values.iter().map(Self::weight).sum(),
            Self::Name(name) => name.len() / 8,
            Self::System(Some(system)) => system.weight(),
            Self::Mor(morphism) => morphism.source.weight() + morphism.target.weight(),
            Self::Rule(rule) => rule.left.weight() + rule.right.weight(),
            _ => 0,
        }
    }
}

/// The names of an enumeration's elements, in their order.
pub type Enumeration = Arc<[String]>;

/// A member of an enumeration. Those of different enumerations have different names.
#[derive(Clone, Debug)]
pub struct Element {
    index: usize,
    names: Enumeration,
}

impl Element {
    pub fn all(names: &Enumeration) -> impl Iterator<Item = Self> {
        (0..names.len()).map(|index| Self { index, names: names.clone() })
    }

    pub fn name(&self) -> &str {
        &self.names[self.index]
    }

    /// The next element; after the last comes the first.
    pub fn successor(&self) -> Self {
        Self { index: (self.index + 1) % self.names.len(), names: self.names.clone() }
    }

    pub fn predecessor(&self) -> Self {
        let index = self.index.checked_sub(1).unwrap_or(self.names.len() - 1);
        Self { index, names: self.names.clone() }
    }
}

impl Ord for Element {
    fn cmp(&self, other: &Self) -> Ordering {
        let alike = Arc::ptr_eq(&self.names, &other.names);
        self.index
            .cmp(&other.index)
            .then_with(|| if alike { Ordering::Equal } else { self.name().cmp(other.name()) })
    }
}

impl PartialOrd for Element {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Element {}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => write!(f, "{value}"),
            Self::Int(value) => write!(f, "{value}"),
            Self::Element(element) => f.write_str(&identifier(element.name())),
            Self::Tuple(values) => print::list(f, values),
            Self::Name(name) => write!(f, "@{}", quote(name)),
            Self::System(None) => f.write_str("undef"),
            Self::System(Some(system)) => system.fmt(f),
            Self::Mor(morphism) => morphism.fmt(f),
            Self::Rule(rule) => write!(f, "<{} => {}>", rule.left, rule.right),
            Self::Array(array) => array.fmt(f),
        }
    }
}
