//! The breadth-first antichain search of Laveaux, Groote and Willemse (2021), over pairs of a left
//! state and the right states that the same events lead to. It can be paused and run again.

use pomcert_kernel::refinement::failures::{Observed, Pairs};

use super::divergence::Divergence;
use super::subsets::{EMPTY, Subsets, is_within};
use super::system::{Arc, System};
use crate::search::graph::{List, NONE};
use crate::search::meter::{Halt, Meter};
use crate::search::sets::has;

/// What is wrong at the end of a run.
#[derive(Clone, Copy, PartialEq)]
pub enum Fault {
    Trace,
    Refusal,
    Divergence,
}

#[derive(Clone, Copy)]
struct Node {
    state: u32,
    /// `NONE` stands for the state's twin alone.
    set: u32,
    parent: u32,
    via: Arc,
    /// A node with a smaller set, or `NONE`.
    replaced_by: u32,
    /// Where its targets start, or `NONE` if it needs none.
    targets: u32,
}

pub struct Search<'a> {
    pub left: System<'a>,
    pub subsets: Subsets<'a>,
    observed: Observed,
    /// By left state, a right one with the same arcs to twins, or `NONE`. It may be empty.
    twins: Vec<u32>,
    divergence: Divergence,
    nodes: Vec<Node>,
    visited: usize,
    targets: Vec<u32>,
    /// By left state, its nodes that are not replaced.
    antichains: Vec<List>,
    offers: Vec<u32>,
}

impl<'a> Search<'a> {
    pub fn new([left, right]: [System<'a>; 2], observed: Observed, twins: Vec<u32>) -> Self {
        let (divergence, nodes, visited, targets, antichains, offers) = Default::default();
        let subsets = Subsets::new(right, observed);
        Self {
            left,
            subsets,
            observed,
            twins,
            divergence,
            nodes,
            visited,
            targets,
            antichains,
            offers,
        }
    }

    /// A run that shows a fault, or `None` if the claim holds.
    pub fn run(&mut self, meter: &mut Meter) -> Result<Option<(Vec<Arc>, Fault)>, Halt> {
        if self.nodes.is_empty() {
            let set = self.subsets.start(meter)?;
            self.reach(Arc { to: self.left.start, ..Arc::default() }, set, NONE);
        }
        while let Some(&node) = self.nodes.get(self.visited) {
            let number = self.visited as u32;
            let is_settled = node.set != NONE && self.subsets.facts[node.set as usize].allows_all;
            if node.replaced_by == NONE && !is_settled {
                let first = self.targets.len();
                let found =
                    self.visit(number, meter).inspect_err(|_| self.targets.truncate(first))?;
                if found.is_some() {
                    return Ok(found);
                }
                self.nodes[number as usize].targets = first as u32;
            }
            self.visited += 1;
        }
        Ok(None)
    }

    /// A visit that was halted can be made again.
    fn visit(&mut self, number: u32, meter: &mut Meter) -> Result<Option<(Vec<Arc>, Fault)>, Halt> {
        let Node { state, set, .. } = self.nodes[number as usize];
        self.left.expand(state, meter)?;
        if set != NONE && self.observed != Observed::Traces && self.left.is_stable(state) {
            self.offers.clear();
            self.offers.extend(self.left.offers(state));
            if !self.subsets.acceptances(set).any(|offers| is_within(offers, &self.offers)) {
                return Ok(Some((self.run_to(number), Fault::Refusal)));
            }
        } else if set != NONE
            && self.observed == Observed::Divergences
            && self.divergence.test(&mut self.left, state, meter)?
        {
            return Ok(Some((self.run_to(number), Fault::Divergence)));
        }
        let mut work = 8;
        for position in 0..self.left.arcs(state).len() {
            let arc = self.left.arcs(state)[position];
            let next =
                if set == NONE { NONE } else { self.subsets.after(set, arc.event, meter)? };
            if next == EMPTY {
                return Ok(Some(([self.run_to(number), vec![arc]].concat(), Fault::Trace)));
            }
            let target = self.reach(arc, next, number);
            self.targets.push(target);
            work += 8 + 2 * self.antichains[arc.to as usize].len();
        }
        meter.spend(work).map(|()| None)
    }

    /// A node at the arc's target that demands at least as much as this set.
    fn reach(&mut self, via: Arc, set: u32, parent: u32) -> u32 {
        let Self { subsets, nodes, .. } = self;
        let twin = self.twins.get(via.to as usize).filter(|&&twin| twin != NONE);
        let set = if set == NONE || twin.is_some_and(|&twin| has(&subsets.sets[set], twin)) {
            NONE
        } else {
            set
        };
        let is_subset =
            |a: u32, b: u32| a == b || a != NONE && b != NONE && subsets.is_subset(a, b);
        self.antichains.resize(self.left.states(), List::new());
        let (rivals, fresh) = (&mut self.antichains[via.to as usize], nodes.len() as u32);
        if let Some(&rival) =
            rivals.iter().find(|&&rival| is_subset(nodes[rival as usize].set, set))
        {
            return rival;
        }
        rivals.retain(|rival| {
            let rival = &mut nodes[*rival as usize];
            if is_subset(set, rival.set) {
                rival.replaced_by = fresh;
            }
            rival.replaced_by == NONE
        });
        rivals.push(fresh);
        nodes.push(Node { state: via.to, set, parent, via, replaced_by: NONE, targets: NONE });
        fresh
    }

    fn run_to(&self, node: u32) -> Vec<Arc> {
        let nodes = std::iter::successors(self.nodes.get(node as usize), |node| {
            self.nodes.get(node.parent as usize)
        });
        let mut run = Vec::from_iter(nodes.filter(|node| node.parent != NONE).map(|node| node.via));
        run.reverse();
        run
    }

    /// The sets and nodes of a search between quotients that found no fault.
    pub fn proof(&self) -> Pairs {
        let current = |mut node: u32| {
            while self.nodes[node as usize].replaced_by != NONE {
                node = self.nodes[node as usize].replaced_by;
            }
            node
        };
        let (mut proof, mut kept) = (Pairs::default(), vec![current(0)]);
        let (mut numbers, mut sets) =
            (vec![NONE; self.nodes.len()], vec![NONE; self.subsets.sets.len()]);
        numbers[kept[0] as usize] = 0;
        while let Some(&node) = kept.get(proof.nodes.len()) {
            let Node { state, set, targets, .. } = self.nodes[node as usize];
            let targets = self.targets.get(targets as usize..).unwrap_or_default();
            let targets = targets.iter().take(self.left.arcs(state).len()).map(|&target| {
                let target = current(target);
                if numbers[target as usize] == NONE {
                    numbers[target as usize] = kept.len() as u32;
                    kept.push(target);
                }
                numbers[target as usize]
            });
            let mut fresh = proof.sets.len() as u32;
            match sets.get_mut(set as usize) {
                None => proof.sets.push(vec![self.twins[state as usize]]),
                Some(known) if *known != NONE => fresh = *known,
                Some(known) => {
                    *known = fresh;
                    proof.sets.push(self.subsets.sets[set].to_vec());
                }
            }
            proof.nodes.push((state, fresh, targets.collect()));
        }
        proof
    }
}
