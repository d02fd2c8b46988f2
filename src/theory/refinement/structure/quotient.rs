//! Smaller nets that a net refines: with places dropped, fused along silent steps, or folded.

use std::hash::{BuildHasher, Hash};

use pomcert_kernel::model::{Bag, Net, Transition};
use pomcert_kernel::refinement::Simulation;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::bags::{self, Arcs, image, places, weight};
use crate::search::graph::{Graph, List};
use crate::search::meter::{Halt, Meter};

/// A net whose nodes keep their names, and the proof that the original refines it.
pub struct Quotient {
    pub net: Net,
    pub proof: Simulation,
}

impl Quotient {
    /// Replaces each token by the image of its place, which is a bag of the same net.
    pub fn new(
        net: &Net,
        mut images: Vec<Bag>,
        prefixes: bool,
        meter: &mut Meter,
    ) -> Result<Self, Halt> {
        let mut kept: Vec<u32> = images.iter().flat_map(places).collect();
        kept.sort_unstable();
        kept.dedup();
        for (place, _) in images.iter_mut().flatten() {
            *place = kept.partition_point(|other| other < place) as u32;
        }
        let mut small = Net {
            places: kept.iter().map(|&place| net.places[place as usize].clone()).collect(),
            initial: image(&net.initial, &images, meter)?,
            ..Net::default()
        };
        let (mut proof, mut numbers) = (Simulation::default(), FxHashMap::default());
        for end in net.finals.iter().filter(|_| !prefixes) {
            small.finals.push(image(end, &images, meter)?);
            proof.finish.push(Vec::new());
        }
        small.finals.sort();
        small.finals.dedup();
        for (t, number) in net.transitions.iter().zip(0..) {
            let (inputs, outputs) =
                (image(&t.inputs, &images, meter)?, image(&t.outputs, &images, meter)?);
            if t.label.is_some() || inputs != outputs {
                meter.spend(64)?;
                let key = (&t.label, inputs.clone(), outputs.clone());
                let partner = *numbers.entry(key).or_insert_with(|| {
                    let (name, label) = (t.name.clone(), t.label.clone());
                    small.transitions.push(Transition { name, label, inputs, outputs });
                    small.transitions.len() as u32 - 1
                });
                proof.steps.insert(number, vec![partner]);
            }
        }
        proof.images = (0..).zip(images).filter(|image| !image.1.is_empty()).collect();
        Ok(Self { net: small, proof })
    }

    /// Without the places that only hand on their token.
    pub fn fuse(self, prefixes: bool, meter: &mut Meter) -> Result<Self, Halt> {
        let images = fused(&self.net, prefixes, |_| false, meter)?;
        self.then(images, prefixes, meter)
    }

    /// With one place for all that look alike. `None` if no two do.
    pub fn folded(net: &Net, prefixes: bool, meter: &mut Meter) -> Result<Option<Self>, Halt> {
        let fused = Self::new(net, fused(net, prefixes, |_| false, meter)?, prefixes, meter)?;
        let images = representatives(colours(&fused.net, meter)?);
        let merges = images.iter().zip(0..).any(|(image, place)| image[0].0 != place);
        merges.then(|| fused.then(images, prefixes, meter)).transpose()
    }

    fn then(mut self, images: Vec<Bag>, prefixes: bool, meter: &mut Meter) -> Result<Self, Halt> {
        let Self { net, proof: next } = Self::new(&self.net, images, prefixes, meter)?;
        for bag in self.proof.images.values_mut() {
            *bag =
                bags::sum(bag.iter().filter_map(|(p, n)| Some((next.images.get(p)?, *n))), meter)?;
        }
        for moves in self.proof.steps.values_mut() {
            *moves = moves.iter().filter_map(|u| next.steps.get(u)).flatten().copied().collect();
        }
        self.proof.images.retain(|_, bag| !bag.is_empty());
        self.proof.steps.retain(|_, moves| !moves.is_empty());
        Ok(Self { net, ..self })
    }
}

