//! Relates two terms of `;` and `||` by placing the atoms of one on those of the other, so that
//! the right one orders no pair that the left one does not. That is the interchange law in general.
//!
//! A *match* pairs any number of left atoms with one right atom, or one with several.

use std::cmp::Reverse;

use pomcert_kernel::refinement::Semantics;

use super::algebra::{Algebra, Attempt};
use super::derivation::Step;
use super::outline::{Outline, Weights, at_most, excess, sum};
use super::terms::{Id, Node, ONE, Operator, Terms};
use crate::search::meter::{Halt, Meter};
use crate::tuning::refinement::{MAX_GROUPS, PLACEMENTS_PER_ATOM, TERM_COST, max_candidates};

/// Atoms by their positions.
type Set = u128;

fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let member = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(member)
    })
}

fn set_of(members: impl Iterator<Item = usize>) -> Set {
    members.fold(0, |set, member| set | 1 << member)
}

struct Skeleton {
    template: Id,
    atoms: Vec<Id>,
    /// For each atom, those that lie before it, and those after it.
    order: Vec<[Set; 2]>,
}

impl Skeleton {
    fn new(terms: &mut Terms, id: Id) -> Option<Self> {
        let (template, atoms) = terms.skeleton(id);
        let mut skeleton = Self { template, order: vec![[0; 2]; atoms.len()], atoms };
        (skeleton.atoms.len() <= Set::BITS as usize).then(|| skeleton.arrange(terms, template))?;
        Some(skeleton)
    }

    /// Notes the order within a part of the template, and returns its atoms.
    fn arrange(&mut self, terms: &Terms, part: Id) -> Set {
        match terms.node(part) {
            Node::Joined(operator, operands) => operands.iter().fold(0, |earlier, &operand| {
                let later = self.arrange(terms, operand);
                if operator == Operator::Sequence {
                    members(later).for_each(|atom| self.order[atom][0] |= earlier);
                    members(earlier).for_each(|atom| self.order[atom][1] |= later);
                }
                earlier | later
            }),
            Node::Action(atom) => 1 << atom,
            Node::Star(_) => unreachable!("a star is an atom"),
        }
    }

    fn all(&self) -> Set {
        set_of(0..self.atoms.len())
    }

    /// The template with only these atoms, each of which is spelt as in `parts`.
    fn keeping(&self, terms: &mut Terms, set: Set, parts: &[Id]) -> Id {
        let kept =
            (0..self.atoms.len()).map(|atom| if set >> atom & 1 == 1 { parts[atom] } else { ONE });
        terms.fill(self.template, &kept.collect::<Vec<_>>())
    }

    /// It is exact but for the order.
    fn outline(&self, terms: &Terms, set: Set) -> Outline {
        members(set).fold(Outline::default(), |all, atom| {
            all.join(Operator::Parallel, terms.outline(self.atoms[atom]))
        })
    }

    /// Collects the atoms of each stretch of operands in a part of the template, and of any of a
    /// few threads. Returns all the atoms.
    fn stretches(terms: &Terms, part: Id, found: &mut Vec<Set>) -> Set {
        let Node::Joined(operator, operands) = terms.node(part) else {
            return set_of(terms.labels_of(part).into_iter());
        };
        let sets: Vec<_> = operands.iter().map(|&id| Self::stretches(terms, id, found)).collect();
        if operator == Operator::Parallel && sets.len() <= MAX_GROUPS.ilog2() as usize {
            let union = |some: Set| members(some).fold(0, |all, thread| all | sets[thread]);
            found.extend((1..1 << sets.len()).map(union));
        }
        for (start, &first) in sets.iter().enumerate() {
            found.extend(sets[start + 1..].iter().scan(first, |all, set| {
                *all |= set;
                Some(*all)
            }));
        }
        sets.into_iter().fold(0, |all, set| all | set)
    }

