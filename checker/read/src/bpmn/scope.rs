//! One instance of a process or subprocess: its places, and how it starts.

use std::collections::HashMap;
use std::ops::Range;

use super::diagram::{Exception, FlowId, Gateway, Kind, NodeId, ScopeId};
use super::name::Name;
use super::report::Refused;
use super::{MAX_DEPTH, MAX_PLACES, MAX_STEPS, Translator};
use crate::draft::Step;

/// A way to start an instance: a place to mark, and the node at which it then starts.
pub(super) type Entry = (u32, Option<NodeId>);

/// How the net around an instance is connected to it.
pub(super) struct Instance {
    pub entries: Vec<Entry>,
    /// Marked when its last token has ended.
    pub exit: u32,
    /// Marked instead when it ends by an exception.
    pub throws: Vec<(Exception, u32)>,
    /// Where its token can wait, if it never has more than one.
    pub waits: Option<Vec<u32>>,
}

/// An instance that counts its tokens, as the net around sees it.
#[derive(Clone)]
pub(super) struct Enclosed {
    pub active: u32,
    /// The sweeper's token, at work and when nothing is left.
    pub sweeping: u32,
    pub swept: u32,
    /// Patterns that each take away a token that waits, at any depth.
    pub halts: Vec<usize>,
    /// What a start has to mark.
    pub marks: Vec<u32>,
    /// Its tokens could not be counted.
    pub is_guessed: bool,
    /// The steps that say that it is empty.
    pub endings: Vec<usize>,
}

/// The places and the steps that were made between two moments.
#[derive(Clone, Default)]
pub(super) struct Span {
    pub places: Range<usize>,
    pub steps: Range<usize>,
}

/// An instance being translated.
#[derive(Default)]
pub(super) struct Frame {
    pub scope: ScopeId,
    pub entries: Vec<Entry>,
    /// All that its nodes made.
    pub span: Span,
    /// The place of each sequence flow.
    pub flows: HashMap<FlowId, u32>,
    /// For each node that takes its token from elsewhere than its incoming flows, that place.
    pub inlets: HashMap<NodeId, u32>,
    /// For a timer that stays armed, where its token is after it has fired 0, 1, … times.
    pub armed: HashMap<NodeId, Vec<u32>>,
    /// Where tokens end. Nothing takes them from there.
    pub ends: Vec<u32>,
    /// Those of them that lead to an end event, with its number. It has no step of its own.
    pub ended_at: HashMap<u32, Option<usize>>,
    /// Where a token ends the whole instance, and the event that says so.
    pub stops: Vec<(u32, NodeId, Option<Exception>)>,
    /// Inclusive joins outside a block, each with its steps, which so far pass on every token.
    pub merges: Vec<(NodeId, Range<usize>)>,
    /// Where a token waits for a task or a catching event.
    pub waits: Vec<u32>,
    /// The instances within whose tokens are not this one's.
    pub nested: Vec<Span>,
    /// The same instances, if tokens are counted.
    pub enclosed: Vec<Enclosed>,
    /// Its own places on which a token is still inside a subprocess or call: one that is inlined,
    /// or is being stopped.
    pub inside: Vec<(NodeId, Range<u32>)>,
    /// The node that made each place, from the first place on.
    pub makers: Vec<NodeId>,
}

impl Frame {
    /// Its places and its steps, without those of the instances within.
    pub fn own(&self) -> (Vec<u32>, Vec<usize>) {
        let outside = |part: fn(&Span) -> &Range<usize>| -> Vec<usize> {
            let (all, holes) = (part(&self.span), || self.nested.iter().map(part));
            let starts = [all.start].into_iter().chain(holes().map(|hole| hole.end));
            let ends = holes().map(|hole| hole.start).chain([all.end]);
            starts.zip(ends).flat_map(|(start, end)| start..end).collect()
        };
        let places = outside(|span| &span.places).into_iter().map(|place| place as u32);
        (places.collect(), outside(|span| &span.steps))
    }
}

