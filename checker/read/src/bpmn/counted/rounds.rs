//! An inclusive join that fires several times, as tokens follow each other on one flow.
//!
//! A flow is *dry* once no token is on it or can come to it. The join lies on no cycle, so the flow
//! stays dry. Each round takes a token from some flows, and from each other one a note that it is dry.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Fault;
use crate::bpmn::Translator;
use crate::bpmn::diagram::NodeId;
use crate::bpmn::name::Name;
use crate::bpmn::report::Refused;
use crate::bpmn::scope::Frame;

/// The most flows into such a join. Each subset of them is a step.
pub(super) const MAX_FLOWS: usize = 10;

pub(super) struct Inflow {
    inlet: u32,
    upstream: BTreeSet<u32>,
    /// The notes, before and after their use. No note serves twice, so none orders two rounds.
    dry: u32,
    used: u32,
}

impl Translator<'_, '_, '_> {
    /// Turns the steps, which each pass on the token of one inlet, into the rounds.
    pub(super) fn add_rounds(
        &mut self,
        id: NodeId,
        steps: Range<usize>,
        upstreams: Vec<BTreeSet<u32>>,
    ) -> Result<Vec<Inflow>, Refused> {
        let (element, mut flows) = (self.diagram.nodes[id].element, Vec::new());
        for (step, upstream) in steps.clone().zip(upstreams) {
            let [dry, used] =
                ["dry", "used"].map(|word| self.draft.place(Name::Helper(word, Some(element))));
            flows.push(Inflow { inlet: self.draft.steps[step].inputs[0], upstream, dry, used });
        }
        // The standard does not wait for a token that can also reach a flow that has one.
        for (i, flow) in flows.iter().enumerate() {
            let others = flows[..i].iter().chain(&flows[i + 1..]);
            let shared = others.flat_map(|other| other.upstream.intersection(&flow.upstream));
            self.demand(id, Fault::Doubled, shared.map(|&place| (flow.inlet, place)).collect());
        }
        let plain = self.draft.steps[steps.start].clone();
        for subset in 1..1_usize << flows.len() {
            let mut round = plain.clone();
            round.inputs.clear();
            for (i, flow) in flows.iter().enumerate() {
                let has_token = subset >> i & 1 == 1;
                round.inputs.push(if has_token { flow.inlet } else { flow.dry });
                round.outputs.extend((!has_token).then_some(flow.used));
            }
            self.spend(element, round.outputs.len())?;
            match subset.is_power_of_two() {
                true => self.draft.steps[steps.start + subset.ilog2() as usize] = round,
                false => self.draft.steps.push(round),
            }
        }
        self.check_size(id).map(|()| flows)
    }

    /// A flow is dry when its credit is back. It then gets a note for each token that the others
    /// can have. When all are dry, the notes are collected and end like one token. Returns whether
    /// the tokens could be counted.
    pub(super) fn await_dry_flows(
        &mut self,
        frame: &mut Frame,
        id: NodeId,
        flows: &[Inflow],
    ) -> Result<bool, Refused> {
        let element = self.diagram.nodes[id].element;
        let (name, steps, mut credits) =
            (Name::Helper("end", Some(element)), frame.own().1, vec![]);
        for Inflow { upstream, .. } in flows {
            self.spend(element, steps.len())?;
            let places: Vec<_> = upstream.iter().copied().collect();
            let Some(credit) = self.count(element, &places, &steps, &[])? else { return Ok(false) };
            for &step in &steps {
                let step = &mut self.draft.steps[step];
                let is_start = frame.entries.iter().any(|&(entry, _)| step.inputs == [entry]);
                if is_start && !step.outputs.iter().any(|place| upstream.contains(place)) {
                    step.outputs.extend(credit.all());
                }
            }
            credits.push(credit);
        }
        let tokens: usize = credits.iter().map(|credit| credit.total).sum();
        let closed: Vec<_> =
            flows.iter().map(|_| self.draft.place(Name::Helper("closed", Some(element)))).collect();
        let mut all = closed.clone();
        for ((flow, credit), &own) in flows.iter().zip(&credits).zip(&closed) {
            let notes = tokens - credit.total;
            self.spend(element, notes)?;
            self.draft.silent(name, &credit.all(), &[vec![flow.dry; notes], vec![own]].concat());
            let [unused, used] = [flow.dry, flow.used].map(|note| [&closed[..], &[note]].concat());
            self.draft.silent(name, &unused, &used);
            all.extend(vec![flow.used; notes]);
        }
        let end = self.end_at(frame, id);
        self.draft.silent(name, &all, &[end]);
        Ok(true)
    }
}
