//! What connects the nodes of one scope: sequence flows, links, attachments and associations.

use std::collections::{HashMap, HashSet};

use super::{Parser, flag, reference, unprefixed};
use crate::CaveatKind;
use crate::bpmn::MAX_NODES;
use crate::bpmn::diagram::{Element, Flow, Gateway, Guard, Kind, Node, NodeId, ScopeId};
use crate::bpmn::name::{describe, name_of};
use crate::bpmn::report::Refused;
use crate::xml;

/// For the id of a flow and `sourceRef` or `targetRef`, the node that lists it at that end.
type Listed = HashMap<(String, &'static str), NodeId>;

impl<'x> Parser<'_, '_, 'x> {
    /// A flow belongs where its ends are, whichever scope lists it.
    pub(super) fn connect(&mut self) -> Result<(), Refused> {
        let (nodes, scopes) = (0..self.diagram.nodes.len(), 0..self.diagram.scopes.len());
        nodes.clone().for_each(|node| self.attach(node));
        let listed = self.listed_ends();
        for scope in scopes.clone() {
            for flow in xml::children(self.diagram.scopes[scope].element, "sequenceFlow") {
                self.sequence_flow(flow, &listed)?;
            }
        }
        scopes.clone().try_for_each(|scope| self.links(scope))?;
        if !self.report.approximate {
            self.find_compensators();
        }
        let compensators = self.undone_by.values().copied().collect();
        scopes.for_each(|scope| self.find_starts(scope, &compensators));
        Ok(())
    }

    /// A boundary event belongs where its activity is.
    fn attach(&mut self, event: NodeId) {
        let (element, scope) = (self.diagram.nodes[event].element, self.diagram.nodes[event].scope);
        if !matches!(self.diagram.nodes[event].kind, Kind::Boundary { .. }) {
            return;
        }
        let Some(host) = self.node(element, "attachedToRef") else {
            return self.report.caveat(
                CaveatKind::DroppedFlow,
                element,
                "is attached to nothing, so it never occurs",
            );
        };
        if !matches!(self.diagram.nodes[host].kind, Kind::Activity(..)) {
            self.report.refuse(element, "is not attached to an activity");
            return;
        }
        self.diagram.nodes[host].boundaries.push(event);
        let home = self.diagram.nodes[host].scope;
        if home != scope {
            self.diagram.scopes[scope].nodes.retain(|&node| node != event);
            self.diagram.scopes[home].nodes.push(event);
            self.diagram.nodes[event].scope = home;
        }
    }

    fn listed_ends(&self) -> Listed {
        let mut listed = HashMap::new();
        for (id, node) in self.diagram.nodes.iter().enumerate() {
            for (list, end) in [("outgoing", "sourceRef"), ("incoming", "targetRef")] {
                let flows = xml::children(node.element, list).map(xml::text);
                listed.extend(flows.map(|flow| ((unprefixed(&flow).to_owned(), end), id)));
            }
        }
        listed
    }

    fn sequence_flow(&mut self, flow: Element<'x>, listed: &Listed) -> Result<(), Refused> {
        let end = |end| match reference(flow, end) {
            Some(_) => self.node(flow, end),
            None => listed.get(&(reference(flow, "id")?.to_owned(), end)).copied(),
        };
        let (source, target) = (end("sourceRef"), end("targetRef"));
        let (Some(source), Some(target)) = (source, target) else {
            self.drop_loose(flow, source, target);
            return Ok(());
        };
        match self.modelling_error(source, target) {
            Some(cause) => {
                let [from, to] = [source, target].map(|n| describe(self.diagram.nodes[n].element));
                let cause = format!("from {from} to {to} is a modelling error: it {cause}");
                self.report.refuse(flow, &cause);
                Ok(())
            }
            None => self.add_flow(flow, source, target),
        }
    }

    pub(super) fn drop_loose(
        &mut self,
        flow: Element,
        source: Option<NodeId>,
        target: Option<NodeId>,
    ) {
        let end = |word, node: Option<NodeId>| {
            node.map(|node| format!("{word} {} ", describe(self.diagram.nodes[node].element)))
        };
        let known = end("from", source).or(end("to", target)).unwrap_or_default();
        self.report.caveat(
            CaveatKind::DroppedFlow,
            flow,
            &format!("{known}has a loose end and is dropped"),
        );
    }

    fn modelling_error(&self, source: NodeId, target: NodeId) -> Option<&'static str> {
        let (from, to) = (&self.diagram.nodes[source], &self.diagram.nodes[target]);
        let process = |node: Element<'x>| node.ancestors().find(|&e| xml::name(e) == "process");
        let is_handler = |node| self.diagram.scopes[from.scope].handlers.contains(&node);
        Some(if from.scope != to.scope && process(from.element) != process(to.element) {
            "connects two pools, which only a message flow may do"
        } else if from.scope != to.scope {
            "crosses the border of a subprocess"
        } else if from.kind == Kind::End {
            "leaves an end event"
        } else if matches!(to.kind, Kind::Start | Kind::Boundary { .. }) {
            "enters a start or boundary event"
        } else if is_handler(source) || is_handler(target) {
            "touches an event subprocess, which only its start event may start"
        } else {
            return None;
        })
    }

    fn add_flow(
        &mut self,
        element: Element<'x>,
        source: NodeId,
        target: NodeId,
    ) -> Result<(), Refused> {
        if self.diagram.flows.len() == 2 * MAX_NODES {
            let cause = format!("is past the limit of {} flows", 2 * MAX_NODES);
            return Err(self.report.refuse(element, &cause));
        }
        let from = &self.diagram.nodes[source];
        let default = reference(from.element, "default");
        let guard = match from.kind {
            Kind::Gateway(Gateway::Parallel) => Guard::Always,
            _ if default.is_some() && default == reference(element, "id") => Guard::Default,
            Kind::Gateway(Gateway::Inclusive) => Guard::Conditional,
            _ if xml::child(element, "conditionExpression").is_some() => Guard::Conditional,
            _ => Guard::Always,
        };
        self.diagram.add_flow(Flow { element, source, target, guard });
        Ok(())
    }

    /// A pair of link events is a sequence flow. They are paired by the first of these that leaves
    /// one catching link: the link's name, the throwing link's `target`, the event's name, and
    /// being the only pair of the scope.
    fn links(&mut self, scope: ScopeId) -> Result<(), Refused> {
        let [throws, catches] = [Kind::Throw, Kind::Catch].map(|kind| self.links_of(scope, &kind));
        let mut by_key = HashMap::<_, Vec<_>>::new();
        for &catch in &catches {
            for key in self.link_keys(catch, throws.len()) {
                by_key.entry(key).or_default().push(catch);
            }
        }
        for &throw in &throws {
            let element = self.diagram.nodes[throw].element;
            let keys = self.link_keys(throw, throws.len());
            match keys.iter().filter_map(|key| by_key.get(key)).find(|found| found.len() == 1) {
                Some(found) => self.link(throw, found[0])?,
                None if catches.is_empty() => {
                    let text = "is a link to nowhere, so its token ends there";
                    self.report.caveat(CaveatKind::DroppedFlow, element, text);
                }
                None => {
                    let cause = "needs exactly one catching link of the same name";
                    self.report.refuse(element, cause);
                }
            }
        }
        Ok(())
    }

    fn link(&mut self, throw: NodeId, catch: NodeId) -> Result<(), Refused> {
        let (from, to) = (&self.diagram.nodes[throw], &self.diagram.nodes[catch]);
        if from.link() != to.link() {
            let text = format!("is taken to lead to {}", describe(to.element));
            self.report.caveat(CaveatKind::GuessedMeaning, from.element, &text);
        }
        self.add_flow(from.element, throw, catch)
    }

    fn links_of(&self, scope: ScopeId, kind: &Kind) -> Vec<NodeId> {
        let nodes = &self.diagram.nodes;
        let is_wanted = |&id: &NodeId| nodes[id].kind == *kind && nodes[id].link().is_some();
        self.diagram.scopes[scope].nodes.iter().copied().filter(is_wanted).collect()
    }

    fn link_keys(&mut self, event: NodeId, throws: usize) -> Vec<(&'static str, String)> {
        let node = &self.diagram.nodes[event];
        let (element, is_throw) = (node.element, node.throws());
        let link = node.link().map(String::from);
        let target = self.definitions_of(element).into_iter().find_map(|link| match is_throw {
            true => Some(unprefixed(&xml::text(xml::child(link, "target")?)).to_owned()),
            false => reference(link, "id").map(String::from),
        });
        let name = Some(name_of(element)).filter(|name| !name.is_empty());
        let only = (throws == 1).then(String::new);
        let keys = [("link", link), ("target", target), ("event", name), ("only", only)];
        keys.into_iter().filter_map(|(rule, key)| Some((rule, key?))).collect()
    }

    /// An association, or a sequence flow, leads from a compensation boundary event to the activity
    /// that does the work.
    fn find_compensators(&mut self) {
        let mut associated = HashMap::new();
        for association in self.root.descendants().filter(|&e| xml::name(e) == "association") {
            if let [Some(a), Some(b)] =
                ["sourceRef", "targetRef"].map(|e| self.node(association, e))
            {
                associated.extend([(a, b), (b, a)]);
            }
        }
        let (nodes, flows) = (&self.diagram.nodes, &self.diagram.flows);
        for (host, node) in nodes.iter().enumerate() {
            for &event in node.boundaries.iter().filter(|&&e| nodes[e].is_for_compensation()) {
                let by_flow = nodes[event].outgoing.first().map(|&flow| flows[flow].target);
                let stands_alone = |&other: &NodeId| {
                    let Node { kind, incoming, outgoing, boundaries, .. } = &nodes[other];
                    matches!(kind, Kind::Activity(..))
                        && incoming.iter().all(|&flow| flows[flow].source == event)
                        && outgoing.is_empty()
                        && boundaries.is_empty()
                };
                match associated.get(&event).copied().or(by_flow) {
                    Some(other) if stands_alone(&other) => _ = self.undone_by.insert(host, other),
                    Some(_) => {
                        let cause = "must lead to one activity without flows or boundary events";
                        self.report.refuse(nodes[event].element, cause);
                    }
                    None => self
                        .report
                        .warn(nodes[event].element, "leads to no activity, so it undoes nothing"),
                }
            }
        }
        // No token comes to these events where they are drawn.
        let is_marker =
            |node: &Node| matches!(node.kind, Kind::Boundary { .. }) && node.is_for_compensation();
        for scope in &mut self.diagram.scopes {
            scope.nodes.retain(|&node| !is_marker(&nodes[node]));
        }
    }

    fn find_starts(&mut self, scope: ScopeId, compensators: &HashSet<NodeId>) {
        let (nodes, scope) = (&self.diagram.nodes, &mut self.diagram.scopes[scope]);
        let is_start = |&node: &NodeId| {
            nodes[node].kind == Kind::Start
                || flag(nodes[node].element, "instantiate") == Some(true)
        };
        let open = scope.nodes.iter().copied().filter(|&node| nodes[node].incoming.is_empty());
        let (starts, others): (Vec<_>, Vec<_>) = open.partition(is_start);
        for id in others.into_iter().filter(|id| !compensators.contains(id)) {
            let node = &nodes[id];
            match node.kind {
                Kind::Boundary { .. } => {}
                Kind::Catch if node.link().is_some() => {}
                _ if flag(node.element, "isForCompensation") == Some(true) => {}
                _ if starts.is_empty() => scope.unprompted.push(id),
                Kind::Activity(..) => {
                    let text = "has no incoming flow, so it starts with its process";
                    self.report.caveat(CaveatKind::EnginesDisagree, node.element, text);
                    scope.unprompted.push(id);
                }
                _ => self.report.warn(node.element, "has no incoming flow and is never reached"),
            }
        }
        scope.starts = starts;
    }
}
