//! Where two occurrence nets are glued, and the net that results.

use std::collections::{BTreeMap, BTreeSet};

use super::document::Gluing;
use super::failure::{Failure, demand};
use super::occurrence::{Event, Node, OccurrenceNet};
use crate::term::fresh_names;
use pomcert_kernel::Problem;
use pomcert_kernel::text::quote;

/// The place `outputs[i]` of the first process is the place `inputs[i]` of the second.
pub struct Seam {
    pub outputs: Vec<usize>,
    pub inputs: Vec<usize>,
}

impl Seam {
    pub fn named(gluing: &Gluing, [first, second]: [&OccurrenceNet; 2]) -> Result<Self, Problem> {
        Ok(Self {
            outputs: first.find(&gluing.first, gluing.glue.iter().map(|pair| &pair.0))?,
            inputs: second.find(&gluing.second, gluing.glue.iter().map(|pair| &pair.1))?,
        })
    }

    /// Requires that it joins outputs one-to-one to inputs over the same places of the net.
    pub(super) fn check(&self, shapes: [&OccurrenceNet; 2]) -> Result<(), Failure> {
        let ends = [(&self.outputs, 1, "output"), (&self.inputs, 0, "input")];
        for (shape, (places, role, noun)) in shapes.into_iter().zip(ends) {
            let (roles, mut seen) = (shape.roles(), BTreeSet::new());
            for &place in places {
                let name = quote(&shape.places[place].name);
                demand!(roles[place][role], "{name} is not an {noun} place");
                demand!(seen.insert(place), "the {noun} {name} is glued twice");
            }
        }
        for (&output, &input) in self.outputs.iter().zip(&self.inputs) {
            let (output, input) = (&shapes[0].places[output], &shapes[1].places[input]);
            let (from, to) = (quote(&output.name), quote(&input.name));
            demand!(output.over == input.over, "{from} and {to} lie over different places");
        }
        Ok(())
    }

    /// Where each place of the second process is in the composition. Those of the first keep
    /// their numbers, and the unglued ones of the second follow.
    pub fn embedding(&self, [first, second]: [&OccurrenceNet; 2]) -> Vec<usize> {
        let glued: BTreeMap<_, _> = self.inputs.iter().zip(&self.outputs).collect();
        let mut next = first.places.len()..;
        let image = |place| glued.get(&place).map(|&&output| output).or_else(|| next.next());
        (0..second.places.len()).filter_map(image).collect()
    }

    pub(super) fn unglued(&self, shapes: [&OccurrenceNet; 2]) -> Vec<usize> {
        let embedding = self.embedding(shapes);
        (0..embedding.len()).filter(|&place| embedding[place] >= shapes[0].places.len()).collect()
    }

    pub(super) fn glue(&self, shapes @ [first, second]: [&OccurrenceNet; 2]) -> OccurrenceNet {
        let (embedding, mut glued) = (self.embedding(shapes), first.clone());
        let added: Vec<_> = self.unglued(shapes).into_iter().map(|p| &second.places[p]).collect();
        glued.places.extend(renamed(first.places.iter(), added));
        let nodes = second.events.iter().map(|event| &event.node).collect();
        let nodes = renamed(first.events.iter().map(|event| &event.node), nodes);
        let moved = |places: &[usize]| places.iter().map(|&place| embedding[place]).collect();
        for (node, Event { inputs, outputs, .. }) in nodes.into_iter().zip(&second.events) {
            glued.events.push(Event { node, inputs: moved(inputs), outputs: moved(outputs) });
        }
        glued
    }
}

fn renamed<'a>(old: impl Iterator<Item = &'a Node>, new: Vec<&'a Node>) -> Vec<Node> {
    let names = fresh_names(old.map(|node| &node.name), new.iter().map(|node| &node.name));
    names.into_iter().zip(new).map(|(name, node)| Node { name, over: node.over }).collect()
}
