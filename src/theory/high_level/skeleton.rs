//! The skeleton of a high-level net (Definition 18).

use pomcert_kernel::Problem;
use pomcert_kernel::model::{self, Net, bag};
use pomcert_kernel::text::normalise;
use pomcert_theories::high_level::{Document, Inscription, Transition};

/// The same nodes, with only the number of tokens on each arc and place.
pub fn skeleton(document: &Document) -> Result<Net, Problem> {
    let net = document.meaning()?;
    let sizes = |arcs: &Vec<Inscription>| {
        let counted = bag(arcs.iter().map(|arc| (arc.place as u32, arc.size)));
        counted.ok_or_else(|| Problem::limit("a token count does not fit in 32 bits"))
    };
    let transition = |t: &Transition| -> Result<_, Problem> {
        let label = t.label.as_ref().map(|(label, _)| normalise(label));
        let (inputs, outputs) = (sizes(&t.inputs)?, sizes(&t.outputs)?);
        Ok(model::Transition { name: t.name.clone(), label, inputs, outputs })
    };
    Ok(Net {
        finals: net.finals.iter().map(sizes).collect::<Result<_, _>>()?,
        places: net.places.iter().map(|place| place.name.clone()).collect(),
        initial: sizes(&net.initial)?,
        transitions: net.transitions.iter().map(transition).collect::<Result<_, _>>()?,
    })
}
