//! From the XML to a diagram: the processes, their nodes, and what connects them.

mod flows;
mod kind;
mod messages;
mod pools;
mod triggers;

use std::collections::HashMap;

use crate::CaveatKind;
use pomcert_kernel::text::count;

use super::attribute::{flag, reference, unprefixed};
use super::diagram::{Diagram, Element, Instances, Kind, Node, NodeId, ScopeId, Work};
use super::report::{Refused, Report};
use super::{MAX_NAME, MAX_NODES, expand, replies};
use crate::xml;

/// The diagram of all processes, or of the chosen one and those that it calls.
pub(super) fn diagram<'x>(
    root: Element<'x>,
    chosen: Option<&str>,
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
    let processes = parser.choose_processes(chosen)?;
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
    parser.warn_of_conditions();
    replies::settle(&mut parser.diagram);
    let crowds = parser.pools_with_instances();
    let Parser { mut diagram, report, parallel, undone_by, .. } = parser;
    expand::compensation(&mut diagram, &undone_by, &parallel, report)?;
    expand::event_subprocesses(&mut diagram, report)?;
    expand::instances(&mut diagram, &parallel, &crowds, report)?;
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
            }
        }
        Ok(())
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
        match id.map(|id| self.nodes.insert(id.trim(), node)) {
            None => _ = self.report.refuse(element, "has no `id`"),
            Some(Some(_)) => _ = self.report.refuse(element, "has the id of another node"),
            Some(None) => {}
        }
        match self.diagram.nodes[node].kind {
            Kind::Activity(..) => self.read_markers(node),
            Kind::Gateway(_) => {}
            _ => self.read_triggers(node),
        }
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

    fn warn_of_conditions(&mut self) {
        let conditions =
            self.diagram.flows.iter().filter_map(|f| xml::child(f.element, "conditionExpression"));
        if let n @ 1.. = conditions.count() {
            let flows = count(n, "flow");
            let warning = format!("ignoring the conditions of {flows}, which may add runs");
            self.report.warnings.push(CaveatKind::IgnoredCondition.warning(warning));
        }
        let is_timer = |node: &&Node| xml::child(node.element, "timerEventDefinition").is_some();
        if let n @ 1.. = self.diagram.nodes.iter().filter(is_timer).count() {
            let timers = count(n, "timer");
            let warning = format!("ignoring the timing of {timers}, which may add runs");
            self.report.warnings.push(CaveatKind::IgnoredTimer.warning(warning));
        }
    }
}
