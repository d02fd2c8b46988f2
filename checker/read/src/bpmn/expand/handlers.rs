//! An event subprocess is a subprocess behind a boundary event on all the rest of its scope.

use std::collections::HashMap;

use crate::CaveatKind;
use crate::bpmn::MAX_DEPTH;
use crate::bpmn::attribute::flag;
use crate::bpmn::diagram::{Diagram, Exception, ExceptionKind, Kind, Mail, NodeId, Scope, ScopeId};
use crate::bpmn::report::{Refused, Report};

/// An event subprocess and one of its start events.
type Handler = (NodeId, NodeId);

/// Those that interrupt come last, so that they also interrupt the others.
pub(in crate::bpmn) fn event_subprocesses(
    diagram: &mut Diagram,
    report: &mut Report,
) -> Result<(), Refused> {
    // A subprocess has a higher number than its parent, and must be finished before it is copied.
    for scope in (0..diagram.scopes.len()).rev() {
        let handlers = handlers_of(diagram, scope, report);
        let (interrupting, others): (Vec<_>, Vec<_>) =
            handlers.into_iter().partition(|&(_, start)| interrupts(diagram, start));
        for (group, interrupting) in [(others, false), (interrupting, true)] {
            if !group.is_empty() {
                let hosts = enclose(diagram, scope, report)?;
                let mut attached = Vec::new();
                for handler in group {
                    attached.extend(attach(diagram, scope, &hosts, handler, interrupting, report)?);
                }
                if !interrupting {
                    introduce(diagram, &attached, report)?;
                }
            }
        }
    }
    Ok(())
}

/// While the scope runs, an escalation of one event subprocess may start another.
fn introduce(
    diagram: &mut Diagram,
    attached: &[(NodeId, NodeId)],
    report: &mut Report,
) -> Result<(), Refused> {
    let mut catching = attached.to_vec();
    catching.retain(|&(event, _)| diagram.nodes[event].exception().is_some());
    for &(_, subprocess) in attached {
        let element = diagram.nodes[subprocess].element;
        diagram.check_size(element, attached.len().saturating_mul(catching.len()), report)?;
        let others = catching.iter().filter(|&&(_, other)| diagram.nodes[other].element != element);
        diagram.nodes[subprocess].siblings = others.map(|&(event, _)| event).collect();
    }
    Ok(())
}

/// Marks the events that a sibling throws to. Like those that the scope throws to, they occur in no
/// other way.
pub(in crate::bpmn) fn throws_among_siblings(diagram: &mut Diagram) {
    let mut known = HashMap::new();
    for id in 0..diagram.nodes.len() {
        let node = &diagram.nodes[id];
        let Some(content) = node.content().filter(|_| !node.siblings.is_empty()) else { continue };
        for exception in escaping(diagram, content, &mut known, 0) {
            let events = diagram.catchers(id, &exception);
            events.into_iter().for_each(|event| diagram.nodes[event].is_thrown_at = true);
        }
    }
}

/// The exceptions that nothing inside the scope catches.
fn escaping(
    diagram: &Diagram,
    scope: ScopeId,
    known: &mut HashMap<ScopeId, Vec<Exception>>,
    depth: usize,
) -> Vec<Exception> {
    if depth <= MAX_DEPTH && !known.contains_key(&scope) {
        // A recursive call finds this entry. The translation refuses it, and deep nesting too.
        known.insert(scope, Vec::new());
        let mut found = Vec::new();
        for &id in &diagram.scopes[scope].nodes {
            let node = &diagram.nodes[id];
            found.extend(node.exception().filter(|_| node.throws()).cloned());
            let inner = node.content().map(|content| escaping(diagram, content, known, depth + 1));
            found
                .extend(inner.into_iter().flatten().filter(|e| diagram.catchers(id, e).is_empty()));
        }
        found.sort();
        found.dedup();
        known.insert(scope, found);
    }
    known.get(&scope).cloned().unwrap_or_default()
}

