//! The path cover of a net: its cut-points, and the paths that lead from some to the next.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_theories::pres::Net;
use pomcert_theories::term::{Operator, Term};

/// The most paths that are listed, and the most choices tried in finding them.
const MAX_PATHS: usize = 200;
const MAX_CHOICES: usize = 20_000;
/// A term with more parts is shown as an ellipsis.
const MAX_PARTS: usize = 80;

/// Transitions that lead from cut-points to one last transition, which marks a cut-point.
#[derive(Clone, Default)]
pub struct Path {
    pub members: BTreeSet<u32>,
    pub last: u32,
    /// The member that fills each inner place.
    producers: BTreeMap<u32, u32>,
}

pub struct Cover {
    /// The ports, the places marked at the start, and the targets of back edges.
    pub cut_points: BTreeSet<u32>,
    /// Each as a transition and its output place.
    pub back_edges: BTreeSet<(u32, u32)>,
    pub paths: Vec<Path>,
    pub complete: bool,
}

fn outputs(net: &Net, transition: u32) -> impl Iterator<Item = u32> {
    net.transition(transition).outputs.iter().map(|arc| arc.0)
}

/// A depth-first search over transitions finds the back edges: the arcs into an input place of a
/// transition that is still being searched.
fn back_edges(net: &Net) -> BTreeSet<(u32, u32)> {
    let roots = || net.inputs.values().chain(net.initial.keys()).copied();
    let mut edges = BTreeSet::new();
    let arcs_from = |places: Vec<u32>| -> Vec<(u32, u32)> {
        let arcs = places.into_iter().flat_map(|p| net.consumers(p).iter().map(move |&t| (p, t)));
        arcs.rev().collect()
    };
    let mut is_open: BTreeMap<u32, bool> = BTreeMap::new();
    let mut stack = vec![(None, arcs_from(roots().collect()))];
    while let Some((transition, arcs)) = stack.last_mut() {
        let Some((place, next)) = arcs.pop() else {
            is_open.extend(transition.map(|number| (number, false)));
            stack.pop();
            continue;
        };
        match is_open.get(&next) {
            Some(&open) => edges.extend(transition.filter(|_| open).map(|t| (t, place))),
            None => {
                is_open.insert(next, true);
                stack.push((Some(next), arcs_from(outputs(net, next).collect())));
            }
        }
    }
    edges
}

/// Whether two transitions compete for a token that neither puts back.
fn are_rivals(net: &Net, t: u32, u: u32) -> bool {
    let takes = |number: u32, place: u32| {
        net.consumers(place).contains(&number) && outputs(net, number).all(|p| p != place)
    };
    t != u && net.transition(t).inputs.values().any(|&place| takes(t, place) && takes(u, place))
}

impl Cover {
    /// Traces paths backwards from each transition that marks a cut-point.
    pub fn of(net: &Net) -> Self {
        let (back_edges, ports) =
            (back_edges(net), net.inputs.values().chain(net.outputs.values()));
        let targets = back_edges.iter().map(|edge| &edge.1);
        let cut_points = ports.chain(net.initial.keys()).chain(targets).copied().collect();
        let mut cover = Self { cut_points, back_edges, paths: Vec::new(), complete: false };
        let mut producers = vec![Vec::new(); net.places.len()];
        let numbers = 0..net.transitions.len() as u32;
        numbers.clone().for_each(|t| outputs(net, t).for_each(|p| producers[p as usize].push(t)));
        let lasts =
            numbers.rev().filter(|&t| outputs(net, t).any(|p| cover.cut_points.contains(&p)));
        let mut pending: Vec<_> =
            lasts.map(|last| Path { members: [last].into(), last, ..Path::default() }).collect();
        for _ in 0..MAX_CHOICES {
            let Some(path) = pending.pop() else { return Self { complete: true, ..cover } };
            let is_open =
                |p: &u32| !cover.cut_points.contains(p) && !path.producers.contains_key(p);
            let open = path.inputs(net).find(is_open);
            match open {
                None if cover.paths.len() == MAX_PATHS => break,
                None => cover.paths.push(path),
                Some(place) => {
                    let choices = producers[place as usize].iter().rev();
                    pending.extend(choices.filter_map(|&t| path.with(net, place, t)));
                }
            }
        }
        cover
    }
}

impl Path {
    fn inputs(&self, net: &Net) -> impl Iterator<Item = u32> {
        self.members.iter().flat_map(|&t| net.transition(t).inputs.values().copied())
    }

    /// The path in which this transition fills the place, unless it has a rival there.
    fn with(&self, net: &Net, place: u32, producer: u32) -> Option<Self> {
        let mut path = self.clone();
        path.producers.insert(place, producer);
        path.members.insert(producer);
        self.members.iter().all(|&member| !are_rivals(net, member, producer)).then_some(path)
    }

    /// The cut-points that it starts from.
    pub fn sources(&self, net: &Net) -> BTreeSet<u32> {
        self.inputs(net).filter(|place| !self.producers.contains_key(place)).collect()
    }

    /// The members as a sequence of sets, each as early as it can be.
    pub fn layers(&self, net: &Net) -> Vec<Vec<u32>> {
        let (mut layers, mut left) = (Vec::new(), self.members.clone());
        loop {
            let waits = |place: &u32| self.producers.get(place).is_some_and(|t| left.contains(t));
            let free = left.iter().filter(|&&t| !net.transition(t).inputs.values().any(waits));
            let layer: Vec<u32> = free.copied().collect();
            if layer.is_empty() {
                return layers;
            }
            left.retain(|member| !layer.contains(member));
            layers.push(layer);
        }
    }

    /// Its condition, and what its last transition puts on each place, over its sources.
    pub fn effect(&self, net: &Net) -> (Term, Vec<(u32, Term)>) {
        let (mut values, mut guards) = (BTreeMap::<&str, Term>::new(), Vec::new());
        let mut results = Vec::new();
        for number in self.layers(net).concat() {
            let over_sources = |term: &Term| {
                let term = term.substitute(&|place| values.get(place).cloned());
                if term.subterms().count() > MAX_PARTS { Term::var("…") } else { term }
            };
            let transition = net.transition(number);
            guards.extend(
                (transition.guard != Term::Bool(true)).then(|| over_sources(&transition.guard)),
            );
            results = transition
                .outputs
                .iter()
                .map(|(place, term)| (*place, over_sources(term)))
                .collect();
            let inner = results.iter().filter(|(place, _)| self.producers.contains_key(place));
            values.extend(
                inner.map(|(place, term)| (net.places[*place as usize].as_str(), term.clone())),
            );
        }
        let condition = guards.into_iter().reduce(|a, b| Term::binary(Operator::And, a, b));
        (condition.unwrap_or(Term::Bool(true)), results)
    }
}
