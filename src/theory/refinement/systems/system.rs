//! The states of a net and the arcs between them, found as they are asked for.

use pomcert_kernel::firing::{exceeds, includes, tokens};
use pomcert_kernel::model::{Bag, Net};
use pomcert_kernel::refinement::failures::{FINISH, Observed, SILENT};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::search::graph::NONE;
use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;

/// Stands for the state after finishing.
const FINISHED: [(u32, u32); 1] = [(NONE, 1)];

/// The arcs of a state are sorted, as the checker sorts them.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Arc {
    pub event: u32,
    pub transition: u32,
    pub to: u32,
}

pub struct System<'a> {
    pub start: u32,
    /// By state, its range of `arcs`. It starts at `NONE` until the state is expanded.
    spans: Vec<(u32, u32)>,
    arcs: Vec<Arc>,
    /// `None` if all arcs are known from the start.
    explorer: Option<Explorer<'a>>,
}

struct Explorer<'a> {
    net: &'a Net,
    events: Vec<u32>,
    finals: FxHashSet<&'a [(u32, u32)]>,
    /// The transitions without inputs, and then those that are tried when each place is marked.
    takers: Groups<u32>,
    markings: Pool<(u32, u32)>,
    parents: Vec<u32>,
    /// What the checker would store for the states so far.
    room: u64,
    is_unbounded: bool,
}

/// The labels of both nets in the order of their events, and the event of each transition.
pub fn events(nets: [&Net; 2]) -> (Vec<&str>, [Vec<u32>; 2]) {
    let mut numbers = FxHashMap::<&str, u32>::default();
    let mut events = nets.map(|net| {
        let labels = net.transitions.iter().map(|t| t.label.as_deref());
        Vec::from_iter(labels.map(|label| {
            let fresh = FINISH + 1 + numbers.len() as u32;
            label.map_or(SILENT, |label| *numbers.entry(label).or_insert(fresh))
        }))
    });
    let mut labels = Vec::from_iter(numbers);
    labels.sort_unstable();
    let mut sorted = vec![SILENT; labels.len() + 2];
    labels.iter().zip(FINISH + 1..).for_each(|(&(_, old), new)| sorted[old as usize] = new);
    events.iter_mut().flatten().for_each(|event| *event = sorted[*event as usize]);
    (labels.into_iter().map(|(label, _)| label).collect(), events)
}

