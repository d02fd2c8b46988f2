//! Building the nodes of a proof, depth first.
//!
//! A branch that comes back to the cut-points of a node in progress must fold into it; if it does
//! not, that node is widened and begun again. A path that finds no match makes the nearest node
//! try its next move.

use pomcert_theories::pres::{Proof, Step};

use super::align::{Extension, Move};
use super::branch::Branch;
use super::cuts::Cuts;
use super::export::{self, OpenNode};
use super::invariant::Invariant;
use super::{Attempt, Explorer, Miss};

/// How often a line of the search may depart from its first choice.
const MAX_DEPARTURES: u32 = 4;
const MAX_WIDENINGS: usize = 60;
/// The most nodes in progress at once.
const MAX_DEPTH: usize = 500;

struct Node {
    invariant: Invariant,
    /// `None` while it is in progress.
    tree: Option<Vec<Step>>,
}

pub struct Search<'e, 'a> {
    explorer: &'e mut Explorer<'a>,
    nodes: Vec<Node>,
    /// Whether no path is extended. No invariant relates two arrays if one is a round ahead.
    in_step: bool,
}

/// One way to go on from a branch that fits no node.
enum Plan {
    Node(Box<Invariant>, Move),
    /// Makes a move without generalising first.
    Exactly(Move),
}

impl<'e, 'a> Search<'e, 'a> {
    pub fn new(explorer: &'e mut Explorer<'a>) -> Self {
        Self { explorer, nodes: Vec::new(), in_step: false }
    }

    /// Allows more and more second choices. A miss is that of the first attempt.
    pub fn run(&mut self) -> Attempt<Proof> {
        let mut first = None;
        // Only loops leave a choice.
        let has_loops = self.explorer.cuts.iter().any(Cuts::has_loops);
        let most = if has_loops { MAX_DEPARTURES } else { 0 };
        let in_step = (has_loops && self.explorer.has_arrays()).then_some((0, true));
        for (departures, in_step) in in_step.into_iter().chain((0..=most).map(|d| (d, false))) {
            self.in_step = in_step;
            match self.attempt(departures) {
                Err(Miss::Stop(stop)) => return Err(stop.into()),
                Err(miss) if miss.is_local() => first = first.or(Some(miss)),
                Err(miss) => return Err(first.unwrap_or(miss)),
                proof => return proof,
            }
        }
        Err(first.unwrap_or(Miss::Exhausted))
    }

    /// Looks for a proof in which no line of nodes has more than so many second choices.
    fn attempt(&mut self, departures: u32) -> Attempt<Proof> {
        self.nodes.clear();
        let mut start = Vec::new();
        for branch in self.explorer.opening()? {
            let plans =
                [Extension::Lagging, Extension::Never].map(|e| Plan::Exactly(Move::only(e)));
            start.extend(self.first_success(branch, plans.into_iter(), departures)?);
        }
        let nodes = self
            .nodes
            .drain(..)
            .map(|n| OpenNode::of(n.invariant.state, n.tree.unwrap_or_default()));
        Ok(export::proof(start, nodes.collect(), &self.explorer.algebra))
    }

    /// The tree of the branch under the first plan that works.
    fn first_success(
        &mut self,
        mut branch: Branch,
        plans: impl Iterator<Item = Plan>,
        departures: u32,
    ) -> Attempt<Vec<Step>> {
        let (known, mut first) = (self.nodes.len(), None);
        for plan in plans {
            let Some(allowed) = departures.checked_sub(u32::from(first.is_some())) else { break };
            match self.follow(branch.sibling(), plan, allowed) {
                Ok(steps) => {
                    branch.steps.extend(steps);
                    return Ok(branch.steps);
                }
                Err(miss) if miss.is_local() => first = first.or(Some(miss)),
                Err(miss) => return Err(miss),
            }
            self.nodes.truncate(known);
        }
        Err(first.unwrap_or(Miss::Exhausted))
    }