/// Where the token of each place ends up, by silent transitions that take it alone and have no
/// rival. It stays on final places, and on those to `keep`.
pub fn fused(
    net: &Net,
    prefixes: bool,
    keep: impl Fn(u32) -> bool,
    meter: &mut Meter,
) -> Result<Vec<Bag>, Halt> {
    meter.spend(8 * bags::size(net))?;
    let ends: FxHashSet<u32> = net.finals.iter().filter(|_| !prefixes).flat_map(places).collect();
    let next = |(consumers, place): (&List, u32)| {
        let &[t] = &consumers[..] else { return None };
        let t = &net.transitions[t as usize];
        let hands_on = t.label.is_none() && t.inputs == [(place, 1)];
        (hands_on && !ends.contains(&place) && !keep(place)).then_some(&t.outputs)
    };
    let next: Vec<Option<&Bag>> = Arcs::of(net).consumers.iter().zip(0..).map(next).collect();
    let graph =
        Graph(next.iter().map(|bag| bag.iter().flat_map(|bag| places(bag)).collect()).collect());
    let (mut images, mut done) = (vec![Bag::new(); next.len()], vec![false; next.len()]);
    for place in graph.postorder(0..next.len() as u32) {
        // On a cycle, one place stays.
        images[place as usize] = match next[place as usize] {
            Some(outputs) if places(outputs).all(|p| done[p as usize]) => {
                image(outputs, &images, meter)?
            }
            _ => vec![(place, 1)],
        };
        done[place as usize] = true;
    }
    Ok(images)
}

/// The same behaviour with few silent steps: each is made as early, or else as late, as it can be.
pub fn contracted(net: &Net, prefixes: bool, meter: &mut Meter) -> Result<Net, Halt> {
    let net = &Quotient::new(net, without_silent_cycles(net), prefixes, meter)?.net;
    let mut fuse = |net: &Net, prefixes| {
        let images = fused(net, prefixes, |_| false, meter)?;
        Ok::<_, Halt>(Quotient::new(net, images, prefixes, meter)?.net)
    };
    let early = fuse(net, prefixes)?;
    if !prefixes && early.finals.len() != 1 {
        return Ok(early);
    }
    Ok(reversed(fuse(&reversed(early), false)?))
}

/// One place for all those between which a token moves silently to and fro.
fn without_silent_cycles(net: &Net) -> Vec<Bag> {
    let mut graph = Graph(vec![List::new(); net.places.len()]);
    for t in net.transitions.iter().filter(|t| t.label.is_none()) {
        if let (&[(from, 1)], &[(to, 1)]) = (&t.inputs[..], &t.outputs[..]) {
            graph.0[from as usize].push(to);
        }
    }
    representatives(graph.components())
}

/// For each place, the first of its class.
fn representatives<T: Hash + Eq>(classes: Vec<T>) -> Vec<Bag> {
    let mut firsts = FxHashMap::default();
    let first = |(class, place)| vec![(*firsts.entry(class).or_insert(place), 1)];
    classes.into_iter().zip(0..).map(first).collect()
}

fn reversed(mut net: Net) -> Net {
    net.transitions.iter_mut().for_each(|t| std::mem::swap(&mut t.inputs, &mut t.outputs));
    let end = net.finals.pop().unwrap_or_default();
    Net { finals: vec![std::mem::replace(&mut net.initial, end)], ..net }
}

/// Colour refinement: two places get one colour if nothing around them tells them apart.
fn colours(net: &Net, meter: &mut Meter) -> Result<Vec<u64>, Halt> {
    fn hash(value: impl Hash) -> u64 {
        let hash = FxBuildHasher.hash_one(value);
        (hash ^ hash >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }
    let tokens = |place| net.finals.iter().chain([&net.initial]).map(move |bag| weight(bag, place));
    let start = |place| tokens(place).fold(0, |colour, count| hash((colour, count)));
    meter.spend(net.places.len() * (1 + net.finals.len()))?;
    let mut colours: Vec<u64> = (0..net.places.len() as u32).map(start).collect();
    let mut classes = 0;
    loop {
        meter.spend(8 * bags::size(net))?;
        let mut next: Vec<u64> = colours.iter().map(hash).collect();
        for t in &net.transitions {
            let arc = |&(place, weight): &(u32, u32)| hash((colours[place as usize], weight));
            let side = |bag: &Bag| bag.iter().map(arc).fold(0, u64::wrapping_add);
            let colour = hash((&t.label, side(&t.inputs), side(&t.outputs)));
            for (bag, is_input) in [(&t.inputs, true), (&t.outputs, false)] {
                for &(place, weight) in bag {
                    let next = &mut next[place as usize];
                    *next = next.wrapping_add(hash((colour, is_input, weight)));
                }
            }
        }
        let count = next.iter().collect::<FxHashSet<_>>().len();
        if count <= classes {
            return Ok(colours);
        }
        (colours, classes) = (next, count);
    }
}
