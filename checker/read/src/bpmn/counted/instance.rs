//! How an instance ends: when its last token does, or by having all its tokens taken away.
//!
//! An instance is *inlined* if the net around can take its tokens for its own. Any other is
//! *enclosed*: the net around sees one token on `active`. Whoever takes that token decides how the
//! instance ends, and may start the sweeper, which removes the tokens one by one. Until then they
//! go on. That is the run in which the decision comes later, as nothing else depends on it.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::Fault;
use super::credit::Credit;
use crate::bpmn::Translator;
use crate::bpmn::activity::{Call, Exposure};
use crate::bpmn::diagram::{Element, Kind, NodeId, Repeat};
use crate::bpmn::name::{Name, describe};
use crate::bpmn::outline::GUESS;
use crate::bpmn::report::Refused;
use crate::bpmn::scope::{Enclosed, Frame, Instance, Span};

/// How the tokens of one instance meet, if there are several.
#[derive(PartialEq)]
pub(super) enum Shape {
    OneToken,
    /// No step takes two, so instances that share the net cannot get mixed up.
    ForksOnly,
    Joins,
}

impl<'x> Translator<'_, '_, 'x> {
    pub(in crate::bpmn) fn counted_call(
        &mut self,
        frame: &mut Frame,
        call: &Call,
        (mut inner, before): (Frame, Span),
        escalated: usize,
        exposure: &mut Exposure,
    ) -> Result<(), Refused> {
        let node = &self.diagram.nodes[call.id];
        self.refuse_signals(call.id);
        self.inclusive_joins(&mut inner)?;
        let is_inlined = match self.shape(&inner) {
            Shape::OneToken => {
                !self.listens(call.id) && (node.boundaries.is_empty() || inner.enclosed.is_empty())
            }
            Shape::ForksOnly => inner.stops.is_empty() && self.is_last(call.id),
            Shape::Joins => false,
        };
        let (instance, marks) = if is_inlined {
            exposure.states.extend(inner.waits.iter().map(|&wait| vec![wait]));
            let Range { start, end } = inner.span.places;
            frame.inside.push((call.id, start as u32..end as u32));
            (self.inline(frame, inner), vec![])
        } else {
            let (instance, enclosed) =
                self.enclose(frame, (inner, before), call.active, node.element)?;
            let after = frame.nested.last().map_or(0, |span| span.places.end as u32);
            let reasons = (after..self.draft.places.len() as u32)
                .filter(|place| self.counting.reasons.contains(place));
            frame.inside.extend(reasons.map(|place| (call.id, place..place + 1)));
            self.show_escalations(&enclosed, escalated);
            if enclosed.is_guessed {
                let text = "may have any number of tokens, so only complete runs are exact";
                self.report.warn(node.element, text);
                self.counting.guessed.insert(describe(node.element));
                enclosed.endings.iter().for_each(|&step| self.draft.steps[step].tags.push(GUESS));
            }
            exposure.running.push(call.active);
            exposure.enclosed.push(enclosed.clone());
            (instance, enclosed.marks)
        };
        for inputs in &call.inputs {
            self.start(node.name(), &instance.entries, inputs, &marks);
        }
        self.draft.silent(node.name(), &[instance.exit], &[call.over]);
        for (exception, thrown) in &instance.throws {
            self.catch(frame, call.id, (exception, &[*thrown]), exposure);
        }
        Ok(())
    }

    pub(super) fn shape(&self, frame: &Frame) -> Shape {
        let (places, steps) = frame.own();
        let several =
            |all: &[u32]| all.iter().filter(|p| places.binary_search(p).is_ok()).count() > 1;
        let steps = || steps.iter().map(|&step| &self.draft.steps[step]);
        if steps().any(|step| several(&step.inputs)) {
            Shape::Joins
        } else if steps().any(|step| several(&step.outputs)) {
            Shape::ForksOnly
        } else {
            Shape::OneToken
        }
    }

    /// The activity's completion has no effect, so each token inside may as well end by itself.
    fn is_last(&self, id: NodeId) -> bool {
        let (diagram, node) = (self.diagram, &self.diagram.nodes[id]);
        let only_ends = |&flow: &usize| self.only_ends(diagram.flows[flow].target);
        matches!(node.kind, Kind::Activity(_, Repeat::Once))
            && node.boundaries.is_empty()
            && node.mail.sends.is_empty()
            && !node.is_remembered
            && node.outgoing.iter().all(only_ends)
    }

