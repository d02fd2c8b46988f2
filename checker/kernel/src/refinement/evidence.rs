//! The evidence of a refinement certificate, as stored. Numbers index the nets or the pools.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Semantics;
use crate::model::{Bag, Expression, Net};
use crate::{reachability, safety};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Evidence {
    pub proof: Proof,
    /// For the left and the right model. Without it only an expression counts as safe.
    pub safety: (Option<safety::Evidence>, Option<safety::Evidence>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Proof {
    /// Left in right and then, for an equivalence, right in left.
    Holds(Vec<Inclusion>),
    Fails(Counterexample),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Counterexample {
    /// A place of the other net that gets more tokens than this is crowded from then on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cap: Option<u32>,
    pub run: Vec<u32>,
    /// Where tokens are named, those that each step takes.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub taken: Vec<Vec<u32>>,
    /// The run is the right model's, and refutes the second direction of an equivalence.
    pub reversed: bool,
    /// What the run refutes, if that is weaker than the statement's semantics.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub semantics: Option<Semantics>,
    /// The run is followed in this net instead.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub abstraction: Option<Box<Abstraction>>,
}

/// A net that the right one refines, once the labels that it lacks are hidden.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Abstraction {
    pub net: Net,
    pub proof: Inclusion,
    pub safety: Option<safety::Evidence>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Inclusion {
    Embedding(Embedding),
    Invariant(Invariant),
    Simulation(Simulation),
    Extension(Extension),
    Sequential(Box<Sequential>),
    Pairs(Box<super::failures::Pairs>),
    Via(Box<Via>),
    Parts(Vec<Part>),
    Ignoring(Box<Ignoring>),
    Substitution(Box<Substitution>),
}

/// The right net stands at the image of the left one's marking, and `spare`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Simulation {
    pub spare: Bag,
    /// The moves to the image of the initial marking.
    pub start: Vec<u32>,
    /// The moves for each left transition that needs any.
    pub steps: BTreeMap<u32, Vec<u32>>,
    /// For each left final marking, the moves from its image to a right one.
    pub finish: Vec<Vec<u32>>,
    /// The right tokens for one token on a left place, if there are any.
    pub images: BTreeMap<u32, Bag>,
}

/// The right net is the left one with further places.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Extension {
    /// The further places never hold the left net back.
    pub facts: reachability::Proof,
    /// For each left transition, right ones that differ from it only on the further places.
    pub copies: Vec<Vec<u32>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sequential {
    /// The left net never has the tokens for two actions at once.
    pub facts: reachability::Proof,
    /// The claim holds under `traces`.
    pub proof: Inclusion,
}

/// A net between the two.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Via {
    pub net: Net,
    /// The left net refines it.
    pub first: Inclusion,
    pub safety: Option<safety::Evidence>,
    /// It refines the right net.
    pub second: Inclusion,
}

/// Some places of the right net, whose net the left one refines with other labels hidden.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    pub proof: Inclusion,
    pub places: Vec<u32>,
    pub safety: Option<safety::Evidence>,
}

/// Labels that loop on every place of the trap are hidden on the left.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ignoring {
    /// Places of the right net that are never all empty.
    pub trap: Vec<u32>,
    pub proof: Inclusion,
}

/// Two expressions between the nets, and a derivation of the claim between them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Substitution {
    pub laws: Vec<Law>,
    pub left: Expression,
    /// The left net refines that of `left`.
    pub first: Inclusion,
    pub right: Expression,
    /// The last one concludes that `left` refines `right`.
    pub steps: Vec<Inference>,
    /// The net of `right` refines the right net.
    pub second: Inclusion,
}

/// A claim on the complete runs of two expressions, proved on their nets.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Law {
    pub left: Expression,
    pub proof: Inclusion,
    pub right: Expression,
    pub semantics: Semantics,
}

/// A step of a derivation. Each listed letter stands for the two sides of an earlier step.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Inference {
    /// The same expression on both sides.
    Context(Expression, Vec<(String, u32)>),
    Law(u32, Vec<(String, u32)>),
    /// From the left side of one step to the right side of another.
    Chain(u32, u32),
}

/// The image in the right net of each place and transition of the left one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Embedding {
    pub places: Vec<u32>,
    pub transitions: Vec<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Invariant {
    /// Every set of numbers: markings, clauses, and sets of debts.
    pub sets: Vec<Delta>,
    /// A token, and the set that is one of its clauses.
    pub debts: Vec<(u32, u32)>,
    /// Firing sequences of the right net.
    pub moves: Vec<Vec<u32>>,
    /// Node 0 is the start.
    pub nodes: Vec<Node>,
    /// For each configuration of node 0, the moves to it from the initial one.
    pub start: Vec<u32>,
    /// Transitions with the tokens that they take. Where a net's tokens are named, its edges and
    /// moves index this table instead of its transitions.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub firings: Vec<(u32, Vec<u32>)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub barriers: Vec<Barrier>,
    /// What the invariant proves: the statement's semantics or a stronger one.
    pub semantics: Semantics,
    /// Three sets: the right marking, the debts of its tokens, and those of the left tokens.
    pub configurations: Vec<(u32, u32, u32)>,
}

/// Markings that the left net never leaves, none of them final: those in which `empty` has no
/// token and the tokens weigh `least` or more.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Barrier {
    pub empty: Vec<u32>,
    pub least: i64,
    /// By rising place; a place that is not listed weighs nothing.
    pub weights: Vec<(u32, i32)>,
}

/// An earlier set or the empty one, and the members to add or remove, in rising order.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Delta(pub Option<u32>, pub Vec<u32>);

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Node {
    /// Left out when zero; used with prefixes only.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub rank: u32,
    /// One for each transition that the focus selects, in rising order.
    pub edges: Vec<Edge>,
    /// Places of the left net; without one, every enabled transition is explored.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub focus: Option<Vec<u32>>,
    /// At a final marking, how the right net finishes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub finish: Option<Reply>,
    /// The marking lies behind this barrier, so nothing else of the node matters.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub barrier: Option<u32>,
    pub marking: u32,
    /// The configurations that the right net may be in.
    pub options: Vec<u32>,
}

/// A left transition, the node it leads to, and a reply for each configuration of that node.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Edge(pub u32, pub u32, pub Vec<Reply>);

/// A position among the node's configurations, and the moves to make from there.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reply(pub u32, pub u32);

fn is_zero(rank: &u32) -> bool {
    *rank == 0
}
