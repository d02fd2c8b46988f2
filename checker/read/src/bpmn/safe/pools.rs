//! The processes that run side by side, and the messages between them.

use std::collections::HashSet;
use std::ops::Range;

use crate::bpmn::Translator;
use crate::bpmn::concurrency::{Concurrency, MAX_EXPLORATION, arcs};
use crate::bpmn::diagram::{MessageId, ScopeId};
use crate::bpmn::name::Name;
use crate::bpmn::report::Refused;

struct Pool {
    scope: ScopeId,
    /// Marked when the pool is at rest: over, or not yet asked for.
    rest: u32,
    steps: Range<usize>,
    /// The messages that start it, if nothing else does. It then runs once for each.
    requests: Vec<MessageId>,
}

impl Translator<'_, '_, '_> {
    /// The whole net. Returns its source and its sink.
    pub(in crate::bpmn) fn safe_net(&mut self) -> Result<(u32, u32), Refused> {
        let diagram = self.diagram;
        let (source, sink) = (
            self.draft.place(Name::Helper("source", None)),
            self.draft.place(Name::Helper("sink", None)),
        );
        self.channels =
            diagram.messages.iter().map(|m| self.draft.place(Name::At(m.element))).collect();
        let (mut pools, mut first) = (Vec::new(), Vec::new());
        for &scope in &diagram.pools {
            first.push(self.draft.place(Name::At(diagram.scopes[scope].element)));
            pools.push(self.safe_pool(scope, first[pools.len()])?);
        }
        let fork = self.draft.steps.len();
        self.draft.silent(Name::Helper("start", None), &[source], &first);
        let mut last: Vec<_> = pools.iter().map(|pool| pool.rest).collect();
        if !self.channels.is_empty() {
            let concurrency = self.check_messages(&pools, source);
            let vacant = self.draft.complement(&self.channels, &(0..fork).collect::<Vec<_>>());
            self.draft.steps[fork].outputs.extend(vacant.iter().map(|&(_, complement)| complement));
            last = self.discard_unread(&pools, &vacant, &concurrency);
        }
        self.draft.silent(Name::Helper("end", None), &last, &[sink]);
        Ok((source, sink))
    }

    fn safe_pool(&mut self, scope: ScopeId, ready: u32) -> Result<Pool, Refused> {
        let (diagram, first_step) = (self.diagram, self.draft.steps.len());
        let element = diagram.scopes[scope].element;
        let frame = self.open(scope)?;
        let instance = self.close(frame);
        let takers = diagram.request_takers(scope).into_iter();
        let requests: Vec<_> =
            takers.flat_map(|node| diagram.nodes[node].mail.receives.clone()).collect();
        let rest = if requests.is_empty() { self.draft.place(Name::At(element)) } else { ready };
        self.start(Name::Helper("start", Some(element)), &instance.entries, &[ready], &[]);
        self.draft.silent(Name::Helper("complete", Some(element)), &[instance.exit], &[rest]);
        Ok(Pool { scope, rest, steps: first_step..self.draft.steps.len(), requests })
    }

    /// Finds messages that queue up, and instances of one pool that overlap.
    fn check_messages(&mut self, pools: &[Pool], source: u32) -> Concurrency {
        let arcs = arcs(&self.draft.steps);
        let places = self.draft.places.len();
        // The search stops at an unsafe marking, which is enough to give up but not to go on.
        let is_usable = |found: &Concurrency| {
            !self.report.approximate || (0..places).all(|p| !found.holds(p, p))
        };
        // A request must not wait behind an instance that is stuck, even if that has no work left.
        let mut stuck = HashSet::new();
        let note_stuck = |marking: &[usize]| {
            let has = |place: &usize| marking.binary_search(place).is_ok();
            let is_stuck = |pool: &&Pool| {
                pool.requests.iter().any(|&request| has(&(self.channels[request] as usize)))
                    && !has(&(pool.rest as usize))
                    && !arcs[pool.steps.clone()].iter().any(|(inputs, _)| inputs.iter().all(has))
            };
            stuck.extend(pools.iter().filter(is_stuck).map(|pool| pool.scope));
        };
        let search = (source as usize, false, MAX_EXPLORATION);
        let explored = Concurrency::visiting(places, &arcs, search, note_stuck).filter(is_usable);
        let (is_explored, endless) = (explored.is_some(), self.diagram.endless());
        let concurrency = explored.unwrap_or_else(|| {
            Concurrency::structural(places, &[arcs, vec![(vec![], vec![source as usize])]].concat())
        });
        for (message, channel) in self.diagram.messages.iter().zip(self.channels.clone()) {
            if concurrency.holds(channel as usize, channel as usize) {
                let cause = "can hold two unread messages at once";
                self.misfit(message.element, cause, "the sender waits until the first is read");
            }
        }
        for pool in pools {
            let nodes = &self.diagram.scopes[pool.scope].nodes;
            let may_loop = self.diagram.finds(nodes, false, &mut 0, |node| endless[node]);
            let busy = self.busy_places(pool, is_explored && !may_loop);
            let requests: Vec<_> =
                pool.requests.iter().map(|&request| self.channels[request] as usize).collect();
            let overlaps = |&request: &usize| {
                let mut others = concurrency.beside(request);
                others.any(|place| {
                    busy.contains(&(place as u32)) || place != request && requests.contains(&place)
                })
            };
            if stuck.contains(&pool.scope) || requests.iter().any(overlaps) {
                let element = self.diagram.scopes[pool.scope].element;
                let cause = "can be started again while it is still at work";
                self.misfit(element, cause, "its instances run one after the other");
            }
        }
        concurrency
    }

    /// The places at which a pool waits to act, to receive or to send. Unless its silent steps are
    /// known to end, all at which it has a token.
    fn busy_places(&self, pool: &Pool, settles: bool) -> HashSet<u32> {
        let is_channel = |place: &u32| self.channels.binary_search(place).is_ok();
        let requests: HashSet<_> = pool.requests.iter().map(|&m| self.channels[m]).collect();
        let is_idle = |place: &u32| *place == pool.rest || requests.contains(place);
        let steps = self.draft.steps[pool.steps.clone()].iter();
        let steps = steps.filter(|step| !step.inputs.iter().any(is_idle));
        let working = steps.filter(|step| {
            !settles
                || step.label.is_some()
                || step.inputs.iter().chain(&step.outputs).any(is_channel)
        });
        working.map(|step| step.inputs[0]).collect()
    }

    /// Once all pools are at rest and no request is open, drops the messages that nobody read.
    /// Returns the places that are marked after that.
    fn discard_unread(
        &mut self,
        pools: &[Pool],
        vacant: &[(u32, u32)],
        concurrency: &Concurrency,
    ) -> Vec<u32> {
        let mut marked: Vec<_> = pools.iter().map(|pool| pool.rest).collect();
        let may_stay = |message: usize| {
            let beside =
                |pool: &Pool| concurrency.holds(vacant[message].0 as usize, pool.rest as usize);
            pools.iter().all(|pool| beside(pool) && !pool.requests.contains(&message))
        };
        let (unread, read): (Vec<_>, Vec<_>) =
            (0..vacant.len()).partition(|&message| may_stay(message));
        marked.extend(read.into_iter().map(|message| vacant[message].1));
        for (full, empty) in unread.into_iter().map(|message| vacant[message]) {
            let next = self.draft.place(Name::Helper("ending", None));
            for channel in [full, empty] {
                self.draft.silent(
                    Name::Helper("discard", None),
                    &[&marked[..], &[channel]].concat(),
                    &[next],
                );
            }
            marked = vec![next];
        }
        marked
    }
}
