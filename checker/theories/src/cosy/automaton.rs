//! The minimal deterministic automaton of a path. Every state accepts, because a path allows
//! each prefix of what it describes.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hash;

use pomcert_kernel::Rejection;
use pomcert_kernel::meter::Meter;

/// A nondeterministic automaton with silent edges, by Thompson's construction.
#[derive(Default)]
pub(super) struct Sketch {
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    silent: Vec<u32>,
    /// An event and the node after it.
    labelled: Option<(u32, u32)>,
}

/// The part of a sketch that stands for one subexpression.
#[derive(Clone, Copy)]
pub(super) struct Fragment {
    pub entry: u32,
    exit: u32,
}

impl Sketch {
    pub fn event(&mut self, event: u32) -> Fragment {
        let (entry, exit) = (self.node(), self.node());
        self.nodes[entry as usize].labelled = Some((event, exit));
        Fragment { entry, exit }
    }

    pub fn sequence(&mut self, first: Fragment, second: Fragment) -> Fragment {
        self.link(first.exit, second.entry);
        Fragment { entry: first.entry, exit: second.exit }
    }

    pub fn choice(&mut self, options: &[Fragment]) -> Fragment {
        if let [only] = options {
            return *only;
        }
        let (entry, exit) = (self.node(), self.node());
        for option in options {
            self.link(entry, option.entry);
            self.link(option.exit, exit);
        }
        Fragment { entry, exit }
    }

    pub fn star(&mut self, body: Fragment) -> Fragment {
        let hub = self.node();
        self.link(hub, body.entry);
        self.link(body.exit, hub);
        Fragment { entry: hub, exit: hub }
    }

    fn node(&mut self) -> u32 {
        self.nodes.push(Node::default());
        self.nodes.len() as u32 - 1
    }

    fn link(&mut self, from: u32, to: u32) {
        self.nodes[from as usize].silent.push(to);
    }

    /// The labelled edges that silent ones lead to, in rising order.
    fn offers(&self, mut pending: Vec<u32>, meter: &Meter) -> Result<Edges, Rejection> {
        let (mut seen, mut edges) = (HashSet::new(), Vec::new());
        while let Some(node) = pending.pop() {
            meter.spend(1)?;
            if seen.insert(node) {
                pending.extend(&self.nodes[node as usize].silent);
                edges.extend(self.nodes[node as usize].labelled);
            }
        }
        edges.sort_unstable();
        Ok(edges)
    }
}

/// `(event, target)` by rising event.
type Edges = Vec<(u32, u32)>;

/// States are numbered breadth first from the initial state 0, trying events in rising order.
#[derive(Debug)]
pub(super) struct Automaton {
    pub states: Vec<Edges>,
}

impl Automaton {
    pub fn new(sketch: &Sketch, start: u32, meter: &Meter) -> Result<Self, Rejection> {
        let subsets = Self::unfold(sketch.offers(vec![start], meter)?, |offers| {
            let mut targets = BTreeMap::<u32, Vec<u32>>::new();
            offers.iter().for_each(|&(event, node)| targets.entry(event).or_default().push(node));
            targets.into_iter().map(|(e, nodes)| Ok((e, sketch.offers(nodes, meter)?))).collect()
        })?;
        let class = subsets.classes(meter)?;
        let member: HashMap<u32, &Edges> = class.iter().copied().zip(&subsets.states).collect();
        Self::unfold(class[0], |of| {
            Ok(member[of].iter().map(|&(event, to)| (event, class[to as usize])).collect())
        })
    }

    pub fn after(&self, state: u64, event: u32) -> Option<u32> {
        let edges = self.states.get(state as usize)?;
        edges.binary_search_by_key(&event, |edge| edge.0).ok().map(|found| edges[found].1)
    }

    /// Numbers the keys that `start` reaches.
    fn unfold<Key: Clone + Eq + Hash>(
        start: Key,
        mut edges_of: impl FnMut(&Key) -> Result<Vec<(u32, Key)>, Rejection>,
    ) -> Result<Self, Rejection> {
        let (mut numbers, mut keys) = (HashMap::from([(start.clone(), 0)]), vec![start]);
        let mut states = Vec::new();
        while let Some(key) = keys.get(states.len()) {
            let edges = edges_of(key)?.into_iter().map(|(event, target)| {
                let number = numbers.entry(target).or_insert_with_key(|new| {
                    keys.push(new.clone());
                    keys.len() as u32 - 1
                });
                (event, *number)
            });
            states.push(edges.collect());
        }
        Ok(Self { states })
    }

    /// By state, a number that it shares with exactly the equivalent states (Moore's algorithm).
    fn classes(&self, meter: &Meter) -> Result<Vec<u32>, Rejection> {
        let (mut class, mut count) = (vec![0; self.states.len()], 1);
        loop {
            let mut numbers = HashMap::<Edges, u32>::new();
            let mut finer = Vec::new();
            for edges in &self.states {
                meter.spend(1 + edges.len())?;
                let signature = edges.iter().map(|&(e, to)| (e, class[to as usize])).collect();
                let fresh = numbers.len() as u32;
                finer.push(*numbers.entry(signature).or_insert(fresh));
            }
            if numbers.len() == count {
                return Ok(class);
            }
            (class, count) = (finer, numbers.len());
        }
    }
}
