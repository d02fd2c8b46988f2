//! Facts: clauses that are checked against the initial marking and the arcs.

use std::collections::{BTreeMap, BTreeSet};

use super::{Atom, Clause, State};
use crate::Rejection;
use crate::model::{Bag, Net};
use crate::rejection::at;

/// By place, what each arc adds to it, and the arc's transition.
pub(super) fn changes(net: &Net) -> Vec<Vec<(u32, i64)>> {
    let mut changes = vec![Vec::new(); net.places.len()];
    for (t, number) in net.transitions.iter().zip(0..) {
        for (arcs, sign) in [(&t.inputs, -1), (&t.outputs, 1)] {
            arcs.iter().for_each(|&(p, n)| changes[p as usize].push((number, sign * i64::from(n))));
        }
    }
    changes
}

impl State<'_> {
    /// The clause holds at the start, and after any step from a marking that meets all clauses.
    pub(super) fn fact(&self, fact: &Clause, hints: &BTreeMap<u32, u32>) -> Result<(), Rejection> {
        let (mut atoms, mut raising) = (Vec::new(), BTreeSet::new());
        for &literal in fact {
            let atom = self.inequality(literal)?;
            let gains = self.gains(&atom)?;
            raising.extend(gains.iter().filter(|entry| *entry.1 > 0).map(|entry| *entry.0));
            atoms.push((atom, gains));
        }
        let starts = atoms.iter().any(|(atom, _)| is_met(atom, &self.net.initial));
        require!(starts, "facts-start", "the initial marking breaks a fact");

        let size: usize = atoms.iter().map(|(atom, _)| 1 + atom.weights.len()).sum();
        for number in raising {
            let t = &self.net.transitions[number as usize];
            self.work.spend(4 * size)?;
            if atoms.iter().any(|(atom, _)| is_ensured(atom, &t.outputs)) {
                continue;
            }
            let Some(&hint) = hints.get(&number) else {
                reject!("facts-step", "transition {number} may break a fact");
            };
            // Whichever literal is true before the step, it forbids the step or keeps the fact.
            for &literal in at(&self.clauses, hint, "clause")? {
                let before = self.inequality(literal)?;
                self.work.spend(4 * size)?;
                let keeps = atoms.iter().any(|(after, gains)| {
                    let most = i128::from(before.bound) + gains.get(&number).unwrap_or(&0);
                    after.weights == before.weights && most <= after.bound.into()
                });
                let excused = keeps || is_ensured(&self.inequality(literal ^ 1)?, &t.inputs);
                require!(
                    excused,
                    "facts-hint",
                    "clause {hint} does not excuse transition {number}"
                );
            }
        }
        Ok(())
    }

    /// What each transition adds to the atom's sum. The meter keeps that below 2^126.
    fn gains(&self, atom: &Atom) -> Result<BTreeMap<u32, i128>, Rejection> {
        let mut gains = BTreeMap::new();
        for &(place, weight) in &atom.weights {
            let changes = self.changes.get(place as usize).map_or(&[][..], Vec::as_slice);
            self.work.spend(32 * changes.len())?;
            for &(number, change) in changes {
                *gains.entry(number).or_default() += i128::from(weight) * i128::from(change);
            }
        }
        Ok(gains)
    }
}

fn is_met(atom: &Atom, bag: &Bag) -> bool {
    let tokens = |place| bag.binary_search_by_key(&place, |arc| arc.0).map_or(0, |k| bag[k].1);
    atom.weigh(&tokens) <= atom.bound.into()
}

/// Whether every marking that covers the bag meets the atom.
fn is_ensured(atom: &Atom, bag: &Bag) -> bool {
    atom.weights.iter().all(|&(_, weight)| weight <= 0) && is_met(atom, bag)
}