    /// The sets that add some of `pool` to `start`, as far as they stay `light`. Large ones are first.
    fn groups(
        &self,
        terms: &Terms,
        start: Set,
        pool: Set,
        light: impl Fn(&Outline) -> bool,
    ) -> Vec<(Set, Outline)> {
        let mut pool: Vec<_> = members(pool).collect();
        pool.sort_by_key(|&atom| Reverse(terms.size(self.atoms[atom])));
        let (mut groups, mut pending) = (Vec::new(), vec![(start, self.outline(terms, start), 0)]);
        while let Some((set, outline, next)) = pending.pop()
            && groups.len() < MAX_GROUPS
        {
            let Some(&atom) = pool.get(next) else { continue };
            let larger = outline.join(Operator::Parallel, terms.outline(self.atoms[atom]));
            pending.push((set, outline, next + 1));
            if light(&larger) {
                groups.push((set | 1 << atom, larger.clone()));
                pending.push((set | 1 << atom, larger, next + 1));
            }
        }
        groups
    }
}

/// What is left to place.
struct State {
    free: [Set; 2],
    /// For each right atom, the left ones that the matches so far allow it.
    allowed: Vec<Set>,
    /// By how much the lightest words of the free left atoms outweigh those of the right ones.
    slack: Weights,
}

struct Placing<'a> {
    algebra: &'a mut Algebra,
    sides: [Skeleton; 2],
    matches: Vec<([Set; 2], Step)>,
    tries_left: usize,
}

pub fn prove(algebra: &mut Algebra, left: Id, right: Id, meter: &mut Meter) -> Attempt {
    let terms = &mut algebra.steps.terms;
    let slack = excess(&terms.outline(left).least, &terms.outline(right).least);
    let [Some(left), Some(right)] = [left, right].map(|id| Skeleton::new(terms, id)) else {
        meter.spend(TERM_COST * (terms.size(left) + terms.size(right)))?;
        return Ok(None);
    };
    let atoms = left.atoms.len() + right.atoms.len();
    meter.spend(TERM_COST * atoms + left.atoms.len() * right.atoms.len())?;
    let may_meet = |own: Id, other: Id| match (terms.node(own), terms.node(other)) {
        (Node::Action(_), Node::Action(_)) => own == other,
        _ => terms.size(own) == 0 || terms.outline(own).labels & terms.outline(other).labels != 0,
    };
    let partners = |&other: &Id| {
        set_of((0..left.atoms.len()).filter(|&atom| may_meet(left.atoms[atom], other)))
    };
    let state = State {
        free: [left.all(), right.all()],
        allowed: right.atoms.iter().map(partners).collect(),
        slack,
    };
    let mut placing = Placing {
        algebra,
        sides: [left, right],
        matches: Vec::new(),
        tries_left: PLACEMENTS_PER_ATOM * atoms,
    };
    Ok(placing.place(&state, meter)?.then(|| placing.step()))
}

