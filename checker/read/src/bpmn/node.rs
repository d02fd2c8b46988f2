//! Gateways and events.

use super::Translator;
use super::diagram::{Exception, ExceptionKind, FlowId, Gateway, Kind, NodeId};
use super::name::Name;
use super::report::Refused;
use super::scope::Frame;
use crate::{CaveatKind, xml};

impl<'x> Translator<'_, '_, 'x> {
    pub(super) fn node(&mut self, frame: &mut Frame, id: NodeId) -> Result<(), Refused> {
        let node = &self.diagram.nodes[id];
        let inlets: Vec<_> = match frame.inlets.get(&id) {
            Some(&inlet) => vec![inlet],
            None => node.incoming.iter().map(|flow| frame.flows[flow]).collect(),
        };
        match &node.kind {
            Kind::Activity(work, repeat) => self.activity(frame, id, &inlets, work, *repeat)?,
            Kind::Gateway(gateway) => self.gateway(frame, id, &inlets, *gateway),
            Kind::End | Kind::Throw => self.throwing_event(frame, id, &inlets),
            Kind::Catch => self.catching_event(frame, id, &inlets),
            // Whoever marks the inlet has taken the message.
            Kind::Start | Kind::Boundary { .. } => {
                let outputs = [self.leave(frame, id), self.sent(id)].concat();
                let outputs = self.disarm(frame, id, outputs)?;
                self.draft.step(node.name(), node.label.as_deref(), &inlets, &outputs);
                self.tag(self.draft.steps.len() - 1, node.drawn);
            }
            Kind::Recall(activity) => {
                let outlets: Vec<_> = node.outgoing.iter().map(|flow| frame.flows[flow]).collect();
                self.recall(*activity, &inlets, &outlets);
            }
        }
        Ok(())
    }

    /// The steps from this one on get the tag.
    pub(super) fn tag(&mut self, first: usize, tag: Option<usize>) {
        self.draft.steps[first..].iter_mut().for_each(|step| step.tags.extend(tag));
    }

    /// The steps from this one on are the occurrences of the event.
    fn show(&mut self, first: usize, event: NodeId) {
        let node = &self.diagram.nodes[event];
        self.draft.steps[first..].iter_mut().for_each(|step| step.label.clone_from(&node.label));
        self.tag(first, node.drawn);
    }

    fn catching_event(&mut self, frame: &mut Frame, id: NodeId, inlets: &[u32]) {
        let node = &self.diagram.nodes[id];
        frame.waits.extend(inlets);
        let outputs = [self.leave(frame, id), self.sent(id)].concat();
        let mut first = self.draft.steps.len();
        if node.label.is_some() && !node.mail.signallers.is_empty() {
            // The step that it shares with the thrower can have only one label.
            let caught = self.place_at(id);
            self.occur(id, node.name(), &each(inlets), &[caught]);
            first = self.draft.steps.len();
            self.draft.silent(node.name(), &[caught], &outputs);
        } else {
            self.occur(id, node.name(), &each(inlets), &outputs);
        }
        self.show(first, id);
    }

    fn throwing_event(&mut self, frame: &mut Frame, id: NodeId, inlets: &[u32]) {
        let node = &self.diagram.nodes[id];
        if self.only_ends(id) {
            frame.ended_at.extend(inlets.iter().map(|&inlet| (inlet, node.drawn)));
            return frame.ends.extend(inlets);
        }
        let outputs = match node.exception().and_then(|exception| self.raise(frame, id, exception))
        {
            Some(stop) => vec![stop],
            None => [self.leave(frame, id), self.escalate(id)].concat(),
        };
        let first = self.draft.steps.len();
        self.occur(id, node.name(), &each(inlets), &[outputs, self.sent(id)].concat());
        self.show(first, id);
        self.counting.broadcasts.extend((first..self.draft.steps.len()).map(|step| (step, id)));
    }

    /// The node does nothing, so a token ends as soon as it is on the way there. Two tokens may
    /// then take that way at once.
    pub(super) fn only_ends(&self, id: NodeId) -> bool {
        let (diagram, node) = (self.diagram, &self.diagram.nodes[id]);
        let competes =
            |&flow: &FlowId| diagram.nodes[diagram.flows[flow].source].is(Gateway::EventBased);
        let has_effect = |exception: &Exception| {
            exception.kind != ExceptionKind::Escalation
                || self.stops(exception)
                || self.is_counting && !self.nearest_catchers(exception).is_empty()
        };
        node.throws()
            && !self.keeps_flows
            && node.label.is_none()
            && node.outgoing.is_empty()
            && node.mail.sends.is_empty()
            && node.mail.receives.is_empty()
            && !self.counting.signallers.contains(&id)
            && !node.exception().is_some_and(has_effect)
            && !node.incoming.iter().any(competes)
    }

    /// The places of the messages that a node sends.
    pub(super) fn sent(&self, id: NodeId) -> Vec<u32> {
        self.diagram.nodes[id].mail.sends.iter().map(|&message| self.channels[message]).collect()
    }

    /// The alternatives for what a node takes beside its token: one message, all, or none.
    pub(super) fn received(&mut self, id: NodeId) -> Vec<Vec<u32>> {
        let node = &self.diagram.nodes[id];
        let channels = node.mail.receives.iter().map(|&message| self.channels[message]);
        if self.counting.takers.contains(&id) {
            return vec![vec![]];
        } else if node.mail.needs_all {
            return vec![channels.collect()];
        } else if channels.len() > 1 && matches!(node.kind, Kind::Activity(..)) {
            let text = "has several incoming message flows; it takes any one";
            self.report.caveat(CaveatKind::GuessedMeaning, node.element, text);
        }
        channels
            .map(|channel| vec![channel])
            .chain((!node.needs_message()).then(Vec::new))
            .collect()
    }

