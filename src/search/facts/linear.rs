//! Bounds on places and their sums, checked against the state equation `m = m0 + C x`.
//!
//! The variables are the places, then the firing counts `x`, then sums of places. There are two
//! tableaux. In the *shallow* one the counts may be negative and are projected away, which leaves
//! the few rows of the place invariants. The *deep* one is the whole equation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use pomcert_kernel::reachability::{Atom, Literal};
use rustc_hash::FxHashMap;

use super::arcs::Arcs;
use super::tableau::{Check, Form, Overflow, Range, Side, Tableau, Variable, gathered, gcd, times};

/// The position of a literal on the trail, and the bound and reason that it replaced.
type Replaced = (usize, Variable, Side, Option<i64>, Option<Literal>);

/// What a literal says about a variable.
#[derive(Clone, Copy)]
pub struct Bound {
    pub variable: Variable,
    pub side: Side,
    pub value: i64,
}

impl Bound {
    pub fn opposite(self) -> Self {
        match self.side {
            Side::Lower => Self { side: Side::Upper, value: self.value - 1, ..self },
            Side::Upper => Self { side: Side::Lower, value: self.value + 1, ..self },
        }
    }

    /// Whether it rules out another bound on its variable.
    pub fn excludes(self, other: Self) -> bool {
        match (self.side, other.side) {
            (Side::Lower, Side::Upper) => self.value > other.value,
            (Side::Upper, Side::Lower) => self.value < other.value,
            _ => false,
        }
    }
}

/// Why bounds cannot all be met.
pub struct Contradiction {
    pub terms: Vec<(Literal, u64)>,
    /// Weights that no live transition raises. With this multiplier they complete the sum.
    pub fact: Option<(Atom, u64)>,
    /// Whether it matters that transitions do not fire backwards.
    pub is_deep: bool,
}

/// A tableau, and the variables whose bounds it has not seen yet.
#[derive(Default)]
struct Tier {
    tableau: Tableau,
    unseen: Vec<Variable>,
    is_unseen: Vec<bool>,
    /// As it was before its first bound, and whether it has changed since.
    pristine: Option<Tableau>,
    is_used: bool,
}

impl Tier {
    fn notify(&mut self, variable: Variable) {
        if !std::mem::replace(&mut self.is_unseen[variable as usize], true) {
            self.unseen.push(variable);
        }
    }
}

pub struct Linear {
    places: u32,
    /// The first variable that is a sum.
    first_sum: u32,
    sums: Vec<Form>,
    numbers: FxHashMap<Form, Variable>,
    ranges: Vec<Range>,
    reasons: Vec<[Option<Literal>; 2]>,
    undo: Vec<Replaced>,
    tiers: [Tier; 2],
    /// Firing counts that the shallow tableau still has, the cheapest to project away first.
    counts: BinaryHeap<Reverse<(u64, Variable)>>,
    pub is_deep: bool,
}

impl Linear {
    pub fn new(arcs: &Arcs) -> Result<Self, Overflow> {
        let places = arcs.initial.len() as u32;
        let first_sum = places + arcs.net.transitions.len() as u32;
        let mut tiers = [Tier::default(), Tier::default()];
        for Tier { tableau, is_unseen, .. } in &mut tiers {
            *is_unseen = vec![false; first_sum as usize];
            (places..first_sum).for_each(|count| tableau.add_free(count));
            for (place, changes) in (0..).zip(&arcs.changes) {
                let live = changes.iter().filter(|change| !arcs.is_dead(change.0));
                let form: Form = live.map(|&(t, change)| (places + t, change)).collect();
                tableau.define(place, arcs.initial[place as usize].into(), &form)?;
            }
        }
        Ok(Self {
            places,
            first_sum,
            sums: Vec::new(),
            numbers: FxHashMap::default(),
            ranges: vec![[Some(0), None]; first_sum as usize],
            reasons: vec![[None; 2]; first_sum as usize],
            undo: Vec::new(),
            tiers,
            counts: (places..first_sum).map(|count| Reverse((0, count))).collect(),
            is_deep: false,
        })
    }

    pub fn work(&self) -> u64 {
        self.tiers.iter().map(|tier| tier.tableau.work).sum()
    }

    /// The values of the last check.
    pub fn solution(&self) -> &Tableau {
        &self.tiers[usize::from(self.is_deep)].tableau
    }

    /// `false` also for a sum that has never had a bound.
    pub fn meets(&self, Bound { variable, side, value }: Bound) -> bool {
        let order = self.solution().compare(variable, value);
        let is_met = if side == Side::Lower { order.is_ge() } else { order.is_le() };
        is_met && self.solution().has(variable)
    }

    /// Whether the variable must be above zero.
    pub fn is_raised(&self, variable: Variable) -> bool {
        self.ranges[variable as usize][Side::Lower as usize] > Some(0)
    }

    /// Atoms with the same or opposite weights share a variable.
    pub fn bound(&mut self, atom: &Atom) -> Result<Bound, Overflow> {
        let known = atom.weights.iter().copied().filter(|term| term.0 < self.places);
        let mut form = gathered(known.collect())?;
        // The bound and its opposite must both fit.
        let value = times(atom.bound, 2)? / 2;
        let (side, value) = if form.first().is_some_and(|first| first.1 < 0) {
            form.iter_mut().for_each(|term| term.1 = -term.1);
            (Side::Lower, -value)
        } else {
            (Side::Upper, value)
        };
        let variable = match form[..] {
            [(place, 1)] => place,
            _ => self.numbers.get(&form).copied().unwrap_or_else(|| {
                let variable = self.add_sum(form.clone());
                self.numbers.insert(form, variable);
                variable
            }),
        };
        Ok(Bound { variable, side, value })
    }