impl Placing<'_> {
    fn terms(&self) -> &Terms {
        &self.algebra.steps.terms
    }

    /// Matches the largest right atom, as its match is the least in doubt, and then the others.
    fn place(&mut self, state: &State, meter: &mut Meter) -> Result<bool, Halt> {
        let [left, right] = &self.sides;
        let urgency = |&atom: &usize| {
            (self.terms().size(right.atoms[atom]), Reverse(state.allowed[atom].count_ones()))
        };
        let Some(pivot) = members(state.free[1]).max_by_key(urgency) else {
            return Ok(state.free[0] == 0);
        };
        let target = self.terms().outline(right.atoms[pivot]);
        let is_twin = |&atom: &usize| {
            let own = self.terms().outline(left.atoms[atom]);
            own.resembles(target) && own.may_refine(target)
        };
        let mut twins: Vec<_> = members(state.allowed[pivot]).filter(is_twin).collect();
        twins.sort_by_key(|&atom| {
            (
                left.atoms[atom] != right.atoms[pivot],
                self.terms().outline(left.atoms[atom]).distance(target),
            )
        });
        // Equal threads need only one try.
        twins.dedup_by_key(|atom| (left.atoms[*atom], left.order[*atom]));
        let twins: Vec<_> = twins.into_iter().map(|atom| [1 << atom, 1 << pivot]).collect();
        for &sets in &twins {
            if self.try_match(state, sets, meter)? {
                return Ok(true);
            }
        }
        if self.tries_left == 0 {
            return Ok(false);
        }
        for sets in self.candidates(state, pivot, meter)? {
            if !twins.contains(&sets) && self.try_match(state, sets, meter)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The matches for a right atom that the outlines allow, the most alike first.
    fn candidates(
        &self,
        state: &State,
        pivot: usize,
        meter: &mut Meter,
    ) -> Result<Vec<[Set; 2]>, Halt> {
        let (terms, [left, right]) = (self.terms(), &self.sides);
        let (target, pool) = (terms.outline(right.atoms[pivot]), state.allowed[pivot]);
        let mut found = Vec::new();
        let mut offer = |sets: [Set; 2], own: &Outline, other: &Outline| {
            if own.weighs_within(other) && at_most(&own.least, &sum(&other.least, &state.slack)) {
                found.push((own.doubt(other), sets[0].count_ones() + sets[1].count_ones(), sets));
            }
        };
        let heaviest = sum(&target.least, &state.slack);
        let light = |own: &Outline| {
            own.labels & !target.labels == 0
                && at_most(&own.least, &heaviest)
                && at_most(&own.most, &target.most)
        };
        let mut groups = left.groups(terms, 0, pool, light);
        if groups.len() == MAX_GROUPS {
            // Of the many that were not reached, those that are written together are the likeliest.
            let mut stretches = Vec::new();
            Skeleton::stretches(terms, left.template, &mut stretches);
            stretches.retain(|set| set & !pool == 0);
            meter.spend(stretches.iter().map(|set| 32 * set.count_ones() as usize).sum())?;
            groups.extend(stretches.into_iter().map(|set| (set, left.outline(terms, set))));
        }
        meter.spend(32 * (1 + groups.len()) + 32 * pool.count_ones() as usize)?;
        groups.iter().for_each(|(set, own)| offer([*set, 1 << pivot], own, target));
        offer([0, 1 << pivot], &Outline::default(), target);
        for atom in members(pool) {
            let own = terms.outline(left.atoms[atom]);
            offer([1 << atom, 1 << pivot], own, target);
            if !matches!(terms.node(left.atoms[atom]), Node::Action(_)) {
                let others = members(state.free[1])
                    .filter(|&other| other != pivot && state.allowed[other] >> atom & 1 == 1);
                let light = |other: &Outline| {
                    at_most(&other.least, &own.least) && other.size <= 4 * own.size
                };
                let groups = right.groups(terms, 1 << pivot, set_of(others), light);
                meter.spend(32 * groups.len() + 32 * state.free[1].count_ones() as usize)?;
                groups.iter().for_each(|(set, other)| offer([1 << atom, *set], own, other));
            }
        }
        found.sort_unstable();
        found.dedup();
        meter.spend(16 * found.len())?;
        found.retain(|entry| self.narrowed(state, entry.2).is_some());
        // Small atoms can make up for what laws have copied inside a large one. So the best single
        // atom goes before all groups that do not fit exactly.
        let exact = found.partition_point(|entry| entry.0.0 == 0);
        let is_single = |sets: [Set; 2]| sets.iter().all(|set| set.is_power_of_two());
        if let Some(rank) = found[exact..].iter().position(|entry| is_single(entry.2)) {
            found[exact..=exact + rank].rotate_right(1);
        }
        Ok(found.into_iter().take(max_candidates(target.size)).map(|entry| entry.2).collect())
    }

    fn try_match(
        &mut self,
        state: &State,
        sets: [Set; 2],
        meter: &mut Meter,
    ) -> Result<bool, Halt> {
        meter.spend(64 + 4 * state.allowed.len())?;
        let Some(mut next) = self.narrowed(state, sets).filter(|_| self.tries_left > 0) else {
            return Ok(false);
        };
        self.tries_left -= 1;
        let terms = &mut self.algebra.steps.terms;
        let mut cost = 0;
        let [left, right] = [0, 1].map(|side| {
            let skeleton = &self.sides[side];
            if sets[side].is_power_of_two() {
                return skeleton.atoms[sets[side].trailing_zeros() as usize];
            }
            cost += TERM_COST + 16 * skeleton.atoms.len();
            skeleton.keeping(terms, sets[side], &skeleton.atoms)
        });
        meter.spend(cost)?;
        let available = sum(&state.slack, &terms.outline(right).least);
        if !at_most(&terms.outline(left).least, &available) {
            return Ok(false);
        }
        next.slack = excess(&available, &terms.outline(left).least);
        let Some(step) = self.algebra.prove(left, right, meter)? else { return Ok(false) };
        self.matches.push((sets, step));
        let is_placed = self.place(&next, meter)?;
        self.matches.pop_if(|_| !is_placed);
        Ok(is_placed)
    }

    /// The state after a match, unless that leaves an atom with nowhere to go.
    fn narrowed(&self, state: &State, sets: [Set; 2]) -> Option<State> {
        let [left, right] = &self.sides;
        let free = [state.free[0] & !sets[0], state.free[1] & !sets[1]];
        let is_exact = self.algebra.steps.semantics == Semantics::Pomsets;
        let around = |side: &Skeleton, set: Set, way: usize| {
            members(set).fold([Set::MAX, 0], |[all, some], atom| {
                [all & side.order[atom][way], some | side.order[atom][way]]
            })
        };
        let mut allowed: Vec<Set> = state.allowed.iter().map(|set| set & free[0]).collect();
        for way in [0, 1].into_iter().filter(|_| sets[0] != 0) {
            let ([all, some], [all_right, some_right]) =
                (around(left, sets[0], way), around(right, sets[1], way));
            members(some_right & free[1]).for_each(|atom| allowed[atom] &= all);
            if is_exact {
                members(!all_right & free[1]).for_each(|atom| allowed[atom] &= !some);
            }
        }
        let is_served = |atom: usize| {
            allowed[atom] != 0 || self.terms().outline(right.atoms[atom]).may_be_empty()
        };
        let placeable = members(free[1]).fold(0, |set, atom| set | allowed[atom]);
        (placeable == free[0] && members(free[1]).all(is_served)).then_some(State {
            free,
            allowed,
            ..*state
        })
    }

    /// Turns each left atom into its several right ones, then reorders by one law, and then turns
    /// each group of left atoms into its right one.
    fn step(&mut self) -> Step {
        let (steps, [left, right]) = (&mut self.algebra.steps, &self.sides);
        let letters = steps.terms.letters(left.atoms.len() + right.atoms.len());
        let (own, other) = letters.split_at(left.atoms.len());
        let [mut spread, mut gathered] = [left, right]
            .map(|side| side.atoms.iter().copied().map(Step::same).collect::<Vec<_>>());
        let mut parts = [&spread[..], &gathered].concat();
        let (mut less, mut more) = (own.to_vec(), other.to_vec());
        for &(sets, step) in &self.matches {
            let [first, second] = sets.map(|set| set.trailing_zeros() as usize);
            match sets.map(Set::count_ones) {
                [1, 1] => (more[second], parts[first]) = (own[first], step),
                [_, 1] => {
                    (more[second], gathered[second]) =
                        (left.keeping(&mut steps.terms, sets[0], own), step)
                }
                _ => {
                    (less[first], spread[first]) =
                        (right.keeping(&mut steps.terms, sets[1], other), step)
                }
            }
        }
        let law = [steps.terms.fill(left.template, &less), steps.terms.fill(right.template, &more)];
        let first = steps.instance([left.template; 2], &spread);
        let second = steps.instance(law, &parts);
        let third = steps.instance([right.template; 2], &gathered);
        let both = steps.chain(first, second);
        steps.chain(both, third)
    }
}
