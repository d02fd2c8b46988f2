//! The net that stands for a model in a picture.

use pomcert_check::model::{Model, Net, Source};

use super::net::require_room_for;

pub struct Subject {
    pub net: Net,
    /// How the net relates to the model, where that is not plain.
    pub note: Option<&'static str>,
}

impl Subject {
    pub fn of(model: &Model) -> Result<Self, String> {
        let (net, note) = match &model.source {
            Source::HighLevel(document) => match model.net() {
                Ok(net) if require_room_for(&net).is_ok() => (net, FLATTENING),
                _ => {
                    let source = Source::Net(document.skeleton()?);
                    (Model { source, options: model.options.clone() }.net()?, SKELETON)
                }
            },
            _ => return Ok(Self { net: model.net()?, note: None }),
        };
        Ok(Self { net, note: Some(note) })
    }
}

const FLATTENING: &str = "The picture shows the flattening: a place for each place and value.";
const SKELETON: &str = "The picture shows the net without its values and guards.";
