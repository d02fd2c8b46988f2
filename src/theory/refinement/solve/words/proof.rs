//! From a closed search to an invariant, with only the right states that some reply needs.

use pomcert_kernel::refinement::{self as stored, Delta, Edge, Invariant, Reply};
use rustc_hash::FxHashMap;

use super::Words;
use super::automaton::Automaton;
use super::bits::{self, Dense};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::graph::NONE;
use crate::search::pool::Pool;
use crate::theory::refinement::net::SILENT;

impl Words<'_> {
    /// The queue must be empty.
    pub(super) fn invariant(&self, budget: &Budget) -> Result<Invariant, Stop> {
        let right = &self.subsets.right;
        let (mut nodes, sets) = self.reachable();
        let mut options = Options::new(right, nodes.len());
        for (number, node) in nodes.iter_mut().enumerate().filter(|_| !self.goal.prefixes) {
            if self.left.distance[node.marking as usize] == 0
                && self.left.way[node.marking as usize].is_none()
            {
                let mut states = bits::states(&self.subsets.sets[sets[number]]);
                let finishing = states.find(|&state| right.distance[state as usize] == 0);
                node.finish = finishing.map(|state| {
                    options.states[number].push(state);
                    Reply(0, options.moves.intern(&right.way_from(state).collect::<Vec<_>>()))
                });
            }
        }
        // Nodes are answered in sweeps against the arcs, until no target gains an option.
        let mut sources = vec![Vec::new(); nodes.len()];
        for (number, node) in nodes.iter().enumerate() {
            for Edge(_, target, _) in &node.edges {
                let sources: &mut Vec<u32> = &mut sources[*target as usize];
                sources.extend((sources.last() != Some(&(number as u32))).then_some(number as u32));
            }
        }
        let mut pending: std::collections::VecDeque<u32> = (0..nodes.len() as u32).rev().collect();
        let mut is_pending = vec![true; nodes.len()];
        while let Some(number) = pending.pop_front() {
            budget.tick()?;
            let (number, set) = (number as usize, &self.subsets.sets[sets[number as usize]]);
            is_pending[number] = false;
            let label = |t: u32| self.goal.left[t].label;
            let had = options.states[number].len();
            options.answer(number, set, &mut nodes[number].edges, label);
            if self.goal.prefixes && options.states[number].is_empty() {
                options.states[number].extend(bits::states(set).next());
            }
            for &source in sources[number].iter().filter(|_| options.states[number].len() > had) {
                if !std::mem::replace(&mut is_pending[source as usize], true) {
                    pending.push_back(source);
                }
            }
        }
        Ok(self.write(nodes, options))
    }

    /// The nodes in breadth-first order from the start, each with its left state for a marking,
    /// and their sets.
    fn reachable(&self) -> (Vec<stored::Node>, Vec<u32>) {
        let current = |mut node: u32| {
            while self.nodes[node as usize].replaced_by != NONE {
                node = self.nodes[node as usize].replaced_by;
            }
            node
        };
        let (mut kept, mut numbers) = (vec![current(0)], vec![NONE; self.nodes.len()]);
        numbers[kept[0] as usize] = 0;
        let mut nodes = Vec::new();
        while let Some(&node) = kept.get(nodes.len()) {
            let node = &self.nodes[node as usize];
            let arcs = self.left.leaving.of(node.state).iter();
            let edges = arcs.zip(&self.targets[node.targets as usize..]).map(|(arc, &target)| {
                let target = current(target);
                if numbers[target as usize] == NONE {
                    numbers[target as usize] = kept.len() as u32;
                    kept.push(target);
                }
                Edge(arc.transition, numbers[target as usize], Vec::new())
            });
            let edges = edges.collect();
            nodes.push(stored::Node { edges, marking: node.state, ..Default::default() });
        }
        (nodes, kept.iter().map(|&node| self.nodes[node as usize].set).collect())
    }

    fn write(&self, mut nodes: Vec<stored::Node>, mut options: Options) -> Invariant {
        let right = &self.subsets.right;
        let mut proof = Invariant { semantics: self.goal.semantics, ..Invariant::default() };
        proof.sets.push(Delta(None, Vec::new()));
        let mut singletons = vec![NONE; self.left.states().max(right.states())];
        let mut marking = |automaton: &Automaton, state: u32| {
            if state != automaton.empty && singletons[state as usize] == NONE {
                singletons[state as usize] = proof.sets.len() as u32;
                proof.sets.push(Delta(None, vec![state]));
            }
            if state == automaton.empty { 0 } else { singletons[state as usize] }
        };
        let first = options.states[0].clone();
        proof.start = first.into_iter().map(|state| options.moves_from_start(state)).collect();
        let mut configurations = vec![NONE; right.states()];
        for (node, mut states) in nodes.iter_mut().zip(options.states) {
            for state in &mut states {
                if configurations[*state as usize] == NONE {
                    configurations[*state as usize] = proof.configurations.len() as u32;
                    proof.configurations.push((marking(right, *state), 0, 0));
                }
                *state = configurations[*state as usize];
            }
            (node.marking, node.options) = (marking(&self.left, node.marking), states);
        }
        let moves = (0..options.moves.len() as u32).map(|moves| options.moves[moves].to_vec());
        Invariant { nodes, moves: moves.collect(), ..proof }
    }
}

