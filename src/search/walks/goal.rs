//! The markings that are looked for, and how far a marking is from them.

use pomcert_kernel::reachability::{Atom, Formula};

use super::dice::Dice;
use super::tokens::Arcs;

/// A formula as a tree of `and` and `or` over atoms, each a sum that is at most a bound.
#[derive(Debug)]
pub struct Goal {
    /// The marking must also enable nothing.
    pub(super) is_dead: bool,
    /// A parent comes before its children, and the root is first.
    nodes: Vec<Node>,
    /// By place, the atoms that count it, with its factor.
    readers: Vec<Vec<(u32, i64)>>,
}

#[derive(Debug, Default)]
struct Node {
    parent: u32,
    children: Vec<u32>,
    is_or: bool,
    /// Of an atom.
    terms: Vec<(u32, i64)>,
    /// What [`Gauge::excess`] is without tokens and without children that are met.
    base: i128,
}

impl Goal {
    /// The markings that meet the formula.
    pub fn meeting(arcs: &Arcs, formula: &Formula) -> Self {
        let readers = vec![Vec::new(); arcs.places()];
        let mut goal = Self { is_dead: false, nodes: Vec::new(), readers };
        goal.add(formula, 0);
        goal
    }

    /// Those of them that enable nothing.
    pub fn dead(arcs: &Arcs, formula: &Formula) -> Self {
        Self { is_dead: true, ..Self::meeting(arcs, formula) }
    }

    fn add(&mut self, formula: &Formula, parent: u32) -> u32 {
        let number = self.nodes.len() as u32;
        self.nodes.push(Node { parent, ..Node::default() });
        self.nodes[number as usize] = match formula {
            Formula::Atom(Atom { weights: terms, bound }) => {
                terms
                    .iter()
                    .for_each(|&(p, factor)| self.readers[p as usize].push((number, factor)));
                Node { parent, terms: terms.clone(), base: -i128::from(*bound), ..Node::default() }
            }
            Formula::All(parts) | Formula::Any(parts) => {
                let is_or = matches!(formula, Formula::Any(_));
                let children = parts.iter().map(|part| self.add(part, number)).collect();
                let base = if is_or { 1 } else { parts.len() as i128 };
                Node { parent, children, is_or, base, terms: Vec::new() }
            }
        };
        number
    }

    pub(super) fn size(&self) -> usize {
        self.nodes.len()
    }

    /// The transitions that bring the atom's sum down, or with `sign` = -1 up.
    pub(super) fn helpers(&self, arcs: &Arcs, atom: u32, sign: i128) -> Vec<u32> {
        let mut changes = Vec::new();
        for &(place, factor) in &self.nodes[atom as usize].terms {
            for &t in arcs.raisers[place as usize].iter().chain(&arcs.lowerers[place as usize]) {
                let effect = &arcs.effects[t as usize];
                let change =
                    effect.binary_search_by_key(&place, |e| e.0).map_or(0, |at| effect[at].1);
                changes.push((t, sign * i128::from(factor) * i128::from(change)));
            }
        }
        changes.sort_unstable();
        let lowers = |same: &&[(u32, i128)]| same.iter().map(|entry| entry.1).sum::<i128>() < 0;
        changes.chunk_by(|a, b| a.0 == b.0).filter(lowers).map(|same| same[0].0).collect()
    }
}

/// The value of a goal's formula at a marking, kept up to date.
#[derive(Clone, Debug)]
pub(super) struct Gauge {
    /// By node, how much an atom's sum is too large, or how many more children must be met.
    excess: Vec<i128>,
    /// Atoms that together imply the formula: one way to meet it.
    pub aim: Vec<u32>,
    is_aimed: Vec<bool>,
    /// The excess of those that are not met, in all.
    pub distance: i128,
}

impl Gauge {
    pub fn new(goal: &Goal, marking: &[i64]) -> Self {
        let mut excess: Vec<i128> = goal.nodes.iter().map(|node| node.base).collect();
        for (number, node) in goal.nodes.iter().enumerate().rev() {
            let term =
                |&(p, factor): &(u32, i64)| i128::from(factor) * i128::from(marking[p as usize]);
            excess[number] += node.terms.iter().map(term).sum::<i128>();
            if number > 0 && excess[number] <= 0 {
                excess[node.parent as usize] -= 1;
            }
        }
        Self { is_aimed: vec![false; excess.len()], excess, aim: Vec::new(), distance: 0 }
    }

