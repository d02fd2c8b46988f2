//! A short cut: skip a part of the right net once the left net is done with its labels.
//!
//! Without it, each optional thread doubles the nodes: skipped on the left, it stays at its start
//! on the right. "Done" is relative to the innermost running thread of the left net that holds
//! those labels, since an enclosing loop would otherwise keep every label alive.

use rustc_hash::FxHashMap;

use super::silent::Silent;
use crate::search::graph::{Dominators, Graph, List, NONE};
use crate::search::meter::{Halt, Meter};
use crate::search::sets::Marks;
use crate::theory::refinement::net::{Goal, Net};
use crate::tuning::refinement::MAX_SCOPES;

pub struct Retirement<'a> {
    goal: Goal<'a>,
    left: Flow,
    /// The left net's dominator tree, downwards.
    dominated: Graph,
    /// The right net against the direction of its arcs, so its dominators are post-dominators.
    right: Flow,
    plans: Vec<Plan>,
    /// For each set of labels met so far, its scopes from the inside out.
    scopes: Vec<Vec<Scope>>,
    numbers: FxHashMap<Vec<u32>, u32>,
    /// The left marking as bits, and what has been worked out for it.
    marked: Vec<u64>,
    judged: FxHashMap<u32, bool>,
    seen: Marks,
}

#[derive(Clone)]
enum Plan {
    Unknown,
    Stay,
    /// Silent moves to the place's post-dominator, and the number of the labels they pass by.
    Skip(Vec<u32>, u32),
}

/// A thread of the left net, and those of its places from which the labels can still occur.
struct Scope {
    /// `None` for the whole net.
    thread: Option<Bits>,
    alive: Bits,
}

/// A set of places as its nonzero words.
struct Bits(Vec<(usize, u64)>);

impl Bits {
    fn new(mut places: Vec<u32>) -> Self {
        places.sort_unstable();
        let word = |run: &[u32]| (run[0] as usize / 64, run.iter().map(|p| 1 << (p % 64)).sum());
        Self(places.chunk_by(|a, b| a / 64 == b / 64).map(word).collect())
    }

    fn meets(&self, words: &[u64]) -> bool {
        self.0.iter().any(|&(index, word)| words[index] & word != 0)
    }
}

/// A net's graph with one more vertex, the root.
struct Flow {
    backward: Graph,
    tree: Dominators,
    root: u32,
}

impl Flow {
    fn new(mut graph: Graph, entries: Vec<u32>) -> Self {
        let root = graph.len() as u32;
        graph.0.push(entries.into());
        let backward = graph.reversed();
        Self { tree: Dominators::new(&graph, &backward, root), backward, root }
    }

    /// The proper dominators of a vertex, nearest first, without the root.
    fn above(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let parent =
            |&vertex: &u32| Some(self.tree.parent[vertex as usize]).filter(|&p| p < self.root);
        std::iter::successors(parent(&vertex), parent)
    }
}

impl<'a> Retirement<'a> {
    pub fn new(goal: Goal<'a>) -> Self {
        let left = Flow::new(goal.left.graph(|_| true), goal.left.initial.clone());
        let upwards = left.tree.parent.iter().map(|&p| List::from_iter((p != NONE).then_some(p)));
        let dominated = Graph(upwards.collect()).reversed();
        let graph = goal.right.graph(|_| true);
        let sinks = (0..graph.len() as u32).filter(|&vertex| graph.0[vertex as usize].is_empty());
        let exits = sinks.chain(goal.right.finals.concat()).collect();
        let right = Flow::new(graph.reversed(), exits);
        Self {
            goal,
            seen: Marks::new(left.backward.len().max(right.backward.len())),
            left,
            dominated,
            right,
            plans: vec![Plan::Unknown; goal.right.places()],
            scopes: Vec::new(),
            numbers: FxHashMap::default(),
            marked: vec![0; goal.left.places().div_ceil(64)],
            judged: FxHashMap::default(),
        }
    }

    /// Sets the left marking for the calls that follow.
    pub fn observe(&mut self, marking: &[u32]) {
        self.marked.fill(0);
        let places = self.goal.left.slots.counts(marking);
        places.for_each(|(place, _)| self.marked[place as usize / 64] |= 1 << (place % 64));
        self.judged.clear();
    }

