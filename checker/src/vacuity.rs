//! Whether a claim holds only because there is nothing for it to be about (`spec/vacuity.md`).
//! No evidence says so: the checker works it out, for certificates of any age.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::certificate::Certificate;
use crate::statement::{Evidence, Statement};
use pomcert_kernel::Verdict;
use pomcert_kernel::conformance::{Follower, Goal, Question};
use pomcert_kernel::firing::{Firing, tokens};
use pomcert_kernel::meter::Meter;
use pomcert_kernel::model::Net;
use pomcert_kernel::refinement::{Inclusion, Proof};
#[cfg(feature = "high-level")]
use pomcert_theories::high_level;
#[cfg(feature = "pres")]
use pomcert_theories::pres;

/// The most work on looking for a complete run.
const MAX_WORK: u64 = 1 << 28;

impl Certificate {
    /// `None` if that is too costly to tell. The certificate must be valid.
    pub fn is_vacuous(&self) -> Option<bool> {
        match (&self.statement, &self.evidence) {
            _ if self.verdict == Verdict::Fails => Some(false),
            (Statement::Refinement(s), Evidence::Refinement(e)) if !s.prefixes => {
                let left = Firing::new(s.left.net().ok()?);
                let shown = match &e.proof {
                    Proof::Holds(proofs) => finishes_in(proofs.first()?, &left),
                    Proof::Fails(_) => None,
                };
                shown.or_else(|| can_finish(left.net)).map(|finishes| !finishes)
            }
            (Statement::Conformance(s), _) => {
                Some(s.question().ok()?.traces.iter().all(|trace| trace.events.is_empty()))
            }
            (Statement::Property(s), _) => Some(s.is_undivided()),
            #[cfg(feature = "pres")]
            (Statement::Containment(s), Evidence::Containment(e)) if s.right.is_some() => {
                let pres::Evidence::Proofs(proofs) = &**e else { return None };
                let pres::Proof { nodes, start, .. } = proofs.first()?;
                let mut steps = nodes.iter().flat_map(|node| &node.tree).chain(start);
                Some(!steps.any(|step| *step == pres::Step::Done))
            }
            #[cfg(feature = "high-level")]
            (Statement::Process(s), Evidence::Process(e)) => has_no_row(s, e),
            _ => Some(false),
        }
    }
}

/// An invariant's edges keep every complete run of the left net, up to the order of its steps, and
/// such a run ends in a node with a finish. Another node may have one too, so the run is replayed.
fn finishes_in(proof: &Inclusion, left: &Firing) -> Option<bool> {
    let Inclusion::Invariant(invariant) = proof else { return None };
    let (mut parents, mut pending) = (vec![None; invariant.nodes.len()], vec![0]);
    while let Some(number) = pending.pop() {
        let node = invariant.nodes.get(number)?;
        if node.finish.is_some() {
            let steps = std::iter::successors(parents[number], |&(from, _)| parents[from]);
            let mut run: Vec<u32> = steps.map(|(_, transition): (usize, u32)| transition).collect();
            run.reverse();
            return left.is_final(&left.reach(&run).ok()?).ok().filter(|&is_final| is_final);
        }
        for edge in node.edges.iter().filter(|edge| edge.1 != 0) {
            if parents.get(edge.1 as usize)?.is_none() {
                parents[edge.1 as usize] = Some((number, edge.0));
                pending.push(edge.1 as usize);
            }
        }
    }
    Some(false)
}

