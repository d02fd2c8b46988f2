//! Inclusion between nets of one token each. They are word automata, so the three semantics agree
//! and a set of configurations is a set of states.

mod automaton;
mod bits;
mod proof;
mod subsets;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pomcert_kernel::refinement::{Counterexample, Inclusion};
use rustc_hash::FxHashMap;

use super::embedding;
use crate::search::graph::NONE;
use crate::search::meter::{Halt, Meter};
use crate::search::portfolio::{Pace, resumable};
use crate::theory::refinement::net::{Goal, SILENT};
use crate::theory::refinement::right::trace_back;
use crate::theory::refinement::task::{Answer, Job, Origin, Task};
use crate::tuning::refinement::{EMBED_AFTER, FEW_ARCS, SHORT_FIRST, WORDS_TABLE};
use automaton::Automaton;
use bits::{Dense, Signature};
use subsets::{EMPTY, Subsets};

pub fn start<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let mut words = takes(task).then(|| Words::new(task.goal(), task.techniques.embed))?;
    resumable(Pace::Lead, move |meter| words.run(meter).map(Some))
}

/// Whether this method takes the place of the general search. It looks for an embedding itself.
pub fn takes(task: &Task) -> bool {
    task.techniques.words && task.origin != Origin::Unlisted && suits(task.goal())
}

/// Optional parts on the right are better skipped by retirement than followed in sets.
fn suits(Goal { left, right, .. }: Goal) -> bool {
    left.is_sequential()
        && right.is_sequential()
        && !right.has_optional_parts()
        && right.by_label.len() * right.places().div_ceil(64) <= WORDS_TABLE
}

#[derive(Clone, Copy)]
struct Node {
    state: u32,
    set: u32,
    /// The node it was reached from, the transition, and the actions so far.
    parent: u32,
    via: u32,
    actions: u32,
    /// A node that demands at least as much, or `NONE`.
    replaced_by: u32,
    /// Where its targets start in [`Words::targets`], once it is expanded.
    targets: u32,
}

/// An expanded node that no other replaces.
#[derive(Clone, Copy)]
struct Rival {
    signature: Signature,
    set: u32,
    node: u32,
}

/// The antichain search. It can be paused between nodes and run again.
pub struct Words<'a> {
    goal: Goal<'a>,
    left: Automaton,
    subsets: Subsets,
    nodes: Vec<Node>,
    numbers: FxHashMap<(u32, u32), u32>,
    targets: Vec<u32>,
    /// For each left state.
    antichains: Vec<Vec<Rival>>,
    queue: BinaryHeap<(Reverse<u32>, u32)>,
    /// Nodes go by the length of the runs through them, so a counterexample is a shortest one.
    /// Later small sets go first, as they replace the most nodes.
    short_first: bool,
    embed: bool,
    arcs: u64,
    spent: u64,
    /// The set of the node at hand.
    current: Dense,
}

impl<'a> Words<'a> {
    /// The goal must suit.
    pub fn new(goal: Goal<'a>, embed: bool) -> Self {
        let [left, right] = [goal.left, goal.right].map(|net| Automaton::new(net, goal.prefixes));
        let mut words = Self {
            goal,
            nodes: Vec::new(),
            numbers: FxHashMap::default(),
            targets: Vec::new(),
            antichains: vec![Vec::new(); left.states()],
            queue: BinaryHeap::new(),
            short_first: true,
            embed,
            arcs: (left.leaving.arcs.len() + right.leaving.arcs.len()) as u64,
            spent: 0,
            current: Dense::new(right.states()),
            subsets: Subsets::new(right, goal.right.by_label.len()),
            left,
        };
        let start = words.subsets.start();
        words.reach(words.left.start, start, (0, 0), 0);
        words
    }

