//! Boundary events that do not interrupt, and those that interrupt several tokens.

use super::Fault;
use crate::bpmn::Translator;
use crate::bpmn::activity::Exposure;
use crate::bpmn::diagram::{NodeId, Trigger};
use crate::bpmn::name::{Name, describe};
use crate::bpmn::node::each;
use crate::bpmn::report::Refused;
use crate::bpmn::scope::{Enclosed, Frame};

impl Translator<'_, '_, '_> {
    /// Takes the activity's token from `place` to `head`. An event from outside depends on nothing
    /// that the activity does, so all its handlers start on that way. One that another node
    /// triggers occurs while the activity runs.
    pub(in crate::bpmn) fn spawn(
        &mut self,
        frame: &Frame,
        id: NodeId,
        (mut place, head): (u32, u32),
        exposure: &Exposure,
    ) -> Result<(), Refused> {
        for event in self.outside_events(id, false, &exposure.thrown_at) {
            let (node, inlet) = (&self.diagram.nodes[event], frame.inlets[&event]);
            if let Some(armed) = frame.armed.get(&event) {
                let next = self.place_at(id);
                self.draft.silent(self.diagram.nodes[id].name(), &[place], &[next, armed[0]]);
                for (&before, &after) in armed.iter().zip(&armed[1..]) {
                    self.occur(event, node.name(), &[vec![before]], &[after, inlet]);
                }
                self.demand(id, Fault::Overlap, armed.iter().map(|&p| (armed[0], p)).collect());
                place = next;
                continue;
            } else if let [Trigger::Timer(Some(times))] = node.triggers[..] {
                place = self.spawn_up_to(event, inlet, place, times)?;
                continue;
            }
            for message in self.received(event) {
                self.counting.repeated.extend(message.is_empty().then(|| describe(node.element)));
                let states = if message.is_empty() { &[place] } else { &exposure.running[..] };
                for &state in states {
                    self.draft.silent(
                        node.name(),
                        &[&[state], &message[..]].concat(),
                        &[state, inlet],
                    );
                }
            }
            if !node.mail.signallers.is_empty() {
                each(&exposure.running)
                    .iter()
                    .for_each(|state| self.await_signal(event, state, &[state[0], inlet]));
            }
            self.check_size(event)?;
        }
        self.draft.silent(self.diagram.nodes[id].name(), &[place], &[head]);
        Ok(())
    }

    /// What the node has to mark so that the outputs follow, once its timers can fire no more.
    pub(in crate::bpmn) fn disarm(
        &mut self,
        frame: &Frame,
        id: NodeId,
        mut outputs: Vec<u32>,
    ) -> Result<Vec<u32>, Refused> {
        let node = &self.diagram.nodes[id];
        for timer in &node.disarms {
            let (over, name) = (self.place_at(id), Name::Helper("complete", Some(node.element)));
            for &armed in &frame.armed[timer] {
                self.spend(node.element, outputs.len())?;
                self.draft.silent(name, &[over, armed], &outputs);
            }
            self.check_size(id)?;
            outputs = vec![over];
        }
        Ok(outputs)
    }

    /// Returns the place that the activity's token reaches.
    fn spawn_up_to(
        &mut self,
        event: NodeId,
        inlet: u32,
        mut place: u32,
        times: u32,
    ) -> Result<u32, Refused> {
        let (name, last) = (self.diagram.nodes[event].name(), self.place_at(event));
        let skip = Name::Helper("start", Some(self.diagram.nodes[event].element));
        for _ in 0..times {
            let next = self.place_at(event);
            self.draft.silent(skip, &[place], &[last]);
            self.occur(event, name, &[vec![place]], &[next, inlet]);
            self.check_size(event)?;
            place = next;
        }
        self.draft.silent(skip, &[place], &[last]);
        Ok(last)
    }

    /// Whether a message flow triggers a boundary event that does not interrupt.
    pub(super) fn listens(&self, id: NodeId) -> bool {
        let events = self.outside_events(id, false, &[]);
        events.iter().any(|&event| !self.diagram.nodes[event].mail.receives.is_empty())
    }

    /// An escalation puts a token outside its instance. These patterns tell the scope around that
    /// it can get such tokens while the instance runs.
    pub(super) fn show_escalations(&mut self, instance: &Enclosed, since: usize) {
        let mut events = self.counting.escalated[since..].to_vec();
        events.sort_unstable();
        events.dedup();
        for event in events {
            let outputs = [instance.active, self.inlets[&event]];
            self.pattern(self.diagram.nodes[event].name(), &[instance.active], &outputs);
        }
    }

    /// The event takes away a token that waits, and has the others swept. Returns the place that
    /// is marked meanwhile.
    pub(in crate::bpmn) fn interrupt_counted(
        &mut self,
        instance: &Enclosed,
        event: NodeId,
        inlet: u32,
    ) -> u32 {
        let node = &self.diagram.nodes[event];
        let marks = self.after_sweep(instance, inlet, node.element);
        for &halt in &instance.halts {
            let (inputs, outputs) = self.extended(halt, &[instance.active], &marks);
            self.occur(event, node.name(), &[inputs], &outputs);
        }
        marks[0]
    }
}