    /// Every token that ends marks the exit.
    pub(super) fn inline(&mut self, frame: &mut Frame, inner: Frame) -> Instance {
        let element = self.diagram.scopes[inner.scope].element;
        let exit = self.draft.place(Name::At(element));
        for &end in &inner.ends {
            self.draft.silent(Name::Helper("complete", Some(element)), &[end], &[exit]);
        }
        self.meetings.shared.extend(inner.flows.values());
        frame.waits.extend(inner.waits);
        frame.nested.extend(inner.nested);
        frame.enclosed.extend(inner.enclosed);
        let throws = inner.stops.into_iter().filter_map(|(stop, _, thrown)| Some((thrown?, stop)));
        Instance { entries: inner.entries, exit, throws: throws.collect(), waits: None }
    }

    /// `owner` is the element to blame if two instances can run at once.
    pub(super) fn enclose(
        &mut self,
        frame: &mut Frame,
        (mut inner, before): (Frame, Span),
        active: u32,
        owner: Element<'x>,
    ) -> Result<(Instance, Enclosed), Refused> {
        let helper = |word| Name::Helper(word, Some(owner));
        let stoppers = self.stoppers(&inner, owner);
        let halts = self.halts(&inner, &stoppers, owner)?;
        let stops: Vec<_> = inner
            .stops
            .iter()
            .map(|&(stop, ..)| self.pattern(helper("throw"), &[stop], &[]))
            .collect();
        let ending = self.end_tokens(&inner, owner);
        inner.span = self.since(&inner.span);
        let [sweeping, swept] = ["sweeping", "swept"].map(|word| self.draft.place(helper(word)));
        self.sweep(&inner, sweeping, &stoppers, owner);
        inner.span.steps.end = self.draft.steps.len();
        let credit = self.count_live_tokens(&inner, &ending, owner)?;
        let mut enclosed = Enclosed {
            active,
            sweeping,
            swept,
            halts,
            marks: vec![active],
            is_guessed: credit.is_none(),
            endings: Vec::new(),
        };
        let last = match credit {
            Some(credit) => self.await_credit(&enclosed, &credit, owner),
            None => self.guess_end(&mut enclosed, &ending, owner),
        };
        frame.nested.push(self.since(&before));
        frame.enclosed.push(enclosed.clone());
        let others = [active, sweeping, swept].map(|other| (active, other));
        self.demand_of(owner, Fault::Overlap, others.to_vec());

        let exit = self.draft.place(Name::At(owner));
        enclosed.endings.push(self.draft.steps.len());
        self.draft.silent(helper("complete"), &[&[active], &last[..]].concat(), &[exit]);
        let mut throws = Vec::new();
        for (pattern, (_, _, exception)) in stops.into_iter().zip(inner.stops) {
            let outcome =
                if exception.is_some() { self.draft.place(Name::At(owner)) } else { exit };
            let marks = self.after_sweep(&enclosed, outcome, owner);
            let (inputs, outputs) = self.extended(pattern, &[active], &marks);
            self.draft.silent(helper("throw"), &inputs, &outputs);
            throws.extend(exception.map(|exception| (exception, outcome)));
        }
        Ok((Instance { entries: inner.entries, exit, throws, waits: None }, enclosed))
    }

    /// The steps in which tokens end. So far they give nothing.
    fn end_tokens(&mut self, inner: &Frame, owner: Element<'x>) -> Vec<usize> {
        let stops: HashSet<_> = inner.stops.iter().map(|&(stop, ..)| stop).collect();
        let first = self.draft.steps.len();
        for &end in inner.ends.iter().filter(|end| !stops.contains(end)) {
            self.draft.silent(Name::Helper("complete", Some(owner)), &[end], &[]);
        }
        (first..self.draft.steps.len()).collect()
    }

    /// A token that has ended needs no weight, or a loop that lets one end in each round would have
    /// none. If the others can be counted, it is not made at all, except by the start.
    fn count_live_tokens(
        &mut self,
        inner: &Frame,
        ending: &[usize],
        owner: Element<'x>,
    ) -> Result<Option<Credit>, Refused> {
        let mut ends: HashSet<_> = ending.iter().map(|&s| self.draft.steps[s].inputs[0]).collect();
        inner.inlets.values().for_each(|inlet| _ = ends.remove(inlet));
        let (mut places, steps) = inner.own();
        places.retain(|place| !ends.contains(place));
        let credit = self.count(owner, &places, &steps, &[])?;
        for &step in steps.iter().filter(|_| credit.is_some()) {
            self.draft.steps[step].outputs.retain(|place| !ends.contains(place));
        }
        Ok(credit)
    }

    /// The places that start the sweeper, such that the outcome is marked when it is done.
    pub(super) fn after_sweep(
        &mut self,
        instance: &Enclosed,
        outcome: u32,
        owner: Element<'x>,
    ) -> [u32; 2] {
        let reason = self.draft.place(Name::Helper("stopping", Some(owner)));
        self.counting.reasons.insert(reason);
        self.draft.silent(
            Name::Helper("complete", Some(owner)),
            &[reason, instance.swept],
            &[outcome],
        );
        [reason, instance.sweeping]
    }

