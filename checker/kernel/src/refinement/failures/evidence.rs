//! The evidence, as stored.

use serde::{Deserialize, Serialize};

use crate::reachability;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Evidence {
    /// Left in right and then, for an equivalence, right in left.
    Holds(Vec<Inclusion>),
    Fails(Counterexample),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Inclusion {
    Pairs(Pairs),
    Monitor(Monitor),
}

/// A rank and a class for each reachable state of a net.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Quotient {
    pub ranks: Vec<u32>,
    pub classes: Vec<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Pairs {
    pub left: Quotient,
    /// Of right classes.
    pub sets: Vec<Vec<u32>>,
    /// A left class, a set, and the node that each edge of the class leads to. Node 0 is the start.
    pub nodes: Vec<(u32, u32, Vec<u32>)>,
    pub right: Quotient,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Monitor {
    /// No marking of the product shows a fault.
    pub facts: reachability::Proof,
    pub right: Quotient,
    /// By left place, from the first on. Each silent transition lowers the weight of the tokens.
    pub weights: Vec<u32>,
}

/// Transitions of the left net. The number after its last transition stands for finishing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Counterexample {
    pub run: Vec<u32>,
    /// For a divergence: it follows the run, and returns to where it began.
    pub cycle: Vec<u32>,
    /// The run is the right model's, and refutes the second direction of an equivalence.
    pub reversed: bool,
}