    /// A new variable without bounds.
    pub fn add_sum(&mut self, form: Form) -> Variable {
        self.sums.push(form);
        self.ranges.push([None; 2]);
        self.reasons.push([None; 2]);
        self.tiers.iter_mut().for_each(|tier| tier.is_unseen.push(false));
        self.ranges.len() as Variable - 1
    }

    /// Sets a bound that no backtracking undoes.
    pub fn fix(&mut self, Bound { variable, side, value }: Bound, reason: Option<Literal>) {
        self.ranges[variable as usize][side as usize] = Some(value);
        self.reasons[variable as usize][side as usize] = reason;
        self.tiers.iter_mut().for_each(|tier| tier.notify(variable));
    }

    /// Takes the bounds of these sums away, and with them all that pivots have filled in.
    pub fn reset(&mut self, retired: impl Iterator<Item = Variable>) {
        retired.for_each(|variable| self.ranges[variable as usize] = [None; 2]);
        for tier in &mut self.tiers {
            let Some(pristine) = tier.pristine.as_ref().filter(|_| tier.is_used) else { continue };
            tier.tableau.restore(pristine);
            tier.is_used = false;
            for (variable, &range) in (0..).zip(&self.ranges) {
                if range != [(variable < self.first_sum).then_some(0), None] {
                    tier.notify(variable);
                }
            }
        }
    }

    /// Sets the bound of the literal at a position of the trail, or gives two that clash.
    pub fn assert(&mut self, bound: Bound, literal: Literal, position: usize) -> Option<Check> {
        let Bound { variable, side, value } = bound;
        let [lower, upper] = self.ranges[variable as usize];
        let (old, is_tighter) = match side {
            Side::Lower => (lower, lower.is_none_or(|old| old < value)),
            Side::Upper => (upper, upper.is_none_or(|old| old > value)),
        };
        if is_tighter {
            let reason = self.reasons[variable as usize][side as usize];
            self.undo.push((position, variable, side, old, reason));
            self.fix(bound, Some(literal));
        }
        let clash = matches!(self.ranges[variable as usize], [Some(low), Some(high)] if low > high);
        clash.then(|| Check::Conflict(vec![(variable, Side::Lower, 1), (variable, Side::Upper, 1)]))
    }

    /// Undoes the bounds of the literals from this position of the trail on.
    pub fn backtrack(&mut self, position: usize) {
        while let Some((_, variable, side, old, reason)) = self.undo.pop_if(|u| u.0 >= position) {
            self.ranges[variable as usize][side as usize] = old;
            self.reasons[variable as usize][side as usize] = reason;
        }
    }

    /// One step towards a solution.
    pub fn check(&mut self) -> Result<Check, Overflow> {
        let Tier { tableau, unseen, is_unseen, pristine, is_used } =
            &mut self.tiers[usize::from(self.is_deep)];
        if !self.is_deep
            && let Some(Reverse((expected, count))) = self.counts.pop()
        {
            tableau.work += 16;
            match tableau.best_row(count) {
                Some((_, cost)) if cost > 2 * expected => self.counts.push(Reverse((cost, count))),
                Some((row, _)) => tableau.eliminate(count, row)?,
                None => {}
            }
            return Ok(Check::Moved);
        }
        pristine.get_or_insert_with(|| tableau.clone());
        *is_used = true;
        for variable in unseen.drain(..) {
            is_unseen[variable as usize] = false;
            let range = self.ranges[variable as usize];
            if !tableau.has(variable) {
                let sum = variable.checked_sub(self.first_sum).filter(|_| range != [None; 2]);
                let Some(sum) = sum else { continue };
                tableau.define(variable, 0, &self.sums[sum as usize])?;
            }
            tableau.restrict(variable, range)?;
        }
        tableau.check(&self.ranges)
    }

    /// Adds the bounds up. What is left of the places is a fact, by the equation's rows.
    pub fn explain(
        &self,
        bounds: &[(Variable, Side, u64)],
        arcs: &Arcs,
    ) -> Result<Contradiction, Overflow> {
        let (mut terms, mut rest, mut is_deep) = (Vec::new(), Form::new(), false);
        for &(variable, side, multiplier) in bounds {
            let reason = self.reasons[variable as usize][side as usize];
            terms.extend(reason.map(|literal| (literal, multiplier)));
            let factor = if side == Side::Lower { 1 } else { -1 } * multiplier as i64;
            if variable < self.places {
                rest.push((variable, factor));
            } else if let Some(sum) = variable.checked_sub(self.first_sum) {
                for &(place, weight) in &self.sums[sum as usize] {
                    rest.push((place, times(weight, factor)?));
                }
            } else {
                is_deep = true;
            }
        }
        let mut weights = gathered(rest)?;
        let common = weights.iter().fold(0, |common, term| gcd(common, term.1));
        weights.iter_mut().for_each(|term| term.1 /= common);
        let mut atom = Atom { weights, bound: 0 };
        let start = atom.weigh(&|place| arcs.initial[place as usize]);
        atom.bound = start.try_into().map_err(|_| Overflow)?;
        let fact = (common > 0).then_some((atom, common.unsigned_abs()));
        Ok(Contradiction { terms, fact, is_deep })
    }
}
