//! The left net's markings, explored one thread at a time.

use std::ops::Range;

use pomcert_kernel::refinement::Semantics;

use super::Strategy;
use crate::search::graph::{Graph, List, NONE};
use crate::search::lineage::Lineage;
use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;
use crate::search::sets::{self, Marks};
use crate::theory::refinement::net::{Goal, Net, Transition};
use crate::theory::refinement::slots::MANY;
use crate::theory::refinement::tokens::{Barriers, Firings};
use crate::tuning::refinement::SMALL_FOCUS;

/// What is explored at a marking.
#[derive(Clone, Default)]
pub struct Expansion {
    /// `None` explores every enabled transition.
    pub focus: Option<Vec<u32>>,
    /// Positions in [`Left::steps`], by rising transition.
    pub steps: Range<usize>,
    /// The marking cannot finish, so nothing is explored.
    pub barrier: Option<u32>,
}

pub struct Left<'a> {
    net: &'a Net,
    prefixes: bool,
    /// Whether a focus may select actions. Under `traces` that loses runs.
    reorder_actions: bool,
    /// For each place: threads are contiguous, a loop's body precedes its exit.
    rank: Vec<u32>,
    /// For each place, the length of a path to the end.
    distance: Vec<u32>,
    pub markings: Pool<u32>,
    pub firings: Firings<'a>,
    /// For a net that is not safe, if runs must finish.
    pub barriers: Option<Barriers<'a>>,
    /// If pumps are accelerated: the count above which they crowd a place, and the tree of markings.
    crowding: Option<(u32, Lineage)>,
    /// Some place was crowded, so some runs may not be real.
    pub has_crowded: bool,
    /// Whether there are foci. Under prefixes they could put a thread off for ever, and put
    /// needless actions first.
    focuses: bool,
    /// One of `firings` and the marking it leads to.
    pub steps: Vec<(u32, u32)>,
    /// The selection at each marking is made when it is first met, the steps when it is expanded.
    selections: Vec<Selection>,
    /// The marking in `next`, while a focus is chosen.
    marked: Marks,
    counts: Vec<u32>,
    focus: Marks,
    members: Marks,
    next: Vec<u32>,
    /// The transitions that it enables, in any order, and the places that a focus may grow from.
    enabled: Vec<u32>,
    seeds: Vec<(bool, u32, u32)>,
    /// The work on large foci that no meter has seen yet.
    unpaid: usize,
}

struct Selection {
    urgency: u32,
    transitions: List,
    expansion: Expansion,
}

impl<'a> Left<'a> {
    /// The initial marking has the number 0.
    pub fn new(goal: Goal<'a>, strategy: Strategy) -> Self {
        let net = goal.left;
        let (rank, distance) = order(net);
        let crowds = goal.semantics != Semantics::Pomsets && net.may_grow(|_| true);
        let crowding = strategy.crowd_above.filter(|_| crowds);
        let mut left = Self {
            net,
            prefixes: goal.prefixes,
            reorder_actions: goal.semantics != Semantics::Traces || strategy.probe,
            firings: Firings::new(net, goal.semantics),
            barriers: (!net.is_safe() && !goal.prefixes).then(|| Barriers::new(net)),
            crowding: crowding.map(|count| (count, Lineage::default())),
            has_crowded: false,
            focuses: !(goal.prefixes && (strategy.fair || strategy.shortest && !strategy.probe)),
            counts: vec![0; net.places()],
            rank,
            distance,
            markings: Pool::default(),
            steps: Vec::new(),
            selections: Vec::new(),
            marked: Marks::new(net.places()),
            focus: Marks::new(net.places()),
            members: Marks::new(net.transitions.len()),
            next: net.start.clone(),
            enabled: Vec::new(),
            seeds: Vec::new(),
            unpaid: 0,
        };
        left.meet_next(NONE);
        left
    }

    /// Lower comes first.
    pub fn urgency(&self, marking: u32) -> u32 {
        self.selections[marking as usize].urgency
    }

    /// An estimate of the steps that remain to a final marking.
    pub fn remaining(&self, marking: u32) -> u64 {
        let steps = |(place, count): (u32, u32)| {
            u64::from(self.distance[place as usize]) * u64::from(count.min(1 << 8))
        };
        self.net.slots.counts(&self.markings[marking]).map(steps).sum()
    }

    pub fn expansion(&self, marking: u32) -> &Expansion {
        &self.selections[marking as usize].expansion
    }

