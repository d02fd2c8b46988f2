//! The syntax of a high-level net and its processes, as a statement stores it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Multiset;
use crate::term::{Sort, Table, Term};
use pomcert_kernel::model::NamedMarking;
use pomcert_kernel::text::quote;

/// Declarations in order; each uses only those before it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Document(pub Vec<Declaration>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Declaration {
    Enumeration(String, Vec<String>),
    /// An abbreviation.
    Sort(String, Sort),
    Variables(Vec<String>, Sort),
    Constant(String, Term),
    Function(Function),
    System(SystemText),
    /// The left, the kept and the right system.
    Rule(String, [Term; 3]),
    Mor(MorphismText),
    /// With its initial tokens.
    Place(String, Sort, Multiset),
    Final(Vec<(String, Multiset)>),
    Transition(String, Vec<Clause>),
    Process(String, Vec<Part>),
    Composition(String, Gluing),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Function {
    pub name: String,
    pub table: Option<Table<Term>>,
    pub result: Sort,
    pub parameters: Vec<Sort>,
}

/// A constant of sort `System`: what it adds to a base.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SystemText {
    pub base: Option<Term>,
    pub name: String,
    /// A count of 0 declares an unmarked place.
    pub tokens: NamedMarking,
    pub transitions: Vec<(String, NamedMarking, NamedMarking)>,
}

/// A constant of sort `Mor`. A node that `map` omits goes to the node of the same name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MorphismText {
    pub map: Vec<(String, String)>,
    pub name: String,
    pub source: Term,
    pub target: Term,
}

/// A line of a transition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Clause {
    Silent,
    /// The values of the terms become part of the label.
    Label(String, Vec<Term>),
    Guard(Term),
    In(String, Multiset),
    Out(String, Multiset),
}

/// A line of a process.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    /// Places of the occurrence net, and the place of the net that they lie over.
    Places(Vec<String>, String),
    Event(EventText),
    /// `(place, None, value)` or `(event, Some(variable), value)`.
    Row(Vec<(String, Option<String>, Term)>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct EventText {
    pub name: String,
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub transition: String,
}

/// Two processes, and pairs of an output of the first and an input of the second.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Gluing {
    pub glue: Vec<(String, String)>,
    pub first: String,
    pub second: String,
}

impl fmt::Display for Gluing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} then {}", quote(&self.first), quote(&self.second))?;
        self.glue.iter().enumerate().try_for_each(|(index, (from, to))| {
            write!(f, "{} {} -> {}", if index == 0 { " via" } else { "," }, quote(from), quote(to))
        })
    }
}
