//! A compensation event is followed by a subprocess that asks of each activity whether it has
//! completed, and if so undoes it. Activities are undone against the order of the flows.

use std::collections::{HashMap, HashSet};

use crate::CaveatKind;
use crate::bpmn::MAX_DEPTH;
use crate::bpmn::attribute::reference;
use crate::bpmn::diagram::{Diagram, Gateway, Instances, Kind, NodeId, Repeat, ScopeId, Trigger};
use crate::bpmn::report::{Refused, Report};

const REPEATS: &str = "can complete several times before it is compensated; \
    with --approximate, nothing is ever compensated";

struct Undoing<'u, 'r, 'x> {
    diagram: &'u mut Diagram<'x>,
    report: &'u mut Report<'r>,
    /// For an activity, the one that compensates it.
    undone_by: &'u HashMap<NodeId, NodeId>,
    parallel: HashSet<NodeId>,
    /// For a subprocess or process, the scope that undoes one instance, once that is known.
    known: HashMap<ScopeId, Option<ScopeId>>,
}

pub(in crate::bpmn) fn compensation(
    diagram: &mut Diagram,
    undone_by: &HashMap<NodeId, NodeId>,
    parallel: &[(NodeId, Instances)],
    report: &mut Report,
) -> Result<(), Refused> {
    if report.approximate {
        return Ok(());
    }
    let requests = requests(diagram, undone_by, report);
    let parallel = parallel.iter().map(|&(activity, _)| activity).collect();
    let mut undoing = Undoing { diagram, report, undone_by, parallel, known: HashMap::new() };
    let mut scopes = Vec::new();
    for (_, scope, only, _) in &requests {
        scopes.push(undoing.undo_all(*scope, *only, 0)?);
    }
    for ((event, _, _, waits), scope) in requests.into_iter().zip(scopes) {
        scope.into_iter().for_each(|scope| insert_after(diagram, event, scope, waits));
    }
    Ok(())
}

/// The events that ask for compensation: each with the scope and the one activity that it is for,
/// and whether it waits. One in an event subprocess is for the scope around that, and the cancel
/// event of a transaction for the transaction.
fn requests(
    diagram: &Diagram,
    undone_by: &HashMap<NodeId, NodeId>,
    report: &mut Report,
) -> Vec<(NodeId, ScopeId, Option<NodeId>, bool)> {
    let mut parents = HashMap::new();
    for (id, scope) in diagram.scopes.iter().enumerate() {
        parents
            .extend(scope.handlers.iter().filter_map(|&h| Some((diagram.nodes[h].content()?, id))));
    }
    let named = diagram.nodes.iter().zip(0..).filter(|(node, _)| node.drawn.is_some());
    let mut undoes = Vec::from_iter(undone_by.iter().map(|(&activity, &by)| (by, activity)));
    undoes.sort_unstable();
    let undoes: HashMap<_, _> = undoes.into_iter().collect();
    let by_id: HashMap<_, NodeId> =
        named.filter_map(|(node, id)| Some((reference(node.element, "id")?, id))).collect();
    let mut found = Vec::new();
    for (id, node) in diagram.nodes.iter().enumerate() {
        let cancels =
            node.boundaries.iter().filter(|&&e| diagram.nodes[e].triggers == [Trigger::CANCEL]);
        found.extend(cancels.filter_map(|&event| Some((event, node.content()?, None, true))));
        for trigger in node.triggers.iter().filter(|_| node.throws()) {
            let Trigger::Compensation { activity, waits } = trigger else { continue };
            let scope = parents.get(&node.scope).copied().unwrap_or(node.scope);
            match activity.as_deref().map(|name| by_id.get(name)) {
                Some(None) => _ = report.refuse(node.element, "compensates an unknown activity"),
                Some(Some(handler)) if undoes.contains_key(handler) => {
                    let text =
                        "names a handler, and is taken to mean the activity that this undoes";
                    report.caveat(CaveatKind::EnginesDisagree, node.element, text);
                    found.push((id, scope, undoes.get(handler).copied(), *waits));
                }
                only => found.push((id, scope, only.flatten().copied(), *waits)),
            }
        }
    }
    found
}

/// Runs the scope after the event: before its flows if it waits, else beside them.
fn insert_after(diagram: &mut Diagram, event: NodeId, scope: ScopeId, waits: bool) {
    let (home, element) = (diagram.nodes[event].scope, diagram.nodes[event].element);
    let subprocess = diagram.add_subprocess(home, element, scope);
    if waits {
        let flows = std::mem::take(&mut diagram.nodes[event].outgoing);
        flows.iter().for_each(|&flow| diagram.flows[flow].source = subprocess);
        diagram.nodes[subprocess].outgoing = flows;
    }
    diagram.add_path(&[event, subprocess]);
}