    pub fn is_met(&self) -> bool {
        self.meets(0)
    }

    pub fn meets(&self, node: u32) -> bool {
        self.excess[node as usize] <= 0
    }

    /// Follows `times` firings of the transition. Returns the work.
    pub fn fire(&mut self, goal: &Goal, arcs: &Arcs, t: u32, times: i64) -> u64 {
        let mut work = 0;
        for &(place, change) in &arcs.effects[t as usize] {
            work += 1 + 2 * goal.readers[place as usize].len() as u64;
            for &(atom, factor) in &goal.readers[place as usize] {
                let (mut node, mut by) =
                    (atom as usize, i128::from(factor) * i128::from(times * change));
                if self.is_aimed[node] {
                    self.distance += (self.excess[node] + by).max(0) - self.excess[node].max(0);
                }
                loop {
                    let was_met = self.excess[node] <= 0;
                    self.excess[node] += by;
                    if node == 0 || was_met == (self.excess[node] <= 0) {
                        break;
                    }
                    (node, by) = (goal.nodes[node].parent as usize, if was_met { 1 } else { -1 });
                }
            }
        }
        work
    }

    /// Chooses a way to meet the formula: at each `or`, any part, or one of the nearest.
    pub fn take_aim(&mut self, goal: &Goal, dice: &mut Dice) {
        let mut distances = vec![0i128; goal.size()];
        for (number, node) in goal.nodes.iter().enumerate().rev() {
            let parts = node.children.iter().map(|&child| distances[child as usize]);
            distances[number] = match node.is_or {
                true => parts.min().unwrap_or(i128::MAX),
                false if node.children.is_empty() => self.excess[number].max(0),
                false => parts.fold(0, i128::saturating_add),
            };
        }
        self.aim.drain(..).for_each(|atom| self.is_aimed[atom as usize] = false);
        self.distance = 0;
        let (mut pending, whims) = (vec![0], dice.pick(&[1, 2, 16]));
        while let Some(number) = pending.pop() {
            let node = &goal.nodes[number as usize];
            if node.is_or {
                let is_free = dice.one_in(whims);
                let rank = |&&child: &&u32| {
                    (if is_free { 0 } else { distances[child as usize] }, dice.roll())
                };
                pending.extend(node.children.iter().min_by_key(rank));
            } else if node.terms.is_empty() {
                pending.extend(&node.children);
            } else {
                self.aim.push(number);
                self.is_aimed[number as usize] = true;
                self.distance += self.excess[number as usize].max(0);
            }
        }
    }

    /// Atoms that are not met, one of which every way to the formula must meet. `cost` chooses
    /// among the parts of an `and`.
    pub fn obstacles(&self, goal: &Goal, mut cost: impl FnMut(u32) -> u64) -> Vec<u32> {
        let (mut atoms, mut pending) = (Vec::new(), vec![0]);
        while let Some(number) = pending.pop() {
            let node = &goal.nodes[number as usize];
            if node.is_or {
                pending.extend(&node.children);
            } else if node.terms.is_empty() {
                let open = node.children.iter().filter(|&&child| !self.meets(child));
                pending.extend(open.min_by_key(|&&child| cost(child)));
            } else {
                atoms.push(number);
            }
        }
        atoms
    }
}

/// For each atom, the transitions that bring it nearer and those that lead away, once asked for.
#[derive(Debug)]
pub(super) struct Helpers(Vec<Option<[Vec<u32>; 2]>>);

impl Helpers {
    pub fn new(goal: &Goal) -> Self {
        Self(vec![None; goal.size()])
    }

    pub fn of(&mut self, goal: &Goal, arcs: &Arcs, atom: u32) -> &[Vec<u32>; 2] {
        self.0[atom as usize]
            .get_or_insert_with(|| [1, -1].map(|sign| goal.helpers(arcs, atom, sign)))
    }
}