#[cfg(feature = "high-level")]
fn has_no_row(statement: &high_level::Statement, evidence: &high_level::Evidence) -> Option<bool> {
    use high_level::process::{Question, Seam, Tables};
    let net = statement.net().ok()?;
    let mut tables = Tables::new(&net, statement.all_rows);
    Some(match (&statement.question, evidence) {
        (_, high_level::Evidence::Partners(partners, _)) => partners[0].is_empty(),
        (Question::Valid(name) | Question::Equivalent(name, _), _) => {
            tables.process(name).ok()?.rows.is_empty()
        }
        (Question::Composable(gluing), _) => {
            let [first, second] = &tables.operands(&gluing.first, &gluing.second).ok()?;
            let seam = Seam::named(gluing, [&first.shape, &second.shape]).ok()?;
            tables.compose([first, second], &seam).ok()?.rows.is_empty()
        }
        (Question::Independent(_), _) => return None,
    })
}

/// Whether a valid net has a run to a final marking. `None` if that is too costly to tell.
pub fn can_finish(mut net: Net) -> Option<bool> {
    if net.finals.first().is_some_and(|end| finishes_directly(&net, end)) {
        return Some(true);
    }
    net.transitions.iter_mut().for_each(|t| t.label = None);
    let question = Question { net, labels: Vec::new(), traces: Vec::new() };
    let mut follower = Follower::new(&question, u32::MAX).ok()?;
    if question.net.initial.iter().any(|&(_, n)| n == u32::MAX) {
        return None;
    }
    follower.firing.work = Meter::new(MAX_WORK, "looking for a complete run");
    // Depth first, but a marking that piles up tokens waits, so that a pump cannot lead astray.
    let usual: u64 = question.net.initial.iter().map(|&(_, n)| u64::from(n)).sum();
    let mut pending = BinaryHeap::from([(Reverse(usual), 0)]);
    while let Some((_, marking)) = pending.pop() {
        if follower.is_final(marking).ok()? {
            return Some(true);
        }
        let known = follower.markings.list.len();
        follower.moves(marking, Goal::Finish).ok()?;
        for (number, new) in follower.markings.list.iter().enumerate().skip(known) {
            let most = new.iter().map(|&(_, n)| n).max().unwrap_or(0);
            if most == u32::MAX {
                return None;
            }
            pending.push((Reverse(usual.max(most.into())), number as u32));
        }
    }
    Some(false)
}

/// Tries one run in linear time, which is complete in any model that is built from blocks. A place
/// has a *way* out once all outputs of a transition that takes from it have one, or are final.
fn finishes_directly(net: &Net, end: &[(u32, u32)]) -> bool {
    let mut producers = vec![Vec::new(); net.places.len()];
    for (number, t) in net.transitions.iter().enumerate() {
        t.outputs.iter().for_each(|&(place, _)| producers[place as usize].push(number));
    }
    let mut open: Vec<usize> = net.transitions.iter().map(|t| t.outputs.len()).collect();
    let mut pending: Vec<u32> = end.iter().map(|&(place, _)| place).collect();
    let (mut has_way, mut ways) = (vec![false; net.places.len()], Vec::new());
    pending.iter().for_each(|&place| has_way[place as usize] = true);
    while let Some(place) = pending.pop() {
        for &number in &producers[place as usize] {
            let t = &net.transitions[number];
            open[number] -= 1;
            if open[number] == 0 && t.inputs.iter().any(|&(p, _)| !has_way[p as usize]) {
                ways.push(t);
                let inputs = t.inputs.iter().map(|&(input, _)| input);
                pending
                    .extend(inputs.filter(|&p| !std::mem::replace(&mut has_way[p as usize], true)));
            }
        }
    }
    // Each way fires at most once, so no count overflows.
    let mut marking = vec![0u64; net.places.len()];
    net.initial.iter().for_each(|&(place, n)| marking[place as usize] = n.into());
    for t in ways.into_iter().rev() {
        if t.inputs.iter().all(|&(place, n)| marking[place as usize] >= n.into()) {
            t.inputs.iter().for_each(|&(place, n)| marking[place as usize] -= u64::from(n));
            t.outputs.iter().for_each(|&(place, n)| marking[place as usize] += u64::from(n));
        }
    }
    marking.iter().zip(0..).all(|(&n, place)| n == u64::from(tokens(end, place)))
}
