//! The antichain search over nodes: a left marking with a set of right configurations.

mod left;
mod trim;
mod writer;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use pomcert_kernel::refinement::Semantics;
use rustc_hash::FxHashMap;

use super::net::Goal;
use super::right::{Config, Freedoms, Policy, Replier, Reply, trace_back};
use crate::search::graph::NONE;
use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;
use crate::tuning::refinement::MANY_RIVALS;
use left::Left;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Strategy {
    pub semantics: Semantics,
    pub policy: Policy,
    /// Under `traces`, explore one order of concurrent actions only. That proves nothing, but any
    /// counterexample it finds is one.
    pub probe: bool,
    /// Explore runs with few actions first. Without `probe`, the first to fail is a shortest one.
    pub shortest: bool,
    /// Crowd a place of the left net once a pump has put more tokens than this on it.
    pub crowd_above: Option<u32>,
    /// Get to every run in the end, even if there is no end of nodes.
    pub fair: bool,
}

impl Strategy {
    pub fn exact(semantics: Semantics) -> Self {
        let policy = Policy::EXACT;
        Self { semantics, policy, probe: false, shortest: false, crowd_above: None, fair: false }
    }
}

pub enum Finding {
    /// Every node is answered; [`Search::invariant`] writes that down.
    Closed,
    /// An accepted run that none of the kept configurations matches, and the tokens that it takes.
    Unmatched(Vec<u32>, Vec<Vec<u32>>),
}

struct Node {
    marking: u32,
    /// In [`Search::sets`].
    set: u32,
    /// The node it was reached from, the transition, and the actions so far.
    parent: u32,
    via: u32,
    actions: u32,
    /// A later node that demands more, or `NONE`.
    replaced_by: u32,
    /// Where its targets start in [`Search::targets`], once it is expanded.
    targets: usize,
}

/// A node that no other replaces.
#[derive(Clone, Copy)]
struct Rival {
    signature: Signature,
    set: u32,
    node: u32,
}

/// A hash of a set's markings. A subset has no bit that its superset lacks.
#[derive(Clone, Copy, Default)]
struct Signature([u64; 4]);

impl Signature {
    fn of(configs: &[Config]) -> Self {
        let mut words = [0; 4];
        configs
            .iter()
            .for_each(|c| words[c.marking() as usize / 64 % 4] |= 1 << (c.marking() % 64));
        Self(words)
    }

    fn within(&self, other: &Self) -> bool {
        self.0.iter().zip(other.0).fold(0, |extra, (own, other)| extra | own & !other) == 0
    }
}

/// It can be paused at any point and run again.
pub struct Search<'a> {
    goal: Goal<'a>,
    strategy: Strategy,
    /// Neither net has threads.
    sequential: bool,
    left: Left<'a>,
    right: Replier<'a>,
    nodes: Vec<Node>,
    /// Sorted sets of configurations, and the signature of each.
    sets: Pool<Config>,
    signatures: Vec<Signature>,
    freedoms: Freedoms,
    /// What a set becomes by a kind of step.
    posts: FxHashMap<(u32, u32), u32>,
    targets: Vec<u32>,
    /// For each left marking, the nodes that no other replaces.
    antichains: Vec<Vec<Rival>>,
    queue: BinaryHeap<(Reverse<(u64, u64)>, u32)>,
    /// The replies of a configuration to a kind of step, as a range of `replies`.
    known: FxHashMap<(Config, u32), (u32, u32)>,
    replies: Vec<Reply>,
    start: Option<Reply>,
    ranks: Vec<u32>,
    scratch: Vec<Config>,
}

impl<'a> Search<'a> {
    pub fn new(goal: Goal<'a>, strategy: Strategy) -> Self {
        let goal = Goal { semantics: strategy.semantics, ..goal };
        Self {
            goal,
            strategy,
            sequential: goal.left.is_sequential() && goal.right.is_sequential(),
            left: Left::new(goal, strategy),
            right: Replier::new(goal, strategy.policy),
            nodes: Vec::new(),
            sets: Pool::default(),
            signatures: Vec::new(),
            freedoms: Freedoms::default(),
            posts: FxHashMap::default(),
            targets: Vec::new(),
            antichains: Vec::new(),
            queue: BinaryHeap::new(),
            known: FxHashMap::default(),
            replies: Vec::new(),
            start: None,
            ranks: Vec::new(),
            scratch: Vec::new(),
        }
    }

