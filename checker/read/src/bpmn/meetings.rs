//! Where two tokens of one instance may meet: on a flow, or at an activity or end event.
//!
//! The structure of each instance gives the suspects, and misses none.

use std::collections::{HashMap, HashSet};

use super::concurrency::{Concurrency, MAX_EXPLORATION, arcs, pairs};
use super::diagram::{Diagram, Element, FlowId, Kind, NodeId, Repeat, Work};
use super::report::Report;
use super::scope::Frame;
use super::{Built, Translator};
use crate::CaveatKind;

#[derive(Default)]
pub(super) struct Meetings {
    /// The place of each of the user's flows, in each copy of its scope.
    pub flows: Vec<(FlowId, u32)>,
    /// Those of them that may get two tokens of one instance.
    pub doubled: HashSet<u32>,
    /// Those that several instances may use at once.
    pub shared: HashSet<u32>,
    /// Those on which a token counts as ended.
    pub ends: HashSet<u32>,
    /// The activities and end events, with the places at which two tokens may wait for them.
    nodes: Vec<(NodeId, Vec<usize>)>,
    /// The structure passes each token through some inclusive join that gathers them.
    has_merges: bool,
}

impl Diagram<'_> {
    /// Two tokens on the flow could as well have waited on the one before its task.
    pub(super) fn follows_a_plain_task(&self, flow: FlowId) -> bool {
        let task = &self.nodes[self.flows[flow].source];
        matches!(task.kind, Kind::Activity(Work::Action(_), Repeat::Once))
            && matches!(task.incoming[..], [before] if self.flows[before].is_drawn())
            && (task.outgoing.len(), task.quantities) == (1, (1, 1))
            && task.mail.sends.is_empty()
            && !task.is_remembered
    }
}

impl Translator<'_, '_, '_> {
    /// Records the flows of an instance. It has no relation if it never has two tokens.
    pub(super) fn note_meetings(
        &mut self,
        frame: &Frame,
        relation: Option<(&Concurrency, &HashMap<u32, usize>)>,
    ) {
        let (diagram, meetings) = (self.diagram, &mut self.meetings);
        let meet = |p: usize, q: usize| {
            relation.is_some_and(|(found, at)| found.holds(at[&(p as u32)], at[&(q as u32)]))
        };
        meetings.ends.extend(&frame.ends);
        meetings.has_merges |= !frame.merges.is_empty();
        for &id in &diagram.scopes[frame.scope].nodes {
            let (node, mut inlets) = (&diagram.nodes[id], Vec::new());
            for &flow in node.incoming.iter().filter(|&&flow| diagram.flows[flow].is_drawn()) {
                let place = frame.flows[&flow];
                meetings.flows.push((flow, place));
                meetings.doubled.extend(meet(place as usize, place as usize).then_some(place));
                inlets.push(place as usize);
            }
            inlets.sort_unstable();
            inlets.dedup();
            let takes_each = match node.kind {
                Kind::Activity(..) => node.quantities.0 == 1,
                _ => node.kind == Kind::End && node.exception().is_none(),
            };
            let is_first = !matches!(node.incoming[..], [f] if diagram.follows_a_plain_task(f));
            if takes_each && is_first && any_meet(&inlets, meet) {
                meetings.nodes.push((id, inlets));
            }
        }
    }
}

fn any_meet(places: &[usize], meet: impl Fn(usize, usize) -> bool) -> bool {
    places.iter().any(|&p| meet(p, p)) || pairs(places).any(|(p, q)| meet(p, q))
}

/// Gives a caveat for each suspect that the net with all its flows does not clear.
pub(super) fn report<'x>(
    diagram: &Diagram<'x>,
    root: Element<'x>,
    usual: &Meetings,
    report: &mut Report,
) {
    if usual.nodes.is_empty() {
        return;
    }
    let mut aside = report.aside();
    let full = Translator::build(diagram, root, &mut aside, true).ok();
    let mut suspects = usual.nodes.clone();
    if let Some(Built { draft, ends: (source, _), meetings, .. }) = full {
        suspects = meetings.nodes;
        let is_rough = meetings.has_merges || !diagram.messages.is_empty();
        if is_rough
            && !suspects.is_empty()
            && let Some(found) = Concurrency::explored(
                draft.places.len(),
                &arcs(&draft.steps),
                source as usize,
                true,
                MAX_EXPLORATION / 8,
            )
        {
            suspects.retain(|(_, inlets)| any_meet(inlets, |p, q| found.holds(p, q)));
        }
    }
    for (id, _) in suspects {
        let text = "may get two tokens at once; each goes on by itself";
        report.caveat(CaveatKind::TwoTokens, diagram.nodes[id].element, text);
    }
}
