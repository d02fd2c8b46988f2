//! Reads a block-structured net as an expression, by merging its arrows until one is left.
//!
//! Nothing trusts the result: the proof relates each net to the net of its expression.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use pomcert_kernel::model::{Bag, Expression, Net, Term};

use super::terms::Operator;
use crate::search::meter::{Halt, Meter};
use crate::tuning::refinement::{MAX_BLOCK_DEPTH, MAX_BLOCKS};

/// An expression with the behaviour of a net.
pub struct Reading {
    pub expression: Expression,
    /// The net's transition for each action of the expression, from left to right.
    pub origins: Vec<u32>,
}

pub fn read(net: &Net, meter: &mut Meter) -> Result<Option<Reading>, Halt> {
    let is_plain = |bag: &Bag| !bag.is_empty() && bag.iter().all(|entry| entry.1 == 1);
    let arcs = net.transitions.iter().flat_map(|t| [&t.inputs, &t.outputs]);
    if net.transitions.len() > MAX_BLOCKS
        || !arcs.chain(&net.finals).chain([&net.initial]).all(is_plain)
    {
        return Ok(None);
    }
    meter.spend(64 * net.transitions.len())?;
    let mut graph = Graph::default();
    graph.places.resize_with(net.places.len(), Place::default);
    let places = |bag: &Bag| bag.iter().map(|entry| entry.0 as usize).collect::<Vec<_>>();
    let (source, sink) = (graph.pinned(), graph.pinned());
    graph.transition(&[source], &places(&net.initial), Block::nothing());
    for marking in &net.finals {
        graph.transition(&places(marking), &[sink], Block::nothing());
    }
    for (t, number) in net.transitions.iter().zip(0..) {
        let block = match t.label {
            Some(_) => Block::new(Shape::Action(number), []),
            None if t.inputs.len() + t.outputs.len() == 2 => Block::new(Shape::Silent, []),
            None => Block::nothing(),
        };
        graph.transition(&places(&t.inputs), &places(&t.outputs), block);
    }
    while let Some(place) = graph.pending.pop_front() {
        graph.simplify(place);
        if graph.is_too_large {
            return Ok(None);
        }
    }
    let whole = graph.places[source].arrows.remove(&sink);
    let Some(whole) = whole.filter(|_| graph.places.iter().all(|place| place.arrows.is_empty()))
    else {
        return Ok(None);
    };
    let (mut terms, mut origins) = (Vec::new(), Vec::new());
    whole.write(net, &mut terms, &mut origins);
    Ok(terms.try_into().ok().map(|expression| Reading { expression, origins }))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Action(u32),
    Silent,
    Star,
    Plus,
    Joined(Operator),
}

#[derive(Clone)]
struct Block {
    shape: Shape,
    parts: VecDeque<Block>,
    depth: usize,
    size: usize,
}

impl Block {
    fn new(shape: Shape, parts: impl IntoIterator<Item = Self>) -> Self {
        let parts: VecDeque<Self> = parts.into_iter().collect();
        let depth = 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0);
        Self { shape, depth, size: 1 + parts.iter().map(|part| part.size).sum::<usize>(), parts }
    }

    /// For an arrow that is no transition of the net.
    fn nothing() -> Self {
        Self::new(Shape::Joined(Operator::Sequence), [])
    }

    /// Moves the shorter list of parts into the longer one.
    fn join(self, operator: Operator, other: Self) -> Self {
        let shape = Shape::Joined(operator);
        let [mut first, mut second] = [self, other]
            .map(|block| if block.shape == shape { block } else { Self::new(shape, [block]) });
        if first.parts.len() < second.parts.len() {
            first.parts.into_iter().rev().for_each(|part| second.parts.push_front(part));
            first.parts = second.parts;
        } else {
            first.parts.append(&mut second.parts);
        }
        match first.parts.len() {
            1 => first.parts.remove(0).expect("there is one part"),
            _ => Self {
                depth: first.depth.max(second.depth),
                size: first.size + second.size - 1,
                ..first
            },
        }
    }

    fn then(self, other: Self) -> Self {
        self.join(Operator::Sequence, other)
    }

    /// The net of a loop has its own silent steps in and out. They are left out here, so that the
    /// net of an expression is read as that expression.
    fn written_parts(&self) -> Vec<&Self> {
        let (mut parts, mut follows_loop) = (Vec::<&Self>::new(), false);
        for part in &self.parts {
            let is_loop = self.shape == Shape::Joined(Operator::Sequence)
                && matches!(part.shape, Shape::Star | Shape::Plus);
            parts.pop_if(|last| is_loop && last.shape == Shape::Silent);
            parts.extend((!follows_loop || part.shape != Shape::Silent).then_some(part));
            follows_loop = is_loop;
        }
        parts
    }

    fn write(&self, net: &Net, terms: &mut Vec<Term>, origins: &mut Vec<u32>) {
        let parts = self.written_parts();
        parts.iter().for_each(|part| part.write(net, terms, origins));
        terms.extend(match self.shape {
            Shape::Action(t) => {
                origins.push(t);
                net.transitions[t as usize].label.clone().map(Term::Action)
            }
            Shape::Silent => Some(Term::One),
            Shape::Star => Some(Term::Star),
            Shape::Plus => Some(Term::Plus),
            Shape::Joined(operator) => operator.term(parts.len()),
        });
    }
}

