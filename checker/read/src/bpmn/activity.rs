//! Tasks, subprocesses and calls, with their loops and their interrupting boundary events.

use super::Translator;
use super::diagram::{Exception, Kind, NodeId, Repeat, ScopeId, Trigger, Work};
use super::report::Refused;
use super::scope::{Enclosed, Frame};

/// The states of an activity in which its boundary events can occur.
#[derive(Default)]
pub(super) struct Exposure {
    /// The places marked in each state in which it has one token to take away.
    pub states: Vec<Vec<u32>>,
    /// There are states with several tokens, which a safe net cannot interrupt.
    pub incomplete: bool,
    /// The instances that keep count of their tokens.
    pub enclosed: Vec<Enclosed>,
    /// The places of which one is marked while it runs.
    pub running: Vec<u32>,
    /// The boundary events that an event inside triggers.
    pub thrown_at: Vec<NodeId>,
}

/// A subprocess or call about to be translated.
pub(super) struct Call {
    pub id: NodeId,
    pub scope: ScopeId,
    /// The alternatives for what it takes to start.
    pub inputs: Vec<Vec<u32>>,
    /// Marked while it runs, unless its one token says so.
    pub active: u32,
    pub over: u32,
}

impl Translator<'_, '_, '_> {
    pub(super) fn activity(
        &mut self,
        frame: &mut Frame,
        id: NodeId,
        inlets: &[u32],
        work: &Work,
        repeat: Repeat,
    ) -> Result<(), Refused> {
        let node = &self.diagram.nodes[id];
        let outputs = self.give(frame, id);
        let outputs = self.disarm(frame, id, outputs)?;
        let inlets = self.take(id, inlets);
        let mut exposure = Exposure::default();
        if repeat == Repeat::Once && node.boundaries.is_empty() {
            // Apart, so that two tokens can each run the activity.
            return inlets
                .iter()
                .try_for_each(|&inlet| self.once(frame, id, work, inlet, &outputs, &mut exposure));
        }
        let entry = self.merge(id, &inlets);
        let head =
            if self.is_counting { self.place_at(id) } else { self.spawn_once(frame, id, entry) };
        match repeat {
            Repeat::Once => self.once(frame, id, work, head, &outputs, &mut exposure)?,
            Repeat::Loop { minimum, maximum } => {
                let mut last = head;
                if minimum == 0 {
                    self.draft.silent(node.name(), &[head], &outputs);
                }
                for round in 1..=maximum.unwrap_or(1) {
                    let (ready, tail) = (self.merge(id, &[last]), self.place_at(id));
                    self.once(frame, id, work, ready, &[tail], &mut exposure)?;
                    if round >= minimum {
                        self.draft.silent(node.name(), &[tail], &outputs);
                    }
                    if maximum.is_none() {
                        self.draft.silent(node.name(), &[tail], &[ready]);
                    }
                    last = tail;
                }
            }
        }
        if self.is_counting {
            self.spawn(frame, id, (entry, head), &exposure)?;
        }
        self.interrupt(frame, id, &exposure)
    }

    /// The places that hold a token for each execution, once the start quantity has come together.
    fn take(&mut self, id: NodeId, inlets: &[u32]) -> Vec<u32> {
        let node = &self.diagram.nodes[id];
        let (quantity @ 2.., _) = node.quantities else { return inlets.to_vec() };
        let (arrived, enough) = (self.merge(id, inlets), self.place_at(id));
        self.draft.silent(node.name(), &vec![arrived; quantity], &[enough]);
        vec![enough]
    }

    /// The places to mark on completion, each as often as the completion quantity says.
    fn give(&mut self, frame: &mut Frame, id: NodeId) -> Vec<u32> {
        let (diagram, node) = (self.diagram, &self.diagram.nodes[id]);
        let (_, quantity) = node.quantities;
        if quantity > 1 && diagram.chooses_flows(id) {
            let cause = "gives several tokens to conditional flows";
            self.report.concede(node.element, cause, "it takes and gives one");
        }
        self.leave(frame, id).repeat(quantity)
    }

    /// One execution. The action of a task is its completion.
    fn once(
        &mut self,
        frame: &mut Frame,
        id: NodeId,
        work: &Work,
        mut ready: u32,
        outputs: &[u32],
        exposure: &mut Exposure,
    ) -> Result<(), Refused> {
        let node = &self.diagram.nodes[id];
        let (mut sent, mut early, mut late) = (self.sent(id), self.received(id), vec![vec![]]);
        exposure.states.push(vec![ready]);
        frame.waits.push(ready);
        if node.mail.sends_first {
            let waiting = self.place_at(id);
            sent.push(waiting);
            self.draft.silent(node.name(), &[ready], &std::mem::take(&mut sent));
            exposure.states.push(vec![waiting]);
            frame.waits.push(waiting);
            std::mem::swap(&mut early, &mut late);
            ready = waiting;
        }
        let outputs = [outputs, &sent].concat();
        match work {
            Work::Action(label) => {
                exposure.running.push(ready);
                let messages = if node.mail.sends_first { late } else { early };
                let first = self.draft.steps.len();
                self.finish(id, Some(label), ready, &messages, &outputs);
                self.tag(first, node.drawn);
            }
            &Work::Scope(scope) => {
                let (active, over) = (self.place_at(id), self.place_at(id));
                let inputs =
                    early.iter().map(|message| [&[ready], &message[..]].concat()).collect();
                self.call(frame, Call { id, scope, inputs, active, over }, exposure)?;
                self.finish(id, None, over, &late, &outputs);
            }
        }
        self.check_size(id)
    }

    /// The steps that complete an execution, one for each of the messages.
    fn finish(
        &mut self,
        id: NodeId,
        label: Option<&str>,
        from: u32,
        messages: &[Vec<u32>],
        outputs: &[u32],
    ) {
        let (clear, due) = self.remember(id, from).unzip();
        for message in messages {
            let inputs = [&[from], &message[..], clear.as_slice()].concat();
            let outputs = [outputs, due.as_slice()].concat();
            self.draft.step(self.diagram.nodes[id].name(), label, &inputs, &outputs);
        }
    }

    fn call(
        &mut self,
        frame: &mut Frame,
        call: Call,
        exposure: &mut Exposure,
    ) -> Result<(), Refused> {
        if self.enclosing.contains(&call.id) {
            let element = self.diagram.nodes[call.id].element;
            return Err(self.report.refuse(element, "calls itself, which no finite net can do"));
        }
        let (before, escalated) = (self.now(), self.counting.escalated.len());
        self.enclosing.push(call.id);
        let inner = self.open(call.scope)?;
        self.enclosing.pop();
        exposure.thrown_at.extend(&self.counting.escalated[escalated..]);
        if self.is_counting {
            return self.counted_call(frame, &call, (inner, before), escalated, exposure);
        }
        self.safe_call(frame, &call, (inner, before), exposure);
        Ok(())
    }

    /// An exception that leaves an activity takes the inputs, and triggers a boundary event or
    /// stops the instance around.
    pub(super) fn catch(
        &mut self,
        frame: &mut Frame,
        id: NodeId,
        (exception, inputs): (&Exception, &[u32]),
        exposure: &mut Exposure,
    ) {
        let catchers = self.diagram.catchers(id, exception);
        let mut handlers: Vec<_> = catchers.iter().map(|event| frame.inlets[event]).collect();
        if catchers.is_empty() {
            handlers.extend(self.raise(frame, id, exception));
        }
        let name = self.diagram.nodes[id].name();
        handlers.iter().for_each(|&handler| self.draft.silent(name, inputs, &[handler]));
        exposure.thrown_at.extend(catchers);
    }

    /// The boundary events of one kind that can occur although nothing inside throws to them.
    pub(super) fn outside_events(
        &self,
        id: NodeId,
        interrupting: bool,
        thrown_at: &[NodeId],
    ) -> Vec<NodeId> {
        let can_occur = |event: &NodeId| {
            let node = &self.diagram.nodes[*event];
            let only_thrown = node.triggers.iter().all(|t| matches!(t, Trigger::Exception(_)));
            node.kind == Kind::Boundary { interrupting }
                && !node.is_for_compensation()
                && !(only_thrown && (node.is_thrown_at || thrown_at.contains(event)))
        };
        self.diagram.nodes[id].boundaries.iter().copied().filter(can_occur).collect()
    }

    /// An interrupting event may occur wherever a token of the activity waits.
    fn interrupt(
        &mut self,
        frame: &mut Frame,
        id: NodeId,
        exposure: &Exposure,
    ) -> Result<(), Refused> {
        for event in self.outside_events(id, true, &exposure.thrown_at) {
            let node = &self.diagram.nodes[event];
            if exposure.incomplete {
                let cause =
                    "may interrupt a subprocess that has concurrency or subprocesses of its own";
                self.misfit(node.element, cause, "it interrupts only before that starts");
            }
            self.occur(event, node.name(), &exposure.states, &[frame.inlets[&event]]);
            for instance in &exposure.enclosed {
                let reason = self.interrupt_counted(instance, event, frame.inlets[&event]);
                frame.inside.push((id, reason..reason + 1));
            }
            self.check_size(event)?;
        }
        Ok(())
    }
}
