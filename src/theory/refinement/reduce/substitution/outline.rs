//! What a term's words look like, in constant space: enough to rule out most false inclusions at
//! once, and to tell which terms are alike.

use std::array::from_fn;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::terms::{Node, Operator};

/// The ways to weigh labels, and the classes in which they are counted.
const SCALES: usize = 16;
const CLASSES: usize = 32;

pub type Weights = [u32; SCALES];
/// How often the labels of each class are written; and then the same if a choice counts only as its
/// largest summand. Distribution keeps that, so it weighs [`KEPT`] times as much.
pub type Counts = [u32; 2 * CLASSES];
const KEPT: u32 = 4;

#[derive(Clone)]
pub struct Outline {
    /// The number of actions, as written.
    pub size: usize,
    pub counts: Counts,
    /// On each scale, the weight of the lightest word and of the heaviest.
    pub least: Weights,
    pub most: Weights,
    /// A bit for each label that occurs, that can be first, and that can be last.
    pub labels: u64,
    first: u64,
    last: u64,
}

impl Default for Outline {
    /// That of the empty word.
    fn default() -> Self {
        let (size, least, most, labels, first, last) = Default::default();
        Self { size, counts: [0; 2 * CLASSES], least, most, labels, first, last }
    }
}

impl Outline {
    /// `known` has those of the operands.
    pub fn of(node: &Node, known: &[Self]) -> Self {
        match *node {
            Node::Action(label) => {
                let (bit, weights) = (1 << (label % 64), from_fn(|scale| weight(label, scale)));
                let counts =
                    from_fn(|k| u32::from(k % CLASSES == label % CLASSES) * [1, KEPT][k / CLASSES]);
                Self {
                    size: 1,
                    counts,
                    least: weights,
                    most: weights,
                    labels: bit,
                    first: bit,
                    last: bit,
                }
            }
            Node::Star(body) => {
                let most = known[body].most.map(|weight| if weight > 0 { u32::MAX } else { 0 });
                Self { least: Weights::default(), most, ..known[body] }
            }
            Node::Joined(operator, ref operands) => {
                let each = operands.iter().map(|&id| known[id].clone());
                each.reduce(|all, next| all.join(operator, &next)).unwrap_or_default()
            }
        }
    }

    pub fn join(&self, operator: Operator, other: &Self) -> Self {
        let (least, most) = match operator {
            Operator::Choice => {
                (zip(&self.least, &other.least, u32::min), zip(&self.most, &other.most, u32::max))
            }
            _ => (sum(&self.least, &other.least), sum(&self.most, &other.most)),
        };
        let hides = |outline: &Self| operator == Operator::Sequence && !outline.may_be_empty();
        let mut counts = sum(&self.counts, &other.counts);
        if operator == Operator::Choice {
            (CLASSES..2 * CLASSES).for_each(|k| counts[k] = self.counts[k].max(other.counts[k]));
        }
        Self {
            size: self.size + other.size,
            counts,
            least,
            most,
            labels: self.labels | other.labels,
            first: self.first | if hides(self) { 0 } else { other.first },
            last: other.last | if hides(other) { 0 } else { self.last },
        }
    }

    pub fn may_be_empty(&self) -> bool {
        self.least[0] == 0
    }

    /// If not, this term has a word that the other lacks.
    pub fn may_refine(&self, other: &Self) -> bool {
        self.first & !other.first == 0 && self.last & !other.last == 0 && self.weighs_within(other)
    }

    /// The same, whatever the order of the actions.
    pub fn weighs_within(&self, other: &Self) -> bool {
        self.labels & !other.labels == 0
            && at_most(&other.least, &self.least)
            && at_most(&self.most, &other.most)
    }

    /// Whether distribution alone may account for the difference.
    pub fn resembles(&self, other: &Self) -> bool {
        self.counts[CLASSES..] == other.counts[CLASSES..]
            && self.size.abs_diff(other.size) <= self.size / 4
    }

    /// Most laws keep one of the two ways to count, so the nearer of them matters most.
    pub fn doubt(&self, other: &Self) -> (u32, u32) {
        let gaps = zip(&self.counts, &other.counts, u32::abs_diff);
        let [written, kept] =
            [&gaps[..CLASSES], &gaps[CLASSES..]].map(|gaps| gaps.iter().sum::<u32>());
        (written.min(kept / KEPT), written + kept)
    }

    pub fn distance(&self, other: &Self) -> u32 {
        distance(&self.counts, &other.counts)
    }
}

/// Half of the scales weigh every label, and the others an eighth of them each.
fn weight(label: usize, scale: usize) -> u32 {
    let is_weighed = scale < SCALES / 2 || label % (SCALES / 2) == scale - SCALES / 2;
    u32::from(is_weighed) * (1 + (FxBuildHasher.hash_one((label as u64, scale as u64)) % 61) as u32)
}

fn zip<const N: usize>(a: &[u32; N], b: &[u32; N], each: impl Fn(u32, u32) -> u32) -> [u32; N] {
    from_fn(|k| each(a[k], b[k]))
}

pub fn sum<const N: usize>(a: &[u32; N], b: &[u32; N]) -> [u32; N] {
    zip(a, b, u32::saturating_add)
}

/// What `a` has beyond `b`.
pub fn excess<const N: usize>(a: &[u32; N], b: &[u32; N]) -> [u32; N] {
    zip(a, b, u32::saturating_sub)
}

pub fn at_most(a: &Weights, b: &Weights) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

pub fn distance(a: &Counts, b: &Counts) -> u32 {
    zip(a, b, u32::abs_diff).iter().sum()
}
