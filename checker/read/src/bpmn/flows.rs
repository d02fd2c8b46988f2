//! The sequence flows that leave a node, and the inclusive join that closes them as a block.

use super::Translator;
use super::counted::Fault;
use super::diagram::{FlowId, Guard, NodeId};
use super::scope::Frame;

impl Translator<'_, '_, '_> {
    /// The places to mark when a token leaves the node: those of its unconditional flows, and one
    /// from which the others are chosen.
    pub(super) fn leave(&mut self, frame: &mut Frame, id: NodeId) -> Vec<u32> {
        let (diagram, node) = (self.diagram, &self.diagram.nodes[id]);
        let with = |guard| {
            node.outgoing.iter().copied().filter(|&f| diagram.flows[f].guard == guard).collect()
        };
        let [mut always, conditional, mut default]: [Vec<FlowId>; 3] =
            [Guard::Always, Guard::Conditional, Guard::Default].map(with);
        if node.outgoing.is_empty() {
            return vec![self.end_at(frame, id)];
        } else if conditional.is_empty() {
            always.append(&mut default);
        }
        let mut outputs: Vec<_> = always.iter().map(|flow| frame.flows[flow]).collect();
        let join = self.blocks.get(&id).map(|block| frame.inlets[&block.join]);
        let mut arrived: Vec<_> =
            always.iter().filter_map(|&flow| self.arrival(frame, id, flow)).collect();
        if !conditional.is_empty() {
            let choice = self.place_at(id);
            let over = if join.is_some() { self.place_at(id) } else { self.end_at(frame, id) };
            self.choose_some(frame, id, &conditional, (choice, over));
            for &flow in &default {
                self.draft.silent(node.name(), &[choice], &[frame.flows[&flow]]);
                if let Some(arrival) = self.arrival(frame, id, flow) {
                    self.draft.silent(node.name(), &[arrival], &[over]);
                }
            }
            if default.is_empty() && !always.is_empty() {
                self.draft.silent(node.name(), &[choice], &[over]);
            }
            outputs.push(choice);
            arrived.push(over);
        }
        if let Some(join) = join {
            arrived.iter().for_each(|&place| self.demand_one_arrival(id, place));
            self.draft.silent(node.name(), &arrived, &[join]);
        }
        outputs
    }

    /// The place that a branch's token reaches at the join, if the split has a join.
    fn arrival(&mut self, frame: &Frame, split: NodeId, branch: FlowId) -> Option<u32> {
        let block = self.blocks.get(&split)?;
        let last: Vec<_> = block.arrivals[&branch].iter().map(|flow| frame.flows[flow]).collect();
        Some(self.merge(block.join, &last))
    }

    /// A block keeps track of one token on each branch.
    fn demand_one_arrival(&mut self, split: NodeId, place: u32) {
        if let Some(block) = self.blocks.get(&split) {
            self.demand(block.join, Fault::DoubledBlock(split), vec![(place, place)]);
        }
    }

    /// From `choice`, marks any non-empty subset of the flows. In a block, `over` is marked when
    /// they have all arrived; otherwise it is where a spare token ends.
    fn choose_some(
        &mut self,
        frame: &Frame,
        id: NodeId,
        flows: &[FlowId],
        (choice, over): (u32, u32),
    ) {
        let name = self.diagram.nodes[id].name();
        let arrivals: Vec<_> =
            flows.iter().filter_map(|&flow| self.arrival(frame, id, flow)).collect();
        arrivals.iter().for_each(|&place| self.demand_one_arrival(id, place));
        if !arrivals.is_empty() {
            self.draft.silent(name, &arrivals, &[over]);
        }
        let skips = arrivals.into_iter().chain(std::iter::repeat(over));
        let branches: Vec<_> = flows.iter().map(|flow| frame.flows[flow]).zip(skips).collect();
        self.draft.inclusive_split(name, choice, &branches);
    }
}