    fn follow(&mut self, mut branch: Branch, plan: Plan, departures: u32) -> Attempt<Vec<Step>> {
        let (mut invariant, step) = match plan {
            Plan::Node(invariant, step) => (*invariant, step),
            Plan::Exactly(step) => return self.tree(branch, &step, departures),
        };
        let number = self.nodes.len();
        for _ in 0..MAX_WIDENINGS {
            self.nodes.truncate(number);
            self.nodes.push(Node { invariant: invariant.clone(), tree: None });
            match self.tree(Branch::new(invariant.state.clone()), &step, departures) {
                Ok(tree) if self.explorer.fold(&mut branch, &invariant, number)? => {
                    self.nodes[number].tree = Some(tree);
                    return Ok(branch.steps);
                }
                Ok(_) => break,
                Err(Miss::Widen(node, state)) if node == number => {
                    let before = invariant.state.clone();
                    self.explorer.widen(&mut invariant, *state)?;
                    if invariant.state == before {
                        break;
                    }
                }
                Err(miss) => return Err(miss),
            }
        }
        Err(Miss::Unmatched(branch.state.into(), "no invariant was found for the loops it reaches"))
    }

    /// Makes the move and closes every branch. Those that can widen a node go first, so that
    /// little is built on an invariant that will not last.
    fn tree(&mut self, root: Branch, step: &Move, departures: u32) -> Attempt<Vec<Step>> {
        let step = if self.in_step { &step.unextended() } else { step };
        let mut leaves = Vec::new();
        for mut leaf in self.explorer.advance(root, step)? {
            let fits = |n: &Node| n.tree.is_none() && n.invariant.state.has_places_of(&leaf.state);
            let ancestor = self.nodes.iter().position(fits);
            let ancestor = ancestor.filter(|_| !self.explorer.left_has_ended(&leaf.state));
            if let Some(number) = ancestor
                && !self.explorer.fold(&mut leaf, &self.nodes[number].invariant, number)?
            {
                return Err(Miss::Widen(number, leaf.state.into()));
            }
            leaves.push((leaf, ancestor.is_some()));
        }
        let mut steps = Vec::new();
        for (leaf, folded) in leaves {
            steps.extend(if folded { leaf.steps } else { self.close(leaf, departures)? });
        }
        Ok(steps)
    }

    /// Ends the run, or folds the branch into a finished node, or gives it a new one.
    fn close(&mut self, mut branch: Branch, departures: u32) -> Attempt<Vec<Step>> {
        if self.explorer.left_has_ended(&branch.state) {
            return self.explorer.finish(branch);
        }
        if self.nodes.iter().filter(|node| node.tree.is_none()).count() > MAX_DEPTH {
            return Err(Miss::Exhausted);
        }
        let mut nearest = None;
        for (number, Node { invariant, .. }) in self.nodes.iter().enumerate() {
            if invariant.state.has_places_of(&branch.state) {
                if self.explorer.fold(&mut branch, invariant, number)? {
                    return Ok(branch.steps);
                }
                nearest = Some(invariant);
            }
        }
        let moves = self.explorer.moves(&branch.state)?;
        if let Some(mut joint) = nearest.cloned() {
            // A node that serves both branches is likely to serve later ones too.
            self.explorer.widen(&mut joint, branch.state.clone())?;
            let plan = Plan::Node(joint.into(), moves[0].clone());
            match self.first_success(branch.clone(), [plan].into_iter(), 0) {
                Err(miss) if miss.is_local() => {}
                outcome => return outcome,
            }
        }
        let invariant = self.explorer.invariant(&branch.state)?;
        let exact = [moves[0].clone(), Move::only(Extension::Unrolling)];
        let nodes = moves.into_iter().map(|step| Plan::Node(invariant.clone().into(), step));
        let plans = nodes.chain(exact.map(Plan::Exactly));
        self.first_success(branch, plans, departures)
    }
}
