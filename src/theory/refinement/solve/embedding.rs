//! Looks for the left net's shape inside the right net, with bounded backtracking.
//!
//! This answers the everyday cases in linear time whatever the state space: a model that was
//! saved again under other ids, or that only gained behaviour.

use std::hash::BuildHasher;

use pomcert_kernel::refinement::{Embedding, Inclusion};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::graph::{Graph, List, NONE};
use crate::search::meter::{Halt, Meter, attempt};
use crate::search::portfolio::{Pace, stateless};
use crate::theory::refinement::net::{Goal, Net, Transition};
use crate::theory::refinement::task::{Answer, Effort, Job, Origin, Task};
use crate::tuning::refinement::embedding_quota;

pub fn start<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    if matches!(task.origin, Origin::Unlisted | Origin::Sample) {
        return None;
    }
    stateless(Pace::Opening, |effort: Effort| {
        Ok(find(task.goal(), effort.budget)?.map(Inclusion::Embedding).map(Answer::Holds))
    })
}

pub fn find(goal: Goal, budget: &Budget) -> Result<Option<Embedding>, Stop> {
    if let same @ Some(_) = identity(goal) {
        return Ok(same);
    }
    let mut labels = goal.left.by_label.iter().zip(&goal.right.by_label);
    if labels.any(|(left, right)| !left.is_empty() && right.is_empty()) {
        return Ok(None);
    }
    let (mut left, mut right) =
        (Shape::new(goal.left, goal.prefixes), Shape::new(goal.right, goal.prefixes));
    let kinds: FxHashSet<u64> = right.colours.iter().copied().collect();
    if !left.colours.iter().all(|kind| kinds.contains(kind)) {
        return Ok(None);
    }
    let widest = left.forward.0.iter().skip(left.places).map(List::len).max().unwrap_or(0);
    let quota = embedding_quota(goal.left.size(), widest);
    let search = |left: &Shape, right: &Shape| {
        attempt(budget, quota, |meter| Matcher::new(left, right).run(meter))
    };
    let mut image = search(&left, &right)?.flatten();
    if image.is_none() && left.colours.len() == right.colours.len() && refine(&mut left, &mut right)
    {
        image = search(&left, &right)?.flatten();
    }
    Ok(image.map(|image| {
        let (places, rest) = image.split_at(left.places);
        let transitions =
            rest[..goal.left.transitions.len()].iter().map(|v| v - right.places as u32);
        Embedding { places: places.to_vec(), transitions: transitions.collect() }
    }))
}

/// The embedding of a net in one that has the same nodes first, under the same numbers.
pub fn identity(Goal { left, right, prefixes, .. }: Goal) -> Option<Embedding> {
    let is_same = |(t, u): (&Transition, &Transition)| {
        (t.label, t.dead) == (u.label, u.dead) && t.takes().eq(u.takes()) && t.puts().eq(u.puts())
    };
    let (places, transitions) = (left.places() as u32, left.transitions.len() as u32);
    let is_part = left.places() <= right.places()
        && left.transitions.len() <= right.transitions.len()
        && left.transitions.iter().zip(&right.transitions).all(is_same)
        && left.start_bag == right.start_bag
        && (prefixes || right.end_bags.starts_with(&left.end_bags));
    is_part.then(|| Embedding {
        places: (0..places).collect(),
        transitions: (0..transitions).collect(),
    })
}

/// A net as a coloured graph: places, transitions, then the initial and each final marking as
/// further transitions. A vertex may only map to one of its colour.
struct Shape {
    places: usize,
    start: u32,
    forward: Graph,
    backward: Graph,
    colours: Vec<u64>,
    /// Of the arcs that have more than 1.
    weights: FxHashMap<(u32, u32), u32>,
    /// A hash bit for each colour a few arcs ahead. An image has all the bits of its source.
    outlook: Vec<u128>,
}

