//! `holds` by pairs of a left class and right classes that can be reached by the same events.

use std::collections::HashSet;
use std::mem::replace;

use super::states::{Edge, SILENT, after, has_event, refuses_as_much};
use super::{Checked, Observed, Pairs, States, quotient};
use crate::meter::Meter;
use crate::model::Net;
use crate::rejection::at;

pub fn verify(nets: [&Net; 2], observed: Observed, proof: &Pairs, work: &Meter) -> Checked {
    // A class that a set repeats would have its moves listed as often.
    let distinct = |set: &Vec<u32>| std::collections::BTreeSet::from_iter(set.iter().copied());
    let sets: &Vec<Vec<u32>> = &proof.sets.iter().map(|s| Vec::from_iter(distinct(s))).collect();
    let nodes = &proof.nodes;
    let [left, right] = States::of(nets, observed, work)?;
    let left = quotient::graph(left, &proof.left).map_err(|fault| fault.within("left"))?;
    let right = quotient::graph(right, &proof.right).map_err(|fault| fault.within("right"))?;
    for set in sets {
        let fits = set.iter().max().is_some_and(|&class| (class as usize) < right.len());
        require!(fits, "pair-set", "a set is empty, or has a class that does not exist");
    }
    let diverges = |graph: &[Vec<Edge>], class: u32| {
        observed == Observed::Divergences
            && graph[class as usize].binary_search(&(SILENT, class)).is_ok()
    };
    let allows_all =
        Vec::from_iter(sets.iter().map(|set| set.iter().any(|&class| diverges(&right, class))));
    let (mut visitor, mut visit) = (vec![0u64; right.len()], 0);
    // Silent edges lead from the classes `found` to each class of the set.
    let mut reach = |mut found: Vec<u32>, set: u32| {
        visit += 1;
        found.retain(|&class| replace(&mut visitor[class as usize], visit) != visit);
        let mut next = 0;
        for &wanted in at(sets, set, "set")? {
            while visitor[wanted as usize] != visit {
                require!(next < found.len(), "pair-reach", "class {wanted} is not reached");
                let targets = after(&right[found[next] as usize], SILENT);
                work.spend(16 + targets.clone().count())?;
                let is_new = |to: &u32| replace(&mut visitor[*to as usize], visit) != visit;
                found.extend(targets.filter(is_new));
                next += 1;
            }
            work.spend(1)?;
        }
        Ok(())
    };

    let (class, set, _) = at(nodes, 0, "node")?;
    require!(*class == proof.left.classes[0], "pair-start", "node 0 is not at the initial class");
    reach(vec![proof.right.classes[0]], *set)?;
    let mut reached = HashSet::new();
    for (number, &(class, set, ref targets)) in nodes.iter().enumerate() {
        let (edges, members) = (at(&left, class, "class")?, at(sets, set, "set")?);
        if allows_all[set as usize] {
            continue;
        }
        require!(!diverges(&left, class), "pair-divergence", "only the left diverges at {number}");
        let options = || members.iter().map(|&member| &right[member as usize][..]);
        if observed != Observed::Traces && !has_event(edges, SILENT) {
            work.spend(options().map(|option| 4 + 4 * option.len()).sum())?;
            let matched = options().any(|option| refuses_as_much(option, edges));
            require!(matched, "pair-refusal", "at node {number} the left net refuses too much");
        }
        require!(targets.len() == edges.len(), "pair-edges", "node {number} miscounts its edges");
        for (&(event, to), &target) in edges.iter().zip(targets) {
            let &(next_class, next, _) = at(nodes, target, "node")?;
            require!(next_class == to, "pair-edges", "node {target} is not at class {to}");
            if (event, next) != (SILENT, set) && reached.insert((set, event, next)) {
                let moved = options().flat_map(|option| after(option, event));
                let from = if event == SILENT { members.clone() } else { moved.collect() };
                work.spend(8 * members.len() + from.len())?;
                reach(from, next)?;
            }
        }
    }
    Ok(())
}
