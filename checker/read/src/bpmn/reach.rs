//! Where the drawn flows of a diagram lead.

use std::collections::HashSet;

use super::diagram::{Diagram, Kind, NodeId};

impl Diagram<'_> {
    /// Whether a node passes the test, or one inside it, or with `onwards` one after it.
    pub(super) fn finds(
        &self,
        first: &[NodeId],
        onwards: bool,
        work: &mut usize,
        test: impl Fn(NodeId) -> bool,
    ) -> bool {
        let (mut seen, mut pending) = (HashSet::new(), first.to_vec());
        while let Some(id) = pending.pop() {
            let node = &self.nodes[id];
            *work += 1;
            if test(id) {
                return true;
            } else if seen.insert(id) {
                pending.extend(node.content().iter().flat_map(|&scope| &self.scopes[scope].nodes));
                let targets = node.outgoing.iter().map(|&flow| self.flows[flow].target);
                pending.extend(targets.chain(node.boundaries.iter().copied()).filter(|_| onwards));
            }
        }
        false
    }

    /// For each node, whether it lies in or before a loop with no way out.
    pub(super) fn endless(&self) -> Vec<bool> {
        let mut before = vec![Vec::new(); self.nodes.len()];
        self.flows.iter().for_each(|flow| before[flow.target].push(flow.source));
        for (id, node) in self.nodes.iter().enumerate() {
            let exits = node.boundaries.iter().copied();
            exits
                .filter(|&event| self.nodes[event].kind == Kind::Boundary { interrupting: true })
                .for_each(|event| before[event].push(id));
        }
        let mut endless = vec![true; self.nodes.len()];
        let mut pending: Vec<_> =
            (0..endless.len()).filter(|&id| self.nodes[id].outgoing.is_empty()).collect();
        while let Some(id) = pending.pop() {
            endless[id] = false;
            pending.append(&mut before[id]);
        }
        endless
    }
}