    pub fn run(&mut self, meter: &mut Meter) -> Result<Finding, Halt> {
        if self.start.is_none() {
            let start = self.right.start(&self.goal.left.start, meter)?;
            self.scratch = vec![start.config];
            let set = self.intern_scratch();
            self.insert((0, set), (0, 0), 0, meter)?;
            self.start = Some(start);
        }
        loop {
            while let Some(entry @ (_, node)) = self.queue.pop() {
                if self.nodes[node as usize].replaced_by != NONE {
                    continue;
                }
                let matched = self.visit(node, meter);
                if !matches!(matched, Ok(true)) {
                    self.queue.push(entry);
                }
                if !matched? {
                    let step = |node: u32| {
                        (self.nodes[node as usize].parent, self.nodes[node as usize].via)
                    };
                    let (run, taken) = self.left.firings.run(&trace_back(node, step));
                    return Ok(Finding::Unmatched(run, taken));
                }
            }
            if !self.goal.prefixes {
                return Ok(Finding::Closed);
            }
            match self.left.ranks() {
                Ok(ranks) => {
                    self.ranks = ranks;
                    return Ok(Finding::Closed);
                }
                Err(widened) => widened.into_iter().for_each(|marking| self.reopen(marking)),
            }
            meter.spend(16 * self.left.steps.len())?;
        }
    }

    pub fn has_forgotten(&self) -> bool {
        self.right.game.ledger.has_forgotten
    }

    /// Whether what it found may be due to crowded places or to a lack of pumps.
    pub fn has_approximated(&self) -> bool {
        self.left.has_crowded || self.right.has_clipped()
    }

    /// Expands the node, unless the left net accepts there and the right one does not.
    fn visit(&mut self, node: u32, meter: &mut Meter) -> Result<bool, Halt> {
        meter.budget.tick()?;
        let Node { marking, actions, set, .. } = self.nodes[node as usize];
        let accepts = self.goal.prefixes || self.goal.left.is_final(&self.left.markings[marking]);
        if accepts
            && (self.sets[set].is_empty()
                || !self.goal.prefixes && self.finish(node, meter)?.is_none())
        {
            return Ok(false);
        }
        let (first, steps) = (self.targets.len(), self.left.expand(marking, meter)?);
        for step in steps {
            let (t, target) = self.left.steps[step];
            let post = if self.left.expansion(target).barrier.is_some() {
                self.scratch.clear();
                self.intern_scratch()
            } else {
                self.post(set, step, self.kind(marking, step), meter)?
            };
            let actions = actions + u32::from(!self.left.firings[t].is_silent());
            let target = self.insert((target, post), (node, t), actions, meter)?;
            self.targets.push(target);
        }
        self.nodes[node as usize].targets = first;
        Ok(true)
    }

    /// The position of a configuration that can finish, and its moves.
    fn finish(&mut self, node: u32, meter: &mut Meter) -> Result<Option<(usize, u32)>, Halt> {
        for (position, &config) in self.sets[self.nodes[node as usize].set].iter().enumerate() {
            if let Some(moves) = self.right.finish(config, meter)? {
                return Ok(Some((position, moves)));
            }
        }
        Ok(None)
    }

    /// The set of configurations after the step.
    fn post(&mut self, set: u32, step: usize, kind: u32, meter: &mut Meter) -> Result<u32, Halt> {
        // A kind that is one step belongs to one marking, where each set is met once.
        let is_shared = (kind as usize) < self.goal.left.by_label.len();
        if is_shared && let Some(&known) = self.posts.get(&(set, kind)) {
            return Ok(known);
        }
        let (size, width) = (self.sets[set].len(), self.strategy.policy.width);
        meter.spend(8 * size)?;
        self.scratch.clear();
        for position in 0..size {
            let replies = self.replies_to(self.sets[set][position], step, kind, meter)?;
            self.scratch.extend(self.replies[replies].iter().map(|reply| reply.config));
            if self.scratch.len() >= width {
                self.scratch.truncate(width);
                break;
            }
        }
        self.right.game.prune(&mut self.scratch, meter)?;
        let post = self.intern_scratch();
        self.posts.extend(is_shared.then_some(((set, kind), post)));
        Ok(post)
    }

    fn intern_scratch(&mut self) -> u32 {
        let set = self.sets.intern(&self.scratch);
        if set as usize == self.signatures.len() {
            self.signatures.push(Signature::of(&self.scratch));
        }
        set
    }

