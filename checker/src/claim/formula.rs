//! What the names in `--formula` mean on a model.

use std::collections::HashMap;

use pomcert_kernel::Problem;
use pomcert_kernel::soundness::{Notation, elements};
use pomcert_read::formula::Names;
use pomcert_theories::model::Model;

/// A name of the net means that node, but a node of a diagram is all its transitions. Otherwise a
/// coloured place or transition means all that it flattens to, and a label all that have it.
pub(super) fn names(model: &Model) -> Result<Names, Problem> {
    let (net, mut names) = (model.borrowed_net()?, Names::default());
    for (transition, number) in net.transitions.iter().zip(0..) {
        let label = transition.label.iter();
        label.for_each(|label| names.transitions.entry(label.clone()).or_default().push(number));
    }
    if model.source.is_coloured() {
        let coloured = model.source.coloured()?;
        let listed = |(name, range): (String, std::ops::Range<u32>)| (name, range.collect());
        names.places.extend(coloured.places.into_iter().map(listed));
        names.transitions.extend(coloured.transitions.into_iter().map(listed));
    }
    names.places.extend(net.places.iter().zip(0..).map(|(name, n)| (name.clone(), vec![n])));
    let transitions = net.transitions.iter().zip(0..);
    names.transitions.extend(transitions.map(|(t, n)| (t.name.clone(), vec![n])));
    if Notation::of(&model.source) == Notation::Diagram {
        let mut nodes = HashMap::<String, Vec<u32>>::new();
        for element in elements(&model.source)? {
            nodes.entry(element.name).or_default().extend(element.transitions);
        }
        names.transitions.extend(nodes);
    }
    Ok(names)
}