impl Undoing<'_, '_, '_> {
    /// The scope that undoes the activities of this one, or only the given one. `None` if there is
    /// nothing to undo.
    fn undo_all(
        &mut self,
        scope: ScopeId,
        only: Option<NodeId>,
        depth: usize,
    ) -> Result<Option<ScopeId>, Refused> {
        let element = self.diagram.scopes[scope].element;
        let mut work = Vec::new();
        for activity in only.map_or_else(|| self.diagram.scopes[scope].nodes.clone(), |a| vec![a]) {
            work.extend(self.undo_one(activity, depth)?.map(|undo| (activity, undo)));
        }
        if work.is_empty() {
            return Ok(None);
        }
        let all = self.diagram.add_scope(element);
        let mut spans = Vec::new();
        for &(activity, undo) in &work {
            spans.push(self.ask_and_undo(all, activity, undo));
        }
        let later: Vec<_> = work.iter().map(|&(activity, _)| self.later_than(activity)).collect();
        for (i, &(activity, _)) in work.iter().enumerate() {
            let first = (0..work.len()).filter(|&j| later[i].contains(&work[j].0));
            first.for_each(|j| self.diagram.add_path(&[spans[j].1, spans[i].0]));
            let element = self.diagram.nodes[activity].element;
            if later[i].contains(&activity) {
                self.report.refuse(element, REPEATS);
            }
            self.diagram.check_size(element, 0, self.report)?;
        }
        let is_first = |&head: &NodeId| self.diagram.nodes[head].incoming.is_empty();
        let first = spans.iter().map(|&(head, _)| head).filter(is_first).collect();
        self.diagram.scopes[all].unprompted = first;
        Ok(Some(all).filter(|&all| !self.diagram.scopes[all].unprompted.is_empty()))
    }

    /// Returns the gateways at which it starts and ends.
    fn ask_and_undo(
        &mut self,
        scope: ScopeId,
        activity: NodeId,
        undo: ScopeId,
    ) -> (NodeId, NodeId) {
        let node = &mut self.diagram.nodes[activity];
        let element = node.element;
        node.is_remembered = true;
        if !matches!(node.kind, Kind::Activity(_, Repeat::Once))
            || self.parallel.contains(&activity)
        {
            self.report.refuse(element, REPEATS);
        }
        let [both, either] = [Gateway::Parallel, Gateway::Exclusive].map(Kind::Gateway);
        let [head, ask, merge, tail] = [both.clone(), Kind::Recall(activity), either, both]
            .map(|kind| self.diagram.add_node(scope, element, kind));
        let subprocess = self.diagram.add_subprocess(scope, element, undo);
        self.diagram.add_path(&[head, ask, subprocess, merge, tail]);
        self.diagram.add_path(&[ask, merge]);
        (head, tail)
    }

    /// The scope that undoes a completed activity: the activity at its boundary event, or else its
    /// event subprocess for compensation, or else whatever undoes its content.
    fn undo_one(&mut self, activity: NodeId, depth: usize) -> Result<Option<ScopeId>, Refused> {
        if let Some(&compensator) = self.undone_by.get(&activity) {
            let scope = self.diagram.add_scope(self.diagram.nodes[compensator].element);
            let event = self.diagram.nodes[compensator].incoming.iter();
            let events: Vec<_> = event.map(|&flow| self.diagram.flows[flow].source).collect();
            let own = &mut self.diagram.scopes[scope];
            own.unprompted = if events.is_empty() { vec![compensator] } else { events.clone() };
            own.nodes = [events, vec![compensator]].concat();
            return Ok(Some(scope));
        }
        let Some(content) = self.diagram.nodes[activity].content() else { return Ok(None) };
        let diagram = &*self.diagram;
        let mut handlers =
            diagram.scopes[content].handlers.iter().filter_map(|&h| diagram.nodes[h].content());
        let compensates = |&scope: &ScopeId| {
            diagram.scopes[scope].starts.iter().any(|&s| diagram.nodes[s].is_for_compensation())
        };
        if let Some(handler) = handlers.find(compensates) {
            return Ok(Some(handler));
        } else if depth <= MAX_DEPTH && !self.known.contains_key(&content) {
            // A recursive call finds this entry. The translation refuses it, and deep nesting too.
            self.known.insert(content, None);
            let undo = self.undo_all(content, None, depth + 1)?;
            self.known.insert(content, undo);
        }
        Ok(self.known.get(&content).copied().flatten())
    }

    /// The nodes that flows lead to after the activity has completed. On a cycle, only those up to
    /// the events that compensate.
    fn later_than(&self, activity: NodeId) -> HashSet<NodeId> {
        let all = self.reached(activity, false);
        if all.contains(&activity) { self.reached(activity, true) } else { all }
    }

    fn reached(&self, activity: NodeId, stops_at_events: bool) -> HashSet<NodeId> {
        let Diagram { nodes, flows, .. } = &*self.diagram;
        let (mut found, mut pending) = (HashSet::new(), nodes[activity].outgoing.clone());
        while let Some(flow) = pending.pop() {
            let target = flows[flow].target;
            if found.insert(target) && !(stops_at_events && nodes[target].is_for_compensation()) {
                let sources = nodes[target].boundaries.iter().chain([&target]);
                pending.extend(sources.flat_map(|&source| &nodes[source].outgoing));
            }
        }
        found
    }
}