/// The right states that each node needs, and the moves between them.
struct Options<'a> {
    right: &'a Automaton,
    states: Vec<Vec<u32>>,
    moves: Pool<u32>,
    /// For a state and a label, a range of `ways`.
    known: FxHashMap<(u32, u32), (u32, u32)>,
    ways: Vec<Way>,
    /// The silent paths into a state: a state, the position of the next one, and the transition.
    paths: Vec<(u32, u32, u32)>,
    /// The set of the node at hand, and the position of each state among its options.
    available: Dense,
    positions: Vec<u32>,
    seen: Dense,
}

/// A way into a state by one action.
#[derive(Clone, Copy)]
struct Way {
    from: u32,
    transition: u32,
    /// In `paths`.
    rest: u32,
    /// `NONE` until it is used.
    moves: u32,
}

impl<'a> Options<'a> {
    fn new(right: &'a Automaton, nodes: usize) -> Self {
        Self {
            right,
            states: vec![Vec::new(); nodes],
            moves: Pool::with_empty(),
            known: FxHashMap::default(),
            ways: Vec::new(),
            paths: Vec::new(),
            available: Dense::new(right.states()),
            positions: vec![NONE; right.states()],
            seen: Dense::new(right.states()),
        }
    }

    /// Gives the node's edges the replies that they lack, from options that it has if possible.
    fn answer(
        &mut self,
        node: usize,
        set: &[bits::Word],
        edges: &mut [Edge],
        label: impl Fn(u32) -> u32,
    ) {
        self.available.load(set);
        self.states[node].iter().zip(0..).for_each(|(&s, i)| self.positions[s as usize] = i);
        for Edge(t, target, replies) in edges {
            replies.reserve_exact(self.states[*target as usize].len() - replies.len());
            while let Some(&wanted) = self.states[*target as usize].get(replies.len()) {
                let (state, moves) = self.way(wanted, label(*t));
                if self.positions[state as usize] == NONE {
                    self.positions[state as usize] = self.states[node].len() as u32;
                    self.states[node].push(state);
                }
                replies.push(Reply(self.positions[state as usize], moves));
            }
        }
        self.states[node].iter().for_each(|&state| self.positions[state as usize] = NONE);
    }

    /// An available state and its moves to `wanted`. Should there be none, the checker says so.
    fn way(&mut self, wanted: u32, label: u32) -> (u32, u32) {
        if label == SILENT {
            return (wanted, 0);
        }
        let (first, end) = match self.known.get(&(wanted, label)) {
            Some(&range) => range,
            None => self.list_ways(wanted, label),
        };
        let ways = &mut self.ways[first as usize..end as usize];
        let needed = ways.iter().position(|way| self.positions[way.from as usize] != NONE);
        let position = needed.or_else(|| ways.iter().position(|way| self.available.has(way.from)));
        let Some(way) = position.map(|position| &mut ways[position]) else { return (wanted, 0) };
        if way.moves == NONE {
            let mut moves = vec![way.transition];
            moves.extend(path(&self.paths, way.rest));
            way.moves = self.moves.intern(&moves);
        }
        (way.from, way.moves)
    }

    fn list_ways(&mut self, wanted: u32, label: u32) -> (u32, u32) {
        let first = self.ways.len() as u32;
        for rest in self.list_paths(wanted) {
            let arcs = self.right.entering.of(self.paths[rest as usize].0).iter();
            self.ways.extend(arcs.filter(|arc| arc.label == label).map(|arc| Way {
                from: arc.from,
                transition: arc.transition,
                rest,
                moves: NONE,
            }));
        }
        self.known.insert((wanted, label), (first, self.ways.len() as u32));
        (first, self.ways.len() as u32)
    }

    /// Adds a silent path from each state that has one to `wanted`.
    fn list_paths(&mut self, wanted: u32) -> std::ops::Range<u32> {
        let first = self.paths.len() as u32;
        self.paths.push((wanted, NONE, NONE));
        self.seen.clear();
        self.seen.insert(wanted);
        let mut next = first;
        while let Some(&(state, ..)) = self.paths.get(next as usize) {
            for arc in self.right.entering.of(state) {
                if arc.label == SILENT && !self.seen.has(arc.from) {
                    self.seen.insert(arc.from);
                    self.paths.push((arc.from, next, arc.transition));
                }
            }
            next += 1;
        }
        first..next
    }

    fn moves_from_start(&mut self, wanted: u32) -> u32 {
        let start =
            self.list_paths(wanted).find(|&at| self.paths[at as usize].0 == self.right.start);
        self.moves.intern(&path(&self.paths, start.unwrap_or(NONE)).collect::<Vec<_>>())
    }
}

fn path(paths: &[(u32, u32, u32)], from: u32) -> impl Iterator<Item = u32> {
    let steps = std::iter::successors(paths.get(from as usize), |step| paths.get(step.1 as usize));
    steps.map(|step| step.2).filter(|&transition| transition != NONE)
}