impl<'x> Translator<'_, '_, 'x> {
    /// Translates the nodes of a scope. Nothing yet notices that the instance is over.
    pub(super) fn open(&mut self, id: ScopeId) -> Result<Frame, Refused> {
        let scope = &self.diagram.scopes[id];
        if self.enclosing.len() > MAX_DEPTH {
            let cause = format!("is nested deeper than the limit of {MAX_DEPTH}");
            return Err(self.report.refuse(scope.element, &cause));
        }
        if scope.starts.is_empty() && scope.unprompted.is_empty() {
            self.report.refuse(scope.element, "has no node at which to start");
        }
        let is_on_request = self.enclosing.is_empty() && !self.counting.takers.is_empty();
        let starts = match is_on_request {
            true => self.counting.takers.iter().copied().map(Some).collect(),
            false => self.diagram.starts(id, !self.enclosing.is_empty()),
        };
        let entry = |start| (self.draft.place(Name::At(scope.element)), start);
        let entries = starts.into_iter().map(entry).collect();
        let mut frame = Frame { scope: id, entries, span: self.now(), ..Frame::default() };
        let first_place = frame.span.places.start;
        for &node in &scope.nodes {
            self.add_inlets(&mut frame, node);
            self.check_size(node)?;
            frame.makers.resize(self.draft.places.len() - first_place, node);
        }
        for &(entry, start) in &frame.entries {
            let marked: Vec<_> =
                start.iter().chain(&scope.unprompted).map(|node| frame.inlets[node]).collect();
            self.draft.silent(Name::Helper("start", Some(scope.element)), &[entry], &marked);
            self.tag_start(id, start);
            self.demand_fresh_memory(id, entry);
        }
        for &node in &scope.nodes {
            // The request has made the choice of a gateway at the start.
            let is_gateway = self.diagram.nodes[node].is(Gateway::EventBased);
            if !(is_on_request && is_gateway && scope.starts.contains(&node)) {
                self.node(&mut frame, node)?;
            }
            self.check_size(node)?;
            frame.makers.resize(self.draft.places.len() - first_place, node);
        }
        frame.span = self.since(&frame.span);
        for step in frame.own().1 {
            let Step { outputs, tags, .. } = &mut self.draft.steps[step];
            tags.extend(outputs.iter().filter_map(|place| *frame.ended_at.get(place)?));
        }
        Ok(frame)
    }

    /// The last step enters a subprocess or a call. If it starts behind a gateway, that has chosen.
    fn tag_start(&mut self, scope: ScopeId, start: Option<NodeId>) {
        let (diagram, last) = (self.diagram, self.draft.steps.len() - 1);
        let flows = start.iter().flat_map(|&start| &diagram.nodes[start].incoming);
        let gateways = flows.map(|&flow| diagram.flows[flow].source);
        for node in gateways.chain(self.enclosing.last().copied()) {
            self.tag(last, diagram.nodes[node].drawn);
        }
        self.tag(last, diagram.scopes[scope].drawn);
    }

    pub(super) fn now(&self) -> Span {
        let (places, steps) = (self.draft.places.len(), self.draft.steps.len());
        Span { places: places..places, steps: steps..steps }
    }

    pub(super) fn since(&self, then: &Span) -> Span {
        let Span { places, steps } = self.now();
        Span { places: then.places.start..places.end, steps: then.steps.start..steps.end }
    }

    pub(super) fn check_size(&mut self, node: NodeId) -> Result<(), Refused> {
        if self.draft.places.len() > MAX_PLACES || self.draft.steps.len() > MAX_STEPS {
            let cause = format!(
                "takes the net past the limit of {MAX_PLACES} places or {MAX_STEPS} transitions"
            );
            return Err(self.report.refuse(self.diagram.nodes[node].element, &cause));
        }
        Ok(())
    }

    /// Makes the places from which a node takes its tokens.
    fn add_inlets(&mut self, frame: &mut Frame, id: NodeId) {
        let (diagram, node) = (self.diagram, &self.diagram.nodes[id]);
        let is_join =
            node.is(Gateway::Inclusive) && self.blocks.values().any(|block| block.join == id);
        if node.incoming.is_empty() || is_join || self.counting.takers.contains(&id) {
            let inlet = self.place_at(id);
            frame.inlets.insert(id, inlet);
            self.inlets.insert(id, inlet);
        }
        if let Some(times) = node.stays_armed {
            let name = Name::Helper("armed", Some(node.element));
            frame.armed.insert(id, (0..=times).map(|_| self.draft.place(name)).collect());
        }
        for &flow in &node.incoming {
            // The events after an event-based gateway compete for one token.
            let source = &diagram.nodes[diagram.flows[flow].source];
            let rivals = if source.is(Gateway::EventBased) { &source.outgoing[..] } else { &[] };
            let shared = rivals.iter().find_map(|rival| frame.flows.get(rival)).copied();
            let name = Name::Flow { flow: diagram.flows[flow].element, target: node.element };
            frame.flows.insert(flow, shared.unwrap_or_else(|| self.draft.place(name)));
        }
    }

    /// The steps that start an instance from the inputs, and also mark `marks`. They take the
    /// message of a start event.
    pub(super) fn start(
        &mut self,
        name: Name<'x>,
        entries: &[Entry],
        inputs: &[u32],
        marks: &[u32],
    ) {
        for &(entry, start) in entries {
            let outputs = [marks, &[entry]].concat();
            match start.filter(|&node| self.diagram.nodes[node].kind == Kind::Start) {
                Some(event) => self.occur(event, name, &[inputs.to_vec()], &outputs),
                None => self.draft.silent(name, inputs, &outputs),
            }
        }
    }
}