    /// An instance within is stopped by its own sweeper, and leaves a token that can only be swept.
    /// Returns, for its `active`, the places that start this.
    fn stoppers(&mut self, inner: &Frame, owner: Element<'x>) -> HashMap<u32, [u32; 2]> {
        let stopper = |within: &Enclosed| {
            let remnant = self.draft.place(Name::Helper("stopped", Some(owner)));
            (within.active, self.after_sweep(within, remnant, owner))
        };
        inner.enclosed.iter().map(stopper).collect()
    }

    /// The patterns that take away a waiting token, and stop the instances on the way to it.
    fn halts(
        &mut self,
        inner: &Frame,
        stoppers: &HashMap<u32, [u32; 2]>,
        owner: Element<'x>,
    ) -> Result<Vec<usize>, Refused> {
        let name = Name::Helper("throw", Some(owner));
        let mut halts: Vec<_> =
            inner.waits.iter().map(|&wait| self.pattern(name, &[wait], &[])).collect();
        for within in &inner.enclosed {
            for &halt in &within.halts {
                let (inputs, outputs) =
                    self.extended(halt, &[within.active], &stoppers[&within.active]);
                self.spend(owner, outputs.len())?;
                halts.push(self.pattern(name, &inputs, &outputs));
            }
        }
        Ok(halts)
    }

    /// Lets the sweeper take a token from each place, unless the token moves on by itself.
    fn sweep(
        &mut self,
        inner: &Frame,
        sweeping: u32,
        stoppers: &HashMap<u32, [u32; 2]>,
        owner: Element<'x>,
    ) {
        let passing = self.passing(inner);
        for place in inner.own().0 {
            if !passing.contains(&place) && !self.counting.reasons.contains(&place) {
                let stopper = stoppers.get(&place).map_or(&[][..], |marks| marks);
                let outputs = [&[sweeping], stopper].concat();
                self.draft.silent(
                    Name::Helper("discard", Some(owner)),
                    &[sweeping, place],
                    &outputs,
                );
            }
        }
    }

    /// The places from which a token can only end, or silently move to a place that is not among
    /// them or was put among them earlier. So it does not move in a circle.
    fn passing(&self, inner: &Frame) -> HashSet<u32> {
        let (places, steps) = inner.own();
        let mut consumers = HashMap::<u32, Vec<_>>::new();
        for step in steps.iter().filter(|step| !self.counting.patterns.contains(step)) {
            let step = &self.draft.steps[*step];
            step.inputs.iter().for_each(|&place| consumers.entry(place).or_default().push(step));
        }
        let (mut passing, mut next) = (HashSet::new(), HashMap::new());
        for &place in &places {
            let Some([step]) = consumers.get(&place).map(Vec::as_slice) else { continue };
            match (&step.label, &step.inputs[..], &step.outputs[..]) {
                (None, [_], []) => {}
                (None, [_], &[to]) if places.binary_search(&to).is_ok() => {
                    let way = std::iter::successors(Some(to), |p| next.get(p).copied());
                    if way.enumerate().any(|(length, p)| p == place || length == 100) {
                        continue;
                    }
                    next.insert(place, to);
                }
                _ => continue,
            }
            passing.insert(place);
        }
        passing
    }

    /// The instance is empty when all credit is back. Returns that marking.
    fn await_credit(
        &mut self,
        instance: &Enclosed,
        credit: &Credit,
        owner: Element<'x>,
    ) -> Vec<u32> {
        let inputs = [vec![instance.sweeping], credit.all()].concat();
        self.draft.silent(Name::Helper("complete", Some(owner)), &inputs, &[instance.swept]);
        credit.all()
    }

    /// Without credit, the instance collects the tokens that end, and guesses which is the last.
    /// After a wrong guess nothing collects the others, so the run cannot become complete, unless
    /// a later instance does. Returns the place of the ended tokens.
    fn guess_end(
        &mut self,
        instance: &mut Enclosed,
        ending: &[usize],
        owner: Element<'x>,
    ) -> Vec<u32> {
        let helper = |word| Name::Helper(word, Some(owner));
        let [ended, started] = [Name::At(owner), helper("started")].map(|n| self.draft.place(n));
        self.counting.is_guessing = true;
        ending.iter().for_each(|&step| self.draft.steps[step].outputs.push(ended));
        self.draft.silent(helper("complete"), &[ended, ended], &[ended]);
        self.draft.silent(helper("discard"), &[instance.sweeping, ended], &[instance.sweeping]);
        instance.endings.push(self.draft.steps.len());
        self.draft.silent(helper("complete"), &[instance.sweeping], &[instance.swept]);
        instance.marks.push(started);
        self.counting.probes.insert(started);
        self.demand_of(owner, Fault::Repeated, vec![(started, started)]);
        vec![ended]
    }
}