    pub fn expand(&mut self, marking: u32, meter: &mut Meter) -> Result<Range<usize>, Halt> {
        let pending = self.selections[marking as usize].transitions.len();
        if pending > 0 {
            meter.spend(std::mem::take(&mut self.unpaid))?;
            meter.spend(pending * (32 + 3 * self.markings[marking].len()))?;
            let mut steps = List::new();
            let (tokens, selection) =
                (&self.markings[marking], &mut self.selections[marking as usize]);
            if let Some(barriers) = &mut self.barriers {
                selection.expansion.barrier = barriers.learn(tokens, meter)?;
            }
            for &t in selection.transitions.iter().filter(|_| selection.expansion.barrier.is_none())
            {
                self.firings.all(t, tokens, |_| false, &mut steps, meter)?;
            }
            selection.transitions = List::new();
            let first = self.steps.len();
            for step in steps {
                self.markings[marking].clone_into(&mut self.next);
                self.firings[step].fire(&mut self.next);
                let target = self.meet_next(marking);
                self.steps.push((step, target));
            }
            self.selections[marking as usize].expansion.steps = first..self.steps.len();
        }
        Ok(self.expansion(marking).steps.clone())
    }

    /// The distance of each marking from one without a focus. Where there is none, some markings
    /// lose their focus and are returned; they must be expanded again.
    pub fn ranks(&mut self) -> Result<Vec<u32>, Vec<u32>> {
        let all = 0..self.selections.len() as u32;
        let targets =
            |marking| self.steps[self.expansion(marking).steps.clone()].iter().map(|s| s.1);
        let backward =
            Graph(all.clone().map(|marking| targets(marking).collect()).collect()).reversed();
        let full: Vec<u32> = all.clone().filter(|&m| self.expansion(m).focus.is_none()).collect();
        let (mut ranks, mut widened) = (vec![NONE; backward.len()], Vec::new());
        backward.flood(&full, &mut ranks, 0, 1);
        // In this order each marking without a rank lies in a bottom component.
        for marking in backward.postorder(all).into_iter().rev() {
            if ranks[marking as usize] == NONE {
                backward.flood(&[marking], &mut ranks, 0, 1);
                self.markings[marking].clone_into(&mut self.next);
                self.observe_next();
                self.selections[marking as usize].transitions = self.all_enabled();
                self.selections[marking as usize].expansion = Expansion::default();
                widened.push(marking);
            }
        }
        if widened.is_empty() { Ok(ranks) } else { Err(widened) }
    }

    /// Numbers the marking in `next`, which a step from `parent` leads to.
    fn meet_next(&mut self, parent: u32) -> u32 {
        let behind = |left: &Self| left.barriers.as_ref()?.find(&left.next);
        if self.crowding.is_some() && parent != NONE && self.markings.find(&self.next).is_none() {
            // Crowding could take the marking out from behind a barrier.
            self.has_crowded |= behind(self).is_none() && self.accelerate(parent);
        }
        let number = self.markings.intern(&self.next);
        if number as usize == self.selections.len() {
            if let Some((_, lineage)) = &mut self.crowding {
                lineage.push(parent, self.net.slots.total(&self.next));
            }
            let expansion = Expansion { barrier: behind(self), ..Expansion::default() };
            let selection = if expansion.barrier.is_some() {
                Selection { urgency: 0, transitions: List::new(), expansion }
            } else {
                self.observe_next();
                self.select()
            };
            self.selections.push(selection);
        }
        number
    }

    /// Crowds the places of `next` that a pump has filled enough. Returns whether there were any.
    fn accelerate(&mut self, parent: u32) -> bool {
        let (Some((most, lineage)), slots) = (&self.crowding, self.net.slots) else { return false };
        if slots.counts(&self.next).all(|(_, count)| count <= *most || count == MANY) {
            return false;
        }
        lineage.poorer(parent, slots.total(&self.next)).any(|ancestor| {
            let below = &self.markings[ancestor];
            let is_pumped = |place, count| count > *most && count > slots.count(below, place);
            slots.exceeds(&self.next, below) && slots.crowd(&mut self.next, is_pumped)
        })
    }

    /// Notes the counts of the marking in `next`, and what it enables.
    fn observe_next(&mut self) {
        self.marked.clear();
        for (place, count) in self.net.slots.counts(&self.next) {
            self.marked.insert(place);
            self.counts[place as usize] = count;
        }
        let (net, mut enabled) = (self.net, std::mem::take(&mut self.enabled));
        enabled.clone_from(&net.sources);
        for (place, _) in net.slots.counts(&self.next) {
            // Each transition is tried under its first input only.
            for &t in net.consumers[place as usize].iter().filter(|&&t| net[t].inputs[0] == place) {
                let is_plain = net.is_safe() && net[t].inputs.len() == 1;
                if is_plain || self.lacking(&net[t]).next().is_none() {
                    enabled.push(t);
                }
            }
        }
        self.enabled = enabled;
    }

    #[inline]
    fn count(&self, place: u32) -> u32 {
        if self.marked.has(place) { self.counts[place as usize] } else { 0 }
    }

    /// The inputs that have too few tokens.
    #[inline]
    fn lacking(&self, t: &'a Transition) -> impl Iterator<Item = u32> {
        t.takes().filter(|&(place, weight)| self.count(place) < weight).map(|input| input.0)
    }

    fn all_enabled(&self) -> List {
        let mut enabled = List::from_slice(&self.enabled);
        enabled.sort_unstable();
        enabled
    }

