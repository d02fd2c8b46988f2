//! A signal is one step of its thrower together with any of the events that wait for it.

use super::Fault;
use crate::bpmn::Translator;
use crate::bpmn::diagram::NodeId;
use crate::bpmn::report::Refused;

/// The most ways in which one signal can be caught. Each subset of them is a step.
const MAX_LISTENERS: usize = 12;

impl Translator<'_, '_, '_> {
    pub(in crate::bpmn) fn await_signal(&mut self, event: NodeId, state: &[u32], outputs: &[u32]) {
        let pattern = self.pattern(self.diagram.nodes[event].name(), state, outputs);
        self.counting.listeners.push((pattern, event));
        self.demand(event, Fault::Queued, state.iter().take(1).map(|&p| (p, p)).collect());
    }

    /// A subprocess that runs cannot miss a signal, nor act after it. The net could ensure neither.
    pub(super) fn refuse_signals(&mut self, activity: NodeId) {
        for &event in &self.diagram.nodes[activity].boundaries {
            let node = &self.diagram.nodes[event];
            if !node.mail.signallers.is_empty() {
                let cause = "catches, for a whole process or subprocess, a signal that the diagram broadcasts";
                self.report.concede(node.element, cause, "the signal may come at any time");
            }
        }
    }

    pub(super) fn broadcast_signals(&mut self) -> Result<(), Refused> {
        let mut broadcasts = std::mem::take(&mut self.counting.broadcasts);
        broadcasts.retain(|(_, thrower)| self.counting.signallers.contains(thrower));
        for (step, thrower) in broadcasts {
            let node = &self.diagram.nodes[thrower];
            self.spend(node.element, self.counting.listeners.len())?;
            let hears = |&&(_, event): &&(usize, NodeId)| {
                self.diagram.nodes[event].mail.signallers.contains(&thrower)
            };
            let listeners: Vec<_> =
                self.counting.listeners.iter().filter(hears).map(|&(pattern, _)| pattern).collect();
            if listeners.len() > MAX_LISTENERS {
                let cause =
                    format!("is past the limit of {MAX_LISTENERS} events that wait for one signal");
                return Err(self.report.refuse(node.element, &cause));
            }
            let mut steps = vec![step];
            for listener in listeners {
                let listener = self.draft.steps[listener].clone();
                for step in steps.clone() {
                    let mut both = self.draft.steps[step].clone();
                    both.inputs.extend(&listener.inputs);
                    both.outputs.extend(&listener.outputs);
                    both.tags.extend(&listener.tags);
                    self.spend(node.element, both.outputs.len())?;
                    steps.push(self.draft.steps.len());
                    self.draft.steps.push(both);
                }
            }
            self.check_size(thrower)?;
        }
        Ok(())
    }
}