impl<'a> System<'a> {
    pub fn pair(nets: [&'a Net; 2], observed: Observed) -> [Self; 2] {
        let (_, [left, right]) = events(nets);
        [Self::new(nets[0], left, observed), Self::new(nets[1], right, observed)]
    }

    /// The states of a net with one token are its places, and one for having finished.
    pub fn new(net: &'a Net, events: Vec<u32>, observed: Observed) -> Self {
        let finals = net.finals.iter().filter(|_| observed != Observed::Traces);
        let finals: FxHashSet<_> = finals.map(Bag::as_slice).collect();
        let numbered = net.transitions.iter().zip(0..);
        if net.has_one_token() {
            let arcs = numbered.zip(events).map(|((t, transition), event)| {
                (t.inputs[0].0, Arc { event, transition, to: t.outputs[0].0 })
            });
            let finish = Arc {
                event: FINISH,
                transition: net.transitions.len() as u32,
                to: net.places.len() as u32,
            };
            let ends =
                finals.iter().filter(|end| matches!(end, [(_, 1)])).map(|end| (end[0].0, finish));
            return Self::listed(
                net.initial[0].0,
                net.places.len() + 1,
                &Vec::from_iter(arcs.chain(ends)),
            );
        }
        let mut demand = vec![0; net.places.len()];
        net.transitions
            .iter()
            .flat_map(|t| &t.inputs)
            .for_each(|input| demand[input.0 as usize] += 1);
        let rarest =
            |inputs: &Bag| inputs.iter().map(|input| input.0).min_by_key(|&p| demand[p as usize]);
        let takers = Vec::from_iter(
            numbered.map(|(t, number)| (rarest(&t.inputs).map_or(0, |p| p + 1), number)),
        );
        let (takers, mut markings) = (Groups::new(net.places.len() + 1, &takers), Pool::default());
        markings.intern(&net.initial);
        let explorer = Explorer {
            net,
            events,
            finals,
            takers,
            markings,
            parents: vec![NONE],
            room: 0,
            is_unbounded: false,
        };
        Self { start: 0, spans: vec![(NONE, NONE)], arcs: Vec::new(), explorer: Some(explorer) }
    }

    /// From arcs with their sources.
    pub fn listed(start: u32, states: usize, arcs: &[(u32, Arc)]) -> Self {
        let Groups { bounds, items: mut arcs } = Groups::new(states, arcs);
        let spans = Vec::from_iter(bounds.windows(2).take(states).map(|span| (span[0], span[1])));
        spans.iter().for_each(|&(first, end)| arcs[first as usize..end as usize].sort_unstable());
        Self { start, spans, arcs, explorer: None }
    }

    /// The states so far.
    pub fn states(&self) -> usize {
        self.spans.len()
    }

    /// The states and arcs so far.
    pub fn size(&self) -> u64 {
        (self.spans.len() + self.arcs.len()) as u64
    }

    pub fn is_listed(&self) -> bool {
        self.explorer.is_none()
    }

    pub fn is_unbounded(&self) -> bool {
        self.explorer.as_ref().is_some_and(|explorer| explorer.is_unbounded)
    }

    /// Whether the checker would refuse to list the states.
    pub fn is_too_large(&self) -> bool {
        self.explorer
            .as_ref()
            .is_some_and(|explorer| explorer.room > pomcert_kernel::firing::MAX_ROOM)
    }

    /// The state must be expanded.
    #[inline]
    pub fn arcs(&self, state: u32) -> &[Arc] {
        let (first, end) = self.spans[state as usize];
        &self.arcs[first as usize..end as usize]
    }

    #[inline]
    pub fn arcs_with(&self, state: u32, event: u32) -> impl Iterator<Item = &Arc> {
        let arcs = self.arcs(state);
        let first = if event == SILENT { 0 } else { arcs.partition_point(|arc| arc.event < event) };
        arcs[first..].iter().take_while(move |arc| arc.event == event)
    }

    pub fn is_stable(&self, state: u32) -> bool {
        self.arcs(state).first().is_none_or(|arc| arc.event != SILENT)
    }

    /// The events of a state's arcs.
    pub fn offers(&self, state: u32) -> impl Iterator<Item = u32> {
        self.arcs(state).chunk_by(|a, b| a.event == b.event).map(|arcs| arcs[0].event)
    }

    /// Finds the state's arcs, also if the meter then halts.
    #[inline]
    pub fn expand(&mut self, state: u32, meter: &mut Meter) -> Result<(), Halt> {
        let Some(explorer) =
            self.explorer.as_mut().filter(|_| self.spans[state as usize].0 == NONE)
        else {
            return Ok(());
        };
        let first = self.arcs.len();
        let work = explorer.expand(state, &mut self.arcs);
        self.arcs[first..].sort_unstable();
        self.spans[state as usize] = (first as u32, self.arcs.len() as u32);
        self.spans.resize(explorer.markings.len(), (NONE, NONE));
        meter.budget.tick()?;
        meter.spend(
            work.ok_or_else(|| crate::error::Stop::Unknown("a place gets too many tokens".into()))?,
        )
    }

    /// The reachable states in the checker's order. All must be expanded.
    pub fn order(&self) -> Vec<u32> {
        let (mut order, mut seen, mut next) = (vec![self.start], vec![false; self.states()], 0);
        seen[self.start as usize] = true;
        while let Some(&state) = order.get(next) {
            let targets = self.arcs(state).iter().map(|arc| arc.to);
            order.extend(targets.filter(|&to| !std::mem::replace(&mut seen[to as usize], true)));
            next += 1;
        }
        order
    }

    /// A shortest way by `allowed` arcs that ends with a `wanted` one. It is empty if there is none.
    pub fn way(
        &self,
        from: u32,
        allowed: impl Fn(&Arc) -> bool,
        wanted: impl Fn(&Arc) -> bool,
    ) -> Vec<Arc> {
        let (mut steps, mut seen, mut next) =
            (vec![(0, Arc { to: from, ..Arc::default() })], FxHashSet::default(), 0);
        while let Some(&(_, Arc { to: state, .. })) = steps.get(next) {
            if let Some(&last) = self.arcs(state).iter().find(|arc| wanted(arc)) {
                let earlier = std::iter::successors(Some(next), |&step| Some(steps[step].0));
                let mut way =
                    Vec::from_iter(earlier.take_while(|&step| step > 0).map(|step| steps[step].1));
                way.reverse();
                way.push(last);
                return way;
            }
            let onward = self.arcs(state).iter().filter(|arc| allowed(arc) && seen.insert(arc.to));
            steps.extend(onward.map(|&arc| (next, arc)));
            next += 1;
        }
        Vec::new()
    }
}

impl Explorer<'_> {
    /// Returns the work, or `None` if a count overflows.
    fn expand(&mut self, state: u32, arcs: &mut Vec<Arc>) -> Option<usize> {
        let (marking, mut next, mut work) = (self.markings[state].to_vec(), Bag::new(), 32);
        if marking == FINISHED {
            return Some(work);
        }
        let finish =
            self.finals.contains(&marking[..]).then_some(self.net.transitions.len() as u32);
        let own = marking.iter().flat_map(|&(place, _)| self.takers.of(place + 1));
        for transition in self.takers.of(0).iter().chain(own).copied().chain(finish) {
            work += 4;
            next.clear();
            match self.net.transitions.get(transition as usize) {
                None => next.extend(FINISHED),
                Some(t) if includes(&marking, &t.inputs) => {
                    next.extend(&marking);
                    for &(place, count) in &t.inputs {
                        let position = next.partition_point(|entry| entry.0 < place);
                        next[position].1 -= count;
                    }
                    for &(place, count) in &t.outputs {
                        match next.binary_search_by_key(&place, |entry| entry.0) {
                            Ok(position) => {
                                next[position].1 = tokens(&next, place).checked_add(count)?
                            }
                            Err(position) => next.insert(position, (place, count)),
                        }
                    }
                    next.retain(|entry| entry.1 > 0);
                }
                Some(_) => continue,
            }
            let event = self.events.get(transition as usize).copied().unwrap_or(FINISH);
            let to = self.markings.intern(&next);
            arcs.push(Arc { event, transition, to });
            (work, self.room) = (work + 16 + 2 * next.len(), self.room + 2);
            if to as usize == self.parents.len() {
                self.parents.push(state);
                self.room += 24 + 2 * next.len() as u64;
                self.is_unbounded |= is_probed(to) && self.is_pumped(to);
            }
        }
        Some(work)
    }