    /// The steps by which an event occurs in any of the states: on each thing that it can receive,
    /// and on a signal.
    pub(super) fn occur(
        &mut self,
        event: NodeId,
        name: Name<'x>,
        states: &[Vec<u32>],
        outputs: &[u32],
    ) {
        for message in self.received(event) {
            let left = if self.diagram.nodes[event].mail.peeks { &message[..] } else { &[] };
            for state in states {
                self.draft.silent(
                    name,
                    &[&state[..], &message].concat(),
                    &[outputs, left].concat(),
                );
            }
        }
        if !self.diagram.nodes[event].mail.signallers.is_empty() {
            states.iter().for_each(|state| self.await_signal(event, state, outputs));
        }
    }

    fn nearest_catchers(&self, exception: &Exception) -> Vec<NodeId> {
        let hosts = self.enclosing.iter().rev();
        let mut catchers = hosts.map(|&host| self.diagram.catchers(host, exception));
        catchers.find(|events| !events.is_empty()).unwrap_or_default()
    }

    /// Every exception stops the instance, except an escalation that interrupts nothing.
    fn stops(&self, exception: &Exception) -> bool {
        let interrupts = |&event: &NodeId| {
            self.diagram.nodes[event].kind == Kind::Boundary { interrupting: true }
        };
        exception.kind != ExceptionKind::Escalation
            || self.nearest_catchers(exception).iter().any(interrupts)
    }

    /// The place at which an exception stops the instance, if it does. It goes on to stop every
    /// instance up to the activity that catches it, or else the pool. Terminating goes no further
    /// than the scope that the user drew, unless it is to end the pool.
    pub(super) fn raise(
        &mut self,
        frame: &mut Frame,
        id: NodeId,
        exception: &Exception,
    ) -> Option<u32> {
        if !self.stops(exception) {
            return None;
        }
        // Around one of several instances of a pool there is a subprocess that nobody drew.
        let is_pool = |&host: &NodeId| xml::name(self.diagram.nodes[host].element) == "process";
        let is_local = exception.kind == ExceptionKind::Terminate && exception.code.is_none();
        let goes_on = self.diagram.scopes[frame.scope].is_part
            || !is_local && !self.enclosing.last().is_none_or(is_pool);
        let node = &self.diagram.nodes[id];
        if exception.kind == ExceptionKind::Error
            && node.throws()
            && self.nearest_catchers(exception).is_empty()
        {
            let text = "throws an error that nothing catches, which ends its pool; \
                some engines end only its token, or raise an incident";
            self.report.caveat(CaveatKind::EnginesDisagree, node.element, text);
        }
        let place = if goes_on { self.place_at(id) } else { self.end_at(frame, id) };
        frame.stops.push((place, id, goes_on.then(|| exception.clone())));
        Some(place)
    }

    /// The places of the boundary events that catch this event's escalation without interrupting.
    fn escalate(&mut self, id: NodeId) -> Vec<u32> {
        let exception = self.diagram.nodes[id].exception().filter(|_| self.is_counting);
        let events = exception.map(|thrown| self.nearest_catchers(thrown)).unwrap_or_default();
        self.counting.escalated.extend(&events);
        events.iter().map(|event| self.inlets[event]).collect()
    }

    pub(super) fn place_at(&mut self, id: NodeId) -> u32 {
        self.draft.place(Name::At(self.diagram.nodes[id].element))
    }

    pub(super) fn end_at(&mut self, frame: &mut Frame, id: NodeId) -> u32 {
        let place = self.place_at(id);
        frame.ends.push(place);
        place
    }

    /// One place for a token from any of the inlets.
    pub(super) fn merge(&mut self, id: NodeId, inlets: &[u32]) -> u32 {
        let (place, name) = (self.place_at(id), self.diagram.nodes[id].name());
        inlets.iter().for_each(|&inlet| self.draft.silent(name, &[inlet], &[place]));
        place
    }

    fn gateway(&mut self, frame: &mut Frame, id: NodeId, inlets: &[u32], gateway: Gateway) {
        let node = &self.diagram.nodes[id];
        let outlets: Vec<_> = node.outgoing.iter().map(|flow| frame.flows[flow]).collect();
        let outputs = match (gateway, &outlets[..]) {
            (Gateway::EventBased, &[shared, ..]) => vec![shared],
            (Gateway::Exclusive, [_, _, ..]) => {
                let choice = self.place_at(id);
                outlets
                    .iter()
                    .for_each(|&outlet| self.draft.silent(node.name(), &[choice], &[outlet]));
                vec![choice]
            }
            _ => self.leave(frame, id),
        };
        let first = self.draft.steps.len();
        if gateway == Gateway::Parallel {
            self.draft.silent(node.name(), inlets, &outputs);
            return self.tag(first, node.drawn);
        } else if gateway == Gateway::Inclusive && inlets.len() > 1 {
            frame.merges.push((id, first..first + inlets.len()));
        }
        inlets.iter().for_each(|&inlet| self.draft.silent(node.name(), &[inlet], &outputs));
        self.tag(first, node.drawn);
    }
}

/// Each place as a state of its own.
pub(super) fn each(places: &[u32]) -> Vec<Vec<u32>> {
    places.iter().map(|&place| vec![place]).collect()
}