    /// The moves that retire the token on this place, if its time has come.
    #[inline]
    pub fn moves(
        &mut self,
        place: u32,
        silent: &mut Silent,
        meter: &mut Meter,
    ) -> Result<Option<&[u32]>, Halt> {
        if matches!(self.plans[place as usize], Plan::Unknown) {
            self.plans[place as usize] = self.plan(place, silent, meter)?;
        }
        let Plan::Skip(moves, labels) = &self.plans[place as usize] else { return Ok(None) };
        let (scopes, marked) = (&self.scopes[*labels as usize], &self.marked);
        let is_done = || {
            let runs =
                |scope: &&Scope| scope.thread.as_ref().is_none_or(|thread| thread.meets(marked));
            scopes.iter().find(runs).is_some_and(|scope| !scope.alive.meets(marked))
        };
        // Many tokens may share large scopes; small ones are quicker to test than to look up.
        let is_large = scopes.last().is_some_and(|scope| scope.alive.0.len() > 8);
        let done =
            if is_large { *self.judged.entry(*labels).or_insert_with(is_done) } else { is_done() };
        Ok(done.then_some(moves))
    }

    fn plan(&mut self, place: u32, silent: &mut Silent, meter: &mut Meter) -> Result<Plan, Halt> {
        let net = self.goal.right;
        let can_leave = |&t: &u32| net[t].is_silent() && net[t].inputs.len() == 1;
        if !net.consumers[place as usize].iter().any(can_leave) {
            return Ok(Plan::Stay);
        }
        let Some(exit) = self.right.above(place).find(|&vertex| is_place(net, vertex)) else {
            return Ok(Plan::Stay);
        };
        let Some(moves) = silent.path(&[place], &[exit], meter)? else { return Ok(Plan::Stay) };
        let region = reach(&self.right.backward, &[place], exit, &mut self.seen);
        meter.spend(4 * region.len())?;
        let transitions = region.iter().filter(|&&v| !is_place(net, v) && v != self.right.root);
        let mut labels: Vec<u32> = transitions.map(|&v| net[v - net.vertex(0)].label).collect();
        labels.retain(|&label| label != crate::theory::refinement::net::SILENT);
        labels.sort_unstable();
        labels.dedup();
        if !self.numbers.contains_key(&labels) {
            let scopes = self.scopes_of(&labels, meter)?;
            self.numbers.insert(labels.clone(), self.scopes.len() as u32);
            self.scopes.push(scopes);
        }
        Ok(Plan::Skip(moves, self.numbers[&labels]))
    }

    fn scopes_of(&mut self, labels: &[u32], meter: &mut Meter) -> Result<Vec<Scope>, Halt> {
        let (net, flow) = (self.goal.left, &self.left);
        let actions = labels.iter().flat_map(|&label| &net.by_label[label as usize]);
        let actions: Vec<u32> = actions.map(|&t| net.vertex(t)).collect();
        let around = flow.tree.common_of_many(&actions).filter(|&vertex| vertex != flow.root);
        let is_fork =
            |v: u32| v < flow.root && !is_place(net, v) && net[v - net.vertex(0)].outputs.len() > 1;
        let dominators =
            around.into_iter().flat_map(|vertex| [vertex].into_iter().chain(flow.above(vertex)));
        let starts = dominators.filter(|&vertex| is_fork(flow.tree.parent[vertex as usize]));
        let mut places = |graph: &Graph, from: &[u32], barrier: u32| {
            let mut found = reach(graph, from, barrier, &mut self.seen);
            meter.spend(4 * found.len())?;
            found.retain(|&vertex| is_place(net, vertex));
            Ok::<_, Halt>(Bits::new(found))
        };
        let mut scopes = Vec::new();
        for start in starts.take(MAX_SCOPES) {
            let thread = Some(places(&self.dominated, &[start], NONE)?);
            let alive = places(&flow.backward, &actions, flow.tree.parent[start as usize])?;
            scopes.push(Scope { thread, alive });
        }
        scopes.push(Scope { thread: None, alive: places(&flow.backward, &actions, NONE)? });
        Ok(scopes)
    }
}

fn is_place(net: &Net, vertex: u32) -> bool {
    (vertex as usize) < net.places()
}

/// The vertices reached from these without entering the barrier.
fn reach(graph: &Graph, from: &[u32], barrier: u32, seen: &mut Marks) -> Vec<u32> {
    seen.reset_to(from);
    let (mut found, mut done) = (from.to_vec(), 0);
    while let Some(&vertex) = found.get(done) {
        found.extend(
            graph.0[vertex as usize].iter().filter(|&&next| next != barrier && seen.insert(next)),
        );
        done += 1;
    }
    found
}
