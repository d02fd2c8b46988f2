//! The net that stands for a model in a picture.

use pomcert_kernel::Problem;
use pomcert_kernel::model::{Net, bag};
use pomcert_theories::model::{Model, Source};
use pomcert_theories::pres;
use pomcert_theories::term::Term;

use super::net::require_room_for;

pub struct Subject {
    pub net: Net,
    /// How the net relates to the model, where that is not plain.
    pub note: Option<&'static str>,
}

impl Subject {
    pub fn of(model: &Model) -> Result<Self, Problem> {
        let (net, note) = match &model.source {
            Source::HighLevel(document) => match model.net() {
                Ok(net) if require_room_for(&net).is_ok() => (net, FLATTENING),
                _ => {
                    let source = Source::Net(crate::theory::high_level::skeleton(document)?);
                    (Model { source, options: model.options.clone() }.net()?, SKELETON)
                }
            },
            Source::Pres(program) => (outline(&program.net().map_err(|e| e.message)?), OUTLINE),
            _ => return Ok(Self { net: model.net()?, note: None }),
        };
        Ok(Self { net, note: Some(note) })
    }
}

/// The places and arcs of a PRES+ net, with what each transition computes as its label.
fn outline(net: &pres::Net) -> Net {
    let mut outline = net.skeleton();
    for (drawn, transition) in outline.transitions.iter_mut().zip(&net.transitions) {
        drawn.label = Some(computation(transition));
    }
    outline.finals = vec![bag(net.outputs.values().map(|&place| (place, 1))).unwrap_or_default()];
    outline
}

fn computation(transition: &pres::Transition) -> String {
    let values: Vec<_> = transition.outputs.iter().map(|(_, term)| Term::to_string(term)).collect();
    match transition.guard.to_string().as_str() {
        "true" => values.join(", "),
        guard => format!("[{guard}] {}", values.join(", ")),
    }
}

const OUTLINE: &str = "In the picture a box shows a transition's guard and the values it writes. \
                       In-ports have a token, and out-ports a ring.";
const FLATTENING: &str = "The picture shows the flattening: a place for each place and value.";
const SKELETON: &str = "The picture shows the net without its values and guards.";