    /// Whether the marking has all tokens of an earlier one on its run, and more.
    fn is_pumped(&self, state: u32) -> bool {
        let parent =
            |&state: &u32| Some(self.parents[state as usize]).filter(|&parent| parent != NONE);
        let mut run = std::iter::successors(Some(state), parent);
        run.any(|earlier| {
            self.markings[state] != FINISHED
                && exceeds(&self.markings[state], &self.markings[earlier])
        })
    }
}

/// A few states after each power of two are tested for a pump, which costs next to nothing in all.
fn is_probed(state: u32) -> bool {
    state - (1 << state.ilog2()) < 32
}

/// Items grouped by a key, in their given order within a group.
pub struct Groups<T> {
    bounds: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default> Groups<T> {
    pub fn new(keys: usize, entries: &[(u32, T)]) -> Self {
        let mut bounds = vec![0; keys + 2];
        entries.iter().for_each(|entry| bounds[entry.0 as usize + 2] += 1);
        (2..bounds.len()).for_each(|position| bounds[position] += bounds[position - 1]);
        let mut items = vec![T::default(); entries.len()];
        for &(key, item) in entries {
            let next = &mut bounds[key as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        Self { bounds, items }
    }

    #[inline]
    pub fn of(&self, key: u32) -> &[T] {
        &self.items[self.bounds[key as usize] as usize..self.bounds[key as usize + 1] as usize]
    }
}
