//! The picture of one model on a page: its BPMN diagram, or else its net.

use pomcert_check::claim::Origin;
use pomcert_check::describe::{Describe, Detail};
use pomcert_kernel::model::Net;
use pomcert_kernel::soundness::Notation;
use pomcert_theories::model::{Model, Source};

use super::html::{note, preformatted};
use crate::render::picture::bpmn::{self, Trail};
use crate::render::picture::drawing::{Drawing, Key};
use crate::render::picture::net::net_drawing;
use crate::render::picture::{Run, Subject};
use crate::story::Node;

pub struct Stage {
    pub role: &'static str,
    pub name: String,
    pub scenery: Option<Scenery>,
    /// HTML with what the picture leaves out.
    pub remarks: String,
}

pub struct Scenery {
    pub net: Net,
    pub drawing: Drawing,
    trail: Option<Trail>,
}

impl Stage {
    pub fn new(role: &'static str, name: String, model: &Model, origin: Option<&Origin>) -> Self {
        let text = || preformatted("text", &model.describe(Detail::Full));
        let Ok(Subject { net, note: departure }) = Subject::of(model) else {
            return Self { role, name, scenery: None, remarks: text() };
        };
        let mut remarks = departure.map(|words| note(words) + &text()).unwrap_or_default();
        if let (Source::Import(import), Some(input)) =
            (&model.source, origin.and_then(|o| o.import.as_ref()))
            && let Some((drawing, trail)) = bpmn::draw(input, import)
        {
            let scenery = Some(Scenery { net, drawing, trail: Some(trail) });
            return Self { role, name, scenery, remarks };
        }
        let notation = Notation::of(&model.source);
        if notation == Notation::Diagram && origin.is_none() {
            remarks += &note(&format!(
                "This is the net of a BPMN file. Give --{role} FILE to see the diagram."
            ));
        }
        let drawing = net_drawing(&net, Run::default(), notation == Notation::Net);
        remarks.extend(drawing.as_ref().err().map(|refusal| note(&format!("This is {refusal}."))));
        let scenery = drawing.ok().map(|drawing| Scenery { net, drawing, trail: None });
        Self { role, name, scenery, remarks }
    }
}

impl Scenery {
    /// What shows a place or transition, if anything does.
    pub fn key(&self, node: Node) -> Option<Key> {
        let key = match (&self.trail, node) {
            (_, Node::Element(number)) => Key::Element(number),
            (None, Node::Place(place)) => Key::Place(place),
            (None, Node::Transition(transition)) => Key::Transition(transition),
            (Some(trail), Node::Place(place)) => element(trail.place(place)?),
            (Some(trail), Node::Transition(t)) => element(trail.transition(t)?),
        };
        self.drawing.spots.contains_key(&key).then_some(key)
    }

    /// The element of a diagram with this id.
    pub fn element(&self, id: &str) -> Option<Node> {
        Some(Node::Element(self.trail.as_ref()?.find(id)? as u32))
    }

    /// What lights up when the transition fires.
    pub fn passed(&self, transition: u32) -> Vec<Key> {
        match &self.trail {
            Some(trail) => trail.passed(&self.net, transition).into_iter().map(element).collect(),
            None => vec![Key::Transition(transition)],
        }
    }

    /// The id of the BPMN element or the name of the node of the net.
    pub fn id(&self, key: Key) -> &str {
        match (key, &self.trail) {
            (Key::Element(element), Some(trail)) => trail.id(element as usize),
            (Key::Place(place), _) => &self.net.places[place as usize],
            (Key::Transition(t), _) => &self.net.transitions[t as usize].name,
            _ => "",
        }
    }

    /// Where its tokens lie: on a place or flow, or at the corner of a node with its own content.
    pub fn token_point(&self, key: Key) -> [f64; 2] {
        let spot = self.drawing.spots[&key];
        match key {
            Key::Element(_) if !self.drawing.courses.contains_key(&key) => [spot.max.x, spot.min.y],
            _ => [spot.center().x, spot.center().y],
        }
        .map(f64::round)
    }
}

fn element(number: usize) -> Key {
    Key::Element(number as u32)
}
