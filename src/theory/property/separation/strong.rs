//! The exact searches for strong separations.

use std::collections::BTreeMap;

use pomcert_kernel::Verdict::{Fails, Holds};
use pomcert_kernel::model::Bag;
use pomcert_theories::property::separation::strong::{Copies, Family, Tuple};
use pomcert_theories::property::separation::{Evidence, Question};
use pomcert_theories::system::{State, System};
use rustc_hash::{FxHashMap, FxHashSet};

use super::run_to;
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::theory::property::Decision;

/// Deals the run depth first. A refutation is the shortest prefix that cannot be dealt.
pub fn one_run(question: &Question, run: &[u32], work: u64, budget: &Budget) -> Decision<Evidence> {
    let mut copies = Copies::new(question, work);
    let (mut seen, mut dealt, mut furthest) = (FxHashSet::default(), Vec::new(), 0);
    // A position, the copy that took the one before it, and each copy's marking.
    let mut pending = vec![(0, None, copies.start())];
    while let Some((position, last, markings)) = pending.pop() {
        budget.tick()?;
        dealt.truncate(position - usize::from(last.is_some()));
        dealt.extend(last);
        furthest = furthest.max(position);
        let Some(&transition) = run.get(position) else {
            return Ok((Holds, Evidence::Dealt(dealt)));
        };
        let first_with: BTreeMap<u32, usize> =
            markings.iter().enumerate().rev().map(|(copy, &marking)| (marking, copy)).collect();
        for (marking, copy) in first_with {
            let Some(next) = copies.fire(marking, transition)? else { continue };
            copies.meter.spend(2 * markings.len() + 16)?;
            let mut after = markings.clone();
            after[copy] = next;
            let mut tuple = after.clone();
            tuple.sort_unstable();
            if seen.insert((position, tuple)) {
                pending.push((position + 1, Some(copy as u32), after));
            }
        }
    }
    Ok((Fails, Evidence::Inseparable(run[..=furthest].to_vec())))
}

/// The subset construction over tuples, breadth first. A set that includes a known one can do
/// whatever that can, so the known one stands in for it.
pub fn every_run(question: &Question, work: u64, budget: &Budget) -> Decision<Evidence> {
    let mut copies = Copies::new(question, work);
    let mut members: Vec<(Vec<Tuple>, Vec<u32>)> = vec![(vec![copies.start()], Vec::new())];
    let mut links = vec![None];
    let mut by_first_tuple = FxHashMap::from_iter([(copies.start(), vec![0u32])]);
    let mut current = 0;
    while current < members.len() {
        budget.tick()?;
        let sum = copies.sum(&members[current].0[0])?;
        for transition in question.multiple.enabled(&sum) {
            let set = copies.after(&members[current].0, transition)?;
            if set.is_empty() {
                let run = [run_to(&links, current), vec![transition]].concat();
                return Ok((Fails, Evidence::Inseparable(run)));
            }
            let mut compared = 0;
            let mut candidates = set.iter().filter_map(|tuple| by_first_tuple.get(tuple)).flatten();
            let known = candidates.find(|&&member| {
                compared += 1;
                members[member as usize].0.iter().all(|tuple| set.binary_search(tuple).is_ok())
            });
            copies.meter.spend(compared)?;
            let target = known.copied().unwrap_or(members.len() as u32);
            if target as usize == members.len() {
                by_first_tuple.entry(set[0].clone()).or_default().push(target);
                members.push((set, Vec::new()));
                links.push(Some((current, transition)));
            }
            members[current].1.push(target);
        }
        current += 1;
    }
    let markings = copies.markings.iter().map(bag).collect::<Result<_, _>>()?;
    Ok((Holds, Evidence::Family(Family { members, markings })))
}

fn bag(marking: &State) -> Result<Bag, Stop> {
    let too_many = |_| Stop::Unknown(format!("a place gets more than {} tokens", u32::MAX));
    let marked = marking.iter().zip(0..).filter(|(tokens, _)| **tokens > 0);
    marked.map(|(&tokens, place)| Ok((place, tokens.try_into().map_err(too_many)?))).collect()
}