    pub fn run(&mut self, meter: &mut Meter) -> Result<Answer, Halt> {
        loop {
            let is_due = self.arcs < FEW_ARCS || self.spent > EMBED_AFTER * self.arcs;
            if self.embed && (is_due || self.spent == 0) {
                self.embed = !is_due;
                let map = match is_due {
                    true => embedding::find(self.goal, meter.budget)?,
                    false => embedding::identity(self.goal),
                };
                if let Some(map) = map {
                    return Ok(Answer::Holds(Inclusion::Embedding(map)));
                }
            }
            if self.short_first && self.spent > 4 * FEW_ARCS + SHORT_FIRST * self.arcs {
                self.short_first = false;
                let waiting = std::mem::take(&mut self.queue).into_iter();
                self.queue = waiting.map(|(_, node)| (self.priority(node), node)).collect();
            }
            let Some((_, node)) = self.queue.pop() else {
                let proof =
                    meter.budget.time("proof_microseconds", || self.invariant(meter.budget));
                return Ok(Answer::Holds(Inclusion::Invariant(proof?)));
            };
            if self.fails(node) {
                return Ok(self.counterexample(node));
            }
            let work = self.visit(node) + std::mem::take(&mut self.subsets.work);
            self.spent += work as u64;
            meter.budget.tick()?;
            meter.spend(work)?;
        }
    }

    /// Whether the left automaton can finish sooner than the right one.
    fn fails(&self, node: u32) -> bool {
        let Node { state, set, .. } = self.nodes[node as usize];
        self.left.distance[state as usize] < self.subsets.facts[set as usize].distance
    }

    fn counterexample(&self, node: u32) -> Answer {
        let step = |node: u32| (self.nodes[node as usize].parent, self.nodes[node as usize].via);
        let mut run = trace_back(node, step);
        run.extend(self.left.way_from(self.nodes[node as usize].state));
        let found = Counterexample { run, ..Counterexample::default() };
        // Shortening is worth its fixed cost only after a long search.
        let is_final = self.short_first || self.spent < EMBED_AFTER * self.arcs;
        if is_final { Answer::FailsShortly(found) } else { Answer::Fails(found) }
    }

    /// Expands the node unless a rival demands as much. Returns the work.
    fn visit(&mut self, number: u32) -> usize {
        let Node { state, set, actions, .. } = self.nodes[number as usize];
        let Self { subsets: Subsets { sets, facts, .. }, current, nodes, .. } = self;
        let (rivals, signature) =
            (&mut self.antichains[state as usize], facts[set as usize].signature);
        let work = 4 + sets[set].len() + rivals.len() / 4;
        current.load(&sets[set]);
        let is_smaller =
            |r: &&Rival| r.signature.within(&signature) && current.includes(&sets[r.set]);
        if let Some(rival) = rivals.iter().find(is_smaller) {
            nodes[number as usize].replaced_by = rival.node;
            return work;
        }
        rivals.retain(|rival| {
            let is_larger =
                signature.within(&rival.signature) && bits::is_subset(&sets[set], &sets[rival.set]);
            if is_larger {
                nodes[rival.node as usize].replaced_by = number;
            }
            !is_larger
        });
        rivals.push(Rival { signature, set, node: number });
        nodes[number as usize].targets = self.targets.len() as u32;
        let (arcs, mut last) = (self.left.leaving.of(state).len(), (SILENT, set));
        for position in 0..arcs {
            let arc = self.left.leaving.of(state)[position];
            if arc.label != last.0 {
                let post = (arc.label != SILENT).then(|| self.subsets.post(set, arc.label));
                last = (arc.label, post.unwrap_or(set));
            }
            let actions = actions + u32::from(arc.label != SILENT);
            let target = self.reach(arc.to, last.1, (number, arc.transition), actions);
            self.targets.push(target);
        }
        2 * work + 8 * arcs
    }

    /// The node of this state and set, which waits in the queue if it is new.
    fn reach(&mut self, state: u32, set: u32, (parent, via): (u32, u32), actions: u32) -> u32 {
        // Where the left automaton cannot finish, nothing is asked of the right one.
        let set = if self.left.distance[state as usize] == NONE { EMPTY } else { set };
        let fresh = self.nodes.len() as u32;
        let number = self.numbers.entry((state, set)).or_insert(fresh);
        if *number != fresh {
            if !self.short_first || self.nodes[*number as usize].actions <= actions {
                return *number;
            }
            *number = fresh;
        }
        self.nodes.push(Node { state, set, parent, via, actions, replaced_by: NONE, targets: 0 });
        self.queue.push((self.priority(fresh), fresh));
        fresh
    }

    fn priority(&self, node: u32) -> Reverse<u32> {
        let Node { state, set, actions, .. } = self.nodes[node as usize];
        Reverse(match self.short_first {
            true => actions.saturating_add(self.left.distance[state as usize]),
            false if self.fails(node) => 0,
            false => self.subsets.facts[set as usize].size,
        })
    }
}