impl Shape {
    fn new(net: &Net, prefixes: bool) -> Self {
        let (mut forward, mut colours) = (vec![List::new(); net.places()], vec![0; net.places()]);
        let mut add = |kind: (u8, u32), inputs: &[u32], outputs: &[u32]| {
            let vertex = forward.len() as u32;
            inputs.iter().for_each(|&place| forward[place as usize].push(vertex));
            forward.push(List::from_slice(outputs));
            colours.push(FxBuildHasher.hash_one((1, kind, inputs.len(), outputs.len())));
        };
        net.transitions.iter().for_each(|t| add((t.dead.into(), t.label), &t.inputs, &t.outputs));
        add((2, 0), &[], &net.initial);
        net.finals.iter().filter(|_| !prefixes).for_each(|end| add((3, 0), end, &[]));
        let (forward, start) = (Graph(forward), net.vertex(net.transitions.len() as u32));
        let mut weights = FxHashMap::default();
        let mut weigh =
            |from, to, weight| weights.extend((weight > 1).then_some(((from, to), weight)));
        for (t, vertex) in net.transitions.iter().zip(net.vertex(0)..) {
            t.takes().for_each(|(place, weight)| weigh(place, vertex, weight));
            t.puts().for_each(|(place, weight)| weigh(vertex, place, weight));
        }
        net.start_bag.iter().for_each(|&(place, count)| weigh(start, place, count));
        for (end, vertex) in net.end_bags.iter().filter(|_| !prefixes).zip(start + 1..) {
            end.iter().for_each(|&(place, count)| weigh(place, vertex, count));
        }
        let mut outlook: Vec<u128> = colours.iter().map(|colour| 1 << (colour % 127)).collect();
        for _ in 0..3 {
            let ahead = |(own, next): (&u128, &List)| {
                next.iter().fold(*own, |bits, &v| bits | outlook[v as usize])
            };
            outlook = outlook.iter().zip(&forward.0).map(ahead).collect();
        }
        Self {
            places: net.places(),
            start,
            backward: forward.reversed(),
            forward,
            colours,
            weights,
            outlook,
        }
    }

    fn weight(&self, from: u32, to: u32) -> Option<&u32> {
        self.weights.get(&(from, to))
    }

    fn sides(&self) -> [&Graph; 2] {
        [&self.forward, &self.backward]
    }

    /// Each vertex takes in the colours of its neighbours. Returns all colours, sorted.
    fn blend(&mut self) -> Vec<u64> {
        let around = |side: &Graph, vertex: usize| {
            side.0[vertex]
                .iter()
                .fold(0u64, |sum, &next| sum.wrapping_add(self.colours[next as usize]))
        };
        let blended =
            |v| FxBuildHasher.hash_one((self.colours[v], self.sides().map(|side| around(side, v))));
        self.colours = (0..self.colours.len()).map(blended).collect();
        let mut sorted = self.colours.clone();
        sorted.sort_unstable();
        sorted
    }
}

/// Colour refinement, for nets that may be equal up to names. Returns false if they are not.
fn refine(left: &mut Shape, right: &mut Shape) -> bool {
    let mut classes = 0;
    for _ in 0..64 {
        let mut colours = left.blend();
        if colours != right.blend() {
            return false;
        }
        colours.dedup();
        if std::mem::replace(&mut classes, colours.len()) == colours.len() {
            break;
        }
    }
    true
}

struct Matcher<'a> {
    left: &'a Shape,
    right: &'a Shape,
    image: Vec<u32>,
    /// How many left vertices map to each right one.
    uses: Vec<u32>,
}

impl<'a> Matcher<'a> {
    fn new(left: &'a Shape, right: &'a Shape) -> Self {
        Self {
            left,
            right,
            image: vec![NONE; left.colours.len()],
            uses: vec![0; right.colours.len()],
        }
    }

    /// Maps vertices in depth-first order, so that a wrong choice shows soon after it is made.
    fn run(mut self, meter: &mut Meter) -> Result<Option<Vec<u32>>, Halt> {
        let order = self.order();
        let mut untried: Vec<List> = Vec::new();
        while let Some(&vertex) = order.get(untried.len()) {
            untried.push(self.candidates(vertex, meter)?);
            loop {
                let depth = untried.len();
                let Some(candidates) = untried.last_mut() else { return Ok(None) };
                let vertex = order[depth - 1];
                self.assign(vertex, NONE);
                match candidates.pop() {
                    Some(candidate) if self.fits(vertex, candidate, meter)? => {
                        break self.assign(vertex, candidate);
                    }
                    Some(_) => {}
                    None => drop(untried.pop()),
                }
            }
        }
        Ok(Some(self.image))
    }

