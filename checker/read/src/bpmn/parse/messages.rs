//! Message flows, and signals that the file both throws and catches.

use std::collections::{HashMap, HashSet};

use super::{Parser, has_content, reference, unprefixed};
use crate::bpmn::diagram::{Element, Kind, Node, NodeId, Trigger};
use crate::bpmn::report::Refused;
use crate::bpmn::{MAX_MESSAGES, MAX_NODES};
use crate::{CaveatKind, xml};

fn signals<'n>(node: &'n Node) -> impl Iterator<Item = &'n String> {
    node.triggers.iter().filter_map(|trigger| match trigger {
        Trigger::Signal(signal) => signal.as_ref(),
        _ => None,
    })
}

impl<'x> Parser<'_, '_, 'x> {
    pub(super) fn read_messages(&mut self) -> Result<(), Refused> {
        let is_read = |pool: &Element| {
            let process = reference(*pool, "processRef").and_then(|id| self.definitions.get(id));
            process.is_some_and(|p| has_content(*p) && self.processes.contains_key(p))
        };
        let pools = self.collaborators("participant").into_iter().filter(is_read);
        let borders: HashSet<_> = pools.filter_map(|pool| reference(pool, "id")).collect();
        for flow in self.collaborators("messageFlow") {
            let ends = ["sourceRef", "targetRef"].map(|end| reference(flow, end));
            if ends.iter().flatten().any(|id| borders.contains(id)) {
                let text = "ends at the border of a pool with content, so it orders nothing";
                self.report.caveat(CaveatKind::DroppedFlow, flow, text);
            }
            let is_loose = !ends.iter().all(|id| id.is_some_and(|id| self.ids.contains_key(id)));
            match (self.node(flow, "sourceRef"), self.node(flow, "targetRef")) {
                (Some(source), Some(target)) => self.message_flow(flow, source, target)?,
                (source, target) if is_loose => self.drop_loose(flow, source, target),
                (None, Some(target)) => self.diagram.nodes[target].mail.hears_environment = true,
                (_, None) => {}
            }
        }
        (0..self.diagram.nodes.len()).for_each(|node| self.check_gateway(node));
        Ok(())
    }

    fn message_flow(
        &mut self,
        flow: Element<'x>,
        source: NodeId,
        target: NodeId,
    ) -> Result<(), Refused> {
        let (from, to) = (&self.diagram.nodes[source], &self.diagram.nodes[target]);
        if [from, to].iter().any(|node| matches!(node.kind, Kind::Gateway(_))) {
            let cause = "is a modelling error: a gateway neither sends nor receives";
            self.report.refuse(flow, cause);
            return Ok(());
        }
        if !from.throws() && !matches!(from.kind, Kind::Activity(..)) {
            self.report.warn(flow, "leaves a catching event, which sends it when it occurs");
        }
        if to.throws() {
            self.report.warn(flow, "enters a throwing event, which waits for it");
        }
        self.add_message(flow, source, target)
    }

    fn add_message(
        &mut self,
        element: Element<'x>,
        source: NodeId,
        target: NodeId,
    ) -> Result<(), Refused> {
        let received = self.diagram.nodes[target].mail.receives.len();
        if received == MAX_MESSAGES || self.diagram.messages.len() == MAX_NODES {
            let cause = format!(
                "is past the limit of {MAX_MESSAGES} messages into a node or {MAX_NODES} in all"
            );
            return Err(self.report.refuse(element, &cause));
        }
        self.diagram.add_message(element, source, target);
        Ok(())
    }

    /// Tells each catching event which events signal to it, and whether the environment does.
    pub(super) fn connect_signals(&mut self) -> Result<(), Refused> {
        let mut throwers = HashMap::<String, Vec<NodeId>>::new();
        for (id, node) in self.diagram.nodes.iter().enumerate().filter(|(_, n)| n.throws()) {
            signals(node).for_each(|signal| throwers.entry(signal.clone()).or_default().push(id));
        }
        let foreign = self.foreign_signals();
        for id in 0..self.diagram.nodes.len() {
            let node = &self.diagram.nodes[id];
            if node.throws() {
                continue;
            }
            let heard = signals(node).filter_map(|signal| throwers.get(signal)).flatten();
            let mut heard: Vec<_> = heard.copied().take(MAX_MESSAGES + 1).collect();
            let cause = "catches a signal that the diagram broadcasts";
            if !heard.is_empty()
                && self.report.approximates(node.element, cause, "the signal may come at any time")
            {
                heard.clear();
            }
            let from_outside = |trigger: &Trigger| match trigger {
                Trigger::Timer(_) | Trigger::Condition => true,
                Trigger::Signal(signal) => {
                    signal.as_ref().is_none_or(|s| !throwers.contains_key(s) || foreign.contains(s))
                }
                Trigger::Message => node.mail.receives.is_empty(),
                _ => false,
            };
            let is_choice = (node.triggers.len() > 1 || !heard.is_empty()) && !node.mail.needs_all;
            let hears_environment = is_choice && node.triggers.iter().any(from_outside);
            self.diagram.nodes[id].mail.hears_environment |= hears_environment;
            self.listen(id, heard)?;
        }
        Ok(())
    }

    /// The signals that are thrown by the processes that `--process` leaves to the environment.
    fn foreign_signals(&self) -> HashSet<String> {
        let others =
            xml::children(self.root, "process").filter(|p| !self.processes.contains_key(p));
        let events = others.flat_map(|process| process.descendants());
        let events =
            events.filter(|&e| ["intermediateThrowEvent", "endEvent"].contains(&xml::name(e)));
        let signal = |child: Element<'x>| match xml::name(child) {
            "eventDefinitionRef" => self.signal(*self.ids.get(unprefixed(&xml::text(child)))?),
            _ => self.signal(child),
        };
        events.flat_map(xml::elements).filter_map(signal).collect()
    }

    /// The start event of a pool misses no signal, so to it a signal is a message.
    fn listen(&mut self, event: NodeId, throwers: Vec<NodeId>) -> Result<(), Refused> {
        let node = &self.diagram.nodes[event];
        let (element, is_start) = (node.element, node.kind == Kind::Start);
        let awaited = throwers.len() + if is_start { node.mail.receives.len() } else { 0 };
        if node.mail.needs_all && awaited > usize::from(is_start) {
            self.report.concede(element, "combines several triggers", "one of them stands for all");
        }
        if is_start && self.diagram.pools.contains(&node.scope) {
            return throwers
                .into_iter()
                .try_for_each(|from| self.add_message(element, from, event));
        } else if throwers.len() > MAX_MESSAGES {
            let cause = format!("is past the limit of {MAX_MESSAGES} events that signal to one");
            return Err(self.report.refuse(element, &cause));
        }
        self.diagram.nodes[event].mail.signallers = throwers;
        Ok(())
    }
}
