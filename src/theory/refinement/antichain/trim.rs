//! From a closed search to an invariant: only the nodes that are reached, and only the
//! configurations that some reply needs.

use pomcert_kernel::refinement::{self as stored, Invariant};

use super::Search;
use super::left::Expansion;
use super::writer::Writer;
use crate::search::graph::NONE;
use crate::search::meter::{Halt, Meter};
use crate::theory::refinement::right::Config;

/// A node of the invariant.
struct Kept {
    node: u32,
    options: Vec<Config>,
    edges: Vec<stored::Edge>,
    /// Each edge into it: its source among the kept nodes, and its position there.
    incoming: Vec<(u32, u32)>,
    finish: Option<stored::Reply>,
}

impl Search<'_> {
    /// The search must be closed.
    pub fn invariant(&mut self, meter: &mut Meter) -> Result<Invariant, Halt> {
        let mut kept = self.reachable();
        // Options whose incoming edges have no reply yet.
        let mut pending = Vec::new();
        for number in 0..kept.len() {
            let node = &self.nodes[kept[number].node as usize];
            let set = node.set;
            if self.goal.prefixes {
                if kept[number].options.is_empty() {
                    need(&mut kept, &mut pending, number, self.sets[set][0]);
                }
            } else if self.goal.left.is_final(&self.left.markings[node.marking])
                && let Some((position, moves)) = self.finish(kept[number].node, meter)?
            {
                let option = need(&mut kept, &mut pending, number, self.sets[set][position]);
                kept[number].finish = Some(stored::Reply(option, moves));
            }
            while let Some((target, option)) = pending.pop() {
                self.answer(&mut kept, &mut pending, target, option, meter)?;
            }
        }
        Ok(self.write(kept))
    }

    fn current(&self, mut node: u32) -> u32 {
        while self.nodes[node as usize].replaced_by != NONE {
            node = self.nodes[node as usize].replaced_by;
        }
        node
    }

    /// In breadth-first order from the start.
    fn reachable(&self) -> Vec<Kept> {
        let fresh =
            |node| Kept { node, options: vec![], edges: vec![], incoming: vec![], finish: None };
        let (mut kept, mut numbers) = (vec![fresh(self.current(0))], vec![NONE; self.nodes.len()]);
        numbers[kept[0].node as usize] = 0;
        let mut source = 0;
        while source < kept.len() {
            let node = &self.nodes[kept[source].node as usize];
            for (position, step) in self.left.expansion(node.marking).steps.clone().enumerate() {
                let target = self.current(self.targets[node.targets + position]);
                let number = &mut numbers[target as usize];
                if *number == NONE {
                    *number = kept.len() as u32;
                    kept.push(fresh(target));
                }
                kept[*number as usize].incoming.push((source as u32, position as u32));
                kept[source].edges.push(stored::Edge(self.left.steps[step].0, *number, Vec::new()));
            }
            source += 1;
        }
        kept
    }

    /// Gives each edge into the target a reply that covers the option, from a configuration that
    /// is needed anyway if there is one.
    fn answer(
        &mut self,
        kept: &mut [Kept],
        pending: &mut Vec<(usize, u32)>,
        target: usize,
        option: u32,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let wanted = kept[target].options[option as usize];
        for position in 0..kept[target].incoming.len() {
            let (source, edge) = kept[target].incoming[position];
            let (source, edge) = (source as usize, edge as usize);
            let node = &self.nodes[kept[source].node as usize];
            let step = self.left.expansion(node.marking).steps.start + edge;
            let kind = self.kind(node.marking, step);
            let mut tried = 0;
            let candidates = kept[source].options.iter().chain(&self.sets[node.set]);
            let found = candidates.copied().find_map(|config| {
                tried += 1;
                let &(first, end) = self.known.get(&(config, kind))?;
                let mut replies = self.replies[first as usize..end as usize].iter();
                replies
                    .find(|reply| self.right.game.covers(reply.config, wanted))
                    .map(|r| (config, r.moves))
            });
            meter.spend(4 * tried)?;
            // Should there be none, the checker reports the missing reply.
            if let Some((config, moves)) = found {
                let reply = stored::Reply(need(kept, pending, source, config), moves);
                let replies = &mut kept[source].edges[edge].2;
                replies.resize(replies.len().max(option as usize + 1), reply);
                replies[option as usize] = reply;
            }
        }
        Ok(())
    }

    fn write(&self, mut kept: Vec<Kept>) -> Invariant {
        let mut writer = Writer::new(&self.right, &self.left);
        let start = self.start.iter().flat_map(|start| kept[0].options.iter().map(|_| start.moves));
        let start = start.map(|moves| writer.moves(moves)).collect();
        let mut nodes: Vec<stored::Node> = Vec::with_capacity(kept.len());
        for Kept { node, options, edges, incoming, finish } in &mut kept {
            // The first edge in comes from an earlier node, whose sets differ little from these.
            let neighbour = incoming.first().and_then(|&(source, _)| nodes.get(source as usize));
            let marking = self.nodes[*node as usize].marking;
            let replies = edges.iter_mut().flat_map(|edge| &mut edge.2).chain(finish.iter_mut());
            replies.for_each(|reply| reply.1 = writer.moves(reply.1));
            let similar = neighbour.and_then(|node| node.options.first().copied());
            edges.iter_mut().for_each(|edge| edge.0 = writer.step(&self.left.firings, edge.0));
            let Expansion { focus, barrier, .. } = self.left.expansion(marking);
            nodes.push(stored::Node {
                rank: self.ranks.get(marking as usize).copied().unwrap_or(0),
                edges: std::mem::take(edges),
                focus: focus.clone().filter(|_| barrier.is_none()),
                finish: *finish,
                barrier: barrier.map(|barrier| writer.barrier(barrier)),
                marking: writer.left_marking(marking, neighbour.map(|node| node.marking)),
                options: options
                    .iter()
                    .map(|&config| writer.configuration(config, similar))
                    .collect(),
            });
        }
        writer.finish(nodes, start)
    }
}

/// The position of the configuration among the node's options, which it joins if it is new.
fn need(kept: &mut [Kept], pending: &mut Vec<(usize, u32)>, node: usize, config: Config) -> u32 {
    let options = &mut kept[node].options;
    let position = options.iter().position(|&option| option == config).unwrap_or_else(|| {
        pending.push((node, options.len() as u32));
        options.push(config);
        options.len() - 1
    });
    position as u32
}
