//! The variables of a program and those that its translation adds, which no text can name.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use crate::term::Term;

#[derive(Clone, PartialEq, Eq)]
pub enum Variable {
    Global(String),
    /// With the offset of its declaration, in decimal.
    Local(String, String),
    /// A token without meaning: it lets a transition start, or says that one has fired.
    Control,
    /// Handed on by a thread's accesses to shared variables, to keep them in order.
    Turn,
    /// 1 from a jump until its target is reached.
    Flag(Exit),
}

/// How a statement ends. A loop is known by its offset.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Next,
    Break(usize),
    Continue(usize),
    Return,
}

pub type Variables = BTreeSet<Variable>;

impl Variable {
    /// The word for it in messages and in the names of places. It identifies nothing.
    pub fn word(&self) -> &str {
        self.position().0
    }

    /// Its place in the order that numbers places. Different variables have different ones.
    fn position(&self) -> (&str, u8, &str, Exit) {
        match self {
            Self::Global(name) => (name, 0, "", Exit::Next),
            Self::Control => ("go", 1, "", Exit::Next),
            Self::Turn => ("turn", 1, "", Exit::Next),
            Self::Local(name, offset) => (name, 2, offset, Exit::Next),
            Self::Flag(exit) => ("jumped", 1, "", *exit),
        }
    }
}

impl Ord for Variable {
    fn cmp(&self, other: &Self) -> Ordering {
        self.position().cmp(&other.position())
    }
}

impl PartialOrd for Variable {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A term as it was written.
pub struct Expression {
    pub term: Term,
    /// What each of its names means there.
    pub names: BTreeMap<String, Variable>,
    pub offset: usize,
    /// The flags of a condition: it is false unless they are all 0.
    pub unless: Variables,
}

impl Expression {
    /// An expression without names.
    pub fn closed(term: Term) -> Self {
        Self { term, names: BTreeMap::new(), offset: 0, unless: Variables::new() }
    }
}
