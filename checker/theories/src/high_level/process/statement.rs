//! What a process certificate claims, and the evidence that it holds.

use serde::{Deserialize, Serialize};

use crate::high_level::HighLevelNet;
use crate::high_level::document::Gluing;
use crate::model::Model;
use pomcert_kernel::Problem;
use pomcert_kernel::text::quote;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct Statement {
    pub model: Model,
    /// The table of a process is every instantiation, and not the rows that it lists.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub all_rows: bool,
    pub question: Question,
    /// Declarations that follow those of the model.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub processes: Option<Model>,
}

impl Statement {
    pub fn net(&self) -> Result<HighLevelNet, Problem> {
        HighLevelNet::of(&self.model, self.processes.as_ref())
    }
}

/// Processes and their places go by the names that the model gives them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Question {
    Valid(String),
    Composable(Gluing),
    Equivalent(String, String),
    Independent(Pairing),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pairing {
    pub first: String,
    pub second: String,
    /// For each place of the interface: an input and an output of the first process, then an
    /// input and an output of the second.
    pub interface: Vec<[String; 4]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Evidence {
    /// Building the processes and testing the structural conditions settles the question.
    Direct,
    /// Equivalent.
    Bijection(Bijection),
    /// Not equivalent: different numbers of nodes lie over this one.
    Preimages(NetNode),
    /// Not equivalent: no row of the other process has the inputs and outputs of this one.
    Row(Side, u32),
    /// Not equivalent: the checker tries every bijection.
    Exhausted,
    /// Independent: the partners of the pairs in each order, and how the two orders correspond.
    Partners([Vec<Pair>; 2], Bijection),
    /// Not independent: a pair without partner, in the order that starts with this process.
    Unpaired(Side, Pair),
}

/// A row of the process that runs first, and one of the process that runs after it.
pub type Pair = (u32, u32);

/// The image of each node of the first process in the second.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bijection {
    pub events: Vec<u32>,
    pub places: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum NetNode {
    Place(u32),
    Transition(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Side {
    First,
    Second,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::First, Self::Second];

    /// The item of this side, then that of the other.
    pub fn leading<T>(self, [first, second]: [T; 2]) -> [T; 2] {
        if self == Self::First { [first, second] } else { [second, first] }
    }
}

impl Statement {
    pub fn headline(&self) -> String {
        let claim = match &self.question {
            Question::Valid(name) => format!("{} is a process of the net", quote(name)),
            Question::Composable(gluing) => format!("the composition {gluing} exists"),
            Question::Equivalent(first, second) => {
                format!("the processes {} and {} are equivalent", quote(first), quote(second))
            }
            Question::Independent(Pairing { first, second, interface }) => {
                let place = |names: &[String; 4]| {
                    format!("({})", names.each_ref().map(|name| quote(name)).join(", "))
                };
                let (first, second) = (quote(first), quote(second));
                let over = match interface.iter().map(place).collect::<Vec<_>>() {
                    places if places.is_empty() => "the empty interface".into(),
                    places => format!("the interface {}", places.join(" ")),
                };
                format!("the processes {first} and {second} are independent over {over}")
            }
        };
        claim + if self.all_rows { ", with every instantiation as a row" } else { "" }
    }

    pub fn models(&self) -> Vec<(&'static str, &Model)> {
        let processes = self.processes.iter().map(|processes| ("processes", processes));
        [("model", &self.model)].into_iter().chain(processes).collect()
    }
}