    /// Chooses the focus at the marking in `next`.
    fn select(&mut self) -> Selection {
        let net = self.net;
        // Under prefixes a thread that has left home goes first, so that cycles close.
        let at_home = |place: u32| self.prefixes && sets::has(&net.initial, place);
        let mut first = None;
        self.seeds.clear();
        for t in self.enabled.iter().map(|&t| &net[t]) {
            let keys = t.inputs.iter().map(|&p| (at_home(p), self.rank[p as usize], p));
            let Some(key) = keys.max() else { continue };
            first = Some(key.min(first.unwrap_or(key)));
            if self.reorder_actions || t.is_silent() {
                self.seeds.push(key);
            }
        }
        let is_alone = net.is_safe() && self.next.len() <= 1;
        let is_open = is_alone || !self.focuses || (!self.prefixes && net.is_final(&self.next));
        let focused = if is_open { None } else { self.smallest_focus() };
        focused.unwrap_or_else(|| Selection {
            urgency: first.map_or(0, |(_, rank, _)| rank),
            transitions: self.all_enabled(),
            expansion: Expansion::default(),
        })
    }

    /// `None` if no focus that was tried leaves out an enabled transition.
    fn smallest_focus(&mut self) -> Option<Selection> {
        let (net, mut best, mut size) = (self.net, None, self.enabled.len());
        // A focus that stays with the seed's own choice is as small as any; else try further.
        for _ in 0..8 {
            let Some(&(_, urgency, seed)) = self.seeds.iter().min() else { break };
            let (focus, transitions) = self.grow(seed);
            let local = transitions.iter().all(|&t| sets::has(&net[t].inputs, seed));
            let movable = self.reorder_actions || transitions.iter().all(|&t| net[t].is_silent());
            let sound = movable && focus.iter().all(|&place| self.count(place) != MANY);
            if sound && transitions.len() < size {
                size = transitions.len();
                let expansion = Expansion { focus: Some(focus), ..Expansion::default() };
                best = Some(Selection { urgency, transitions, expansion });
            }
            if sound && local {
                break;
            }
            self.seeds.retain(|other| other.2 != seed);
        }
        best
    }

    /// A focus around the seed, and its enabled members.
    fn grow(&mut self, seed: u32) -> (Vec<u32>, List) {
        let net = self.net;
        self.focus.reset_to(&[seed]);
        self.members.clear();
        let (mut focus, mut enabled, mut done) = (vec![seed], List::new(), 0);
        let mut visited = 0_usize;
        let mut finals = net.ends.iter().filter(|_| !self.prefixes);
        loop {
            while let Some(&place) = focus.get(done) {
                done += 1;
                for &t in net.changers(place, self.marked.has(place)).into_iter().flatten() {
                    if !self.members.insert(t) {
                        continue;
                    }
                    visited += 1;
                    let preference = |&p: &u32| (!self.focus.has(p), self.rank[p as usize]);
                    let guard = self.lacking(&net[t]).min_by_key(preference);
                    let needed = guard.as_ref().map_or(&net[t].inputs[..], std::slice::from_ref);
                    focus.extend(needed.iter().filter(|&&input| self.focus.insert(input)));
                    enabled.extend(guard.is_none().then_some(t));
                }
            }
            let Some(end) = finals.next() else { break };
            let differs =
                |place: &u32| ![MANY, net.slots.count(end, *place)].contains(&self.count(*place));
            if !focus.iter().any(differs) {
                let entries = net.slots.counts(&self.next).chain(net.slots.counts(end));
                let different = entries.map(|entry| entry.0).filter(differs);
                let extra = different.min_by_key(|&p| (!self.marked.has(p), self.rank[p as usize]));
                focus.extend(extra.filter(|&place| self.focus.insert(place)));
            }
        }
        self.unpaid += 8 * visited.saturating_sub(SMALL_FOCUS);
        focus.sort_unstable();
        enabled.sort_unstable();
        (focus, enabled)
    }
}

/// The rank and the distance of each vertex.
fn order(net: &Net) -> (Vec<u32>, Vec<u32>) {
    let mut graph = net.graph(|_| true);
    let sinks = (0..graph.len() as u32).filter(|&vertex| graph.0[vertex as usize].is_empty());
    let ends: Vec<u32> = sinks.chain(net.finals.concat()).collect();
    let (backward, mut distance) = (graph.reversed(), vec![NONE; graph.len()]);
    backward.flood(if ends.is_empty() { &net.initial } else { &ends }, &mut distance, 0, 1);
    // What depth-first search enters first comes last in reverse postorder: the way out of a
    // loop, and the last thread of a fork.
    for (successors, vertex) in graph.0.iter_mut().zip(0..) {
        successors.reverse();
        if vertex < net.places() {
            successors.sort_by_key(|&next| distance[next as usize]);
        }
    }
    let mut rank = vec![NONE; graph.len()];
    let order = graph.postorder(net.initial.iter().rev().copied());
    order.iter().rev().zip(0..).for_each(|(&vertex, position)| rank[vertex as usize] = position);
    (rank, distance)
}
