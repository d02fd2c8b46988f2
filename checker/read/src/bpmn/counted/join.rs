//! An inclusive join outside a block passes one token on when no further one can reach it.

use std::collections::BTreeSet;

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
    /// Finds where tokens meet. A join that never has to wait stays an exclusive merge.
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
        let (sources, mut joins, mut doubled) = (self.sources(frame), vec![], vec![]);
        for (id, own) in std::mem::take(&mut frame.merges) {
            let Some(flows) = self.upstreams((id, &own), &sources, (&concurrency, &numbers))?
            else {
                continue;
            };
            let following: Vec<_> =
                flows.iter().flat_map(|(inlet, all)| all.iter().map(|&p| (*inlet, p))).collect();
            let upstreams: Vec<_> = flows.into_iter().map(|(_, places)| places).collect();
            let upstream: BTreeSet<_> = upstreams.iter().flatten().copied().collect();
            let is_doubled =
                following.iter().any(|(p, q)| concurrency.holds(numbers[p], numbers[q]));
            let is_on_cycle =
                self.draft.steps[own.start].outputs.iter().any(|p| upstream.contains(p));
            if is_doubled && !is_on_cycle && own.len() <= MAX_FLOWS {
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