    /// Steps of one kind get the same replies. Often only the label matters.
    fn kind(&self, marking: u32, step: usize) -> u32 {
        let t = &self.left.firings[self.left.steps[step].0];
        let by_label = match self.goal.semantics {
            _ if self.strategy.policy.retire => false,
            Semantics::Traces => true,
            Semantics::Refinement if !self.goal.left.is_safe() => false,
            Semantics::Refinement => {
                t.inputs.len() == self.left.markings[marking].len() && t.inputs.len() == 1
            }
            Semantics::Pomsets => false,
        };
        if by_label { t.label } else { (self.goal.left.by_label.len() + step) as u32 }
    }

    #[inline]
    fn replies_to(
        &mut self,
        config: Config,
        step: usize,
        kind: u32,
        meter: &mut Meter,
    ) -> Result<Range<usize>, Halt> {
        if let Some(&(first, end)) = self.known.get(&(config, kind)) {
            return Ok(first as usize..end as usize);
        }
        let ((t, target), first) = (self.left.steps[step], self.replies.len());
        self.right.reply(
            config,
            &self.left.firings[t],
            &self.left.markings[target],
            &mut self.replies,
            meter,
        )?;
        self.known.insert((config, kind), (first as u32, self.replies.len() as u32));
        Ok(first..self.replies.len())
    }

    /// Adds a node, or returns one that demands at least as much.
    fn insert(
        &mut self,
        (marking, set): (u32, u32),
        (parent, via): (u32, u32),
        actions: u32,
        meter: &mut Meter,
    ) -> Result<u32, Halt> {
        self.antichains.resize_with(self.left.markings.len(), Vec::new);
        let Self { antichains, nodes, sets, freedoms, right: Replier { game, .. }, .. } = self;
        let (rivals, signature) =
            (&mut antichains[marking as usize], self.signatures[set as usize]);
        meter.spend(16 + 2 * rivals.len() + 4 * sets[set].len())?;
        game.ledger.charge(meter)?;
        if rivals.len() >= MANY_RIVALS && game.ledger.dues.len() > 1 {
            (freedoms.len()..sets.len()).for_each(|new| freedoms.add(&sets[new as u32], game));
        }
        let covers = |large: u32, small: u32| {
            large == small
                || freedoms.may_cover(large, small) && game.covers_all(&sets[large], &sets[small])
        };
        let mut smaller = rivals.iter().filter(|rival| rival.signature.within(&signature));
        let is_in_time = |rival: &Rival| {
            !self.strategy.shortest || nodes[rival.node as usize].actions <= actions
        };
        if let Some(rival) = smaller.find(|rival| covers(set, rival.set) && is_in_time(rival)) {
            return Ok(rival.node);
        }
        let number = nodes.len() as u32;
        // A breadth-first search must not lose a short run to a longer one.
        if !self.strategy.shortest {
            rivals.retain(|rival| {
                let replaced = signature.within(&rival.signature) && covers(rival.set, set);
                if replaced {
                    nodes[rival.node as usize].replaced_by = number;
                }
                !replaced
            });
        }
        rivals.push(Rival { signature, set, node: number });
        nodes.push(Node { marking, set, parent, via, actions, replaced_by: NONE, targets: 0 });
        self.enqueue(number);
        Ok(number)
    }

    fn enqueue(&mut self, number: u32) {
        let Node { marking, actions, set, .. } = self.nodes[number as usize];
        let (size, urgency) = (self.sets[set].len() as u64, u64::from(self.left.urgency(marking)));
        let priority = if self.strategy.shortest {
            (u64::from(actions), size)
        } else if self.strategy.fair {
            // Only finitely many nodes come before any other.
            let tokens = self.goal.left.slots.total(&self.left.markings[marking]);
            let level = tokens + u64::from((1 + actions).ilog2()) + 2 * size.min(1);
            (level, self.left.remaining(marking))
        } else if size == 0 {
            // The right net is stuck: head for the end.
            (0, self.left.remaining(marking))
        } else if self.sequential {
            // With no threads to keep apart, small sets first: they replace the most nodes.
            (size, urgency)
        } else {
            (1 + urgency, size)
        };
        self.queue.push((Reverse(priority), number));
    }

    fn reopen(&mut self, marking: u32) {
        for position in 0..self.antichains[marking as usize].len() {
            self.enqueue(self.antichains[marking as usize][position].node);
        }
    }
}
