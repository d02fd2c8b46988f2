//! A search tree that tells which earlier markings a new one is worth comparing with.
//!
//! A marking above an ancestor shows a *pump*: the steps between them can repeat for ever. A *peak*
//! has more tokens than any ancestor. An endless branch has endless peaks, and among its 1st, 2nd,
//! 4th… peak one lies above another. So only those look all the way back, which keeps a long
//! branch cheap.

use std::iter::successors;

use super::graph::NONE;
use crate::tuning::search::NEAR_ANCESTORS;

/// Nodes are numbered as they are pushed.
#[derive(Default)]
pub struct Lineage {
    nodes: Vec<Node>,
    peaks: Vec<Peak>,
}

#[derive(Clone, Copy)]
struct Node {
    parent: u32,
    /// The last one up to this node, in [`Lineage::peaks`].
    peak: u32,
    tokens: u64,
}

#[derive(Clone, Copy)]
struct Peak {
    node: u32,
    /// The peaks of its branch so far, itself included.
    count: u32,
}

impl Lineage {
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.peaks.clear();
    }

    /// The root has the parent `NONE`.
    pub fn push(&mut self, parent: u32, tokens: u64) {
        let peak = if self.is_peak(parent, tokens) {
            let count = self.peak(parent).map_or(0, |peak| peak.count) + 1;
            self.peaks.push(Peak { node: self.nodes.len() as u32, count });
            self.peaks.len() as u32 - 1
        } else {
            self.nodes[parent as usize].peak
        };
        self.nodes.push(Node { parent, peak, tokens });
    }

    pub fn parent(&self, node: u32) -> Option<u32> {
        Some(self.nodes[node as usize].parent).filter(|&parent| parent != NONE)
    }

    /// From the node itself to the root. `NONE` has no branch.
    pub fn branch(&self, node: u32) -> impl Iterator<Item = u32> {
        successors((node != NONE).then_some(node), |&node| self.parent(node))
    }

    /// Whether a new child of `parent` would be a peak. To look at those alone finds a pump too.
    pub fn is_peak(&self, parent: u32, tokens: u64) -> bool {
        self.peak(parent).is_none_or(|peak| self.nodes[peak.node as usize].tokens < tokens)
    }

    /// Ancestors that have fewer tokens than a new child of `parent`, near ones first.
    pub fn poorer(&self, parent: u32, tokens: u64) -> impl Iterator<Item = u32> {
        let last = self.peak(parent).filter(|_| self.is_peak(parent, tokens));
        let looks_far = last.is_some_and(|peak| (peak.count + 1).is_power_of_two());
        let reach = if looks_far { usize::MAX } else { NEAR_ANCESTORS };
        let near = self.branch(parent).take(reach);
        let earlier = |peak: &Peak| self.peak(self.nodes[peak.node as usize].parent);
        let peaks = successors(last.filter(|_| !looks_far), earlier).take(NEAR_ANCESTORS);
        near.filter(move |&node| self.nodes[node as usize].tokens < tokens)
            .chain(peaks.map(|peak| peak.node))
    }

    fn peak(&self, node: u32) -> Option<Peak> {
        self.nodes.get(node as usize).map(|node| self.peaks[node.peak as usize])
    }
}