#[derive(Default)]
struct Place {
    /// By the place that they lead to.
    arrows: BTreeMap<usize, Block>,
    sources: BTreeSet<usize>,
    /// It belongs to a fork or a join that has not been merged, or is the start or the end.
    is_pinned: bool,
    /// The fork that fills it, or the join that empties it.
    gate: Option<usize>,
}

/// A fork or a join: one place on the outside, and one for each thread.
struct Gate {
    outside: usize,
    threads: Vec<usize>,
    /// How many threads of a fork have become one arrow to a join.
    finished: usize,
}

#[derive(Default)]
struct Graph {
    places: Vec<Place>,
    gates: Vec<Gate>,
    pending: VecDeque<usize>,
    is_too_large: bool,
}

impl Graph {
    fn pinned(&mut self) -> usize {
        self.places.push(Place { is_pinned: true, ..Place::default() });
        self.places.len() - 1
    }

    fn transition(&mut self, inputs: &[usize], outputs: &[usize], block: Block) {
        let (from, to) = (self.gate(inputs, false), self.gate(outputs, true));
        self.add(from, to, block);
    }

    /// One place that stands for all of these.
    fn gate(&mut self, places: &[usize], is_fork: bool) -> usize {
        if let &[only] = places {
            return only;
        }
        let (outside, mut threads) = (self.pinned(), Vec::new());
        for &place in places {
            let own = self.pinned();
            self.places[own].gate = Some(self.gates.len());
            let (from, to) = if is_fork { (own, place) } else { (place, own) };
            self.add(from, to, Block::nothing());
            threads.push(own);
        }
        self.gates.push(Gate { outside, threads, finished: 0 });
        outside
    }

    fn add(&mut self, from: usize, to: usize, block: Block) {
        let block = match self.places[from].arrows.remove(&to) {
            Some(other) => other.join(Operator::Choice, block),
            None => block,
        };
        self.is_too_large |= block.depth > MAX_BLOCK_DEPTH || block.size > 4 * MAX_BLOCKS;
        self.places[from].arrows.insert(to, block);
        self.places[to].sources.insert(from);
        self.pending.extend([from, to]);
        if let (Some(fork), Some(join)) = (self.places[from].gate, self.places[to].gate) {
            self.gates[fork].finished += 1;
            self.merge_threads(fork, join);
        }
    }

    fn take(&mut self, from: usize, to: usize) -> Block {
        self.places[to].sources.remove(&from);
        self.pending.extend([from, to]);
        self.places[from].arrows.remove(&to).expect("the arrow exists")
    }

    fn merge_threads(&mut self, fork: usize, join: usize) {
        let Gate { outside: from, ref threads, finished } = self.gates[fork];
        if finished != threads.len() || finished != self.gates[join].threads.len() {
            return;
        }
        let ends = threads
            .iter()
            .flat_map(|&head| self.places[head].arrows.keys().map(move |&tail| (head, tail)));
        let ends: Vec<_> = ends.collect();
        if ends.iter().all(|&(_, tail)| self.places[tail].gate == Some(join)) {
            let threads: Vec<_> =
                ends.into_iter().map(|(head, tail)| self.take(head, tail)).collect();
            let to = self.gates[join].outside;
            (self.places[from].is_pinned, self.places[to].is_pinned) = (false, false);
            self.add(from, to, Block::new(Shape::Joined(Operator::Parallel), threads));
        }
    }

    fn simplify(&mut self, place: usize) {
        let Place { arrows, sources, is_pinned: false, .. } = &self.places[place] else { return };
        let source = sources.first().copied().filter(|_| sources.len() == 1);
        let loops = arrows.contains_key(&place);
        let next = arrows.keys().copied().find(|&next| next != place);
        match (source, next.filter(|_| arrows.len() == 1 + usize::from(loops))) {
            (_, Some(next)) if loops => {
                let star = Block::new(Shape::Star, [self.take(place, place)]);
                let block = star.then(self.take(place, next));
                self.add(place, next, block);
            }
            (Some(source), Some(next)) => {
                let block = self.take(source, place).then(self.take(place, next));
                self.add(source, next, block);
            }
            (None, Some(next)) => self.merge_cycle(place, next),
            (Some(source), None) => self.merge_cycle(source, place),
            (None, None) => {}
        }
    }

    /// A body from `head` to `tail`, and from there one way back and one way on.
    fn merge_cycle(&mut self, head: usize, tail: usize) {
        let Place { arrows, sources, .. } = &self.places[tail];
        let is_body = head != tail && self.places[head].arrows.len() == 1 && sources.len() == 1;
        if is_body && arrows.len() == 2 && arrows.contains_key(&head) {
            let (body, back) = (self.take(head, tail), self.take(tail, head));
            let block = match back.shape {
                Shape::Silent => Block::new(Shape::Plus, [body]),
                _ => body.clone().then(Block::new(Shape::Star, [back.then(body)])),
            };
            self.add(head, tail, block);
        }
    }
}
