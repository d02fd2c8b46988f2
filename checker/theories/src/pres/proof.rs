//! The evidence for containment: a product invariant.
//!
//! Each node claims, for all values of the parameters that make its facts true, that every ending
//! run from its left marking is matched by an ending run from its right marking. Its tree proves
//! that from the claims of nodes, about shorter runs.

use serde::{Deserialize, Serialize};

use super::algebra::Atom;
use super::polynomial::Polynomial;
use pomcert_kernel::safety;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Proof {
    pub atoms: Vec<Atom>,
    pub nodes: Vec<Node>,
    /// The tree of the start state, which the checker builds itself.
    pub start: Vec<Step>,
    /// Of the skeleton of the contained net. A program needs none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub safety: Option<safety::Evidence>,
}

/// `left` is the contained net, in either direction.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub left: Vec<(u32, Polynomial)>,
    /// Must fall when the node appeals to itself without a step of the left net.
    #[serde(default, skip_serializing_if = "Polynomial::is_zero")]
    pub rank: Polynomial,
    pub tree: Vec<Step>,
    pub facts: Vec<Polynomial>,
    pub right: Vec<(u32, Polynomial)>,
}

/// A tree is stored as its steps in preorder.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Step {
    /// Two subtrees: this is at least 0, or it is not.
    Split(Polynomial),
    /// Two subtrees: this is negative at the index that a new parameter gives, or at none.
    Every(u32, Polynomial),
    /// Sets the current case aside, and takes up the next one.
    Wait,
    /// Goes on with the case that waits, where this is at least 0, and the current one as one.
    Join(Polynomial),
    /// Resolves the conditional atoms of this fact that the facts decide.
    Simplify(u32),
    /// A leaf: the sum of these `(fact, factor)` is a negative constant.
    Absurd(Vec<(u32, i64)>),
    /// Assumes the bounds of `dividend % divisor`.
    Remainder(Polynomial, i64),
    /// Replaces a parameter by something equal.
    Rewrite(u32, Polynomial),
    /// One subtree for each of these transitions whose guard is true.
    Left(Vec<u32>),
    Right(u32),
    /// A leaf: the state is an instance of this node, with these values of its parameters.
    Goto(u32, Vec<(u32, Polynomial)>),
    /// A leaf: both nets have ended, with the same results.
    Done,
}
