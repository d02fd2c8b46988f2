//! One instance of a process or subprocess: how it starts, and how it knows that it is over.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use pomcert_check::read::InputError;

use super::concurrency::{Arcs, Concurrency, pairs};
use super::diagram::{Exception, FlowId, Gateway, Kind, NodeId, ScopeId, Trigger};
use super::{MAX_DEPTH, MAX_PLACES, Translator, describe};

/// How the net around an instance is connected to it.
pub(super) struct Instance {
    /// The ways to start it: a place to mark, and the start event whose message it takes.
    pub entries: Vec<(u32, Option<NodeId>)>,
    /// Marked when its last token has ended.
    pub exit: u32,
    /// Marked instead when it ends by an exception.
    pub throws: Vec<(Exception, u32)>,
    /// Where its token can wait, if it never has more than one.
    pub waits: Option<Vec<u32>>,
}

/// An instance being translated.
#[derive(Default)]
pub(super) struct Frame {
    /// The place of each sequence flow.
    pub flows: HashMap<FlowId, u32>,
    /// For each node that takes its token from elsewhere than its incoming flows, that place.
    pub inlets: HashMap<NodeId, u32>,
    /// Where tokens end. Nothing takes them from there.
    pub ends: Vec<u32>,
    /// Where a token ends the whole instance, and the event that says so.
    pub stops: Vec<(u32, NodeId, Option<Exception>)>,
    /// Inclusive joins outside a block, which are right only as exclusive merges.
    pub merges: Vec<NodeId>,
    pub waits: Vec<u32>,
    /// The places and steps of the instances within.
    pub nested: Vec<(Range<usize>, Range<usize>)>,
    /// The node that made each place, from the first place on.
    pub makers: Vec<NodeId>,
}

/// The places and steps of an instance without those of the instances within.
struct Own {
    places: Vec<u32>,
    steps: Vec<usize>,
    numbers: HashMap<u32, usize>,
    concurrency: Concurrency,
}

impl Own {
    fn beside(&self, place: u32) -> impl Iterator<Item = u32> {
        self.concurrency.beside(self.numbers[&place]).map(|other| self.places[other])
    }
}

