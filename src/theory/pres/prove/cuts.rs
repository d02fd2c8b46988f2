//! Where symbolic runs pause: before the test that decides whether a loop goes round again.
//!
//! Each strongly connected part of the net gives one test. Without that test the part is split
//! again, which finds the inner loops. For a program these are the transitions that take from the
//! targets of back edges.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use pomcert_theories::pres::Net;
use pomcert_theories::term::Term;

/// The test of a loop, named by one of its transitions.
pub type Test = u32;

const MANY_UNJOINABLE: usize = 5;

pub struct Cuts {
    /// The test that each transition belongs to, if any.
    tests: Vec<Option<Test>>,
    /// Whether a transition of a test goes round again.
    stays: Vec<bool>,
    /// The transitions of each loop.
    bodies: BTreeMap<Test, BTreeSet<u32>>,
    /// The position of each transition in an order that follows the flow.
    positions: Vec<usize>,
    branches: usize,
}

impl Cuts {
    pub fn of(net: &Net) -> Self {
        let size = net.transitions.len();
        let (tests, stays, positions) = (vec![None; size], vec![false; size], vec![0; size]);
        let mut cuts = Self { tests, stays, bodies: BTreeMap::new(), positions, branches: 0 };
        let graph = Graph::of(net);
        let mut unseen = (0..size as u32).collect();
        let order = (0..size as u32).flat_map(|t| postorder(t, &graph.successors, &mut unseen));
        for (t, position) in order.zip((0..size).rev()) {
            cuts.positions[t as usize] = position;
        }
        let mut pending = graph.cycles(&(0..size as u32).collect());
        while let Some(mut cycle) = pending.pop() {
            let can_leave = |&&t: &&u32| graph.rivals(net, t).iter().any(|u| !cycle.contains(u));
            let Some(&test) = cycle.iter().find(can_leave).or(cycle.first()) else { continue };
            cuts.bodies.insert(test, cycle.clone());
            for member in graph.rivals(net, test) {
                cuts.tests[member as usize].get_or_insert(test);
                cuts.stays[member as usize] |= cycle.remove(&member);
            }
            pending.extend(graph.cycles(&cycle));
        }
        let mut guarded = BTreeSet::new();
        for (transition, _) in net.transitions.iter().zip(&cuts.tests).filter(|t| t.1.is_none()) {
            let terms = transition.outputs.iter().flat_map(|arc| arc.1.subterms());
            cuts.branches += terms.filter(|term| matches!(term, Term::If(..))).count();
            guarded.extend((transition.guard != Term::Bool(true)).then_some(&transition.inputs));
        }
        cuts.branches += guarded.len();
        cuts
    }

    /// Also pauses before the branches that decide whether a loop is reached, if there are many.
    /// Their cases cannot be joined, so they are taken one at a time.
    pub fn pausing_at_branches(mut self, net: &Net) -> Self {
        let (graph, size) = (Graph::of(net), net.transitions.len());
        let mut order = Vec::from_iter(0..size);
        order.sort_by_key(|&t| std::cmp::Reverse(self.positions[t]));
        let mut loops_ahead = vec![BTreeSet::new(); size];
        for t in order {
            let ahead = graph.successors[t].iter().flat_map(|&u| &loops_ahead[u as usize]);
            loops_ahead[t] = ahead.copied().chain(self.tests[t]).collect();
        }
        let decides = |rivals: &BTreeSet<u32>| {
            rivals.iter().all(|&t| self.test_of(t).is_none())
                && BTreeSet::from_iter(rivals.iter().map(|&t| &loops_ahead[t as usize])).len() > 1
        };
        let branches = (0..size as u32).map(|t| graph.rivals(net, t)).filter(decides);
        let branches = BTreeSet::from_iter(branches);
        for rivals in branches.iter().filter(|_| branches.len() >= MANY_UNJOINABLE) {
            rivals.iter().for_each(|&t| self.tests[t as usize] = rivals.first().copied());
        }
        self
    }

    /// How many guards and conditional terms there are, besides the tests of loops.
    pub fn branches(&self) -> usize {
        self.branches
    }

    pub fn has_loops(&self) -> bool {
        !self.bodies.is_empty()
    }

    pub fn body(&self, test: Test) -> &BTreeSet<u32> {
        &self.bodies[&test]
    }

    pub fn position(&self, transition: u32) -> usize {
        self.positions[transition as usize]
    }

    pub fn test_of(&self, transition: u32) -> Option<Test> {
        self.tests[transition as usize]
    }

    pub fn stays(&self, transition: u32) -> bool {
        self.stays[transition as usize]
    }
}

/// Which transition can pass control to which.
struct Graph {
    /// The input places that a transition does not put back; all of them if there are none such.
    triggers: Vec<Vec<u32>>,
    successors: Vec<Vec<u32>>,
}

fn fills(net: &Net, transition: u32, place: u32) -> bool {
    net.transition(transition).outputs.iter().any(|arc| arc.0 == place)
}

impl Graph {
    fn of(net: &Net) -> Self {
        let size = net.transitions.len();
        let triggers_of = |t: u32| {
            let inputs = net.transition(t).inputs.values().copied();
            let taken: Vec<u32> = inputs.clone().filter(|&place| !fills(net, t, place)).collect();
            if taken.is_empty() { inputs.collect() } else { taken }
        };
        let triggers: Vec<_> = (0..size as u32).map(triggers_of).collect();
        let mut successors = vec![Vec::new(); size];
        for (transition, t) in net.transitions.iter().zip(0..) {
            for (place, _) in &transition.outputs {
                let is_read = transition.inputs.values().any(|input| input == place)
                    && !triggers[t as usize].contains(place);
                let triggered = |&&u: &&u32| !is_read && triggers[u as usize].contains(place);
                for &u in net.consumers(*place).iter().filter(triggered) {
                    successors[t as usize].push(u);
                }
            }
        }
        Self { triggers, successors }
    }

    /// The transition and its alternatives.
    fn rivals(&self, net: &Net, t: u32) -> BTreeSet<u32> {
        let competing = |&place: &u32| {
            let alike = move |u: u32| net.transition(u).inputs == net.transition(t).inputs;
            net.consumers(place).iter().copied().filter(move |&u| !fills(net, u, place) || alike(u))
        };
        self.triggers[t as usize].iter().flat_map(competing).collect()
    }

    /// The strongly connected components with a cycle, among some transitions, upstream first.
    fn cycles(&self, among: &BTreeSet<u32>) -> Vec<BTreeSet<u32>> {
        let edges = among.iter().flat_map(|&t| {
            self.successors[t as usize].iter().filter(|u| among.contains(u)).map(move |&u| (t, u))
        });
        let components = kosaraju_scc(&DiGraphMap::<u32, ()>::from_edges(edges)).into_iter().rev();
        let cyclic = |component: &Vec<u32>| match component[..] {
            [t] => self.successors[t as usize].contains(&t),
            _ => true,
        };
        components.filter(cyclic).map(BTreeSet::from_iter).collect()
    }
}

/// The unseen nodes that the root reaches, each after its successors.
fn postorder(root: u32, edges: &[Vec<u32>], unseen: &mut BTreeSet<u32>) -> Vec<u32> {
    let mut order = Vec::new();
    let mut stack = Vec::from_iter(unseen.take(&root).map(|t| (t, edges[t as usize].iter())));
    while let Some((node, next)) = stack.last_mut() {
        match next.find(|t| unseen.remove(t)) {
            Some(&t) => stack.push((t, edges[t as usize].iter())),
            None => {
                order.push(*node);
                stack.pop();
            }
        }
    }
    order
}
