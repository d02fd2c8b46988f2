//! Looks for a complete run, for a certificate that carries none. The engine stores what it finds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pomcert_kernel::Verdict;
use pomcert_kernel::conformance::{Follower, Goal, Question};
use pomcert_kernel::meter::Meter;
use pomcert_kernel::model::Net;
use pomcert_kernel::refinement::{Inclusion, Proof};
#[cfg(feature = "pres")]
use pomcert_theories::pres::{self, concrete::Machine};
#[cfg(feature = "pres")]
use pomcert_theories::term::Term;

use crate::certificate::Certificate;
use crate::complete_run::{CompleteRun, Tokens, finish};
use crate::statement::{Evidence, Statement};

/// The most work on a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// A fraction of a second, for a question that nobody has asked.
    Glance = 1 << 24,
    Full = 1 << 28,
}

pub enum Completion {
    Run(CompleteRun),
    Impossible,
    Unknown,
}

impl Completion {
    pub fn exists(&self) -> Option<bool> {
        match self {
            Self::Run(_) => Some(true),
            Self::Impossible => Some(false),
            Self::Unknown => None,
        }
    }

    fn of(steps: Vec<u32>) -> Self {
        Self::Run(CompleteRun { steps, ..CompleteRun::default() })
    }
}

impl Certificate {
    /// `None` unless the claim holds, and is about the complete runs of its left model.
    pub(super) fn complete_run(&self, effort: Effort) -> Option<Completion> {
        let found = match (&self.statement, &self.evidence) {
            _ if self.verdict == Verdict::Fails => return None,
            (Statement::Refinement(s), Evidence::Refinement(e)) if !s.prefixes => {
                s.left.borrowed_net().ok().and_then(|net| {
                    let by_proof = || match &e.proof {
                        Proof::Holds(proofs) => in_invariant(&net, proofs.first()?),
                        _ => None,
                    };
                    directly(&net).or_else(by_proof).or_else(|| among_markings(&net, effort))
                })
            }
            #[cfg(feature = "pres")]
            (Statement::Containment(s), Evidence::Containment(e)) if s.right.is_some() => {
                s.nets().ok().and_then(|[net, _]| of_program(&net, e, effort))
            }
            _ => return None,
        };
        Some(found.unwrap_or(Completion::Unknown))
    }
}

/// Whether a valid net has a run to a final marking. `None` if that is too costly to tell.
pub fn can_finish(net: &Net, effort: Effort) -> Option<bool> {
    directly(net).or_else(|| among_markings(net, effort))?.exists()
}

/// Tries one run in linear time, which is complete in any model that is built from blocks. A place
/// has a *way* out once all outputs of a transition that takes from it have one, or are final.
fn directly(net: &Net) -> Option<Completion> {
    let mut producers = vec![Vec::new(); net.places.len()];
    for (number, t) in net.transitions.iter().enumerate() {
        t.outputs.iter().for_each(|&(place, _)| producers[place as usize].push(number));
    }
    let mut open: Vec<usize> = net.transitions.iter().map(|t| t.outputs.len()).collect();
    let mut pending: Vec<u32> = net.finals.first()?.iter().map(|&(place, _)| place).collect();
    let (mut has_way, mut ways) = (vec![false; net.places.len()], Vec::new());
    pending.iter().for_each(|&place| has_way[place as usize] = true);
    while let Some(place) = pending.pop() {
        for &number in &producers[place as usize] {
            let t = &net.transitions[number];
            open[number] -= 1;
            if open[number] == 0 && t.inputs.iter().any(|&(p, _)| !has_way[p as usize]) {
                ways.push(number as u32);
                let inputs = t.inputs.iter().map(|&(input, _)| input);
                pending
                    .extend(inputs.filter(|&p| !std::mem::replace(&mut has_way[p as usize], true)));
            }
        }
    }
    let mut tokens = Tokens::initial(net);
    ways.reverse();
    ways.retain(|&number| tokens.fire(&net.transitions[number as usize]));
    tokens.is_final(net).then(|| Completion::of(ways))
}

/// An invariant's edges keep every complete run of the left net, up to the order of its steps, and
/// such a run ends in a node with a finish. Another node may have one too, so the run is replayed.
fn in_invariant(net: &Net, proof: &Inclusion) -> Option<Completion> {
    let Inclusion::Invariant(invariant) = proof else { return None };
    let (mut parents, mut pending) = (vec![None; invariant.nodes.len()], vec![0]);
    while let Some(number) = pending.pop() {
        let node = invariant.nodes.get(number)?;
        if node.finish.is_some() {
            let steps = path(&parents, number);
            return finish(net, &steps).is_ok().then(|| Completion::of(steps));
        }
        for edge in node.edges.iter().filter(|edge| edge.1 != 0) {
            if parents.get(edge.1 as usize)?.is_none() {
                parents[edge.1 as usize] = Some((number, edge.0));
                pending.push(edge.1 as usize);
            }
        }
    }
    Some(Completion::Impossible)
}