impl Translator<'_, '_, '_> {
    pub(super) fn instance(&mut self, id: ScopeId) -> Result<Instance, InputError> {
        let (diagram, scope) = (self.diagram, &self.diagram.scopes[id]);
        if self.enclosing.len() > MAX_DEPTH {
            let cause = format!("is nested deeper than the limit of {MAX_DEPTH}");
            return Err(self.report.error(scope.element, &cause));
        }
        let name = describe(scope.element);
        let starts = self.starts(id);
        let entries: Vec<_> = starts.into_iter().map(|start| (self.draft.place(&name), start)).collect();
        let (first_place, first_step) = (self.draft.places.len(), self.draft.steps.len());
        let mut frame = Frame::default();
        for &node in &scope.nodes {
            self.add_inlets(&mut frame, node);
            frame.makers.resize(self.draft.places.len() - first_place, node);
        }
        for &(entry, start) in &entries {
            let marked: Vec<_> = start.iter().chain(&scope.unprompted).map(|node| frame.inlets[node]).collect();
            self.draft.silent("start", &[entry], &marked);
        }
        for &node in &scope.nodes {
            self.node(&mut frame, node)?;
            self.check_size(node)?;
            frame.makers.resize(self.draft.places.len() - first_place, node);
        }
        let own = self.own(&frame, first_place, first_step);
        let ends: HashSet<_> = frame.ends.iter().copied().collect();
        self.check_stops(&frame, &own, &ends)?;
        let mut is_unsafe = false;
        for &place in own.places.iter().filter(|place| !ends.contains(place)) {
            if !is_unsafe && own.beside(place).any(|other| other == place) {
                let element = diagram.nodes[frame.makers[place as usize - first_place]].element;
                let instead = "a token waits until the one before it has moved on, here and further on";
                self.report.concede(element, "can be reached by two tokens at once", instead)?;
                is_unsafe = true;
            }
        }
        let mut last = frame.ends.iter().chain(frame.stops.iter().map(|(place, ..)| place));
        let must_count = is_unsafe || last.any(|&place| own.beside(place).next().is_some());
        let is_sequential = frame.nested.is_empty() && own.places.iter().all(|&p| own.beside(p).next().is_none());
        let (exit, throws) = self.complete(&frame, &own, must_count, &name);
        Ok(Instance { entries, exit, throws, waits: is_sequential.then_some(frame.waits) })
    }

    pub(super) fn check_size(&self, node: NodeId) -> Result<(), InputError> {
        if self.draft.places.len() > MAX_PLACES {
            let cause = format!("takes the net past the limit of {MAX_PLACES} places");
            return Err(self.report.error(self.diagram.nodes[node].element, &cause));
        }
        Ok(())
    }

    /// A call starts a process at its plain start events, if it has any.
    fn starts(&self, scope: ScopeId) -> Vec<Option<NodeId>> {
        let all = &self.diagram.scopes[scope].starts;
        let is_plain = |&node: &NodeId| self.diagram.nodes[node].kind == Kind::Start(Trigger::None);
        let only_plain = !self.enclosing.is_empty() && all.iter().any(is_plain);
        let chosen = all.iter().copied().filter(|node| !only_plain || is_plain(node));
        if all.is_empty() { vec![None] } else { chosen.map(Some).collect() }
    }

    /// Makes the places from which a node takes its tokens.
    fn add_inlets(&mut self, frame: &mut Frame, id: NodeId) {
        let (diagram, node) = (self.diagram, &self.diagram.nodes[id]);
        let name = describe(node.element);
        let is_join = node.is(Gateway::Inclusive) && self.blocks.values().any(|block| block.join == id);
        if node.incoming.is_empty() || is_join {
            frame.inlets.insert(id, self.draft.place(&name));
        }
        for &flow in &node.incoming {
            // The events after an event-based gateway compete for one token.
            let source = &diagram.nodes[diagram.flows[flow].source];
            let rivals = if source.is(Gateway::EventBased) { &source.outgoing[..] } else { &[] };
            let shared = rivals.iter().find_map(|rival| frame.flows.get(rival)).copied();
            let place = shared.unwrap_or_else(|| self.draft.place(&name));
            frame.flows.insert(flow, place);
        }
    }

    fn own(&self, frame: &Frame, first_place: usize, first_step: usize) -> Own {
        let outside = |all: Range<usize>, holes: Vec<&Range<usize>>| -> Vec<usize> {
            let starts = [all.start].into_iter().chain(holes.iter().map(|hole| hole.end));
            let ends = holes.iter().map(|hole| hole.start).chain([all.end]);
            starts.zip(ends).flat_map(|(start, end)| start..end).collect()
        };
        let (inner_places, inner_steps) = frame.nested.iter().map(|(p, s)| (p, s)).unzip();
        let places = outside(first_place..self.draft.places.len(), inner_places);
        let places: Vec<_> = places.into_iter().map(|place| place as u32).collect();
        let steps = outside(first_step..self.draft.steps.len(), inner_steps);
        let numbers: HashMap<_, _> = places.iter().copied().zip(0..).collect();
        // Leaving out the other places can only add pairs.
        let local = |places: &[u32]| places.iter().filter_map(|p| numbers.get(p).copied()).collect();
        let steps_of = steps.iter().map(|&step| &self.draft.steps[step]);
        let arcs: Vec<Arcs> = steps_of.map(|step| (local(&step.inputs), local(&step.outputs))).collect();
        let concurrency = Concurrency::structural(places.len(), &arcs);
        Own { places, steps, numbers, concurrency }
    }

    /// Refuses what would have to remove, or to look for, another token.
    fn check_stops(&mut self, frame: &Frame, own: &Own, ends: &HashSet<u32>) -> Result<(), InputError> {
        for (place, event, exception) in &frame.stops {
            if own.beside(*place).any(|other| !ends.contains(&other)) {
                let cause = "ends its process while other tokens may be alive";
                let instead = match exception {
                    Some(_) => "it waits for them to end",
                    None => "it ends only its own token",
                };
                self.report.concede(self.diagram.nodes[*event].element, cause, instead)?;
            }
        }
        for join in frame.merges.iter().map(|&join| &self.diagram.nodes[join]) {
            let inputs: Vec<_> = join.incoming.iter().map(|flow| own.numbers[&frame.flows[flow]]).collect();
            if pairs(&inputs).any(|(p, q)| own.concurrency.holds(p, q)) {
                let cause = "joins concurrent branches that do not form a block with one split";
                self.report.concede(join.element, cause, "it passes on each token")?;
            }
        }
        Ok(())
    }

    /// Adds the exits. If a token can end while another lives, each place gets a complement, and
    /// the instance is over when all complements are marked. In a safe net that adds no order.
    fn complete(&mut self, frame: &Frame, own: &Own, must_count: bool, name: &str) -> (u32, Vec<(Exception, u32)>) {
        let (exit, mut throws) = (self.draft.place(name), Vec::new());
        let mut vacant = Vec::new();
        if must_count {
            let ends: HashSet<_> = frame.ends.iter().copied().collect();
            own.steps.iter().for_each(|&step| self.draft.steps[step].outputs.retain(|p| !ends.contains(p)));
            let counted: Vec<_> = own.places.iter().copied().filter(|place| !ends.contains(place)).collect();
            vacant = self.draft.complement(&counted, &own.steps);
            let is_start = |step: &crate::import::draft::Step| !step.inputs.iter().any(|p| own.numbers.contains_key(p));
            let all: Vec<_> = vacant.iter().map(|&(_, complement)| complement).collect();
            for &step in &own.steps {
                let step = &mut self.draft.steps[step];
                if is_start(step) {
                    let taken = step.inputs.split_off(1);
                    step.outputs.extend(all.iter().filter(|complement| !taken.contains(complement)));
                }
            }
            self.draft.silent("complete", &all, &[exit]);
        } else {
            frame.ends.iter().for_each(|&end| self.draft.silent("complete", &[end], &[exit]));
        }
        for (stop, _, exception) in &frame.stops {
            let Some(exception) = exception else { continue };
            let others = vacant.iter().filter(|(place, _)| place != stop).map(|&(_, complement)| complement);
            let thrown = self.draft.place(name);
            self.draft.silent("throw", &others.chain([*stop]).collect::<Vec<_>>(), &[thrown]);
            throws.push((exception.clone(), thrown));
        }
        (exit, throws)
    }
}