fn handlers_of(diagram: &Diagram, scope: ScopeId, report: &mut Report) -> Vec<Handler> {
    let mut found = Vec::new();
    for &handler in &diagram.scopes[scope].handlers {
        let node = &diagram.nodes[handler];
        let starts = node.content().map_or(&[][..], |content| &diagram.scopes[content].starts);
        if starts.is_empty() {
            report.caveat(
                CaveatKind::DroppedFlow,
                node.element,
                "is an event subprocess without a start event, so it never starts",
            );
        }
        let by_event = starts.iter().filter(|&&s| !diagram.nodes[s].is_for_compensation());
        found.extend(by_event.map(|&start| (handler, start)));
    }
    found
}

fn interrupts(diagram: &Diagram, start: NodeId) -> bool {
    let node = &diagram.nodes[start];
    let is_error = node.exception().is_some_and(|caught| caught.kind == ExceptionKind::Error);
    is_error || flag(node.element, "isInterrupting").unwrap_or(true)
}

/// Moves the content of the scope into a subprocess, one for each start event, behind a copy of
/// that event. Returns these subprocesses.
fn enclose(
    diagram: &mut Diagram,
    scope: ScopeId,
    report: &mut Report,
) -> Result<Vec<NodeId>, Refused> {
    let content = diagram.scopes[scope].clone();
    let element = content.element;
    let asked = diagram.request_takers(scope);
    if asked.iter().any(|&taker| diagram.nodes[taker].kind != Kind::Start) {
        report.refuse(element, "has event subprocesses, so only start events may start it");
    }
    diagram.scopes[scope] =
        Scope { nodes: vec![], starts: vec![], unprompted: vec![], ..content.clone() };
    let mut hosts = Vec::new();
    for start in
        content.starts.iter().copied().map(Some).chain(content.starts.is_empty().then_some(None))
    {
        let part = from_start(diagram, Scope { is_part: true, ..content.clone() }, start);
        let host = diagram.add_subprocess(scope, element, part);
        let first = start.map_or(element, |start| diagram.nodes[start].element);
        let copy = diagram.add_node(scope, first, Kind::Start);
        if let Some(start) = start.filter(|&start| diagram.nodes[start].kind == Kind::Start) {
            diagram.nodes[copy].triggers = diagram.nodes[start].triggers.clone();
            diagram.move_mail(start, copy);
        }
        diagram.scopes[scope].starts.push(copy);
        diagram.add_path(&[copy, host]);
        hosts.push(host);
        check_copies(diagram, &content, hosts.len(), report)?;
    }
    Ok(hosts)
}

/// A new scope with the same nodes that starts only at this one.
fn from_start<'x>(diagram: &mut Diagram<'x>, content: Scope<'x>, start: Option<NodeId>) -> ScopeId {
    diagram.scopes.push(Scope { starts: start.into_iter().collect(), handlers: vec![], ..content });
    diagram.scopes.len() - 1
}

/// Each copy of a scope will have a place for each of its nodes.
fn check_copies(
    diagram: &Diagram,
    content: &Scope,
    copies: usize,
    report: &mut Report,
) -> Result<(), Refused> {
    diagram.check_size(content.element, copies.saturating_mul(content.nodes.len()), report)
}

/// Returns the boundary event, and the subprocess that it leads to.
fn attach(
    diagram: &mut Diagram,
    scope: ScopeId,
    hosts: &[NodeId],
    (handler, start): Handler,
    interrupting: bool,
    report: &mut Report,
) -> Result<Option<(NodeId, NodeId)>, Refused> {
    let Some(content) = diagram.nodes[handler].content() else { return Ok(None) };
    let content = diagram.scopes[content].clone();
    check_copies(diagram, &content, content.starts.len().max(hosts.len()), report)?;
    let event =
        diagram.add_node(scope, diagram.nodes[start].element, Kind::Boundary { interrupting });
    diagram.nodes[event].triggers = diagram.nodes[start].triggers.clone();
    diagram.move_mail(start, event);
    hosts.iter().for_each(|&host| diagram.nodes[host].boundaries.push(event));
    let (element, work) = (content.element, from_start(diagram, content, Some(start)));
    let subprocess = diagram.add_subprocess(scope, element, work);
    diagram.add_path(&[event, subprocess]);
    let Mail { receives, sends, .. } = &diagram.nodes[handler].mail;
    if !receives.is_empty() || !sends.is_empty() {
        report.refuse(element, "is an event subprocess, so only its nodes may have message flows");
    }
    Ok(Some((event, subprocess)))
}
