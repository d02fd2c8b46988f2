//! An activity after an event-based gateway wins only when its message has come.

use crate::bpmn::diagram::{Diagram, Gateway, Instances, Kind, NodeId, Repeat};

/// A plain activity takes its token and its message in one step. Any other would take the token
/// first, so an event before it waits for the message, and leaves it there.
pub(in crate::bpmn) fn races(diagram: &mut Diagram, parallel: &[(NodeId, Instances)]) {
    for flow in 0..diagram.flows.len() {
        let (source, id) = (diagram.flows[flow].source, diagram.flows[flow].target);
        let node = &diagram.nodes[id];
        let Kind::Activity(_, repeat) = node.kind else { continue };
        if diagram.nodes[source].is(Gateway::EventBased)
            && node.needs_message()
            && !node.mail.sends_first
            && (repeat != Repeat::Once
                || !node.boundaries.is_empty()
                || node.quantities.0 > 1
                || parallel.iter().any(|&(activity, _)| activity == id))
        {
            let receives = node.mail.receives.clone();
            let event = diagram.interpose(flow, Kind::Catch);
            let mail = &mut diagram.nodes[event].mail;
            (mail.receives, mail.peeks) = (receives, true);
        }
    }
}
