//! Conditions under which a construction is exact: two places are never marked at once.

use crate::bpmn::Translator;
use crate::bpmn::concurrency::{Concurrency, MAX_EXPLORATION, arcs};
use crate::bpmn::diagram::{Element, NodeId};

/// What it means if they are.
#[derive(Clone, Copy)]
pub(in crate::bpmn) enum Fault {
    Overlap,
    Repeated,
    Doubled,
    /// The block of this split is no block of single tokens.
    DoubledBlock(NodeId),
    Overdue,
    Queued,
}

impl Fault {
    fn cause(self) -> &'static str {
        match self {
            Self::Overlap => {
                "may run twice at once, and a net cannot keep the concurrent branches of the two apart"
            }
            Self::Repeated => {
                "may have any number of tokens and run more than once, and a net cannot tell when it is over"
            }
            Self::Doubled | Self::DoubledBlock(_) => {
                "may get a second token on a flow before it has passed on the first"
            }
            Self::Overdue => "may run again before it is compensated",
            Self::Queued => "may have two tokens waiting for one signal",
        }
    }
}

pub(super) struct Demand<'x> {
    element: Element<'x>,
    fault: Fault,
    /// A place that is paired with itself never has two tokens.
    apart: Vec<(u32, u32)>,
}

impl<'x> Translator<'_, '_, 'x> {
    pub(in crate::bpmn) fn demand(&mut self, node: NodeId, fault: Fault, apart: Vec<(u32, u32)>) {
        self.demand_of(self.diagram.nodes[node].element, fault, apart);
    }

    pub(super) fn demand_of(&mut self, element: Element<'x>, fault: Fault, apart: Vec<(u32, u32)>) {
        self.counting.demands.push(Demand { element, fault, apart });
    }

    /// Refuses what neither the structure nor the reachable markings can show. The net is exact up
    /// to the first marking that breaks a demand, so if it has none, the diagram has none.
    pub(super) fn check_demands(&mut self, source: u32) {
        let mut open = std::mem::take(&mut self.counting.demands);
        let (places, mut arcs) = (self.draft.places.len(), arcs(&self.draft.steps));
        let settle = |open: &mut Vec<Demand>, found: Concurrency| {
            open.retain(|demand| {
                demand.apart.iter().any(|&(p, q)| found.holds(p as usize, q as usize))
            });
        };
        if !open.is_empty() {
            arcs.push((vec![], vec![source as usize]));
            settle(&mut open, Concurrency::structural(places, &arcs));
            arcs.pop();
        }
        if !open.is_empty()
            && let Some(found) =
                Concurrency::explored(places, &arcs, source as usize, true, MAX_EXPLORATION)
        {
            settle(&mut open, found);
        }
        for demand in &open {
            if let Fault::DoubledBlock(split) = demand.fault {
                self.counting.doubled_blocks.push(split);
            }
        }
        // The diagram is translated again without these blocks.
        open.retain(|_| self.counting.doubled_blocks.is_empty());
        // An element's later faults follow from its first.
        open.dedup_by_key(|demand| demand.element);
        for Demand { element, fault, .. } in open {
            self.report
                .refuse(element, &format!("{}; --approximate reads it inexactly", fault.cause()));
        }
        let probes = &self.counting.probes;
        self.draft.steps.iter_mut().for_each(|step| step.outputs.retain(|p| !probes.contains(p)));
    }
}
