//! Constructs that are short for a diagram of simpler ones. Each is replaced by that diagram.

mod compensation;
mod handlers;
mod instances;
mod races;
mod timers;

pub(super) use compensation::compensation;
pub(super) use handlers::{event_subprocesses, throws_among_siblings};
pub(super) use instances::instances;
pub(super) use races::races;
pub(super) use timers::timers;

use super::MAX_PLACES;
use super::diagram::{Diagram, Element, Flow, Guard, Kind, NodeId, Repeat, ScopeId, Work};
use super::report::{Refused, Report};

impl<'x> Diagram<'x> {
    /// Adds unconditional flows along the nodes.
    fn add_path(&mut self, nodes: &[NodeId]) {
        for (&source, &target) in nodes.iter().zip(nodes.iter().skip(1)) {
            let element = self.nodes[source].element;
            self.add_flow(Flow { element, source, target, guard: Guard::Always });
        }
    }

    fn add_subprocess(&mut self, scope: ScopeId, element: Element<'x>, content: ScopeId) -> NodeId {
        self.add_node(scope, element, Kind::Activity(Work::Scope(content), Repeat::Once))
    }

    /// One node takes over the messages and signals of another.
    fn move_mail(&mut self, from: NodeId, to: NodeId) {
        self.nodes[to].mail = std::mem::take(&mut self.nodes[from].mail);
        self.nodes[to].mail.receives.iter().for_each(|&message| self.messages[message].target = to);
    }

    /// Refuses a diagram that is too large with so many more nodes.
    fn check_size(
        &self,
        element: Element,
        more: usize,
        report: &mut Report,
    ) -> Result<(), Refused> {
        if more.saturating_add(self.nodes.len() + self.flows.len() + self.scopes.len())
            > 2 * MAX_PLACES
        {
            let cause = format!("takes the net past the limit of {MAX_PLACES} places");
            return Err(report.refuse(element, &cause));
        }
        Ok(())
    }
}
