//! The left net and a right one side by side: each action fires with a sequence that answers it.

use std::collections::BTreeMap;

use pomcert_kernel::firing::{includes, tokens};
use pomcert_kernel::model::{Bag, Net, Transition, bag};
use pomcert_kernel::refinement::Simulation;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::theory::refinement::structure::renumber;
use crate::tuning::refinement::{MAX_ANSWERS, MAX_PRODUCT_ARCS};

#[derive(Default)]
pub struct Product {
    /// The places of the left net come first.
    pub net: Net,
    /// By left transition, those of the product that fire it.
    pub copies: Vec<Vec<u32>>,
    /// It shows that the product's traces are the right net's.
    pub simulation: Simulation,
}

/// Moves of the right net, which lead from `inputs` to `outputs`.
#[derive(Clone, Default)]
struct Sequence {
    moves: Vec<u32>,
    inputs: Bag,
    outputs: Bag,
}

impl Product {
    /// `None` if it would be too large.
    pub fn new(left: &Net, right: &Net, prefixes: bool) -> Option<Self> {
        let (feeders, shared) = (Feeders::new(right), left.places.len() as u32);
        let joined = |own: &Bag, further: &Bag| -> Bag {
            own.iter().copied().chain(further.iter().map(|&(p, n)| (shared + p, n))).collect()
        };
        let mut answers = FxHashMap::<&str, Vec<Sequence>>::default();
        for (u, number) in right.transitions.iter().zip(0..) {
            let (inputs, outputs) = (u.inputs.clone(), u.outputs.clone());
            if let Some(label) = &u.label {
                let last = Sequence { moves: vec![number], inputs, outputs };
                answers.entry(label).or_default().extend(feeders.leading_to(last, false));
            }
        }

        let mut net = Net { places: names(left, right), ..Net::default() };
        net.initial = joined(&left.initial, &right.initial);
        let images = (0..right.places.len() as u32).map(|place| (shared + place, vec![(place, 1)]));
        let mut simulation = Simulation { images: images.collect(), ..Simulation::default() };
        let (mut copies, mut room, silence) = (Vec::new(), MAX_PRODUCT_ARCS, [Sequence::default()]);
        for t in &left.transitions {
            let answers = match t.label.as_deref() {
                Some(label) => answers.get(label).map_or(&[][..], Vec::as_slice),
                None => &silence,
            };
            let first = net.transitions.len() as u32;
            for (Sequence { moves, inputs, outputs }, number) in answers.iter().zip(first..) {
                let (inputs, outputs) = (joined(&t.inputs, inputs), joined(&t.outputs, outputs));
                room = room.checked_sub(1 + inputs.len() + outputs.len())?;
                let (name, label) = (String::new(), t.label.clone());
                net.transitions.push(Transition { name, label, inputs, outputs });
                simulation.steps.extend((!moves.is_empty()).then(|| (number, moves.clone())));
            }
            copies.push((first..net.transitions.len() as u32).collect());
        }
        for end in right.finals.iter().filter(|_| !prefixes) {
            let last = Sequence { moves: Vec::new(), inputs: end.clone(), outputs: end.clone() };
            for Sequence { moves, inputs, .. } in feeders.leading_to(last, true) {
                for own in &left.finals {
                    room = room.checked_sub(1 + net.places.len())?;
                    net.finals.push(joined(own, &inputs));
                    simulation.finish.push(moves.clone());
                }
            }
        }
        renumber(&mut net);
        net.validate().is_ok().then_some(Self { net, copies, simulation })
    }
}

/// The names of both nets' places, told apart.
fn names(left: &Net, right: &Net) -> Vec<String> {
    let mut prefix = String::from("right ");
    while left.places.iter().any(|name| name.starts_with(&prefix)) {
        prefix.insert(prefix.len() - 1, '\'');
    }
    let further = right.places.iter().map(|name| format!("{prefix}{name}"));
    left.places.iter().cloned().chain(further).collect()
}

/// By place, the silent transitions that put tokens on it.
struct Feeders<'a>(&'a Net, BTreeMap<u32, Vec<u32>>);

impl<'a> Feeders<'a> {
    fn new(net: &'a Net) -> Self {
        let mut feeders = BTreeMap::<u32, Vec<u32>>::new();
        for (u, number) in net.transitions.iter().zip(0..).filter(|u| u.0.label.is_none()) {
            u.outputs.iter().for_each(|arc| feeders.entry(arc.0).or_default().push(number));
        }
        Self(net, feeders)
    }

    /// The sequence, and the shortest others that first make its inputs by silent moves. If it
    /// must be `exact`, they leave no other tokens.
    fn leading_to(&self, last: Sequence, exact: bool) -> Vec<Sequence> {
        let mut seen = FxHashSet::from_iter([last.inputs.clone()]);
        let (mut found, mut next) = (vec![last], 0);
        while let Some(later) = found.get(next).filter(|_| found.len() < MAX_ANSWERS).cloned() {
            next += 1;
            let feeders = later.inputs.iter().filter_map(|arc| self.1.get(&arc.0)).flatten();
            for &number in feeders.take(MAX_ANSWERS) {
                let u = &self.0.transitions[number as usize];
                let inputs = exchanged(&later.inputs, &u.outputs, &u.inputs);
                let outputs = exchanged(&u.outputs, &later.inputs, &later.outputs);
                if let Some((inputs, outputs)) = inputs.zip(outputs)
                    && (!exact || includes(&later.inputs, &u.outputs))
                    && seen.insert(inputs.clone())
                {
                    let moves = [&[number], &later.moves[..]].concat();
                    found.push(Sequence { moves, inputs, outputs });
                }
            }
        }
        found
    }
}

/// The bag without as much of `removed` as it has, and with `added`. `None` on overflow.
pub fn exchanged(own: &Bag, removed: &Bag, added: &Bag) -> Option<Bag> {
    let left = own.iter().map(|&(place, n)| (place, n.saturating_sub(tokens(removed, place))));
    bag(left.chain(added.iter().copied()))
}
