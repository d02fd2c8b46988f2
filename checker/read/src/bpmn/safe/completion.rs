//! How an instance knows that it is over, which depends on whether its tokens can coexist.

use std::collections::{HashMap, HashSet};

use crate::bpmn::Translator;
use crate::bpmn::concurrency::Concurrency;
use crate::bpmn::diagram::Exception;
use crate::bpmn::name::Name;
use crate::bpmn::scope::{Frame, Instance};
use crate::draft::{Draft, Step};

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
    /// Checks the instance, and adds its exits.
    pub(super) fn close(&mut self, frame: Frame) -> Instance {
        let (places, steps) = frame.own();
        let (concurrency, numbers) =
            Concurrency::among(&places, steps.iter().map(|&s| &self.draft.steps[s]));
        let own = Own { places, steps, numbers, concurrency };
        self.note_meetings(&frame, Some((&own.concurrency, &own.numbers)));
        let must_count = self.check(&frame, &own);
        let is_alone = |&place: &u32| own.beside(place).next().is_none();
        let is_sequential = frame.nested.is_empty() && own.places.iter().all(is_alone);
        let (exit, throws) = self.complete(&frame, &own, must_count);
        Instance {
            entries: frame.entries,
            exit,
            throws,
            waits: is_sequential.then_some(frame.waits),
        }
    }

    /// Finds what has no safe net. Returns whether the instance must keep track of its tokens.
    fn check(&mut self, frame: &Frame, own: &Own) -> bool {
        let ends: HashSet<_> = frame.ends.iter().copied().collect();
        self.check_stops(frame, own, &ends);
        if let Some(place) = self.first_unsafe(own, &ends) {
            let maker = frame.makers[place as usize - frame.span.places.start];
            let instead = "every token in its process waits until the one before it has moved on";
            let element = self.diagram.nodes[maker].element;
            self.misfit(element, "can be reached by two tokens at once", instead);
            return true;
        }
        let mut last = frame.ends.iter().chain(frame.stops.iter().map(|(place, ..)| place));
        last.any(|&place| own.beside(place).next().is_some())
    }

    /// A place that can hold two tokens; if possible, one at which they first meet.
    fn first_unsafe(&self, own: &Own, ends: &HashSet<u32>) -> Option<u32> {
        let is_unsafe = |place: &u32| {
            !ends.contains(place)
                && own.numbers.get(place).is_some_and(|&p| own.concurrency.holds(p, p))
        };
        let steps = own.steps.iter().map(|&step| &self.draft.steps[step]);
        let fed_safely = steps.filter(|step| !step.inputs.iter().any(is_unsafe));
        fed_safely.flat_map(|step| &step.outputs).chain(&own.places).copied().find(is_unsafe)
    }

    /// Finds what would have to remove, or to look for, another token.
    fn check_stops(&mut self, frame: &Frame, own: &Own, ends: &HashSet<u32>) {
        for (place, event, exception) in &frame.stops {
            if own.beside(*place).any(|other| !ends.contains(&other)) {
                let cause = "ends its process while other tokens may be alive";
                let instead = match exception {
                    Some(_) => "it waits for them to end",
                    None => "it ends only its own token",
                };
                self.misfit(self.diagram.nodes[*event].element, cause, instead);
            }
        }
        let sources = self.sources(frame);
        for (join, steps) in &frame.merges {
            let found = self.upstreams((*join, steps), &sources, (&own.concurrency, &own.numbers));
            if !matches!(found, Ok(None)) {
                let cause = "joins concurrent branches that do not form a block with one split";
                self.misfit(self.diagram.nodes[*join].element, cause, "it passes on each token");
            }
        }
    }

    /// Adds the exits. If a token can end while another lives, each place gets a complement, and
    /// the instance is over when all complements are marked. In a safe net that adds no order.
    fn complete(
        &mut self,
        frame: &Frame,
        own: &Own,
        must_count: bool,
    ) -> (u32, Vec<(Exception, u32)>) {
        let element = self.diagram.scopes[frame.scope].element;
        let name = Name::At(element);
        let (exit, mut throws) = (self.draft.place(name), Vec::new());
        let mut vacant = Vec::new();
        if must_count {
            let ends: HashSet<_> = frame.ends.iter().copied().collect();
            own.steps
                .iter()
                .for_each(|&step| self.draft.steps[step].outputs.retain(|p| !ends.contains(p)));
            let counted: Vec<_> =
                own.places.iter().copied().filter(|place| !ends.contains(place)).collect();
            vacant = self.draft.complement(&counted, &own.steps);
            let is_start =
                |step: &Step<_>| !step.inputs.iter().any(|p| own.numbers.contains_key(p));
            let all: Vec<_> = vacant.iter().map(|&(_, complement)| complement).collect();
            for &step in &own.steps {
                let step = &mut self.draft.steps[step];
                if is_start(step) {
                    let taken = step.inputs.split_off(1);
                    step.outputs
                        .extend(all.iter().filter(|complement| !taken.contains(complement)));
                }
            }
            self.draft.silent(Name::Helper("complete", Some(element)), &all, &[exit]);
        } else {
            frame.ends.iter().for_each(|&end| {
                self.draft.silent(Name::Helper("complete", Some(element)), &[end], &[exit])
            });
        }
        for (stop, _, exception) in &frame.stops {
            let Some(exception) = exception else { continue };
            let others =
                vacant.iter().filter(|(place, _)| place != stop).map(|&(_, complement)| complement);
            let thrown = self.draft.place(name);
            self.draft.silent(
                Name::Helper("throw", Some(element)),
                &others.chain([*stop]).collect::<Vec<_>>(),
                &[thrown],
            );
            throws.push((exception.clone(), thrown));
        }
        (exit, throws)
    }
}

impl Draft<Name<'_>> {
    /// Gives each place a complement, which the steps keep marked while the place is not.
    /// Returns the pairs. The caller marks the complements at first.
    pub(super) fn complement(&mut self, places: &[u32], steps: &[usize]) -> Vec<(u32, u32)> {
        let mut pair = |&p: &u32| (p, self.place(self.places[p as usize].complement()));
        let pairs: Vec<_> = places.iter().map(&mut pair).collect();
        let complements: HashMap<_, _> = pairs.iter().copied().collect();
        let only = |these: &[u32], others: &[u32]| -> Vec<u32> {
            let places = these.iter().filter(|place| !others.contains(place));
            places.filter_map(|place| complements.get(place).copied()).collect()
        };
        for &step in steps {
            let Step { inputs, outputs, .. } = &mut self.steps[step];
            let (filled, emptied) = (only(outputs, inputs), only(inputs, outputs));
            inputs.extend(filled);
            outputs.extend(emptied);
        }
        pairs
    }
}
