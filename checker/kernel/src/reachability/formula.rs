//! Conditions on a marking.

use serde::{Deserialize, Serialize, Serializer};

use crate::model::Net;

/// The weighted sum of the tokens is at most `bound`. Stored as the array `[weights, bound]`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(from = "(Vec<(u32, i64)>, i64)")]
pub struct Atom {
    /// Places and their weights. The weights of a place that is listed twice add up.
    pub weights: Vec<(u32, i64)>,
    pub bound: i64,
}

impl From<(Vec<(u32, i64)>, i64)> for Atom {
    fn from((weights, bound): (Vec<(u32, i64)>, i64)) -> Self {
        Self { weights, bound }
    }
}

impl Serialize for Atom {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.weights, self.bound).serialize(serializer)
    }
}

impl Atom {
    /// A term is below 2^95, and no certificate has room for 2^32 of them.
    pub fn weigh(&self, tokens: &impl Fn(u32) -> u32) -> i128 {
        self.weights.iter().map(|&(p, weight)| i128::from(weight) * i128::from(tokens(p))).sum()
    }

    /// Tokens are whole, so the opposite of `sum <= b` is `-sum <= -b - 1`.
    pub fn negated(&self) -> Option<Self> {
        let weights = self.weights.iter().map(|&(p, weight)| Some((p, weight.checked_neg()?)));
        Some(Self { weights: weights.collect::<Option<_>>()?, bound: !self.bound })
    }
}

/// Whoever reads a formula bounds its depth.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Formula {
    Atom(Atom),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

impl Formula {
    pub fn at_least(place: u32, count: u32) -> Self {
        Self::Atom(Atom { weights: vec![(place, -1)], bound: -i64::from(count) })
    }

    pub fn fewer(place: u32, count: u32) -> Self {
        Self::Atom(Atom { weights: vec![(place, 1)], bound: i64::from(count) - 1 })
    }

    /// The marking has all the tokens of the bag.
    pub fn covers(bag: &[(u32, u32)]) -> Self {
        Self::All(bag.iter().map(|&(place, count)| Self::at_least(place, count)).collect())
    }

    /// The marking lacks some token of the bag.
    pub fn lacks(bag: &[(u32, u32)]) -> Self {
        Self::Any(bag.iter().map(|&(place, count)| Self::fewer(place, count)).collect())
    }

    /// No transition is enabled.
    pub fn deadlock(net: &Net) -> Self {
        Self::All(net.transitions.iter().map(|t| Self::lacks(&t.inputs)).collect())
    }

    /// `None` if a weight has no opposite in 64 bits.
    pub fn negated(&self) -> Option<Self> {
        let each = |parts: &[Self]| parts.iter().map(Self::negated).collect::<Option<_>>();
        match self {
            Self::Atom(atom) => atom.negated().map(Self::Atom),
            Self::All(parts) => each(parts).map(Self::Any),
            Self::Any(parts) => each(parts).map(Self::All),
        }
    }

    pub fn is_met(&self, tokens: &impl Fn(u32) -> u32) -> bool {
        match self {
            Self::Atom(atom) => atom.weigh(tokens) <= atom.bound.into(),
            Self::All(parts) => parts.iter().all(|part| part.is_met(tokens)),
            Self::Any(parts) => parts.iter().any(|part| part.is_met(tokens)),
        }
    }

    /// The formula itself, and then the nodes of each of its parts in turn.
    pub fn nodes(&self) -> Vec<&Self> {
        let (mut nodes, mut pending) = (Vec::new(), vec![self]);
        while let Some(node) = pending.pop() {
            nodes.push(node);
            if let Self::All(parts) | Self::Any(parts) = node {
                pending.extend(parts.iter().rev());
            }
        }
        nodes
    }
}
