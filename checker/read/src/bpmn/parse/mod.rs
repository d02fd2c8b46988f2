//! From the XML to a diagram: the processes, their nodes, and what connects them.

mod caveats;
mod flows;
mod kind;
mod messages;
mod observed;
mod pools;
mod triggers;

use std::collections::HashMap;

use super::attribute::{flag, reference, truth, unprefixed};
use super::diagram::{Diagram, Element, Instances, Kind, NodeId, ScopeId, Work};
use super::report::{Refused, Report};
use super::{MAX_NAME, MAX_NODES, expand, replies};
use crate::{About, Reading, xml};

/// The attributes with a truth value that bear on control flow.
const FLAGS: [&str; 9] = [
    "cancelActivity",
    "instantiate",
    "isForCompensation",
    "isInterrupting",
    "isSequential",
    "parallelMultiple",
    "testBefore",
    "triggeredByEvent",
    "waitForCompletion",
];

/// The diagram of all processes, or of the chosen one and those that it calls.
pub(super) fn diagram<'x>(
    root: Element<'x>,
    reading: &Reading,
    report: &mut Report,
) -> Result<Diagram<'x>, Refused> {
    let with_id = |element| Some((xml::attribute(element, "id")?, element));
    let mut parser = Parser {
        report,
        root,
        diagram: Diagram::default(),
        definitions: xml::elements(root).filter_map(with_id).collect(),
        ids: root.descendants().filter_map(with_id).collect(),
        processes: HashMap::new(),
        nodes: HashMap::new(),
        parallel: Vec::new(),
        undone_by: HashMap::new(),
    };
    let processes = parser.choose_processes(reading.process.as_deref())?;
    // Reading a scope may add those of its subprocesses and calls.
    let mut next = 0;
    while next < parser.diagram.scopes.len() {
        parser.read_nodes(next)?;
        next += 1;
    }
    parser.connect()?;
    parser.read_messages()?;
    parser.choose_pools(&processes)?;
    parser.connect_signals()?;
    parser.observe(&reading.observe);
    parser.find_caveats(reading.about == About::Runs);
    replies::settle(&mut parser.diagram);
    let multiplied = parser.pools_with_instances();
    let Parser { mut diagram, report, parallel, undone_by, .. } = parser;
    expand::races(&mut diagram, &parallel);
    expand::compensation(&mut diagram, &undone_by, &parallel, report)?;
    expand::event_subprocesses(&mut diagram, report)?;
    expand::instances(&mut diagram, &parallel, &multiplied, report)?;
    if reading.about == About::Elements {
        expand::timers(&mut diagram, report)?;
    }
    expand::throws_among_siblings(&mut diagram);
    Ok(diagram)
}

struct Parser<'p, 'r, 'x> {
    report: &'p mut Report<'r>,
    root: Element<'x>,
    diagram: Diagram<'x>,
    /// The children of the root, by id.
    definitions: HashMap<&'x str, Element<'x>>,
    /// Every element that has an id.
    ids: HashMap<&'x str, Element<'x>>,
    /// The processes that are read.
    processes: HashMap<Element<'x>, ScopeId>,
    nodes: HashMap<&'x str, NodeId>,
    /// The activities with parallel instances.
    parallel: Vec<(NodeId, Instances)>,
    /// For an activity, the one that compensates it.
    undone_by: HashMap<NodeId, NodeId>,
}

fn has_content(scope: Element) -> bool {
    xml::elements(scope).any(kind::is_flow_node)
}

impl<'x> Parser<'_, '_, 'x> {
    fn read_nodes(&mut self, scope: ScopeId) -> Result<(), Refused> {
        let elements = xml::elements(self.diagram.scopes[scope].element);
        for element in elements.filter(|&element| kind::is_flow_node(element)) {
            let is_handler = flag(element, "triggeredByEvent") == Some(true)
                && !["Event", "Gateway"].iter().any(|end| xml::name(element).ends_with(end));
            if is_handler
                && self.report.approximates(element, "is an event subprocess", "it never starts")
            {
                continue;
            }
            self.read_node(element, scope)?;
            if is_handler {
                let scope = &mut self.diagram.scopes[scope];
                scope.handlers.extend(scope.nodes.pop());
                self.own_content(element);
            }
        }
        Ok(())
    }

    /// The last node, an event subprocess, runs when its content starts. One without content is a
    /// placeholder, which is left out.
    fn own_content(&mut self, handler: Element) {
        let last = self.diagram.drawn.len() - 1;
        match self.diagram.nodes[last].content().filter(|_| has_content(handler)) {
            Some(content) => self.diagram.scopes[content].drawn = Some(last),
            None => self.diagram.drawn[last] = None,
        }
    }

    fn read_node(&mut self, element: Element<'x>, scope: ScopeId) -> Result<(), Refused> {
        let kind = self.kind(element);
        let id = xml::attribute(element, "id");
        let is_long = id.is_some_and(|id| id.len() > MAX_NAME)
            || matches!(&kind, Kind::Activity(Work::Action(label), _) if label.len() > MAX_NAME);
        if is_long {
            let cause = format!("has an id or name past the limit of {MAX_NAME} bytes");
            return Err(self.report.refuse(element, &cause));
        } else if self.diagram.nodes.len() == MAX_NODES {
            let cause = format!("is past the limit of {MAX_NODES} nodes");
            return Err(self.report.refuse(element, &cause));
        }
        let node = self.diagram.add_node(scope, element, kind);
        let id = id.map(str::trim).filter(|id| !id.is_empty());
        if id.is_some_and(|id| self.nodes.insert(id, node).is_some()) {
            self.report.refuse(element, "has the id of another node");
        }
        let parts = xml::elements(element).filter(|&child| !kind::is_flow_node(child));
        for (part, name) in parts.chain([element]).flat_map(|part| FLAGS.map(|name| (part, name))) {
            if xml::attribute(part, name)
                .is_some_and(|v| !v.trim().is_empty() && truth(v).is_none())
            {
                self.report
                    .refuse(element, &format!("has a `{name}` that is neither true nor false"));
            }
        }
        match self.diagram.nodes[node].kind {
            Kind::Activity(..) => self.read_markers(node),
            Kind::Gateway(_) => {}
            _ => self.read_triggers(node),
        }
        // A compensation boundary event only says how to undo its activity.
        let read = &mut self.diagram.nodes[node];
        let is_marker = matches!(read.kind, Kind::Boundary { .. }) && read.is_for_compensation();
        read.drawn = Some(self.diagram.drawn.len());
        self.diagram.drawn.push((!is_marker).then_some(element));
        Ok(())
    }

    /// The node that an attribute refers to.
    fn node(&self, element: Element, attribute: &str) -> Option<NodeId> {
        let id = xml::attribute(element, attribute)?;
        self.nodes.get(id).or_else(|| self.nodes.get(unprefixed(id))).copied()
    }

    /// The children of the collaborations that have this name.
    fn collaborators(&self, name: &'static str) -> Vec<Element<'x>> {
        xml::children(self.root, "collaboration").flat_map(|c| xml::children(c, name)).collect()
    }
}
