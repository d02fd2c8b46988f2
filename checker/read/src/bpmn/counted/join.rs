//! An inclusive join outside a block passes one token on when no further one can reach it.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::Fault;
use super::instance::Shape;
use super::rounds::MAX_FLOWS;
use crate::bpmn::Translator;
use crate::bpmn::concurrency::{Concurrency, pairs};
use crate::bpmn::diagram::NodeId;
use crate::bpmn::name::Name;
use crate::bpmn::report::Refused;
use crate::bpmn::scope::Frame;

struct Join {
    id: NodeId,
    /// Each takes the token of one inlet.
    steps: Vec<usize>,
    /// The places from which a token can reach an inlet without passing the join.
    upstream: Vec<u32>,
}

impl Translator<'_, '_, '_> {
    /// Finds where tokens meet. A join whose flows never have tokens at once stays an exclusive merge.
    pub(super) fn inclusive_joins(&mut self, frame: &mut Frame) -> Result<(), Refused> {
        if frame.merges.is_empty() && self.shape(frame) == Shape::OneToken {
            self.note_meetings(frame, None);
            return Ok(());
        }
        let (places, steps) = frame.own();
        let (concurrency, numbers) =
            Concurrency::among(&places, steps.iter().map(|&s| &self.draft.steps[s]));
        self.note_meetings(frame, Some((&concurrency, &numbers)));
        if frame.merges.is_empty() {
            return Ok(());
        }
        let mut producers = HashMap::<u32, Vec<usize>>::new();
        for &step in &steps {
            let outputs = self.draft.steps[step].outputs.iter();
            outputs.for_each(|&place| producers.entry(place).or_default().push(step));
        }
        let (mut joins, mut doubled) = (Vec::new(), Vec::new());
        for (id, own) in std::mem::take(&mut frame.merges) {
            let inlets: Vec<_> = own.clone().map(|step| self.draft.steps[step].inputs[0]).collect();
            let numbered: Vec<_> = inlets.iter().map(|inlet| numbers[inlet]).collect();
            if !pairs(&numbered).any(|(p, q)| concurrency.holds(p, q)) {
                continue;
            }
            let (mut upstreams, mut following) = (Vec::new(), Vec::new());
            for &inlet in &inlets {
                let mut before = self.upstream(inlet, &own, &producers);
                self.spend(self.diagram.nodes[id].element, before.len())?;
                before.retain(|place| numbers.contains_key(place));
                following.extend(before.iter().map(|&place| (inlet, place)));
                upstreams.push(before);
            }
            let upstream: BTreeSet<_> = upstreams.iter().flatten().copied().collect();
            let is_doubled =
                following.iter().any(|(p, q)| concurrency.holds(numbers[p], numbers[q]));
            let is_on_cycle =
                self.draft.steps[own.start].outputs.iter().any(|p| upstream.contains(p));
            if is_doubled && !is_on_cycle && inlets.len() <= MAX_FLOWS {
                doubled.push((id, own, upstreams));
            } else {
                self.demand(id, Fault::Doubled, following);
                let (steps, upstream) = (own.collect(), upstream.into_iter().collect());
                joins.push(Join { id, steps, upstream });
            }
        }
        // Credit is returned by all steps, so they must exist first.
        joins.iter().try_for_each(|join| self.gather(join))?;
        let rounds = |(id, own, upstreams)| Ok((id, self.add_rounds(id, own, upstreams)?));
        for (id, flows) in doubled.into_iter().map(rounds).collect::<Result<Vec<_>, Refused>>()? {
            frame.span = self.since(&frame.span);
            if !self.await_dry_flows(frame, id, &flows)? {
                self.refuse_endless_wait(id);
            }
        }
        joins.iter().try_for_each(|join| self.await_upstream(frame, join))?;
        frame.span = self.since(&frame.span);
        Ok(())
    }

    fn refuse_endless_wait(&mut self, join: NodeId) {
        let cause = "would have to wait for tokens that a loop before it keeps making";
        self.report.concede(self.diagram.nodes[join].element, cause, "it passes on each token");
    }

    fn upstream(
        &self,
        inlet: u32,
        join: &Range<usize>,
        producers: &HashMap<u32, Vec<usize>>,
    ) -> BTreeSet<u32> {
        let (mut found, mut pending) = (BTreeSet::from([inlet]), vec![inlet]);
        while let Some(place) = pending.pop() {
            for step in
                producers.get(&place).into_iter().flatten().filter(|step| !join.contains(step))
            {
                let inputs = self.draft.steps[*step].inputs.iter();
                pending.extend(inputs.filter(|&&place| {
                    !self.counting.shared.contains(&place) && found.insert(place)
                }));
            }
        }
        found
    }

    /// The token on an inlet takes in those on the later inlets.
    fn gather(&mut self, join: &Join) -> Result<(), Refused> {
        let name = self.diagram.nodes[join.id].name();
        for (later, first) in pairs(&join.steps) {
            let [first, later] = [first, later].map(|step| self.draft.steps[step].inputs[0]);
            self.draft.silent(name, &[first, later], &[first]);
            self.check_size(join.id)?;
        }
        Ok(())
    }

    /// The last token passes when it is the only one upstream. Credit that is all back, because no
    /// token came, ends like a token.
    fn await_upstream(&mut self, frame: &mut Frame, join: &Join) -> Result<(), Refused> {
        let element = self.diagram.nodes[join.id].element;
        frame.span = self.since(&frame.span);
        let (_, steps) = frame.own();
        self.spend(element, steps.len())?;
        let Some(credit) = self.count(element, &join.upstream, &steps, &join.steps)? else {
            self.refuse_endless_wait(join.id);
            return Ok(());
        };
        for step in steps {
            let is_last = join.steps.contains(&step);
            let step = &mut self.draft.steps[step];
            if is_last {
                step.inputs.extend(credit.all_but(step.inputs[0]));
            } else if step.outputs.ends_with(&credit.all()) && step.outputs.len() > credit.total {
                step.outputs.truncate(step.outputs.len() - credit.total);
            }
        }
        let end = self.end_at(frame, join.id);
        self.draft.silent(Name::Helper("end", Some(element)), &credit.all(), &[end]);
        Ok(())
    }
}