fn among_markings(net: &Net, effort: Effort) -> Option<Completion> {
    let mut net = net.clone();
    net.transitions.iter_mut().for_each(|t| t.label = None);
    let question = Question { net, labels: Vec::new(), traces: Vec::new() };
    let mut follower = Follower::new(&question, u32::MAX).ok()?;
    if question.net.initial.iter().any(|&(_, n)| n == u32::MAX) {
        return None;
    }
    follower.firing.work = Meter::new(effort as u64, "looking for a complete run");
    // Two orders take turns. One is depth first, but a marking that piles up tokens waits, so that
    // a pump cannot lead astray. The other takes the fewest tokens first.
    let usual: u64 = question.net.initial.iter().map(|&(_, n)| u64::from(n)).sum();
    let mut queues = [usual; 2].map(|rank| BinaryHeap::from([(Reverse(rank), 0)]));
    let (mut parents, mut is_done) = (vec![None], vec![false]);
    let mut turn = 0;
    while let Some((_, marking)) = queues[turn].pop() {
        if std::mem::replace(&mut is_done[marking as usize], true) {
            continue;
        } else if follower.is_final(marking).ok()? {
            return Some(Completion::of(path(&parents, marking as usize)));
        }
        turn = 1 - turn;
        for &(transition, target) in follower.moves(marking, Goal::Finish).ok()?.iter() {
            // Markings are numbered as they are met.
            if target as usize == parents.len() {
                let counts = follower.markings.list[target as usize].iter().map(|&(_, n)| n);
                let most = counts.clone().max().unwrap_or(0);
                let ranks = [usual.max(most.into()), counts.map(u64::from).sum()];
                if most == u32::MAX {
                    return None;
                }
                for (queue, rank) in queues.iter_mut().zip(ranks) {
                    queue.push((Reverse(rank), target));
                }
                parents.push(Some((marking as usize, transition)));
                is_done.push(false);
            }
        }
    }
    Some(Completion::Impossible)
}

/// The steps from the root of a tree to a node, given the parent of each and the step from there.
fn path(parents: &[Option<(usize, u32)>], node: usize) -> Vec<u32> {
    let back = std::iter::successors(parents[node], |&(parent, _)| parents[parent]);
    let mut steps: Vec<u32> = back.map(|(_, step)| step).collect();
    steps.reverse();
    steps
}

/// A proof without a `done` step shows that no run ends. Otherwise tries many short runs, on small
/// values and on those beside the net's own numbers, and then a few long ones.
#[cfg(feature = "pres")]
fn of_program(net: &pres::Net, evidence: &pres::Evidence, effort: Effort) -> Option<Completion> {
    let pres::Evidence::Proofs(proofs) = evidence else { return None };
    let pres::Proof { nodes, start, .. } = proofs.first()?;
    if !nodes.iter().flat_map(|node| &node.tree).chain(start).any(|s| *s == pres::Step::Done) {
        return Some(Completion::Impossible);
    }
    let literal = |term: &Term| if let Term::Int(value) = term { Some(*value) } else { None };
    let terms =
        net.transitions.iter().flat_map(|t| t.outputs.iter().map(|arc| &arc.1).chain([&t.guard]));
    let literals = terms.flat_map(Term::subterms).filter_map(literal);
    let beside = literals.flat_map(|n| [n, n.saturating_add(1), n.saturating_sub(1)]);
    let mut seen = std::collections::HashSet::new();
    let values: Vec<i64> =
        [0, 1, 2, -1].into_iter().chain(beside).filter(|&n| seen.insert(n)).collect();
    let work = effort as usize / 4;
    let trials = (0..128).map(|seed| (seed, work / 256)).chain((0..2).map(|seed| (seed, work / 4)));
    trials
        .into_iter()
        .find_map(|(seed, work)| try_run(net, &values, seed, work))
        .map(Completion::Run)
}

/// The first seeds give everything one value, and later ones mix them.
#[cfg(feature = "pres")]
fn try_run(net: &pres::Net, values: &[i64], seed: u64, work: usize) -> Option<CompleteRun> {
    let mut state = seed;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(0x9e37_79b9_7f4a_7c15);
        (state >> 33) as usize % bound
    };
    let same = values.get(seed as usize).filter(|_| seed < 32).copied();
    let mut value = || same.unwrap_or_else(|| values[below(values.len())]);
    let (calls, inputs) = (value(), net.inputs.iter().map(|_| value()).collect());
    let calls = if net.functions.is_empty() { 0 } else { calls };
    let (mut run, functions) =
        (CompleteRun { calls, steps: Vec::new(), inputs }, |_: &str, _: &[i64]| calls);
    let machine = Machine::new(net, &functions, work);
    let mut marking = machine.start(&run.tokens());
    loop {
        let choices = machine.choices(&marking, false).ok()?;
        if choices.is_empty() {
            return Some(run);
        }
        let number = choices[below(choices.len())];
        machine.effort.spend(1).and_then(|()| machine.fire(number, &mut marking)).ok()?;
        run.steps.push(number);
    }
}