    fn order(&self) -> Vec<u32> {
        let (mut order, mut seen) = (Vec::new(), vec![false; self.image.len()]);
        let mut stack: Vec<u32> = (0..self.image.len() as u32).chain([self.left.start]).collect();
        while let Some(vertex) = stack.pop() {
            if !std::mem::replace(&mut seen[vertex as usize], true) {
                order.push(vertex);
                stack.extend(self.left.forward.0[vertex as usize].iter().rev());
            }
        }
        order
    }

    fn assign(&mut self, vertex: u32, image: u32) {
        let old = std::mem::replace(&mut self.image[vertex as usize], image);
        self.uses.get_mut(old as usize).into_iter().for_each(|uses| *uses -= 1);
        self.uses.get_mut(image as usize).into_iter().for_each(|uses| *uses += 1);
    }

    /// The neighbours of a mapped neighbour's image that have the right colour; the best is last.
    fn candidates(&self, vertex: u32, meter: &mut Meter) -> Result<List, Halt> {
        let opposite = self.left.sides().into_iter().zip(self.right.sides().into_iter().rev());
        let lists = opposite.flat_map(|(own, other)| {
            let mapped = own.0[vertex as usize].iter().map(|&next| self.image[next as usize]);
            mapped.filter_map(|image| other.0.get(image as usize))
        });
        let (colour, outlook) =
            (self.left.colours[vertex as usize], self.left.outlook[vertex as usize]);
        let suits = |&other: &u32| {
            self.right.colours[other as usize] == colour
                && outlook & !self.right.outlook[other as usize] == 0
        };
        let (mut candidates, looked_at): (List, _) = match lists.min_by_key(|list| list.len()) {
            Some(list) => (list.iter().rev().copied().filter(suits).collect(), list.len()),
            None => ((0..self.uses.len() as u32).rev().filter(suits).collect(), self.uses.len()),
        };
        meter.spend(1 + looked_at / 32)?;
        candidates.sort_by_key(|&other| self.uses[other as usize] == 0);
        Ok(candidates)
    }

    /// Arcs to mapped vertices are kept, and no two inputs or outputs of a transition merge.
    fn fits(&self, vertex: u32, candidate: u32, meter: &mut Meter) -> Result<bool, Halt> {
        let ([forward, backward], is_place) =
            (self.left.sides(), (vertex as usize) < self.left.places);
        for ((own, opposite), other) in
            [(forward, backward), (backward, forward)].into_iter().zip(self.right.sides())
        {
            let neighbours = &own.0[vertex as usize];
            meter.spend(1 + neighbours.len() / 32)?;
            let mut images: List =
                neighbours.iter().map(|&next| self.image[next as usize]).collect();
            images.retain(|image| *image != NONE);
            if !images.iter().all(|image| other.0[candidate as usize].binary_search(image).is_ok())
            {
                return Ok(false);
            }
            images.sort_unstable();
            let merges = if is_place {
                let mut siblings = neighbours.iter().flat_map(|&t| &opposite.0[t as usize]);
                self.uses[candidate as usize] > 0
                    && siblings.any(|&place| self.image[place as usize] == candidate)
            } else {
                images.windows(2).any(|pair| pair[0] == pair[1])
            };
            if merges {
                return Ok(false);
            }
        }
        if self.left.weights.is_empty() && self.right.weights.is_empty() {
            return Ok(true);
        }
        let keeps_weights = |&next: &u32| {
            let (left, right, image) = (self.left, self.right, self.image[next as usize]);
            image == NONE
                || left.weight(vertex, next) == right.weight(candidate, image)
                    && left.weight(next, vertex) == right.weight(image, candidate)
        };
        Ok([forward, backward].iter().flat_map(|side| &side.0[vertex as usize]).all(keeps_weights))
    }
}
